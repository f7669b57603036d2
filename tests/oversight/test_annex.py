import html
import re
from decimal import Decimal

import pytest

from catalogs.periods import in_words, period_of, shift
from sicli.charges.doubts import DoubtId
from sicli.common import clock
from sicli.sample import Market
from tests.support.cases import charge_of, oficio, open_case, pdf_text, sheets
from tests.support.office import Office
from tests.support.pages import signed_in, words


@pytest.fixture
def operator(environment):
    environment.update(SICLI_OPERATOR_NAME="Regulador de prueba", SICLI_SUPPORT_EMAIL="ayuda@example.com")


def annex_of(office, case):
    """The PDF's text, and the workbook's sheets."""
    pdf, xlsx = (office.api().get(f"/cases/{case['id']}/annex.{form}").data for form in ("pdf", "xlsx"))
    return pdf_text(pdf), sheets(xlsx)


def analysts_view(office, supply="CL0001"):
    query = f"/charges?period=201307&supplier={office.supplier}&supply={supply}"
    return office.api("analyst").get(query).json["supplies"][0]["charges"][0]


def test_an_annex_names_everyone_and_adds_up_over_months(operator, portal):
    office = Office(portal, Market(supplies=2, periods=["201306", "201307"]))
    june, july = (office.market.filing(period=period) for period in office.market.periods)
    june.overbill(1, 26, 1000)
    july.overbill(1, 26, "4210.25")
    july.overbill(2, 27, -900)
    _, certificate = (office.file(filing)["certificate"] for filing in (june, july))
    case = open_case(office, charge_of(july), charge_of(july, 2, "secondary_toll"), charge_of(june)).json

    text, book = annex_of(office, case)

    customers = [part for site in july.supplier.sites for part in (site.user.name, site.user.ruc, site.name)]
    parties = [july.supplier.name, "Regulador de prueba", "ayuda@example.com", *customers]
    for fact in (*parties, case["number"], "Oficio 123-2013", certificate, "D.S. 009-93-EM", "Versión 1"):
        assert fact in text
        assert fact in str(book)
    assert "Diferencia total: S/ 5,210.25 facturados de más y S/ 900.00 facturados de menos" in text
    assert "Facturado de menos, con resultado firme 1 −900.00" in text
    assert [(row[0], row[3]) for row in book["Por mes"][1:]] == [
        ("201306", 1000),
        ("201307", 3310.25),
        ("Total", 4310.25),
    ]
    assert [row[10] for row in book["Cargos"][1:]] == [1000, 4210.25, -900]
    assert "main_toll" not in text


def test_an_annex_has_one_name_for_the_expected_amount_and_defines_it(office):
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    office.file(filing)

    for content in map(str, annex_of(office, open_case(office, charge_of(filing)).json)):
        assert "Esperado (S/)" in content
        assert "«Esperado» es el importe que correspondía facturar" in content
        assert not re.search("debido|recalculado", content, re.IGNORECASE)


def test_an_annex_states_each_doubts_cause_without_its_remedy(office):
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    filing.set(5, 1, 11, str(Decimal(filing.table(5)[0][10]) * 4))
    office.file(filing)
    doubts = [d["text"].removesuffix(f" {DoubtId(d['id']).remedy}") for d in analysts_view(office)["doubts"]]

    text, book = annex_of(office, open_case(office, charge_of(filing)).json)

    assert doubts
    assert all(doubt in book["Cargos"][1][book["Cargos"][0].index("Notas")] for doubt in doubts)
    assert "Resultado provisional. Duda: " in text
    assert not any(doubt.remedy in text + str(book) for doubt in DoubtId)


def test_an_annex_and_its_case_give_the_interest_on_the_secondary_toll(portal):
    office = Office(portal, Market(supplies=2, periods=[shift(period_of(clock.today()), -12)]))
    filing = office.market.filing()
    filing.overbill(1, 27, 10000)
    filing.overbill(1, 26, 5000)
    office.file(filing)

    case = open_case(office, charge_of(filing), charge_of(filing, 1, "secondary_toll")).json
    text, book = annex_of(office, case)

    assert (case["interest"], [row[-1] for row in book["Cargos"][1:]]) == ("1200.00", [None, 1200])
    assert f"a {in_words(case['interest_as_of'])}: S/ 1,200.00" in text
    for content in (text, str(book)):
        assert "10000.00 × (1.12^(12/12) − 1)" in content
        assert "056-2020-OS/CD" in content


