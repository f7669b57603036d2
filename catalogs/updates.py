"""Catalog files as they were read, and the checks that a row can pass on its own."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta

from catalogs import formats
from catalogs.entries import Entry
from catalogs.errors import Problem
from catalogs.exporting import unguarded
from catalogs.kinds import parse_stamp
from catalogs.periods import in_words, period_of
from catalogs.rate_names import RateName, problem_with
from catalogs.tables import ORIGIN, RETRACTED, CatalogColumn, CatalogTable

_MAX_QUOTED = 40


@dataclass(frozen=True, slots=True)
class UpdateRow:
    """A line of a catalog file. `cells` has only the columns that its file has."""

    file: str
    line: int
    cells: Mapping[str, str]

    @property
    def retracts(self) -> bool:
        return RETRACTED.kind.spell(self.cells.get(RETRACTED.name, "")) == "yes"

    def problem(self, message: str) -> Problem:
        return Problem(self.file, self.line, message)


@dataclass(slots=True)
class CatalogUpdate:
    """Rows by catalog name. `problems` arose in reading and will refuse the merge; `notices` will not."""

    rows: dict[str, list[UpdateRow]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)


def checked(table: CatalogTable[Entry], row: UpdateRow) -> tuple[UpdateRow, list[Problem]]:
    """The row in canonical spelling, and what is wrong with it. A retraction needs only its key."""
    cells, problems, retracts = {}, [], row.retracts
    for column in (*table.columns, RETRACTED, ORIGIN):
        if retracts and column.name not in (*table.key, RETRACTED.name):
            continue
        text = unguarded(row.cells.get(column.name, "").strip())
        spelled = column.kind.spell(text) if text else ""
        if column.name not in row.cells:
            if not column.optional:
                problems.append(Problem(row.file, None, f"falta la columna {_named(column)}."))
        elif spelled is None:
            problems.append(row.problem(_malformed(column, text)))
        elif spelled or column.optional or column.open_ended:
            cells[column.name] = spelled
        else:
            problems.append(row.problem(f"{_named(column)} está vacío; se espera {column.kind.expected}."))
    return UpdateRow(row.file, row.line, cells), problems


def contradictions(cells: Mapping[str, str]) -> Iterator[str]:
    """What is wrong between the cells of one whole row."""
    first, last = cells.get("valid_from"), cells.get("valid_to")
    if first and last and last < first:
        yield f"la vigencia termina el {_day(last)}, antes de empezar el {_day(first)}."
    if (successor := cells.get("succeeded_by")) and not last:
        yield f"la empresa figura como absorbida por {successor}, pero falta su último día (valid_to)."
    if (rate := cells.get("rate")) and (
        problem := problem_with(RateName(rate), cells["scope"], cells["value"])
    ):
        yield problem
    elif stamp := cells["value"] if rate == RateName.SYSTEM_PEAK else cells.get("stamp"):
        period = cells["period"]
        if stamp[:6] < period or period_of(parse_stamp(stamp) - timedelta(minutes=15)) != period:
            yield (
                f"el intervalo del {formats.stamp_in_prose(parse_stamp(stamp))} no es del mes de "
                f"{in_words(period)}, cuyo primer intervalo termina a las 00:15."
            )


def _day(iso: str) -> str:
    return formats.day(date.fromisoformat(iso))


def _named(column: CatalogColumn) -> str:
    return f"{column.name} ({column.label})"


def _malformed(column: CatalogColumn, text: str) -> str:
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:_MAX_QUOTED])
    cut = "…" if len(text) > _MAX_QUOTED else ""
    return f"{_named(column)} dice «{shown}{cut}»; se espera {column.kind.expected}."
