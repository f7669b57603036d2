"""Table 3: contracts and their addenda."""

from validators.model.layouts.fields import CodeList, Field, Kind, Layout
from validators.model.layouts.shared import RUC, SUPPLIER, point_code, reference_bar, supply_code, yes_or_no


def _price(number: int, what: str, unit: str, header: str, example: str) -> Field:
    label = f"Precio de {what} en Barra de Referencia de Generación ({unit})"
    return Field(number, label, header, Kind.PRICE, example, 30)


# fmt: off
class Contracts(Layout):
    """Prices are at the BRG, and may be formulas. Powers are in MW."""

    supplier = SUPPLIER
    ruc = RUC
    supply = supply_code(3)
    signed_on = Field(
        4, "Fecha Suscripción de Contrato", "FECHA_SUSCRIPCION", Kind.DATE, "20120526", required=True,
    )
    addendum = Field(
        5, "Código del correlativo del contrato celebrado entre partes", "CORRELATIVO", Kind.ADDENDUM, "00",
        2, required=True, aliases=("número adenda",),
    )
    reference = Field(
        6, "Código del contrato celebrado entre partes (Cod. Interno de la Empresa)", "COD_CONTRATO",
        Kind.TEXT, "EDLN_1235", 15, aliases=("contrato", "cod interno"),
    )
    starts_on = Field(7, "Fecha Inicio de Suministro", "FECHA_INICIO", Kind.DATE, "20120601", required=True)
    ends_on = Field(
        8, "Fecha de Finalización del Contrato", "FECHA_FIN", Kind.DATE, "20150531", required=True,
    )
    point = point_code(9)
    brg = reference_bar(10)
    currency = Field(
        11, "Tipo de Moneda de los Precios del Contrato", "MONEDA", Kind.CHOICE, "S", 1, choices=("S", "D"),
    )
    peak_power_price = _price(12, "Potencia en Hora Punta", "S/ por kW-mes", "PRECIO_POTENCIA_HP", "16.80")
    off_peak_power_price = _price(
        13, "Potencia en Hora Fuera de Punta", "S/ por kW-mes", "PRECIO_POTENCIA_HFP", "15.40",
    )
    peak_energy_price = _price(14, "Energía en Hora Punta", "ctm S/ por kWh", "PRECIO_ENERGIA_HP", "9.36")
    off_peak_energy_price = _price(
        15, "Energía en Hora Fuera de Punta", "ctm S/ por kWh", "PRECIO_ENERGIA_HFP", "7.49",
    )
    renewal = Field(
        16, "Código del Tipo de Renovación", "COD_RENOVACION", Kind.CODE, "AUT", 3,
        code_list=CodeList.RENEWALS, aliases=("renovación",),
    )
    renewal_period = Field(
        17, "Periodo de la renovación automática", "PERIODO_RENOVACION", Kind.DURATION, "010000", 6,
        may_be_empty=True,
        aliases=("Si hay renovación automática indicar el periodo en años, meses y días",),
    )
    peak_mw = Field(
        18, "Potencia Contratada en Hora de Punta (MW)", "POTENCIA_HP", Kind.DECIMAL, "45.2332", 4,
        required=True,
    )
    off_peak_mw = Field(
        19, "Potencia Contratada en Hora Fuera de Punta (MW)", "POTENCIA_HFP", Kind.DECIMAL, "15.2556", 4,
        required=True,
    )
    minimum_mw = Field(
        20, "Potencia Contratada mínima (MW)", "POTENCIA_MINIMA", Kind.DECIMAL, "7.2564", 4,
        may_be_empty=True,
    )
    has_indexation = yes_or_no(21, "Contempla Fórmula de Reajuste", "FORMULA_REAJUSTE")
    penalizes_excess = yes_or_no(22, "Penalización por Exceso de Potencia", "PENALIZACION_EXCESO")

    KEY = (supplier, supply, signed_on, addendum, reference, starts_on, point)
    PRICES = (peak_power_price, off_peak_power_price, peak_energy_price, off_peak_energy_price)
    NOT_FOR_LARGE_USERS = frozenset({reference, currency, *PRICES, renewal, has_indexation, penalizes_excess})


CONTRACTS = Contracts.declared(3, "Contrato o Adenda del Usuario Libre", "1.3.3")
