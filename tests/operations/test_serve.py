import os
import signal
import socket

import pytest

from tests.operations.deployment import health
from tests.operations.filer import Filer
from tests.operations.processes import wait_for

pytestmark = pytest.mark.processes


def test_serve_restarts_its_parts_outlives_a_logout_and_stops_leaving_nothing(deployment):
    server = deployment.serve(before="nohup")
    wait_for(lambda: f"SICLI atiende en {server.url}" in server.output, "the address")
    filer = Filer(deployment, server, deployment.open_office().supplier)
    server.signal(signal.SIGHUP)
    with deployment.traps.at("after add") as staged:
        original = filer.send()
        staged.wait()
        parts = {os.getpgid(pid) for pid in server.family()} - {server.pid}
        assert len(parts) == 2
        before = [pid for pid in server.family() if os.getpgid(pid) in parts]
        for part in parts:
            os.kill(part, signal.SIGKILL)
        wait_for(lambda: not set(before) & set(server.family()), "the dead parts' children to end")

    wait_for(lambda: health(server), "the new server")
    filer.assert_accepted_once_each(original)

    filer.api.close()
    os.killpg(server.pid, signal.SIGINT)  # as Ctrl-C does
    assert (server.exit_status(), "Traceback" in server.output) == (0, False)


def test_serve_killed_outright_leaves_no_orphans(deployment):
    server = deployment.serve()
    wait_for(lambda: (health(server) or {}).get("workers_alive"), "both parts")

    server.signal(signal.SIGKILL)

    assert (server.exit_status(), server.family()) == (-signal.SIGKILL, [])


def test_serve_names_a_port_that_is_taken(deployment):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        server = deployment.serve(taken.getsockname()[1])

        assert server.exit_status() == 2
    assert server.output.startswith(f"Error: No se puede atender en 127.0.0.1:{server.port}")
