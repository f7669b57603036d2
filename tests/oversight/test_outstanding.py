from datetime import timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sicli.common import clock
from sicli.oversight.outstanding import Claim, after_refiling, after_refunds
from sicli.store import catalogs
from tests.support.cases import charge_of, open_case, refund
from tests.support.pages import signed_in, words
from validators.model.layouts import INVOICES


@pytest.fixture
def filing(office):
    filing = office.market.filing()
    filing.overbill(1, 26, 5000)
    filing.overbill(1, 27, 3000)
    office.file(filing)
    return filing


def path_of(office, *charges):
    return f"/cases/{open_case(office, *charges).json['id']}"


def refile(office, filing, changes):
    for field, soles in changes.items():
        filing.overbill(1, field, soles)
    assert office.file(filing, [5])["status"] == "accepted"


def outstanding(office, path):
    return Decimal(office.api().get(path).json["outstanding"])


def test_moving_an_overcharge_to_another_field_settles_only_what_left_the_total(office, filing):
    path = path_of(office, charge_of(filing))
    refile(office, filing, {26: -5000, 31: 3500})

    (charge,) = office.api().get(path).json["charges"]

    assert (charge["outstanding"], charge["now"]["difference"]) == ("3500.00", "0.00")
    assert [each["field"] for each in charge["refiled"]] == [26, 31, 33]
    assert "Quedan S/ 3,500.00 por saldar" in words(signed_in(office).get(path))


def test_refiling_the_energy_to_fit_the_bill_settles_nothing_and_is_shown(office, filing):
    path = path_of(office, charge_of(filing, 1, "secondary_toll"))
    row = filing.table(5)[0]
    billed = Decimal(row[INVOICES.secondary_toll])
    for field in (INVOICES.peak_mwh, INVOICES.off_peak_mwh):
        filing.set(5, 1, field.number, f"{Decimal(row[field]) * billed / (billed - 3000):.2f}")
    refile(office, filing, {})

    (charge,) = office.api().get(path).json["charges"]

    assert (charge["outstanding"], abs(Decimal(charge["now"]["difference"])) < 1) == ("3000.00", True)
    assert "Campo 11, Consumo de Energía Activa en horas punta" in words(signed_in(office).get(path))


def test_two_cases_on_one_invoice_share_the_fall_in_its_total(office, filing):
    paths = [path_of(office, charge_of(filing, 1, kind)) for kind in ("main_toll", "secondary_toll")]
    refile(office, filing, {26: -5000, 27: -3000, 31: 2000})

    assert [outstanding(office, path) for path in paths] == [0, 2000]


def test_a_refund_and_a_refiling_of_the_same_money_count_once(office, filing):
    path, analyst = path_of(office, charge_of(filing)), office.api("analyst")

    case = analyst.post(f"{path}/refunds", json=refund("2000")).json
    assert (case["outstanding"], case["recovered"]) == ("3000.00", "2000.00")
    refile(office, filing, {26: -2000})
    assert outstanding(office, path) == 3000
    case = analyst.post(f"{path}/refunds", json=refund("3100.50")).json
    assert (case["outstanding"], [r["amount"] for r in case["refunds"]]) == ("0.00", ["2000.00", "3100.50"])
    assert analyst.post(f"{path}/close", json={"outcome": "refunded"}).json["recovered"] == "5100.50"


def test_a_wrong_refund_is_refused_by_name(office, filing):
    path, analyst = path_of(office, charge_of(filing)), office.api("analyst")
    recorded = analyst.post(f"{path}/refunds", json=refund("1")).json

    def refusal(body):
        return analyst.post(f"{path}/refunds", json=body).json["detail"]

    for amount in ("0", "-5", "1.005", "1e30"):
        assert "mayor que cero" in refusal(refund(amount))
    assert "es futura" in refusal(refund("2", paid_on=str(clock.today() + timedelta(1))))
    assert "anterior al mes facturado" in refusal(refund("2", paid_on="2013-06-30"))
    assert "referencia de la devolución" in refusal(refund("2", reference=" "))
    assert "Ya está registrada" in refusal(refund("1.00"))
    assert analyst.get(path).json == recorded
    closed = analyst.post(f"{path}/close", json={"outcome": "refunded", "recovered": "7"}).json
    assert (closed["recovered"], refusal(refund("2"))) == ("7.00", "El caso ya está cerrado.")


def test_an_overcharge_and_an_undercharge_that_are_mended_together_both_end():
    over, under = Claim(15_000, 10_000, 10_000, 0), Claim(9_300, 10_000, 10_000, 0)

    assert [debt.outstanding for debt in after_refiling([over, under], 4_300)] == [0, 0]


SOLES = st.integers(0, 100).map(lambda thousands: Decimal(thousands * 1000))


@given(st.lists(st.tuples(SOLES, SOLES, SOLES), min_size=1, max_size=4), SOLES, SOLES)
def test_overcharges_fall_by_no_more_than_the_money_and_never_below_zero(charges, fall, refunded):
    claims = [
        Claim(due + 1000 + excess, due, billed_now, difference_now=billed_now - due)
        for due, excess, billed_now in charges
    ]

    left = list(after_refunds(list(after_refiling(claims, fall)), refunded))

    assert min(left) >= 0
    assert sum(claim.difference for claim in claims) - sum(left) <= max(fall, refunded)


def test_a_toll_that_the_regulator_corrects_changes_what_is_owed(office, filing):
    path = path_of(office, charge_of(filing))
    with office.portal.db.read() as session:
        tolls = catalogs.rows(session)["main_tolls"]
    value = "soles_per_kw_month"
    office.load_catalogs({"main_tolls": [row | {value: str(Decimal(row[value]) + 1)} for row in tolls]})

    (charge,) = office.api().get(path).json["charges"]

    assert Decimal(charge["outstanding"]) == Decimal(charge["now"]["difference"]) < 5000
