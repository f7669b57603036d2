import html
import re
from decimal import Decimal

import pytest

from sicli.analysis import refreshing
from tests.support.cases import sheets
from tests.support.pages import signed_in, words
from validators.model.layouts import CONTRACTS


@pytest.fixture
def filed(office):
    ours, theirs = office.market.filing(), office.market.filing(office.rival)
    ours.overbill(2, 26, 4210)
    ours.set(5, 1, 16, "14.0000")
    ours.set(2, 1, 4, "Planta <i>Sur</i>")
    del ours.table(4)[4:8]
    theirs.overbill(1, 27, -9000)
    theirs.set(5, 2, 14, "9.0000")
    theirs.overbill(2, 30, -Decimal(theirs.table(5)[1][29]))
    theirs.set(5, 2, 30, "")
    office.file(ours)
    office.file(theirs)
    return office


def listed(response):
    return re.findall(r"(CL\d+) · ([\w ]+)<", response.text)


def test_charges_are_ranked_by_money_and_filtered(filed):
    analyst = signed_in(filed, "analyst")
    assert listed(analyst.get("/charges"))[:2] == [
        ("CL0003", "Peaje secundario"),
        ("CL0002", "Peaje principal"),
    ]
    assert listed(analyst.get("/charges?verdict=over")) == [("CL0002", "Peaje principal")]
    outliers = analyst.get("/charges?flag=toll_outlier&charge=main_toll")
    assert "Declara S/ 14.00; lo usual es S/ 12.60" in words(outliers)
    assert "Falta el importe facturado" in words(analyst.get("/charges?verdict=not_computable"))
    assert "La demanda facturada no es la de la curva" in words(analyst.get("/charges/discrepancies"))
    assert analyst.get("/charges/export.xlsx").data.startswith(b"PK")


def test_the_list_is_exported_as_it_is_filtered_and_with_names(filed):
    analyst, supplier = signed_in(filed, "analyst"), filed.market.suppliers[0]
    link = re.search(r'href="(/charges/list.xlsx[^"]+)"', analyst.get("/charges?verdict=over").text)[1]

    _, row = sheets(analyst.get(html.unescape(link)).data)["Diferencias"]

    assert row[:4] == (supplier.code, supplier.name, "CL0002", supplier.sites[1].name)
    assert row[8:11] == (4210, "Facturado de más", "Firme")


def test_a_choice_without_invoices_does_not_look_like_a_clean_result(office):
    office.file()
    analyst = signed_in(office, "analyst")

    for query in (f"supplier={office.rival}", "supply=Molienda"):
        page = words(analyst.get(f"/charges?{query}"))
        assert ("no se comprobó ningún cargo" in page, "Diferencias firmes" in page) == (True, False)


def test_a_trace_says_how_much_was_billed_over_and_shows_the_rates(filed):
    analyst = signed_in(filed, "analyst")
    page = words(analyst.get("/charges/201307/CL0002"))
    assert "Peaje principal: facturado S/ 4,210.00 de más" in page
    assert "Esperado (S/) = peaje × kW × FPMdP × PPMT = 12.6" in page
    assert "14 12.6 Difiere" in words(analyst.get("/charges/201307/CL0001"))


def test_a_supplys_page_gives_its_gaps_in_words_and_links_to_charts_that_load(filed):
    clerk = signed_in(filed)
    response = clerk.get("/supplies/cl0001")
    assert "del 01/07 a las 01:00 al 01/07 a las 02:00 (4 intervalos)" in words(response)
    assert "Planta &lt;i&gt;Sur" in response.text
    charts = re.findall(r'<img src="([^"]+)"', response.text)
    assert [clerk.get(url.replace("&amp;", "&")).mimetype for url in charts] == ["image/svg+xml"] * 2


def test_a_cell_of_the_grid_leads_to_its_supplies(filed):
    analyst = signed_in(filed, "analyst")
    assert "También hay envíos de julio de 2013" in words(analyst.get("/compliance"))
    cell = f"/compliance/201307?supplier={filed.rival}"
    assert cell in analyst.get("/compliance?from=201306&to=201308").text
    assert "Suministros completos: 2 de 2" in words(analyst.get(cell))


