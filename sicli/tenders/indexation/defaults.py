"""The values that a contract takes from the bar-price resolution when its own are not given."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from catalogs.resolutions import BarPriceResolution, in_force
from catalogs.resolutions.bar_prices import ReferenceBar
from sicli.calculators.messages import Key, worded
from sicli.common.errors import FieldInputError
from sicli.common.trace import Basis, Step, Trace, Traced
from sicli.tariffs.worksheet import available_dates
from sicli.tenders.citations import DECLARED
from sicli.tenders.indexation.contract import POWER_TERMS, Bar, Contract, Prices

_OFFER_POINT = "Lima"  # Art. 3.31
_FACTOR_FIELDS = worded(
    "los campos {}, {} y {}", Key("power_factor"), Key("peak_factor"), Key("off_peak_factor")
)


class _Citation(str):
    """A step's source, which remembers the resolution that it cites."""

    resolution: BarPriceResolution


def _origin(resolution: BarPriceResolution, source: str) -> tuple[str, Basis]:
    citation = _Citation(source)
    citation.resolution = resolution
    return citation, Basis.RESOLUTION


def base_prices(contract: Contract) -> Traced[Prices]:
    """The power price is that of the offer point on the day of the call (Art. 4.11)."""
    what = f"{contract.id}: precio base de"
    if contract.power_price is None:
        instead = worded("el campo {}", Key("power_price"))
        resolution = _resolution(contract.call_date, contract, "power_price", instead)
        lima = _reference_bar(Bar(id=_OFFER_POINT), resolution)
        power, origin = lima.ppm, _origin(resolution, lima.source)
    else:
        power, origin = contract.power_price, (DECLARED, Basis.DECLARED)
    steps = (
        Step(f"{what} potencia, S/ por kW-mes", power, *origin),
        Step(f"{what} energía en punta, ctm. S/ por kWh", contract.peak_price, DECLARED, Basis.DECLARED),
        Step(f"{what} energía fuera de punta", contract.off_peak_price, DECLARED, Basis.DECLARED),
    )
    return Traced(Prices(power, contract.peak_price, contract.off_peak_price), steps)


def with_power_coefficients(contract: Contract) -> Traced[Contract]:
    """`a` and `b` are those in force on the day of the call (Anexo 1)."""
    origin = DECLARED, Basis.DECLARED
    if not POWER_TERMS.keys() <= contract.coefficients.keys():
        resolution = _resolution(contract.call_date, contract, "a", "los campos a y b")
        formula = resolution.power_formula
        published = {"a": formula.weights.get("FTC", Decimal(0)), "b": formula.weights.get("FPM", Decimal(0))}
        contract = replace(contract, coefficients={**contract.coefficients, **published})
        origin = _origin(resolution, formula.source)
    steps = (Step(f"{contract.id}: coeficiente {c}", contract.coefficients[c], *origin) for c in POWER_TERMS)
    return Traced(contract, tuple(steps))


def nodal_factors(bar: Bar, day: date) -> Traced[Prices]:
    """The factors that carry each of the three prices to the bar."""
    if bar.power_factor and bar.peak_factor and bar.off_peak_factor:
        factors = Prices(bar.power_factor, bar.peak_factor, bar.off_peak_factor)
        origin = DECLARED, Basis.DECLARED
    else:
        resolution = _resolution(day, bar, "power_factor", _FACTOR_FIELDS)
        found = _reference_bar(bar, resolution)
        factors = Prices(found.power_factor, found.peak_factor, found.off_peak_factor)
        origin = _origin(resolution, resolution.cite(f"factores nodales de {found.name} {found.kv} kV"))
    steps = (
        Step(f"{bar.id}: factor nodal de potencia", factors.power, *origin),
        Step(f"{bar.id}: factor nodal de energía en punta", factors.peak, *origin),
        Step(f"{bar.id}: factor nodal de energía fuera de punta", factors.off_peak, *origin),
    )
    return Traced(factors, steps)


def draft_warnings(trace: Trace) -> Iterator[str]:
    cited = (step.source.resolution for step in trace if isinstance(step.source, _Citation))
    for name in sorted({resolution.name for resolution in cited if resolution.draft}):
        yield f"Se usaron valores del proyecto de la {name}, no de su texto definitivo."


def _resolution(day: date, row: Contract | Bar, field: str, instead: str) -> BarPriceResolution:
    """The resolution in force. With none, the error asks for the fields `instead`, which start at `field`."""
    if resolution := in_force(BarPriceResolution, day):
        return resolution
    noun, rows = ("Barra", "bars") if isinstance(row, Bar) else ("Contrato", "contracts")
    template = "{} «{}»: SICLI no tiene la resolución de precios en barra vigente el {}. Indique {}. {}"
    message = worded(template, noun, row.id, day, instead, available_dates(BarPriceResolution))
    raise FieldInputError(field, message, (rows, row.id))


def _reference_bar(bar: Bar, resolution: BarPriceResolution) -> ReferenceBar:
    name = bar.substation or bar.id
    named = resolution.bars_named(name)
    if not named:
        template = "Barra «{}»: la {} no tiene la subestación «{}». Corrija el campo {} o indique {}."
        message = worded(template, bar.id, resolution.name, name, Key("substation"), _FACTOR_FIELDS)
        raise FieldInputError("substation", message, ("bars", bar.id))
    matching = [found for found in named if bar.kv in (None, found.kv)]
    if len(matching) != 1:
        voltages = " o ".join(str(found.kv) for found in named)
        message = worded(
            "Barra «{}»: indique en el campo {} la tensión de «{}»: {}.", bar.id, Key("kv"), name, voltages
        )
        raise FieldInputError("kv", message, ("bars", bar.id))
    return matching[0]
