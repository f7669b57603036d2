from datetime import timedelta

import pytest
from sqlalchemy import update

from sicli.analysis.cache_keys import Change
from sicli.analysis.charges.in_force import MonthCharges
from sicli.common import clock
from sicli.store import months
from sicli.store.summaries import Summary


@pytest.fixture
def summary(office):
    office.file()
    cached = MonthCharges(office.portal, "201307").summary
    cached.current()
    return cached


def test_an_entry_tells_what_has_changed_since_it_was_built_and_how_old_it_is(office, summary, monkeypatch):
    assert summary.stored().is_current

    office.file(office.market.filing(office.rival))
    assert summary.last().changes == {Change.FILINGS}

    dearer = office.market.catalog_rows["main_tolls"][0] | {"soles_per_kw_month": "20"}
    office.load_catalogs({"main_tolls": [dearer]})
    assert (summary.stored().changes, summary.last()) == ({Change.FILINGS, Change.CATALOGS}, None)

    later = summary.stored().built_at + timedelta(minutes=5)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert (summary.stored().age, summary.current().age) == (timedelta(minutes=5), timedelta(0))


@pytest.mark.parametrize(
    "stamp", ["0123456789abcdef 0 1 [] 1", "0123456789abcdef 0 1 @2013-08-15T10:00:00+00:00", ""]
)
def test_an_entry_of_an_earlier_release_is_built_again_and_never_decoded(office, summary, stamp):
    before = summary.current().value
    with office.portal.db.write() as session:
        session.execute(update(Summary).values(stamp=stamp, content=b"another format"))

    assert summary.stored() is None
    assert summary.current().value == before


def test_a_build_leaves_the_moment_that_another_session_sees(office, summary):
    with office.portal.db.read() as session:
        assert months.filers(session, 5, "201307") == [office.supplier]
        office.file(office.market.filing(office.rival))

        assert {line.supplier for line in summary.current().value.lines} == {office.supplier, office.rival}
        assert months.filers(session, 5, "201307") == [office.supplier]
