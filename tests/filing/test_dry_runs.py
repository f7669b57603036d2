import pytest
from sqlalchemy import delete

from sicli.filing import changes
from sicli.store.trials import StoredTrial
from tests.support.pages import signed_in, words
from validators.model.layouts import INVOICES


def invoice(office, line, overbilled=0):
    filing = office.market.filing()
    filing.overbill(line, INVOICES.main_toll, overbilled)
    return {"tabla5.txt": "|".join(filing.invoice(line)).encode()}


@pytest.fixture
def office(office):
    office.file(tables=[1, 2, 3])
    office.file(files=invoice(office, 1))
    return office


@pytest.mark.parametrize(
    ("replace", "line", "overbilled", "dry_run", "outdated"),
    [
        pytest.param(False, 1, 7, False, True, id="its row changed"),
        pytest.param(False, 1, 0, False, False, id="its row was filed again as it was"),
        pytest.param(False, 1, 7, True, False, id="only another dry run came"),
        pytest.param(False, 2, 0, False, False, id="another row came"),
        pytest.param(True, 2, 0, False, True, id="a row came that it would withdraw"),
    ],
)
def test_a_dry_run_is_outdated_once_a_filing_changes_what_it_would_touch(
    office, replace, line, overbilled, dry_run, outdated
):
    tried = office.file(files=invoice(office, 1, 5000), dry_run=True, replace=replace)
    assert tried["outdated"] is False

    office.file(files=invoice(office, line, overbilled), dry_run=dry_run)

    assert office.submission(tried["id"])["outdated"] is outdated


def test_a_withdrawal_outdates_the_dry_runs_that_file_or_withdraw_its_row(office):
    keys = [INVOICES.key_of(office.market.filing().invoice(1))]
    tried = office.file(files=invoice(office, 1), dry_run=True), office.withdraw(5, keys, dry_run=True)

    office.withdraw(5, keys)

    assert [office.submission(each["id"])["outdated"] for each in tried] == [True, True]


def test_a_dry_run_of_an_earlier_release_is_outdated_by_any_change_to_its_table(office):
    tried = office.file(files=invoice(office, 1), dry_run=True)
    with office.portal.db.write() as session:
        session.execute(delete(StoredTrial))

    office.file(files=invoice(office, 2))

    assert office.submission(tried["id"])["outdated"] is True


@pytest.mark.parametrize("is_validated", [True, False])
def test_the_page_shows_an_overtaken_dry_runs_effect_anew_before_it_is_filed(
    office, monkeypatch, is_validated
):
    monkeypatch.setattr(changes, "KEYS_SHOWN", 0)
    clerk, tried = signed_in(office), office.file(files=invoice(office, 1), dry_run=True, replace=True)
    later = office.send(files=invoice(office, 2))
    if is_validated:
        office.outcome(later)
        page = words(clerk.get(f"/submissions/{tried['id']}"))
        assert ("Presentar ahora" in page, "Retiradas" in page, "desactualizada" in page) == (
            False,
            False,
            True,
        )

    anew = clerk.send(f"/submissions/{tried['id']}/confirm").request.path

    assert (office.outcome(anew.rpartition("/")[2])["dry_run"], len(office.in_force(5))) == (True, 2)
    supply = office.market.filing().invoice(2)[INVOICES.supply]
    assert (
        f"1 factura que este envío no trae. Cuáles se retiran de la Tabla 5 julio de 2013; {supply}"
        in words(clerk.get(anew))
    )
    office.outcome(clerk.send(f"{anew}/confirm").request.path.rpartition("/")[2])
    assert len(office.in_force(5)) == 1


def test_the_api_still_files_an_outdated_dry_run(office):
    tried = office.file(files=invoice(office, 1, 5000), dry_run=True)
    office.file(files=invoice(office, 1, 7))

    filed = office.outcome(office.api().post(f"/submissions/{tried['id']}/confirm").json["id"])

    assert (filed["status"], filed["dry_run"], filed["outdated"]) == ("accepted", False, False)
