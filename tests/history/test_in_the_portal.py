"""History is in force, and is no filing."""

import csv
import io
import zipfile
from contextlib import closing
from decimal import Decimal

import pytest
from sqlalchemy import delete, func, select

from sicli import backup
from sicli.filing import claims
from sicli.filing.processing import process
from sicli.history import storing
from sicli.portal import Portal
from sicli.sample import Market
from sicli.settings import Settings
from sicli.store import catalogs, schema
from tests.history.publishing import load, published, rows_of, text_of
from tests.support.commands import sicli
from tests.support.fixtures import new_environment
from tests.support.pages import signed_in, words
from validators.model.layouts import LAYOUTS

INVOICES = "Tabla 5_SICLI_2013"
MONTH = "period=201307"


def sizes(portal):
    with portal.db.read() as session:
        tables = schema.metadata().tables.items()
        return {name: session.scalar(select(func.count()).select_from(table)) for name, table in tables}


def with_total(rows, total):
    return {INVOICES: text_of(5, [[*row[:32], total] for row in rows])}


def stranger(table):
    """The files of a supplier that the catalogs lack."""
    row = rows_of(Market(supplies=1), table)[0]
    row[0], row[2] = "NUEV", "CL9001"
    return row


def test_history_makes_no_submission_mail_or_obligation(office):
    analyst, paths = (
        office.api("analyst"),
        ("/submissions", "/missing-documents", "/compliance?from=201307&to=201308"),
    )
    office.file(tables=[1, 2, 3])
    before, counted = [analyst.get(path).json for path in paths], sizes(office.portal)
    extra = {f"Tabla {n}": text_of(n, [stranger(n), [office.supplier, *stranger(n)[1:]]]) for n in (2, 5)}
    load(office.portal, published(office.market) | extra)
    assert [analyst.get(path).json for path in paths] == before
    grown = {name for name, size in sizes(office.portal).items() if size != counted[name]}
    assert grown == {"versions", "curves", "history_files", "catalog_versions", "audit_log"}
    assert office.file(tables=[5])["late"] is True


def test_history_gives_the_charges_that_a_filing_would_and_says_where_they_come_from(office):
    analyst = office.api("analyst")
    assert analyst.get(f"/charges?{MONTH}").json["supplies"] == []
    load(office.portal, published(office.market))
    found = analyst.get(f"/charges?{MONTH}").json["supplies"]
    assert [(each["origin"], each["submission"]) for each in found] == [("history", "history")] * 4
    assert {charge["verdict"] for each in found for charge in each["charges"]} == {"ok"}

    code, page = found[0]["supply"], signed_in(office, "analyst")
    record = analyst.get(f"/supplies/{code}").json
    assert {
        record["registrations"][0]["origin"],
        *record["contract_origins"],
        *record["invoice_origins"],
    } == {"history"}
    assert analyst.get(f"/curves?supply={code}&{MONTH}").json["curves"][0]["origin"] == "history"
    assert {each["origin"] for each in analyst.get(f"/versions?supply={code}").json["versions"]} == {
        "history"
    }
    for path in (
        "/supplies",
        f"/supplies/{code}",
        "/data?table=4",
        "/charges?verdict=any",
        f"/charges/201307/{code}",
    ):
        assert "Histórico" in words(page.get(path)), path
    assert "Histórico publicado" in analyst.get(f"/charges.csv?{MONTH}").text
    assert office.in_force(5) == office.market.filing().table(5)


def test_a_later_filing_replaces_history_and_an_import_never_takes_it_back(office):
    rows = office.market.filing().table(5)
    load(office.portal, published(office.market, [1, 2, 3]) | with_total(rows, "1.0000"))
    changes = office.file(tables=[5])["changes"]
    assert (changes[0]["changed"], office.in_force(5)) == (2, rows)
    office.withdraw(5, [LAYOUTS[5].key_of(tuple(rows[0]))])
    assert load(office.portal, with_total(rows, "2.0000")).counts == {"filed_here": 2}
    assert office.in_force(5) == rows[1:]


def test_a_row_of_history_that_its_supplier_withdrew_stays_out(office):
    rows = office.market.filing().table(5)
    load(office.portal, with_total(rows, "1.0000"))
    office.withdraw(5, [LAYOUTS[5].key_of(tuple(rows[0]))])
    assert load(office.portal, with_total(rows, "1.0000")).counts == {"filed_here": 1, "unchanged": 1}


