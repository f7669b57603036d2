from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalogs.periods import Days
from catalogs.snapshot import Catalogs
from tests.catalogs.texts import catalogs_of
from tests.charges.cases import contract
from validators.model.contracts import renews
from validators.model.timeline import Timeline

NO_CATALOGS = Catalogs()
YEARLY = {"renewal": "AUT", "renewal_period": "010000"}


def coverage(rows, period, catalogs):
    return Timeline(catalogs, rows).service("GEN1", "CL0001", period)


def in_force(rows, day, catalogs):
    return [term.contract for term in Timeline(catalogs, rows).terms("CL0001", Days(day, day))]


def march(*days):
    return {date(2024, 3, day) for day in days}


def test_the_highest_addendum_that_has_begun_governs():
    first, second = contract(2), contract(5, addendum=1, starts_on=date(2024, 3, 10))
    assert in_force([second, first], date(2024, 3, 9), NO_CATALOGS) == [first]
    assert in_force([second, first], date(2024, 3, 10), NO_CATALOGS) == [second]


def test_an_addendum_that_has_ended_does_not_bring_back_its_contract():
    rows = [contract(**YEARLY), contract(addendum=1, ends_on=date(2024, 3, 2))]
    assert coverage(rows, "202403", NO_CATALOGS).days == march(1, 2)


def test_days_past_the_end_are_covered_only_by_the_renewal():
    covered = coverage([contract(ends_on=date(2024, 3, 29), **YEARLY)], "202403", NO_CATALOGS)
    assert (len(covered.agreed_days), covered.days - covered.agreed_days) == (29, march(30, 31))


def test_a_month_before_the_start_is_not_covered():
    assert not coverage([contract(starts_on=date(2024, 4, 1), **YEARLY)], "202403", NO_CATALOGS)


def test_dates_at_the_ends_of_the_calendar_are_ordinary():
    rows = [contract(starts_on=date.min, ends_on=date.max, **YEARLY)]
    assert len(coverage(rows, "202403", NO_CATALOGS).agreed_days) == 31


@pytest.mark.parametrize(
    ("code", "period", "expected"),
    [("AUT", "", True), ("MUT", "010000", False), ("XYZ", "010000", True), ("XYZ", "000000", False)],
)
def test_the_catalog_says_what_renews_and_else_the_renewal_period_does(code, period, expected):
    catalogs = catalogs_of(renewals="code,name,automatic\nAUT,Automática,yes\nMUT,De mutuo acuerdo,")
    assert renews(contract(renewal=code, renewal_period=period), catalogs) is expected


days = st.dates(date(2024, 2, 25), date(2024, 4, 5))


@given(st.lists(st.tuples(days, st.integers(0, 40), st.booleans()), max_size=4))
def test_coverage_agrees_with_asking_day_by_day(terms):
    rows = [
        contract(
            addendum=n, starts_on=start, ends_on=start + timedelta(length), **(YEARLY if renewing else {})
        )
        for n, (start, length, renewing) in enumerate(terms)
    ]
    expected = {}
    for day in march(*range(1, 32)):
        begun = [row for row in rows if row.starts_on <= day]
        if begun and (day <= begun[-1].ends_on or begun[-1].renewal_period):
            expected[day] = begun[-1]
    covered = coverage(rows, "202403", NO_CATALOGS)
    assert {day: term.contract for term in covered.terms for day in term.days} == expected
