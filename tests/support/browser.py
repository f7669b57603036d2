"""Using the pages in Chromium. The fixtures are in tests/browser/conftest.py."""

import threading
from contextlib import contextmanager
from functools import cache

from axe_playwright_python.sync_playwright import Axe
from werkzeug.serving import make_server

from tests.support.office import PASSWORD

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 375, "height": 740}

_FAILED_LOAD = "Failed to load resource: the server responded with a status of"
_MAY_BE_REFUSED = ("document", "xhr", "fetch")


@contextmanager
def serving(app):
    """The application's address, on a free port of the loopback."""
    server = make_server("127.0.0.1", 0, app, threaded=True)
    thread = threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.02})
    thread.start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()
        thread.join()


def watch(context, site):
    """A list that gathers what no page may do. A request to another origin is stopped as well."""
    faults = []

    def on_console(message):
        # Chromium reports a breach of the CSP as a console error. Statuses are judged below.
        if message.type == "error" and not message.text.startswith(_FAILED_LOAD):
            faults.append(f"console: {message.text}")

    def on_response(response):
        least_fault = 500 if response.request.resource_type in _MAY_BE_REFUSED else 400
        if response.status >= least_fault:
            faults.append(f"status {response.status}: {response.url}")

    def on_foreign(route):
        faults.append(f"another origin: {route.request.url}")
        route.abort()

    context.on("console", on_console)
    context.on("weberror", lambda error: faults.append(f"exception: {error.error}"))
    context.on("response", on_response)
    context.route(lambda url: not url.startswith(f"{site}/"), on_foreign)
    return faults


def submit_login(page, email, password=PASSWORD):
    page.context.clear_cookies()
    page.goto("/login?next=/logout")  # a page that every role may open
    page.get_by_label("Correo electrónico").fill(email)
    page.get_by_label("Contraseña").fill(password)
    page.get_by_role("button", name="Ingresar").click()


def assert_accessible(page):
    """axe finds nothing serious or critical, and on a phone the page does not scroll sideways."""
    violations = [
        (violation["id"], [node["html"] for node in violation["nodes"][:3]])
        for violation in _axe().run(page).response["violations"]
        if violation["impact"] in ("serious", "critical")
    ]
    assert not violations, f"{page.url}: {violations}"
    size = page.viewport_size
    page.set_viewport_size(PHONE)
    width = page.evaluate("document.documentElement.scrollWidth")
    page.set_viewport_size(size)
    assert width <= PHONE["width"], f"{page.url} is {width} px wide on a phone"


def downloaded(page, control):
    """The bytes of the file that a click on the link or button brings."""
    with page.expect_download() as download:
        control.click()
    return download.value.path().read_bytes()


@cache
def _axe():
    return Axe()
