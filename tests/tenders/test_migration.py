"""Clause 8.2 of the model contract, on invented demands. The figures are model-computed from its text."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sicli.common.errors import InputError
from sicli.tenders.calculators import MIGRATION
from tests.tenders.cases import run

YEAR = MIGRATION.example["demands"]


def migrate(**changes):
    return run("migration", MIGRATION.example | changes)


def test_the_mean_of_the_two_highest_demands_is_shared_by_fixed_power():
    result = migrate()
    # (2.55 + 2.45) / 2, shared 60 to 40. The third contract does not allow it.
    assert result["migrated_mw"] == "2.5"
    shares = {share["contract"]: share["migrated_mw"] for share in result["shares"]}
    assert shares == {"Gas-1": "1.5", "Río-1": "1", "Antiguo-1": "0"}
    assert (result["provisional"], result["warnings"], result["answer_due"]) == (False, [], None)


@pytest.mark.parametrize(
    ("notice", "change", "earliest", "in_time"),
    [
        ("2014-01-15", "2014-11-15", "2014-11-15", True),
        ("2014-01-15", "2014-11-14", "2014-11-15", False),
        ("2014-01-31", "2014-11-30", "2014-11-30", True),
        ("2014-01-15", None, "2014-11-15", None),
    ],
)
def test_the_notice_must_come_ten_months_ahead(notice, change, earliest, in_time):
    result = migrate(notice_date=notice, change_date=change)
    assert (result["earliest_change_date"], result["notice_in_time"]) == (earliest, in_time)
    assert bool(result["warnings"]) == (in_time is False)


def test_generators_have_fifteen_calendar_days_to_answer_when_the_user_changes_supplier():
    assert migrate(direction="to_third_party")["answer_due"] == "2014-01-30"


def test_a_demand_older_than_twelve_months_is_not_counted():
    result = migrate(demands=[{"period": "201212", "peak_mw": "9"}, *YEAR])
    assert result["migrated_mw"] == "2.5"
    assert "diciembre de 2012" in result["warnings"][0]


def test_missing_months_are_named_and_make_the_result_provisional():
    result = migrate(demands=YEAR[:10])
    assert (result["migrated_mw"], result["provisional"]) == ("2.4", True)
    assert "noviembre de 2013 a diciembre de 2013" in result["warnings"][0]


def test_more_power_than_the_contracts_have_is_pointed_out():
    assert "supera la potencia fija" in migrate(contracts=[{"id": "A", "fixed_mw": "2"}])["warnings"][0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demands": YEAR[:1]}, "al menos dos meses de enero de 2013 a diciembre de 2013"),
        ({"demands": [*YEAR, YEAR[0]]}, "ya hay otra fila"),
        ({"demands": [*YEAR, {"period": "201501", "peak_mw": "1"}]}, "posterior a la fecha del cambio"),
        ({"contracts": [{"id": "A", "fixed_mw": "2", "allows_migration": False}]}, "ningún contrato"),
    ],
)
def test_a_request_that_cannot_be_computed_says_why(changes, message):
    with pytest.raises(InputError, match=message):
        migrate(**changes)


MW = st.decimals("0.000001", "500", places=6).map("{:f}".format)


@given(MW, st.lists(MW, min_size=1, max_size=5))
def test_the_shares_add_up_to_the_power_that_migrates(peak, fixed):
    result = migrate(
        demands=[YEAR[0] | {"peak_mw": peak}, YEAR[1]],
        contracts=[{"id": f"G{number}", "fixed_mw": mw} for number, mw in enumerate(fixed)],
    )
    assert sum(Decimal(share["migrated_mw"]) for share in result["shares"]) == Decimal(result["migrated_mw"])