def file_as_rival(office, ours, contracted_mw, same_meter):
    """The rival reports our first customer: on our meter with our readings, or on a supply of its own."""
    theirs = office.market.filing(office.rival)
    if same_meter:
        supply = ours.supplier.sites[0].code
        for table in (1, 2, 3, 4, 5):
            rows = [row for row in ours.table(table) if supply in row] or ours.table(table)[:1]
            theirs.table(table)[:] = [[office.rival, *row[1:]] for row in rows]
    else:
        for table in (1, 2, 3):
            theirs.set(table, 1, 2, ours.table(1)[0][1])
    theirs.set(1, 1, 3, "Nombre que solo da la otra empresa")
    for field, value in ((18, contracted_mw), (19, "0.0000")):
        theirs.set(3, 1, field, value)
    assert office.file(theirs)["status"] == "accepted"


@pytest.mark.parametrize("same_meter", [True, False], ids=["shared meter", "user class"])
def test_another_suppliers_filings_change_the_amount_due_and_nothing_in_the_arithmetic(office, same_meter):
    ours = office.market.filing()
    ours.overbill(1, 26, 4210)
    office.file(ours)
    alone = open_case(office, charge_of(ours)).json
    office.api("analyst").post(f"/cases/{alone['id']}/close", json={"outcome": "justified"})
    if same_meter:
        ours.overbill(1, 26, -(Decimal(ours.table(5)[0][25]) * Decimal("0.7")).quantize(1))
        office.file(ours, [5])
    file_as_rival(office, ours, "9.8765", same_meter)
    charge = analysts_view(office)
    assert charge["expected"] != alone["charges"][0]["opened"]["expected"]

    case = open_case(office, charge_of(ours)).json
    text, book = annex_of(office, case)

    def inputs(sheets):
        return [row[2:] for row in sheets["Cálculos"] if not row[2].startswith(("Facturado", "Diferencia"))]

    assert case["claimed"] == charge["difference"]
    assert inputs(book) == inputs(annex_of(office, alone)[1])
    assert "Diferencia =" not in text
    assert "su resultado no es el importe esperado" in text
    shown = text + str(book) + office.api().get(f"/cases/{case['id']}").text
    for secret in (office.rival, "9.8765", "otra empresa", "tro suministrador", "Gran usuario"):
        assert secret not in shown
    assert (alone["warnings"], "depende de datos de otra empresa" in case["warnings"][0]) == ([], True)
    assert case["outstanding"] == case["claimed"]


@pytest.mark.parametrize("same_meter", [True, False], ids=["shared meter", "user class"])
def test_a_later_filing_of_another_supplier_moves_nothing_in_a_case(office, same_meter):
    ours = office.market.filing()
    ours.overbill(1, 26, 4210)
    office.file(ours)
    path = f"/cases/{open_case(office, charge_of(ours)).json['id']}"
    before = office.api().get(path).json

    file_as_rival(office, ours, "9.8765", same_meter)

    assert office.api().get(path).json == before


def test_a_conflict_is_the_subject_of_a_case_that_tells_the_supplier_only_the_analysts_text(office):
    ours = office.market.filing()
    office.file(ours)
    file_as_rival(office, ours, "9.8765", same_meter=True)
    api, analyst = office.api("analyst"), signed_in(office, "analyst")
    (conflict,) = api.get("/conflicts?period=201307").json["conflicts"]
    assert "Conflictos entre empresas en julio de 2013 1" in words(analyst.get("/"))

    link = re.search(r'href="(/cases/new/month[^"]+)"', analyst.get("/charges/conflicts?period=201307").text)[
        1
    ]
    assert conflict["message"] in words(analyst.send(html.unescape(link), **oficio()))

    (case,) = api.get("/cases").json["cases"]
    assert (case["subject"], case["about"]["message"]) == ("month", conflict["message"])
    listed = words(analyst.get("/charges/conflicts?period=201307"))
    assert f"Caso {case['number']} con {office.supplier}" in listed
    assert re.findall(r"Abrir un caso con (\w+)", listed) == [office.rival]
    path, about = f"/cases/{case['id']}", {"kind": conflict["kind"], "supply": conflict["supply"]}
    shown = office.api().get(path).text + words(signed_in(office).get(path))
    assert not re.search(f"{office.rival}|about|onflict|lecturas|pendiente", shown)
    body = {"supplier": office.supplier, "period": "201307", "about": about, **oficio()}
    others = ({}, {"about": about | {"kind": "two-rucs"}}, {"supplier": office.rival})
    assert [api.post("/cases", json=body | other).status_code for other in others] == [409, 422, 201]
