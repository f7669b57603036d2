from datetime import date, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalogs.periods import Days, month_days, shift
from catalogs.snapshot import Catalogs
from tests.catalogs.texts import catalogs_of
from tests.charges.cases import Case, contract
from validators.model.curves import Curve
from validators.model.timeline import Timeline, billing_period, cycle

YEARLY = {"renewal": "AUT", "renewal_period": "010000"}
MERGED = "code,name,valid_to,succeeded_by\nGEN0,Antigua,2024-03-10,GEN1\nGEN1,Nueva,,"


def march(timeline, supplier="GEN1"):
    terms = timeline.service(supplier, "CL0001", "202403").terms
    return [(term.contract.contracted_mw, term.days.first.day, term.days.last.day) for term in terms]


def closing_on(day):
    return catalogs_of(supplies=f"code,name,billing_day\nCL0001,Planta,{day}")


def test_may_runs_from_the_day_after_aprils_billing_day():
    assert cycle(closing_on(25), "CL0001", "202605") == Days(date(2026, 4, 26), date(2026, 5, 25))


@given(st.integers(20, 28), st.integers(0, 60))
def test_cycles_leave_no_day_out_and_bill_none_twice(day, months):
    one, following = (cycle(closing_on(day), "CL0001", shift("202301", months + n)) for n in (0, 1))
    assert (following.first - one.last).days == 1


@pytest.mark.parametrize(
    ("first", "last", "days"),
    [
        (datetime(2024, 3, 5, 0, 15), datetime(2024, 3, 20), month_days("202403")),
        (datetime(2024, 3, 1), datetime(2024, 3, 31, 23, 45), month_days("202403")),
        (datetime(2024, 3, 3, 0, 15), datetime(2024, 4, 3), Days(date(2024, 3, 3), date(2024, 4, 2))),
    ],
)
def test_a_curve_gives_the_billing_period_only_where_it_runs_into_another_month(first, last, days):
    assert billing_period(month_days("202403"), Case().metered(first, last).curves[0]) == days


@pytest.mark.parametrize(("others", "reading"), [(0, 0), (7, None)])
def test_a_zero_at_the_peak_is_missing_amid_a_day_with_load(others, reading):
    readings = np.array([7] * 96 + [others] * 75 + [0] + [others] * 20 + [7] * 29 * 96)
    assert Curve(Case().curves[0], readings, readings).reading_at_peak(datetime(2024, 3, 2, 19)) == reading


def test_an_addendum_that_repeats_the_start_of_supply_governs_from_its_signing():
    rows = [contract(2), contract(12, addendum=1, signed_on=date(2024, 3, 21))]
    assert march(Timeline(Catalogs(), rows)) == [(2, 1, 20), (12, 21, 31)]


def test_an_addendums_end_date_counts_even_before_its_signing():
    ending = contract(12, addendum=1, signed_on=date(2024, 6, 1), ends_on=date(2024, 3, 15))
    assert march(Timeline(Catalogs(), [contract(2, **YEARLY), ending])) == [(2, 1, 15)]


def test_a_merger_hands_a_contract_over_on_the_predecessors_last_day():
    timeline = Timeline(catalogs_of(suppliers=MERGED), [contract(), contract(supplier="GEN0")])
    assert (march(timeline, "GEN0"), march(timeline)) == ([(2, 1, 10)], [(2, 11, 31)])
    owed = [
        timeline.is_owed(who, "CL0001", period) for who in ("GEN0", "GEN1") for period in ("202402", "202404")
    ]
    assert owed == [True, False, False, True]
    assert not list(timeline.gaps("CL0001"))


def test_a_merger_leaves_alone_a_contract_that_the_successor_had_of_its_own():
    own = contract(3, reference="PROPIO", starts_on=date(2020, 1, 1))
    assert march(Timeline(catalogs_of(suppliers=MERGED), [own, contract(supplier="GEN0")])) == [(3, 1, 31)]


@pytest.mark.parametrize(
    ("starts_on", "follows"),
    [(date(2024, 3, 30), True), (date(2024, 3, 29), False), (date(2025, 1, 1), True)],
)
def test_a_successor_starts_at_most_three_months_before_the_end(starts_on, follows):
    old = contract(ends_on=date(2024, 6, 30))
    timeline = Timeline(Catalogs(), [old, contract(supplier="GEN2", starts_on=starts_on)])
    first, _ = timeline.agreements("CL0001")
    assert bool(timeline.successor(first, old.ends_on)) is follows


def test_a_contract_that_ran_beside_another_for_long_does_not_end_its_renewal():
    rows = [
        contract(2, ends_on=date(2023, 12, 31), **YEARLY),
        contract(3, reference="CT2", starts_on=date(2020, 1, 1)),
    ]
    assert march(Timeline(Catalogs(), rows)) == [(2, 1, 31), (3, 1, 31)]


@pytest.mark.parametrize(
    ("day", "end"),
    [
        (date(2020, 5, 1), date(2021, 2, 28)),
        (date(2021, 3, 1), date(2022, 2, 28)),
        (date(2024, 1, 1), date(2024, 2, 29)),
    ],
)
def test_a_renewing_contract_ends_with_its_current_term(day, end):
    (agreement,) = Timeline(Catalogs(), [contract(ends_on=date(2021, 2, 28), **YEARLY)]).agreements("CL0001")
    assert agreement.end_of_term_on(day) == end
