"""Cases: what an analyst raises with a supplier, and the messages that follow.

An observation is a case whose subject is a submission.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import ColumnElement, ForeignKey, Select, UniqueConstraint, func, select
from sqlalchemy.orm import Mapped, Session, mapped_column, relationship

from sicli.common import clock
from sicli.common.errors import NotFoundError
from sicli.store.accounts import Account
from sicli.store.base import Base, DecimalText, Json, matching, new_id
from sicli.store.blobs import Blob
from sicli.store.catalogs import CatalogVersion
from sicli.store.paging import Page, Window, page_of
from sicli.store.reservations import Series
from sicli.store.submissions import Submission

NO_SOLES = Decimal("0.00")


class Subject(StrEnum):
    """What a case is about."""

    SUBMISSION = "submission"
    CHARGES = "charges"
    MONTH = "month"  # one that was not filed, or what `Case.about` says of it


class CaseStatus(StrEnum):
    OPEN = "open"  # it waits for the supplier
    ANSWERED = "answered"  # it waits for an analyst
    CLOSED = "closed"


class Outcome(StrEnum):
    CORRECTED = "corrected"
    REFUNDED = "refunded"
    JUSTIFIED = "justified"
    REFERRED = "referred"  # to another office, such as the one that sanctions


class ChargeKey(NamedTuple):
    """One charge of one of a supplier's invoices."""

    period: str
    supply: str
    point: str
    charge: str


class MessageFile(Base):
    """A PDF attached to a message."""

    __tablename__ = "case_files"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    message_id: Mapped[int] = mapped_column(ForeignKey("case_messages.id"), index=True)
    position: Mapped[int]
    name: Mapped[str]
    blob_id: Mapped[str] = mapped_column(ForeignKey("blobs.id"), index=True)

    blob: Mapped[Blob] = relationship(lazy="joined")


class Message(Base):
    """One turn of a case. `reply_by` is the date that an analyst set with it, if any."""

    __tablename__ = "case_messages"

    id: Mapped[int] = mapped_column(primary_key=True)
    case_id: Mapped[str] = mapped_column(ForeignKey("cases.id"), index=True)
    author: Mapped[str]
    from_supplier: Mapped[bool]
    written_at: Mapped[datetime] = mapped_column(default=clock.now)
    text: Mapped[str]
    reply_by: Mapped[date | None]

    files: Mapped[list[MessageFile]] = relationship(order_by=MessageFile.position, lazy="selectin")


class ClaimedCharge(Base):
    """A charge of a case, as it stood at the opening. `submission` is the id of the one with its invoice.

    `filed` has the figures of that invoice and its curve. The charge is `withheld` if `expected` rests on
    another supplier's data, which cases opened with release 1.1.0 did not record.
    """

    __tablename__ = "case_charges"

    case_id: Mapped[str] = mapped_column(ForeignKey("cases.id"), primary_key=True)
    period: Mapped[str] = mapped_column(primary_key=True, index=True)
    supply: Mapped[str] = mapped_column(primary_key=True)
    point: Mapped[str] = mapped_column(primary_key=True)
    charge: Mapped[str] = mapped_column(primary_key=True)
    customer: Mapped[str | None]
    submission: Mapped[str | None]
    billed: Mapped[Decimal] = mapped_column(DecimalText)
    expected: Mapped[Decimal] = mapped_column(DecimalText)
    provisional: Mapped[bool]
    withheld: Mapped[bool | None]
    filed: Mapped[Json] = mapped_column(server_default="{}")

    @property
    def key(self) -> ChargeKey:
        return ChargeKey(self.period, self.supply, self.point, self.charge)

    @property
    def difference(self) -> Decimal:
        return self.billed - self.expected


class Refund(Base):
    """Money that the supplier gave back to its customers, as an analyst recorded it."""

    __tablename__ = "case_refunds"

    id: Mapped[int] = mapped_column(primary_key=True)
    case_id: Mapped[str] = mapped_column(ForeignKey("cases.id"), index=True)
    amount: Mapped[Decimal] = mapped_column(DecimalText)
    paid_on: Mapped[date]
    reference: Mapped[str]
    recorded_by: Mapped[str]
    recorded_at: Mapped[datetime] = mapped_column(default=clock.now)


