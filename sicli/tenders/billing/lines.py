"""Invoice lines, by bar and concept (clause 12.5.1).

An amount comes from the unrounded quantity. Quantities are rounded only to be shown, and so that they add up.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from sicli.tenders.billing.month import Consumption, MeteredBar
from sicli.tenders.billing.result import Concept, Line
from sicli.tenders.billing.shares import Share
from sicli.tenders.billing.tariff import Tariff
from sicli.tenders.rounding import nearest, round_table

Tariffs = Mapping[tuple[str, str], Tariff]  # by contract and bar

_KW_PER_MW = 1000
_SOLES_PER_MWH_AT_ONE_CENTIMO = 10


def power_lines(shares: Mapping[str, Share], bars: Sequence[MeteredBar], tariffs: Tariffs) -> Iterator[Line]:
    """The split among bars divides by the metered demand, even when more than that is billed."""
    demand = Fraction(sum(bar.demand_mw for bar in bars))
    table = [[share.mw * Fraction(bar.demand_mw) / demand for bar in bars] for share in shares.values()]
    for contract, exact, shown in zip(shares, table, round_table(table), strict=True):
        for bar, mw, quantity in zip(bars, exact, shown, strict=True):
            tariff = tariffs[contract, bar.id]
            yield Line(
                contract=contract,
                bar=bar.id,
                concept=Concept.POWER,
                from_day=1,
                to_day=len(tariff.by_day),
                quantity=quantity,
                price=tariff.power_price,
                soles=nearest(mw * Fraction(tariff.power_price) * _KW_PER_MW, 2),
            )


def energy_lines(
    shares: Mapping[str, Share], energy: Sequence[Consumption], tariffs: Tariffs, days_in_month: int
) -> Iterator[Line]:
    blocks = [
        (row, concept, Fraction(mwh))
        for row in energy
        for concept, mwh in ((Concept.PEAK_ENERGY, row.peak_mwh), (Concept.OFF_PEAK_ENERGY, row.off_peak_mwh))
    ]
    table = [[share.of_energy * mwh for _, _, mwh in blocks] for share in shares.values()]
    for contract, exact, shown in zip(shares, table, round_table(table), strict=True):
        for (row, concept, _), mwh, quantity in zip(blocks, exact, shown, strict=True):
            days = row.within(days_in_month)
            prices = tariffs[contract, row.bar].energy_prices(days)
            price = prices.peak if concept is Concept.PEAK_ENERGY else prices.off_peak
            yield Line(
                contract=contract,
                bar=row.bar,
                concept=concept,
                from_day=days[0],
                to_day=days[-1],
                quantity=quantity,
                price=price,
                soles=nearest(mwh * Fraction(price) * _SOLES_PER_MWH_AT_ONE_CENTIMO, 2),
            )


def reactive_lines(
    shares: Mapping[str, Share], bars: Sequence[MeteredBar], days_in_month: int
) -> Iterator[Line]:
    """Shares the reactive charge by the active energy that each generator bills (clause 12.3)."""
    billed = sum(share.of_energy for share in shares.values())
    charged = [bar for bar in bars if bar.reactive_soles]
    table = [
        [s.of_energy / billed * Fraction(bar.reactive_soles) for bar in charged] for s in shares.values()
    ]
    for contract, amounts in zip(shares, round_table(table, places=2), strict=True):
        for bar, soles in zip(charged, amounts, strict=True):
            yield Line(
                contract=contract,
                bar=bar.id,
                concept=Concept.REACTIVE_ENERGY,
                from_day=1,
                to_day=days_in_month,
                soles=soles,
            )
