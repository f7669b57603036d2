"""Applies an import to the catalogs: rows are added, updated and retracted by key, all or nothing."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta

from catalogs.entries import Entry
from catalogs.errors import CatalogError, Problem
from catalogs.kinds import folded
from catalogs.tables import ORIGIN, RETRACTED, SUPPLIERS, TABLES, CatalogRow, CatalogRows, CatalogTable
from catalogs.updates import CatalogUpdate, UpdateRow, checked, contradictions

_Subject = tuple[str, ...]
_Key = tuple[_Subject, str]


@dataclass(frozen=True, slots=True)
class ChangedRow:
    before: CatalogRow
    after: CatalogRow


@dataclass(slots=True)
class Changes:
    """What an update does to one catalog. False where it does nothing."""

    added: list[CatalogRow] = field(default_factory=list)
    changed: list[ChangedRow] = field(default_factory=list)
    retracted: list[CatalogRow] = field(default_factory=list)
    unchanged: int = 0

    def __bool__(self) -> bool:
        return bool(self.added or self.changed or self.retracted)


@dataclass(frozen=True, slots=True)
class Merged:
    """The catalogs after an update. `changes` has each catalog that it names; `notices`, what was skipped."""

    rows: CatalogRows
    changes: dict[str, Changes]
    notices: tuple[Problem, ...]


def merge(current: CatalogRows, update: CatalogUpdate) -> Merged:
    """Raises CatalogError with every problem. `current` is left as it was."""
    rows, changes = dict(current), {}
    problems, notices = list(update.problems), list(update.notices)
    for name, given in update.rows.items():
        catalog = _Draft(TABLES[name], current.get(name, []))
        for row in given:
            catalog.apply(row)
        problems += [*catalog.problems, *catalog.overlaps(with_loaded=not update.problems)]
        if catalog.table is SUPPLIERS and not (update.problems or catalog.problems):
            problems += catalog.broken_mergers()
        notices += catalog.notices
        rows[name], changes[name] = catalog.rows(), catalog.changes
    if problems:
        raise CatalogError(dict.fromkeys(problems))
    return Merged({name: rows[name] for name in TABLES if rows.get(name)}, changes, tuple(notices))


class _Draft:
    """One catalog while it is updated. Dates are judged at the end, so the order of the lines is free."""

    def __init__(self, table: CatalogTable[Entry], current: list[CatalogRow]) -> None:
        self.table = table
        self.changes = Changes()
        self.problems: list[Problem] = []
        self.notices: list[Problem] = []
        self._origins: dict[_Key, UpdateRow] = {}
        self._faulty: set[_Subject] = set()
        self._histories: defaultdict[_Subject, dict[str, CatalogRow]] = defaultdict(dict)
        for row in current:
            self._histories[self._subject(row)][row.get("valid_from", "")] = row
        self._loaded = {subject: dict(history) for subject, history in self._histories.items()}

    def rows(self) -> list[CatalogRow]:
        return [row for _, history in sorted(self._histories.items()) for _, row in sorted(history.items())]

    def apply(self, given: UpdateRow) -> None:
        row, problems = checked(self.table, given)
        if problems:
            self._refuse(row, problems)
            return
        subject, start = key = self._key(row.cells)
        if earlier := self._origins.get(key):
            self.problems.append(
                row.problem(f"repite {self._describe(row.cells)}, de {_place(earlier, row)}.")
            )
            return
        self._origins[key] = row
        if row.retracts:
            self._retract(row, self._histories[subject], start)
        else:
            self._put(row, self._histories[subject], start)

    def overlaps(self, *, with_loaded: bool) -> Iterator[Problem]:
        """Rows whose dates overlap. A key with a refused line is skipped: it may have closed the row."""
        for subject in {subject for subject, _ in self._origins} - self._faulty:
            longest: CatalogRow | None = None
            for start, row in sorted(self._histories[subject].items()):
                if not with_loaded and (subject, start) not in self._origins:
                    continue
                if longest and start <= _end(longest):
                    yield self._overlap(longest, row)
                longest = max(longest or row, row, key=_end)

    def broken_mergers(self) -> Iterator[Problem]:
        """Each `succeeded_by` that is left misplaced, unknown or circular, at the line to blame."""
        lines = {subject[0]: line for (subject, _), line in self._origins.items()}
        histories = {subject[0]: history for subject, history in self._histories.items() if history}
        successors = {code: history[max(history)].get("succeeded_by") for code, history in histories.items()}
        for code, history in histories.items():
            own = self._origins.get(((code,), max(history))) or lines.get(code)
            if own and any(row.get("succeeded_by") for start, row in history.items() if start < max(history)):
                yield own.problem(
                    f"{code} figura como absorbida (succeeded_by), pero tiene una fila posterior."
                )
            if not (successor := successors[code]):
                continue
            if successor not in histories and (line := lines.get(successor) or own):
                yield line.problem(
                    f"{code} figura como absorbida por {successor} (succeeded_by), que no queda en el "
                    "catálogo de empresas."
                )
            elif own and (circle := _circle(code, successors)):
                yield own.problem(f"las absorciones (succeeded_by) forman un círculo: {' → '.join(circle)}.")

    def _put(self, row: UpdateRow, history: dict[str, CatalogRow], start: str) -> None:
        if start and ORIGIN.name in history.get("", {}):  # history's row has no dates, and would overlap
            self.changes.retracted.append(history.pop(""))
        before = history.get(start)
        kept = {**(before or self._inherited(row, start)), **row.cells}  # a missing column keeps its value
        after = {column.name: kept.get(column.name, "") for column in self.table.columns}
        if origin := row.cells.get(ORIGIN.name):
            after[ORIGIN.name] = origin
        if faults := list(map(row.problem, contradictions(after))):
            self._refuse(row, faults)
        elif before is None:
            history[start] = after
            self.changes.added.append(after)
        elif self.table.values(before) == self.table.values(after):
            self.changes.unchanged += 1
        else:
            history[start] = after
            self.changes.changed.append(ChangedRow(before, after))

    def _inherited(self, row: UpdateRow, start: str) -> CatalogRow:
        """What a code's new row takes from the row that it follows, where its file has the older columns."""
        loaded = self._loaded.get(self._subject(row.cells))
        if not loaded:
            return {}
        previous = loaded[max((day for day in loaded if day <= start), default=min(loaded))]
        inherited = {
            column.name: value
            for column in self.table.columns
            if column.since_format > 1
            and column.name not in row.cells
            and (value := previous.get(column.name))
        }
        self.notices += (
            row.problem(f"el archivo no tiene la columna {name}, y la fila nueva conserva el valor {value}.")
            for name, value in inherited.items()
        )
        return inherited

    def _retract(self, row: UpdateRow, history: dict[str, CatalogRow], start: str) -> None:
        if start in history:
            self.changes.retracted.append(history.pop(start))
        else:
            self.notices.append(row.problem(f"no hay nada que retirar con {self._describe(row.cells)}."))

    def _refuse(self, row: UpdateRow, problems: list[Problem]) -> None:
        self.problems += problems
        self._faulty.add(self._subject(row.cells))

    def _subject(self, cells: Mapping[str, str]) -> _Subject:
        return tuple(
            cells.get(n, "") if n == "code" else folded(cells.get(n, "")) for n in self.table.subject
        )

    def _key(self, cells: Mapping[str, str]) -> _Key:
        """A row from a file with no dates updates the code's latest row."""
        subject = self._subject(cells)
        return subject, cells.get("valid_from", max(self._histories[subject], default=""))

    def _describe(self, cells: Mapping[str, str]) -> str:
        return ", ".join(f"{name} {cells[name]}" for name in self.table.key if cells.get(name))

    def _overlap(self, earlier: CatalogRow, later: CatalogRow) -> Problem:
        earlier_line, later_line = (self._origins.get(self._key(row)) for row in (earlier, later))
        line = later_line or self._origins[self._key(earlier)]
        own, other, other_line = (later, earlier, earlier_line) if later_line else (earlier, later, None)
        place = _place(other_line, line) if other_line else "una fila ya cargada"
        eve = max(date.fromisoformat(later["valid_from"]), date(1, 1, 2)) - timedelta(days=1)
        return line.problem(
            f"la vigencia de {self._describe(own)} se superpone con la de {place} ({_dates(other)}). "
            f"Incluya la fila más antigua con valid_to {eve}, o retire una con yes en {RETRACTED.name}."
        )


def _circle(code: str, successors: Mapping[str, str | None]) -> list[str]:
    """The chain of successors that leads back to the code. Empty if none does."""
    chain = [code]
    while (following := successors.get(chain[-1])) and following not in chain:
        chain.append(following)
    return [*chain, code] if following == code else []


def _end(row: CatalogRow) -> str:
    return row.get("valid_to") or date.max.isoformat()


def _dates(row: CatalogRow) -> str:
    start = f"desde {row['valid_from']}" if row["valid_from"] else "sin fecha de inicio"
    return f"{start}, hasta {row['valid_to']}" if row["valid_to"] else f"{start}, sin fecha de fin"


def _place(row: UpdateRow, seen_from: UpdateRow) -> str:
    return f"la línea {row.line}" + ("" if row.file == seen_from.file else f" de {row.file}")
