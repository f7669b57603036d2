import csv
import io
from decimal import Decimal

import openpyxl
from sqlalchemy import delete

from sicli.analysis import cache_keys, codec
from sicli.analysis.charges import inputs, month_summary
from sicli.analysis.charges.in_force import MonthCharges
from sicli.analysis.charges.ranking import Selection
from sicli.charges import recompute
from sicli.sample import Market
from sicli.store import catalogs
from sicli.store.summaries import Summary
from tests.support.office import Office


def month(office, who="analyst", **query):
    response = office.api(who).get("/charges", query_string={"period": "201307", **query})
    assert response.status_code == 200, response.json
    return response.json


def charge(answer, kind="main_toll", position=0):
    return next(each for each in answer["supplies"][position]["charges"] if each["charge"] == kind)


def overbilled(office, soles=4210, line=1, supplier=None):
    filing = office.market.filing(supplier)
    filing.overbill(line, 26, soles)
    return filing


def test_an_overbilling_is_given_with_its_arithmetic_and_totalled_as_firm(office):
    submission = office.file(overbilled(office))
    answer = month(office)
    toll = charge(answer)
    assert (toll["verdict"], toll["difference"], toll["basis"]) == ("over", "4210.00", "published")
    assert toll["trace"][-1]["value"] == "4210.00"
    assert answer["supplies"][0]["submission"] == submission["id"]
    assert [rate["field"] for rate in answer["supplies"][0]["rates"]] == list(range(16, 24))
    assert answer["totals"]["firm"] == {"count": 1, "over": "4210.00", "under": "0.00", "net": "4210.00"}
    assert answer["totals"]["provisional"]["count"] == answer["totals"]["alternative"]["count"] == 0


def test_results_follow_a_correction_a_tariff_import_and_a_withdrawal(office):
    office.file(overbilled(office))
    assert month(office)["totals"]["firm"]["over"] == "4210.00"
    office.file(overbilled(office, 700), tables=(5,))
    assert month(office)["totals"]["firm"]["over"] == "700.00"

    dearer = office.market.catalog_rows["main_tolls"][0] | {"soles_per_kw_month": "20"}
    office.load_catalogs({"main_tolls": [dearer]})
    answer = month(office)
    assert (answer["supplies"][0]["catalog_version"], answer["totals"]["verdicts"]["under"]) == ("2", 2)

    invoice = office.in_force(5)[0]
    office.withdraw(5, [[invoice[1], invoice[2], invoice[4]]])
    assert month(office)["total"] == 1


def test_results_follow_a_contract_that_makes_the_user_large(office):
    filing = office.market.filing()
    office.file(filing)
    assert month(office)["totals"]["verdicts"]["under"] == 0
    filing.set(3, 1, 18, "12.0000")
    office.file(filing, tables=(3,))
    assert month(office)["totals"]["verdicts"]["under"] == 1


def test_results_follow_the_correction_of_an_earlier_month(portal):
    office = Office(portal, Market(supplies=1, periods=("201306", "201307")))
    june = office.market.filing(period="201306")
    office.file(june, tables=(1, 2, 3, 5))
    office.file(tables=(5,))
    assert month(office)["totals"]["provisional"]["count"] == 0
    june.set(5, 1, 14, "9.0000")
    office.file(june, tables=(5,))
    assert month(office)["totals"]["provisional"]["count"] == 1


def test_a_summary_is_worked_out_once_and_again_for_a_new_program_or_when_deleted(office, monkeypatch):
    office.file()
    calls, work_out = [], month_summary.work_out
    monkeypatch.setattr(month_summary, "work_out", lambda *given: calls.append(1) or work_out(*given))
    first = month(office)
    office.file(overbilled(office), dry_run=True)
    assert (month(office), len(calls)) == (first, 1)
    monkeypatch.setattr(cache_keys, "program", lambda: "another")
    assert (month(office), len(calls)) == (first, 2)
    with office.portal.db.write() as session:
        session.execute(delete(Summary))
    assert (month(office), len(calls)) == (first, 3)


def test_a_summary_that_is_out_of_date_is_not_at_hand(office):
    office.file()
    month(office)
    office.file(overbilled(office), tables=(5,))
    assert not MonthCharges(office.portal, "201307").summary.last().is_current


def test_a_supplier_sees_only_its_own_and_a_reader_nothing(office):
    office.file()
    office.file(overbilled(office, supplier=office.rival))
    own = month(office, office.supplier)
    assert {each["supplier"] for each in own["supplies"]} == {office.supplier}
    assert own["totals"]["firm"]["count"] == 0
    for path in ("/charges", "/charges.csv", "/charges.xlsx", "/discrepancies"):
        assert office.api().get(f"{path}?supplier={office.rival}").status_code == 404
        assert office.api("reader").get(path).status_code == 403
    assert office.rival not in office.api().get("/charges.csv").text


def test_a_shared_meter_is_judged_whole_for_analysts_and_hidden_from_its_suppliers(office):
    ours, theirs = office.market.filing(), office.market.filing(office.rival)
    office.file(ours)
    for table in (1, 2, 3, 5):
        theirs.table(table)[:] = [[office.rival, *ours.table(table)[0][1:]]]
    office.file(theirs, tables=(1, 2, 3, 5))
    assert (
        charge(month(office, supplier=office.supplier))["trace"]
        != charge(month(office, office.supplier))["trace"]
    )
    assert charge(month(office, office.supplier))["verdict"] == "not_computable"
    assert office.rival not in office.api().get("/charges").text


