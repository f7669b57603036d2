import io
import re
from decimal import Decimal

import openpyxl
import pytest

from sicli.analysis.charges import in_force
from sicli.store import catalogs
from tests.support.no_rates import PERIOD, office_without_rates
from tests.support.pages import signed_in, words

TOLL = {"user_class": "free", "soles_per_kw_month": "13,10", "valid_from": "2013-07-15"}


def loaded(office, name):
    with office.portal.db.read() as session:
        return catalogs.rows(session)[name]


def test_a_typed_rate_is_previewed_and_then_closes_the_previous_one(office):
    office.file()
    analyst, before = signed_in(office, "analyst"), loaded(office, "main_tolls")
    preview = analyst.send("/rates/new/main_tolls", **TOLL)
    assert "Julio de 2013 2 S/" in words(preview)
    assert loaded(office, "main_tolls") == before

    assert analyst.send("/rates/new/main_tolls", **TOLL, previewed_on=0).status_code == 409
    assert "Registró el valor" in words(analyst.send("/rates/new/main_tolls", **TOLL, previewed_on=1))
    free = [row for row in loaded(office, "main_tolls") if row["user_class"] == "free"]
    assert [(row["valid_to"], row["soles_per_kw_month"]) for row in free[:2]] == [
        ("2013-07-14", "12.6"),
        ("2019-04-30", "13.10"),
    ]


@pytest.mark.parametrize(
    ("catalog", "typed", "said"),
    [
        ("main_tolls", TOLL | {"soles_per_kw_month": "<b>doce"}, "Se espera un número no negativo"),
        ("main_tolls", TOLL | {"valid_to": "2013-07-01"}, "antes de empezar"),
        ("system_peaks", {"period": "201307", "stamp": "2013-08-02T19:00"}, "no es del mes"),
        ("uit", {"year": "2030", "soles": "6,000"}, "sin separador de miles"),
    ],
)
def test_a_wrong_value_is_named_and_what_was_typed_stays(office, catalog, typed, said):
    page = signed_in(office, "analyst").send(f"/rates/new/{catalog}", **typed)
    assert (page.status_code, said in words(page)) == (422, True)
    assert all(value.replace("<b>", "&lt;b&gt;") in page.text for value in typed.values())


def test_an_analyst_adopts_only_the_proposals_that_the_page_showed(portal):
    office = office_without_rates(portal)
    analyst = signed_in(office, "analyst")
    page = analyst.get("/rates")
    assert f"Difiere: {office.rival}" in words(page)
    seen = re.search(r'name="seen" value="(\w+)"', page.text)[1]
    office.load_catalogs({"system_peaks": office.published["system_peaks"]})
    assert "no se adoptó nada" in words(analyst.send(f"/rates/{PERIOD}/adoptions", seen=seen))

    sheet = openpyxl.load_workbook(io.BytesIO(analyst.get("/rates/export.xlsx").data)).active
    assert [cell.value for cell in sheet[2]][:5] == [
        "Peaje principal, usuario libre (S/ por kW-mes)",
        "Falta",
        None,
        31.5,
        3,
    ]


def test_a_large_month_is_shown_as_it_last_was_and_says_so(office, monkeypatch):
    monkeypatch.setattr(in_force, "QUICK_TO_RENEW", 0)
    office.file()
    analyst = signed_in(office, "analyst")
    assert "Cifras del" not in words(analyst.get("/charges"))
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    office.file(filing, tables=(5,))

    old = words(analyst.get("/charges"))
    assert ("Cifras del" in old, "4,210.00" in old) == (True, False)
    assert "4,210.00" in words(analyst.get("/charges?current=true"))


def confirmed(analyst, path, **fields):
    """Previews, and confirms on the version that the preview showed."""
    preview = analyst.send(path, **fields)
    version = re.search(r'name="previewed_on" value="(\d+)"', preview.text)[1]
    return words(analyst.send(path, **fields, previewed_on=version))


def needed(office, name):
    listed = office.api("analyst").get("/rates", query_string={"page_size": 1000}).json["rates"]
    return {rate["scope"]: rate for rate in listed if rate["rate"] == name}


