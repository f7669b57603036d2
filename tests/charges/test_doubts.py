from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest

from tests.charges.cases import SECONDARY_TOLLS, SUPPLIES, Case, contract, doubts, outcome, told

ADOPTED = "period,rate,scope,value\n"


def with_history(case):
    for ago in range(1, 6):
        case.earlier(ago, "1", "1.2")
    return case


def by_charge(case):
    return [doubts(charge) for charge in with_history(case).result().charges]


def test_a_right_invoice_with_published_rates_and_six_months_is_firm():
    for charge in with_history(Case()).result().charges:
        assert charge.to_json().items() >= {"certainty": "firm", "provisional": False, "doubts": []}.items()


@pytest.mark.parametrize(
    ("billed", "verdict", "certainty"),
    [
        ("257040", "ok", "unverified"),
        ("240000", "alternative", "unverified"),
        ("290000", "over", "provisional"),
    ],
)
def test_fitting_the_suppliers_own_toll_verifies_nothing(billed, verdict, certainty):
    toll = Case(f16="300", f26=billed).without("main_tolls").charge("main_toll")
    assert (toll.verdict, toll.certainty, toll.provisional, doubts(toll)) == (
        verdict,
        certainty,
        True,
        {"declared-rate"},
    )


def test_a_doubt_is_given_once_with_all_its_causes_and_what_removes_it():
    (doubt,) = Case().without("main_tolls", "loss_factors").charge("main_toll").doubts
    assert all(words in doubt.text for words in ("Peaje principal:", "(FPMdP):", "cargue el valor publicado"))


def test_an_area_that_only_the_supplier_gives_is_a_declared_input():
    case = Case().load(supplies=SUPPLIES + "CL0001,Planta,,MT,AT/MT,Luz del Sur,1,")
    assert by_charge(case) == [{"declared-rate"}, {"declared-rate"}, set(), set()]


def test_a_draft_resolution_without_indices_says_both():
    assert doubts(Case("201307").charge("main_toll")) == {"draft-rate", "unindexed-rate"}


@pytest.mark.parametrize(
    ("factor", "named"),
    [(4, "4 veces"), ("0.25", "4 veces"), (1000, "1,000 veces"), ("0.001", "1,000 veces"), (2, None)],
)
def test_a_curve_in_another_unit_casts_doubt_on_every_charge_and_names_the_ratio(factor, named):
    case = Case().curve_times(factor)
    assert by_charge(case) == [{"curve-mismatch"}] * 4
    text = case.charge("main_toll").doubts[0].text
    assert named in text if named else "veces" not in text


def test_a_gap_does_not_hide_a_curve_that_is_too_small():
    case = Case().curve_times("0.001")
    case.curves[0] = replace(case.curves[0], missing=10)
    assert doubts(case.charge("main_toll")) == {"curve-mismatch"}


@pytest.mark.parametrize(
    ("field", "affected"), [("f12", [True, True, False, True]), ("f15", [True, False, True, False])]
)
def test_only_the_charges_that_use_a_contradicted_quantity_are_in_doubt(field, affected):
    case = Case(**{field: "777"})
    case.curves = Case().curves
    assert [bool(found) for found in by_charge(case)] == affected


@pytest.mark.parametrize(
    ("missing", "overstated", "affected"),
    [
        (1, {"f12": "420"}, [False, True, False, True]),
        (288, {"f12": "450"}, [False] * 4),
        (288, {"f12": "510"}, [False, True, False, True]),
        (1, {"f15": "1.9"}, [False, False, True, False]),
    ],
)
def test_a_gap_excuses_only_what_it_could_plausibly_hold(missing, overstated, affected):
    case = Case(**overstated)
    case.curves = [replace(Case().curves[0], missing=missing)]
    assert [bool(found) for found in by_charge(case)] == affected


@pytest.mark.parametrize(
    ("times", "doubted"),
    [("0.001", True), ("0.01", True), ("105", True), ("1000", True), ("10", False), ("0", False)],
)
def test_a_bill_in_another_unit_is_no_firm_difference(times, doubted):
    right = Case().charge("main_toll").expected
    toll = Case(f26=str(right * Decimal(times))).charge("main_toll")
    assert (toll.certainty, doubts(toll)) == (
        ("provisional", {"amount-unit"}) if doubted else ("firm", set())
    )


