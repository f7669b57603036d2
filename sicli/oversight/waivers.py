"""Waivers: an analyst accepts a rejected submission despite its errors, and it is validated again."""

from collections.abc import Collection

from sicli.common import scratch, turns
from sicli.common.errors import ConflictError, InputError
from sicli.common.turns import Work
from sicli.filing.reruns import locked_for_rerun
from sicli.filing.validation import validate_submission
from sicli.portal import Portal
from sicli.store import audit, catalogs, submissions
from sicli.store.accounts import Account
from sicli.store.submissions import Status, Submission, Waiver
from validators.report import Finding, Severity
from validators.rules import RULES


def waive(
    portal: Portal,
    analyst: Account,
    submission_id: str,
    rules: Collection[str],
    reason: str,
    foreseen: Collection[str] = (),
) -> Submission:
    """Validates a rejected filing again with these rules as warnings. The certificate states the reason.

    `rules` are all that its report breaks, and the `foreseen` ones that `remaining_errors` gave.
    """
    if not reason.strip():
        raise InputError("Escriba el motivo de la dispensa: la constancia lo dirá.")
    with portal.db.write() as session:
        submission = locked_for_rerun(session, analyst, submission_id)
        if problem := _why_not_waivable(submission, foreseen):
            raise ConflictError(problem)
        broken = sorted({*broken_rules(submission), *foreseen})
        if set(rules) != set(broken):
            raise InputError(
                f"Nombre todas las reglas que el envío incumple, y solo esas: {', '.join(broken)}."
            )
        submission.waivers += [
            Waiver(rule=rule, reason=reason.strip(), analyst=analyst.email) for rule in broken
        ]
        submission.start_over()
        audit.record(session, analyst.email, "submission.waived", submission.id, rules=broken, reason=reason)
    portal.queue.wake()
    return submission


def remaining_errors(portal: Portal, analyst: Account, submission_id: str) -> list[Finding]:
    """The errors that the report does not list, and that would reject the submission after its waiver.

    A waived value reaches checks that it was kept from, and the data in force may have changed.
    """
    with portal.db.read() as session:
        submission = submissions.get(session, analyst, submission_id, whole=True)
        if problem := _why_not_waivable(submission):
            raise ConflictError(problem)
        session.refresh(submission, ["files", "waivers"])
        to_waive, known = broken_rules(submission), catalogs.current(session)
    remaining: list[Finding] = []
    with turns.take(Work.MENDING), scratch.folder() as folder:
        while to_waive and not _unwaivable(to_waive):
            # The session is closed, so these waivers are never stored.
            submission.waivers += [Waiver(rule=rule) for rule in to_waive]
            report = validate_submission(portal, submission, known, folder, lambda _: None).report
            errors = [finding for finding in report.findings if finding.severity is Severity.ERROR]
            remaining += errors
            to_waive = sorted({error.rule for error in errors})
    return remaining


def broken_rules(submission: Submission) -> list[str]:
    return sorted({found.rule for found in submission.finding_counts if found.severity == Severity.ERROR})


def unwaivable_rules(submission: Submission) -> list[str]:
    return _unwaivable(broken_rules(submission))


def _unwaivable(rules: Collection[str]) -> list[str]:
    """A retired rule is one of them: a certificate could not name it."""
    return [rule for rule in rules if rule not in RULES or not RULES[rule].waivable]


def _why_not_waivable(submission: Submission, foreseen: Collection[str] = ()) -> str | None:
    if submission.status is not Status.REJECTED or submission.dry_run:
        return "Solo se dispensa un envío rechazado que no sea de prueba."
    if fatal := _unwaivable([*broken_rules(submission), *foreseen]):
        return f"Estas fallas no admiten dispensa, y la empresa debe corregirlas: {', '.join(fatal)}."
    return None