def test_loading_only_what_one_supply_needs_gives_what_loading_everything_does(portal):
    office = Office(portal, Market(supplies=13))  # some users have two supplies
    filing = office.market.filing()
    filing.set(3, 11, 18, "9.9000")
    office.file(filing)
    with portal.db.read() as session:
        whole = recompute(inputs.load(session, "201307"), catalogs.current(session))
        assert whole[0].user_class == "large"
        assert [MonthCharges(portal, "201307").traced(session, [each.key])[0] for each in whole] == whole
        assert len(inputs.load(session, "201307", [whole[0].supply]).contracts) == 2


def test_the_list_is_paged_ranked_and_filtered_while_the_totals_stay(office):
    office.file(overbilled(office, 500, line=1))
    office.file(overbilled(office, -900, line=2, supplier=office.rival))
    first = month(office, ranked="true", page_size=1)
    assert (first["total"], first["next_page"], charge(first)["difference"]) == (4, 2, "-900.00")
    over = month(office, verdict="over")
    assert (over["total"], over["totals"]) == (1, first["totals"])
    assert month(office, supply=" cl0001 ")["totals"]["firm"]["net"] == "500.00"


def test_a_toll_unlike_the_others_stands_out_for_analysts_only(office):
    filing = office.market.filing()
    filing.set(5, 1, 16, "14.0000")
    office.file(filing)
    office.file(office.market.filing(office.rival))
    (found,) = month(office, flag="toll_outlier")["supplies"]
    assert found["toll_outlier"] == {"declared": "14.0000", "usual": "12.6000", "suppliers": 1}
    assert "toll_outlier" not in month(office, office.supplier, flag="rate_differs")["supplies"][0]


def test_the_month_is_exported_as_csv_and_xlsx(office):
    office.file(overbilled(office))
    analyst = office.api("analyst")
    rows = list(csv.DictReader(io.StringIO(analyst.get("/charges.csv").data.decode("utf-8-sig"))))
    assert (len(rows), rows[0]["Diferencia (S/)"]) == (8, "4210.00")
    book = openpyxl.load_workbook(io.BytesIO(analyst.get("/charges.xlsx?period=201307").data))
    assert (book["Cargos"]["H2"].value, book["Tarifas"].max_row) == (4210, 17)


def test_the_comparison_of_tables_4_and_5_follows_corrections(office):
    def found():
        return [
            (each["rule"], each["field"]) for each in office.api().get("/discrepancies").json["discrepancies"]
        ]

    wrong = office.market.filing()
    wrong.set(5, 1, 11, f"{Decimal(wrong.table(5)[0][10]) + 20}")
    office.file(wrong, tables=(1, 2, 3, 5))
    assert found() == []
    office.file(tables=(4,))
    assert found() == [("energy-mismatch", 11)]
    office.file(tables=(5,))
    assert found() == []
    invoice = office.in_force(5)[0]
    office.withdraw(4, [[invoice[2], invoice[4], "201307"]])
    assert found() == [("counterpart-missing", None)]


def test_a_month_with_nothing_on_file_is_empty(office):
    for period in ("", "190001", "209912"):
        assert month(office, period=period)["supplies"] == []


def test_a_change_to_the_deadlines_or_the_rounding_is_a_new_program(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_keys, "__file__", str(tmp_path / "sicli/analysis/cache_keys.py"))
    (tmp_path / "sicli/filing").mkdir(parents=True)
    digests = {cache_keys.program.__wrapped__()}
    for source in ("sicli/filing/deadlines.py", "sicli/exact.py"):
        (tmp_path / source).write_text("changed")
        digests.add(cache_keys.program.__wrapped__())
    assert len(digests) == 3


def test_renewing_what_a_filing_touches_gives_what_starting_over_does(portal, monkeypatch):
    office = Office(portal, Market(suppliers=3, supplies=5))
    ours, theirs = office.market.filing(), office.market.filing(office.rival)
    for supplier in office.market.suppliers:
        office.file(office.market.filing(supplier.code))
    loaded, load = [], inputs.load
    monkeypatch.setattr(inputs, "load", lambda *given: loaded.append(given[2]) or load(*given))

    def renewed():
        summary = MonthCharges(portal, "201307").summary.current().value
        with portal.db.read() as session:
            whole = month_summary.work_out(session, "201307", None, portal.settings.policy)
        assert summary == codec.decode(month_summary.MonthSummary, codec.encode(whole))
        return summary

    before = renewed()
    office.file(overbilled(office, supplier=office.rival), tables=(5,))
    assert renewed().totals.firm.over == 4210
    assert loaded[-2] == {row[2] for row in theirs.table(2)}

    theirs.table(1)[0][1] = theirs.table(2)[0][1] = theirs.table(3)[0][1] = ours.table(1)[0][1]
    theirs.set(3, 1, 18, "30.0000")
    office.file(theirs, tables=(1, 2, 3))
    assert Selection(office.supplier).totals(renewed()) != Selection(office.supplier).totals(before)

    for table in (2, 4, 5):
        theirs.table(table)[:] = [[office.rival, *row[1:]] for row in ours.table(table) if "CL0001" in row]
    office.file(theirs, tables=(2, 4, 5))
    assert [conflict.kind for conflict in renewed().conflicts] == ["same-readings", "no-contract"]
    listed = office.api("analyst").get("/conflicts").json["conflicts"]
    assert (listed[0]["suppliers"], Decimal(listed[0]["soles"]) > 0) == (
        sorted([office.supplier, office.rival]),
        True,
    )
