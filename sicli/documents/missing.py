"""Which contract copies (1.2.6) and single-line diagrams (1.2.7) are required and not yet filed."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from sicli.common import clock
from sicli.filing import deadlines
from sicli.store import timelines
from sicli.store.documents import Document, DocumentKind, counts_today
from sicli.store.versions import FILED_HERE


@dataclass(frozen=True, slots=True)
class MissingDocument:
    """A required document that was not filed. Without a contract, its point and deadline are unknown."""

    supplier: str
    kind: DocumentKind
    supply: str
    point: str | None = None
    addendum: int | None = None
    effective_on: date | None = None
    due_on: date | None = None

    @property
    def overdue(self) -> bool:
        return self.due_on is not None and deadlines.missed(self.due_on, clock.now())


def listed(
    session: Session, *, supplier: str | None, supply: str | None = None, kind: DocumentKind | None = None
) -> list[MissingDocument]:
    """The missing documents, latest deadline first: those can still be filed on time."""
    filed = _filed_keys(session, supplier)
    missing = [
        document
        for document in _required(session, supplier)
        if _key(document.supplier, document.kind, document.supply, document.point, document.effective_on)
        not in filed
        and supply in (None, document.supply)
        and kind in (None, document.kind)
    ]
    missing.sort(key=lambda document: (document.supplier, document.supply))
    return sorted(missing, key=lambda document: document.due_on or date.min, reverse=True)


def _required(session: Session, supplier: str | None) -> Iterator[MissingDocument]:
    """Every required document. An ended contract needs none; a diagram is due from the start of supply.

    After a merger, the successor does not owe those that date from its predecessor's time.
    """
    today, timeline = clock.today(), timelines.load(session, supplier, FILED_HERE)
    for owner, supply in timeline.supplies(supplier):
        in_charge = timeline.days_in_charge(owner, supply)
        if today in in_charge and not timeline.contracts(supply, owner):
            yield MissingDocument(owner, DocumentKind.DIAGRAM, supply)
        running = (each for each in timeline.agreements(supply) if each.terms and each.last_day >= today)
        starts: dict[str, date] = {}
        for row in (row for each in running for row in each.rows if row.supplier == owner):
            starts[row.point] = min(row.starts_on, starts.get(row.point, date.max))
            if row.signed_on in in_charge:
                due_on = deadlines.for_document(DocumentKind.CONTRACT, row.signed_on, timeline.catalogs)
                yield MissingDocument(
                    owner, DocumentKind.CONTRACT, supply, row.point, row.addendum, row.signed_on, due_on
                )
        for point, start in starts.items():
            if start in in_charge:
                due_on = deadlines.for_document(DocumentKind.DIAGRAM, start, timeline.catalogs)
                yield MissingDocument(owner, DocumentKind.DIAGRAM, supply, point, None, start, due_on)


def _filed_keys(session: Session, supplier: str | None) -> set[tuple[object, ...]]:
    """The keys of the documents that count, each with its point and again without one."""
    query = select(Document.supplier, Document.kind, Document.supply, Document.point, Document.effective_on)
    query = query.where(counts_today())
    return {
        _key(owner, kind, supply, where, day)
        for owner, kind, supply, point, day in session.execute(
            query.filter_by(supplier=supplier) if supplier else query
        )
        for where in (point, None)
    }


def _key(
    supplier: str, kind: DocumentKind, supply: str, point: str | None, day: date | None
) -> tuple[object, ...]:
    """What matches a filed document to a required one. Only a contract copy must match by date."""
    return supplier, kind, supply, point, day if kind is DocumentKind.CONTRACT else None
