from decimal import Decimal

import pytest

from tests.charges.cases import (
    LOSS_FACTORS,
    MAIN_TOLLS,
    SECONDARY_TOLLS,
    SUPPLIES,
    VAD,
    Case,
    contract,
    outcome,
    told,
)
from validators.model.layouts import INVOICES

# Invented. The exchange rate is 6.7% above its base, so the tolls are updated.
INDICES = {"TC": "2.750", "IPM": "210.5", "PD2": "9.10", "PR6": "6.50", "PGN": "7.10", "PCB": "98"}
INDICES |= {"Pal": "1950", "Pcu": "345", "DP": "240"}


def indices(period, **values):
    return "period,name,value\n" + "".join(f"{period},{name},{value}\n" for name, value in values.items())


def main_toll_of(case):
    result = case.result()
    charge = result.charge("main_toll")
    return result.rate(INVOICES.main_toll_rate).regulated, charge.basis, charge.provisional


def test_a_loaded_rate_comes_first():
    case = Case("201307").load(
        main_tolls=MAIN_TOLLS + "2013-07-01,2013-07-31,free,13", indices=indices("201306", **INDICES)
    )
    assert main_toll_of(case) == (13, "published", False)


def test_loaded_indices_update_the_resolution():
    case = Case("201307").load(indices=indices("201306", **INDICES))
    assert main_toll_of(case) == (Decimal("12.82"), "indexed", True)  # 10.86 + 1.96


@pytest.mark.parametrize(("mw", "toll"), [(2, "12.49"), (10, "15.93")])
def test_with_no_indices_the_draft_gives_its_base_toll(mw, toll):
    case = Case("201307").under(contract(mw))
    assert main_toll_of(case) == (Decimal(toll), "resolution", True)
    assert "proyecto" in told(case.charge("main_toll")).lower()


@pytest.mark.parametrize(
    ("period", "basis"),
    [("201304", "declared"), ("201305", "resolution"), ("201404", "resolution"), ("201405", "declared")],
)
def test_the_resolution_never_applies_outside_its_dates(period, basis):
    assert Case(period).charge("main_toll").basis == basis


def test_with_no_regulated_rate_only_the_arithmetic_is_checked():
    result = Case(f16="60", f26="51408").without("main_tolls").result()
    charge = result.charge("main_toll")
    assert (*outcome(charge), charge.basis, charge.provisional) == ("ok", "51408.00", "declared", True)
    assert result.rate(INVOICES.main_toll_rate).verdict == "unknown"
    assert "falta: la tarifa «Peaje principal, usuario libre" in told(charge)


def test_with_no_rate_at_all_each_is_named():
    charge = Case(f16="", f20="").without("main_tolls", "loss_factors").charge("main_toll")
    assert (*outcome(charge), charge.basis) == ("not_computable", None, None)
    assert all(
        word in " ".join(charge.missing)
        for word in ("Peaje principal, usuario libre", "campo 16", "FPMdP de la etapa AT/MT", "campo 20")
    )


def test_a_declared_factor_makes_a_published_charge_provisional():
    assert main_toll_of(Case().without("loss_factors")) == (30, "published", True)


def test_a_declared_factor_of_a_practice_counts_only_when_that_practice_is_followed():
    assert not Case().without("loss_factors").charge("rural").provisional
    assert Case(f30="5409.56").without("loss_factors").charge("rural").provisional


@pytest.mark.parametrize(("last_day", "basis"), [("2024-03-31", "published"), ("2024-03-30", "declared")])
def test_a_loaded_rate_must_cover_the_whole_month(last_day, basis):
    case = Case().load(main_tolls=MAIN_TOLLS + f"2024-01-01,{last_day},free,30")
    assert case.charge("main_toll").basis == basis


