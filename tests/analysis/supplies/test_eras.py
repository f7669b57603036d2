"""The timeline on a supply's page."""

from datetime import date
from xml.etree import ElementTree

import pytest

from catalogs.periods import Days
from sicli.analysis.supplies import charts
from sicli.analysis.supplies.eras import Era, EraKind
from sicli.charts import NARROW
from tests.support.pages import signed_in, words
from validators.model.layouts import CONTRACTS


def timeline_of(office, who):
    page = words(signed_in(office, who).get("/supplies/CL0001"))
    return page[page.index("Línea de tiempo") : page.index("Documentos", page.index("Tramo"))]


def test_staff_see_every_supplier_and_the_gap_and_a_supplier_only_its_own_part(office):
    ours = office.market.filing()
    ours.set(3, 1, CONTRACTS.ends_on, "20130731")
    office.file(ours, (1, 2, 3, 5))
    levels = [{"level": "MT", "valid_to": "2013-12-31"}, {"level": "MAT", "valid_from": "2014-01-01"}]
    office.load_catalogs({"supplies": [{"code": "CL0001", "name": "Planta", **each} for each in levels]})
    alone = timeline_of(office, office.supplier)
    theirs = office.market.filing(office.rival, sites=office.market.suppliers[0].sites[:1])
    theirs.set(3, 1, CONTRACTS.starts_on, "20131001")
    assert office.file(theirs, (1, 2, 3))["status"] == "accepted"

    whole = timeline_of(office, "analyst")
    assert "Sin contrato en la Tabla 3 01/08/2013 30/09/2013" in whole
    assert f"Facturas de {office.supplier} 01/07/2013 31/07/2013" in whole
    assert "Nivel de tensión: MAT 01/01/2014" in whole
    assert f"con {office.rival}" in whole
    assert timeline_of(office, office.supplier) == alone
    assert "Nivel de tensión" not in alone
    assert f"con {office.supplier}" not in timeline_of(office, office.rival)


@pytest.mark.parametrize(
    "days",
    [Days(date.min, date.max), Days(date(2013, 7, 1), date(2013, 7, 1)), Days(date(9000, 1, 1), date.max)],
)
def test_any_dates_and_any_code_can_be_drawn(days):
    svg = charts.timeline([Era(days, EraKind.AGREED, "<G>", "", "")], date(2026, 1, 1), NARROW)
    assert "<G>" in ElementTree.fromstring(svg).itertext()
