from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import event, exc, func, select
from sqlalchemy.exc import DBAPIError

from sicli.filing import claims
from sicli.store import database, leases, pool
from tests.support.failing import expire_leases
from tests.support.postgresql import POSTGRESQL_URL

pytestmark = pytest.mark.skipif(not POSTGRESQL_URL, reason="needs PostgreSQL")


def test_many_requests_that_write_while_they_read_share_few_connections_and_all_end(portal):
    in_use = []
    event.listen(portal.db.engine, "checkout", lambda *_: in_use.append(portal.db.engine.pool.checkedout()))

    def request(number):
        with portal.db.read() as reading:
            reading.execute(select(func.pg_sleep(0.02)))
            with portal.db.write() as writing:
                return writing.scalar(select(number))

    with ThreadPoolExecutor(64) as threads:
        assert list(threads.map(request, range(128))) == list(range(128))
    assert max(in_use) <= 2 * pool.THREADS


def test_a_thread_that_waits_in_vain_for_a_connection_loses_no_place(portal, monkeypatch):
    monkeypatch.setattr(pool, "THREADS", 1)
    monkeypatch.setattr(pool.ThreadLimitedPool, "timeout", lambda _: 0.01)

    def ask():
        with portal.db.read() as session:
            return session.scalar(select(1))

    with ThreadPoolExecutor(1) as other:
        with portal.db.write():
            assert isinstance(other.submit(ask).exception(), exc.TimeoutError)
        assert (ask(), other.submit(ask).result()) == (1, 1)


def test_a_machine_that_freezes_as_it_commits_does_not_keep_the_submission(office, portal, monkeypatch):
    submission = office.send(tables=[1])
    lease = claims.claim(portal)

    def freeze_holding_its_row():
        with closing(database.Database(portal.settings)) as frozen, frozen.write() as session:
            leases.held(session, lease)
            monkeypatch.undo()
            expire_leases(portal)  # waits for the row
            assert office.outcome(submission)["status"] == "accepted"

    monkeypatch.setattr(database, "_IDLE_TRANSACTION_TIMEOUT", "1s")
    with pytest.raises(DBAPIError):
        freeze_holding_its_row()
    assert office.submission(submission)["status"] == "accepted"


def test_an_upload_is_received_while_slow_pages_hold_every_connection_that_they_may(office, monkeypatch):
    api = office.api()
    monkeypatch.setattr(pool, "THREADS", 3)
    monkeypatch.setattr(pool.ThreadLimitedPool, "timeout", lambda _: 0.01)

    with ThreadPoolExecutor(1) as other, office.portal.db.read() as slow_page:
        slow_page.execute(select(1))
        page = other.submit(api.get, "/submissions").result()
        upload = other.submit(api.upload, {"tabla1.txt": b"x"}).result()

    assert (page.status_code, upload.status_code) == (503, 202)
