"""The contracted powers on which a supplier may bill instead of the metered demand."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from sicli.charges.figures import Figure
from sicli.charges.metering.demands import Demands
from sicli.common.exact import trimmed
from sicli.common.trace import Step
from validators.model.layouts import CONTRACTS, INVOICES, Field

CAPPED = "Hasta la potencia contratada, con el exceso en el campo 29"
AT_MINIMUM = "Con la potencia mínima del contrato"


def caps(demands: Demands) -> Iterator[tuple[Figure, Figure]]:
    """The contracted kW at peak and off it, if the invoice bills an excess.

    The norm puts the tolls of the excess in that field (1.4.5, 29), so the other fields may stop at these.
    """
    if (demands.filed.invoice.optional(INVOICES.excess_power) or 0) > 0:
        for running in demands.contracts.combinations:
            yield (
                _kw("Potencia contratada en punta", CONTRACTS.peak_mw, (each.peak_mw for each in running)),
                _kw(
                    "Potencia contratada fuera de punta",
                    CONTRACTS.off_peak_mw,
                    (each.off_peak_mw for each in running),
                ),
            )


def minimums(demands: Demands) -> Iterator[Figure]:
    for running in demands.contracts.combinations:
        if agreed := [
            each.minimum_mw for each in running if each.minimum_mw and demands.minimum_was_filed(each)
        ]:
            yield _kw("Potencia contratada mínima", CONTRACTS.minimum_mw, agreed)


def _kw(name: str, field: Field, megawatts: Iterable[Decimal]) -> Figure:
    value = trimmed(sum(megawatts, Decimal(0)) * 1000)
    return Figure(value, (Step(f"{name} (kW)", value, f"Tabla 3, campo {field.number} × 1000"),))
