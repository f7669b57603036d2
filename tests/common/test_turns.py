from concurrent.futures import ThreadPoolExecutor

import pytest

from sicli.common import turns
from sicli.common.errors import BusyError
from sicli.common.turns import Requester, Work
from tests.operations.processes import wait_for


def served(users, work=Work.MENDING):
    """The users whose jobs ran, in that order, after they lined up behind one job. Then those refused."""
    ran, refused = [], []

    def job(user):
        turns.requester.set(Requester(user, lambda: None))
        try:
            with turns.take(work):
                ran.append(user)
        except BusyError:
            refused.append(user)

    with ThreadPoolExecutor(len(users)) as pool, turns.take(work):
        for count, user in enumerate(users, 1):
            pool.submit(job, user)
            wait_for(
                lambda count=count: len(turns.line.waiting) + len(refused) == count, "the job to line up"
            )
    return "".join(ran), "".join(refused)


def test_users_are_served_in_rotation():
    assert served("aaabbc") == ("abcaba", "")


def test_a_full_line_refuses_the_user_who_has_the_most_in_it(monkeypatch):
    monkeypatch.setattr(turns.line, "most_waiting", 3)

    assert served("aaaabc") == ("abc", "aaa")


@pytest.mark.parametrize(("work", "outcome"), [(Work.MENDING, ("", "a")), (Work.STORING, ("a", ""))])
def test_the_wait_is_bounded_except_to_store_an_upload(monkeypatch, work, outcome):
    monkeypatch.setattr(turns, "LONGEST_WAIT_SECONDS", 0)
    monkeypatch.setattr(turns.line, "most_waiting", 0)

    assert served("a", work) == outcome
