"""A supplier asks for a new supply's code (1.4.2), and an analyst grants or refuses it."""

import re
from collections.abc import Mapping

from sqlalchemy.orm import Session
from stdnum.pe import ruc as ruc_number

from catalogs.unused_codes import next_code
from catalogs.updates import CatalogUpdate, UpdateRow
from sicli.common import clock
from sicli.common.errors import ConflictError, InputError
from sicli.filing.notices import mail_supplier
from sicli.portal import Portal
from sicli.registry import catalog_imports
from sicli.store import audit, catalogs, supply_codes
from sicli.store.accounts import Account
from sicli.store.database import lock
from sicli.store.supply_codes import RequestStatus, SupplyCodeRequest
from validators.model.layouts import SUPPLIES

_LONGEST_CODE = SUPPLIES.supply.length
# What every encoding and delimiter carries unchanged. The reader takes NULL for an empty field.
_WELL_FORMED = re.compile(rf"(?!NULL$)[A-Z0-9][A-Z0-9_-]{{0,{_LONGEST_CODE - 1}}}", re.ASCII | re.IGNORECASE)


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


def suggested_code(session: Session) -> str | None:
    """Follows the catalog's codes, or the filed ones where there is no catalog."""
    listed = catalogs.supplies_ever_listed(session)
    used = supply_codes.with_data(session) | supply_codes.granted(session)
    return next_code(filter(_WELL_FORMED.fullmatch, listed or used), _LONGEST_CODE, used)


def grant(
    portal: Portal, analyst: Account, request_id: str, code: str, details: Mapping[str, str]
) -> SupplyCodeRequest:
    """Adds the code to the supplies catalog, in a new version. `details` has the row's other columns.

    A grant never starts that catalog: with one row in it, every other supply would be unknown.
    """
    if not _WELL_FORMED.fullmatch(code := code.strip()):
        raise InputError(
            f"El código de un suministro tiene de 1 a {_LONGEST_CODE} caracteres. Use letras sin tilde y "
            "cifras, como en CL0150. Puede llevar guiones, salvo al inicio, y no puede ser NULL."
        )
    code = code.upper()
    with portal.db.write() as session:
        request = _decide(session, analyst, request_id, RequestStatus.GRANTED)
        _require_free(session, code, request.ruc)
        row = UpdateRow("El suministro", 1, {**details, "code": code, "name": request.name})
        update, unlisted = CatalogUpdate({"supplies": [row]}), {}
        if catalogs.current(session).supplies:
            catalog_imports.add_version(session, analyst.email, update)
        else:  # the details are checked all the same, and the log keeps them
            unlisted = {"unlisted": catalog_imports.preview(session, update).changes["supplies"].added[0]}
        request.code = code
        audit.record(session, analyst.email, "supply_code.granted", request.id, code=code, **unlisted)
        _mail(
            portal, session, request, "Código de suministro otorgado", f"fue aprobada. El código es {code}."
        )
    return request


def refuse(portal: Portal, analyst: Account, request_id: str, reason: str) -> SupplyCodeRequest:
    if not reason.strip():
        raise InputError("Escriba el motivo: la empresa lo leerá.")
    with portal.db.write() as session:
        request = _decide(session, analyst, request_id, RequestStatus.REFUSED)
        request.reason = reason.strip()
        audit.record(session, analyst.email, "supply_code.refused", request.id, reason=request.reason)
        outcome = f"fue denegada. Motivo: {request.reason}"
        _mail(portal, session, request, "Código de suministro denegado", outcome)
    return request


def _require_free(session: Session, code: str, ruc: str) -> None:
    """A code that has left the catalog, or was filed without being in it, can go only to its own customer."""
    listed, granted = catalogs.current(session).supplies, supply_codes.granted(session)
    if code in (listed.by_key or granted):
        raise ConflictError(f"El código {code} ya es de otro suministro. Elija uno libre.")
    used = catalogs.supplies_ever_listed(session) | supply_codes.with_data(session) | granted
    if code in used and supply_codes.customers_of(session, code) != {ruc}:
        raise ConflictError(
            f"El código {code} no está en el catálogo, pero figuró en él o tiene datos, y no consta que sea "
            "solo de este cliente. Elija uno libre."
        )


def _mail(portal: Portal, session: Session, request: SupplyCodeRequest, subject: str, outcome: str) -> None:
    body = f"Su solicitud de un código para «{request.name}» {outcome}"
    path = f"/supply-code-requests/{request.id}"
    mail_supplier(session, portal.settings, request.supplier, None, subject=subject, body=body, path=path)


def _decide(session: Session, analyst: Account, request_id: str, status: RequestStatus) -> SupplyCodeRequest:
    lock(session, "catalogs")
    request = supply_codes.get(session, analyst, request_id)
    if request.status is not RequestStatus.PENDING:
        raise ConflictError("La solicitud ya fue resuelta.")
    request.status, request.decided_by, request.decided_at = status, analyst.email, clock.now()
    return request