def test_a_toll_per_kw_is_weighted_by_days_and_rounded_to_two_decimals():
    case = Case().load(main_tolls=MAIN_TOLLS + "2024-01-01,2024-03-03,free,30\n2024-03-04,,free,33")
    assert main_toll_of(case)[0] == Decimal("32.71")
    assert "(30 × 3 + 33 × 28) / 31 días | 32.71" in told(case.charge("main_toll"))


def test_a_vad_is_weighted_and_rounded_but_its_factors_are_not_rounded():
    rows = "2024-01-01,2024-03-03,Luz del Sur,10,12,1.04,1.05,\n2024-03-04,,Luz del Sur,11,12,1.05,1.05,"
    result = Case().load(vad=VAD + rows).result()
    assert (result.rate(INVOICES.peak_vad).regulated, result.rate(INVOICES.pemt).regulated) == (
        Decimal("10.90"),
        Decimal("1.049032258065"),
    )


@pytest.mark.parametrize(("year", "expected"), [(2024, "12748.32"), (2019, "12748.39")])
def test_a_toll_per_kwh_is_rounded_to_four_decimals_of_a_centimo_once_a_norm_says_so(year, expected):
    tolls = f"{year}-01-01,{year}-03-03,7,MT,2\n{year}-03-04,,7,MT,2.5"  # 76 / 31 = 2.45161… ctm
    case = Case(f"{year}03").load(secondary_tolls=SECONDARY_TOLLS + tolls)
    assert case.charge("secondary_toll").expected == Decimal(expected)  # × 500,000 × 1.04


@pytest.mark.parametrize(
    ("national", "toll"),
    [
        ("2024-01-01,,15,MT,0.31", "0.0231"),
        ("2024-03-22,,15,MT,0.31", "0.021"),
        ("2024-01-01,,15,AT,0.31", "0.02"),
    ],
)
def test_area_15_is_added_on_the_days_and_level_for_which_it_is_loaded(national, toll):
    case = Case().load(secondary_tolls=SECONDARY_TOLLS + f"2024-01-01,,7,MT,2\n{national}")
    assert case.result().rate(INVOICES.secondary_toll_rate).regulated == Decimal(toll)


def test_area_15_alone_is_no_toll_and_is_never_added_to_itself():
    tolls = SECONDARY_TOLLS + "2024-01-01,,15,MT,0.31"
    assert Case().load(secondary_tolls=tolls).result().rate(INVOICES.secondary_toll_rate).regulated is None
    in_15 = Case().load(secondary_tolls=tolls, supplies=SUPPLIES + "CL0001,Planta,15,MT,,,,")
    assert in_15.result().rate(INVOICES.secondary_toll_rate).regulated == Decimal("0.0031")


def test_the_catalogs_area_beats_the_declared_one_which_serves_in_its_absence():
    assert Case(f6="3").result().rate(INVOICES.secondary_toll_rate).regulated == Decimal("0.02")
    assert Case().load(supplies=SUPPLIES + "CL0001,Planta,,MT,,,,").result().rate(
        INVOICES.secondary_toll_rate
    ).regulated == Decimal("0.02")


@pytest.mark.parametrize(
    ("declared", "verdict", "note"),
    [
        ("0.0201", "ok", None),
        ("0.0199", "ok", None),
        ("0.0202", "differs", None),
        ("2.0000", "differs", "Es 100 veces el regulado"),
        ("0.0002", "differs", "Es la centésima parte del regulado"),
        ("", "unknown", "El campo está vacío."),
    ],
)
def test_a_declared_rate_is_compared_within_a_ten_thousandth(declared, verdict, note):
    result = Case(f17=declared).result()
    assert result.rate(INVOICES.secondary_toll_rate).verdict == verdict
    assert (
        result.rate(INVOICES.secondary_toll_rate).note
        and result.rate(INVOICES.secondary_toll_rate).note.split(":")[0]
    ) == note
    assert outcome(result.charge("secondary_toll")) == ("ok", "10400.00")


