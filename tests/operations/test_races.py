"""Two web processes and two workers that share only the database."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from sicli.accounts import throttling
from tests.operations.deployment import acknowledged, connection, health, sign_in, upload
from tests.operations.filer import Filer
from tests.operations.processes import wait_for
from tests.support.office import PASSWORD

pytestmark = [pytest.mark.processes, pytest.mark.database]


@pytest.fixture(scope="module")
def other_server(_shared):
    server = _shared.web()
    yield server
    server.kill_all()


def test_two_workers_take_one_suppliers_corrections_in_order(running, filer):
    running.working.kill_all()
    workers = [running.worker(SICLI_LEASE_SECONDS="600") for _ in range(2)]
    rival = Filer(running, running.server, next(running.unused_suppliers))
    try:
        with running.traps.at("after validate") as first:
            original = filer.send()
            first.wait()
            corrections = [filer.correct(f"CORRECCION {number} S.A.") for number in range(8)]
            rival.assert_accepted_once_each(rival.send())
            assert [each.status for each in filer.stored()] == ["validating"] + ["queued"] * 8
        corrections += [filer.correct(f"CORRECCION {number} S.A.") for number in range(8, 16)]

        filer.assert_accepted_once_each(original, *corrections)
    finally:
        for worker in workers:
            worker.kill_all()


def test_a_worker_that_freezes_and_comes_back_does_not_certify_again(running, filer):
    traps = running.traps
    with traps.at("after validate") as validated:
        original = filer.send()
        validated.wait()
        with traps.at("before renew") as worker, traps.at("after write") as child_about_to_commit:
            validated.release()
            worker.wait()
            child_about_to_commit.wait()
            frozen, running.working = running.working, running.worker()
            filer.assert_accepted_once_each(original)

    wait_for(lambda: re.search(f"lease lost.*{original}", frozen.output), "the frozen attempt to end")
    frozen.kill_all()
    filer.assert_accepted_once_each(original)


def test_two_identical_retries_that_race_are_one_submission(running, filer, other_server):
    clients = (filer.api, running.client(other_server, filer.code))
    with (
        ThreadPoolExecutor() as pool,
        running.traps.at("after record") as registered,
        running.traps.at("before _register") as one,
        running.traps.at("before _register") as other,
    ):
        answers = [pool.submit(upload, client, filer.files, "clave") for client in clients]
        assert one.pid != other.pid
        one.release()
        registered.wait()
        other.release()

    first, second = (acknowledged(answer.result()) for answer in answers)
    assert first == second
    filer.assert_accepted_once_each(first)


def test_guesses_at_a_password_add_up_across_processes(running, filer, other_server):
    email = running.office.account(filer.code).email
    wait_for(lambda: health(other_server), "the second server")
    servers = (running.server, other_server)

    def attempt(server, password):
        with connection(server.url) as browser:
            return sign_in(browser, email, password).status_code

    assert [attempt(server, PASSWORD) for server in servers] == [302, 302]
    with ThreadPoolExecutor(12) as pool:
        guesses = list(pool.map(attempt, servers * 6, ["no es esta"] * 12))

    assert len(guesses) - guesses.count(429) == throttling.PER_ACCOUNT_AND_ADDRESS
    assert [attempt(server, PASSWORD) for server in servers] == [429, 429]
