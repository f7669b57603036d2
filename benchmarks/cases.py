"""Opening the largest case, with its annex, and reading it back. Prints a Markdown table."""

import argparse
import tempfile
from contextlib import closing
from pathlib import Path

from benchmarks import harness, national_store
from catalogs.periods import shift
from sicli.charges.formulas import MAIN_TOLL, SECONDARY_TOLL
from sicli.common import clock
from sicli.oversight import cases, charge_cases, progress
from sicli.portal import Portal
from sicli.registry import catalog_imports
from sicli.sample import Market
from sicli.settings import Settings
from sicli.store import audit
from sicli.store.accounts import Role
from sicli.store.cases import ChargeKey, Outcome
from validators.catalog_import.files import read_catalog_folder

_MONTHS, _CHARGES = 10, (MAIN_TOLL, SECONDARY_TOLL)


def _overbill(portal: Portal) -> tuple[str, list[ChargeKey]]:
    """Files one supplier's months, with as many wrong charges as a case takes."""
    periods = [shift(clock.last_closed_period(), -back) for back in range(_MONTHS)]
    market = Market(supplies=charge_cases.MOST_CHARGES // _MONTHS // len(_CHARGES), periods=periods)
    folder = market.write_catalogs(portal.settings.home / "catalogs")
    catalog_imports.load(portal.db, audit.CONSOLE, read_catalog_folder(folder))
    keys = []
    for period in market.periods:
        filing = market.filing(period=period)
        for line, site in enumerate(filing.supplier.sites, 1):
            for charge in _CHARGES:
                filing.overbill(line, charge.billed_in, 20_000 + line)
                keys.append(ChargeKey(period, site.code, site.point, charge.id))
        national_store.file(portal, filing, (1, 2, 3, 4, 5) if period == market.periods[0] else (4, 5))
    return market.suppliers[0].code, keys


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.cases", description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="runs of each case (default: 5)")
    repeats = parser.parse_args().repeats
    with tempfile.TemporaryDirectory() as home, closing(Portal.open(Settings(Path(home)))) as portal:
        supplier, keys = _overbill(portal)
        analyst = national_store.account(portal, "analyst", Role.ANALYST)
        oficio, closed = cases.Oficio("Oficio 1", clock.today(), "Sustente los cargos."), []

        def open_and_close() -> None:
            case = charge_cases.open_on_charges(portal, analyst, supplier, keys, oficio)
            closed.append(cases.close(portal, analyst, case.id, outcome=Outcome.REFERRED))

        def read() -> None:
            with portal.db.read() as session:
                progress.of_cases(portal, session, closed[:1])

        work = {"Open it, with both annexes, and close it": open_and_close, "Work out what it owes": read}
        rows = [
            (title, *(f"{seconds:.2f}" for seconds in national_store.timed(each, repeats)))
            for title, each in work.items()
        ]
    print(harness.markdown_table((f"A case of {len(keys)} charges", "Seconds", "CPU seconds"), rows))
    print(f"\nMedian of {repeats}, over {_MONTHS} months, on SQLite; {harness.machine()}.")


if __name__ == "__main__":
    main()
