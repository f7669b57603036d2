"""`sicli validate` beside pandera, frictionless and bare reads. Prints a Markdown table."""

import argparse
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from benchmarks import harness

_ROWS_A_SUPPLY = 31 * 96
_NATION, _LARGE_SUPPLIER = 3360, 336
_RIVALS = Path(__file__).parent / "rivals"
_REQUIREMENTS = {"pandera": ("pandera", f"polars=={version('polars')}"), "frictionless": ("frictionless",)}


@dataclass(frozen=True, slots=True)
class Case:
    """One measured run. Its time is compared with that of the case `baseline`."""

    title: str
    supplies: int = _NATION
    form: str = "tabla4"
    rival: str | None = None
    rejected: bool = False
    baseline: str | None = "clean"


CASES = {
    "clean": Case("`sicli validate`, five tables, all rules", baseline=None),
    "pandera": Case("pandera on polars, field and key checks", rival="pandera"),
    "polars": Case("`polars.read_csv`, no checks", rival="polars"),
    "wrong-numbers": Case("Both energies wrong in every row", form="wrong-numbers", rejected=True),
    "wrong-codes": Case("A different unknown supply in every row", form="wrong-codes", rejected=True),
    "short-rows": Case("A field missing from all rows but 100", form="short-rows", rejected=True),
    "windows-1252": Case("Windows-1252, tabs, CRLF and a header", form="windows-1252"),
    "decimal-comma": Case("Decimal commas and semicolons", form="decimal-comma"),
    "by-time": Case("Rows ordered by time", form="by-time"),
    "cycles": Case("Three supplies in ten on a billing cycle", form="cycles"),
    "million": Case("`sicli validate`, a tenth of the rows", _LARGE_SUPPLIER),
    "frictionless": Case(
        "frictionless, field and key checks", _LARGE_SUPPLIER, rival="frictionless", baseline="million"
    ),
    "fastexcel": Case(
        "fastexcel's bare read of them in a workbook", _LARGE_SUPPLIER, "workbook", "fastexcel", baseline=None
    ),
    "workbook": Case("`sicli validate` of that workbook", _LARGE_SUPPLIER, "workbook", baseline="fastexcel"),
    "three-supplies": Case("`sicli validate`, three supplies", 3, baseline=None),
}


def _command(case: Case, supplies: int, work: Path) -> harness.Command:
    folder = work / f"supplies-{supplies}"
    # In a process of its own, so that this one stays small.
    subprocess.run(
        [sys.executable, "-m", "benchmarks.validation_files", folder, str(supplies), case.form], check=True
    )
    load, catalogs = (
        folder / f"{case.form}.{'xlsx' if case.form == 'workbook' else 'txt'}",
        folder / ("catalogs-cycles" if case.form == "cycles" else "catalogs"),
    )
    if case.rival:
        return [_python(case.rival, work), _RIVALS / f"with_{case.rival}.py", load, catalogs]
    others = [folder / f"tabla{table}.txt" for table in (1, 2, 3, 5)]
    return [sys.executable, "-m", "sicli", "validate", *others, load, "--catalogs", catalogs, "--json"]


def _python(rival: str, work: Path) -> Path:
    return (
        harness.environment(work / rival, *_REQUIREMENTS[rival])
        if rival in _REQUIREMENTS
        else Path(sys.executable)
    )


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.validation", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"all by default: {', '.join(CASES)}")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each case (default: 3)")
    parser.add_argument(
        "--scale", type=float, default=1, help="share of the rows, for a quick look (default: 1)"
    )
    parser.add_argument(
        "--work",
        type=Path,
        default=Path(tempfile.gettempdir()) / "sicli-benchmarks",
        help="where the files (4 GB) and the rivals' environments are kept between runs",
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - CASES.keys():
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    return arguments


def main() -> None:
    arguments = _arguments()
    cases = {name: case for name, case in CASES.items() if name in (arguments.cases or CASES)}
    sizes = {name: max(3, round(case.supplies * arguments.scale)) for name, case in cases.items()}
    commands = {name: _command(case, sizes[name], arguments.work) for name, case in cases.items()}
    # In rounds, so that a slow spell of the machine falls on every case alike.
    rounds = [
        {name: harness.run(commands[name], int(case.rejected)) for name, case in cases.items()}
        for _ in range(arguments.repeats)
    ]
    seconds: dict[str, float] = {}
    rows = []
    for name, case in cases.items():
        command, supplies, took = (
            commands[name],
            sizes[name],
            harness.typical([each[name] for each in rounds]),
        )
        seconds[name] = took.seconds
        release = case.rival and f" ({harness.installed_version(Path(command[0]), case.rival)})"
        ratio = (
            f"{took.seconds / seconds[case.baseline]:.2f}× {case.baseline}"
            if case.baseline in seconds
            else ""
        )
        figures = (f"{took.seconds:.2f}", f"{took.cpu_seconds:.2f}", f"{took.peak_bytes / 1e9:.2f}")
        rows.append((name, case.title + (release or ""), f"{supplies * _ROWS_A_SUPPLY:,}", *figures, ratio))
    print(harness.markdown_table(("Case", "Work", "Rows", "Seconds", "CPU seconds", "Peak GB", "Time"), rows))
    print(f"\nWhole processes, median of {arguments.repeats}, on {harness.machine()}.")


if __name__ == "__main__":
    main()
