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


def test_serve_killed_outright_leaves_no_orphans_and_the_next_one_ends_its_work(deployment):
    office = deployment.open_office()
    first = deployment.serve()
    filer = Filer(deployment, first, office.supplier)
    with deployment.traps.at("after validate") as validated:
        original = filer.send()
        validated.wait()
        first.signal(signal.SIGKILL)
        assert first.exit_status() == -signal.SIGKILL

    second = deployment.serve(first.port)
    wait_for(lambda: health(second), "the new server")
    filer.assert_accepted_once_each(original)

    filer.api.close()
    second.signal(signal.SIGTERM)
    assert second.exit_status() == 0


def test_serve_names_a_port_that_is_taken(deployment):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        server = deployment.serve(taken.getsockname()[1])

        assert server.exit_status() == 2
    assert server.output.startswith(f"Error: No se puede atender en 127.0.0.1:{server.port}")