class Case(Base):
    """A numbered matter between the analysts and one supplier.

    By its subject, it has a `submission`, a `period`, or `charges` with their annex. `about` is what the
    portal found in that period, for staff only: its `source`, `kind`, `supply`, `point` and `message`.
    """

    __tablename__ = "cases"
    __table_args__ = (UniqueConstraint("year", "serial"),)

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    year: Mapped[int]
    serial: Mapped[int]
    supplier: Mapped[str] = mapped_column(index=True)
    subject: Mapped[Subject]
    submission_seq: Mapped[int | None] = mapped_column(ForeignKey("submissions.seq"), index=True)
    period: Mapped[str | None]
    about: Mapped[Json | None]
    annex_pdf_id: Mapped[str | None] = mapped_column(ForeignKey("blobs.id"), index=True)
    annex_xlsx_id: Mapped[str | None] = mapped_column(ForeignKey("blobs.id"), index=True)
    reference: Mapped[str | None]
    opened_at: Mapped[datetime] = mapped_column(default=clock.now)

    status: Mapped[CaseStatus] = mapped_column(default=CaseStatus.OPEN)
    reply_by: Mapped[date | None]
    replied: Mapped[bool] = mapped_column(default=False)  # since `reply_by` was set
    closed_at: Mapped[datetime | None]
    outcome: Mapped[Outcome | None]
    recovered: Mapped[Decimal | None] = mapped_column(DecimalText)

    submission: Mapped[Submission | None] = relationship(lazy="joined")
    messages: Mapped[list[Message]] = relationship(order_by=Message.id, lazy="selectin")
    charges: Mapped[list[ClaimedCharge]] = relationship(
        order_by=(ClaimedCharge.supply, ClaimedCharge.period, ClaimedCharge.point, ClaimedCharge.charge),
        lazy="selectin",
    )
    refunds: Mapped[list[Refund]] = relationship(order_by=(Refund.paid_on, Refund.id), lazy="selectin")
    annex_pdf: Mapped[Blob | None] = relationship(foreign_keys=annex_pdf_id)
    annex_xlsx: Mapped[Blob | None] = relationship(foreign_keys=annex_xlsx_id)

    @property
    def number(self) -> str:
        return f"{self.year}-{self.serial:04}"

    @property
    def claimed(self) -> Decimal:
        """The amount billed less the amount due, at the opening. Underbilling offsets overbilling."""
        return sum((charge.difference for charge in self.charges), NO_SOLES)

    @property
    def overbilled(self) -> Decimal:
        return sum((max(charge.difference, NO_SOLES) for charge in self.charges), NO_SOLES)

    @property
    def underbilled(self) -> Decimal:
        return self.overbilled - self.claimed

    @property
    def refunded(self) -> Decimal:
        return sum((refund.amount for refund in self.refunds), NO_SOLES)

    @property
    def days_overdue(self) -> int:
        if self.status is not CaseStatus.OPEN or self.replied or self.reply_by is None:
            return 0
        return max(0, (clock.today() - self.reply_by).days)

    def file(self, file_id: str) -> MessageFile:
        for file in (file for message in self.messages for file in message.files):
            if file.id == file_id:
                return file
        raise NotFoundError("El caso no tiene ese archivo.")


@dataclass(frozen=True, slots=True)
class Search:
    """A filter of cases. `submission` is an id, and `year` that of the opening."""

    supplier: str | None = None
    subject: Subject | None = None
    status: CaseStatus | None = None
    submission: str | None = None
    period: str | None = None
    year: int | None = None
    overdue: bool | None = None

    def query(self) -> Select[Case]:
        wanted = {
            Case.supplier: self.supplier,
            Case.subject: self.subject,
            Case.status: self.status,
            Case.period: self.period,
        }
        conditions = matching(wanted)
        if self.submission:
            conditions.append(Case.submission.has(id=self.submission))
        if self.year:
            conditions.append(Case.year == self.year)
        if self.overdue is not None:
            conditions.append(_is_overdue() if self.overdue else ~_is_overdue())
        return select(Case).where(*conditions)


@dataclass(frozen=True, slots=True)
class YearTotal:
    """The cases on charges that were opened with one supplier in one year, added up.

    What the supplier justified was `claimed`, but is neither `overbilled` nor `underbilled`.
    """

    supplier: str
    year: int
    cases: int
    closed: int
    claimed: Decimal
    overbilled: Decimal
    underbilled: Decimal
    recovered: Decimal


