"""Every rate that a month's invoices need: its value in force, if any, and the one that they agree on."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from catalogs import kinds
from catalogs.periods import DAY, Days, month_days
from catalogs.rate_names import RateName, problem_with
from catalogs.snapshot import Catalogs
from sicli.charges.doubts import DoubtId
from sicli.charges.figures import Figure, Input
from sicli.charges.formulas.surcharges import due_in
from sicli.charges.month import Key, MonthOnFile, key_of, system_peak
from sicli.charges.proposals import evidence
from sicli.charges.proposals.voting import Proposal, elect_interval, elect_number
from sicli.charges.rates.book import NATIONAL_AREA, RateBook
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
    """A rate that `invoices` use to bill `soles`, over these billing `periods`, the commonest first.

    `basis` and `value` are None while any period lacks it, and `gaps` are then the days with no value.
    A rate that `is_added` to others, as area 15's toll is, counts only as it was published.
    """

    key: RateKey
    periods: Sequence[Days]
    invoices: int
    soles: Decimal
    proposal: Proposal | None
    is_added: bool = False
    basis: Basis | None = None
    value: str | None = None
    gaps: Sequence[Days] = ()
    lacks_area_15: bool = False

    @property
    def is_partly_covered(self) -> bool:
        return bool(self.gaps) and list(self.gaps) != _runs(_days_in(self.periods))

    @property
    def can_be_adopted(self) -> bool:
        return self.basis is None and self.proposal is not None

    @property
    def is_suspect(self) -> bool:
        """A value far from what the suppliers bill may have been mistyped, unless area 15's would fill it."""
        if self.value is None or self.proposal is None:
            return False
        if self.key == SYSTEM_PEAK:
            return self.value != self.proposal.value
        agreed = Decimal(self.proposal.value)
        excess = Decimal(self.value) - agreed
        return (excess if self.lacks_area_15 else abs(excess)) > (
            agreed - _floor(self.key)
        ) * _FAR_FROM_CONSENSUS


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
    """`curves` are the month's, and the next month's of `supplies_closing_early`. They are read once."""
    book, served = RateBook(catalogs, month.period), Served(month, catalogs)
    classes = UserClasses(served, book, None)
    invoices = [InvoiceRates(each.invoice, classes.of(each.invoice), served, book) for each in month.invoices]
    users: defaultdict[RateKey, list[InvoiceRates]] = defaultdict(list)
    national = [SYSTEM_PEAK, FOSE_FACTOR] if due_in(month.period) else [SYSTEM_PEAK]
    for rates in invoices:
        for key in (*rates.keys, *national):
            users[key].append(rates)

    adding = _adding_area_15(invoices)

    def needed(key: RateKey) -> NeededRate:
        own, every = users[key], list(dict.fromkeys((*users[key], *adding.get(key, ()))))
        amounts = (each.invoice.optional(field) for each in every for field in key.kind.billed_in)
        periods = [days for days, _ in Counter(each.days for each in every).most_common()]
        proposal = _propose_peak(month.period, own, curves) if key == SYSTEM_PEAK else _propose(key, own)
        soles = sum(filter(None, amounts), Decimal(0))
        return valued(NeededRate(key, periods, len(every), soles, proposal, key in adding), catalogs, book)

    return Survey(
        month.period,
        [needed(key) for key in sorted({*users, *adding}, key=_order)],
        sorted({rates.invoice.supply for rates in invoices if rates.catalog_is_incomplete}),
        lacks_uit=not isinstance(book.uit(), Figure),
    )


def supplies_closing_early(month: MonthOnFile) -> set[str]:
    """The supplies whose last days of the month, and so maybe its peak, are in their next curve."""
    return {curve.supply for curve in month.curves if curve.days.last < month_days(month.period).last}


def valued(rate: NeededRate, catalogs: Catalogs, book: RateBook) -> NeededRate:
    """The rate with what these catalogs give for it. An adopted value shows if any period rests on it."""
    key, rate = rate.key, replace(rate, basis=None, value=None, gaps=(), lacks_area_15=False)
    if key == SYSTEM_PEAK:
        basis = Basis.PUBLISHED if catalogs.system_peaks.latest(book.period) else Basis.CONSENSUS
        peak = system_peak(catalogs, book.period)
        return replace(rate, basis=basis, value=f"{peak:%Y%m%d%H%M}") if peak else rate
    found = [(book.official if rate.is_added else book.rate)(key, days) for days in rate.periods]
    figures = [each for each in found if isinstance(each, Figure)]
    if len(figures) < len(found):
        bare = (
            day
            for day in _days_in(rate.periods)
            if not isinstance(book.official(key, Days(day, day)), Figure)
        )
        is_adopted = any(_is_adopted(book.rate(key, days)) for days in rate.periods)
        return replace(rate, gaps=_runs(bare), proposal=None if is_adopted else rate.proposal)
    shown = next(filter(_is_adopted, figures), figures[0])
    lacks_area_15 = any(doubt.id is DoubtId.AREA_15_MISSING for doubt in shown.doubts)
    return replace(rate, basis=shown.basis, value=plain(shown.value), lacks_area_15=lacks_area_15)


def _adding_area_15(invoices: Iterable[InvoiceRates]) -> dict[RateKey, list[InvoiceRates]]:
    """The invoices that add area 15's toll to their own area's, by level. An adopted toll includes it."""
    adding: dict[RateKey, list[InvoiceRates]] = {}
    for rates in invoices:
        for key in (key for key in rates.keys if key.name is RateName.SECONDARY_TOLL):
            national = RateKey(key.name, (str(NATIONAL_AREA), key.parts[1]))
            if key != national and not _is_adopted(rates.book.rate(key, rates.days)):
                adding.setdefault(national, []).append(rates)
    return adding


def _is_adopted(rate: Input) -> bool:
    return isinstance(rate, Figure) and rate.basis is Basis.CONSENSUS


def _days_in(periods: Iterable[Days]) -> list[date]:
    return sorted({day for days in periods for day in days})


def _runs(days: Iterable[date]) -> list[Days]:
    """Joins consecutive days, which come in order."""
    runs: list[Days] = []
    for day in days:
        runs.append(Days(runs.pop().first if runs and runs[-1].last + DAY == day else day, day))
    return runs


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


def _propose_peak(period: str, users: Sequence[InvoiceRates], curves: Iterable[Curve]) -> Proposal | None:
    """An invoice whose cycle closed before a candidate, with no later curve on file, has no say on it."""
    demands = {key_of(rates.invoice): evidence.billed_demand_kw(rates) for rates in users}
    stamps: defaultdict[Key, set[str]] = defaultdict(set)
    metered_until: dict[Key, date] = {}
    for curve in curves:
        if demand := demands.get(key := key_of(curve.summary)):
            stamps[key].update(evidence.evening_stamps_at(curve, period, demand))
            metered_until[key] = max(curve.summary.days.last, metered_until.get(key, date.min))

    def among_those_reaching(day: date) -> Proposal | None:
        return elect_interval(
            (key.supplier, fits) for key, fits in stamps.items() if metered_until[key] >= day
        )

    month = month_days(period)
    candidate = among_those_reaching(month.last) or among_those_reaching(month.first)
    return among_those_reaching(kinds.parse_stamp(candidate.value).date()) if candidate else None


def _floor(key: RateKey) -> int:
    """The FOSE factor is compared by what it adds to 1."""
    return 1 if key == FOSE_FACTOR else 0


def _order(key: RateKey) -> tuple[int, list[str]]:
    return list(RATE_KINDS).index(key.name), [part.zfill(2) for part in key.parts]
