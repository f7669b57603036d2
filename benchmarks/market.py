"""The market's pages, with five national years of invoices and a month of curves. Prints a Markdown table.

Set SICLI_TEST_DATABASE_URL to measure PostgreSQL too.
"""

import argparse
import gc
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from flask.testing import FlaskClient
from sqlalchemy import delete, insert, text

from benchmarks import harness, national_store
from benchmarks.national_store import LARGEST_SUPPLIER, SUPPLIERS, SUPPLIES
from catalogs.periods import first_day, last_day, shift
from sicli import keys
from sicli.accounts import tokens
from sicli.analysis.market import load
from sicli.analysis.market.data import MarketData
from sicli.analysis.market.groupings import Grouping
from sicli.analysis.market.report.topics import Topic
from sicli.app import create_app
from sicli.common import clock
from sicli.filing.changes import version_columns
from sicli.portal import Portal
from sicli.registry import catalog_imports
from sicli.sample import Market
from sicli.settings import Settings
from sicli.store import audit
from sicli.store.accounts import Role
from sicli.store.history import HistoryFile
from sicli.store.summaries import Summary
from sicli.store.versions import State, Version
from tests.support.postgresql import POSTGRESQL_URL, postgresql_schema
from validators.catalog_import.files import read_catalog_folder
from validators.model.layouts import CONTRACTS, INVOICES

MONTHS = 60
_ONE_IN = 5  # of the supplies, changed supplier in those years


def _build(portal: Portal, period: str) -> None:
    """The last month is filed. The earlier ones repeat its invoices, and are stored as published history."""
    market = Market(suppliers=SUPPLIERS, supplies=SUPPLIES, periods=[period])
    folder = market.write_catalogs(portal.settings.home / "catalogs")
    catalog_imports.load(portal.db, audit.CONSOLE, read_catalog_folder(folder))
    with portal.db.write() as session:
        session.add(source := HistoryFile(sha256="", name="invented", edition="", versions_added=1))
    for former, supplier in zip(market.suppliers[-1:] + market.suppliers, market.suppliers, strict=False):
        filing, past = market.filing(supplier.code), []
        for line, (site, invoice) in enumerate(zip(supplier.sites, filing.table(5), strict=True), 1):
            joined = shift(
                period, -(site.number // _ONE_IN % MONTHS if site.number % _ONE_IN == 1 else MONTHS)
            )
            filing.set(3, line, CONTRACTS.starts_on, f"{first_day(joined):%Y%m%d}")
            filing.set(
                3, line, CONTRACTS.ends_on, f"{last_day(shift(period, 1 + site.number % MONTHS)):%Y%m%d}"
            )
            for month in (shift(period, -back) for back in range(1, MONTHS)):
                row = invoice.copy()
                row[INVOICES.supplier] = (supplier if month >= joined else former).code
                row[INVOICES.period] = month
                past.append(tuple(row))
        del filing.table(3)[len(supplier.sites) :]  # the addenda
        national_store.file(portal, filing, (1, 2, 3, 4, 5))
        with portal.db.write() as session:
            session.execute(insert(Version), [_version(row, source) for row in past])
    with portal.db.write() as session:
        session.execute(
            text("ANALYZE" if portal.settings.database_url else "SELECT 1")
        )  # as autovacuum would


def _version(row: tuple[str, ...], source: HistoryFile) -> dict[str, object]:
    origin = {"history_file_id": source.id, "state": State.IN_FORCE, "lease_token": ""}
    return version_columns(INVOICES.number, row) | origin


def _cases(portal: Portal, period: str) -> Iterator[tuple[str, FlaskClient, list[str]]]:
    app, years = create_app(portal), f"from={shift(period, 1 - MONTHS)}&to={period}"
    gc.freeze()  # as the web process does
    analyst, clerk = app.test_client(), app.test_client()
    for client, name, role in ((analyst, "analyst", Role.ANALYST), (clerk, LARGEST_SUPPLIER, Role.SUPPLIER)):
        account = national_store.account(portal, name, role)
        token = tokens.create(portal.db, audit.CONSOLE, account.id, "benchmark").token
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {token}"
        with client.session_transaction() as cookie:
            cookie["_user_id"] = account.session_key
    pages = {topic: [f"/market?topic={topic}"] for topic in Topic}
    pages[Topic.GROUPS] = [f"/market?topic=groups&by={by}" for by in Grouping if by is not Grouping.MONTH]
    for topic, urls in pages.items():
        yield f"«{topic.label}»", analyst, urls
    yield "The largest supplier's pages", clerk, [url for urls in pages.values() for url in urls]
    yield "`GET /market`, five years", analyst, [f"/api/v1/market?{years}&by={by}" for by in Grouping]
    yield "`GET /market/switches`, five years", analyst, [f"/api/v1/market/switches?{years}"]
    yield "The workbook", analyst, ["/market/report.xlsx"]
    yield "The PDF", analyst, ["/market/report.pdf"]


def _get(client: FlaskClient, url: str) -> None:
    if (response := client.get(url)).status_code != 200:
        raise RuntimeError(f"{url} answered {response.status}")


def _fill_cache(portal: Portal, period: str) -> None:
    with portal.db.write() as session:
        session.execute(delete(Summary))
    with portal.db.read() as session:
        data = MarketData(portal.db, session)
        data.refresh()
        load.refresh(data, period)


def measure(portal: Portal, period: str, repeats: int) -> dict[str, tuple[float, float]]:
    """For each case, the clock and CPU seconds of its slowest address."""
    took = {"A worker fills the empty cache": national_store.timed(partial(_fill_cache, portal, period), 1)}
    cases = list(_cases(portal, period))
    chart = partial(_get, cases[0][1], f"/charts/curve.svg?supply=CL0001&period={period}")
    took["The process's first request, a load curve"] = national_store.timed(chart, 1)
    for name, client, urls in cases:
        took[name] = max(national_store.timed(partial(_get, client, url), repeats) for url in urls)
    return took


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.market", description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="runs of each case (default: 5)")
    repeats, period, results = parser.parse_args().repeats, clock.last_closed_period(), {}
    for engine in ("SQLite", "PostgreSQL") if POSTGRESQL_URL else ("SQLite",):
        with ExitStack() as stack:
            variables = {"SICLI_HOME": str(Path(stack.enter_context(tempfile.TemporaryDirectory()), "home"))}
            if engine == "PostgreSQL":
                variables["DATABASE_URL"] = stack.enter_context(postgresql_schema())
                variables |= {name: keys.generate() for name in ("SICLI_SIGNING_KEY", "SICLI_SECRET_KEY")}
            portal = stack.enter_context(closing(Portal.open(Settings.from_env(variables))))
            print(f"filling {engine}...", file=sys.stderr)
            _build(portal, period)
            results[engine] = measure(portal, period, repeats)
    rows = [
        (case, *(f"{took[case][0] * 1000:,.0f} ({took[case][1] * 1000:,.0f})" for took in results.values()))
        for case in results["SQLite"]
    ]
    print(harness.markdown_table(("Slowest case", *(f"{engine}, ms (CPU ms)" for engine in results)), rows))
    print(f"\nMedian of {repeats}, in process, with {SUPPLIES * MONTHS:,} invoices; {harness.machine()}.")


if __name__ == "__main__":
    main()
