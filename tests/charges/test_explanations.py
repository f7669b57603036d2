"""The honest explanations of a difference, and the limits that keep them from hiding an overcharge."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sicli.charges import recompute
from sicli.charges.month import key_of
from tests.charges.cases import MAIN_TOLLS, SECONDARY_TOLLS, SUPPLIES, Case, contract, doubts, outcome
from validators.model.curves import Curve

AREA_15 = "\n2009-01-01,,15,MT,0\n2009-01-01,,15,AT,0"
MARCH_1, APRIL_1 = datetime(2024, 3, 1, 0, 15), datetime(2024, 4, 1)


def judged(charge):
    return charge.verdict, doubts(charge)


def falling_toll(**fields):
    """The secondary toll falls from 5 to 2 céntimos on 1 March. Each céntimo is worth S/ 5,200."""
    return Case(**fields).load(
        secondary_tolls=SECONDARY_TOLLS + f"2009-01-01,2024-02-29,7,MT,5\n2024-03-01,,7,MT,2{AREA_15}"
    )


@pytest.mark.parametrize(("excess", "verdict"), [("900", "alternative"), ("0", "under"), ("", "under")])
def test_tolls_may_stop_at_the_contracted_power_only_if_an_excess_is_billed(excess, verdict):
    case = Case(f26="19278", f28="7200", f29=excess).under(contract("0.6", off_peak_mw=Decimal("0.7")))
    assert [case.charge(kind).verdict for kind in ("main_toll", "distribution")] == [verdict] * 2


def test_the_contracted_power_is_no_excuse_where_the_demand_is_below_it():
    assert judged(Case(f26="64260", f29="900").charge("main_toll")) == ("over", set())


@pytest.mark.parametrize(("filed", "verdict"), [(6, "alternative"), (7, "alternative"), (8, "over")])
def test_a_minimum_power_counts_only_if_it_was_filed_no_later_than_the_invoice(filed, verdict):
    agreed = contract(minimum_mw=Decimal("1.5"))
    case = Case(f26="48195", f28="15000").under(agreed)
    month = replace(
        case.month(), invoices=[replace(case.invoices[0], order=7)], minimum_filed={agreed: filed}
    )
    (result,) = recompute(month, case.catalogs())
    assert [result.charge(kind).verdict for kind in ("main_toll", "distribution")] == [verdict] * 2


def test_a_minimum_below_the_demand_explains_nothing():
    case = Case(f26="16065").under(contract(minimum_mw=Decimal("0.5")))
    assert judged(case.charge("main_toll")) == ("under", set())


@pytest.mark.parametrize(("billing_point", "verdict"), [("BRG", "alternative"), ("PSU", "over")])
def test_energy_may_be_reflected_to_the_brg_where_it_is_billed_there(billing_point, verdict):
    assert Case(f24=billing_point, f27="10504").charge("secondary_toll").verdict == verdict


@pytest.mark.parametrize(("period", "verdict"), [("202312", "alternative"), ("202311", "over")])
def test_only_december_may_use_the_next_years_uit(period, verdict):
    assert outcome(Case(period).charge("rural")) == (verdict, "4950.00")


@pytest.mark.parametrize(("days_of_february", "doubted"), [(1, True), (7, True), (12, False), (31, False)])
def test_rates_weighted_over_a_period_moved_by_a_week_at_most_are_a_doubt(days_of_february, doubted):
    toll = Decimal(5 * days_of_february + 2 * (31 - days_of_february)) / 31
    charge = falling_toll(f27=f"{toll * 5200:.2f}").charge("secondary_toll")
    assert judged(charge) == ("over", {"billing-period"} if doubted else set())
    assert charge.expected == 10400


def test_rates_are_weighted_over_a_curve_that_runs_into_the_month_before():
    case = falling_toll().metered(datetime(2024, 2, 27, 0, 15), datetime(2024, 3, 29))
    assert case.charge("secondary_toll").expected == Decimal("2.2903") * 5200


def test_a_listed_cycle_is_the_billing_period_even_with_no_curve():
    case = falling_toll().load(
        supplies="code,name,demand_area,level,stages,billing_day\nCL0001,Planta,7,MT,AT/MT,25"
    )
    case.curves = []
    assert case.charge("secondary_toll").expected == Decimal("2.4138") * 5200  # 4 days and 25


def test_the_rate_that_the_catalogs_held_at_filing_is_a_doubt_and_another_is_not():
    def after_a_cut(billed):
        case = Case(f26=billed)
        case.invoices = [replace(case.invoices[0], catalogs=case.catalogs())]
        return judged(case.load(main_tolls=MAIN_TOLLS + "2024-01-01,,free,28").charge("main_toll"))

    assert after_a_cut("25704") == ("over", {"superseded-rate"})
    assert after_a_cut("25750") == ("over", set())


@pytest.mark.parametrize(("billed", "doubted"), [("34272", {"class-uncertain"}), ("34300", set())])
def test_exactly_the_other_classs_toll_is_a_doubt(billed, doubted):
    assert judged(Case(f26=billed).charge("main_toll")) == ("over", doubted)


def test_a_point_of_another_level_casts_doubt_on_the_charges_that_depend_on_the_level():
    result = Case().load(bars="code,name,kv\nP1,Barra,60").result()
    assert ["level-mismatch" in doubts(charge) for charge in result.charges] == [True, True, True, False]


@pytest.mark.parametrize(
    ("billed", "judgement"),
    [("15600", ("ok", set())), ("17000", ("over", {"part-month"})), ("21000", ("over", set()))],
)
def test_an_area_that_changes_in_the_month_is_weighted_by_days(billed, judgement):
    dated = SUPPLIES.replace("\n", ",valid_from,valid_to\n")
    case = Case("202404", f27=billed).load(
        supplies=dated + "CL0001,Planta,7,MT,AT/MT,Luz del Sur,1,,,2024-04-15\n"
        "CL0001,Planta,8,MT,AT/MT,Luz del Sur,1,,2024-04-16,",
        secondary_tolls=SECONDARY_TOLLS + f"2009-01-01,,7,MT,2\n2009-01-01,,8,MT,4{AREA_15}",
    )
    assert judged(case.charge("secondary_toll")) == judgement


@pytest.mark.parametrize(
    ("billed", "result"),
    [
        ("16583", ("not_computable", None)),
        ("25704", ("not_computable", None)),
        ("257040", ("over", "25704.00")),
    ],
)
def test_the_whole_months_amount_is_the_ceiling_of_a_part_month(billed, result):
    case = Case(f26=billed).under(contract(ends_on=date(2024, 3, 20))).metered(MARCH_1, datetime(2024, 3, 21))
    assert outcome(case.charge("main_toll")) == result


@pytest.mark.parametrize(("load_after", "verdict"), [(1, "ok"), (0, "not_computable")])
def test_days_past_the_contract_count_as_served_only_if_they_have_load(load_after, verdict):
    case = Case().under(contract(ends_on=date(2024, 3, 20)))
    readings = np.array([1] * 20 * 96 + [load_after] * 11 * 96)
    case.whole_curves = {key_of(case.curves[0]): Curve(case.curves[0], readings, readings)}
    assert case.charge("main_toll").verdict == verdict


def test_without_the_peaks_reading_the_curves_maximum_caps_the_demand():
    case = Case(kw=None, f14="3", f26="96390")
    case.curves = Case().curves
    assert outcome(case.charge("main_toll")) == ("over", "38556.00")


@pytest.mark.parametrize(
    ("billed", "judgement"),
    [("10400", ("ok", {"no-curve"})), ("9000", ("under", {"no-curve"})), ("12000", ("over", set()))],
)
def test_without_a_curve_only_an_overcharge_on_the_suppliers_own_quantities_is_firm(billed, judgement):
    case = Case(f27=billed)
    case.curves, case.readings = [], {}
    assert judged(case.charge("secondary_toll")) == judgement


def test_a_credit_note_is_no_shortfall_in_a_surcharge():
    def fose(other_taxed):
        case = Case(f25="51496", f31=other_taxed, f32="2000")
        return case.load(fose_factors="valid_from,valid_to,factor\n2024-01-01,,1.02").charge("fose").verdict

    assert (fose("-500"), fose("500")) == ("not_computable", "under")


def test_the_ruc_is_that_of_the_months_contract_and_not_the_buyers():
    buyer = "20999000029"
    case = Case().under(
        contract(ends_on=date(2024, 6, 30)),
        contract(ruc=buyer, reference="CT2", starts_on=date(2024, 7, 1)),
        contract(12, ruc=buyer, supply="CL0002"),
    )
    case.rucs = {("GEN1", "CL0001"): buyer}
    assert judged(case.charge("main_toll")) == ("ok", set())


@pytest.mark.parametrize("viewer", [None, "GEN1"])
def test_a_successor_inherits_its_predecessors_months_of_demand(viewer):
    merged = "code,name,valid_to,succeeded_by\nGEN0,Antigua,2024-02-29,GEN1\nGEN1,Nueva,,"
    case = Case(f28="20000").load(suppliers=merged).under(contract(), contract(supplier="GEN0"))
    for months_ago in range(1, 6):
        case.earlier(months_ago, "2", "2", supplier="GEN0")
    assert judged(case.charge("distribution", viewer=viewer)) == ("ok", set())


@given(st.decimals("1.6", "50", places=3))
def test_a_plain_overcharge_stays_firm_whatever_explanations_are_at_hand(times):
    case = falling_toll(f24="BRG", f27=f"{10400 * times:.2f}", f29="900").under(contract("0.6"))
    case.invoices = [replace(case.invoices[0], catalogs=Case().catalogs())]
    assert judged(case.charge("secondary_toll")) == ("over", set())
