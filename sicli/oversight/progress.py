"""How a case's charges stand now, beside how they stood when it was opened.

Everything here comes from the supplier's own filings, so that no figure moves with another supplier's.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from sqlalchemy.orm import Session

from catalogs.building import build
from catalogs.periods import period_of
from catalogs.snapshot import Catalogs
from sicli.analysis.charges import inputs
from sicli.charges import Key, Verdict, recompute
from sicli.charges.formulas import CHARGES
from sicli.charges.formulas.calculation import matches
from sicli.charges.interest import interest_on
from sicli.common import clock
from sicli.oversight import filed_figures
from sicli.oversight.differences import own_filings
from sicli.oversight.filed_figures import Refiled
from sicli.oversight.outstanding import Claim, Debt, after_refiling, after_refunds
from sicli.portal import Portal
from sicli.store import cases, catalogs
from sicli.store.cases import NO_SOLES, Case, ClaimedCharge, Outcome
from validators.model.layouts import INVOICES


@dataclass(frozen=True, slots=True)
class CurrentAmounts:
    """A charge in the invoice in force. `matches` means within the tolerance."""

    billed: Decimal
    expected: Decimal
    matches: bool
    submission: str | None

    @property
    def difference(self) -> Decimal:
        return self.billed - self.expected


@dataclass(frozen=True, slots=True)
class ChargeProgress:
    """`now` is None where the invoice was withdrawn, or the charge can no longer be computed."""

    opened: ClaimedCharge
    now: CurrentAmounts | None
    refiled: Sequence[Refiled]
    unpaid: Decimal  # before the case's refunds
    outstanding: Decimal

    @property
    def has_changed(self) -> bool:
        before = self.opened.billed, self.opened.expected
        return bool(self.refiled) or not self.now or (self.now.billed, self.now.expected) != before


@dataclass(frozen=True, slots=True)
class CaseProgress:
    case: Case
    charges: Sequence[ChargeProgress]

    @property
    def outstanding(self) -> Decimal:
        return sum((charge.outstanding for charge in self.charges), NO_SOLES)

    @property
    def interest_as_of(self) -> str:
        """Interest runs until the refunds cover what was overbilled, or the case is closed."""
        case, refunded = self.case, NO_SOLES
        for refund in case.refunds:
            refunded += refund.amount
            if refunded >= case.overbilled:
                return period_of(refund.paid_on)
        return period_of(clock.lima_date(case.closed_at or clock.now()))

    @property
    def interest(self) -> Decimal | None:
        """The interest on the differences claimed. None if none of them bears any."""
        if self.case.outcome is Outcome.JUSTIFIED:
            return None
        as_of = self.interest_as_of
        earned = [interest_on(c.charge, c.period, c.difference, as_of) for c in self.case.charges]
        return sum((each.soles for each in earned if each), NO_SOLES) if any(earned) else None


def of_cases(portal: Portal, session: Session, listed: Sequence[Case]) -> list[CaseProgress]:
    """Each month of a supplier is recomputed once, however many of the cases have charges in it."""
    supplies: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for case in listed:
        for charge in case.charges:
            supplies[case.supplier, charge.period].add(charge.supply)
    known, earlier = catalogs.current(session), dict[int, Catalogs]()
    months = {
        which: _OwnMonth(portal, session, known, earlier, *which, supplies[which]) for which in supplies
    }

    def of_case(case: Case) -> CaseProgress:
        found: list[_Compared] = []
        for (period, supply, point), charges in groupby(case.charges, key=lambda c: c.key[:3]):
            found += months[case.supplier, period].compare(
                case, Key(case.supplier, supply, point), [*charges]
            )
        left = after_refunds([debt for *_, debt in found], case.refunded)
        return CaseProgress(
            case,
            [
                ChargeProgress(opened, now, refiled, debt.outstanding, outstanding)
                for (opened, now, refiled, debt), outstanding in zip(found, left, strict=True)
            ],
        )

    return [*map(of_case, listed)]


_Compared = tuple[ClaimedCharge, CurrentAmounts | None, Sequence[Refiled], Debt]


class _OwnMonth:
    """Some of a supplier's invoices of one month. `earlier` keeps the catalogs built for any month."""

    def __init__(
        self,
        portal: Portal,
        session: Session,
        known: Catalogs,
        earlier: dict[int, Catalogs],
        supplier: str,
        period: str,
        supplies: set[str],
    ) -> None:
        self._session, self._policy, self._earlier = session, portal.settings.policy, earlier
        self._known, self._supplier = known, supplier
        self._month = own_filings(inputs.load(session, period, supplies), supplier, known)
        self._figures = filed_figures.of_month(self._month)
        found = recompute(self._month, known, policy=self._policy, viewer=supplier)
        self._invoices = {invoice.key: invoice for invoice in found}
        self._claimed = cases.by_charge(session, [period], supplier)

    def compare(self, case: Case, key: Key, charges: Sequence[ClaimedCharge]) -> Iterator[_Compared]:
        """One invoice's charges. Withdrawing it refunds nobody, so what cannot be compared still counts."""
        opened, figures = charges[0].filed, self._figures.get(key, {})
        refiled = filed_figures.refiled(opened, figures)
        amounts = {charge: self._now(case, key, charge, refiled) for charge in charges}
        claims = {
            charge: Claim(
                charge.billed,
                self._due(case, key, charge, now),
                now.billed,
                NO_SOLES if now.matches else now.difference,
            )
            for charge, now in amounts.items()
            if now
        }
        fall = filed_figures.fall(INVOICES.total, opened, figures)
        for other in CHARGES:  # an earlier case on the same invoice is credited first
            claimant = self._claimed.get((case.supplier, charges[0].key._replace(charge=other.id)))
            if claimant and (claimant.year, claimant.serial) < (case.year, case.serial):
                fall -= max(filed_figures.fall(other.billed_in, opened, figures), NO_SOLES)
        debts = dict(zip(claims, after_refiling([*claims.values()], fall), strict=True))
        for charge, now in amounts.items():
            yield charge, now, refiled, debts.get(charge, Debt(charge.difference))

    def _now(
        self, case: Case, key: Key, opened: ClaimedCharge, refiled: Sequence[Refiled]
    ) -> CurrentAmounts | None:
        """An expected amount that rests on another supplier's data stays as it was at the opening."""
        if not (invoice := self._invoices.get(key)):
            return None
        charge, withheld = invoice.charge(opened.charge), opened.withheld
        if withheld is None and charge.expected != opened.expected:  # a case of 1.1.0 did not record it
            withheld = all(each.is_amount for each in refiled) and not self._is_as_claimed(case, key, opened)
        expected = opened.expected if withheld else charge.expected
        billed = charge.billed
        if billed is None or expected is None:
            return None
        is_right = matches(billed, expected) if withheld else charge.verdict is Verdict.OK
        return CurrentAmounts(billed, expected, is_right, invoice.submission)

    def _due(self, case: Case, key: Key, opened: ClaimedCharge, now: CurrentAmounts) -> Decimal:
        """The regulator's catalogs may change what the claimed invoice should have billed. No filing can."""
        is_catalogs_doing = now.expected != opened.expected and self._is_as_claimed(case, key, opened)
        return now.expected if is_catalogs_doing else opened.expected

    def _is_as_claimed(self, case: Case, key: Key, opened: ClaimedCharge) -> bool:
        """Whether today's filings, under the catalogs of the opening, give the amount expected then."""
        number = cases.catalog_number(self._session, case)
        if str(number) == self._known.version:
            return self._invoices[key].charge(opened.charge).expected == opened.expected
        if number not in self._earlier:
            self._earlier[number] = build(catalogs.rows(self._session, number), str(number))
        then = self._earlier[number]
        (invoice,) = recompute(self._month, then, policy=self._policy, viewer=self._supplier, only=[key])
        return invoice.charge(opened.charge).expected == opened.expected
