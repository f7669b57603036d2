import pytest

from tests.support.pages import signed_in, words


def without_ids(answer):
    return answer.json | {"supplies": [each | {"submission": None} for each in answer.json["supplies"]]}


@pytest.fixture
def overbilled(office):
    filing = office.market.filing()
    filing.overbill(2, 26, 4210)
    return filing


@pytest.mark.parametrize(
    ("before", "tried"), [([], [1, 2, 3, 4, 5]), ([1, 2, 3, 4, 5], [5]), ([1, 2, 3, 5], [4])]
)
def test_a_dry_run_shows_the_charges_that_filing_it_gives(office, overbilled, before, tried):
    if before:
        office.file(overbilled if 5 not in tried else None, before)
    api, in_force = office.api(), office.in_force(5)
    path = f"/submissions/{office.file(overbilled, tried, dry_run=True)['id']}"

    shown = api.get(f"{path}/charges")

    assert office.in_force(5) == in_force
    assert shown.json["supplies"][1]["charges"][0]["difference"] == "4210.00"
    office.outcome(api.post(f"{path}/confirm").json["id"])
    assert without_ids(shown) == without_ids(api.get("/charges?period=201307"))


def test_the_page_of_a_dry_run_leads_to_the_overcharge_and_its_trace(office, overbilled):
    path, supply = f"/submissions/{office.file(overbilled, dry_run=True)['id']}", overbilled.table(5)[1][2]
    clerk = signed_in(office)

    page = clerk.get(path)

    assert "revise 1 cargo que difiere de lo esperado" in words(page)
    assert f'href="{path}/charges?supply={supply}#' in page.text
    assert "facturado S/ 4,210.00 de más" in words(clerk.get(f"{path}/charges?supply={supply}"))
    assert words(clerk.get(f"{path}/charges")).count(f"{supply} ·") == 4


def test_what_was_filed_or_brings_no_invoice_has_no_charges_of_its_own(office):
    others = office.file(tables=[1, 2, 3]), office.file(tables=[4], dry_run=True)

    assert [office.api().get(f"/submissions/{each['id']}/charges").status_code for each in others] == [
        409,
        409,
    ]
