"""Kills web processes, workers and validating children while suppliers file. Prints a Markdown table.

All on loopback, and Linux only. PostgreSQL is that of SICLI_TEST_DATABASE_URL, in a schema that is dropped
afterwards. The seed fixes what is sent and what is killed; the machine decides where each kill lands.
It exits with 1, and lists them, if it finds any violation.
"""

import argparse
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from random import Random

from sqlalchemy import func, select

from benchmarks import harness
from benchmarks.portal import cpu_seconds, portal
from benchmarks.soak import checks
from benchmarks.soak.killing import TARGETS, Killer
from benchmarks.soak.model import SupplierModel
from benchmarks.soak.supplier import Supplier
from sicli.portal import Portal
from sicli.sample import Market
from sicli.store import health
from sicli.store.submissions import Submission
from sicli.store.versions import ACCEPTED
from sicli.worker.supervisor import scratch_root
from tests.operations.processes import wait_for
from tests.support.postgresql import POSTGRESQL_URL

_SUPPLIERS, _SUBMISSIONS_A_ROUND = 4, 3
_KILLS_DURING_RECOVERY = 0.25  # the share of rounds that begin before the last one's work has ended
_SETTINGS = {
    "SICLI_LEASE_SECONDS": "1",  # the shortest, since most of a round is the wait for a dead process's work
    "SICLI_WEB_PROCESSES": "1",  # so that the one killed is the one that has the uploads
    "POLARS_MAX_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}
_HEADER = (
    "Engine",
    "Kills: web, worker, child",
    "Submissions",
    "Mends",
    "Confirmations",
    "Uploads cut",
    "Cut after storing",
    "Attempts repeated",
    "Violations",
    "Seconds a kill",
    "CPU seconds a kill",
)


def _soak(engine: str, kills: int, seed: int) -> tuple[tuple[str, ...], list[str]]:
    """The table's row, and the violations."""
    random, market = Random(seed), Market(suppliers=_SUPPLIERS, supplies=2 * _SUPPLIERS, seed=seed)
    with portal(market, postgresql=engine == "postgresql", workers=2, **_SETTINGS) as (started, server):
        store = started.office.portal
        suppliers = [
            Supplier(code, started.client(server, code), SupplierModel(market.filing(code), random))
            for code in (each.code for each in market.suppliers)
        ]
        for supplier in suppliers:
            supplier.send([supplier.model.first()])
        _wait_for_the_queue(store)

        killer = Killer(started, server, random)
        start, cpu = time.perf_counter(), cpu_seconds(started) + time.process_time()
        for done in range(1, kills + 1):
            _round(suppliers, killer, random)
            if random.random() > _KILLS_DURING_RECOVERY or done == kills:
                _wait_for_the_queue(store)
            if done % 25 == 0:
                print(f"{engine}: {done} kills", file=sys.stderr)
        seconds = time.perf_counter() - start
        cpu = cpu_seconds(started) + time.process_time() + killer.cpu_seconds_of_the_dead - cpu

        wait_for(lambda: not _leftovers(store), "the sweep of what dead attempts left", every_seconds=0.5)
        violations = [line for each in suppliers for line in checks.of_api(each, market.periods[0])]
        violations += [line for each in started.processes for line in checks.of_log(each)]
        stored_unanswered = sum(each.cut_after_storing() for each in suppliers)
        with store.db.read() as session:
            violations += [line for each in suppliers for line in checks.of_store(session, each)]
            repeated = session.scalar(select(func.sum(Submission.attempts - 1)))
    sent = [planned for each in suppliers for _, planned in each.sent]
    counts = (
        len(sent),
        sum(bool(planned.edits) for planned in sent),
        sum(bool(planned.follows and not planned.edits) for planned in sent),
        sum(len(each.cut) for each in suppliers),
        stored_unanswered,
        repeated,
        len(violations),
    )
    killed = ", ".join(str(killer.kills[target]) for target in TARGETS)
    return (engine, killed, *map(str, counts), f"{seconds / kills:.1f}", f"{cpu / kills:.1f}"), violations


def _round(suppliers: Sequence[Supplier], killer: Killer, random: Random) -> None:
    """A few submissions and one kill. A supplier may have several waiting, which must keep their order."""
    senders = random.choices(suppliers, k=_SUBMISSIONS_A_ROUND)
    plans = [[each.model.next() for sender in senders if sender is each] for each in suppliers]
    killer.aim()
    with ThreadPoolExecutor(len(suppliers)) as pool:
        sending = pool.map(Supplier.send, suppliers, plans)
        killer.kill()
        list(sending)


def _wait_for_the_queue(store: Portal) -> None:
    def is_empty() -> bool:
        with store.db.read() as session:
            return health.measure(session).queue_depth == 0

    wait_for(is_empty, "every acknowledged submission to end", every_seconds=0.1)


def _leftovers(store: Portal) -> bool:
    with store.db.read() as session:
        staged = session.scalar(select(func.count()).where(~ACCEPTED))
    return bool(staged or any(scratch_root(store).glob("*")))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.soak", description=__doc__)
    parser.add_argument("--kills", type=int, default=500, help="on each engine (default: 500)")
    parser.add_argument("--seed", type=int, default=1, help="default: 1")
    engines = ["sqlite", "postgresql"] if POSTGRESQL_URL else ["sqlite"]
    parser.add_argument(
        "--engines", nargs="+", choices=engines, default=engines, help="default: all there are"
    )
    arguments = parser.parse_args()
    if arguments.kills < 1:
        parser.error("--kills must be at least 1")
    rows, found = zip(
        *(_soak(engine, arguments.kills, arguments.seed) for engine in arguments.engines), strict=True
    )
    print(harness.markdown_table(_HEADER, rows))
    print(f"\nSeed {arguments.seed}, on {harness.machine()}. CPU includes the clients, and not PostgreSQL.")
    if violations := [f"{row[0]}: {line}" for row, lines in zip(rows, found, strict=True) for line in lines]:
        sys.exit("\n".join(violations))


if __name__ == "__main__":
    main()
