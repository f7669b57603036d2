"""An installation with real web and worker processes, as the Procfile starts them."""

import itertools
import re
import ssl
from contextlib import ExitStack, suppress

import httpx

from sicli.portal import Portal
from sicli.settings import Settings
from tests.operations.processes import PATIENCE_SECONDS, Process, free_port, procfile, wait_for
from tests.support.office import Office

# Each client would otherwise load every authority's certificate, and the servers here speak plain HTTP.
_NO_TLS = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


class Deployment(ExitStack):
    """Leaving it kills whatever it started. `office` reaches the same database from this process."""

    def __init__(self, variables, folder):
        super().__init__()
        self.variables = variables
        self.folder = folder
        self.processes = []
        self._numbers = itertools.count(1)

    def open_office(self, market=None):
        portal = Portal.open(Settings.from_env(self.variables))
        self.callback(portal.close)
        self.office = Office(portal, market)
        return self.office

    def start(self, line, **variables):
        process = Process(line, self.variables | variables, self.folder / f"{next(self._numbers)}.log")
        self.callback(process.kill_all)
        self.processes.append(process)
        return process

    def worker(self, **variables):
        return self.start(procfile()["worker"], **variables)

    def web(self, **variables):
        """Bound to loopback, where by itself it would take every interface."""
        address = f"127.0.0.1:{free_port()}"
        process = self.start(procfile()["web"], GUNICORN_CMD_ARGS=f"--bind {address}", **variables)
        process.url = f"http://{address}"
        return process

    def serve(self, port=None, before=""):
        port = port or free_port()
        process = self.start(f"{before} python -m sicli serve --port {port}")
        process.port, process.url = port, f"http://127.0.0.1:{port}"
        return process

    def client(self, server, who=None):
        """Of the API, once the server answers. `who` is a role or a supplier's code."""
        wait_for(lambda: health(server), "the server to answer")
        headers = {"Authorization": f"Bearer {self.office.token(who)}"}
        return self.enter_context(connection(f"{server.url}/api/v1", headers=headers))


def connection(url, **options):
    return httpx.Client(base_url=url, timeout=PATIENCE_SECONDS, trust_env=False, verify=_NO_TLS, **options)


def health(server):
    """None while nothing listens."""
    assert server.running, server.output
    with suppress(httpx.TransportError), connection(server.url) as http:
        return http.get("/healthz").json()
    return None


def sign_in(browser, email, password):
    token = re.search(r'name="csrf_token" value="([^"]+)"', browser.get("/login").text)[1]
    return browser.post("/login", data={"csrf_token": token, "email": email, "password": password})


def upload(client, files, key=None):
    parts = [("files", part) for part in files.items()]
    return client.post("/submissions", files=parts, headers={"Idempotency-Key": key} if key else {})


def acknowledged(response):
    assert response.status_code == 202, response.text
    return response.json()["id"]


def ending(client, submission_id, **patience):
    def finished():
        submission = client.get(f"/submissions/{submission_id}").raise_for_status().json()
        return submission["finished_at"] and submission

    return wait_for(finished, f"submission {submission_id} to end", **patience)
