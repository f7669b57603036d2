"""SIGKILL at each stage of a submission's life."""

import signal
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from tests.operations.deployment import acknowledged

pytestmark = [pytest.mark.processes, pytest.mark.database]

RECEIPT = {
    "a file stored": ("after write", False),
    "registered, not committed": ("after record", False),
    "committed, not enqueued": ("after _register", True),
    "enqueued, not acknowledged": ("after receive", True),
}
PROCESSING = {
    "claimed": "before process",
    "validated": "after validate",
    "staged": "after add",
    "certified, not committed": "after finish",
    "committed": "after process",
}


@pytest.mark.parametrize(("point", "kept"), RECEIPT.values(), ids=RECEIPT)
def test_an_upload_whose_web_process_dies_is_filed_once_when_sent_again(running, filer, point, kept):
    with running.traps.at(point) as trap, ThreadPoolExecutor() as pool:
        unanswered = pool.submit(filer.upload, "clave")
        trap.kill()
    assert isinstance(unanswered.exception(), httpx.TransportError)
    assert len(filer.stored()) == kept
    if kept:
        filer.assert_accepted_once_each(filer.stored()[0].id)

    filer.assert_accepted_once_each(acknowledged(filer.upload("clave")))


@pytest.mark.parametrize("point", PROCESSING.values(), ids=PROCESSING)
def test_a_filing_whose_worker_dies_ends_once_and_before_its_correction(running, filer, point):
    with running.traps.at(point) as trap:
        with running.traps.at("before claim"):
            original, correction = filer.send(), filer.correct("CORREGIDA S.A.")
        trap.wait()
        running.working.signal(signal.SIGKILL)
        assert running.working.exit_status() == -signal.SIGKILL
    committed = point == "after process"
    assert [each.finished for each in filer.stored()] == [committed, False]
    if not committed:
        filer.assert_nothing_in_force()

    running.working = running.worker()

    filer.assert_accepted_once_each(original, correction)


@pytest.mark.parametrize("point", PROCESSING.values(), ids=PROCESSING)
def test_a_worker_outlives_its_child_and_ends_the_filing_once(running, filer, point):
    with running.traps.at(point) as trap:
        original = filer.send()
        trap.kill()

    filer.assert_accepted_once_each(original)
    assert filer.stored()[0].attempts == (1 if point == "after process" else 2)
    assert running.working.running


def test_a_wake_up_that_dies_with_its_worker_is_given_again(running, filer):
    with running.traps.at("before claim") as trap:
        original = filer.send()
        trap.kill()
    running.working.exit_status()

    running.working = running.worker()

    filer.assert_accepted_once_each(original)


def test_a_worker_told_to_stop_hands_its_filing_back_and_leaves_nothing_behind(running, filer):
    with running.traps.at("after add") as trap:
        original = filer.send()
        trap.wait()
        running.working.signal(signal.SIGHUP)
        assert running.working.exit_status() == 0
    assert list((running.office.portal.settings.home / "scratch").iterdir()) == []

    running.working = running.worker()

    filer.assert_accepted_once_each(original)
