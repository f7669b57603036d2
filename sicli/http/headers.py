"""The headers of every response, and cookies that are `Secure` whenever the portal is on HTTPS."""

from flask import Flask, Response, request
from flask.sessions import SecureCookieSessionInterface

from sicli.http.context import portal

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_RETRY_SECONDS = 10


class _Sessions(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return _on_https()


def install(app: Flask) -> None:
    app.session_interface = _Sessions()

    @app.after_request
    def protect(response: Response) -> Response:
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        if response.status_code == 503:
            response.headers.setdefault("Retry-After", str(_RETRY_SECONDS))
        if _on_https():
            response.headers["Strict-Transport-Security"] = "max-age=31536000"
        return response


def _on_https() -> bool:
    return request.is_secure or (portal().settings.public_url or "").startswith("https://")