def test_a_supplier_reaches_nothing_of_another(filed):
    clerk = signed_in(filed)
    for path in ("/charges", "/charges/discrepancies", "/charges/export.csv", "/compliance", "/supplies"):
        assert not re.search(f"{filed.rival}|CL0003|CL0004|atípico", clerk.get(path).text)
        assert clerk.get(f"{path}?supplier={filed.rival}").status_code == 404
    for path in (
        "/charges/201307/CL0003",
        "/supplies/CL0003",
        "/charts/curve.svg?supply=CL0003&period=201307",
    ):
        assert clerk.get(path).status_code == 404


def test_no_address_breaks_a_page(filed):
    analyst = signed_in(filed, "analyst")
    names = ("period", "from", "to", "supply", "point", "q", "page", "verdict", "flag")
    paths = (
        *("/charges", "/charges/discrepancies", "/charges/{}/CL0001", "/charges/201307/{}", "/compliance"),
        *("/compliance/{}", "/supplies", "/supplies/CL0001", "/supplies/{}", "/charts/curve.svg"),
    )
    for value in ("%00", "190001", "209912", "-1", "9" * 30, "ñ"):
        query = "&".join(f"{name}={value}" for name in names)
        for path in paths:
            for supplier in ("", filed.supplier):
                assert analyst.get(f"{path.format(value)}?{query}&supplier={supplier}").status_code < 500
    assert "Elija hasta 36 meses" in words(analyst.get("/compliance?from=201308&to=201307"))


def both_with_one_supply(office):
    """Two filings, of which the rival's repeats the supplier's rows for CL0001."""
    ours, theirs = office.market.filing(), office.market.filing(office.rival)
    for table in (1, 2, 3, 4, 5):
        rows = [row for row in ours.table(table) if "CL0001" in row] or ours.table(table)[:1]
        theirs.table(table)[:] = [[office.rival, *row[1:]] for row in rows]
    return ours, theirs


def test_a_supply_has_no_discrepancies_only_where_each_invoice_met_its_own_curve(office):
    ours, theirs = both_with_one_supply(office)
    analyst = signed_in(office, "analyst")
    filed = [office.file(ours, (1, 2, 3, 5)), office.file(theirs, (1, 2, 3, 4))]
    assert [each["status"] for each in filed] == ["accepted", "accepted"]

    assert "No hay discrepancias" not in words(analyst.get("/supplies/CL0001"))

    office.file(ours, (4,))
    assert "No hay discrepancias" in words(analyst.get(f"/supplies/CL0001?supplier={office.supplier}"))


def test_a_supplys_page_names_its_conflict_to_analysts_alone(office):
    ours, theirs = both_with_one_supply(office)
    assert [office.file(filing)["status"] for filing in (ours, theirs)] == ["accepted", "accepted"]
    refreshing.refresh(office.portal)

    pages = [words(signed_in(office, who).get("/supplies/CL0001")) for who in ("analyst", office.supplier)]

    assert ["Conflicto entre empresas" in page for page in pages] == [True, False]


def test_a_charge_that_lacks_a_table_links_to_what_was_filed(filed):
    page = signed_in(filed, "analyst").get("/charges/201307/CL0004").text

    assert f'href="/compliance/201307?supplier={filed.rival}">Ver qué se presentó del mes' in page


def test_a_trace_offers_the_rates_page_only_where_a_rate_would_mend_it(office):
    part = office.market.filing()
    part.set(3, 1, CONTRACTS.starts_on, "20130721")
    del part.table(4)[: 20 * 96]
    assert office.file(part)["status"] == "accepted"
    analyst = signed_in(office, "analyst")

    def main_toll(supply):
        return re.search(
            r'-main_toll">\s*<h3>.*?</section>', analyst.get(f"/charges/201307/{supply}").text, re.S
        )[0]

    assert "un mes completo de suministro" in main_toll("CL0001")
    assert "registrar las tarifas" not in main_toll("CL0001")

    peak = office.market.catalog_rows["system_peaks"][0]
    office.load_catalogs({"system_peaks": [{**peak, "retracted": "yes"}]})
    assert "registrar las tarifas" in main_toll("CL0002")
