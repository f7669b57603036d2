"""PostgreSQL crashes in the middle of a job, on a cluster of this test's own."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psycopg
import pytest

from sicli import keys
from tests.operations.deployment import health
from tests.operations.filer import Filer
from tests.operations.processes import free_port, wait_for
from tests.support.postgresql import POSTGRESQL_URL

pytestmark = [pytest.mark.processes, pytest.mark.skipif(not POSTGRESQL_URL, reason="needs PostgreSQL")]


class Cluster:
    def __init__(self, folder):
        self._folder, self._port = folder, free_port()
        self._owner = {"user": "postgres", "group": "postgres"} if os.geteuid() == 0 else {}
        if self._owner:  # PostgreSQL does not run as root
            shutil.chown(folder, **self._owner)
        self.url = f"postgres://sicli@127.0.0.1:{self._port}/postgres"
        initdb = self._run(
            "initdb", "--username=sicli", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"
        )
        assert initdb.wait() == 0

    def start(self):
        options = (
            "listen_addresses=127.0.0.1",
            f"port={self._port}",
            "unix_socket_directories=",
            "fsync=off",
        )
        self._server = self._run("postgres", *(f"--{option}" for option in options))
        wait_for(self._answers, "PostgreSQL to start")

    def crash(self):
        self._server.send_signal(signal.SIGQUIT)
        self._server.wait()

    def _answers(self):
        assert self._server.poll() is None
        with suppress(psycopg.OperationalError), psycopg.connect(self.url):
            return True
        return False

    def _run(self, program, *options):
        debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{program}"))
        command = [shutil.which(program) or debian[-1], "-D", self._folder / "data", *options]
        return subprocess.Popen(command, cwd=self._folder, **self._owner)


@pytest.fixture
def cluster():
    with tempfile.TemporaryDirectory() as folder:  # pytest's own folders are closed to other users
        own = Cluster(Path(folder))
        try:
            own.start()
            yield own
        finally:
            own.crash()


@pytest.fixture
def environment(cluster, tmp_path):
    secrets = {"SICLI_SIGNING_KEY": keys.generate(), "SICLI_SECRET_KEY": keys.generate()}
    return {"SICLI_HOME": str(tmp_path / "home"), "DATABASE_URL": cluster.url, **secrets}


def test_filings_outlive_a_crash_of_the_database_with_no_process_restarted(cluster, deployment):
    office = deployment.open_office()
    server, worker = deployment.web(), deployment.worker()
    filer = Filer(deployment, server, office.supplier)
    with deployment.traps.at("after finish") as certified_not_committed:
        original, correction = filer.send(), filer.correct("CORREGIDA S.A.")
        certified_not_committed.wait()

        cluster.crash()

        assert (health(server), filer.upload().status_code) == ({"status": "database_unavailable"}, 503)
        cluster.start()

    filer.assert_accepted_once_each(original, correction, filer.correct("POSTERIOR S.A."))
    assert (filer.stored()[0].attempts > 1, worker.running) == (True, True)
    wait_for(lambda: health(server)["workers_alive"] == 1, "the worker's heartbeat")
