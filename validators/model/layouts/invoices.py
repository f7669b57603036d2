"""Table 5: a month's sale to each supply."""

from validators.model.layouts.fields import Field, Kind, Layout, Sign
from validators.model.layouts.shared import SUPPLIER, point_code, reference_bar, supply_code, yes_or_no

_AT_BRG = "en Barra de Referencia de Generación"
_AT_POINT = "en el punto de suministro"
_PER_POWER_OR_ENERGY = ("S/ por kW-mes", "S/ por kWh")  # the norm's table prints one, and its text the other


def _figure(
    number: int, label: str, header: str, example: str, digits: int = 8, units: tuple[str, ...] = ()
) -> Field:
    return Field(number, label, header, Kind.DECIMAL, example, digits, units=units)


def _measure(number: int, what: str, unit: str, header: str, example: str, digits: int) -> Field:
    return Field(number, f"{what} {_AT_POINT} ({unit})", header, Kind.DECIMAL, example, digits, required=True)


def _amount(
    number: int, label: str, header: str, example: str, *, sign: Sign = Sign.UNUSUAL, required: bool = False
) -> Field:
    label, may_be_empty = f"{label} (S/)", not required
    return Field(
        number, label, header, Kind.DECIMAL, example, 10, required, may_be_empty, sign=sign, is_money=True
    )


# fmt: off
class Invoices(Layout):
    """An invoice's prices, quantities, regulated rates and amounts, in that order."""

    supplier = SUPPLIER
    period = Field(
        2, "Mes Facturado", "MES_FACTURADO", Kind.PERIOD, "201307", required=True,
        aliases=("periodo de facturación",),
    )
    supply = supply_code(3)
    brg = reference_bar(4)
    point = point_code(5)
    demand_area = Field(6, "Área de demanda", "AREA_DEMANDA", Kind.INTEGER, "14", 2, required=True)
    uses_distribution = yes_or_no(7, "Uso de las Instalaciones de Distribución", "USO_DISTRIBUCION")
    peak_energy_price = _figure(
        8, f"Precio de Energía {_AT_BRG} en Horas Punta (ctm S/ por kWh)", "PRECIO_ENERGIA_HP", "10.34", 3,
    )
    off_peak_energy_price = _figure(
        9, f"Precio de Energía {_AT_BRG} en Horas Fuera de Punta (ctm S/ por kWh)", "PRECIO_ENERGIA_HFP",
        "6.34", 3,
    )
    power_price = _figure(
        10, f"Precio de Potencia de Punta {_AT_BRG} (S/ por kW-mes)", "PRECIO_POTENCIA", "8.34", 3,
    )
    peak_mwh = _measure(11, "Consumo de Energía Activa en horas punta", "MW.h", "ENERG_ACTV_HP", "1256.32", 8)
    off_peak_mwh = _measure(
        12, "Consumo de Energía Activa en horas fuera de punta", "MW.h", "ENERG_ACTV_HFP", "1256.32", 8,
    )
    reactive_mvarh = Field(
        13, f"Consumo de Energía Reactiva {_AT_POINT} (MVAR.h)", "ENERG_REAC", Kind.DECIMAL, "1256.32", 8,
        sign=Sign.UNUSUAL,
    )
    peak_mw = _measure(14, "Máxima demanda registrada en horas de punta", "MW", "MAX_DEMANDA_HP", "37.25", 4)
    off_peak_mw = _measure(
        15, "Máxima demanda registrada en horas fuera de punta", "MW", "MAX_DEMANDA_HFP", "37.25", 4,
    )
    main_toll_rate = _figure(
        16, "Peaje por transmisión principal y garantizado (S/ por kW-mes)", "PEAJE_PRINCIPAL", "12.45",
    )
    secondary_toll_rate = _figure(
        17, "Peaje por transmisión secundaria y complementaria (S/ por kWh)", "PEAJE_SECUNDARIO", "0.0081",
        units=_PER_POWER_OR_ENERGY,
    )
    peak_vad = _figure(
        18, "Valor agregado de distribución en Horas Punta (VAD-HP)", "VAD_HP", "9.58",
        units=_PER_POWER_OR_ENERGY,
    )
    off_peak_vad = _figure(
        19, "Valor agregado de distribución en Horas Fuera de Punta (VAD-FP)", "VAD_FP", "11.09",
        units=_PER_POWER_OR_ENERGY,
    )
    fpmdp = _figure(20, "Factor de pérdidas medias de potencia", "FACTOR_PERDIDAS_POTENCIA", "1.0030")
    fpmde = _figure(21, "Factor de pérdidas medias de energía", "FACTOR_PERDIDAS_ENERGIA", "1.0030")
    ppmt = _figure(22, "Factor de pérdidas de potencia de distribución (PPMT)", "PPMT", "1.0030")
    pemt = _figure(23, "Factor de pérdidas de energía de distribución (PEMT)", "PEMT", "1.0030")
    billing_point = Field(
        24, "Punto de facturación", "PUNTO_FACTURACION", Kind.CHOICE, "BRG", 3, required=True,
        choices=("BRG", "PSU", "OTR"),
    )
    generation = _amount(25, "Facturación por Generación", "FACT_GENERACION", "256456.21", required=True)
    main_toll = _amount(
        26, "Facturación por Transmisión Principal y Garantizado", "FACT_PRINCIPAL", "66546.25",
    )
    secondary_toll = _amount(
        27, "Facturación por Transmisión Secundaria y Complementaria", "FACT_SECUNDARIA", "66546.25",
    )
    distribution = _amount(28, "Facturación por Distribución", "FACT_DISTRIBUCION", "38574.24")
    excess_power = _amount(
        29, "Facturación por Exceso de Potencia de Punta, que incluye los segmentos de generación, "
        "transmisión y distribución", "FACT_EXCESO_POTENCIA", "3654.25",
    )
    rural = _amount(30, "Cargo por electrificación rural", "CARGO_RURAL", "365.20")
    other_taxed = _amount(31, "Otros Conceptos afectos al IGV", "OTROS_AFECTOS", "365.20", sign=Sign.FREE)
    other_untaxed = _amount(
        32, "Otros Conceptos no afectos al IGV", "OTROS_NO_AFECTOS", "365.20", sign=Sign.FREE,
    )
    total = _amount(33, "Facturación total", "FACT_TOTAL", "432872.80", required=True)

    KEY = (supplier, period, supply, point)
    QUANTITIES = (peak_mwh, off_peak_mwh, peak_mw, off_peak_mw)
    PARTS_OF_TOTAL = (
        generation, main_toll, secondary_toll, distribution, excess_power, rural, other_taxed, other_untaxed,
    )
    ONLY_WITH_DISTRIBUTION = frozenset({peak_vad, off_peak_vad, ppmt, pemt})


INVOICES = Invoices.declared(5, "Venta al Usuario Libre", "1.3.5")
