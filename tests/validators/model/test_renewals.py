from dataclasses import replace
from datetime import date

import pytest

from catalogs.periods import month_days
from tests.validators.filings import CATALOGS, Filing
from validators.model.records import Contract
from validators.model.timeline import Timeline

ROW = Contract.from_row(tuple(Filing(3).tables[3][0]))
OLD = replace(ROW, ends_on=date(2012, 12, 31), renewal="AUT", renewal_period="010000")
NEXT = replace(ROW, reference="CT_2", signed_on=date(2013, 1, 5), starts_on=date(2013, 7, 11))


def july(*contracts):
    terms = Timeline(CATALOGS, contracts).terms(ROW.supply, month_days("201307"))
    return [(term.contract, term.days.first.day, term.days.last.day) for term in terms]


def test_a_renewal_ends_on_the_eve_of_the_next_contract():
    assert july(NEXT, OLD) == [(OLD, 1, 10), (NEXT, 11, 31)]


def test_a_renewal_does_not_come_back_when_the_next_contract_ends():
    assert july(OLD, replace(NEXT, starts_on=date(2013, 2, 1), ends_on=date(2013, 6, 30))) == []


def test_a_next_contract_that_began_before_the_end_leaves_no_renewal():
    early = replace(NEXT, starts_on=date(2012, 12, 1))
    assert july(OLD, early) == [(early, 1, 31)]


@pytest.mark.parametrize(
    "changes",
    [
        {"supplier": "GEB"},
        {"point": "BARR103"},
        {"supply": "CL0002"},
        {"starts_on": date(2012, 8, 1), "ends_on": date(2012, 9, 30)},
    ],
)
def test_a_contract_that_is_not_its_successor_ends_no_renewal(changes):
    assert (OLD, 1, 31) in july(OLD, replace(NEXT, **changes))


def test_a_new_contract_under_the_same_code_follows_the_old_ones_addenda():
    addendum = replace(OLD, addendum=1, signed_on=date(2012, 8, 20), starts_on=date(2012, 9, 1))
    new = replace(NEXT, reference=OLD.reference)
    assert july(new, addendum, OLD) == [(addendum, 1, 10), (new, 11, 31)]
