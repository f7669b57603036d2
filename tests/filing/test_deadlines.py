from datetime import date, datetime

import pytest

from catalogs.periods import LIMA
from sicli.filing import deadlines
from sicli.store.documents import DocumentKind
from tests.catalogs.texts import catalogs_of
from tests.support.pages import signed_in, words

CLOSED = {"date": "2013-08-20", "reason": "El portal no funcionó"}
DAY_AFTER = datetime(2013, 8, 21, 10, tzinfo=LIMA)


@pytest.mark.parametrize(
    ("period", "closed", "due_on"),
    [
        ("202609", "", date(2026, 10, 20)),
        ("202611", "", date(2026, 12, 21)),  # the 20th is a Sunday
        ("202605", "", date(2026, 6, 22)),  # a Saturday
        ("202611", "2026-12-21,Decreto", date(2026, 12, 22)),
        ("202609", "2026-10-19,Decreto", date(2026, 10, 20)),
    ],
)
def test_a_months_deadline_moves_to_the_next_working_day(period, closed, due_on):
    assert deadlines.for_month(period, catalogs_of(closed_days=f"date,reason\n{closed}")) == due_on


def test_the_deadlines_of_changes_and_documents_move_past_holidays():
    none = catalogs_of()
    assert deadlines.for_change(date(2026, 7, 8), none) == date(2026, 7, 30)
    assert deadlines.for_document(DocumentKind.CONTRACT, date(2026, 12, 10), none) == date(2026, 12, 28)
    assert deadlines.for_change(date.max, catalogs_of(closed_days="date,reason\n9999-12-31,X")) == date.max


def standing(office):
    month = office.api().get("/compliance/supplies?period=201307").json["standing"]
    return month["due_on"], month["status"], month["certified_otherwise"]


def test_a_day_closed_afterwards_changes_compliance_and_not_the_certificate(office):
    sent = office.file(at=DAY_AFTER)
    assert standing(office) == ("2013-08-20", "late", False)

    office.load_catalogs({"closed_days": [CLOSED]})

    assert standing(office) == ("2013-08-21", "on_time", True)
    assert office.api().get(f"/submissions/{sent['id']}").json["late"] is True
    assert "con otro calendario" in words(signed_in(office).get("/compliance/201307"))


def test_a_filing_on_the_moved_day_is_in_time_and_no_correction_even_if_the_day_is_taken_back(office):
    office.load_catalogs({"closed_days": [CLOSED]})
    sent = office.file(at=DAY_AFTER)
    assert (sent["late"], standing(office)) == (False, ("2013-08-21", "on_time", False))

    office.load_catalogs({"closed_days": [CLOSED | {"retracted": "yes"}]})

    assert standing(office) == ("2013-08-20", "late", True)
    assert "Dentro del plazo" in words(signed_in(office).get(f"/submissions/{sent['id']}"))
