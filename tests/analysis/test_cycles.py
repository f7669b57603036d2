"""A supply whose cycle closes on the 20th, as the portal shows it."""

import io
from datetime import date, datetime, timedelta

import openpyxl
import pytest

from sicli.analysis.market import load
from sicli.analysis.market.data import MarketData
from sicli.analysis.supplies.load_profile import profiles
from sicli.filing import fixable
from sicli.sample import Market
from sicli.store import submissions
from tests.support.office import Office, rules_of

JULY = datetime(2013, 6, 21), 30
AUGUST = datetime(2013, 7, 21), 31


@pytest.fixture
def office(portal):
    market = Market(supplies=1)
    market.catalog_rows["supplies"][0]["billing_day"] = "20"
    office = Office(portal, market)
    office.file(tables=[1, 2, 3])
    return office


def stamps(start, days):
    return [f"{start + timedelta(minutes=15 * n):%Y%m%d%H%M}" for n in range(1, days * 96 + 1)]


def file(office, start, days):
    codes = "|".join(office.market.filing().table(4)[0][:3])
    text = "".join(
        f"{codes}|{stamp}|{1 + n % 2}.0000|0.0000\n" for n, stamp in enumerate(stamps(start, days))
    )
    return office.file(files={"tabla4.txt": text.encode()})


def test_the_template_has_the_cycles_intervals(office):
    content = office.api().get("/month-template.xlsx?table=4&period=201307").data
    rows = openpyxl.load_workbook(io.BytesIO(content)).active.iter_rows(min_row=2, values_only=True)
    assert [row[3] for row in rows] == stamps(*JULY)


def test_the_load_profile_has_the_cycles_days_and_no_gap(office):
    assert rules_of(file(office, *JULY)) == set()
    with office.portal.db.read() as session:
        [profile] = profiles(session, "CL0001", "201307", office.supplier)
    assert (profile.days[0], profile.days[-1], profile.gaps) == (date(2013, 6, 21), date(2013, 7, 20), [])


def test_the_markets_month_is_completed_by_the_next_cycle_and_counts_no_reading_twice(office):
    def summed():
        with office.portal.db.read() as session:
            july = load.of_month(MarketData(office.portal.db, session), "201307")
        return [(day.day.day, day.curves) for day in july.days()], july.awaited

    file(office, *JULY)
    assert summed() == ([(day, 1) for day in range(1, 21)], 1)
    assert rules_of(file(office, AUGUST[0] - timedelta(days=2), 33)) == {"billing-cycle"}
    assert summed() == ([(day, 1) for day in range(1, 32)], 0)


def test_the_marked_workbook_marks_only_the_readings_past_the_cycle(office):
    sent, output = file(office, JULY[0], 31), io.BytesIO()
    with office.portal.db.read() as session:
        submission = session.query(submissions.Submission).filter_by(id=sent["id"]).one()
        fixable.write_marked_workbook(office.portal, submission, output)
    sheet = next(sheet for sheet in openpyxl.load_workbook(output) if sheet.max_row > 31 * 96)
    assert [row[3].row for row in sheet.iter_rows(min_row=2) if row[3].fill.fill_type] == list(
        range(30 * 96 + 2, 31 * 96 + 2)
    )
