"""The calculator of a new transmission line's remuneration in its first tariff year (Arts. 13 and 15)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated

from catalogs import formats
from catalogs.periods import period_of, shift
from catalogs.resolutions import BarPriceResolution, Cited, of_kind
from catalogs.resolutions.bar_prices import TollRevenue
from catalogs.resolutions.common import name_key
from sicli.calculators.fields import Day, Text
from sicli.common.errors import FieldInputError
from sicli.common.exact import plain, rounded
from sicli.common.trace import Step, Traced
from sicli.tariffs.calculators.results import Origin, OriginField
from sicli.tariffs.updates import PRICE_PLACES, effective_day
from sicli.tariffs.worksheet import Worksheet, resolution_on

_DAYS_IN_YEAR = 365


@dataclass(frozen=True)
class Remuneration:
    days: Annotated[int, "Días en operación"]
    toll: Annotated[Decimal, "Peaje de transmisión (S/)"]
    tariff_income: Annotated[Decimal, "Ingreso tarifario esperado (S/)"]
    total: Annotated[Decimal, "Total (S/)"]


@dataclass(frozen=True)
class Transfers:
    toll_starts: Annotated[date, "El peaje entra en el pliego el"]
    days: Annotated[int, "Días con peaje"]
    toll: Annotated[Decimal, "Peaje que valoriza el COES (S/)"]
    to_settle: Annotated[Decimal, "Peaje que queda para la liquidación anual (S/)"]


@dataclass(frozen=True)
class FirstYear:
    line: Annotated[str, "Instalación"]
    remuneration: Annotated[Remuneration, "Remuneración del primer periodo"]
    transfers: Annotated[Transfers, "Transferencias de los generadores"]
    origin: OriginField


def _lines(resolution: BarPriceResolution) -> list[TollRevenue]:
    names = {toll.name for toll in resolution.transmission_tolls}
    return [revenue for revenue in resolution.toll_revenues if revenue.name in names]


def _line_names() -> list[str]:
    return sorted({line.name for resolution in of_kind(BarPriceResolution) for line in _lines(resolution)})


def first_year_remuneration(
    line: Annotated[
        str,
        Text("Instalación del SGT", help="Basta parte del nombre, como Tintaya.", suggestions=_line_names),
    ],
    operation_date: Annotated[date, Day("Inicio de la operación comercial")],
    notice_date: Annotated[
        date | None,
        Day("Recepción de la comunicación de ese inicio", help="Por omisión, se toma como oportuna."),
    ] = None,
) -> Traced[FirstYear]:
    """Remuneración de una línea de transmisión en su primer año."""
    sheet, resolution = Worksheet(), resolution_on(BarPriceResolution, operation_date, "operation_date")
    annual, source = _line_named(resolution, line), resolution.cite("Art. 13")

    def days_from(first: date) -> int:
        days = max((resolution.valid_to - first).days + 1, 0)
        step = f"Días del {formats.day(first)} al {formats.day(resolution.valid_to)}, ambos incluidos"
        return int(sheet.note(step, Decimal(days), source))

    def prorated(name: str, amount: Decimal, days: int) -> Decimal:
        step = f"{name} = {plain(amount)} × {days} / {_DAYS_IN_YEAR}"
        return sheet.note(step, rounded(amount * days / _DAYS_IN_YEAR, PRICE_PLACES), source)

    sheet.cite("Peaje de transmisión anual", Cited(annual.toll, annual.source))
    sheet.cite("Ingreso tarifario esperado anual", Cited(annual.tariff_income, annual.source))
    days = days_from(operation_date)
    toll = prorated("Peaje del primer periodo", annual.toll, days)
    income = prorated("Ingreso tarifario del primer periodo", annual.tariff_income, days)
    total = sheet.note(f"Total = {plain(toll)} + {plain(income)}", toll + income, source)

    starts = _toll_start(sheet, resolution, operation_date, notice_date)
    charged_days = days_from(starts)
    charged = prorated("Peaje que valoriza el COES", annual.toll, charged_days)
    left = sheet.note(f"Para la liquidación anual = {plain(toll)} − {plain(charged)}", toll - charged, source)
    return sheet.require(
        FirstYear(
            annual.name,
            Remuneration(days, toll, income, total),
            Transfers(starts, charged_days, charged, left),
            Origin.of(resolution),
        )
    )


def _toll_start(
    sheet: Worksheet, resolution: BarPriceResolution, operation: date, notice: date | None
) -> date:
    """Day 4 of the month after operation starts or, if the notice comes later than that, after the notice."""
    if notice and notice.year > resolution.valid_to.year:
        message = f"La comunicación no puede ser posterior a {resolution.valid_to.year}."
        raise FieldInputError("notice_date", message)
    starts, after = _next_update(operation), "al inicio de la operación"
    if notice and notice > starts:
        starts, after = _next_update(notice), "a la comunicación tardía"
    step = f"El peaje entra en el pliego el día 4 del mes siguiente {after}"
    sheet.add(Step(step, formats.day(starts), resolution.cite("Art. 15")))
    return starts


def _next_update(day: date) -> date:
    return effective_day(shift(period_of(day), 1))


def _line_named(resolution: BarPriceResolution, text: str) -> TollRevenue:
    lines, words = _lines(resolution), set(name_key(text).split())
    matches = [line for line in lines if words <= set(name_key(line.name).split())]
    if len(matches) == 1:
        return matches[0]
    problem = "coincide con varias instalaciones" if matches else "no es una instalación del SGT"
    names = "; ".join(line.name for line in matches or lines)
    raise FieldInputError("line", f"«{text}» {problem} de {resolution.name}. Indique una de estas: {names}.")