@pytest.mark.parametrize(("first_day", "doubted"), [(1, set()), (15, {"part-month"})])
def test_a_rate_that_changes_is_averaged_over_days_that_a_part_month_did_not_have(first_day, doubted):
    tolls = "2009-01-01,2024-03-14,7,MT,1\n2024-03-15,,7,MT,2\n2009-01-01,,15,MT,0"
    case = (
        Case()
        .load(secondary_tolls=SECONDARY_TOLLS + tolls)
        .under(contract(starts_on=date(2024, 3, first_day)))
    )
    case.metered(datetime(2024, 3, first_day, 0, 15), datetime(2024, 4, 1))
    assert doubts(case.charge("secondary_toll")) == doubted


def test_an_earlier_months_contradicted_demand_casts_doubt_on_distribution():
    case = with_history(Case())
    case.past_curves = Case("202401").curve_times(4).curves
    assert "enero de 2024" in case.charge("distribution").doubts[0].text


def test_distribution_claimed_where_the_catalog_has_no_network_is_overbilled():
    case = Case().load(
        supplies=SUPPLIES + "CL0001,Planta,7,AT,AT/MT,,,",
        secondary_tolls=SECONDARY_TOLLS + "2009-01-01,,7,AT,2\n2009-01-01,,15,AT,0",
    )
    assert outcome(case.charge("distribution")) == ("over", "0.00")
    assert by_charge(case) == [{"network-use"}] * 3 + [set()]


@pytest.mark.parametrize(("use", "doubted"), [("N", {"network-use"}), ("", set())])
def test_the_catalog_puts_a_supply_on_the_network_whatever_field_7_says(use, doubted):
    case = Case(f7=use, f22="", f23="")
    assert [charge.verdict for charge in case.result().charges] == ["ok"] * 4
    assert by_charge(case) == [doubted] * 3 + [set()]


@pytest.mark.parametrize(
    ("national", "doubted"),
    [
        ("2023-01-01,2024-03-03,15,MT,0.1", True),
        ("2023-01-01,2023-12-31,15,MT,0.1", True),
        ("2024-05-01,,15,MT,0.1", True),
        ("2023-01-01,,15,AT,0.1", True),
        ("2023-01-01,,15,MT,0", False),
        ("", True),
    ],
)
def test_area_15s_toll_is_missed_on_any_day_that_lacks_it_even_if_it_was_never_loaded(national, doubted):
    case = Case().load(secondary_tolls=SECONDARY_TOLLS + f"2009-01-01,,7,MT,2\n{national}")
    assert doubts(case.charge("secondary_toll")) == ({"area-15-missing"} if doubted else set())


def test_an_adopted_rate_beats_the_declared_one_for_its_month_alone_and_a_loaded_one_beats_it():
    case = Case().load(adopted_rates=ADOPTED + "202403,main_toll,free,25\n202402,main_toll,free,99")
    assert (case.charge("main_toll").basis, case.charge("main_toll").verdict) == ("published", "ok")
    toll = case.without("main_tolls").charge("main_toll")
    assert (*outcome(toll), toll.basis, doubts(toll)) == ("over", "21420.00", "consensus", {"consensus-rate"})


def test_area_15_is_not_added_to_an_adopted_toll():
    national = SECONDARY_TOLLS + "2009-01-01,,15,MT,0.5"
    case = Case().load(secondary_tolls=national, adopted_rates=ADOPTED + "202403,secondary_toll,7/MT,0.02")
    assert outcome(case.charge("secondary_toll")) == ("ok", "10400.00")


def test_an_adopted_peak_is_never_firm():
    case = Case().without("system_peaks").load(adopted_rates=ADOPTED + "202403,system_peak,,202403171900")
    toll = case.charge("main_toll")
    assert (toll.verdict, toll.basis, doubts(toll)) == ("ok", "published", {"consensus-rate"})
    assert "adoptado por un analista" in told(toll)
