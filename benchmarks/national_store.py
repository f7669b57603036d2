"""An installation of national size, filed through the real pipeline and kept between runs."""

import argparse
import hashlib
import io
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path

from catalogs.periods import shift
from sicli.accounts import users
from sicli.common import clock
from sicli.demo import faults
from sicli.documents import receipt
from sicli.filing.attachments import Attachment
from sicli.filing.processing import process_waiting
from sicli.filing.receipt import FilingRequest, receive
from sicli.oversight import cases
from sicli.portal import Portal
from sicli.registry import catalog_imports, supply_codes
from sicli.sample import Filing, Market
from sicli.settings import Settings
from sicli.store import accounts, audit
from sicli.store.accounts import Account, Role
from sicli.store.documents import DocumentKind
from validators.catalog_import.files import read_catalog_folder
from validators.model.layouts import INVOICES

SUPPLIES, SUPPLIERS, MONTHS = 3350, 60, 12
LARGEST_SUPPLIER = "G001"
DESCRIPTION = f"{SUPPLIES:,} supplies of {SUPPLIERS} suppliers, {MONTHS} months of invoices and one of curves"


def arguments(program: str, description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"python -m benchmarks.{program}", description=description)
    parser.add_argument("--repeats", type=int, default=5, help="runs of each case (default: 5)")
    parser.add_argument(
        "--work",
        type=Path,
        default=Path(tempfile.gettempdir()) / "sicli-benchmarks",
        help="where the store, which takes some minutes to build, is kept between runs",
    )
    return parser


def timed(work: Callable[[], object], repeats: int) -> tuple[float, float]:
    """The median seconds, by the clock and of CPU."""
    seconds, cpu_seconds = [], []
    for _ in range(repeats):
        start, cpu_start = time.perf_counter(), time.process_time()
        work()
        seconds.append(time.perf_counter() - start)
        cpu_seconds.append(time.process_time() - cpu_start)
    return statistics.median(seconds), statistics.median(cpu_seconds)


def open_store(work: Path) -> Portal:
    """It is built again when the schema changes, or when another month closes."""
    home, cache_key = work / "national-store", _cache_key()
    built = home / "built.txt"
    if built.exists() and built.read_text() == cache_key:
        return Portal.open(Settings(home))
    shutil.rmtree(home, ignore_errors=True)
    portal = Portal.open(Settings(home))
    _build(portal)
    built.write_text(cache_key)
    return portal


def account(portal: Portal, name: str, role: Role) -> Account:
    email = f"{name}@example.com"
    with portal.db.read() as session:
        found = accounts.by_email(session, email)
    supplier = name if role is Role.SUPPLIER else None
    password = users.generate_password()
    return found or users.add(portal.db, audit.CONSOLE, email, role, supplier, password, must_change=False)


def _cache_key() -> str:
    migrations = sorted((Path(__file__).parents[1] / "migrations" / "versions").glob("*.py"))
    schema = hashlib.sha256(b"".join(map(Path.read_bytes, migrations))).hexdigest()
    return f"{clock.last_closed_period()} {schema}"


def _build(portal: Portal) -> None:
    periods = [shift(clock.last_closed_period(), -back) for back in range(MONTHS)]
    market = Market(suppliers=SUPPLIERS, supplies=SUPPLIES, periods=periods)
    folder = market.write_catalogs(portal.settings.home / "catalogs")
    catalog_imports.load(portal.db, audit.CONSOLE, read_catalog_folder(folder))
    for number, supplier in enumerate(market.suppliers, 1):
        print(f"filing a year of supplier {number} of {SUPPLIERS}...", file=sys.stderr)
        for period in market.periods:
            filing = market.filing(supplier.code, period)
            for line in range(1, len(supplier.sites) + 1, 4):
                filing.overbill(line, INVOICES.main_toll, 100 * number + line)
            first, last = period == market.periods[0], period == market.periods[-1]
            file(portal, filing, (1, 2, 3, 5) if first else (4, 5) if last else (5,))
    _add_one_of_each_record(portal, market.filing(LARGEST_SUPPLIER))


def file(portal: Portal, filing: Filing, tables: tuple[int, ...]) -> str:
    files = [Attachment(f"tabla{table}.txt", io.BytesIO(b"".join(filing.chunks(table)))) for table in tables]
    submission = receive(portal, account(portal, filing.supplier.code, Role.SUPPLIER), FilingRequest(), files)
    process_waiting(portal)
    return submission.id


def _add_one_of_each_record(portal: Portal, filing: Filing) -> None:
    """One of each thing that has a page of its own."""
    clerk, site = account(portal, filing.supplier.code, Role.SUPPLIER), filing.supplier.sites[0]
    faults.clerical_slips(filing)
    rejected = file(portal, filing, (4, 5))
    cases.observe(portal, account(portal, "admin", Role.ADMIN), rejected, "Corrija el punto de suministro.")
    supply_codes.request_code(portal, clerk, name=site.name, ruc=site.user.ruc)
    receipt.file_document(
        portal,
        clerk,
        Attachment("diagrama.pdf", io.BytesIO(b"%PDF-1.4")),
        kind=DocumentKind.DIAGRAM,
        supply=site.code,
        point=site.point,
        effective_on=date(2020, 1, 1),
    )
