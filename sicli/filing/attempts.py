"""Compares a submission's findings with those of the supplier's previous try."""

from collections import Counter
from dataclasses import dataclass

from sqlalchemy.orm import Session

from sicli.store import submission_search
from sicli.store.submissions import Status, Submission


@dataclass(frozen=True, slots=True)
class RuleChange:
    """A rule's count of breaches in two tries. `before` is 0 for a new fault, and `now` for a mended one."""

    rule: str
    before: int
    now: int


@dataclass(frozen=True, slots=True)
class SinceLastAttempt:
    previous: Submission
    rules: list[RuleChange]


def since_last_attempt(session: Session, submission: Submission) -> SinceLastAttempt | None:
    if submission.status not in (Status.ACCEPTED, Status.REJECTED):
        return None
    previous = submission_search.previous_attempt(session, submission)
    if previous is None:
        return None
    # A fault in a table that was not sent again has not been mended.
    before, now = (_counts(attempt, submission.tables) for attempt in (previous, submission))
    return SinceLastAttempt(previous, [RuleChange(rule, before[rule], now[rule]) for rule in before | now])


def _counts(attempt: Submission, tables: list[int]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for found in attempt.finding_counts:
        if found.table_number in (None, *tables):
            counts[found.rule] += found.count
    return counts
