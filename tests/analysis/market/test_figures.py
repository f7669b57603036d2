"""The sums behind `GET /market`."""

from collections import defaultdict
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sqlalchemy import delete, insert

from sicli.analysis.market import figures, invoices, spread
from sicli.analysis.market.data import MarketData
from sicli.analysis.market.groupings import Grouping
from sicli.analysis.market.report.month import MonthReport
from sicli.store.history import HistoryFile
from sicli.store.versions import State, Version
from tests.support.cases import pdf_text, sheets
from tests.support.pages import signed_in, words

JULY = "from=201307&to=201307"


def put_as_history(office, rows_by_table):
    """In place of all the rows on file, with no validation, as published history is."""
    with office.portal.db.write() as session:
        session.execute(delete(Version))
        file = HistoryFile(
            sha256=str(session.query(HistoryFile).count()), name="", edition="", versions_added=1
        )
        session.add(file)
        session.flush()
        for table, rows in rows_by_table.items():
            for number, row in enumerate(rows):
                columns = {"supplier": row[0], "supply": row[2], "period": row[1] if table == 5 else ""}
                columns |= {"key": str(number), "state": State.IN_FORCE, "lease_token": "", "cells": row}
                session.execute(
                    insert(Version).values(table_number=table, history_file_id=file.id, **columns)
                )


def invoice(**fields):
    """`f11="2"` sets field 11."""
    row = ["G001", "201307", "CL0001", *[""] * 30]
    for name, value in fields.items():
        row[int(name[1:]) - 1] = str(value)
    return row


amounts = st.decimals("-99999999.9999", "9999999999.9999", places=4) | st.just("")
suppliers, supplies = (
    st.sampled_from(["G001", "G002", "X"]),
    st.sampled_from(["CL0001", "CL0002", "CL0005", "Z"]),
)
any_invoice = st.builds(
    invoice,
    f1=suppliers,
    f2=st.sampled_from(["201212", "201301", "201307"]),
    f3=supplies,
    f4=st.sampled_from(["BARR001", "OTRA", ""]),
    f5=st.sampled_from(["B01MT", "OTRA"]),
    f6=st.sampled_from(["1", "15", ""]),
    **dict.fromkeys(("f11", "f12", "f25", "f26", "f27", "f28", "f33"), amounts),
)
registrations = st.dictionaries(
    st.tuples(suppliers, supplies),
    st.tuples(st.sampled_from(["150119", "040101", "990101", ""]), st.sampled_from(["C131100", "Z9", ""])),
    max_size=5,
)


@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(any_invoice, min_size=1, max_size=8), registrations, st.none() | suppliers)
def test_every_grouping_adds_up_to_the_invoices_own_totals(office, rows, registered, viewer):
    table_2 = [[filer, "", supply, "", "", "", *place] for (filer, supply), place in registered.items()]
    put_as_history(office, {2: table_2, 5: rows})
    seen = [row for row in rows if viewer in (None, row[0])]

    def total(*fields):
        return sum(Fraction(row[field - 1] or 0) for row in seen for field in fields)

    with office.portal.db.read() as session:
        data = MarketData(office.portal.db, session, viewer)
        sales = data.placed(data.sales(data.span("201201", "201312")))
    expected = [len(seen), total(11, 12), total(25), total(26, 27), total(28), total(33)]
    for grouping in Grouping:
        groups = figures.groups(sales, grouping, data.catalogs)
        names = ("invoices", *invoices.AMOUNTS)
        assert [sum(Fraction(getattr(group.totals, name)) for group in groups) for name in names] == expected
        assert sum(group.totals.missing_invoices for group in groups) == sales["missing"].sum()
        if total(11, 12):
            assert abs(sum(group.share for group in groups) - 1) <= Decimal("0.00005") * len(groups)


