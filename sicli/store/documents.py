"""Contract copies and single-line diagrams."""

from collections.abc import Sequence
from datetime import date, datetime
from enum import StrEnum
from operator import index
from typing import TYPE_CHECKING

from sqlalchemy import ColumnElement, ForeignKey, Index, Text, and_, case, cast, exists, func, select
from sqlalchemy.orm import Mapped, Session, column_property, mapped_column, relationship

from sicli.common import clock
from sicli.common.errors import NotFoundError
from sicli.store.accounts import Account
from sicli.store.base import Base, matching, new_id
from sicli.store.blobs import Blob
from sicli.store.paging import Page, Window, page_of
from sicli.store.versions import IN_FORCE, Version, in_table
from validators.model.layouts import CONTRACTS, SUPPLIES


class DocumentKind(StrEnum):
    CONTRACT = "contract"
    DIAGRAM = "diagram"

    @property
    def label(self) -> str:
        return "Copia de contrato o adenda" if self is DocumentKind.CONTRACT else "Diagrama unifilar"


class Medium(StrEnum):
    PDF = "pdf"
    PAPER = "paper"


class DocumentStatus(StrEnum):
    """Only a `filed` document meets an obligation. `future` and `unmatched` are worked out, not stored."""

    FILED = "filed"
    FUTURE = "future"
    UNMATCHED = "unmatched"
    UNREADABLE = "unreadable"
    WITHDRAWN = "withdrawn"
    REFUSED = "refused"


class Document(Base):
    """A PDF that a supplier filed for a supply point, or a paper copy that an analyst recorded.

    A paper copy has no blob. Its `name` is the registry's reference, and it was received at its day's start.
    """

    __tablename__ = "documents"
    __table_args__ = (Index(None, "supplier", "supply"),)

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    supplier: Mapped[str]
    account_id: Mapped[str] = mapped_column(ForeignKey("accounts.id"))
    kind: Mapped[DocumentKind]
    supply: Mapped[str]
    point: Mapped[str]
    effective_on: Mapped[date]
    received_at: Mapped[datetime]
    due_on: Mapped[date]
    late: Mapped[bool]
    name: Mapped[str]
    blob_id: Mapped[str | None] = mapped_column(ForeignKey("blobs.id"), index=True)
    stored_status: Mapped[DocumentStatus] = mapped_column(
        default=DocumentStatus.FILED, server_default=DocumentStatus.FILED.value
    )
    annulled_at: Mapped[datetime | None]
    reason: Mapped[str | None]

    blob: Mapped[Blob | None] = relationship(lazy="joined")

    @property
    def medium(self) -> Medium:
        return Medium.PDF if self.blob else Medium.PAPER

    @property
    def received_on(self) -> date:
        return clock.lima_date(self.received_at)

    @property
    def status(self) -> DocumentStatus:
        if self.stored_status is not DocumentStatus.FILED:
            return self.stored_status
        if self.effective_on > clock.today():
            return DocumentStatus.FUTURE
        return DocumentStatus.FILED if self.is_matched else DocumentStatus.UNMATCHED

    if TYPE_CHECKING:  # mapped below, since it refers to the columns
        is_matched: Mapped[bool]


def _has_row(table: int, *conditions: ColumnElement[bool]) -> ColumnElement[bool]:
    own = (Version.supplier == Document.supplier, Version.supply == Document.supply)
    return exists().where(in_table(table, None, None), IN_FORCE, *own, *conditions).correlate_except(Version)


def _is_matched() -> ColumnElement[bool]:
    """Whether the supplier's tables have what the document is about. Until a contract, any point will do."""
    at_point = Version.point == Document.point
    day = func.replace(cast(Document.effective_on, Text), "-", "")
    signed_that_day = Version.cells[index(CONTRACTS.signed_on)].as_string() == day
    only_registered = _has_row(SUPPLIES.number) & ~_has_row(CONTRACTS.number)
    return case(
        (Document.kind == DocumentKind.CONTRACT, _has_row(CONTRACTS.number, at_point, signed_that_day)),
        else_=_has_row(CONTRACTS.number, at_point) | only_registered,
    )


Document.is_matched = column_property(_is_matched())


def counts_today() -> ColumnElement[bool]:
    """Selects the documents that meet the obligation that they match."""
    return and_(Document.stored_status == DocumentStatus.FILED, Document.effective_on <= clock.today())


def get(session: Session, viewer: Account, document_id: str) -> Document:
    document = session.get(Document, document_id)
    if document is None or not viewer.sees(document.supplier):
        raise NotFoundError("No se encontró ese documento.")
    return document


def reloaded(session: Session, added: Sequence[Document]) -> list[Document]:
    """New documents with their status, which the database works out, so that they outlive the session."""
    query = select(Document).where(Document.id.in_(document.id for document in added))
    query = query.execution_options(populate_existing=True)
    return list(session.scalars(query.order_by(Document.supply, Document.kind, Document.effective_on)))


def pdf_of(document: Document) -> Blob:
    if document.blob is None:
        raise NotFoundError("Ese documento se entregó en papel: el portal no tiene su PDF.")
    return document.blob


def same_as(session: Session, document: Document) -> Document | None:
    """An earlier filing of that file with those details. One that was withdrawn may be filed again."""
    facts = ("supplier", "kind", "supply", "point", "effective_on")
    alike = select(Document).filter_by(**{name: getattr(document, name) for name in facts})
    alike = alike.where(Document.stored_status != DocumentStatus.WITHDRAWN)
    return session.scalar(alike.join(Blob).where(Blob.sha256 == pdf_of(document).sha256).limit(1))


def refusals(session: Session, supplier: str | None) -> dict[tuple[object, ...], str]:
    """Why each refused PDF was refused, by its supply, point, date and SHA-256."""
    refused = select(Document).filter_by(supplier=supplier, stored_status=DocumentStatus.REFUSED)
    return {
        (each.supply, each.point, each.effective_on, each.blob.sha256): each.reason or ""
        for each in session.scalars(refused)
        if each.blob
    }


def listed(
    session: Session,
    window: Window,
    *,
    supplier: str | None,
    supply: str | None = None,
    kind: DocumentKind | None = None,
    medium: Medium | None = None,
) -> Page[Document]:
    wanted = {Document.supplier: supplier, Document.supply: supply, Document.kind: kind}
    query = select(Document).where(*matching(wanted))
    if medium:
        query = query.where(
            Document.blob_id.is_(None) if medium is Medium.PAPER else Document.blob_id.is_not(None)
        )
    return page_of(session, query.order_by(Document.received_at.desc(), Document.supply, Document.id), window)
