"""One word for one thing, and names beside codes, across the pages that show a supply's charges."""

import re

import pytest

from tests.support.cases import charge_of, open_case, pdf_text, sheets
from tests.support.pages import signed_in, words


@pytest.fixture
def pages(office, overbilled):
    case = open_case(office, charge_of(overbilled)).json
    return {
        "ranking": "/charges",
        "trace": "/charges/201307/CL0001",
        "case": f"/cases/{case['id']}",
        "new case": f"/cases/new?supplier={office.supplier}&supply=CL0001&period=201307",
    }


def test_the_amount_that_a_charge_should_be_has_one_name(office, pages):
    analyst = signed_in(office, "analyst")

    for path in pages.values():
        text = words(analyst.get(path))
        assert "Facturado Esperado Diferencia" in text, path
        assert not re.search("debido|recalculado", text, re.IGNORECASE), path


def test_a_bars_name_stands_beside_its_code(office, overbilled, pages):
    analyst, point = signed_in(office, "analyst"), overbilled.supplier.sites[0].point
    names = {bar["code"]: bar["name"] for bar in office.market.catalog_rows["bars"]}
    data = [f"/data?table={table}&period=201307" for table in (3, 4, 5)]

    for path in (pages["case"], pages["new case"], "/supplies/CL0001", "/documents/missing", *data):
        text = re.sub(r"\d+\. COD_\w+ \S+", "", words(analyst.get(path)))
        assert point in text, path
        for code, name in names.items():
            assert not re.search(rf"\b{code}\b(?! (· )?{re.escape(name)})", text), (path, code)
    assert f"en el punto {point} · {names[point]}" in words(analyst.get(pages["trace"]))
    assert f"{point} · {names[point]}" in pdf_text(analyst.get(f"{pages['case']}/annex.pdf").data)
    assert names[point] in sheets(analyst.get(f"{pages['case']}/annex.xlsx").data)["Cargos"][1]


def test_the_row_to_correct_is_identified_in_words(office, overbilled):
    clerk, site = signed_in(office), overbilled.supplier.sites[0]
    link = re.search(r'href="(/data/correction[^"]+)"', clerk.get("/data?table=5&period=201307").text)[1]

    text = words(clerk.get(link.replace("&amp;", "&")))

    assert "julio de 2013" in text
    assert f"{site.code} · {site.name}" in text
    assert f"{site.point} · " in text


def test_the_rows_that_a_filing_changes_are_named_in_words(office, overbilled):
    filing, site = office.market.filing(), overbilled.supplier.sites[0]
    filing.set(4, 1, 5, "1.0000")
    corrected = office.file(filing, tables=(4, 5))

    text = words(signed_in(office).get(f"/submissions/{corrected['id']}"))

    supply, point = re.escape(f"{site.code} · {site.name}"), rf"{site.point} · [^;]+"
    assert re.search(f"Cuáles cambian en la Tabla 4 {supply}; {point}; julio de 2013", text)
    assert re.search(f"Después julio de 2013; {supply}; {point}", text)