def test_an_analyst_adopts_one_proposal_and_takes_it_back(portal):
    office = office_without_rates(portal)
    analyst = signed_in(office, "analyst")
    seen = re.search(
        r'value="(\w+)" aria-label="Adoptar solo esta: Factor de recargo', analyst.get("/rates").text
    )[1]

    assert "Retirar lo adoptado" in words(analyst.send(f"/rates/{PERIOD}/adoptions", seen=seen))
    assert [row["rate"] for row in loaded(office, "adopted_rates")] == ["fose_factor"]
    assert "no se adoptó nada" in words(analyst.send(f"/rates/{PERIOD}/adoptions", seen=seen))

    path, key = f"/rates/retractions/adopted_rates?month={PERIOD}", {"period": PERIOD, "rate": "fose_factor"}
    assert "Todavía no se ha retirado nada" in words(analyst.send(path, **key))
    assert "Retiró el valor" in confirmed(analyst, path, **key)
    assert needed(office, "fose_factor")[None]["basis"] is None
    assert "ya no está cargado" in words(analyst.send(path, **key, previewed_on=2))


@pytest.mark.parametrize("last_day", ["", "2013-07-20"])
def test_taking_back_a_typed_rate_restores_the_one_that_it_closed(office, last_day):
    analyst, before = signed_in(office, "analyst"), loaded(office, "main_tolls")
    confirmed(analyst, "/rates/new/main_tolls", **TOLL, valid_to=last_day)
    confirmed(analyst, "/rates/new/main_tolls", **TOLL | {"user_class": "large"})

    for user_class in ("free", "large"):
        confirmed(analyst, "/rates/retractions/main_tolls", user_class=user_class, valid_from="2013-07-15")

    assert loaded(office, "main_tolls") == before


def test_a_toll_typed_without_area_15s_asks_for_it_and_accuses_nobody(portal):
    office = office_without_rates(portal)
    scope = next(iter(needed(office, "secondary_toll")))
    national = f"15/{scope.split('/')[1]}"
    tolls = office.published["secondary_tolls"]
    office.load_catalogs(
        office.published | {"secondary_tolls": [r for r in tolls if r["demand_area"] != "15"]}
    )

    rates = needed(office, "secondary_toll")
    assert (rates[scope]["basis"], rates[national]["basis"]) == ("published", None)
    assert (
        office.api("analyst").get("/charges?charge=secondary_toll&verdict=over&certainty=firm").json["total"]
        == 0
    )
    page = words(signed_in(office, "analyst").get("/rates"))
    assert f"{Decimal(rates[scope]['value']).scaleb(2):f} Publicada Falta sumarle el del área 15" in page
    assert "(S/ por kWh)" not in page

    office.load_catalogs({"secondary_tolls": tolls})
    assert needed(office, "secondary_toll")[national]["basis"] == "published"


def test_area_15s_toll_is_not_asked_for_where_every_toll_of_its_level_is_adopted(portal):
    office = office_without_rates(portal)
    scopes = list(needed(office, "secondary_toll"))
    own = [scope for scope in scopes if not scope.startswith("15/")]
    assert set(scopes) - set(own) == {f"15/{scope.split('/')[1]}" for scope in own}
    adopted = [{"period": PERIOD, "rate": "secondary_toll", "scope": s, "value": "0.01"} for s in own]
    office.load_catalogs({"adopted_rates": adopted})
    assert list(needed(office, "secondary_toll")) == own


def test_a_rate_that_misses_days_of_the_month_is_missing_and_the_page_names_them(portal, monkeypatch):
    office = office_without_rates(portal)
    analyst = signed_in(office, "analyst")
    monkeypatch.setattr(in_force, "QUICK_TO_RENEW", 0)
    path = f"/rates/new/fose_factors?month={PERIOD}"

    said = confirmed(analyst, path, factor="1.023", valid_from="2026-10-05")
    assert ("No cubre todo octubre de 2026" in said, "del 01/10/2026 al 04/10/2026" in said) == (True, True)
    assert "más envíos" not in said

    confirmed(analyst, path, factor="1.023", valid_from="2026-10-01")
    assert needed(office, "fose_factor")[None]["basis"] == "published"


def test_a_rate_that_covers_the_month_but_not_a_cycle_is_missing(office):
    office.file(tables=(1, 2, 3, 5))
    tolls = [row for row in loaded(office, "secondary_tolls") if row["valid_from"] < "2013-07-01"]
    july = [row | {"valid_from": "2013-07-01"} for row in tolls if (row["valid_to"] or "9") > "2013-07-01"]
    office.load_catalogs({"secondary_tolls": [*(row | {"retracted": "yes"} for row in tolls), *july]})
    assert all(rate["basis"] for rate in needed(office, "secondary_toll").values())

    office.load_catalogs({"supplies": [row | {"billing_day": "25"} for row in loaded(office, "supplies")]})

    assert not any(rate["basis"] for rate in needed(office, "secondary_toll").values())
    assert "del 26/06/2013 al 30/06/2013" in words(signed_in(office, "analyst").get("/rates"))


