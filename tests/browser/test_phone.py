"""On a phone, only the grids of Tables 3 and 5 scroll sideways."""

import pytest

from sicli.analysis.market.report.topics import Topic
from tests.support.browser import PHONE

_SCROLLING = """() => {
    document.querySelectorAll("details").forEach(folded => folded.open = true);
    return [document.documentElement, ...document.querySelectorAll(".scroll")]
        .filter(region => region.scrollWidth > region.clientWidth)
        .map(region => region.ariaLabel ?? "the page");
}"""


@pytest.fixture
def scrolling(open_page, sign_in):
    """What scrolls sideways on each of the pages at which anything does."""

    def measure(who, paths):
        page, found = open_page(viewport=PHONE), {}
        sign_in(page, who)
        for path in paths:
            assert page.goto(path).ok, path
            if regions := page.evaluate(_SCROLLING):
                found[path] = regions
        return found

    return measure


def test_a_clerks_tables_fit(office, scrolling):
    wrong = office.market.filing()
    wrong.set(5, 1, 11, "")
    rejected, accepted = office.file(wrong), office.file()
    paths = [f"/submissions/{submission['id']}" for submission in (rejected, accepted)]
    paths += [f"/data?table={table}" for table in range(1, 6)]
    paths += ["/", "/help", "/help/api/charges", "/documents/missing", "/supplies/CL0001"]

    assert scrolling(office.supplier, paths) == {"/data?table=3": ["Tabla 3"], "/data?table=5": ["Tabla 5"]}


def test_an_analysts_tables_fit(office, scrolling):
    office.file()
    paths = [f"/market?topic={topic}" for topic in Topic]
    paths += [f"/catalogs/{name}" for name in ("supplies", "bars", "vad", "secondary_tolls")]
    paths += ["/compliance?from=201301&to=201312", "/charges", "/charges/201307/CL0001", "/rates"]

    assert scrolling("analyst", paths) == {}
