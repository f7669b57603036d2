"""A supplier's submissions take effect in the order of arrival, however long one takes to be stored."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from sicli.common import clock
from sicli.filing import fixes, receipt
from sicli.filing.processing import process_waiting
from tests.support.office import files_of
from validators.model.layouts import USERS


def named(office, name):
    filing = office.market.filing()
    filing.set(1, 1, USERS.name, name)
    return files_of(filing, [1])


def name_in_force(office):
    return sorted(row[USERS.name] for row in office.in_force(1) if row[USERS.name] in ("ANTES", "LUEGO"))


def mend(office, **edit):
    edit = {"file": "tabla1.txt", "line": 1, "field": USERS.name.number, "value": "ANTES"} | edit
    path = f"/submissions/{office.file(tables=[1])['id']}/fixes"
    return lambda: office.api().post(path, json={"edits": [edit]}).json


def upload(office):
    return lambda: office.api().upload(named(office, "ANTES")).json


def meanwhile(monkeypatch, module, name, act):
    """Runs `act` in another thread at the slow function's first call. The list gets its result."""
    slow, results = getattr(module, name), []

    def slowed(*arguments):
        monkeypatch.setattr(module, name, slow)
        with ThreadPoolExecutor() as pool:
            results.append(pool.submit(act).result())
        return slow(*arguments)

    monkeypatch.setattr(module, name, slowed)
    return results


@pytest.mark.parametrize(("prepared", "slow"), [(mend, (fixes, "edit_upload")), (upload, (receipt, "store"))])
def test_an_upload_waits_for_one_that_arrived_before_it_and_a_rivals_does_not(
    office, monkeypatch, prepared, slow
):
    def act():
        rivals = office.market.filing(office.rival)
        return office.file(files=named(office, "LUEGO")), office.file(rivals, [1])

    send = prepared(office)
    results = meanwhile(monkeypatch, *slow, act)

    first = office.outcome(send()["id"])

    [(second, rivals)] = results
    assert (second["status"], rivals["status"], name_in_force(office)) == ("queued", "accepted", ["LUEGO"])
    assert first["received_at"] < second["received_at"]


def test_a_refused_mend_holds_up_nothing(office, monkeypatch):
    send = mend(office, line=99)
    results = meanwhile(monkeypatch, fixes, "edit_upload", lambda: office.send(files=named(office, "LUEGO")))

    assert send()["status"] == 422

    assert office.outcome(results[0])["status"] == "accepted"


def test_an_arrival_that_takes_too_long_is_not_waited_for_and_undoes_nothing(office, monkeypatch):
    def act():
        office.send(files=named(office, "LUEGO"))
        later = clock.now() + timedelta(seconds=2 * office.portal.settings.lease_seconds)
        monkeypatch.setattr(clock, "now", lambda: later)
        process_waiting(office.portal)
        return name_in_force(office)

    send = mend(office)
    results = meanwhile(monkeypatch, fixes, "edit_upload", act)

    mended = office.outcome(send()["id"])

    assert (results, name_in_force(office)) == ([["LUEGO"]], ["LUEGO"])
    assert (mended["status"], mended["changes"][0]["overtaken"]) == ("accepted", len(office.in_force(1)))
