"""Recomputing a national month from the store, and proposing its rates. Prints Markdown tables."""

import subprocess
import sys
from collections.abc import Callable, Sized
from contextlib import closing
from pathlib import Path

from sqlalchemy.orm import Session

from benchmarks import harness, national_store
from catalogs.periods import shift
from sicli.analysis import codec
from sicli.analysis.charges import inputs, month_summary
from sicli.analysis.charges.account import ChargeAccount, Span
from sicli.analysis.charges.in_force import MonthCharges
from sicli.analysis.charges.ranking import Selection
from sicli.charges.formulas import CHARGES
from sicli.charges.proposals.survey import survey
from sicli.common import clock
from sicli.portal import Portal
from sicli.sample import Market
from sicli.store import catalogs

_MANY_INVOICES = 30_000


def _cases(portal: Portal, session: Session) -> dict[str, Callable[[], Sized]]:
    """Each gives the invoices that it dealt with. Only the last uses cached summaries."""
    period, policy = clock.last_closed_period(), portal.settings.policy
    month = MonthCharges(portal, period)

    def summarised(viewer: str | None) -> Sized:
        content = codec.encode(month_summary.work_out(session, period, viewer, policy))
        return {line.key for line in codec.decode(month_summary.MonthSummary, content).lines}

    def twelve_months() -> Sized:
        ledger = ChargeAccount(portal, None).over(Span(shift(period, -11), period), Selection())
        return range(sum(sum(each.verdicts.values()) for each in ledger.by_supplier.values()) // len(CHARGES))

    return {
        "Read the month and five of history": lambda: inputs.load(session, period).invoices,
        "Read and recompute, with every trace": lambda: month.in_full(None),
        "Read, recompute, compare Tables 4 and 5 and summarise": lambda: summarised(None),
        "The same, as the largest supplier sees it": lambda: summarised(national_store.LARGEST_SUPPLIER),
        "One supply's traces": lambda: month.of_supply(session, "CL0001"),
        "Twelve months' differences, settled and totalled by supplier": twelve_months,
    }


def propose_rates(work: str) -> None:
    period = clock.last_closed_period()
    with closing(national_store.open_store(Path(work))) as portal, portal.db.read() as session:
        found = survey(
            inputs.load(session, period), catalogs.current(session), inputs.every_curve(session, period)
        )
    if not any(rate.proposal for rate in found.rates):
        raise RuntimeError("no rate was proposed")


def build_inputs(work: str) -> None:
    national_store.open_store(Path(work)).close()
    if not (folder := Path(work, "many-invoices")).exists():
        market = Market(supplies=_MANY_INVOICES)
        market.filing().write(folder, (1, 2, 3, 5))
        market.write_catalogs(folder / "catalogs")


def _in_a_process(function: Callable[[str], None], work: Path) -> harness.Command:
    script = f"import sys, benchmarks.charges; benchmarks.charges.{function.__name__}(sys.argv[1])"
    return [sys.executable, "-c", script, work]


def _whole_processes(work: Path, repeats: int) -> str:
    folder = work / "many-invoices"
    offline = ["charges", "--json", "--catalogs", folder / "catalogs", *sorted(folder.glob("*.txt"))]
    commands = {
        "Propose every rate of a national month": _in_a_process(propose_rates, work),
        f"`sicli charges --json`, {_MANY_INVOICES:,} invoices": [sys.executable, "-m", "sicli", *offline],
    }
    measured = {title: harness.measure(command, repeats=repeats) for title, command in commands.items()}
    rows = [
        (title, f"{m.seconds:.2f}", f"{m.cpu_seconds:.2f}", f"{m.peak_bytes / 1e9:.2f}")
        for title, m in measured.items()
    ]
    return harness.markdown_table(("Process", "Seconds", "CPU seconds", "Peak GB"), rows)


def main() -> None:
    arguments = national_store.arguments("charges", __doc__).parse_args()
    # In a process of its own, since a child's peak memory is never below its parent's size.
    subprocess.run(_in_a_process(build_inputs, arguments.work), check=True)
    print(_whole_processes(arguments.work, arguments.repeats), end="\n\n")
    rows = []
    with closing(national_store.open_store(arguments.work)) as portal, portal.db.read() as session:
        for title, work in _cases(portal, session).items():
            invoices = len(work())
            seconds, cpu_seconds = national_store.timed(work, arguments.repeats)
            rows.append((title, f"{invoices:,}", f"{seconds:.2f}", f"{cpu_seconds:.2f}"))
    print(harness.markdown_table(("Work", "Invoices", "Seconds", "CPU seconds"), rows))
    print(
        f"\nMedian of {arguments.repeats}, with {national_store.DESCRIPTION}, on SQLite; {harness.machine()}."
    )


if __name__ == "__main__":
    main()
