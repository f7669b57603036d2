"""The `--heavy` scenario of `benchmarks.load`: one supplier asks for many marked workbooks at once.

While those wait, every other supplier uploads its month. Client and portal share a clock, so a receipt's
delay is its `received_at` less the moment at which the client had sent its last byte.
"""

import statistics
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import httpx

from benchmarks.portal import peak_memory, portal, resident_bytes
from sicli.common import clock
from sicli.sample import Market
from tests.operations.deployment import acknowledged
from tests.operations.processes import wait_for

HEADER = (
    "Engine",
    "Heavy requests: served, 503",
    "Fewest unanswered at an upload",
    "Uploads",
    "Receipt after last byte, p50, s",
    "Slowest, s",
    "Web process before, GB",
    "Largest process, GB",
    "Web process after, GB",
)
_LINING_UP_SECONDS = 1
_SETTLING_SECONDS = 3


def run(market: Market, files: Mapping[str, Sequence[Path]], engine: str, requests: int) -> tuple[str, ...]:
    """The table's row."""
    largest, *others = sorted(files, key=lambda code: -sum(path.stat().st_size for path in files[code]))
    with portal(market, postgresql=engine == "postgresql", workers=1) as (started, server):
        api = started.client(server, largest)
        filed, _ = _upload(api, files[largest])
        wait_for(lambda: api.get(filed).json()["finished_at"], "the largest supplier's month", 0.5)
        askers = [started.client(server, largest) for _ in range(requests)]
        clients = {code: started.client(server, code) for code in others}
        before = resident_bytes(server)
        with peak_memory(started) as peaks, ThreadPoolExecutor(requests) as pool:
            heavy = [pool.submit(_status_of, asker, f"{filed}/marked.xlsx") for asker in askers]
            time.sleep(_LINING_UP_SECONDS)
            delays, unanswered = [], []
            for code, client in clients.items():
                unanswered.append(sum(not each.done() for each in heavy))
                path, last_byte = _upload(client, files[code])
                received_at = datetime.fromisoformat(
                    client.get(path).raise_for_status().json()["received_at"]
                )
                delays.append((received_at - last_byte).total_seconds())
            statuses = Counter(each.result() for each in heavy)
        time.sleep(_SETTLING_SECONDS)
        after = resident_bytes(server)
    if statuses.keys() - {200, 503}:
        raise RuntimeError(f"the heavy requests got {statuses}")
    return (
        engine,
        f"{statuses[200]}, {statuses[503]}",
        str(min(unanswered)),
        str(len(delays)),
        f"{statistics.median(delays):.2f}",
        f"{max(delays):.2f}",
        *(f"{size / 1e9:.2f}" for size in (before, max(peaks), after)),
    )


def _upload(api: httpx.Client, files: Sequence[Path]) -> tuple[str, datetime]:
    """The submission's path, and when its last byte was sent."""
    form = api.build_request(
        "POST", "/submissions", files=[("files", (p.name, p.read_bytes())) for p in files]
    )
    sent_at = []

    def body() -> Iterator[bytes]:
        yield form.read()
        sent_at.append(clock.now())

    headers = {name: form.headers[name] for name in ("Content-Type", "Content-Length")}
    answer = api.post("/submissions", content=body(), headers=headers)
    return f"/submissions/{acknowledged(answer)}", sent_at[0]


def _status_of(api: httpx.Client, path: str) -> int:
    return api.get(path).status_code
