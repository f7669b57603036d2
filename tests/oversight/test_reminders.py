from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest
from sqlalchemy import select

from sicli.common import clock
from sicli.oversight import reminders
from sicli.store.outbox import Letter
from tests.support.pages import signed_in, words


@pytest.fixture
def on_day(monkeypatch):
    """Of 2013. July is due on 20 August."""
    return lambda month, day: monkeypatch.setattr(
        clock, "now", lambda: datetime(2013, month, day, 17, tzinfo=UTC)
    )


@pytest.fixture
def settings(request, environment):
    environment.update(request.param)


def sent(office):
    found = office.api("analyst").get("/reminders").json["reminders"]
    return sorted((each["supplier"], each["period"], each["kind"]) for each in found)


MAIL = {"SICLI_SMTP_URL": "smtp://mail.invalid", "SICLI_MAIL_FROM": "sicli@example.com"}


@pytest.mark.parametrize("settings", [MAIL], indirect=True)
def test_each_reminder_goes_once_to_who_still_owes_however_many_workers_run(settings, office, on_day):
    on_day(8, 10)
    office.file()
    rival = office.account(office.rival)

    def after_workers_run(month, day):
        on_day(month, day)
        with ThreadPoolExecutor() as pool:
            list(pool.map(reminders.send_due, [office.portal] * 4))
        return sent(office)

    before, after = (office.rival, "201307", "before"), (office.rival, "201307", "after")
    assert after_workers_run(8, 14) == []
    assert after_workers_run(8, 15) == after_workers_run(8, 20) == [before]
    assert after_workers_run(8, 21) == after_workers_run(9, 2) == [after, before]
    with office.portal.db.read() as session:
        letters = session.scalars(select(Letter).filter_by(recipient=rival.email).order_by(Letter.id)).all()
    assert [("vence el 20/08/2013" in each.body, "venció el" in each.body) for each in letters] == [
        (True, False),
        (False, True),
    ]


def test_without_mail_a_reminder_stays_on_the_suppliers_home_until_it_files(office, on_day):
    on_day(8, 18)
    office.account()
    reminders.send_due(office.portal)
    assert "vence el 20/08/2013. Aún no la recibimos" in words(signed_in(office).get("/"))

    office.file()

    assert "Recordatorio" not in words(signed_in(office).get("/"))
    assert "solo en el portal" in words(signed_in(office).get("/compliance/201307"))


def test_nobody_is_reminded_of_the_time_before_the_portal_or_of_what_waits_in_its_queue(office, on_day):
    office.account()
    on_day(8, 25)
    reminders.send_due(office.portal)
    on_day(8, 18)
    office.send()
    reminders.send_due(office.portal)

    assert sent(office) == []


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"SICLI_FIRST_PERIOD": "201201"}, [("201306", "after"), ("201307", "before")]),
        ({"SICLI_FIRST_PERIOD": "201201", "SICLI_REMINDER_DAYS_BEFORE": "0"}, [("201306", "after")]),
        ({"SICLI_FIRST_PERIOD": "201201", "SICLI_REMINDER_DAYS_AFTER": "0"}, [("201307", "before")]),
        ({"SICLI_FIRST_PERIOD": "201308"}, []),
    ],
    indirect=["settings"],
)
def test_the_operator_sets_which_reminders_go_and_no_backlog_does(settings, office, on_day, expected):
    office.account()
    on_day(8, 20)
    reminders.send_due(office.portal)

    assert sent(office) == [(office.supplier, *each) for each in expected]


def test_an_analyst_reminds_only_of_what_is_owed(office):
    office.file()
    analyst = office.api("analyst")

    def remind(supplier, period="201307"):
        return analyst.post("/reminders", json={"supplier": supplier, "period": period, "note": "Llámenos."})

    refused = (
        remind(office.supplier),
        remind(office.rival, "201306"),
        remind(office.rival, "209901"),
        remind("X"),
    )
    assert {response.status_code for response in refused} == {422}
    assert remind(office.rival).json["text"].endswith("Llámenos.")
    page = signed_in(office, "analyst").send(f"/compliance/201307?supplier={office.rival}", note="Urge.")
    assert "Registró el recordatorio. La empresa" in words(page)
    assert sent(office) == [(office.rival, "201307", "manual")] * 2
    assert "Urge." in words(signed_in(office, office.rival).get("/"))
    assert "Envió un recordatorio" in words(signed_in(office, "admin").get("/audit-log?action=reminder.sent"))
