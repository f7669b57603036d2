"""Hands one message to the SMTP server, and tells a passing failure from a permanent one."""

import base64
import os
import smtplib
import ssl
from contextlib import closing, suppress
from email.message import EmailMessage
from urllib.parse import unquote_to_bytes, urlsplit

_TIMEOUT_SECONDS = 20
_LONGEST_REPLY = 200
_USUAL_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
_AUTHENTICATED, _CONTINUE, _AUTHENTICATION_REQUIRED = 235, 334, 530


class _UnsupportedAddressError(OSError):
    """An address has an accent before its @, and the server lacks SMTPUTF8."""


def send(url: str, message: EmailMessage) -> None:
    server = urlsplit(url)
    host, port = server.hostname or "", server.port or _USUAL_PORTS[server.scheme]
    if server.scheme == "smtps":
        client: smtplib.SMTP = smtplib.SMTP_SSL(
            host, port, timeout=_TIMEOUT_SECONDS, context=ssl.create_default_context()
        )
    else:
        client = smtplib.SMTP(host, port, timeout=_TIMEOUT_SECONDS)
    with closing(client):
        if server.scheme == "smtp+starttls":
            client.starttls(context=ssl.create_default_context())
        if server.username:
            _log_in(client, _unquoted(server.username), _unquoted(server.password or ""))
        try:
            client.send_message(message)
        except smtplib.SMTPNotSupportedError as error:
            raise _UnsupportedAddressError(str(error)) from None
        with suppress(OSError):  # the server has the message, however it says goodbye
            client.quit()


def is_permanent(error: Exception) -> bool:
    """A 5xx to the message is. A failure to connect or log in is not: the operator can mend it."""
    match error:
        case smtplib.SMTPRecipientsRefused():
            codes = [code for code, _ in error.recipients.values()]
        case smtplib.SMTPSenderRefused() | smtplib.SMTPDataError():
            codes = [error.smtp_code]
        case _:
            return isinstance(error, _UnsupportedAddressError)
    return all(code >= 500 and code != _AUTHENTICATION_REQUIRED for code in codes)


def cause(error: Exception) -> str:
    """The error, for the log. It omits what may quote the password: a reply to AUTH, or an encoding error."""
    name = type(error).__name__
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return f"{name}: {error.smtp_code}"
    return f"{name}: {error}" if isinstance(error, OSError) else name


def cause_in_words(error: Exception) -> str:
    """The error, for the pages. It quotes the server only where the server spoke of the message."""
    match error:
        case smtplib.SMTPRecipientsRefused():
            reply = _quoted(*next(iter(error.recipients.values())))
            return f"El servidor de correo no aceptó la dirección: {reply}."
        case smtplib.SMTPSenderRefused() | smtplib.SMTPDataError():
            reply = _quoted(error.smtp_code, error.smtp_error)
            return f"El servidor de correo no aceptó el mensaje: {reply}."
        case smtplib.SMTPAuthenticationError():
            return "El servidor de correo no aceptó el usuario o la contraseña del portal."
        case _UnsupportedAddressError():
            return "El servidor de correo no admite tildes ni eñes antes de la arroba."
        case OSError():
            return "El portal no pudo comunicarse con el servidor de correo."
        case _:
            return "El portal no pudo componer el mensaje con esa dirección o esas credenciales."


def _quoted(code: int, reply: bytes | str) -> str:
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return f"«{code} {printable[:_LONGEST_REPLY]}»"


def _unquoted(text: str) -> bytes:
    return unquote_to_bytes(os.fsencode(text))


def _log_in(client: smtplib.SMTP, user: bytes, password: bytes) -> None:
    """smtplib sends only ASCII credentials, where RFC 4616 has them in UTF-8."""
    if (user + password).isascii():
        client.login(user.decode(), password.decode())
        return
    client.ehlo_or_helo_if_needed()
    if "PLAIN" in client.esmtp_features.get("auth", "").upper().split():
        mechanism, answers = "PLAIN", [b"\0" + user + b"\0" + password]
    else:
        mechanism, answers = "LOGIN", [user, password]
    code, reply = client.docmd("AUTH", mechanism)
    for answer in answers:
        if code == _CONTINUE:
            code, reply = client.docmd(base64.b64encode(answer).decode())
    if code != _AUTHENTICATED:
        raise smtplib.SMTPAuthenticationError(code, reply)
