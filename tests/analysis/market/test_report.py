"""The month's report: its pages, its workbook and its PDF."""

import io
from decimal import Decimal

import openpyxl
from pypdf import PdfReader

from sicli.analysis import refreshing
from sicli.analysis.market import invoices, load, registers
from sicli.analysis.market.data import MarketData
from sicli.analysis.market.groupings import Grouping
from sicli.analysis.market.report.month import MonthReport
from sicli.analysis.market.report.topics import Topic
from sicli.sample.rates import system_peak
from tests.support.pages import signed_in, words


def energy(office, period, *suppliers):
    rows = [row for code in suppliers for row in office.in_force(5, period, code)]
    return sum(Decimal(row[10]) + Decimal(row[11]) for row in rows)


def test_a_missing_filing_does_not_read_as_a_fall(office, file_months):
    file_months("201306")
    file_months("201307", suppliers=[office.supplier])
    june, july = (energy(office, period, office.supplier) for period in ("201306", "201307"))
    with office.portal.db.read() as session:
        report = MonthReport(MarketData(office.portal.db, session), None)
        assert report.changes("mwh", "201307") == [((july - june) / june * 100, True), None]
        assert report.changes("mwh", office.rival, Grouping.SUPPLIER) == [None, None]
        assert not report.changes("mwh", office.supplier, Grouping.SUPPLIER)[0].partial
    analyst = signed_in(office, "analyst")
    assert "Mes incompleto: hay 3 de las 5 facturas esperadas" in words(analyst.get("/market"))
    assert "Incompleto: 0 de 2" in words(analyst.get("/market?topic=groups"))


def test_every_page_opens_with_no_data_and_a_supplier_sees_no_rival(office, file_months):
    analyst, clerk = signed_in(office, "analyst"), signed_in(office)
    paths = [
        *(f"/market?topic={topic}" for topic in Topic),
        "/market?topic=groups&by=brg",
        "/market?period=199001",
    ]
    assert all("No hay facturas vigentes" in words(analyst.get(path)) for path in paths)
    file_months("201307")
    assert "Concentración por mes" in words(analyst.get(paths[1]))
    for path in paths:
        assert "Solo los clientes de" in (page := words(clerk.get(path)))
        assert office.rival not in page


def test_a_doubtful_invoice_is_counted_and_named(office, file_months):
    file_months("201307", suppliers=[office.supplier], edit=lambda filing: filing.set(5, 2, 12, "2500000"))
    page = words(signed_in(office, "analyst").get("/market"))
    assert "1 factura del mes tiene una unidad dudosa" in page
    assert f"CL0002 {office.market.suppliers[0].sites[1].name}" in page


def test_the_summed_curve_adds_each_interval_and_follows_a_correction(office):
    filing, peak = office.market.filing(period="201307"), system_peak("201307")

    def summed():
        with office.portal.db.read() as session:
            return load.of_month(MarketData(office.portal.db, session), "201307")

    office.file(filing)
    at_peak = [row for row in filing.table(4) if row[3] == f"{peak:%Y%m%d%H%M}"]
    assert summed().mw_at(peak) == sum(Decimal(row[4]) for row in at_peak) * 4 / 1000
    filing.table(4).remove(at_peak[0])
    filing.table(4).insert(0, [*at_peak[0][:3], "201307010000", "5.0000", "1.0000"])  # it is June's
    office.file(filing, (4,))
    days = list(summed().days())
    assert sum(day.mwh for day in days) * 1000 == sum(Decimal(row[4]) for row in filing.table(4)[1:])
    assert [day.day for day in days if day.curves < 3] == [peak.date()]
    page = signed_in(office).get("/market?topic=load")
    assert "Tienen curva 3 de 3 suministros. En la máxima demanda del SEIN" in words(page)


def test_the_summed_curve_tells_the_staff_alone_that_a_meter_may_count_twice(office):
    ours, theirs = office.market.filing(), office.market.filing(office.rival)
    office.file(ours)
    office.file(theirs)
    analyst, note = signed_in(office, "analyst"), "curvas de más de una empresa"
    assert note not in words(analyst.get("/market?topic=load"))

    for table in (1, 2, 4, 5):
        theirs.table(table)[:] = [[office.rival, *row[1:]] for row in ours.table(table)]
    assert office.file(theirs, tables=(1, 2, 4, 5))["status"] == "accepted"

    assert f"{note}: {len(ours.table(2))}." in words(analyst.get("/market?topic=load"))
    assert note not in words(signed_in(office).get("/market?topic=load"))


def test_after_a_refresh_no_row_is_read_again(office, monkeypatch):
    office.file()
    refreshing.refresh(office.portal)
    for module, name in (
        (invoices, "frame"),
        (registers, "terms"),
        (registers, "supplies"),
        (load.curves, "whole"),
    ):
        monkeypatch.delattr(module, name)
    assert office.api("analyst").get("/market/report.xlsx").status_code == 200


def test_the_workbook_has_exact_figures_and_the_pdf_has_every_section(office, file_months):
    office.load_catalogs({"suppliers": [{"code": office.rival, "name": "=1+1 <b> 電"}]})
    file_months("201306", "201307")
    analyst = office.api("analyst")
    book = openpyxl.load_workbook(io.BytesIO(analyst.get("/market/report.xlsx").data))
    period, supplies, mwh, *_, complete = (cell.value for cell in book["Energía"][2])
    assert (period, supplies, complete) == ("201307", 5, "5 de 5")
    assert Decimal(str(mwh)) == energy(office, "201307", office.supplier, office.rival)
    paper = PdfReader(io.BytesIO(analyst.get("/market/report.pdf?period=201307").data))
    text = "\n".join(page.extract_text() for page in paper.pages)
    for said in (
        "julio de 2013",
        "por departamento",
        "Concentración",
        "Contratos que vencen",
        "=1+1 <b> [U+96FB]",
    ):
        assert said in text
