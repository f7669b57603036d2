"""Whether an invoice's customer is a large user, which decides its main toll."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from catalogs import kinds
from catalogs.periods import Days
from sicli.charges.doubts import Doubt, DoubtId
from sicli.charges.figures import Figure
from sicli.charges.month import key_of
from sicli.charges.rates import keys
from sicli.charges.rates.book import RateBook
from sicli.charges.served import Served
from sicli.common.exact import plain, trimmed
from sicli.common.trace import Step, Trace
from validators.model.contracts import Term
from validators.model.layouts import INVOICES
from validators.model.records import Contract, Invoice
from validators.model.timeline import runs

LARGE_USER_MW = 10
FREE, LARGE = CLASSES = ("free", "large")

_Spans = Sequence[tuple[Days, str]]
"""Runs of days in date order, each with the user's class."""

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
    """The user's class on each day of the billing period. `spans` is empty where nothing tells."""

    spans: _Spans
    trace: Trace
    doubt: Doubt | None = None

    @property
    def user_class(self) -> str | None:
        classes = {user_class for _, user_class in self.spans}
        return classes.pop() if len(classes) == 1 else None


class UserClasses:
    """An analyst's view adds up every supplier's contracts. A supplier's view has only its own."""

    def __init__(self, served: Served, book: RateBook, viewer: str | None) -> None:
        self._served, self._book, self._viewer = served, book, viewer
        self._supplies: defaultdict[str | None, set[str]] = defaultdict(set)
        for contract in served.month.contracts:
            self._supplies[contract.ruc].add(contract.supply)
        self._of_user = cache(self._terms_and_marks)

    def of(self, invoice: Invoice) -> Classification:
        key = key_of(invoice)
        service, ruc = self._served.contracts_on(key, self._served.billing_period(key)), self._served.ruc(key)
        always_large, (terms, marked_by) = [(service.cycle, LARGE)], self._of_user(ruc, service.cycle)
        if invoice.supplier in marked_by or any(
            entry.large_user for entry in self._served.connections(key)[-1:]
        ):
            return _classified(always_large, "Catálogo de suministros")
        if any(term.contract.ruc != ruc for term in service.terms):  # sold within the month
            by_owner = (self._of_user(own.contract.ruc, own.days) for own in service.terms)
            terms = list(dict.fromkeys(term for owners_terms, _ in by_owner for term in owners_terms))
        if marked_by:
            spans, source = always_large, "Catálogo de suministros, por otro suministro del mismo RUC"
        else:
            totals = " y ".join(dict.fromkeys(plain(trimmed(_added(run))) for _, run in runs(terms)))
            spans = _spans(terms)
            source = f"Tabla 3: los contratos vigentes del RUC {ruc} suman {totals} MW"
        if (
            self._viewer
            and FREE in _days_by_class(spans)
            and (declared := self._class_declared(invoice, service.cycle))
        ):
            if declared != {LARGE}:
                return _classified(spans, source, BY_DECLARED_TOLL)
            source = "El campo 16 es el peaje de gran usuario, aunque los contratos de la empresa no bastan"
            return _classified(always_large, source, BY_DECLARED_TOLL)
        own = [term for term in terms if term.contract.supplier == invoice.supplier]
        if _differ(spans, _spans(own)):
            return _classified(spans, source, _BY_OTHERS)
        overlap_decides = _differ(spans, _spans(own, once_per_point=True))
        return _classified(spans, source, _BY_OVERLAP if overlap_decides else None)

    def _terms_and_marks(self, ruc: str | None, days: Days) -> tuple[list[Term], set[str]]:
        """A user's terms on those days, and the suppliers of those whose supply the catalog marks as large.

        A row of Table 2 is not enough for the mark: anyone could register a marked supply under this RUC.
        """
        timeline = self._served.timeline
        terms = [
            term
            for supply in sorted(self._supplies[ruc])
            for term in timeline.terms(supply, days)
            if term.contract.ruc == ruc and self._viewer in (None, term.contract.supplier)
        ]
        listed = timeline.catalogs.supplies
        return terms, {
            term.contract.supplier
            for term in terms
            if any(
                entry.large_user
                for entry in listed.during(term.contract.supply, term.days.first, term.days.last)
            )
        }

    def _class_declared(self, invoice: Invoice, days: Days) -> set[str]:
        """The classes that field 16 stands for, if it is above the free users' toll.

        The supplier may know of contracts with others that make its customer large, on all days or on some.
        """
        free, large = (self._book.rate(keys.main_toll(each), days) for each in CLASSES)
        declared = invoice.optional(INVOICES.main_toll_rate)
        if declared is None or not isinstance(large, Figure):
            return set()
        if not isinstance(free, Figure):
            return {LARGE} if declared == large.value else set()
        if declared == large.value != free.value:
            return {LARGE}
        return {FREE, LARGE} if free.value < declared < large.value else set()


def _classified(spans: _Spans, source: str, doubt: Doubt | None = None) -> Classification:
    step, days = f"Clase del usuario (gran usuario desde {LARGE_USER_MW} MW)", _days_by_class(spans)
    trace = tuple(
        Step(step, kinds.USER_CLASSES[each] + (f", {count} días" if len(days) > 1 else ""), source)
        for each, count in days.items()
    )
    return Classification(spans, trace, doubt)


def _differ(spans: _Spans, other: _Spans) -> bool:
    """One class all along gives one toll, however many days the contracts cover."""
    days, other_days = _days_by_class(spans), _days_by_class(other)
    return days != other_days if len(days) > 1 else days.keys() != other_days.keys()


def _days_by_class(spans: _Spans) -> dict[str, int]:
    days: defaultdict[str, int] = defaultdict(int)
    for span, user_class in spans:
        days[user_class] += len(span)
    return days


def _spans(terms: Sequence[Term], *, once_per_point: bool = False) -> list[tuple[Days, str]]:
    spans = []
    for days, running in runs(terms):
        if once_per_point:
            largest_first = sorted(running, key=lambda contract: -contract.contracted_mw)
            running = tuple({(c.supply, c.point): c for c in largest_first}.values())  # keeps the smallest
        spans.append((days, LARGE if _added(running) >= LARGE_USER_MW else FREE))
    return spans


def _added(contracts: Sequence[Contract]) -> Decimal:
    return sum((contract.contracted_mw for contract in contracts), Decimal(0))
