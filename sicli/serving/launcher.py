"""Runs gunicorn and a worker as child processes, and restarts whichever dies."""

import logging
import multiprocessing
import os
import runpy
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from multiprocessing.process import BaseProcess

from sicli.common import logs
from sicli.common.errors import SetupError
from sicli.portal import Portal
from sicli.worker import signals

_CHECK_SECONDS = 0.5
_GRACE_SECONDS = 30

log = logging.getLogger(__name__)


def require_free(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        raise SetupError(
            f"No se puede atender en {address(host, port)} ({error.strerror}). Pruebe otro --port."
        ) from None


def address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def serve(host: str, port: int, when_ready: Callable[[], None]) -> None:
    """Until SIGTERM or SIGINT. Both parts read their settings from the environment."""
    stopping = threading.Event()
    signals.set_event_on(signals.stop_signals(), stopping)
    services: dict[str, Callable[[], None]] = {"web": partial(_web, address(host, port)), "worker": _worker}
    running = {name: _start(service) for name, service in services.items()}
    ready = False
    try:
        while not stopping.wait(_CHECK_SECONDS):
            if not ready and (ready := _listens(host, port)):
                when_ready()
            for name, process in running.items():
                if not process.is_alive():
                    log.error(
                        "part died, starting it again", extra={"part": name, "exit_code": process.exitcode}
                    )
                    _kill(process)
                    running[name] = _start(services[name])
    finally:
        for process in running.values():
            process.terminate()
        for process in running.values():
            process.join(_GRACE_SECONDS)
            _kill(process)


def _start(service: Callable[[], None]) -> BaseProcess:
    process = multiprocessing.get_context("spawn").Process(target=_run, args=(service,))
    process.start()
    return process


def _kill(service: BaseProcess) -> None:
    """With its children: those of a dead gunicorn would keep the port from the next one."""
    service.kill()
    with suppress(ProcessLookupError):
        if service.pid:
            os.killpg(service.pid, signal.SIGKILL)


def _run(service: Callable[[], None]) -> None:
    os.setpgrp()  # Ctrl-C then reaches the supervisor alone, which stops the parts in good order
    signals.when_orphaned(lambda: os.kill(os.getpid(), signal.SIGTERM))
    service()


def _web(bind: str) -> None:
    config = "python:sicli.serving.gunicorn_settings"
    sys.argv = ["gunicorn", "--config", config, "--bind", bind, "sicli.app:create_app()"]
    runpy.run_module("gunicorn", run_name="__main__")


def _worker() -> None:
    from sicli.worker import main as worker  # here, so that gunicorn does not fork with it loaded

    with closing(Portal.open()) as portal:
        logs.configure(portal.settings.log_level)
        worker.run(portal)


def _listens(host: str, port: int) -> bool:
    try:
        socket.create_connection((host, port), timeout=1).close()
    except OSError:
        return False
    return True
