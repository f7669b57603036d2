"""`sicli meters` beside validating its output, and the meters' pages. Prints two Markdown tables.

The exports are the invented market's month: one file for the command, and a file a meter for the pages.
"""

import argparse
import html
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import httpx

from benchmarks import harness
from benchmarks.portal import cpu_seconds, peak_memory, portal
from sicli.sample import Market
from tests.operations.deployment import connection, sign_in
from tests.support.office import PASSWORD
from validators.model.layouts import LOAD

_SICLI = Path(sys.executable).with_name("sicli")
_HEADER = "Medidor;Fecha;kWh;kVARh\n"


def _exports(market: Market) -> Iterator[tuple[str, str, str]]:
    """Each meter's supply, point and lines. Its number is its supply's code."""
    rows = (line.split("|") for chunk in market.filing().chunks(4) for line in chunk.decode().splitlines())
    for (supply, point), own in groupby(rows, lambda row: (row[LOAD.supply], row[LOAD.point])):
        lines = (
            f"{supply};{t[6:8]}/{t[4:6]}/{t[:4]} {t[8:10]}:{t[10:]};{active};{reactive}\n"
            for *_, t, active, reactive in own
        )
        yield supply, point, "".join(lines)


def _command(market: Market, repeats: int) -> list[str]:
    with tempfile.TemporaryDirectory() as name:
        export, codes, table = (Path(name, file) for file in ("export.csv", "map.csv", "tabla4.txt"))
        with export.open("w") as readings, codes.open("w") as meters:
            readings.write(_HEADER)
            meters.write("meter,supply,point\n")
            for supply, point, lines in _exports(market):
                readings.write(lines)
                meters.write(f"{supply},{supply},{point}\n")
        supplier = market.suppliers[0].code
        arguments = ("meters", export, "--map", codes, "--supplier", supplier, "--output", table)
        # The command says on standard error how it read each meter, which the harness takes for a crash.
        made = harness.measure(
            ["sh", "-c", 'exec "$@" 2>/dev/null', "sh", _SICLI, *arguments], repeats=repeats
        )
        if table.read_bytes() != b"".join(market.filing().chunks(4)):
            raise RuntimeError("The table is not the market's.")
        checked = harness.measure([_SICLI, "validate", table], repeats=repeats)
    seconds = (made.cpu_seconds, checked.cpu_seconds, made.cpu_seconds / checked.cpu_seconds)
    return [
        str(len(market.suppliers[0].sites)),
        *(f"{s:.1f}" for s in seconds),
        f"{made.peak_bytes / 1e9:.2f}",
    ]


def _found(pattern: str, page: httpx.Response) -> str:
    return html.unescape(re.findall(pattern, page.raise_for_status().text)[0])


def _pages(market: Market) -> Iterator[list[str]]:
    exports = list(_exports(market))
    with portal(market, postgresql=False, workers=1) as (started, server):
        browser = started.enter_context(connection(server.url, follow_redirects=True))
        sign_in(browser, started.office.account().email, PASSWORD)
        form = {"csrf_token": _found('name="csrf_token" value="([^"]+)"', browser.get("/upload/meters"))}
        files = [("files", (f"{supply}.csv", (_HEADER + lines).encode())) for supply, _, lines in exports]
        codes = {
            f"{n}-0-{k}": v for n, (s, p, _) in enumerate(exports) for k, v in (("supply", s), ("point", p))
        }

        def read(_last: httpx.Response) -> httpx.Response:
            page = browser.post("/upload/meters", data=form, files=files)
            while "/reading/" in page.url.path:
                page = browser.get(_found('content="0; url=([^"]+)"', page))
            return page

        page = browser.get("/")
        for step, request in (
            ("Upload and read every file", read),
            ("The list of meters, again", lambda last: browser.get(last.url)),
            ("Assign them, and build the curves", lambda last: browser.post(last.url, data=form | codes)),
            ("The curves, again", lambda last: browser.get(last.url)),
            ("One chart", lambda last: browser.get(_found('<img src="([^"]+/0.svg)"', last))),
        ):
            with peak_memory(started) as peaks:
                cpu, start = cpu_seconds(started), time.perf_counter()
                page = request(page).raise_for_status()
                seconds, cpu = time.perf_counter() - start, cpu_seconds(started) - cpu
            yield [step, f"{seconds:.2f}", f"{cpu:.2f}", f"{max(peaks) / 1e9:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--meters", type=int, default=300)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=("command", "pages"))
    options = parser.parse_args()
    markets = [Market(supplies=count, suppliers=1) for count in (options.meters // 10, options.meters)]
    print(harness.machine(), end="\n\n")
    if options.only != "pages":
        header = ("Meters in one export", "CPU s", "CPU s to validate", "Times", "Peak GB")
        print(harness.markdown_table(header, [_command(m, options.repeats) for m in markets]), end="\n\n")
    if options.only != "command":
        header = (f"{options.meters} files", "Seconds", "Server's CPU s", "Server's peak GB")
        print(harness.markdown_table(header, _pages(markets[1])))


if __name__ == "__main__":
    main()
