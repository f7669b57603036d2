"""One word for one thing, and names beside codes, across the pages that show a supply's charges."""

import re

import pytest

from tests.support.cases import charge_of, open_case
from tests.support.pages import signed_in, words


@pytest.fixture
def overbilled(office):
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    office.file(filing)
    return filing


@pytest.fixture
def pages(office, overbilled):
    case = open_case(office, charge_of(overbilled)).json
    return {
        "ranking": "/charges",
        "trace": "/charges/201307/CL0001",
        "case": f"/cases/{case['id']}",
        "new case": f"/cases/new?supplier={office.supplier}&supply=CL0001&period=201307",
    }


def test_the_amount_that_a_charge_should_be_has_one_name(office, pages):
    analyst = signed_in(office, "analyst")

    for path in pages.values():
        text = words(analyst.get(path))
        assert "Facturado Esperado Diferencia" in text, path
        assert not re.search("debido|recalculado", text, re.IGNORECASE), path