def test_a_billing_day_holds_from_its_date_and_keeps_the_supplys_other_cells(office):
    analyst, (before, *_) = signed_in(office, "analyst"), loaded(office, "supplies")
    typed = {"code": before["code"].lower(), "billing_day": "25", "valid_from": "2026-01-01"}
    assert "Registró un día de cierre" in confirmed(analyst, "/rates/new/supplies", **typed)
    assert loaded(office, "supplies")[:2] == [
        before | {"valid_to": "2025-12-31"},
        before | {"valid_from": "2026-01-01", "billing_day": "25"},
    ]
    assert "NADIE no figura" in words(analyst.send("/rates/new/supplies", **typed | {"code": "nadie"}))


def test_a_preview_counts_the_months_that_do_not_change_and_lists_the_others(office):
    office.file()
    analyst = signed_in(office, "analyst")
    merger = {"code": office.supplier, "succeeded_by": office.rival, "valid_to": "2026-06-30"}

    idle = words(analyst.send("/rates/new/suppliers", **merger))
    moving = words(analyst.send("/rates/new/main_tolls", **TOLL))

    assert ("1 mes recalculado queda igual" in idle, "Resultados que cambian" in idle) == (True, False)
    assert ("queda igual" in moving, "Resultados que cambian" in moving) == (False, True)


def test_a_supplys_year_gives_the_soles_that_were_billed_but_not_checked(portal):
    office = office_without_rates(portal)

    year = words(signed_in(office, "analyst").get("/supplies/CL0001"))

    soles = r"S/ ([\d,.]+\d)"
    found = re.search(rf"{soles} {soles} {soles} [^/]*sin comprobar, por {soles}", year)
    billed, expected, difference, unchecked = (Decimal(each.replace(",", "")) for each in found.groups())
    assert billed == expected + difference + unchecked


def test_a_merger_and_a_closed_day_are_typed_and_a_circle_is_refused(office):
    analyst = signed_in(office, "analyst")
    merger = {"code": office.supplier, "succeeded_by": office.rival, "valid_to": "2026-06-30"}
    assert "falta su último día" in words(analyst.send("/rates/new/suppliers", **merger | {"valid_to": ""}))
    assert "30/06/2026" in confirmed(analyst, "/rates/new/suppliers", **merger)
    back = analyst.send(
        "/rates/new/suppliers", **merger | {"code": office.rival, "succeeded_by": office.supplier}
    )
    assert (back.status_code, "círculo" in words(back), "línea" in words(back)) == (422, True, False)

    assert "20/10/2026 Decreto" in confirmed(
        analyst, "/rates/new/closed_days", date="2026-10-20", reason="Decreto"
    )
    assert "Aún no hay filas" in confirmed(analyst, "/rates/retractions/closed_days", date="2026-10-20")


@pytest.mark.parametrize(
    ("name", "text", "bears"),
    [
        ("bars", "code,name,kv\nNUEVA,Barra,220", True),
        ("bars", "code,name\nNUEVA,Barra", False),
        ("suppliers", "code,name,valid_to,succeeded_by\nAAAA,A,2012-12-31,G001", True),
        ("supplies", "code,name,valid_to,billing_day\nNUEVO,Planta,2013-03-31,25", True),
        ("fose_factors", "valid_from,valid_to,factor\n2013-06-01,2013-06-15,1.02", True),
        ("fose_factors", "valid_from,valid_to,factor\n2013-08-07,,1.02", True),
        ("fose_factors", "valid_from,valid_to,factor\n2013-10-01,,1.02", False),
        ("closed_days", "date,reason\n2013-07-15,Decreto", False),
    ],
)
def test_a_preview_examines_the_months_that_a_change_may_reach(office, name, text, bears):
    office.file()
    preview = office.api("analyst").upload(
        {f"{name}.csv": text.encode()}, "/catalog-versions", dry_run="true"
    )
    assert [month["period"] for month in preview.json["impact"]["months"]] == ["201307"] * bears
