"""The API client of `sicli submit`. Every request is idempotent, and is retried when it fails."""

import ssl
import time
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import httpx

from sicli.common.errors import SicliError

_RETRY_PAUSES = (1, 2, 4, 8, 15, 30)
_FIRST_POLL_SECONDS, _LONGEST_POLL_SECONDS = 0.2, 2
_RETRY_STATUSES = (408, 429, 500, 502, 503, 504)


class PortalError(SicliError):
    """The portal refused, or could not be reached."""


class UnreachableError(PortalError):
    """The request got no answer, so the portal may or may not have acted."""


class Client:
    """Files a submission and waits for its result, retrying while the portal is unavailable."""

    def __init__(self, http: httpx.Client, on_retry: Callable[[str, int], None]) -> None:
        self._http = http
        self._on_retry = on_retry

    @staticmethod
    def connection(url: str, token: str) -> httpx.Client:
        base = url.rstrip("/").removesuffix("/api/v1") + "/api/v1"
        headers = {"Authorization": f"Bearer {token}"}
        trusted = httpx.create_ssl_context()
        trusted.load_default_certs()  # the system's too, where a company installs its own authority
        timeout = httpx.Timeout(600, connect=15)
        return httpx.Client(base_url=base, headers=headers, timeout=timeout, verify=trusted)

    def submit(
        self, files: Sequence[Path], fields: Mapping[str, str], progress: Callable[[float], None]
    ) -> str:
        """The submission's id. One key for all tries, so a lost answer cannot file twice."""
        # A wrong token or address is heard here, and not after a long upload.
        _json(self.get("/me"))
        headers = {"Idempotency-Key": str(uuid.uuid4())}

        def post() -> httpx.Response:
            with ExitStack() as stack:
                parts = [
                    ("files", (_file_name(path), stack.enter_context(path.open("rb")))) for path in files
                ]
                request = self._http.build_request(
                    "POST", "/submissions", data=fields, files=parts, headers=headers
                )
                return self._http.post(
                    "/submissions", headers=request.headers, content=_body_with_progress(request, progress)
                )

        with _advice_if_unreachable("El envío pudo haber llegado: búsquelo en el portal antes de repetirlo."):
            submission_id: str = _json(self._with_retries(post))["id"]
        return submission_id

    def wait(self, submission_id: str, progress: Callable[[float], None]) -> dict[str, Any]:
        """Asks less and less often, since on the last night everyone is asking."""
        pause = _FIRST_POLL_SECONDS
        while True:
            with _advice_if_unreachable(
                f"El envío {submission_id} ya fue recibido: no lo repita, véalo en el portal."
            ):
                submission = _json(self.get(f"/submissions/{submission_id}"))
            progress(submission["progress"] / 100)
            if submission["status"] not in ("queued", "validating"):
                return submission
            time.sleep(pause)
            pause = min(pause * 1.25, _LONGEST_POLL_SECONDS)

    def get(self, path: str) -> httpx.Response:
        return self._with_retries(lambda: self._http.get(path))

    def _with_retries(self, send: Callable[[], httpx.Response]) -> httpx.Response:
        for pause in (*_RETRY_PAUSES, None):
            try:
                response = send()
            except httpx.TransportError as error:
                if refusal := _tls_refusal(error, self._http.base_url.host):
                    raise UnreachableError(refusal) from None
                problem = f"No hay conexión con {self._http.base_url.host} ({error or type(error).__name__})."
            else:
                if response.is_success:
                    return response
                problem = _explanation(response)
                if response.status_code not in _RETRY_STATUSES:
                    raise PortalError(problem)
            if pause:
                self._on_retry(problem, pause)
                time.sleep(pause)
        raise UnreachableError(problem)


@contextmanager
def _advice_if_unreachable(advice: str) -> Iterator[None]:
    try:
        yield
    except UnreachableError as error:
        raise UnreachableError(f"{error} {advice}") from None


def _tls_refusal(error: httpx.TransportError, host: str) -> str | None:
    """Words for a failed TLS handshake, which waiting does not mend. None for any other failure."""
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLError):
        cause = cause.__cause__ or cause.__context__
    if isinstance(cause, ssl.SSLCertVerificationError):
        return (
            f"El certificado TLS de {host} no es de confianza ({cause.verify_message}). Revise --url y la "
            "fecha del equipo. Si su empresa usa una autoridad propia, instálela en el sistema o "
            "indique su archivo en SSL_CERT_FILE."
        )
    dropped = (ssl.SSLEOFError, ssl.SSLSyscallError, ssl.SSLZeroReturnError, ssl.SSLWantReadError)
    if cause and isinstance(error, httpx.ConnectError) and not isinstance(cause, dropped):
        return f"{host} responde, pero no acepta una conexión TLS ({cause}). Revise el puerto de --url."
    return None


def _file_name(path: Path) -> str:
    """A name on disk need not be valid Unicode."""
    return path.name.encode(errors="replace").decode()


def _body_with_progress(request: httpx.Request, progress: Callable[[float], None]) -> Iterator[bytes]:
    total, sent = int(request.headers["Content-Length"]), 0
    assert isinstance(request.stream, httpx.SyncByteStream)
    for piece in request.stream:
        yield piece
        sent += len(piece)
        progress(sent / total)


def _json(response: httpx.Response) -> dict[str, Any]:
    try:
        body: dict[str, Any] = response.json()
    except ValueError:
        raise PortalError(f"{response.url} no responde como el portal SICLI. Revise --url.") from None
    return body


def _explanation(response: httpx.Response) -> str:
    if response.status_code == 401:
        return "El portal no reconoce el token de SICLI_TOKEN: está mal copiado o fue revocado."
    if response.headers.get("Content-Type") == "application/problem+json":
        return str(_json(response)["detail"])
    if response.is_redirect:
        return f"{response.url} remite a {response.headers.get('Location')}. Revise --url."
    return f"{response.url} respondió con el estado {response.status_code}."
