from decimal import Decimal
from fractions import Fraction
from math import prod

from hypothesis import given
from hypothesis import strategies as st

from catalogs.kinds import STAGES
from tests.tariffs.market import CALLS, EXPANSION, calculate


def column(result, name):
    return " ".join(point[name] for point in result["points"])


def test_prices_to_a_distributor_give_the_worked_example():
    result = calculate("expand-distributor", **EXPANSION)
    assert column(result, "peak") == "11.79 11.84 11.92 12.06 12.14"
    assert column(result, "off_peak") == "10.73 10.78 10.85 10.97 11.05"
    assert column(result, "power") == "27.42 27.58 27.71 28.14 28.32"


def test_prices_to_a_regulated_user_keep_the_tolls_and_show_the_printed_form():
    result = calculate("expand-user", **CALLS["expand-user"])
    assert column(result, "peak") == "11.94 11.99 12.54 12.68 13.18"
    assert column(result, "off_peak") == "10.88 10.93 11.47 11.59 12.09"
    assert column(result, "power") == "27.42 27.58 27.71 28.14 28.32"
    assert column(result, "power_as_printed") == "27.42 17.44 17.53 17.79 17.91"


def test_a_level_without_its_secondary_toll_is_named_and_not_priced():
    result = calculate("expand-user", **EXPANSION, secondary_toll=["AT=0.62"])
    assert (column(result, "after"), result["missing"]) == ("MAT/AT AT", ["PSSCT de MAT", "PSSCT de MT"])


@given(
    st.decimals("0", "100", places=2),
    st.dictionaries(st.sampled_from(STAGES), st.decimals("1", "1.2", places=4)),
)
def test_the_last_price_is_within_half_a_cent_of_the_exact_product(price, losses):
    inputs = EXPANSION | {
        "peak": str(price),
        "energy_factor": [f"{s}={value}" for s, value in losses.items()],
    }
    last = Decimal(calculate("expand-distributor", **inputs)["points"][-1]["peak"])
    assert abs(Fraction(last) - prod(map(Fraction, [price, *losses.values()]))) <= Fraction(1, 200)
