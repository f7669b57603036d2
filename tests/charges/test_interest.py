from decimal import Decimal

import pytest

from sicli.charges.interest import interest_on


@pytest.mark.parametrize(
    ("difference", "period", "as_of", "soles"),
    [
        ("1000.00", "202501", "202601", "120.00"),
        ("1000.00", "202501", "202502", "9.49"),
        ("1000.00", "202007", "202207", "254.40"),
        ("0.375", "202501", "202601", "0.05"),  # 0.045, a tie
        ("1000.00", "202501", "202501", "0.00"),
        ("1000.00", "202501", "202412", "0.00"),
    ],
)
def test_an_overbilled_secondary_toll_earns_twelve_percent_a_year(difference, period, as_of, soles):
    assert str(interest_on("secondary_toll", period, Decimal(difference), as_of).soles) == soles


@pytest.mark.parametrize(
    ("charge", "period", "difference"),
    [
        ("main_toll", "202501", Decimal(1000)),
        ("secondary_toll", "202006", Decimal(1000)),
        ("secondary_toll", "202501", Decimal(-1000)),
        ("secondary_toll", "202501", None),
    ],
)
def test_there_is_no_interest_where_no_text_sets_it(charge, period, difference):
    assert interest_on(charge, period, difference, "202601") is None


def test_the_interest_gives_its_arithmetic_and_its_source():
    step = interest_on("secondary_toll", "202501", Decimal("1000.00"), "202504").step
    assert step.step == "Interés a abril de 2025 (S/) = 1000.00 × (1.12^(3/12) − 1)"
    assert (step.value, "Art. 79" in step.source) == (Decimal("28.74"), True)
