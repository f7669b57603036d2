"""Tables 1 and 2: the free users and their supplies."""

from validators.model.layouts.fields import CodeList, Field, Kind, Layout
from validators.model.layouts.shared import RUC, SUPPLIER, supply_code


# fmt: off
class Users(Layout):
    """Table 1."""

    supplier = SUPPLIER
    ruc = RUC
    name = Field(
        3, "Nombre o Razón Social del Usuario Libre", "RAZON_SOCIAL", Kind.TEXT,
        "Compañía Minera Oro Sólido S.A.", 100, required=True, aliases=("nombre",),
    )
    address = Field(
        4, "Dirección Legal del Usuario Libre", "DIRECCION_LEGAL", Kind.TEXT,
        "Avda. Caminos del Inca 9999 Ate Lima", 100,
    )
    phone = Field(5, "Teléfono del Usuario Libre", "TELEFONO", Kind.TEXT, "(51)(064)9999999", 50)
    representative = Field(
        6, "Nombres y Apellidos del Representante Legal del Usuario Libre", "REPRESENTANTE_LEGAL", Kind.TEXT,
        "Nombres y apellidos", 50, aliases=("representante", "nombre representante"),
    )
    representative_title = Field(
        7, "Cargo que ocupa el Representante Legal del Usuario Libre", "CARGO_REPRESENTANTE", Kind.TEXT,
        "Gerente General", 50,
    )
    representative_phone = Field(
        8, "Teléfono del Representante Legal del Usuario Libre", "TELEFONO_REPRESENTANTE", Kind.TEXT,
        "(51)(064)1111111 Anexo 2568", 50,
    )
    representative_email = Field(
        9, "Email del Representante Legal del Usuario Libre", "EMAIL_REPRESENTANTE", Kind.TEXT,
        "gerencia@example.com", 50, aliases=("correo electrónico", "e-mail"),
    )

    KEY = (supplier, ruc)


USERS = Users.declared(1, "Información General del Usuario Libre", "1.3.1")


class Supplies(Layout):
    """Table 2."""

    supplier = SUPPLIER
    ruc = RUC
    supply = supply_code(3)
    name = Field(
        4, "Denominación del Suministro del Usuario Libre", "DENOMINACION", Kind.TEXT, "Oro Sólido 60 kV",
        100, required=True, aliases=("nombre suministro",),
    )
    address = Field(
        5, "Dirección de Suministro del Usuario Libre", "DIRECCION_SUMINISTRO", Kind.TEXT,
        "Cerro El Himalaya s/n Ancash", 100,
    )
    internal_number = Field(
        6, "Número del Suministro del Usuario Libre (Cod. Interno de la Empresa)", "NUM_SUMINISTRO",
        Kind.TEXT, "A3847", 12, aliases=("cod interno",),
    )
    ubigeo = Field(
        7, "Ubigeo del Suministro del Usuario Libre", "UBIGEO", Kind.UBIGEO, "010104", 6, required=True,
        code_list=CodeList.UBIGEO, aliases=("cod ubigeo",),
    )
    ciiu = Field(8, "CIIU del Usuario Libre", "CIIU", Kind.CIIU, "B050010", 7, aliases=("cod ciiu", "ciu"))

    KEY = (supplier, supply)


SUPPLIES = Supplies.declared(2, "Información General del Suministro del Usuario Libre", "1.3.2")
