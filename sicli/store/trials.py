"""A passed dry run's rows and curve summaries, to show its charges, and the keys that it would touch."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, Session, mapped_column

from sicli.store.base import Base, Json
from sicli.store.submissions import Submission
from sicli.store.versions import padded_row
from validators.model.curves import Blocks, Curve, CurveSummary
from validators.model.layouts import Row

_TABLES = (2, 3, 5)

RowKey = tuple[int, str]
"""A table's number, and the key of one of its versions."""


class StoredTrial(Base):
    """One dry run's `TrialData`."""

    __tablename__ = "trials"

    submission_seq: Mapped[int] = mapped_column(ForeignKey("submissions.seq"), primary_key=True)
    content: Mapped[Json]


@dataclass(frozen=True)
class TrialData:
    """Rows of Tables 2, 3 and 5, and each curve with its reading at `system_peak`, if it has one."""

    rows: Mapping[int, Sequence[Row]]
    curves: Sequence[tuple[CurveSummary, int | None]]
    system_peak: datetime | None


def of(
    submission: Submission,
    rows: Mapping[int, Sequence[Row]],
    curves: Iterable[Curve],
    peak: datetime | None,
    touched: Sequence[RowKey],
) -> StoredTrial:
    content = {
        "rows": {str(table): rows.get(table, []) for table in _TABLES},
        "curves": [
            [_packed(curve.summary), curve.reading_at_peak(peak) if peak else None] for curve in curves
        ],
        "system_peak": peak.isoformat() if peak else None,
        "touched": touched,
    }
    return StoredTrial(submission_seq=submission.seq, content=content)


def get(session: Session, submission: Submission) -> TrialData | None:
    if (stored := session.get(StoredTrial, submission.seq)) is None:
        return None
    content = stored.content
    return TrialData(
        {table: [padded_row(table, cells) for cells in content["rows"][str(table)]] for table in _TABLES},
        [(_unpacked(summary), reading) for summary, reading in content["curves"]],
        content["system_peak"] and datetime.fromisoformat(content["system_peak"]),
    )


def touched(session: Session, submission: Submission) -> set[RowKey] | None:
    """The rows that the dry run files or withdraws by their key. None if an earlier release ran it."""
    stored = session.get(StoredTrial, submission.seq)
    keys = stored.content.get("touched") if stored else None
    return None if keys is None else {(table, key) for table, key in keys}


def _packed(summary: CurveSummary) -> Json:
    return {
        "key": [summary.supplier, summary.supply, summary.point, summary.period],
        "span": [summary.first.isoformat(), summary.last.isoformat()],
        "counts": [summary.rows, summary.missing],
        "blocks": [astuple(summary.every_day), astuple(summary.working_days)],
    }


def _unpacked(packed: Json) -> CurveSummary:
    span, blocks = map(datetime.fromisoformat, packed["span"]), (Blocks(*each) for each in packed["blocks"])
    fields: list[Any] = [*packed["key"], *span, *packed["counts"], *blocks]
    return CurveSummary(*fields)
