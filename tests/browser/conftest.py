"""A live portal for the test's `office`, and a Chromium `page` on it that takes paths: `page.goto("/help")`.

A console error, a breach of the CSP, a missing asset, a 500 or a request to another origin fails the test.
"""

import os
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import DESKTOP, serving, submit_login, watch

_CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome")
_PATIENCE_MS = 30_000


def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in item.fixturenames:
            item.add_marker("browser")


@pytest.fixture(scope="package")
def chromium():
    """For this package only: Playwright holds the thread's event loop, which other tests may need."""
    executable = next(filter(None, map(shutil.which, _CHROMIUM_NAMES)), None)
    if executable is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up(f"Chromium is not installed: none of {', '.join(_CHROMIUM_NAMES)} is on PATH")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable)
        yield browser
        browser.close()


@pytest.fixture
def site(office):
    with serving(office.app) as address:
        yield address


@pytest.fixture
def open_page(chromium, site):
    """Each call is another person's browser. It takes a context's options, such as `java_script_enabled`."""
    opened = []

    def open_one(**options):
        context = chromium.new_context(**{"base_url": site, "locale": "es-PE", "viewport": DESKTOP} | options)
        context.set_default_timeout(_PATIENCE_MS)
        opened.append((context, watch(context, site)))
        return context.new_page()

    yield open_one
    for context, _ in opened:
        context.close()
    assert [fault for _, faults in opened for fault in faults] == []


@pytest.fixture
def page(open_page):
    return open_page()


@pytest.fixture
def sign_in(office):
    """`sign_in(page, who)`, where `who` is a role or a supplier's code. Go to a page afterwards."""

    def as_account(page, who=None):
        submit_login(page, office.account(who).email)
        page.wait_for_url(lambda url: "/login" not in url)

    return as_account


@pytest.fixture
def worker(office, environment):
    """A real `sicli worker`. Without it, filings wait until the test calls `work_off(office.portal)`."""
    assert office.portal.keys  # made once, before two processes could each make their own
    with subprocess.Popen([sys.executable, "-m", "sicli", "worker"], env=os.environ | environment) as process:
        yield process
        process.terminate()
