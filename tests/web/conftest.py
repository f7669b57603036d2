import pytest


@pytest.fixture
def overbilled(office):
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    office.file(filing)
    return filing
