"""One contract's prices at one bar, day by day through the month (clause 11)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from catalogs.periods import days_in, days_of
from sicli.calculators.messages import Key, worded
from sicli.common.errors import FieldInputError
from sicli.common.exact import rounded
from sicli.common.trace import Step, Trace
from sicli.tenders.billing.month import BillingMonth, Charge
from sicli.tenders.citations import cite
from sicli.tenders.indexation import History, Prices, at_bar
from sicli.tenders.rounding import nearest


@dataclass(frozen=True)
class Tariff:
    """A contract's daily prices at a bar, and the month's power price weighted by days."""

    contract: str
    bar: str
    by_day: Mapping[int, Prices]
    power_price: Decimal
    trace: Trace

    def energy_prices(self, days: range) -> Prices:
        """Energy is billed by the days of each price (clause 11.2), so it is never prorated."""
        first = self.by_day[days[0]]
        for day in days:
            if (self.by_day[day].peak, self.by_day[day].off_peak) != (first.peak, first.off_peak):
                raise FieldInputError(
                    "to_day",
                    worded(
                        "Energía «{}», campos {} y {}: {}",
                        self.bar,
                        Key("from_day"),
                        Key("to_day"),
                        f"el precio del contrato «{self.contract}» cambia el día {day}. Separe el consumo "
                        f"de los días {days[0]} a {days[-1]} en dos filas: hasta el día {day - 1} y desde el "
                        f"{day} (cláusula 11.2).",
                    ),
                    ("energy", self.bar),
                )
        return first


def daily_prices(history: History, period: str) -> list[Prices]:
    return [history.on(day) for day in days_of(period)]


def daily_charges(month: BillingMonth, bar: str) -> list[Prices]:
    length = days_in(month.period)
    here = [charge for charge in month.charges if charge.bar in (None, bar)]
    return [_total([c for c in here if day in c.within(length)]) for day in range(1, length + 1)]


def tariff(
    contract: str, bar: str, prices: Sequence[Prices], nodal: Prices, charges: Sequence[Prices]
) -> Tariff:
    by_day: dict[int, Prices] = {}
    steps, terms = [], []
    for (offered, added), run in groupby(zip(prices, charges, strict=True)):
        days = range(len(by_day) + 1, len(by_day) + 1 + len(list(run)))
        local = at_bar(offered, nodal)
        final = Prices(
            rounded(local.power + added.power, 2),
            rounded(local.peak + added.peak, 2),
            rounded(local.off_peak + added.off_peak, 2),
        )
        by_day |= dict.fromkeys(days, final)
        terms.append(f"{final.power} × {len(days)}")
        where = f"{contract} en {bar}, días {days[0]} a {days[-1]}"
        steps += [
            Step(f"{where}: precios ({offered}) × factores nodales", str(local), cite("Anexo D, 3")),
            Step(f"{where}: más cargos regulados ({added})", str(final), cite("cláusula 11.1")),
        ]
    power = nearest(Fraction(sum(day.power for day in by_day.values())) / len(by_day), 2)
    what = f"{contract} en {bar}: precio de potencia del mes = ({' + '.join(terms)}) / {len(by_day)}"
    return Tariff(contract, bar, by_day, power, (*steps, Step(what, power, cite("cláusula 11.2"))))


def _total(charges: Sequence[Charge]) -> Prices:
    return Prices(
        sum((charge.power for charge in charges), Decimal(0)),
        sum((charge.peak for charge in charges), Decimal(0)),
        sum((charge.off_peak for charge in charges), Decimal(0)),
    )