def test_history_adds_nothing_to_a_month_that_was_declared_nil(office):
    office.file(nil=True, period="201307")
    assert load(office.portal, published(office.market, [5])).counts == {"added": 2, "filed_here": 2}
    assert office.in_force(5) == []


def test_an_import_waits_for_a_filing_that_is_being_processed(office, monkeypatch, tmp_path):
    submission, lease = office.send(), claims.claim(office.portal)
    monkeypatch.setattr(
        storing.time, "sleep", lambda _: process(office.portal, lease, tmp_path, lambda _: None)
    )
    assert load(office.portal, published(office.market, [5])).counts == {"added": 2, "filed_here": 2}
    assert office.submission(submission)["status"] == "accepted"


def test_a_stopped_import_is_finished_by_the_next_and_a_third_changes_nothing(portal, monkeypatch):
    files = published(Market(suppliers=2, supplies=4), [5])
    monkeypatch.setattr(storing, "_ROWS_PER_TRANSACTION", 1)

    def stop_halfway(part):
        if part > 0.8:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        load(portal, files, progress=stop_halfway)
    finished = load(portal, files)
    assert (finished.counts, finished.codes_added["supplies"]) == ({"added": 2, "unchanged": 2}, 4)
    before = sizes(portal)
    assert (load(portal, files).counts, sizes(portal)) == ({"unchanged": 4}, before)


def test_a_cached_summary_notices_history_that_adds_no_code(office):
    analyst, rows = office.api("analyst"), office.market.filing().table(5)

    def billed():
        groups = analyst.get("/market?from=201307&to=201307&by=month").json["groups"]
        return analyst.get(f"/charges?{MONTH}").json["total"], [Decimal(group["billed"]) for group in groups]

    load(office.portal, with_total(rows[:1], "1.0000"))
    assert billed() == (1, [1])
    load(office.portal, with_total(rows, "2.0000"))
    assert billed() == (2, [4])


def test_a_code_taken_from_history_is_marked_until_an_analyst_describes_it(office):
    def exported(query=""):
        with zipfile.ZipFile(io.BytesIO(office.api().get(f"/catalogs.zip{query}").data)) as archive:
            rows = csv.DictReader(io.StringIO(archive.read("supplies.csv").decode("utf-8-sig")))
            return [row for row in rows if row["code"] == "CL9001"]

    load(office.portal, {INVOICES: text_of(5, [stranger(5)])})
    load(office.portal, {"Tabla 2": text_of(2, [stranger(2)])})
    assert [(row["name"], row["origin"]) for row in exported("?format=2")] == [(stranger(2)[3], "history")]
    assert "origin" not in exported()[0]
    assert "CL9001 Histórico" in words(signed_in(office, "analyst").get("/catalogs/supplies"))

    office.load_catalogs({"supplies": [{"code": "CL9001", "name": "Planta", "valid_from": "2010-01-01"}]})
    load(office.portal, {"Tabla 2": text_of(2, [stranger(2)])})
    with office.portal.db.read() as session:
        entries = catalogs.current(session).supplies.by_key["CL9001"]
    assert [(entry.name, entry.from_history) for entry in entries] == [("Planta", False)]


def test_history_starts_no_catalog_that_would_make_a_filed_supply_unknown(office, environment, tmp_path):
    with office.portal.db.write() as session:
        session.execute(delete(catalogs.CatalogVersion))
    office.load_catalogs(office.market.catalog_rows | {"supplies": []})
    office.file(tables=[1, 2, 3])
    content = text_of(5, [stranger(5)])
    (file := tmp_path / f"{INVOICES}.txt").write_bytes(content.encode())

    assert "suministros sigue vacío" in sicli("history", "import", file, env=environment).stdout
    assert office.file(tables=[4, 5])["status"] == "accepted"

    office.load_catalogs(office.market.catalog_rows)
    assert load(office.portal, {INVOICES: content}).codes_added["supplies"] == 1


def test_history_survives_a_backup(portal, tmp_path):
    files = published(Market(supplies=1))
    load(portal, files)
    backup.save(portal.db, tmp_path / "copia")
    with (
        new_environment(tmp_path / "otra") as variables,
        closing(Portal(Settings.from_env(variables))) as other,
    ):
        backup.restore(other.db, tmp_path / "copia")
        assert not any(table.counts["added"] for table in load(other, files).tables)
        assert sizes(other) == sizes(portal)
