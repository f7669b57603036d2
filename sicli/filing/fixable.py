"""Shows a clerk what to correct in a submission: as a list for the portal, or marked in a workbook."""

from dataclasses import dataclass, replace
from typing import IO

import polars as pl

from catalogs.entries import Code
from catalogs.snapshot import Catalogs
from sicli.common import clock, scratch
from sicli.common.errors import ConflictError
from sicli.filing.fixes import MOST_EDITS, can_be_fixed
from sicli.filing.stored_files import copy_out, stored_findings
from sicli.portal import Portal
from sicli.store.base import Json
from sicli.store.database import Database
from sicli.store.submissions import Submission
from validators.context.similarity import nearest
from validators.mending.marked import write_marked
from validators.model.layouts import LAYOUTS, SUPPLIER, Field, Kind
from validators.rules import RULES
from validators.rules.codes import catalog_of

_MOST_VALUES = 50
_MOST_CELLS = 150
_MOST_CELLS_A_FINDING = 25


@dataclass(frozen=True, slots=True)
class WrongValue:
    """A value that is wrong on these `lines` or, without them, in every row that holds it.

    `rows` is a lower bound unless it `is_exact`.
    """

    file: str
    field: Field
    value: str
    rows: int
    is_exact: bool
    title: str
    is_error: bool
    suggestion: Code | None = None
    lines: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class WrongCell:
    """The cell, or with no `field` the row, that a finding points at. `example` is from the report.

    A cell that `is_among_equals` can also be changed with the others that hold its value.
    """

    file: str
    table: int
    field: Field | None
    is_error: bool
    example: Json
    is_among_equals: bool = False


@dataclass(frozen=True, slots=True)
class Fixable:
    """What a clerk can correct in the portal.

    `others` pairs each error that `values` and `cells` do not wholly cover with the count left out.
    """

    values: list[WrongValue]
    cells: list[WrongCell]
    others: list[tuple[Json, int]]


def of(db: Database, submission: Submission, catalogs: Catalogs) -> Fixable:
    findings = submission.report["findings"] if submission.report else []
    grouped = {each["rule"] for each in findings if _is_by_value(each) or len(_wrong_cells(each)) > 1}
    breaches = stored_findings(db, submission, grouped) if grouped else None
    fixable = Fixable([], [], [])
    for finding in findings:
        room = _MOST_VALUES - len(fixable.values)
        if breaches is not None and _is_by_value(finding):
            values = _wrong_values(finding, breaches, submission, catalogs, room)
            listed = sum(value.rows for value in values)
        else:
            cells = _wrong_cells(finding)
            values = _equal_cells(finding, breaches, room) if breaches is not None and cells[1:] else []
            cells = cells[: min(_MOST_CELLS_A_FINDING, _MOST_CELLS - len(fixable.cells))]
            in_values = {(value.field, line) for value in values for line in value.lines}
            cells = [replace(c, is_among_equals=(c.field, c.example["line"]) in in_values) for c in cells]
            fixable.cells.extend(cells)
            listed = len(in_values) + sum(not cell.is_among_equals for cell in cells)
        fixable.values.extend(values)
        if finding["severity"] == "error" and listed < finding["count"]:
            fixable.others.append((finding, finding["count"] - listed))
    return fixable


def _is_by_value(finding: Json) -> bool:
    return finding["table"] in RULES[finding["rule"]].mended_by_value_in


def _wrong_values(
    finding: Json, breaches: pl.DataFrame, submission: Submission, catalogs: Catalogs, most: int
) -> list[WrongValue]:
    own = _breaches_of(finding, breaches)
    whole = own.drop_nulls(["field", "value"]).filter(~pl.col("value").str.ends_with("…"))
    groups = whole.group_by("field", "value", maintain_order=True).agg(pl.len(), pl.col("expected").first())
    return [
        WrongValue(
            finding["file"],
            field,
            value,
            rows,
            own.height == finding["count"],
            finding["title"],
            finding["severity"] == "error",
            _suggestion(finding["rule"], field, value, expected, submission, catalogs),
        )
        for number, value, rows, expected in groups.head(most).iter_rows()
        for field in [LAYOUTS[finding["table"]].field(number)]
    ]


def _equal_cells(finding: Json, breaches: pl.DataFrame, most: int) -> list[WrongValue]:
    """The values at fault in several cells. Each has its lines, since other rows may hold it rightly."""
    own = _breaches_of(finding, breaches).drop_nulls(["field", "line"])
    groups = own.group_by("field", pl.col("value").fill_null(""), maintain_order=True).agg("line")
    several = groups.filter(pl.col("line").list.len().is_between(2, MOST_EDITS))
    return [
        WrongValue(
            finding["file"],
            LAYOUTS[finding["table"]].field(number),
            value,
            len(lines),
            True,
            finding["title"],
            finding["severity"] == "error",
            lines=tuple(lines),
        )
        for number, value, lines in several.head(most).iter_rows()
    ]


def _breaches_of(finding: Json, breaches: pl.DataFrame) -> pl.DataFrame:
    return breaches.filter(rule=finding["rule"], file=finding["file"], table=finding["table"])


def _suggestion(
    rule: str, field: Field, value: str, expected: str | None, submission: Submission, catalogs: Catalogs
) -> Code | None:
    """Suggests only codes. A quantity or an amount is evidence, and must come from the supplier."""
    if field.code_list is None or not RULES[rule].suggests_code:
        return None
    catalog = catalog_of(catalogs, field.code_list)
    if field is SUPPLIER:
        return catalog.latest(submission.supplier)
    if field.kind is Kind.UBIGEO:
        return None  # a district with a like number is not a likely one
    # The report names the nearest code in its first examples only.
    day = clock.lima_date(submission.received_at)
    in_force = [code for code in map(str, catalog.by_key) if catalog.on(code, day)]
    return catalog.latest(expected) or catalog.latest(nearest(value, in_force))


def _wrong_cells(finding: Json) -> list[WrongCell]:
    """An example quotes its row only where it is about that row, and not about a whole curve."""
    table, is_error = finding["table"], finding["severity"] == "error"
    if not table or RULES[finding["rule"]].is_form:
        return []
    return [
        WrongCell(finding["file"], table, e["field"] and LAYOUTS[table].field(e["field"]), is_error, e)
        for e in finding["examples"]
        if e["line"] and e.get("cells") and (e["field"] or is_error)
    ]


def write_marked_workbook(portal: Portal, submission: Submission, output: IO[bytes]) -> None:
    """Writes the submission's tables as an Excel workbook, with its findings marked."""
    if not can_be_fixed(submission):
        raise ConflictError("Solo tiene libro marcado un envío de tablas que ya fue aceptado o rechazado.")
    with scratch.folder() as folder:
        uploads = [copy_out(portal.db, file, folder) for file in submission.files]
        findings = stored_findings(portal.db, submission)
        if not write_marked(uploads, findings, output, portal.settings.policy.limits):
            raise ConflictError("No hay nada que marcar: ningún archivo del envío pudo leerse como tabla.")
