"""Who files what in the demo, and when. It follows the calendar, so it is always about the last months."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from catalogs.periods import LIMA, first_day, last_day, shift
from catalogs.snapshot import Catalogs
from sicli.common import clock
from sicli.demo import contracts, faults, surcharges
from sicli.filing import deadlines
from sicli.sample import Filing, Market

NORMS_MONTH = "201307"  # the month of the norm's own examples
WITHOUT_CUSTOMERS = "G008"

_MONTHS, _FILED_MONTHS = 13, 3
_REGISTERS, _MONTHLY = (1, 2, 3), (4, 5)

Fault = Callable[[Filing], None]


@dataclass(frozen=True, slots=True)
class PlannedSubmission:
    """A submission to file. With no tables, it is a nil return."""

    supplier: str
    period: str
    arrived_at: datetime
    tables: Sequence[int]
    faults: Sequence[Fault] = ()


@dataclass(frozen=True, slots=True)
class _Attempt:
    faults: Sequence[Fault] = ()
    tables: Sequence[int] = _MONTHLY
    late: bool = False


def first_filed_period() -> str:
    return shift(clock.last_closed_period(), 1 - _FILED_MONTHS)


class Scenario:
    """The demo's market and submissions. Visitors sign in as `featured`, which still owes a month.

    The last three months are filed, and the ten before them are published history.
    """

    def __init__(self) -> None:
        self._now = clock.now()
        months = [shift(clock.last_closed_period(), -back) for back in reversed(range(_MONTHS))]
        self._history, self._filed = months[:-_FILED_MONTHS], months[-_FILED_MONTHS:]
        self.previous, self.last = months[-2:]
        self.market = Market(suppliers=7, supplies=60, periods=(NORMS_MONTH, *months))
        self.featured = self.market.suppliers[0]
        self.with_meter_outages = self.market.suppliers[3].code
        self._contracts = contracts.contracts(self.market, self.last)
        self._edit_catalogs()

    def filing(self, supplier: str, period: str) -> Filing:
        """A correct filing. Tables 4 and 5 cover the month's customers; 1 to 3, past and future ones too."""
        held = [each for each in self._contracts if each.supplier == supplier]
        served = [each for each in held if each.covers(period)]
        filing = self.market.filing(supplier, period, sites=[each.site for each in served])
        registers = contracts.registers(self.market, served if period == NORMS_MONTH else held, period)
        for table in _REGISTERS:
            filing.table(table)[:] = registers.table(table)
        for line in range(1, len(served) + 1):
            surcharges.levy(filing, line)
        return filing

    def published_invoices(self) -> bytes:
        """Table 5 of the months of history, with every supplier in one file."""
        filings = [self.filing(each.code, month) for month in self._history for each in self.market.suppliers]
        faults.amounts_in_thousands(filings[-3])
        return b"".join(chunk for filing in filings for chunk in filing.chunks(5))

    def submissions(self) -> list[PlannedSubmission]:
        return sorted(self._submissions(), key=lambda planned: planned.arrived_at)

    def _edit_catalogs(self) -> None:
        """The last month lacks its main tolls and its FOSE factor, which wait to be adopted."""
        rows, known_until = self.market.catalog_rows, last_day(self.previous).isoformat()
        name = "Generación Sin Clientes S.A. (ficticia)"
        rows["suppliers"].append({"code": WITHOUT_CUSTOMERS, "name": name, "kind": "generator"})
        for toll in rows["main_tolls"]:
            toll["valid_to"] = toll["valid_to"] or known_until
        validity = {"valid_from": "2012-07-01", "valid_to": known_until}
        rows["fose_factors"] = [{**validity, "factor": str(surcharges.FACTOR), "source": "Valor ficticio"}]

    def _submissions(self) -> Iterator[PlannedSubmission]:
        exceptions = self._exceptions()
        usual = {NORMS_MONTH: [], self._filed[0]: [_Attempt(tables=(*_REGISTERS, *_MONTHLY))]}
        for period in (NORMS_MONTH, *self._filed):
            for turn, supplier in enumerate(self.market.suppliers):
                attempts = exceptions.get((supplier.code, period), usual.get(period, [_Attempt()]))
                for again, each in enumerate(attempts):
                    arrived_at = self._moment(period, 0.31 + turn * 0.09 + again * 0.053, late=each.late)
                    yield PlannedSubmission(supplier.code, period, arrived_at, each.tables, each.faults)
        for period in self._filed:
            yield PlannedSubmission(WITHOUT_CUSTOMERS, period, self._moment(period, 0.22), ())

    def _exceptions(self) -> dict[tuple[str, str], list[_Attempt]]:
        featured, overbilling, slow, incomplete, careless, absent, _ = (
            each.code for each in self.market.suppliers
        )
        everything = (*_REGISTERS, *_MONTHLY)
        return {
            (featured, NORMS_MONTH): [_Attempt(tables=everything)],
            (featured, self.previous): [_Attempt([faults.clerical_slips]), _Attempt([faults.overbilled])],
            (featured, self.last): [],
            (overbilling, NORMS_MONTH): [_Attempt([faults.overbilled], tables=everything)],
            (overbilling, self.previous): [_Attempt([faults.energy_mistyped]), _Attempt(tables=(5,))],
            (overbilling, self.last): [_Attempt([faults.overbilled, faults.energy_mistyped])],
            (slow, self.previous): [_Attempt([faults.surcharges_left_out], late=True)],
            (slow, self.last): [_Attempt([faults.odd_toll])],
            (incomplete, self.previous): [_Attempt([faults.curve_left_out])],
            (incomplete, self.last): [
                _Attempt([faults.meter_outages, faults.underbilled, faults.distribution_overbilled])
            ],
            (careless, self.last): [_Attempt([faults.total_with_tax])],
            (absent, self.previous): [],
            (absent, self.last): [],
        }

    def _moment(self, period: str, share: float, *, late: bool = False) -> datetime:
        """The time at `share` of the month's term for filing, or of the part of it that has passed."""
        opens = datetime.combine(first_day(shift(period, 1)), time(), LIMA)
        closes = datetime.combine(deadlines.for_month(period, Catalogs()), time(23, 59, 59), LIMA)
        if late:
            return closes + timedelta(days=3, hours=10, minutes=24)
        return opens + (min(closes, self._now) - opens) * share
