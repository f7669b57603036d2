import re
from decimal import Decimal

import pytest

from sicli.sample import Market
from tests.support.cases import charge_of, open_case, pdf_text, sheets
from tests.support.office import Office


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


def test_an_annex_states_each_doubt(office):
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    filing.set(5, 1, 11, str(Decimal(filing.table(5)[0][10]) * 4))
    office.file(filing)
    doubts = [doubt["text"] for doubt in analysts_view(office)["doubts"]]

    text, book = annex_of(office, open_case(office, charge_of(filing)).json)

    assert doubts
    assert all(doubt in book["Cargos"][1][book["Cargos"][0].index("Notas")] for doubt in doubts)
    assert "Resultado provisional. Duda: " in text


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