def test_a_rate_declared_where_the_regulated_one_is_zero_is_no_slip_by_100():
    rate = (
        Case(f17="0.005")
        .load(secondary_tolls=SECONDARY_TOLLS + "2024-01-01,,7,MT,0")
        .result()
        .rate(INVOICES.secondary_toll_rate)
    )
    assert (rate.verdict, rate.note) == ("differs", None)


def test_a_small_toll_that_was_not_billed_is_no_slip_by_100():
    charge = Case(f11="1", f12="2", f27="0").charge("secondary_toll")
    assert outcome(charge) == ("under", "62.40")
    assert "centésima" not in told(charge)


@pytest.mark.parametrize(
    ("declared", "compared", "judged"), [("0.9999", "unknown", "not_computable"), ("1", "differs", "over")]
)
def test_a_vad_below_one_is_neither_compared_nor_used(declared, compared, judged):
    assert Case(f18=declared).result().rate(INVOICES.peak_vad).verdict == compared
    assert Case(f18=declared).without("vad").charge("distribution").verdict == judged


@pytest.mark.parametrize(("sector", "peak"), [("1", 11), ("2", 10), ("", 10)])
def test_a_vad_row_with_no_sector_fits_any_that_has_none_of_its_own(sector, peak):
    vad = VAD + "2024-01-01,,Luz del Sur,10,12,1,1,\n2024-01-01,,LUZ DEL SUR,11,12,1,1,1"
    case = Case().load(vad=vad, supplies=SUPPLIES + f"CL0001,Planta,7,MT,none,luz del sur,{sector},")
    assert case.result().rate(INVOICES.peak_vad).regulated == peak


def test_the_distribution_resolution_gives_what_it_can():
    result = Case("201307").result()
    assert [(rate.regulated, rate.basis) for rate in map(result.rate, (INVOICES.ppmt, INVOICES.pemt))] == [
        (Decimal("1.0153"), "resolution"),
        (Decimal("1.0126"), "resolution"),
    ]
    assert result.charge("distribution").basis == "declared"
    assert "FBP" in result.rate(INVOICES.peak_vad).note


def test_the_distribution_resolution_gives_the_charges_once_weights_and_fbp_are_loaded():
    loaded = indices("201305", **{"peso_VADMT:Luz del Sur:1": "1", "FBP:Luz del Sur": "0.9417"})
    rate = Case("201307").load(indices=loaded).result().rate(INVOICES.peak_vad)
    vmtpp = Decimal("12.254") * Decimal("0.9716") * Decimal("0.9417") * Decimal("0.8646")
    assert (rate.regulated, rate.basis) == (vmtpp * Decimal("0.965"), "resolution")


def test_loss_factors_are_the_unrounded_product_over_the_stages():
    factors = LOSS_FACTORS + "2024-01-01,,7,AT,1.0118,1.0153\n2024-01-01,,7,AT/MT,1.0071,1.0064"
    result = Case().load(loss_factors=factors, supplies=SUPPLIES + "CL0001,Planta,7,MT,AT+AT/MT,,,").result()
    assert (result.rate(INVOICES.fpmdp).regulated, result.rate(INVOICES.fpmde).regulated) == (
        Decimal("1.02179792"),
        Decimal("1.01898378"),
    )


@pytest.mark.parametrize(("stages", "factor"), [("none", 1), ("", None), ("AT+AT/MT", None)])
def test_only_a_supply_at_the_brg_has_no_losses_and_a_missing_stage_is_never_one(stages, factor):
    case = Case().load(supplies=SUPPLIES + f"CL0001,Planta,7,MT,{stages},,,")
    assert case.result().rate(INVOICES.fpmdp).regulated == factor


def test_all_of_fields_16_to_23_are_listed():
    verdicts = {
        rate.field: rate.verdict for rate in Case(f7="N", f22="1", f23="1").off_network().result().rates
    }
    assert verdicts == {
        16: "ok",
        17: "ok",
        18: "unknown",
        19: "unknown",
        20: "ok",
        21: "ok",
        22: "ok",
        23: "ok",
    }
