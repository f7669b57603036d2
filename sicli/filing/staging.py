"""Writes a valid submission's rows, not yet in force, in short transactions."""

import hashlib

from sqlalchemy import insert

from sicli.filing.changes import Changes
from sicli.filing.validation import Outcome, Progress
from sicli.store import curves
from sicli.store.database import Database
from sicli.store.paging import batched
from sicli.store.submissions import Submission
from sicli.store.versions import MONTHLY_TABLES, Version
from validators.model.curves import Curve
from validators.model.layouts import Row

_ROWS_PER_TRANSACTION = 2000
_CURVES_PER_TRANSACTION = 100


def stage(db: Database, submission: Submission, outcome: Outcome, progress: Progress) -> Changes:
    """Writes the rows and returns what they change. For a dry run, it writes nothing."""
    changes = Changes(db, submission)
    for table, rows in outcome.rows.items():
        for batch in batched((changes.file(table, row) for row in rows), _ROWS_PER_TRANSACTION):
            if not submission.dry_run:
                with db.write() as session:
                    session.execute(insert(Version), batch)

    readings, done = sum(file.rows for file in outcome.report.files if file.table == 4), 0
    for batch_curves in batched(outcome.curves, _CURVES_PER_TRANSACTION):
        batch = [changes.file(4, curve_cells(curve)) for curve in batch_curves]
        if not submission.dry_run:
            packed = list(map(curves.packed, batch_curves))
            with db.write() as session:
                curves.add(session, batch, packed)
        done += sum(curve.summary.rows for curve in batch_curves)
        progress(done / readings)

    for row in outcome.withdrawn:
        changes.withdraw(outcome.tables[0], row)
    if submission.replace and outcome.period:
        for table in set(outcome.tables) & set(MONTHLY_TABLES):
            changes.withdraw_the_rest(table, outcome.period)
    return changes


def curve_cells(curve: Curve) -> Row:
    """The cells of a curve's version: its key, and a digest of its readings."""
    summary = curve.summary
    digest = hashlib.sha256(summary.first.isoformat().encode())
    for readings in (curve.active, curve.reactive):
        digest.update(curves.pack(readings, 8))
    return (summary.supplier, summary.supply, summary.point, summary.period, digest.hexdigest())
