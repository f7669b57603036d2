import json
from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.charges.cases import Case, contract, doubts, outcome, told


def verdicts(result):
    return [charge.verdict for charge in result.charges]


def test_each_supplier_of_a_shared_meter_sees_its_charges_per_kw_as_not_computable():
    case = Case().supplier("GEN2", kw=777, f14="0.777", f26="7777").earlier(1, "7.77", "7.77", "GEN2")
    (own,) = case.results(viewer="GEN1")
    assert (own.shared, verdicts(own)) == (True, ["not_computable", "ok", "not_computable", "ok"])
    assert not any(secret in json.dumps(own.to_json()) for secret in ("GEN2", "777"))


def tolls(case):
    return [(*outcome(result.charge("main_toll")), result.charges[0].certainty) for result in case.results()]


def test_equal_curves_billed_in_full_are_halves_of_the_meter_and_never_firm():
    case = Case().supplier("GEN2").with_same_readings()
    assert tolls(case) == [("ok", "25704.00", "provisional")] * 2
    assert all("shared-meter" in doubts(charge) for result in case.results() for charge in result.charges)


def test_one_curve_filed_twice_is_split_by_the_power_committed_and_not_by_the_bills():
    case = Case(f26="20278").supplier("GEN2", f26="6426").with_same_readings()
    case.under(contract(3), contract(1, supplier="GEN2"))
    assert tolls(case) == [("over", "19278.00", "provisional"), ("ok", "6426.00", "provisional")]
    assert "por potencia contratada = 25704.00 × 3 / 4 | 19278.00 | D.S." in told(case.charge("main_toll"))


def test_curves_that_differ_are_each_suppliers_own_part():
    case = Case(kw=600, f26="26500").supplier("GEN2", kw=200, f12="100", f14="0.3", f26="0")
    assert tolls(case) == [("over", "19278.00", "firm"), ("under", "6426.00", "firm")]


def test_a_sharer_whose_curve_is_wrong_makes_the_others_demand_a_guess():
    case = Case().supplier("GEN2", f12="100", f14="0.3").curve_times(4, position=1)
    assert doubts(case.charge("main_toll")) == {"shared-meter"}


def test_suppliers_that_follow_one_another_split_the_month_by_days():
    case = Case(kw=None, f14="0.9", f26="8291.61", f28="4000").supplier("GEN2", f26="18412.39", f28="8400")
    case.under(contract(ends_on=date(2024, 3, 10)), contract(supplier="GEN2", starts_on=date(2024, 3, 11)))
    assert tolls(case) == [("ok", "8291.61", "firm"), ("over", "17412.39", "firm")]  # 10 and 21 of 31 days
    assert [outcome(result.charge("distribution")) for result in case.results()] == [
        ("ok", "4000.00"),
        ("ok", "8400.00"),
    ]


@pytest.mark.parametrize("day", [5, 17])
def test_a_rivals_contract_for_one_day_is_no_succession(day):
    case = Case().supplier("GEN2", kw=1600, f12="9", f14="1.6")
    case.under(
        contract(), contract(supplier="GEN2", starts_on=date(2024, 3, day), ends_on=date(2024, 3, day))
    )
    assert tolls(case)[0] == ("ok", "25704.00", "provisional")


@pytest.mark.parametrize(
    ("old", "day"),
    [({"ends_on": date(2024, 3, 11)}, 11), ({"renewal": "AUT", "ends_on": date(2023, 1, 1)}, 30)],
)
def test_where_contracts_overlap_at_the_change_the_curves_say_who_served_and_it_is_not_firm(old, day):
    case = (
        Case()
        .supplier("GEN2")
        .under(contract(**old), contract(supplier="GEN2", starts_on=date(2024, 3, day)))
    )
    case.metered(datetime(2024, 3, 1, 0, 15), datetime(2024, 3, day))
    assert f"25704.00 × {day - 1} / 31" in told(case.charge("main_toll"))
    assert {certainty for *_, certainty in tolls(case)} == {"provisional"}


@pytest.mark.parametrize(
    ("billed", "outcomes"),
    [
        ("19278", [("ok", "19278.00"), ("ok", "6426.00")]),
        ("25704", [("ok", "25704.00"), ("not_computable", None)]),
    ],
)
def test_a_curve_that_only_one_supplier_files_may_be_the_whole_meters(billed, outcomes):
    case = Case(f26=billed).supplier("GEN2", kw=None, f14="0.3", f26="6426")
    case.under(contract(3), contract(1, supplier="GEN2")).curves.pop()
    assert [toll[:2] for toll in tolls(case)] == outcomes


@pytest.mark.parametrize("viewer", [None, "GEN1"])
def test_until_a_sharer_has_an_invoice_the_others_are_judged_on_their_own_curves(viewer):
    case = Case(f26="34704").supplier("GEN2")
    case.invoices.pop()
    toll = case.charge("main_toll", viewer=viewer)
    assert (toll.verdict, toll.difference, doubts(toll)) == ("over", 9000, {"shared-meter"})


@pytest.mark.parametrize("viewer", [None, "GEN1"])
@pytest.mark.parametrize("lacks", ["a contract", "the same RUC"])
def test_a_strangers_rows_change_nothing(viewer, lacks):
    case = Case(f26="34704").supplier("GEN2").earlier(1, "9", "9", "GEN2").with_same_readings()
    case.contracts.pop()
    if lacks == "the same RUC":
        case.contracts.append(contract(supplier="GEN2", ruc="20999000020"))
        case.rucs["GEN2", "CL0001"] = "20999000020"
    assert case.result(viewer=viewer) == Case(f26="34704").result(viewer=viewer)


def test_another_point_of_the_same_supply_is_another_meter():
    results = Case().supplier("GEN2", f5="P2").results()
    assert [(result.shared, verdicts(result)) for result in results] == [(False, ["ok"] * 4)] * 2


def test_a_former_suppliers_months_count_for_the_analyst_and_stay_hidden_from_the_new_one():
    case = Case().earlier(1, "3", "3", supplier="GEN2")
    case.contracts.append(contract(supplier="GEN2", ends_on=date(2024, 2, 29)))
    assert case.charge("distribution").expected == 21200
    assert "otro suministrador" in case.charge("distribution").doubts[0].text
    own = case.charge("distribution", viewer="GEN1")
    assert (own.expected, own.provisional) == (12400, True)


def test_asking_for_one_invoice_changes_nothing_in_it():
    case = Case().supplier("GEN2", f26="100")
    assert case.results(only=[("GEN2", "CL0001", "P1")]) == case.results()[1:]
    assert case.results(viewer="GEN1", only=[("GEN2", "CL0001", "P1")]) == []


@given(st.lists(st.decimals(0, 3, places=4), min_size=3, max_size=3))
def test_the_parts_of_a_shared_bill_add_up_to_the_whole(powers):
    case = Case(f26="0").supplier("GEN2", f26="0").supplier("GEN3", f26="0")
    case.under(*(contract(mw, supplier=f"GEN{n}") for n, mw in enumerate(powers, 1)))
    assert sum(result.charge("main_toll").expected for result in case.results()) == 25704
