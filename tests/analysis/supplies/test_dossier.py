from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from xml.etree import ElementTree

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from catalogs import formats
from catalogs.periods import LIMA
from catalogs.snapshot import Catalogs
from sicli.analysis.supplies import charts
from sicli.analysis.supplies.load_profile import build_profile
from tests.support.pages import signed_in, words
from validators.model.curves import ABSENT, EMPTY, INTERVAL, Blocks, Curve, CurveSummary
from validators.model.layouts import INVOICES
from validators.model.records import Invoice

JULY = 31 * 96
CURVE = "supply=CL0001&period=201307"


def profile(readings, skipped=0):
    """Of July 2013, with its first reading that many intervals into the month."""
    first, nothing = datetime(2013, 7, 1) + (skipped + 1) * INTERVAL, Blocks(0, 0, 0, 0)
    last = first + (len(readings) - 1) * INTERVAL
    summary = CurveSummary("G", "S", "P", "201307", first, last, len(readings), 0, nothing, nothing)
    return build_profile(Curve(summary, np.array(readings), np.array(readings)), [], Catalogs())


def test_a_search_ignores_accents_case_and_the_order_of_words(office):
    office.file(tables=(1, 2))
    analyst, ruc = office.api("analyst"), office.in_force(2)[1][1]
    found = {
        q: [each["supply"] for each in analyst.get(f"/supplies?q={q}").json["supplies"]]
        for q in ("HILADOS compania", ruc, "cl000", "%25")
    }
    assert list(found.values()) == [["CL0001"], ["CL0002"], ["CL0001", "CL0002"], []]


def test_each_version_names_the_submission_that_brought_it_and_the_one_that_ended_it(office):
    first, filing = office.file(), office.market.filing()
    filing.overbill(1, 26, 10)
    second = office.file(filing, tables=(5,))
    versions = office.api().get("/versions?supply=cl0001").json["versions"]
    assert [(each["table"], each["submission"], each["superseded_by"]) for each in versions] == [
        (5, second["id"], None),
        (5, first["id"], second["id"]),
        *((table, first["id"], None) for table in (4, 3, 2)),
    ]
    record = office.api().get("/supplies/cl0001").json
    assert (record["invoices"], record["contracts"]) == (filing.table(5)[:1], filing.table(3)[:1])


def test_of_a_shared_supply_a_supplier_sees_only_its_own_rows(office):
    ours, theirs = office.market.filing(), office.market.filing(office.rival)
    for table in range(1, 6):
        theirs.table(table)[:] = [[office.rival, *row[1:]] for row in ours.table(table)]
    office.file(ours)
    assert office.file(theirs)["status"] == "accepted"
    for path in ("/supplies", "/supplies/CL0001", "/versions?supply=CL0001", f"/curves?{CURVE}"):
        assert office.rival in office.api("analyst").get(path).text
        own = office.api().get(path).text
        assert (office.supplier in own, office.rival in own) == (True, False)
    assert office.api("analyst").get(f"/charts/curve.svg?{CURVE}").status_code == 422


def test_anothers_supply_does_not_exist(office):
    office.file()
    for path in (
        "/supplies/CL0001",
        f"/charts/curve.svg?{CURVE}",
        f"/curves?{CURVE}&supplier={office.supplier}",
    ):
        assert office.api(office.rival).get(path).status_code == 404


def test_absent_and_empty_readings_merge_into_one_gap(office):
    filing = office.market.filing()
    filing.set(4, 101, 5, "")
    del filing.table(4)[96:100]
    office.file(filing)
    (curve,) = office.api().get(f"/curves?{CURVE}").json["curves"]
    assert curve["gaps"] == [
        {"starts_at": "2013-07-02T00:00:00-05:00", "ends_at": "2013-07-02T01:15:00-05:00", "intervals": 5}
    ]
    assert curve["readings_kwh"][95:97] == [filing.table(4)[95][4], None]


def test_days_before_the_contract_are_no_gap(office):
    filing = office.market.filing()
    filing.set(3, 1, 7, "20130711")
    del filing.table(4)[: 10 * 96]
    office.file(filing, tables=(1, 2, 3, 4))
    (curve,) = office.api().get(f"/curves?{CURVE}").json["curves"]
    assert (curve["gaps"], len(curve["readings_kwh"])) == ([], JULY)


@given(skipped=st.integers(-288, 288), holes=st.sets(st.integers(1, JULY - 2), max_size=30))
def test_the_gaps_are_the_months_intervals_without_a_reading_and_never_touch(skipped, holes):
    laid = profile([ABSENT if n in holes else n for n in range(JULY)], skipped)
    start = datetime(2013, 7, 1, tzinfo=LIMA)
    in_gaps = [(gap.starts_at - start) // INTERVAL + n for gap in laid.gaps for n in range(gap.intervals)]
    assert in_gaps == sorted(set(range(JULY)) - {n + skipped for n in range(JULY) if n not in holes})
    assert all(
        before.ends_at < after.starts_at for before, after in zip(laid.gaps, laid.gaps[1:], strict=False)
    )


def test_a_chart_is_svg_under_a_policy_that_runs_no_script(office):
    office.file()
    for kind in ("curve", "heatmap"):
        response = office.api().get(f"/charts/{kind}.svg?{CURVE}")
        assert (response.mimetype, "Horas de punta" in response.text) == ("image/svg+xml", True)
        assert "Sin lectura" not in response.text
        assert response.headers["Content-Security-Policy"].startswith("default-src 'none'")


def test_idle_and_empty_curves_are_drawn_from_several_threads_at_once():
    jobs = [
        (draw, profile([units] * 96)) for draw in (charts.load_curve, charts.heat_map) for units in (0, EMPTY)
    ]
    with ThreadPoolExecutor(4) as pool:
        drawn = list(pool.map(lambda job: job[0](job[1]), jobs))
    assert all(ElementTree.fromstring(svg).tag.endswith("svg") and "Sin lectura" in svg for svg in drawn)


def test_the_page_sets_each_metered_quantity_beside_the_invoices_own(office):
    office.file()
    page, invoice = words(signed_in(office).get("/supplies/CL0001")), Invoice(office.in_force(5)[0])
    for label, field in (
        ("Energía en punta (kWh)", INVOICES.peak_mwh),
        ("Energía fuera de punta (kWh)", INVOICES.off_peak_mwh),
        ("Máxima demanda en punta (kW)", INVOICES.peak_mw),
        ("Máxima demanda fuera de punta (kW)", INVOICES.off_peak_mw),
    ):
        _, billed, *_ = page.partition(label)[2].split()
        assert billed == formats.figure(invoice.required(field) * 1000)
