from dataclasses import replace
from decimal import Decimal

import pytest

from tests.validators.filings import CURVE, Filing, example, places
from validators.model.records import Invoice
from validators.report.policy import Policy
from validators.rules.reconciliation import discrepancies


@pytest.mark.parametrize(
    ("field", "within", "beyond", "rule"),
    [
        (33, "81001", "81001.0001", "invoice-total"),
        (33, "80999", "80998.9999", "invoice-total"),
        (22, "1", "1.0001", "distribution-factors"),
        (23, "", "5", "distribution-factors"),
        (20, "0.9", "0.8999", "loss-factor"),
        (21, "1.3", "1.3001", "loss-factor"),
    ],
)
def test_a_figure_is_checked_at_its_limit(field, within, beyond, rule):
    assert places(Filing(5).set(5, 1, field, within).set(5, 2, field, beyond).validate()) == {
        rule: [(2, field)]
    }


@pytest.mark.parametrize(
    ("tables", "field", "within", "beyond", "rule"),
    [
        ((5,), 28, "0", "0.01", "distribution-billed"),
        ((5,), 25, "56544", "56543.99", "generation-amount"),  # 95% of 595.2 MWh at S/ 100
        ((5,), 25, "99400", "99400.01", "generation-amount"),  # 125% of that and 1 MW at S/ 20 a kW
        ((3, 5), 25, "124400", "124400.01", "generation-amount"),  # with the 2 MW contracted
    ],
)
def test_an_amount_is_checked_at_its_limit(tables, field, within, beyond, rule):
    assert places(Filing(*tables).bill(1, field, within).bill(2, field, beyond).validate()) == {
        rule: [(2, field)]
    }


def test_losses_raise_what_generation_may_cost():
    filing = Filing(5).bill(1, 25, "106840").bill(2, 25, "106840.01").set(5, range(1, 3), 21, "1.1")
    assert places(filing.validate()) == {"generation-amount": [(2, 25)]}


def test_an_empty_price_is_not_taken_for_zero():
    assert places(Filing(5).set(5, 1, 9, "").validate()) == {"field-empty": [(1, 9)]}


@pytest.mark.parametrize(("total", "is_igv"), [("95565.60", True), ("95580", True), ("90000", False)])
def test_a_total_with_igv_is_named_as_such(total, is_igv):
    assert ("IGV" in example(Filing(5).set(5, 1, 33, total).validate(), "invoice-total").message) is is_igv


@pytest.mark.parametrize(("period", "is_igv"), [("201102", True), ("201103", False)])
def test_19_percent_is_the_igv_until_february_2011(period, is_igv):
    filing = Filing(5).set(5, range(1, 3), 2, period).set(5, 1, 33, "96390")
    assert ("IGV" in example(filing.validate(), "invoice-total").message) is is_igv


def test_energy_must_fit_under_the_larger_demand():
    filing = Filing(5).set(5, range(1, 3), 14, "0.5").set(5, 1, 15, "0.8").set(5, 2, 15, "0.7999")
    assert places(filing.validate()) == {"demand-energy": [(2, None)]}


def test_a_supply_in_only_one_table_is_reported_where_it_is():
    assert places(Filing(4, 5).drop(5, 2).validate()) == {"counterpart-missing": [(CURVE + 1, 2)]}
    assert places(Filing(4, 5).drop(4, 1, CURVE).validate()) == {"counterpart-missing": [(1, 3)]}


@pytest.fixture(scope="module")
def summary():
    return next(Filing(4).validate().curves()).summary


@pytest.mark.parametrize(
    ("figures", "missing", "fields"),
    [
        ({11: "126.9760", 12: "468.2240"}, 0, []),
        ({11: "126.9761", 12: "468.2239"}, 0, [11, 12]),
        ({11: "104.0000", 12: "491.2000"}, 0, []),  # Sundays and holidays off-peak
        ({11: "104.0000"}, 0, [11]),  # one calendar must fit both
        ({14: "1.0100", 15: "0.9900"}, 0, []),
        ({14: "1.0101", 15: "0.9899"}, 0, [14, 15]),
        ({12: "600.0000", 14: "2.0000"}, 1, [12, 14]),
        ({12: "550.0000"}, 200, []),  # each gap may hold twice the mean reading of 200 kWh
        ({12: "580.0000"}, 200, [12]),
        ({12: "400.0000", 14: "0.5000"}, 1, [12, 14]),
        ({13: "0.0000"}, 0, []),
    ],
)
def test_an_invoice_is_compared_with_its_curve(summary, figures, missing, fields):
    row = tuple(figures.get(n, value) for n, value in enumerate(Filing(5).tables[5][0], 1))
    found = discrepancies(Invoice(row), replace(summary, missing=missing), Policy())
    assert [(d.field, d.value) for d in found] == [(field, figures[field]) for field in fields]


def test_a_discrepancy_gives_the_curves_figure_and_follows_the_tolerance(summary):
    invoice = Invoice(tuple(Filing(5).set(5, 1, 12, "480").tables[5][0]))
    (found,) = discrepancies(invoice, summary, Policy())
    assert (found.rule, found.expected) == ("energy-mismatch", "471.2000")
    assert not discrepancies(invoice, summary, Policy(tolerances={"energy-mismatch": Decimal("0.02")}))
