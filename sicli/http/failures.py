"""Maps an exception to an HTTP status and a Spanish message, for a page or a problem response."""

import errno
import logging
import re
from dataclasses import dataclass

from flask import g, request
from sqlalchemy import exc as database
from werkzeug.exceptions import HTTPException

from sicli.common import errors, scratch
from sicli.filing.attachments import in_megabytes

_STATUSES: dict[type[errors.SicliError], int] = {
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.TooLargeError: 413,
    errors.InputError: 422,
    errors.TooManyAttemptsError: 429,
    errors.BusyError: 503,
}
_MESSAGES = {
    400: ("Solicitud ilegible", "La solicitud llegó incompleta o mal formada. Vuelva a enviarla."),
    401: ("Falta identificarse", "Envíe un token vigente en la cabecera «Authorization: Bearer TOKEN»."),
    403: ("Sin permiso", "Su usuario no tiene permiso para esto. Si lo necesita, pídalo al administrador."),
    404: ("No encontrado", "No hay nada en esta dirección. Revise que esté bien escrita."),
    405: ("Método no permitido", "Esta dirección no admite ese método."),
    409: ("No se puede hacer ahora", "La solicitud contradice lo que ya está registrado."),
    413: ("Demasiado grande", "La solicitud trae demasiadas partes o pasa del límite de {limit}."),
    422: ("Datos incorrectos", "Revise los datos de la solicitud."),
    429: ("Demasiados intentos", "Espere unos minutos y vuelva a intentarlo."),
    500: (
        "Falla del portal",
        "La falla es nuestra. Vuelva a intentarlo; si persiste, informe el código {id}.",
    ),
    503: (
        "Portal no disponible",
        "El portal no puede leer o guardar datos ahora. Vuelva a intentarlo en un momento.",
    ),
}
_UNAVAILABLE = (database.OperationalError, database.InterfaceError, database.TimeoutError)
_UNWRITABLE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)
# polars gives an OSError no `errno`, and puts the number in its text.
_RUST_ERRNO = re.compile(r"\(os error (\d+)\)")
_NO_ROOM = (
    "El portal no puede escribir sus archivos temporales: su disco está lleno o no admite escritura. "
    "Vuelva a intentarlo en un momento y, si persiste, avise al administrador."
)

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Failure:
    """An error as the user is shown it."""

    status: int
    title: str
    detail: str


def failure_of(error: Exception) -> Failure:
    status = _status(error)
    title, usual = _MESSAGES.get(status, _MESSAGES[400])
    if isinstance(error, errors.SicliError) and status != 500:
        return Failure(status, title, str(error))
    if status >= 500:
        log.error("request failed", exc_info=error)
    if status == 500 and (_is_about_room(error) or not scratch.is_writable()):
        return Failure(503, _MESSAGES[503][0], _NO_ROOM)
    limit = in_megabytes(g.get("upload_limit") or request.max_content_length or 0)
    return Failure(status, title, usual.format(limit=limit, id=g.get("request_id")))


def _status(error: Exception) -> int:
    if isinstance(error, HTTPException):
        return error.code or 500
    if isinstance(error, _UNAVAILABLE):
        return 503
    return next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 500)


def _is_about_room(error: BaseException | None) -> bool:
    """Whether a write failed for lack of room. A library may raise an error of its own from that one."""
    if error is None:
        return False
    in_text = _RUST_ERRNO.search(str(error))
    number = getattr(error, "errno", None) or (int(in_text[1]) if in_text else None)
    return number in _UNWRITABLE or _is_about_room(error.__cause__ or error.__context__)
