"""A supplier asks for a new supply's code (1.4.2), and an analyst grants or refuses it."""

from collections.abc import Mapping

from sqlalchemy.orm import Session
from stdnum.pe import ruc as ruc_number

from catalogs.snapshot import Catalogs
from catalogs.unused_codes import next_code
from catalogs.updates import CatalogUpdate, UpdateRow
from sicli.common import clock
from sicli.common.errors import ConflictError, InputError
from sicli.portal import Portal
from sicli.registry import catalog_imports
from sicli.store import audit, catalogs, supply_codes
from sicli.store.accounts import Account
from sicli.store.database import lock
from sicli.store.supply_codes import RequestStatus, SupplyCodeRequest
from validators.model.layouts import SUPPLIES

_LONGEST_CODE = SUPPLIES.supply.length


def request_code(
    portal: Portal,
    account: Account,
    *,
    name: str,
    ruc: str,
    address: str | None = None,
    ubigeo: str | None = None,
    point: str | None = None,
) -> SupplyCodeRequest:
    if not name.strip():
        raise InputError("Escriba la denominación del suministro.")
    if not (ruc.isascii() and ruc_number.is_valid(ruc)):
        raise InputError(f"«{ruc}» no es un RUC: debe tener 11 dígitos, con su dígito de control correcto.")
    request = SupplyCodeRequest(
        supplier=account.supplier,
        requested_by=account.email,
        name=name.strip(),
        ruc=ruc_number.compact(ruc),
        address=address or None,
        ubigeo=ubigeo or None,
        point=point.strip().upper() if point else None,
    )
    with portal.db.write() as session:
        known = catalogs.current(session)
        if request.ubigeo and not known.ubigeo.latest(request.ubigeo):
            raise InputError(f"El ubigeo «{ubigeo}» no es un distrito del INEI. Son 6 dígitos, como 150101.")
        if request.point and known.bars and not known.bars.latest(request.point):
            raise InputError(f"El punto de suministro «{point}» no figura en el cuadro de barras.")
        session.add(request)
        session.flush()
        audit.record(session, account.email, "supply_code.requested", request.id, name=request.name)
    return request


def suggested_code(known: Catalogs) -> str | None:
    return next_code((supply.code for supply in known.supplies), _LONGEST_CODE)


def grant(
    portal: Portal, analyst: Account, request_id: str, code: str, details: Mapping[str, str]
) -> SupplyCodeRequest:
    """Adds the code to the supplies catalog, in a new version. `details` has the row's other columns."""
    code = code.strip().upper()
    if not 0 < len(code) <= _LONGEST_CODE:
        raise InputError(f"El código de un suministro tiene de 1 a {_LONGEST_CODE} caracteres.")
    with portal.db.write() as session:
        request = _decide(session, analyst, request_id, RequestStatus.GRANTED)
        if catalogs.current(session).supplies.latest(code):
            raise ConflictError(f"El código {code} ya es de otro suministro. Elija uno libre.")
        row = UpdateRow("El suministro", 1, {**details, "code": code, "name": request.name})
        catalog_imports.add_version(session, analyst.email, CatalogUpdate({"supplies": [row]}))
        request.code = code
        audit.record(session, analyst.email, "supply_code.granted", request.id, code=code)
    return request


def refuse(portal: Portal, analyst: Account, request_id: str, reason: str) -> SupplyCodeRequest:
    if not reason.strip():
        raise InputError("Escriba el motivo: la empresa lo leerá.")
    with portal.db.write() as session:
        request = _decide(session, analyst, request_id, RequestStatus.REFUSED)
        request.reason = reason.strip()
        audit.record(session, analyst.email, "supply_code.refused", request.id, reason=request.reason)
    return request


def _decide(session: Session, analyst: Account, request_id: str, status: RequestStatus) -> SupplyCodeRequest:
    lock(session, "catalogs")
    request = supply_codes.get(session, analyst, request_id)
    if request.status is not RequestStatus.PENDING:
        raise ConflictError("La solicitud ya fue resuelta.")
    request.status, request.decided_by, request.decided_at = status, analyst.email, clock.now()
    return request