def get(session: Session, viewer: Account, case_id: str, subject: Subject | None = None) -> Case:
    case = session.get(Case, case_id)
    if case is None or not viewer.sees(case.supplier) or subject not in (None, case.subject):
        what = "esa observación" if subject is Subject.SUBMISSION else "ese caso"
        raise NotFoundError(f"No se encontró {what}.")
    return case


def listed(session: Session, search: Search, window: Window) -> Page[Case]:
    """Newest first."""
    return page_of(session, search.query().order_by(Case.year.desc(), Case.serial.desc()), window)


def by_urgency(session: Session, search: Search, window: Window) -> Page[Case]:
    """Overdue cases, then answered, open and closed ones. Those not closed go by their date to reply."""
    closed = Case.status == CaseStatus.CLOSED
    order = (closed, Case.closed_at.desc(), ~_is_overdue(), Case.status, Case.reply_by.nulls_last())
    return page_of(session, search.query().order_by(*order, Case.year, Case.serial), window)


def totals(session: Session, supplier: str | None, year: int | None = None) -> list[YearTotal]:
    """Latest year first. The sums are made here, because SQLite has no exact decimals.

    A charge that was claimed more than once counts in the first case that claimed the most, and is
    justified if its latest case says so.
    """
    groups: defaultdict[tuple[int, str], list[Case]] = defaultdict(list)
    claims: defaultdict[tuple[str, ChargeKey], list[tuple[Case, Decimal]]] = defaultdict(list)
    for case in session.scalars(Search(supplier, Subject.CHARGES).query().order_by(Case.year, Case.serial)):
        groups[case.year, case.supplier].append(case)
        for charge in case.charges:
            claims[case.supplier, charge.key].append((case, charge.difference))
    claimed: defaultdict[tuple[int, str], list[Decimal]] = defaultdict(list)
    upheld: defaultdict[tuple[int, str], list[Decimal]] = defaultdict(list)
    for of_charge in claims.values():
        (case, difference), (latest, _) = max(of_charge, key=lambda claim: abs(claim[1])), of_charge[-1]
        claimed[case.year, case.supplier].append(difference)
        if latest.outcome is not Outcome.JUSTIFIED:
            upheld[case.year, case.supplier].append(difference)
    return [
        YearTotal(
            supplier=code,
            year=opened_in,
            cases=len(group),
            closed=sum(case.status is CaseStatus.CLOSED for case in group),
            claimed=sum(claimed[opened_in, code], NO_SOLES),
            overbilled=sum((soles for soles in upheld[opened_in, code] if soles > 0), NO_SOLES),
            underbilled=sum((-soles for soles in upheld[opened_in, code] if soles < 0), NO_SOLES),
            recovered=sum((case.recovered or NO_SOLES for case in group), NO_SOLES),
        )
        for (opened_in, code), group in sorted(groups.items(), key=lambda item: (-item[0][0], item[0][1]))
        if year in (None, opened_in)
    ]


def catalog_number(session: Session, case: Case) -> int:
    """The version of the catalogs that was in force at the opening."""
    latest = select(func.max(CatalogVersion.number)).where(CatalogVersion.imported_at <= case.opened_at)
    return session.scalar(latest) or 0


def serials(year: int) -> Series:
    return Series(f"cases {year}", select(func.max(Case.serial)).where(Case.year == year))


def by_charge(
    session: Session, periods: Collection[str], supplier: str | None
) -> dict[tuple[str, ChargeKey], Case]:
    """The latest case of each charge that is in one, by its supplier and key."""
    claiming = Search(supplier).query().where(Case.charges.any(ClaimedCharge.period.in_(periods)))
    oldest_first = session.scalars(claiming.order_by(Case.year, Case.serial))
    return {(case.supplier, charge.key): case for case in oldest_first for charge in case.charges}


def statuses_by_submission(
    session: Session, among: Sequence[Submission]
) -> defaultdict[int | None, Counter[CaseStatus]]:
    """By each submission's `seq`, how many of its observations have each status."""
    chosen = Case.submission_seq.in_([submission.seq for submission in among])
    statuses: defaultdict[int | None, Counter[CaseStatus]] = defaultdict(Counter)
    for seq, status in session.execute(select(Case.submission_seq, Case.status).where(chosen)):
        statuses[seq][status] += 1
    return statuses


def _is_overdue() -> ColumnElement[bool]:
    past = Case.reply_by.is_not(None) & (Case.reply_by < clock.today())
    return past & (Case.status == CaseStatus.OPEN) & ~Case.replied
