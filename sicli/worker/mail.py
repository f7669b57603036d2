"""Sends the outbox's letters. One that fails is tried again later, unless it can never be delivered."""

import logging
from datetime import timedelta
from email.message import EmailMessage
from email.utils import format_datetime, formataddr, make_msgid, parseaddr

from sicli.accounts import password_links
from sicli.common import clock
from sicli.common.email_addresses import ascii_domain
from sicli.portal import Portal
from sicli.settings import Settings
from sicli.store import outbox
from sicli.store.outbox import Letter, LetterState
from sicli.worker import smtp

MAX_ATTEMPTS = 10

log = logging.getLogger(__name__)


def send_due(portal: Portal) -> None:
    url = portal.settings.smtp_url
    while url and (letter := _take(portal)):
        state, cause = _try_to_send(portal, url, letter)
        with portal.db.write() as session:
            outbox.record_try(session, letter, state, cause)


def _try_to_send(portal: Portal, url: str, letter: Letter) -> tuple[LetterState, str | None]:
    try:
        if not (body := _body(portal, letter)):
            return LetterState.CANCELLED, None
        smtp.send(url, _message(letter, body, portal.settings))
    except (OSError, ValueError) as error:
        retry = letter.attempts < MAX_ATTEMPTS and not smtp.is_permanent(error)
        facts = {"letter": letter.id, "attempts": letter.attempts, "cause": smtp.cause(error)}
        log.warning("mail not sent", extra=facts | {"will_retry": retry})
        return LetterState.QUEUED if retry else LetterState.REFUSED, smtp.cause_in_words(error)
    return LetterState.SENT, None


def _take(portal: Portal) -> Letter | None:
    """The next letter due. Postponing its next try also keeps other workers from taking it."""
    with portal.db.write() as session:
        if letter := outbox.next_due(session, clock.now()):
            letter.attempts += 1
            letter.send_after = clock.now() + timedelta(minutes=2**letter.attempts)
        return letter


def _body(portal: Portal, letter: Letter) -> str | None:
    """The letter's text with its password link, if it has one. None if that link no longer works."""
    if letter.password_link_id is None:
        return letter.body
    url = password_links.issue_url(portal, letter.password_link_id)
    return url and f"{letter.body}\n{url}\n"


def _message(letter: Letter, body: str, settings: Settings) -> EmailMessage:
    name, sender = parseaddr(settings.mail_from or "")
    message = EmailMessage()
    message["From"] = formataddr((name, ascii_domain(sender)))
    message["To"] = ascii_domain(letter.recipient)
    if settings.support_email:
        message["Reply-To"] = ascii_domain(settings.support_email)
    message["Subject"] = " ".join(letter.subject.split())
    message["Date"] = format_datetime(clock.now())
    message["Message-ID"] = make_msgid(domain=message["From"].addresses[0].domain or "sicli")
    signature = "\n".join(filter(None, (settings.operator_name, settings.support_email)))
    message.set_content(f"{body}\n-- \n{signature}\n" if signature else body, cte="quoted-printable")
    return message
