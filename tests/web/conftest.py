from pathlib import Path

import pytest

# The other pages share their queries with the API, and the sweep of routes opens every page on both engines.
_WITH_QUERIES_OF_THEIR_OWN = {
    "data",
    "during_a_backlog",
    "home",
    "list_exports",
    "recovery",
    "review",
    "signing_in",
}


def pytest_collection_modifyitems(items):
    for item in items:
        is_page_test = item.path.parent == Path(__file__).parent
        if is_page_test and item.path.stem.removeprefix("test_") not in _WITH_QUERIES_OF_THEIR_OWN:
            item.add_marker("one_engine")


@pytest.fixture
def overbilled(office):
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    office.file(filing)
    return filing
