"""Mending a million rows in a real portal, beside validating them. Prints a Markdown table.

Every row of Table 4 has a mistyped point. Each run has a new database and new processes.
"""

import argparse
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks import harness
from benchmarks.portal import ROWS_A_SUPPLY, cpu_seconds, peak_memory, portal
from sicli.sample import Market
from tests.operations.deployment import Deployment, acknowledged, ending, upload
from validators.model.layouts import LOAD

Runs = defaultdict[str, list[harness.Measurement]]


@contextmanager
def _measured(started: Deployment, runs: list[harness.Measurement]) -> Iterator[None]:
    with peak_memory(started) as peaks:
        cpu, start = cpu_seconds(started), time.perf_counter()
        yield
        seconds, cpu = time.perf_counter() - start, cpu_seconds(started) - cpu
    runs.append(harness.Measurement(seconds, cpu, max(peaks)))


def _mistyped(point: str) -> str:
    return point.replace("B", "V", 1)


def _mend(market: Market, files: dict[str, bytes], runs: Runs) -> None:
    points = sorted({site.point for site in market.suppliers[0].sites})
    edits = [
        {"file": "tabla4.txt", "field": LOAD.point.number, "find": _mistyped(point), "value": point}
        for point in points
    ]
    with portal(market, postgresql=False, workers=1) as (started, server):
        api = started.client(server)
        with _measured(started, runs["Upload to rejection"]):
            rejected = acknowledged(upload(api, files))
            outcomes = [ending(api, rejected, every_seconds=0.1)["status"]]
        with _measured(started, runs["Edits to certificate"]):
            with _measured(started, runs["Edits to receipt"]):
                fixed = acknowledged(api.post(f"/submissions/{rejected}/fixes", json={"edits": edits}))
            outcomes.append(ending(api, fixed, every_seconds=0.1)["status"])
        with _measured(started, runs["Marked workbook"]):
            api.get(f"/submissions/{rejected}/marked.xlsx").raise_for_status()
    if outcomes != ["rejected", "accepted"]:
        raise RuntimeError(outcomes)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.mending", description=__doc__)
    parser.add_argument("--supplies", type=int, default=336, help="default: 336, or a million rows")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each (default: 3)")
    arguments = parser.parse_args()
    market, runs = Market(supplies=arguments.supplies), Runs(list)
    with tempfile.TemporaryDirectory() as name:
        # Written by another process and validated first, since a child's peak is never below this one's.
        folder, sicli = Path(name), [sys.executable, "-m", "sicli"]
        harness.run([*sicli, "sample", folder, f"--supplies={arguments.supplies}", "--period=201307"])
        paths = sorted(folder.glob("tabla?.txt"))
        validate = [*sicli, "validate", *paths, "--catalogs", folder / "catalogs", "--json"]
        runs["`sicli validate`"] = [harness.run(validate) for _ in range(arguments.repeats)]
        files = {path.name: path.read_bytes() for path in paths}
    files["tabla4.txt"] = files["tabla4.txt"].replace(b"|B", b"|V")
    for _ in range(arguments.repeats):
        _mend(market, files, runs)
    typical = {title: harness.typical(each) for title, each in runs.items()}
    rows = [
        (title, f"{took.seconds:.1f}", f"{took.cpu_seconds:.1f}", f"{took.peak_bytes / 1e9:.2f}")
        for title, took in typical.items()
    ]
    print(harness.markdown_table(("Work", "Seconds", "CPU seconds", "Largest process so far, GB"), rows))
    readings = arguments.supplies * ROWS_A_SUPPLY
    print(f"\n{readings:,} rows. Median of {arguments.repeats}, on {harness.machine()}.")


if __name__ == "__main__":
    main()