def test_a_group_has_the_sums_and_the_ratios_of_its_invoices(office, file_months):
    file_months("201307")
    analyst, everything = office.api("analyst"), []
    grouped = {by: defaultdict(list) for by in Grouping}
    for supplier in office.market.suppliers:
        for site, row in zip(supplier.sites, office.in_force(5, supplier=supplier.code), strict=True):
            place = (site.level, site.activity.ciiu[0], site.area.ubigeo[:2], row[5], row[3])
            for by, key in zip(Grouping, ("201307", supplier.code, *place), strict=True):
                grouped[by][key].append(row)
            everything.append(row)

    def total(rows, *fields):
        return sum(Decimal(row[field - 1]) for row in rows for field in fields)

    def expected(rows):
        mwh, billed = total(rows, 11, 12), total(rows, 33)
        ratios = (mwh / total(everything, 11, 12), total(rows, 25) / mwh / 10, billed / mwh / 10)
        return [
            len(rows),
            str(mwh),
            str(billed),
            *(str(r.quantize(Decimal("0.0001"), ROUND_HALF_UP)) for r in ratios),
        ]

    names = ("supplies", "mwh", "billed", "share", "generation_price", "total_price")
    for by, groups in grouped.items():
        answer = analyst.get(f"/market?{JULY}&by={by}").json["groups"]
        assert {g["key"]: [g[name] for name in names] for g in answer} == {
            k: expected(v) for k, v in groups.items()
        }


def test_a_tie_rounds_up_and_no_energy_has_no_price(office):
    put_as_history(office, {5: [invoice(f11=1000, f25="0.5"), invoice(f2="201308", f25=9)]})
    july, august = office.api("analyst").get("/market").json["groups"]
    assert (july["generation_price"], august["generation_price"], august["share"]) == (
        "0.0001",
        None,
        "0.0000",
    )
    assert july["history_invoices"] == 1


def test_a_share_a_price_and_a_change_are_rounded_once_and_never_in_the_workbook(office):
    small, large = invoice(f11=9549, f25="1178819.2755"), invoice(f1="G002", f3="CL0002", f11=90451)
    put_as_history(office, {5: [small, large, invoice(f2="201306", f11="9267.7")]})
    api = office.api("analyst")

    page = words(signed_in(office, "analyst").get("/market?topic=groups"))
    for shown in (page, pdf_text(api.get("/market/report.pdf").data)):
        assert " 1 9.5 9,549 " in shown
        assert " 12.34 " in shown
    book = sheets(api.get("/market/report.xlsx").data)
    assert book["Energía por empresa"][2][2:5] == (9.549, 9549, pytest.approx(281.3 / 92.677))
    assert book["Precios por empresa"][2][1] == 12.34495
    assert book["Concentración"][1][2] == pytest.approx(9.549**2 + 90.451**2)
    answer = api.get(f"/market?{JULY}&by=supplier").json
    assert (answer["groups"][1]["share"], answer["months"][0]["hhi"]) == ("0.0955", "8273")


def test_the_level_is_the_catalogs_that_month_or_else_the_points_or_else_unknown(office):
    moved = {"code": "CL0001", "name": "Planta", "level": "MAT", "valid_from": "2013-08-01"}
    office.load_catalogs(
        {"supplies": [{"code": "CL0001", "name": "Planta", "level": "MT", "valid_to": "2013-07-31"}, moved]}
    )
    rows = [
        invoice(f11=1),
        invoice(f2="201308", f11=2),
        invoice(f3="Z", f5="B01AT", f11=4),
        invoice(f3="Y", f11=8),
    ]
    put_as_history(office, {5: rows})
    groups = office.api("analyst").get("/market?by=level").json["groups"]
    assert [(g["key"], g["mwh"][0]) for g in groups] == [
        ("AT", "4"),
        ("MAT", "2"),
        ("MT", "1"),
        ("unknown", "8"),
    ]


def test_the_answer_follows_a_correction_a_withdrawal_and_a_new_registration(office, file_months):
    file_months("201306", "201307", suppliers=[office.supplier])
    analyst, filing = office.api("analyst"), office.market.filing(period="201307")

    def now():
        return analyst.get("/market?by=department").json

    before = now()["totals"]
    filing.overbill(1, 26, 100)
    office.file(filing, (5,))
    assert Decimal(now()["totals"]["billed"]) - Decimal(before["billed"]) == 100
    site = filing.supplier.sites[0]
    office.withdraw(5, [[office.supplier, period, site.code, site.point] for period in ("201306", "201307")])
    assert (now()["totals"]["invoices"], now()["totals"]["missing_invoices"]) == (4, 2)
    for row in filing.table(2):
        row[6] = "250101"
    office.file(filing, (2,))
    assert [group["name"] for group in now()["groups"]] == ["Ucayali"]


def test_a_suppliers_figures_do_not_move_when_a_rival_files(office, file_months):
    file_months("201307", suppliers=[office.supplier])
    paths = [f"/market?by={by}" for by in Grouping]
    before = [office.api().get(path).json for path in paths]
    file_months("201306", "201307", "201308", suppliers=[office.rival])
    assert [office.api().get(path).json for path in paths] == before
    assert [(group["key"], group["share"]) for group in before[1]["groups"]] == [(office.supplier, "1.0000")]
    assert office.api().get(f"/market?supplier={office.rival}").status_code == 404


