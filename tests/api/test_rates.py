import io
import zipfile
from decimal import Decimal

import pytest

from sicli.analysis import refreshing
from sicli.analysis.charges.in_force import MonthCharges
from sicli.registry import adopted_rates
from sicli.sample import rates as invented
from tests.support.no_rates import PERIOD, office_without_rates

TOLLS = b"valid_from,valid_to,user_class,soles_per_kw_month\n2026-05-01,,free,%s\n"


@pytest.fixture
def office(portal):
    return office_without_rates(portal)


def rates(office):
    listed = office.api("analyst").get("/rates", query_string={"page_size": 1000}).json["rates"]
    return {(rate["rate"], rate["scope"]): rate for rate in listed}


def adopt(office, **body):
    return office.api("analyst").post("/rates/adoptions", json={"period": PERIOD, **body})


def overbilled(office):
    supplies = office.api("analyst").get("/charges?verdict=over").json["supplies"]
    return {s["supply"]: (Decimal(s["charges"][0]["difference"]), s["charges"][0]["basis"]) for s in supplies}


def test_the_filings_propose_rates_which_move_no_verdict_until_they_are_adopted(office):
    needed = rates(office)
    toll = needed["main_toll", "free"]
    assert (toll["basis"], toll["value"], toll["proposal"]["value"]) == (None, None, "31.5")
    assert (toll["proposal"]["suppliers"], toll["proposal"]["dissent"]) == (3, {office.rival: "63"})
    assert needed["system_peak", None]["proposal"]["value"] == f"{invented.system_peak(PERIOD):%Y%m%d%H%M}"
    assert needed["fose_factor", None]["proposal"]["value"] == "1.023"
    assert overbilled(office) == {}

    adoption = adopt(office).json
    assert {"rate": "main_toll", "scope": "free", "value": "31.5"} in adoption["rates"]
    found = overbilled(office)
    assert found.keys() == office.planted.keys()
    assert all(abs(found[code][0] / soles - 1) < 0.001 for code, soles in office.planted.items())
    assert {basis for _, basis in found.values()} == {"consensus"}
    assert adopt(office).json == {"period": PERIOD, "version": None, "rates": []}

    office.load_catalogs(office.published)
    assert overbilled(office) == {code: (soles, "published") for code, soles in office.planted.items()}


def test_an_adoption_is_narrowed_and_refuses_by_name_what_it_cannot_adopt(office):
    lonely = next(key for key, rate in rates(office).items() if not rate["proposal"])
    for (rate, scope), said in (
        (lonely, "No hay una propuesta"),
        (("pemt", "Nadie"), "no usan la tarifa pemt Nadie"),
    ):
        refused = adopt(office, rates=[{"rate": "system_peak"}, {"rate": rate, "scope": scope}])
        assert (refused.status_code, said in refused.json["detail"]) == (422, True)

    assert adopt(office, rates=[{"rate": "fose_factor", "scope": None}]).json["version"] == 2
    assert [key for key, rate in rates(office).items() if rate["basis"]] == [("fose_factor", None)]

    def names(query):
        return set(zipfile.ZipFile(io.BytesIO(office.api().get(f"/catalogs.zip{query}").data)).namelist())

    assert names("?format=2") - names("") == {"fose_factors.csv", "adopted_rates.csv"}


def test_a_load_shows_what_it_would_move_and_a_mistyped_rate_is_told(office):
    def load(value, **fields):
        return (
            office.api("analyst")
            .upload({"main_tolls.csv": TOLLS % value}, "/catalog-versions", **fields)
            .json
        )

    adopt(office, rates=[{"rate": "system_peak"}])
    right = load(b"31.50", dry_run="true")
    (month,) = right["impact"]["months"]
    assert (month["period"], month["overbilled_before"], right["questions"]) == (PERIOD, "0.00", [])
    assert month["verdicts"] == rates(office)["main_toll", "free"]["invoices"]
    assert abs(Decimal(month["soles"]) / sum(office.planted.values()) - 1) < 0.001

    assert "3 empresas facturan con 31.5" in load(b"3150", dry_run="true")["questions"][0]
    load(b"32")
    assert rates(office)["main_toll", "free"]["suspect"]
    assert "pasa de 32 a 3150" in load(b"3150")["questions"][0]


def test_a_worker_works_the_proposals_out_ahead(office):
    refreshing.refresh(office.portal)
    entry = MonthCharges(office.portal, PERIOD).rates.last()
    assert entry.is_current
    assert entry.value.adoptable


def test_adoptions_that_chose_their_rates_together_make_one_version(office):
    chosen = MonthCharges(office.portal, PERIOD, None).rates.current().value.adoptable

    versions = [adopted_rates.adopt(office.portal.db, "prueba", PERIOD, chosen) for _ in range(3)]

    assert versions == [2, None, None]
