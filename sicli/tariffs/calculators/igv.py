"""The calculator of FIGV, which passes on the IGV that distributors in the Amazon cannot recover."""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from typing import Annotated

from catalogs import formats, igv
from catalogs.resolutions import DistributionResolution
from sicli.common.errors import FieldInputError, InputError
from sicli.common.exact import plain, trimmed
from sicli.common.trace import Traced
from sicli.tariffs.calculators.inputs import Amount, Date
from sicli.tariffs.calculators.results import Origin, OriginField
from sicli.tariffs.worksheet import Worksheet, resolution_on


@dataclass(frozen=True)
class IgvFactor:
    figv: Annotated[Decimal, "FIGV"]
    price: Annotated[Decimal, "Precio de compra con el FIGV"]
    origin: OriginField


def figv(
    date: Date,
    price: Annotated[
        Decimal,
        Amount("Precio en barra de compra", help="De potencia o de energía. El resultado tiene su unidad."),
    ],
) -> Traced[IgvFactor]:
    """Factor del costo del IGV (FIGV) en la Amazonía.

    Se aplica a los sistemas de distribución de la Amazonía (Ley 27037) que compran a generadoras domiciliadas
    fuera de ella, mientras el IGV sea de 19 % y no pueda usarse como crédito fiscal.
    """
    sheet, resolution = Worksheet(), resolution_on(DistributionResolution, date)
    if (cited := resolution.igv_factor) is None:
        raise InputError(f"{resolution.name} no fija el FIGV.")
    rate, required = igv.rate_on(date), cited.value - 1
    if rate != required:
        raise FieldInputError(
            "date",
            f"El FIGV de {resolution.name} solo rige con un IGV de {_percent(required)} %, y el "
            f"{formats.day(date)} era de {_percent(rate)} %.{_dates_with(resolution, required)}",
        )
    sheet.note(f"IGV del {formats.day(date)}, en %", _percent(rate), "Tasa del IGV incorporada en SICLI")
    step = f"Precio de compra × FIGV = {plain(price)} × {plain(sheet.cite('FIGV', cited))}"
    result = sheet.note(step, trimmed(price * cited.value), cited.source)
    return sheet.require(IgvFactor(cited.value, result, Origin.of(resolution)))


def _percent(rate: Decimal) -> Decimal:
    return trimmed(rate * 100)


def _dates_with(resolution: DistributionResolution, rate: Decimal) -> str:
    length = (resolution.valid_to - resolution.valid_from).days + 1
    days = (resolution.valid_from + timedelta(days=count) for count in range(length))
    covered = [day for day in days if igv.rate_on(day) == rate]
    return f" Rigió del {formats.day(covered[0])} al {formats.day(covered[-1])}." if covered else ""
