"""Every rate that a month's invoices need: its value in force, if any, and the one that they agree on."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from catalogs import kinds
from catalogs.rate_names import problem_with
from catalogs.snapshot import Catalogs
from sicli.charges.figures import Figure
from sicli.charges.formulas.surcharges import due_in
from sicli.charges.month import MonthOnFile, key_of, system_peak
from sicli.charges.proposals import evidence
from sicli.charges.proposals.voting import Proposal, elect_interval, elect_number
from sicli.charges.rates.book import RateBook
from sicli.charges.rates.invoice_rates import InvoiceRates
from sicli.charges.rates.keys import FOSE_FACTOR, RATE_KINDS, SYSTEM_PEAK, RateKey
from sicli.charges.rates.user_classes import UserClasses
from sicli.charges.served import Served
from sicli.common.exact import plain, trimmed
from sicli.common.trace import Basis
from validators.model.curves import Curve

_FAR_FROM_CONSENSUS = Decimal("0.01")


@dataclass(frozen=True, slots=True)
class NeededRate:
    """A rate that `invoices` use to bill `soles`. `basis` and `value` are None while it is missing."""

    key: RateKey
    basis: Basis | None
    value: str | None
    invoices: int
    soles: Decimal
    proposal: Proposal | None

    @property
    def can_be_adopted(self) -> bool:
        return self.basis is None and self.proposal is not None

    @property
    def is_suspect(self) -> bool:
        """A value far from what the suppliers bill may have been mistyped."""
        if self.value is None or self.proposal is None:
            return False
        if self.key == SYSTEM_PEAK:
            return self.value != self.proposal.value
        agreed = Decimal(self.proposal.value)
        return abs(Decimal(self.value) - agreed) > (agreed - _floor(self.key)) * _FAR_FROM_CONSENSUS


@dataclass(frozen=True, slots=True)
class Survey:
    """A month's rates. The catalog says too little of the `undescribed` supplies to choose theirs."""

    period: str
    rates: Sequence[NeededRate]
    undescribed: Sequence[str]
    lacks_uit: bool

    @property
    def missing(self) -> list[NeededRate]:
        return [rate for rate in self.rates if rate.basis is None]

    @property
    def is_complete(self) -> bool:
        return not (self.missing or self.undescribed or self.lacks_uit)

    @property
    def adoptable(self) -> list[NeededRate]:
        return [rate for rate in self.rates if rate.can_be_adopted]

    @property
    def suspect(self) -> list[NeededRate]:
        return [rate for rate in self.rates if rate.is_suspect]


def survey(month: MonthOnFile, catalogs: Catalogs, curves: Iterable[Curve]) -> Survey:
    """`curves` are the month's, and are gone through once."""
    book, served = RateBook(catalogs, month.period), Served(month, catalogs)
    classes = UserClasses(served, book, None)
    invoices = [InvoiceRates(each.invoice, classes.of(each.invoice), served, book) for each in month.invoices]
    users: defaultdict[RateKey, list[InvoiceRates]] = defaultdict(list)
    national = [SYSTEM_PEAK, FOSE_FACTOR] if due_in(month.period) else [SYSTEM_PEAK]
    for rates in invoices:
        for key in (*rates.keys, *national):
            users[key].append(rates)

    def needed(key: RateKey) -> NeededRate:
        amounts = (each.invoice.optional(field) for each in users[key] for field in key.kind.billed_in)
        proposal = _propose_peak(users[key], curves) if key == SYSTEM_PEAK else _propose(key, users[key])
        basis, value = in_force(key, catalogs, book, month.period)
        return NeededRate(
            key, basis, value, len(users[key]), sum(filter(None, amounts), Decimal(0)), proposal
        )

    return Survey(
        month.period,
        [needed(key) for key in sorted(users, key=_order)],
        sorted({rates.invoice.supply for rates in invoices if rates.catalog_is_incomplete}),
        lacks_uit=not isinstance(book.uit(), Figure),
    )


def in_force(
    key: RateKey, catalogs: Catalogs, book: RateBook, period: str
) -> tuple[Basis | None, str | None]:
    if key == SYSTEM_PEAK:
        basis = Basis.PUBLISHED if catalogs.system_peaks.latest(period) else Basis.CONSENSUS
        peak = system_peak(catalogs, period)
        return (basis, f"{peak:%Y%m%d%H%M}") if peak else (None, None)
    rate = book.rate(key)
    return (rate.basis, plain(rate.value)) if isinstance(rate, Figure) else (None, None)


def _propose(key: RateKey, users: Sequence[InvoiceRates]) -> Proposal | None:
    if key == FOSE_FACTOR:
        votes = evidence.likeliest_shares([(r.invoice.supplier, evidence.surcharge_shares(r)) for r in users])
    else:
        declared = ((rates.invoice.supplier, evidence.declared_value(key, rates)) for rates in users)
        votes = ((supplier, value) for supplier, value in declared if value is not None)
    if (elected := elect_number(votes)) is None:
        return None

    def text(value: Decimal) -> str:
        return plain(trimmed(value + _floor(key)))

    value, suppliers, invoices, dissent = elected
    if not kinds.RATE_VALUE.spell(text(value)) or problem_with(key.name, key.scope or "", text(value)):
        return None  # no such rate can exist, however many declare it
    return Proposal(text(value), suppliers, invoices, {who: text(vote) for who, vote in dissent.items()})


def _propose_peak(users: Sequence[InvoiceRates], curves: Iterable[Curve]) -> Proposal | None:
    demands = {key_of(rates.invoice): evidence.billed_demand_kw(rates) for rates in users}
    return elect_interval(
        (curve.summary.supplier, evidence.evening_stamps_at(curve, demand))
        for curve in curves
        if (demand := demands.get(key_of(curve.summary)))
    )


def _floor(key: RateKey) -> int:
    """The FOSE factor is compared by what it adds to 1."""
    return 1 if key == FOSE_FACTOR else 0


def _order(key: RateKey) -> tuple[int, list[str]]:
    return list(RATE_KINDS).index(key.name), [part.zfill(2) for part in key.parts]
