from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from tests.charges.cases import Case, contract, doubts, outcome

MARCH_1, APRIL_1 = datetime(2024, 3, 1, 0, 15), datetime(2024, 4, 1)


def verdicts(result):
    return [charge.verdict for charge in result.charges]


@pytest.mark.parametrize(
    ("terms", "whole"),
    [
        ({"starts_on": date(2024, 3, 1), "ends_on": date(2024, 3, 31)}, True),
        ({"starts_on": date(2024, 3, 2)}, False),
        ({"ends_on": date(2024, 3, 30)}, False),
        ({"ends_on": date(2024, 3, 15), "renewal": "AUT"}, True),
    ],
)
def test_the_charges_per_kw_of_a_part_month_are_not_computable(terms, whole):
    agreed = contract(**terms)
    first, last = max(agreed.starts_on, MARCH_1.date()), 31 if whole else min(agreed.ends_on.day, 31)
    stamps = MARCH_1.replace(day=first.day), datetime(2024, 3, last) + timedelta(days=1)
    result = Case().under(agreed).metered(*stamps).result()
    per_kw = "ok" if whole else "not_computable"
    assert verdicts(result) == [per_kw, "ok", per_kw, "ok"]
    assert whole or "solo constan 30 de los 31 días" in result.charge("main_toll").missing[0]


RENEWED = contract(ends_on=date(2023, 1, 1), renewal="AUT")


@pytest.mark.parametrize(
    ("contracts", "first", "last", "verdict"),
    [
        ([], datetime(2024, 3, 4, 0, 15), APRIL_1, "ok"),
        ([], datetime(2024, 3, 5, 0, 15), APRIL_1, "not_computable"),
        ([], datetime(2024, 2, 28, 0, 15), datetime(2024, 3, 30), "ok"),
        ([contract()], datetime(2024, 3, 9, 0, 15), APRIL_1, "ok"),
        ([RENEWED], MARCH_1, datetime(2024, 3, 29), "ok"),
        ([RENEWED], MARCH_1, datetime(2024, 3, 28), "not_computable"),
        ([RENEWED], datetime(2024, 3, 3, 0, 15), datetime(2024, 3, 30), "not_computable"),
    ],
)
def test_a_curve_over_three_days_short_is_a_part_month_unless_a_contract_covers_it(
    contracts, first, last, verdict
):
    assert Case().under(*contracts).metered(first, last).charge("main_toll").verdict == verdict


@pytest.mark.parametrize(
    ("billed", "verdict", "doubted"), [("27000", "over", False), ("23000", "under", True)]
)
def test_with_days_missing_at_an_end_only_a_lower_bill_may_be_prorated(billed, verdict, doubted):
    toll = Case(f26=billed).under(RENEWED).metered(MARCH_1, datetime(2024, 3, 30)).charge("main_toll")
    assert (toll.verdict, doubts(toll)) == (verdict, {"curve-mismatch"} if doubted else set())


def test_a_supply_has_not_left_if_its_invoice_bills_more_than_the_short_curve():
    case = Case(f26="30500").under(RENEWED).metered(MARCH_1, datetime(2024, 3, 20)).curve_times("0.6")
    case.curves[0] = replace(case.curves[0], missing=12 * 96)
    toll = case.charge("main_toll")
    assert (toll.verdict, doubts(toll)) == ("over", {"curve-mismatch"})


def test_no_distribution_is_owed_off_the_network_in_a_part_month_either():
    case = Case(f7="N", f28="").off_network().under(contract(starts_on=date(2024, 3, 15)))
    assert outcome(case.charge("distribution")) == ("ok", "0.00")
