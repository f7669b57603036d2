from datetime import timedelta

from sicli.store import health
from tests.support.failing import fail_next


def test_each_figure_counts_its_own(office):
    office.send(tables=[1])
    fail_next(office.portal)
    for _ in range(2):
        office.send(tables=[1])
    with office.portal.db.write() as session:
        for worker in "abc":
            health.beat(session, worker, timedelta(hours=1))

    figures = office.app.test_client().get("/healthz").json

    assert (figures["failed_submissions"], figures["queue_depth"], figures["workers_alive"]) == (1, 2, 3)
