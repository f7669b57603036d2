import io
import re
from datetime import date, datetime

import openpyxl
from flask import render_template_string

from sicli.common.columns import DAY, SOLES, SUPPLY, TEXT, Column
from sicli.web.presenters import list_exports
from tests.support.cases import charge_of, open_case, sheets
from tests.support.pages import signed_in, words


def rows_of(response):
    header, *rows = openpyxl.load_workbook(io.BytesIO(response.data)).active.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_a_list_downloads_whole_with_names_and_under_its_filters(office):
    accepted = office.file(office.market.filing())
    admin, rival = signed_in(office, "admin"), signed_in(office, office.rival)

    [sent] = rows_of(admin.get("/submissions?format=xlsx&page=2"))
    assert (sent["Empresa"], sent["Resultado"]) == (office.supplier, "Aceptado")
    assert sent["Razón social"] in words(admin.get(f"/submissions/{accepted['id']}"))
    assert rows_of(admin.get("/submissions?format=xlsx&status=rejected")) == []
    for path in ("/submissions", "/supplies", "/documents/missing"):
        assert {row["Empresa"] for row in rows_of(admin.get(f"{path}?format=xlsx"))} == {office.supplier}
        assert 'href="?format=xlsx"' in admin.get(path).text
        assert rows_of(rival.get(f"{path}?format=xlsx")) == []
    month = rows_of(admin.get(f"/compliance/201307?supplier={office.supplier}&format=xlsx"))
    assert {row["Factura (Tabla 5)"] for row in month} == {"Con retraso"}
    assert office.account().email in [row["Correo"] for row in rows_of(admin.get("/users?format=xlsx"))]
    assert f"Envío {accepted['id'][:8]}" in [
        row["Sobre"] for row in rows_of(admin.get("/audit-log?format=xlsx"))
    ]


def test_a_list_too_long_for_a_workbook_is_refused_and_never_cut_short(office, monkeypatch):
    monkeypatch.setattr(list_exports, "MOST_ROWS", 1)
    office.account("analyst")

    refused = signed_in(office, "admin").get("/users?format=xlsx")

    assert refused.status_code == 422
    assert "acótela con sus filtros" in words(refused)


def test_every_list_gives_its_dates_as_date_cells(office):
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    office.file(filing)
    open_case(office, charge_of(filing))
    admin, api = signed_in(office, "admin"), office.api("analyst")

    dates = [
        rows_of(admin.get("/submissions?format=xlsx"))[0]["Recibido"],
        rows_of(admin.get("/audit-log?format=xlsx"))[0]["Cuándo"],
        rows_of(admin.get("/documents/missing?format=xlsx"))[0]["Firma o vigencia"],
        *(rows_of(api.get("/cases.xlsx"))[0][heading] for heading in ("Apertura", "Plazo")),
        sheets(api.get("/compliance.xlsx?from=201307&to=201307").data)["Detalle"][1][4],
        *(
            row["Valor vigente"]
            for row in rows_of(admin.get("/rates/export.xlsx"))
            if "SEIN" in row["Tarifa"]
        ),
    ]

    assert [type(each) for each in dates] == [datetime] * 7


def test_the_columns_of_an_export_also_draw_its_page(office):
    page = """{% import "components.html" as ui %}{{ ui.listing("Lista", columns, items) }}"""
    columns = [
        Column("Suministro", lambda row: row[0], SUPPLY),
        Column("Nombre", lambda row: row[1], TEXT),
        Column("Desde", lambda row: row[2], DAY),
        Column("Importe", lambda row: row[3], SOLES),
    ]
    items = [("CL0001", "<b>Mina</b>", date(2013, 7, 5), None)]

    with office.app.test_request_context():
        html = render_template_string(page, columns=columns, items=items)

    assert re.findall("<td.*?>(.*?)</td>", html) == [
        '<a href="/supplies/CL0001">CL0001</a>',
        "&lt;b&gt;Mina&lt;/b&gt;",
        "05/07/2013",
        "—",
    ]
