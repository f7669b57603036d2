"""Whether an invoice's customer is a large user, which decides its main toll."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from itertools import pairwise

from catalogs import kinds
from catalogs.periods import days_in
from catalogs.snapshot import Catalogs
from sicli.charges.doubts import Doubt, DoubtId
from sicli.charges.figures import Figure
from sicli.charges.month import MonthOnFile
from sicli.charges.rates import keys
from sicli.charges.rates.book import RateBook
from sicli.common.exact import plain, trimmed
from sicli.common.trace import Step, Trace
from validators.model.contracts import Term, coverage
from validators.model.layouts import INVOICES
from validators.model.records import Contract, Invoice

LARGE_USER_MW = 10
FREE, LARGE = CLASSES = ("free", "large")

_DaysByClass = dict[str, int]

_BY_OTHERS = Doubt(
    DoubtId.CLASS_UNCERTAIN, "La clase del usuario depende de lo que declara otro suministrador."
)
_BY_OVERLAP = Doubt(
    DoubtId.CLASS_UNCERTAIN, "La clase del usuario depende de contratos que se superponen en un mismo punto."
)
BY_DECLARED_TOLL = Doubt(
    DoubtId.CLASS_UNCERTAIN, "La clase del usuario se deduce del peaje que declara la empresa (campo 16)."
)


@dataclass(frozen=True, slots=True)
class Classification:
    """How many of the month's days the user spent in each class. `days` is empty where nothing tells."""

    days: _DaysByClass
    trace: Trace
    doubt: Doubt | None = None

    @property
    def user_class(self) -> str | None:
        return next(iter(self.days)) if len(self.days) == 1 else None


class UserClasses:
    """An analyst's view adds up every supplier's contracts. A supplier's view has only its own."""

    def __init__(self, month: MonthOnFile, catalogs: Catalogs, book: RateBook, viewer: str | None) -> None:
        self._month, self._book, self._viewer = month, book, viewer
        contracts: defaultdict[str | None, list[Contract]] = defaultdict(list)
        for contract in month.contracts:
            if viewer in (None, contract.supplier):
                contracts[contract.ruc].append(contract)
        self._terms = cache(lambda ruc: coverage(contracts[ruc], month.period, catalogs).terms)
        self._marked_by: defaultdict[str | None, set[str]] = defaultdict(set)
        # A row of Table 2 is not enough: anyone could register a marked supply under this RUC.
        for ruc, own in list(contracts.items()):
            if any(self._is_marked_large(contract.supply) for contract in own):
                in_force = (term.contract for term in self._terms(ruc))
                self._marked_by[ruc] = {c.supplier for c in in_force if self._is_marked_large(c.supply)}

    def of(self, invoice: Invoice) -> Classification:
        ruc, all_month = self._month.ruc_of(invoice.supplier, invoice.supply), days_in(self._month.period)
        marked_by = self._marked_by.get(ruc, ())
        if invoice.supplier in marked_by or self._is_marked_large(invoice.supply):
            return _classified({LARGE: all_month}, "Catálogo de suministros")
        terms = self._terms(ruc)
        if marked_by:
            days, source = {LARGE: all_month}, "Catálogo de suministros, por otro suministro del mismo RUC"
        else:
            totals = " y ".join(dict.fromkeys(plain(trimmed(_added(run))) for _, run in _runs(terms)))
            days = _days_by_class(terms)
            source = f"Tabla 3: los contratos vigentes del RUC {ruc} suman {totals} MW"
        if self._viewer and FREE in days and self._declares_large_toll(invoice):
            source = "El campo 16 es el peaje de gran usuario, aunque los contratos de la empresa no bastan"
            return _classified({LARGE: all_month}, source, BY_DECLARED_TOLL)
        own = [term for term in terms if term.contract.supplier == invoice.supplier]
        if _differ(days, _days_by_class(own)):
            return _classified(days, source, _BY_OTHERS)
        overlap_decides = _differ(days, _days_by_class(own, once_per_point=True))
        return _classified(days, source, _BY_OVERLAP if overlap_decides else None)

    def _is_marked_large(self, supply: str) -> bool:
        entry = self._book.supply(supply)
        return bool(entry and entry.large_user)

    def _declares_large_toll(self, invoice: Invoice) -> bool:
        """The supplier may know of contracts with others that make its customer large."""
        free, large = (self._book.rate(keys.main_toll(each)) for each in CLASSES)
        if not isinstance(large, Figure) or (isinstance(free, Figure) and free.value == large.value):
            return False
        return invoice.optional(INVOICES.main_toll_rate) == large.value


def _classified(days: _DaysByClass, source: str, doubt: Doubt | None = None) -> Classification:
    step = f"Clase del usuario (gran usuario desde {LARGE_USER_MW} MW)"
    spans = {each: f", {count} días" if len(days) > 1 else "" for each, count in days.items()}
    trace = tuple(Step(step, kinds.USER_CLASSES[each] + spans[each], source) for each in days)
    return Classification(days, trace, doubt)


def _differ(days: _DaysByClass, other: _DaysByClass) -> bool:
    """One class all along gives one toll, however many days the contracts cover."""
    return days != other if len(days) > 1 else days.keys() != other.keys()


def _days_by_class(terms: Sequence[Term], *, once_per_point: bool = False) -> _DaysByClass:
    days: defaultdict[str, int] = defaultdict(int)
    for length, running in _runs(terms):
        if once_per_point:
            largest_first = sorted(running, key=lambda contract: -contract.contracted_mw)
            running = list({(c.supply, c.point): c for c in largest_first}.values())  # keeps the smallest
        days[LARGE if _added(running) >= LARGE_USER_MW else FREE] += length
    return days


def _added(contracts: Sequence[Contract]) -> Decimal:
    return sum((contract.contracted_mw for contract in contracts), Decimal(0))


def _runs(terms: Sequence[Term]) -> Iterator[tuple[int, list[Contract]]]:
    """The length and the contracts of each run of days that has the same ones."""
    edges = sorted({day for term in terms for day in (term.first.day, term.last.day + 1)})
    for start, end in pairwise(edges):
        if running := [term.contract for term in terms if term.first.day <= start <= term.last.day]:
            yield end - start, running
