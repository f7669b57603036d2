"""Peak load: every supplier files at once and polls, while an analyst browses. Prints a Markdown table.

All on loopback. PostgreSQL is that of SICLI_TEST_DATABASE_URL, in a schema that is dropped afterwards.
Any error, or anything lost, ends the run with a traceback.
"""

import argparse
import hashlib
import itertools
import math
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import httpx

from benchmarks import harness, heavy_requests
from benchmarks.portal import ROWS_A_SUPPLY, cpu_seconds, peak_memory, portal
from sicli.certificates import envelope
from sicli.sample import Market
from tests.operations.deployment import acknowledged, connection, sign_in
from tests.support.office import PASSWORD
from tests.support.postgresql import POSTGRESQL_URL

_PAGES = (
    "/", "/submissions", "/review", "/compliance?period=201307", "/charges?period=201307", "/supplies",
    "/rates?period=201307", "/market", "/charges/conflicts?period=201307", "/cases",
)  # fmt: skip
_PAUSE_SECONDS = 1
_LONGEST_RUN_SECONDS = 600
_HEADER = (
    "Engine",
    "Workers",
    "Seconds",
    "CPU seconds",
    "Rows a second",
    "Slowest receipt, s",
    "Status p50, ms",
    "Status p95, ms",
    "Pages",
    "Page p95, ms",
    "Slowest page, ms",
    "Largest process, GB",
)


@dataclass
class ClientTimings:
    """What the clients saw, in seconds."""

    over: threading.Event = field(default_factory=threading.Event)
    receipts: list[float] = field(default_factory=list)
    statuses: list[float] = field(default_factory=list)
    pages: list[float] = field(default_factory=list)

    def file(self, api: httpx.Client, files: Sequence[Path]) -> str:
        with ExitStack() as stack:
            parts = [("files", (path.name, stack.enter_context(path.open("rb")))) for path in files]
            answer = api.post("/submissions", files=parts)
        self.receipts.append(answer.elapsed.total_seconds())
        path, deadline = f"/submissions/{acknowledged(answer)}", time.monotonic() + _LONGEST_RUN_SECONDS
        while time.monotonic() < deadline:
            status = api.get(path).raise_for_status()
            self.statuses.append(status.elapsed.total_seconds())
            if status.json()["finished_at"]:
                return path
            time.sleep(_PAUSE_SECONDS)
        raise TimeoutError(path)

    def browse(self, browser: httpx.Client) -> None:
        for page in itertools.cycle(_PAGES):
            self.pages.append(browser.get(page).raise_for_status().elapsed.total_seconds())
            if self.over.wait(_PAUSE_SECONDS):
                return


def _require_nothing_lost(api: httpx.Client, submission: str, files: Sequence[Path]) -> None:
    """The certificate is of these files, and each table reads back byte for byte."""
    payload = envelope.verify(
        api.get(f"{submission}/certificate").raise_for_status().json(), api.get("/keys").json()
    )
    for table, (path, certified) in enumerate(zip(files, payload["files"], strict=True), 1):
        in_force = api.get(f"/tables/{table}", params={"period": "201307"}).raise_for_status().content
        if in_force != path.read_bytes() or hashlib.sha256(in_force).hexdigest() != certified["sha256"]:
            raise RuntimeError(f"{path} is not what is in force, or not what was certified")


def _run(
    market: Market, files: Mapping[str, Sequence[Path]], engine: str, workers: int
) -> tuple[harness.Measurement, ClientTimings]:
    timings = ClientTimings()
    with portal(market, postgresql=engine == "postgresql", workers=workers) as (started, server):
        clients = [started.client(server, code) for code in files]
        browser = started.enter_context(connection(server.url))
        sign_in(browser, started.office.account("analyst").email, PASSWORD)
        with peak_memory(started) as peaks, ThreadPoolExecutor(len(clients) + 1) as pool:
            cpu, start = cpu_seconds(started), time.perf_counter()
            browsing = pool.submit(timings.browse, browser)
            try:
                submissions = list(pool.map(timings.file, clients, files.values()))
                seconds, cpu = time.perf_counter() - start, cpu_seconds(started) - cpu
            finally:
                timings.over.set()
            browsing.result()
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(_require_nothing_lost, clients, submissions, files.values()))
        if problems := [
            line
            for each in started.processes
            for line in each.output.splitlines()
            if '"level": "info"' not in line
        ]:
            raise RuntimeError(problems[:5])
    return harness.Measurement(seconds, cpu, max(peaks)), timings


def _figures(runs: Sequence[tuple[harness.Measurement, ClientTimings]], rows: int) -> tuple[str, ...]:
    """Percentiles are of all the runs' requests: one run has too few pages to give a 95th."""
    took = harness.typical([measurement for measurement, _ in runs])
    statuses = [seconds for _, timings in runs for seconds in timings.statuses]
    pages = [seconds for _, timings in runs for seconds in timings.pages]
    return (
        f"{took.seconds:.1f}",
        f"{took.cpu_seconds:.1f}",
        f"{rows / took.seconds:,.0f}",
        f"{max(max(timings.receipts) for _, timings in runs):.1f}",
        _milliseconds(statuses, 50),
        _milliseconds(statuses, 95),
        str(len(pages)),
        _milliseconds(pages, 95),
        _milliseconds(pages, 100),
        f"{took.peak_bytes / 1e9:.2f}",
    )


def _milliseconds(times: Sequence[float], percentile: int) -> str:
    return f"{sorted(times)[math.ceil(len(times) * percentile / 100) - 1] * 1000:.0f}"


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load", description=__doc__)
    parser.add_argument("--suppliers", type=int, default=60, help="default: 60")
    parser.add_argument("--supplies", type=int, default=3350, help="in all (default: 3350)")
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2], help="default: 1 2")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each case (default: 3)")
    parser.add_argument(
        "--heavy",
        type=int,
        metavar="N",
        help="instead, time the others' receipts while one supplier has N heavy requests waiting",
    )
    engines = ["sqlite", "postgresql"] if POSTGRESQL_URL else ["sqlite"]
    parser.add_argument(
        "--engines", nargs="+", choices=engines, default=engines, help="default: all there are"
    )
    return parser.parse_args()


def main() -> None:
    arguments = _arguments()
    market = Market(suppliers=arguments.suppliers, supplies=arguments.supplies)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        files = {
            each.code: market.filing(each.code).write(Path(folder, each.code)) for each in market.suppliers
        }
        if arguments.heavy:
            rows = [heavy_requests.run(market, files, each, arguments.heavy) for each in arguments.engines]
            print(harness.markdown_table(heavy_requests.HEADER, rows))
            print(
                f"\n{arguments.suppliers} suppliers, {arguments.supplies} supplies, on {harness.machine()}."
            )
            return
        for engine, workers in itertools.product(arguments.engines, arguments.workers):
            print(f"{engine}, {workers}...", file=sys.stderr)
            runs = [_run(market, files, engine, workers) for _ in range(arguments.repeats)]
            rows.append((engine, str(workers), *_figures(runs, arguments.supplies * ROWS_A_SUPPLY)))
    print(harness.markdown_table(_HEADER, rows))
    print(
        f"\n{arguments.suppliers} suppliers, {arguments.supplies * ROWS_A_SUPPLY:,} rows. "
        f"No error and nothing lost. {arguments.repeats} runs each, clients included, on {harness.machine()}."
    )


if __name__ == "__main__":
    main()
