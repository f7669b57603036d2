"""While filings queue up, the staff's pages show what a worker last computed, and say when."""

from datetime import timedelta

import pytest

from sicli.analysis import refreshing
from sicli.common import clock
from sicli.store import health
from tests.support.pages import signed_in, words

COMPUTING, OLDER = "aún no está listo", "Después llegaron más envíos"
MONTH_PAGES = ("/charges", "/charges/discrepancies", "/charges/conflicts", "/rates")


def queue_up(office, workers=1):
    with office.portal.db.write() as session:
        for worker in range(workers):
            health.beat(session, str(worker), timedelta(hours=1))
    for _ in range(2):
        office.send(tables=(1,))


@pytest.mark.parametrize("page", MONTH_PAGES)
def test_a_month_with_no_summary_is_left_to_the_worker_unless_the_analyst_would_wait(office, page):
    office.file()
    queue_up(office)
    analyst = signed_in(office, "analyst")

    assert COMPUTING in words(analyst.get(page))
    assert COMPUTING not in words(analyst.get(f"{page}?current=true"))
    assert COMPUTING not in words(analyst.get(page))


def test_other_months_can_be_chosen_while_one_is_computed(office):
    office.file()
    queue_up(office)

    page = signed_in(office, "analyst").get(f"/charges?supplier={office.supplier}")

    assert COMPUTING in words(page)
    assert '<option value="201307" selected>' in page.text
    assert f'name="supplier" value="{office.supplier}"' in page.text


@pytest.mark.parametrize("workers", [0, 2])
def test_with_no_worker_or_no_backlog_the_page_computes_it(office, workers):
    office.file()
    queue_up(office, workers)

    assert "De mayor a menor diferencia" in words(signed_in(office, "analyst").get("/charges"))


def test_the_worker_makes_the_first_summaries_without_waiting_for_the_queue(office):
    office.file()
    queue_up(office)

    refreshing.refresh(office.portal)

    analyst = signed_in(office, "analyst")
    assert [page for page in MONTH_PAGES if COMPUTING in words(analyst.get(page))] == []


@pytest.fixture
def outdated(office):
    """The summaries lack the rival's filing and the supplier's correction, and a backlog has begun."""
    office.file()
    refreshing.refresh(office.portal)
    office.file(office.market.filing(office.rival))
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    office.file(filing, tables=(5,))
    queue_up(office)


@pytest.mark.usefixtures("outdated")
def test_older_figures_say_so_until_the_worker_renews_them_a_minute_later(office, monkeypatch):
    analyst, pages = signed_in(office, "analyst"), (*MONTH_PAGES, "/market")

    refreshing.refresh(office.portal)
    assert [page for page in pages if OLDER not in words(analyst.get(page))] == []
    assert "4,210.00" not in words(analyst.get("/charges"))

    later = clock.now() + timedelta(seconds=61)
    monkeypatch.setattr(clock, "now", lambda: later)
    refreshing.refresh(office.portal)
    assert [page for page in pages if OLDER in words(analyst.get(page))] == []
    assert "4,210.00" in words(analyst.get("/charges"))


@pytest.mark.usefixtures("outdated")
def test_the_market_is_current_on_request(office):
    analyst = signed_in(office, "analyst")

    older, current = words(analyst.get("/market")), words(analyst.get("/market?current=true"))

    assert ("el mes tiene 2." in older, OLDER in older) == (True, True)
    assert ("el mes tiene 4." in current, OLDER in current) == (True, False)
    assert ("con los datos vigentes" in older, "con los datos vigentes" in current) == (False, True)


@pytest.mark.usefixtures("outdated")
def test_a_supplier_sees_what_it_has_just_filed(office):
    clerk = signed_in(office, office.supplier)

    assert "4,210.00" in words(clerk.get("/charges"))
    assert OLDER not in words(clerk.get("/market"))