def test_a_month_says_how_many_invoices_it_lacks_and_how_concentrated_it_is(office, file_months):
    file_months("201306")
    file_months("201307", suppliers=[office.supplier])
    answer = office.api("analyst").get("/market?from=190001&to=201308&by=supplier").json
    assert [(m["period"], m["invoices"], m["missing_invoices"]) for m in answer["months"]] == [
        *(("201306", 5, 0), ("201307", 3, 2), ("201308", 0, 5))
    ]
    assert [month["hhi"] for month in answer["months"][1:]] == ["10000", None]
    assert figures.hhi(map(Decimal, (5, 3, 2))) == 3800


@pytest.mark.parametrize("registered", [("CL0001", "CL0002", "CL0003"), ()])
def test_history_with_no_contracts_expects_a_supply_from_its_first_invoice_to_its_last(office, registered):
    rows = [invoice(f2=period, f11=100) for period in ("201306", "201307", "201308")]
    rows += [invoice(f2="201308", f3="CL0002", f11="65.8")]
    rows += [invoice(f2=period, f3="CL0003") for period in ("201304", "201306")]
    put_as_history(office, {2: [["G001", "", code, *[""] * 5] for code in registered], 5: rows})
    months = office.api("analyst").get("/market").json["months"]
    assert [month["missing_invoices"] for month in months[:5]] == [0, 1, 0, 0, 0]
    with office.portal.db.read() as session:
        report = MonthReport(MarketData(office.portal.db, session), "201308")
        assert report.changes("mwh", "201308")[0] == (Decimal("65.8"), False)


@pytest.mark.parametrize(("ends", "level"), [("20130710", "MT"), ("20401231", "MAT")])
def test_the_level_is_that_of_most_days_served(office, ends, level):
    filing = office.market.filing(period="201307", sites=office.market.suppliers[0].sites[:1])
    filing.set(3, 1, 8, ends)
    assert office.file(filing, (1, 2, 3, 5))["status"] == "accepted"
    levels = [{"level": "MT", "valid_to": "2013-07-12"}, {"level": "MAT", "valid_from": "2013-07-13"}]
    office.load_catalogs({"supplies": [{"code": "CL0001", "name": "Planta", **each} for each in levels]})
    assert [group["key"] for group in office.api().get(f"/market?by=level&{JULY}").json["groups"]] == [level]


def test_an_empty_portal_has_no_groups_and_a_backward_range_is_refused(office):
    analyst = office.api("analyst")
    assert (analyst.get("/market").json["groups"], analyst.get("/market/switches").json["total"]) == ([], 0)
    for path in ("/market", "/market/switches", "/market/expiries"):
        assert "posterior al final" in analyst.get(f"{path}?from=201308&to=201307").json["detail"]


@pytest.mark.parametrize(
    ("mwh", "mw", "soles", "doubt"),
    [
        (500, 1, 100_000, None),
        (500_000, 1, 100_000, "energy"),
        (500_000, 1000, 100_000, "low_price"),
        (500, 1, 10_000_000, "high_price"),
        (2, 1, 30_000, None),  # an idle plant that pays for its power
        (0, 0, 30_000, None),
        ("", 1, 30_000, "no_energy"),
    ],
)
def test_a_unit_is_doubtful_where_energy_demand_and_amount_disagree(mwh, mw, soles, doubt):
    assert invoices.frame("201307", [invoice(f11=mwh, f14=mw, f25=soles)])["doubt"].to_list() == [doubt]


def test_the_spread_compares_like_customers_and_leaves_out_doubtful_invoices(office):
    rows = [invoice(f11=100, f14=1, f25=1000 * price) for price in range(11, 21)]
    put_as_history(office, {5: [*rows, invoice(f11=100, f14=1, f25=1), invoice(f11=200, f14=1, f25=50_000)]})
    with office.portal.db.read() as session:
        data = MarketData(office.portal.db, session)
        found = spread.spreads(data.placed(data.sales(data.span("201307", "201307"))))
    assert found == [
        ("MT", "200 a 1,000 MWh", 1, [25] * 5),
        ("MT", "menos de 200 MWh", 10, [11, 13, 15, 18, 19]),
    ]
