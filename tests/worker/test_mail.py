import io
import logging
from urllib.parse import quote

import pytest
from aiosmtpd.smtp import AuthResult
from sqlalchemy import select, update

from sicli.common import clock
from sicli.oversight import cases
from sicli.store.outbox import Letter
from sicli.worker import mail
from tests.support.mail import Inbox, MailServer
from tests.support.pdfs import PDF


@pytest.fixture
def server(environment):
    return MailServer(environment)


def post(portal, recipient="ana@example.com"):
    with portal.db.write() as session:
        session.add(Letter(recipient=recipient, subject="Aviso", body="Hola\n"))


def outbox(portal):
    with portal.db.read() as session:
        return session.scalars(select(Letter).filter_by(state="queued")).all()


def make_due(portal):
    with portal.db.write() as session:
        session.execute(update(Letter).values(send_after=clock.now()))


def test_the_supplier_hears_of_a_result_and_of_an_observation(server, office, portal):
    office.account(office.rival)
    office.file(tables=[1], dry_run=True)
    submission = office.file(tables=[1])["id"]
    cases.observe(portal, office.account("analyst"), submission, "Confirme la razón social")

    result, observation = server.deliver(portal)

    assert (result["To"], result["Subject"]) == (
        office.account().email,
        f"SICLI: Envío aceptado ({office.supplier})",
    )
    assert f"https://sicli.example/submissions/{submission}" in result.get_content()
    assert "Confirme la razón social" in observation.get_content()
    assert outbox(portal) == []


def test_with_the_mail_server_down_the_filing_stands_and_the_letter_waits(server, office, portal):
    submission = office.file(tables=[1])

    mail.send_due(portal)

    assert office.submission(submission["id"])["status"] == "accepted"
    assert [letter.attempts for letter in outbox(portal)] == [1]
    make_due(portal)
    assert len(server.deliver(portal)) == 1


def test_a_letter_that_never_goes_leaves_the_queue(server, office, portal):
    office.file(tables=[1])
    for _ in range(mail.MAX_ATTEMPTS):
        assert outbox(portal)
        make_due(portal)
        mail.send_due(portal)

    assert outbox(portal) == []


def test_without_smtp_nothing_is_written(office, portal):
    office.file(tables=[1])

    assert outbox(portal) == []


@pytest.mark.parametrize("other_mechanism", ["PLAIN", "LOGIN"])
@pytest.mark.parametrize("typed", ["contraseña", quote("contraseña"), "con%2Ftra%40se%23a"])
def test_a_password_reaches_the_server_in_utf8(environment, request, typed, other_mechanism):
    server, heard = MailServer(environment, f"ana:{typed}@"), []
    portal = request.getfixturevalue("portal")
    post(portal)

    def listen(_server, _session, _envelope, _mechanism, given):
        heard.append((given.login.decode(), given.password.decode()))
        return AuthResult(success=True)

    options = {"auth_require_tls": False, "auth_exclude_mechanism": [other_mechanism]}
    assert len(server.deliver(portal, authenticator=listen, **options)) == 1
    assert heard == [("ana", "con/tra@se#a" if "%2F" in typed else "contraseña")]


def test_a_refused_password_keeps_the_letter_and_stays_out_of_the_log(environment, request, caplog):
    server = MailServer(environment, "ana:secreto-ñ@")
    portal = request.getfixturevalue("portal")
    post(portal)

    def refuse(*_):
        return AuthResult(success=False, handled=False, message="535 secreto is wrong")

    with caplog.at_level(logging.WARNING):
        server.deliver(portal, authenticator=refuse, auth_require_tls=False)

    (record,) = (vars(record) for record in caplog.records if record.name.startswith("sicli"))
    assert (record["cause"], len(outbox(portal))) == ("SMTPAuthenticationError: 535", 1)
    assert "secreto" not in str(record)


@pytest.mark.parametrize("step", ["MAIL", "RCPT", "DATA"])
@pytest.mark.parametrize(("code", "kept"), [(550, 0), (554, 0), (451, 1), (530, 1)])
def test_only_a_refusal_that_may_pass_is_tried_again(server, portal, step, code, kept):
    async def refuse(*_):
        return f"{code} No"

    post(portal)

    server.deliver(portal, type("Refusing", (Inbox,), {f"handle_{step}": refuse}))

    assert len(outbox(portal)) == kept


def test_a_letter_that_the_server_took_is_not_sent_again_for_a_bad_goodbye(server, portal):
    class Closing(Inbox):
        async def handle_QUIT(self, *_):  # noqa: N802
            return "421 Closing"

    post(portal)

    assert (len(server.deliver(portal, Closing)), outbox(portal)) == (1, [])


def test_accented_domains_need_no_smtputf8_and_mail_is_signed_by_the_operator(server, environment, request):
    environment.update(
        SICLI_MAIL_FROM="Regulación <sicli@energía.example>",
        SICLI_OPERATOR_NAME="Organismo Ficticio",
        SICLI_SUPPORT_EMAIL="ayuda@example.com",
    )
    portal = request.getfixturevalue("portal")
    post(portal, "ana@compañía.example")

    (letter,) = server.deliver(portal, enable_SMTPUTF8=False)

    assert letter["To"] == "ana@xn--compaa-7va5a.example"
    assert letter["From"] == "Regulación <sicli@xn--energa-7va.example>"
    assert letter["Reply-To"] == "ayuda@example.com"
    assert letter.get_content().split()[-3:] == ["Organismo", "Ficticio", "ayuda@example.com"]


@pytest.mark.parametrize(("who", "act", "letters"), [("analyst", "refuse", 1), (None, "withdraw", 0)])
def test_the_supplier_hears_why_a_document_was_refused_and_not_of_its_own_withdrawal(
    server, office, who, act, letters
):
    site = office.market.suppliers[0].sites[0]
    form = {"kind": "diagram", "supply": site.code, "point": site.point, "effective_on": "2013-07-01"}
    document = office.api().post("/documents", data={"file": (io.BytesIO(PDF), "plano.pdf"), **form}).json
    office.api(who).post(f"/documents/{document['id']}/{act}", json={"reason": "No muestra la BRG"})

    received = server.deliver(office.portal)

    assert [letter["To"] for letter in received] == [office.account().email] * letters
    for letter in received:
        for text in ("«plano.pdf»", "Motivo: No muestra la BRG", f"/documents/{document['id']}/record"):
            assert text in letter.get_content()
