from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalogs.periods import month_days
from sicli.common.exact import rounded
from sicli.common.trace import Basis
from sicli.tariffs.monthly import Unavailable, distribution_rates, main_toll, weighted_by_days
from tests.tariffs.market import BAR_RISE, VAD_RISE, calculate, catalogs_with

COMPANY = {"FBP:LDS": "0.9417", "peso_VADMT:LDS:1": "1"}
INDICES = BAR_RISE | VAD_RISE


def rates(months, period, distributor="LDS", sector="1"):
    return distribution_rates(catalogs_with(months), month_days(period), distributor, sector)


@pytest.mark.parametrize(
    ("period", "value", "basis"),
    [
        ("201305", "12.49", Basis.RESOLUTION),
        ("201306", "12.79", Basis.INDEXED),
        ("201307", "12.82", Basis.INDEXED),
    ],
)
def test_the_main_toll_is_weighted_by_days_and_provisional_as_a_draft(period, value, basis):
    toll = main_toll(catalogs_with({"201306": BAR_RISE}), month_days(period), "free")
    assert (toll.value, toll.basis, toll.provisional) == (Decimal(value), basis, True)
    assert toll.trace[-1].value == toll.value


def test_the_power_price_is_weighted_by_days():
    result = calculate("monthly-prices", {"201306": BAR_RISE}, period="201306", bar="Lima")
    assert (result["ppm"], result["main_toll"]["large"]) == ("18.20", "16.23")


def test_a_month_without_its_resolution_or_an_index_names_it():
    catalogs = catalogs_with({"201306": {name: v for name, v in BAR_RISE.items() if name != "Pal"}})
    assert main_toll(catalogs, month_days("201307"), "large") == Unavailable(
        ("Pal de junio de 2013 en indices.csv",)
    )
    assert "mayo de 2014" in main_toll(catalogs, month_days("201405"), "large").missing[0]
    assert "noviembre de 2013" in rates({}, "201311").pemt.missing[0]


def test_distribution_charges_include_coincidence():
    months = {"201306": INDICES | COMPANY, "201307": INDICES}
    june, july, august = (rates(months, period) for period in ("201306", "201307", "201308"))
    assert (rounded(july.peak.value, 4), rounded(july.off_peak.value, 4)) == (
        Decimal("9.2488"),
        Decimal("10.4644"),
    )
    assert june.peak.value == Decimal("9.26")
    assert august.peak.basis is Basis.INDEXED


@pytest.mark.parametrize(
    ("loaded", "missing"),
    [
        (["201305", "201306", "201307"], None),
        (["201305", "201307"], "junio de 2013"),
        (["201305", "201306"], "julio de 2013"),
        (["201306", "201307"], "noviembre de 2009 a mayo de 2013"),
    ],
)
def test_a_rate_is_unindexed_and_names_the_months_if_this_one_or_an_earlier_one_is_missing(loaded, missing):
    rate = rates(dict.fromkeys(loaded, INDICES | COMPANY), "201307").peak
    named = [step.value for step in rate.trace if "sin índices" in step.step]
    assert named == ([missing] if missing else [])
    assert (rate.draft, rate.unindexed, rate.provisional) == (False, bool(missing), bool(missing))


def test_loss_factors_need_only_the_sector():
    found = rates({}, "201307", "INV", "SER")
    assert (found.pemt.value, found.ppmt.value, found.pemt.provisional) == (
        Decimal("1.0365"),
        Decimal("1.0886"),
        False,
    )
    assert all(name in " ".join(found.peak.missing) for name in ("peso_VADMT:INV", "FBP:INV", "PTPMT:INV"))
    assert "sector típico" in rates({}, "201307", sector=None).pemt.missing[0]


def test_a_loaded_fbp_lapses_at_the_end_of_april():
    months = {"201205": COMPANY}
    assert (rates(months, "201304").peak.basis, rates(months, "201304").peak.provisional) == (
        Basis.RESOLUTION,
        True,
    )
    assert rates(months, "201305").peak == Unavailable(("FBP:LDS de mayo de 2013 en indices.csv",))


def test_the_printed_fbp_serves_in_its_months_where_the_company_has_only_one():
    months = {"200911": {"peso_VADMT:LDS:1": "1", "peso_VADMT:EDN:1": "1"}}
    assert rates(months, "201004").off_peak.value == Decimal("12.254") * Decimal("0.9417") * Decimal("0.944")
    assert "FBP:LDS" in rates(months, "201005").peak.missing[0]
    assert "FBP:EDN" in rates(months, "201004", "EDN").peak.missing[0]


def test_a_later_set_of_weights_replaces_the_earlier_whole():
    months = {
        "201005": {"FBP:INV": "1", "PTPMT:INV": "0.99", "peso_VADMT:INV:1": "1"},
        "201006": {"peso_VADMT:INV:2": "1"},
    }
    assert rates(months, "201006", "INV", "2").peak.value == Decimal("9.171") * Decimal("0.99") * Decimal(
        "0.862"
    )


def test_only_a_rate_that_changes_is_rounded():
    assert weighted_by_days([(3, Decimal("9.2488")), (27, Decimal("9.2488"))], 2) == Decimal("9.2488")
    assert weighted_by_days([(3, Decimal("27.42")), (27, Decimal("28.53"))], 2) == Decimal("28.42")


@given(st.lists(st.tuples(st.integers(1, 31), st.decimals("0", "99", places=2)), min_size=1, max_size=4))
def test_a_weighted_rate_lies_between_its_values_whatever_their_order(spans):
    values = [value for _, value in spans]
    assert min(values) <= weighted_by_days(spans, 2) <= max(values)
    assert weighted_by_days(reversed(spans), 2) == weighted_by_days(spans, 2)
