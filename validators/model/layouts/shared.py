"""Fields that several tables have."""

from validators.model.layouts.fields import CodeList, Field, Kind

# fmt: off
SUPPLIER = Field(
    1, "Código de la Empresa Eléctrica Suministradora", "COD_EMPRESA", Kind.CODE, "EGAS", 4,
    required=True, code_list=CodeList.SUPPLIERS, aliases=("suministrador", "supplier"),
)
RUC = Field(2, "RUC del Usuario Libre", "COD_USUARIO_LIBRE", Kind.RUC, "20504572146", 11, required=True)


def supply_code(number: int) -> Field:
    return Field(
        number, "Código del Suministro del Usuario Libre", "COD_SUMINISTRO_USUARIO", Kind.CODE, "CL0150", 6,
        required=True, code_list=CodeList.SUPPLIES, aliases=("suministro", "cod suministro", "supply"),
    )


def point_code(number: int) -> Field:
    return Field(
        number, "Código del Punto de Suministro", "COD_PUNTO_SUMINISTRO", Kind.CODE, "BARR164", 7,
        required=True, code_list=CodeList.BARS,
        aliases=("punto", "barra", "cod barra", "barra suministro", "point"),
    )


def reference_bar(number: int) -> Field:
    return Field(
        number, "Código de la Barra de Referencia de Generación", "COD_BRG", Kind.CODE, "BARR013", 7,
        required=True, code_list=CodeList.BARS, aliases=("brg", "barra de referencia"),
    )


def yes_or_no(number: int, label: str, header: str) -> Field:
    return Field(number, label, header, Kind.CHOICE, "S", 1, choices=("S", "N"))
