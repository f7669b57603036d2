from datetime import date
from decimal import Decimal

import pytest

from tests.charges.cases import MAIN_TOLLS, SUPPLIES, Case, contract, doubts, told
from validators.model.layouts import INVOICES


@pytest.mark.parametrize(
    ("contracts", "user_class"),
    [
        ([contract("9.9999")], "free"),
        ([contract(10)], "large"),
        ([contract(1, off_peak_mw=Decimal(10))], "large"),
        ([contract(6), contract(4, supply="CL0002")], "large"),
        ([contract(6), contract(4, supply="CL0002", supplier="GEN2")], "large"),
        ([contract(6), contract(4, supply="CL0002", ruc="20999000020")], "free"),
        ([contract(6), contract(6, addendum=1)], "free"),
        ([contract(12), contract(6, addendum=1)], "free"),
        ([contract(6), contract(12, addendum=1, starts_on=date(2024, 4, 1))], "free"),
        ([contract(6), contract(6, reference="OLD", ends_on=date(2024, 2, 29))], "free"),
        ([contract(6), contract(6, reference="OLD", ends_on=date(2024, 2, 29), renewal="AUT")], "large"),
        (
            [contract(6, ends_on=date(2024, 3, 15)), contract(6, reference="B", starts_on=date(2024, 3, 16))],
            "free",
        ),
    ],
)
def test_a_user_is_large_when_its_governing_contracts_add_up_to_ten_megawatts(contracts, user_class):
    result = Case().under(*contracts).result()
    assert (result.user_class, result.rate(INVOICES.main_toll_rate).regulated) == (
        user_class,
        {"free": 30, "large": 40}[user_class],
    )


@pytest.mark.parametrize(
    ("flag", "mw", "user_class"), [("yes", 2, "large"), ("no", 2, "free"), ("no", 10, "large")]
)
def test_the_catalog_can_make_a_user_large_but_not_small(flag, mw, user_class):
    case = Case().under(contract(mw)).load(supplies=SUPPLIES + f"CL0001,Planta,,,,,,{flag}")
    assert case.result().user_class == user_class


def test_a_user_that_becomes_large_within_the_month_pays_each_toll_by_days():
    result = Case().under(contract(6), contract(12, addendum=1, starts_on=date(2024, 3, 22))).result()
    assert (result.user_class, result.rate(INVOICES.main_toll_rate).regulated) == (
        None,
        Decimal("33.23"),
    )  # (30 × 21 + 40 × 10) / 31


@pytest.mark.parametrize(("declared", "toll"), [("30", 30), ("40", 40), ("90", 40), ("", None)])
def test_with_no_contract_the_class_is_taken_from_the_declared_toll_and_is_provisional(declared, toll):
    result = Case(f16=declared).under().result()
    assert (result.user_class, result.rate(INVOICES.main_toll_rate).regulated) == (None, toll)
    assert (
        result.charge("main_toll").provisional
        if toll
        else "la clase" in result.charge("main_toll").missing[0]
    )


RIVALS = contract("7.77", supply="CL0002", supplier="GEN2")


@pytest.mark.parametrize(
    ("contracts", "uncertain"),
    [
        ([contract(6), RIVALS], True),
        ([contract(2), RIVALS], False),
        ([contract(12), RIVALS], False),
        ([contract(6), contract(6, reference="BIS")], True),
        ([contract(6), contract(6, supply="CL0002")], False),
        ([], True),
    ],
)
def test_the_class_is_uncertain_where_a_rival_an_overlap_or_the_declared_toll_decides_it(
    contracts, uncertain
):
    case = Case(f26="50000").under(*contracts)  # a bill that fits neither toll
    assert ("class-uncertain" in doubts(case.charge("main_toll"))) is uncertain
    case.load(main_tolls=MAIN_TOLLS + "2024-01-01,,free,30\n2024-01-01,,large,30")
    assert doubts(case.charge("main_toll")) == set()


def test_a_rivals_contract_changes_nothing_that_a_supplier_sees():
    case = Case().under(contract(6), RIVALS)
    assert "suman 13.77 MW" in told(case.charge("main_toll"))
    assert case.result(viewer="GEN1") == Case().under(contract(6)).result(viewer="GEN1")
    case.load(supplies=SUPPLIES + "CL0001,Planta,7,MT,AT/MT,Luz del Sur,1,\nCL0002,Otra,,,,,,yes")
    assert case.result(viewer="GEN1").user_class == "free"


def test_a_supplier_that_bills_the_large_users_toll_is_not_accused_in_its_own_view():
    case = Case(f16="40", f26="34272")
    own = case.result(viewer="GEN1")
    assert (own.user_class, own.charges[0].verdict, doubts(own.charges[0])) == (
        "large",
        "ok",
        {"class-uncertain"},
    )
    assert (case.charge("main_toll").verdict, case.charge("main_toll").certainty) == ("over", "provisional")


@pytest.mark.parametrize(
    ("contracts", "user_class"), [([], "free"), ([contract(1, supply="CL0002")], "large")]
)
def test_another_supply_that_the_catalog_marks_counts_only_under_a_contract(contracts, user_class):
    case = Case().under(contract(), *contracts).load(supplies=SUPPLIES + "CL0002,Otra,,,,,,yes")
    case.rucs["GEN1", "CL0002"] = contract().ruc
    assert case.result().user_class == user_class
