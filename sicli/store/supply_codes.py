"""Requests for a new supply's code."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import select
from sqlalchemy.orm import Mapped, Session, mapped_column

from sicli.common import clock
from sicli.common.errors import NotFoundError
from sicli.store import versions
from sicli.store.accounts import Account
from sicli.store.base import Base, matching, new_id
from sicli.store.documents import Document
from sicli.store.paging import Page, Window, page_of
from sicli.store.versions import ACCEPTED, IN_FORCE, Version, in_table
from validators.model.layouts import CONTRACTS, SUPPLIES


class RequestStatus(StrEnum):
    PENDING = "pending"
    GRANTED = "granted"
    REFUSED = "refused"


class SupplyCodeRequest(Base):
    """A supplier's request for a code, and the analyst's decision."""

    __tablename__ = "supply_code_requests"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    supplier: Mapped[str] = mapped_column(index=True)
    requested_by: Mapped[str]
    requested_at: Mapped[datetime] = mapped_column(default=clock.now)
    name: Mapped[str]
    ruc: Mapped[str]
    address: Mapped[str | None]
    ubigeo: Mapped[str | None]
    point: Mapped[str | None]
    status: Mapped[RequestStatus] = mapped_column(default=RequestStatus.PENDING)
    decided_by: Mapped[str | None]
    decided_at: Mapped[datetime | None]
    code: Mapped[str | None]
    reason: Mapped[str | None]


def get(session: Session, viewer: Account, request_id: str) -> SupplyCodeRequest:
    request = session.get(SupplyCodeRequest, request_id)
    if request is None or not viewer.sees(request.supplier):
        raise NotFoundError("No se encontró esa solicitud.")
    return request


def existing_codes(session: Session, ruc: str, point: str | None) -> list[str]:
    """The supplies that a contract in force, or a granted request, gives that RUC and point."""
    if not point:
        return []
    contracts = versions.rows(
        session, in_table(CONTRACTS.number, None, None), IN_FORCE, Version.point == point
    )
    contracted = {row[CONTRACTS.supply] for row in contracts if row[CONTRACTS.ruc] == ruc}
    granted = session.scalars(select(SupplyCodeRequest.code).filter_by(ruc=ruc, point=point))
    return sorted({*contracted, *filter(None, granted)})


def granted(session: Session) -> set[str]:
    return set(filter(None, session.scalars(select(SupplyCodeRequest.code))))


def with_data(session: Session) -> set[str]:
    """The codes under which a row or a document was ever accepted."""
    filed = select(Version.supply).where(ACCEPTED).union(select(Document.supply))
    return set(filter(None, session.scalars(filed)))


def customers_of(session: Session, code: str) -> set[str]:
    """The RUCs that Tables 2 and 3, or a granted request, ever gave the supply."""
    rucs = set(session.scalars(select(SupplyCodeRequest.ruc).filter_by(code=code)))
    for layout in (SUPPLIES, CONTRACTS):
        rows = versions.rows(session, in_table(layout.number, None, None), ACCEPTED, Version.supply == code)
        rucs |= {row[layout.ruc] for row in rows}
    return rucs


def listed(
    session: Session, window: Window, *, supplier: str | None, status: RequestStatus | None = None
) -> Page[SupplyCodeRequest]:
    """A page of requests. The pending ones come first."""
    wanted = {SupplyCodeRequest.supplier: supplier, SupplyCodeRequest.status: status}
    query = select(SupplyCodeRequest).where(*matching(wanted))
    decided = SupplyCodeRequest.status != RequestStatus.PENDING
    return page_of(session, query.order_by(decided, SupplyCodeRequest.requested_at.desc()), window)
