"""The Procfile's lines, and gunicorn as they set it up."""

import json
import re
import signal
import socket

import pytest

from tests.operations.deployment import health
from tests.operations.filer import Filer
from tests.operations.processes import PATIENCE_SECONDS, free_port, procfile, wait_for
from tests.support.postgresql import POSTGRESQL_URL

pytestmark = pytest.mark.processes

HEROKU_IDLE_SECONDS = 90


def test_the_three_lines_take_an_empty_disk_to_a_certificate_and_stop_when_told(deployment, tmp_path):
    def disk(name):
        """With PostgreSQL, each line has one of its own and shares only the database and the keys."""
        return {"SICLI_HOME": str(tmp_path / name)} if POSTGRESQL_URL else {}

    assert list(procfile()) == ["release", "web", "worker"]
    assert deployment.start(procfile()["release"], **disk("release")).exit_status() == 0
    server, worker = deployment.web(**disk("web")), deployment.worker(**disk("worker"))
    wait_for(lambda: (health(server) or {}).get("workers_alive"), "the worker's heartbeat")
    filer = Filer(deployment, server, deployment.open_office().supplier)

    answer = filer.upload()

    filer.assert_accepted_once_each(submission_id := answer.json()["id"])
    filer.api.close()
    for process in (server, worker):
        process.signal(signal.SIGTERM)
    assert (server.exit_status(), worker.exit_status()) == (0, 0)
    logged = [json.loads(line) for process in (server, worker) for line in process.output.splitlines()]
    story = {entry["message"]: entry for entry in logged if entry.get("submission_id") == submission_id}
    assert story["submission received"]["request_id"] == answer.headers["X-Request-ID"]
    assert story["submission finished"]["status"] == "accepted"


def test_the_web_line_listens_on_the_platforms_port_and_outlasts_its_routers_idle_connections(deployment):
    printed = deployment.start(f"{procfile()['web']} --print-config", PORT="5123")

    assert (printed.exit_status(), "0.0.0.0:5123" in printed.output) == (0, True)
    assert int(re.search(r"^keepalive += (\d+)", printed.output, re.M)[1]) > HEROKU_IDLE_SECONDS


@pytest.mark.skipif(not POSTGRESQL_URL, reason="on SQLite the keys are generated")
def test_with_postgresql_nothing_serves_without_the_keys(deployment):
    del deployment.variables["SICLI_SIGNING_KEY"]

    for process in (deployment.web(), deployment.worker(), deployment.serve()):
        assert process.exit_status() == 2
        assert process.output.startswith("Error: Con DATABASE_URL debe definir SICLI_SIGNING_KEY")


def test_the_web_line_names_a_wrong_setting(deployment):
    server = deployment.web(SICLI_WEB_THREADS="muchos")

    assert server.exit_status() == 2
    assert server.output.startswith("Error: SICLI_WEB_THREADS vale «muchos»")


def test_a_client_that_falls_silent_gives_its_thread_back(deployment, tmp_path):
    impatient = tmp_path / "impatient.py"
    impatient.write_text(
        "from sicli.serving import gunicorn_settings\n"
        "from sicli.serving.gunicorn_settings import *\n"
        "gunicorn_settings.SILENT_CLIENT_SECONDS = threads = 1\n"
    )
    address = ("127.0.0.1", free_port())
    server = deployment.start(f"gunicorn --config {impatient} --bind {address[0]}:{address[1]} wsgi:app")
    server.url = f"http://{address[0]}:{address[1]}"
    wait_for(lambda: health(server), "the server to answer")

    with socket.create_connection(address, PATIENCE_SECONDS) as silent:
        silent.sendall(
            b"POST /login HTTP/1.1\r\nHost: sicli\r\nContent-Length: 100\r\n"
            b"Content-Type: application/x-www-form-urlencoded\r\n\r\nemail="
        )

        assert silent.recv(12) == b"HTTP/1.1 400"
        assert health(server)["status"] == "ok"
