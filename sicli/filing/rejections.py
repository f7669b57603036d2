"""How many of a rejection's rows have been accepted since, by their keys."""

from collections.abc import Mapping, Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session, undefer

from sicli.filing.changes import key_of_row
from sicli.store import submissions
from sicli.store.submissions import RejectedRows, Submission
from sicli.store.versions import ACCEPTED, MONTHLY_TABLES, NO_PERIOD, Version, in_table
from validators.model.layouts import Row


def record(submission: Submission, rows: Mapping[int, Sequence[Row | None]]) -> None:
    """`rows` are a rejection's, by table. None stands for a row whose key could not be read."""
    for table, sent in rows.items():
        if (period := _period(submission, table)) is not None:
            keys = sorted({key_of_row(table, row) for row in sent if row})
            total = len(keys) + sent.count(None)
            submission.rejected_rows.append(
                RejectedRows(table_number=table, period=period, total=total, unaccepted=total, keys=keys)
            )


def recount(session: Session, finished: Submission) -> None:
    """Updates the supplier's rejections in the tables and the month of a submission that has just ended."""
    for table in finished.tables:
        period = _period(finished, table)
        query = select(RejectedRows).filter_by(table_number=table, period=period).join(Submission)
        query = query.where(Submission.supplier == finished.supplier, RejectedRows.unaccepted > 0)
        if period is None or not (
            pending := session.scalars(query.options(undefer(RejectedRows.keys))).all()
        ):
            continue
        filed = select(Version.key, func.max(Version.submission_seq)).group_by(Version.key)
        last_filed = session.execute(filed.where(in_table(table, period, finished.supplier), ACCEPTED)).all()
        month = submissions.accepted_for(session, finished.supplier, period)
        replaced_by = max((each.seq for each in month if each.replace and table in each.tables), default=0)
        for rows in pending:
            later = {key for key, seq in last_filed if seq and seq > rows.submission_seq}
            rows.unaccepted = 0 if replaced_by > rows.submission_seq else _unaccepted(rows, later)


def _unaccepted(rows: RejectedRows, later: set[str]) -> int:
    """A row whose key could not be read is taken to be any later one that the rejection did not name."""
    named = set(rows.keys)
    return len(named - later) + max(0, rows.total - len(named) - len(later - named))


def _period(submission: Submission, table: int) -> str | None:
    return submission.period if table in MONTHLY_TABLES else NO_PERIOD
