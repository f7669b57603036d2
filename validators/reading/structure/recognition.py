"""Works out from a file's first lines which table it holds, its separator and where its data starts."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from statistics import median_high

from validators.model.layouts import Kind, Layout
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.notes import FILE_EMPTY, Note, UnreadableError
from validators.reading.structure import header_columns, other_lines
from validators.reading.structure.day_and_time import are_day_and_time
from validators.reading.structure.headers import Header, describes_columns
from validators.reading.structure.resemblance import (
    Cells,
    are_meter_readings,
    are_row_numbers,
    could_be_row,
    count_values,
    is_label,
    is_supplier_code,
    is_title,
    resemblance,
)
from validators.reading.structure.shape import FORM_COLUMNS, FORM_SEPARATOR, TABLE_UNKNOWN, Places, Shape
from validators.reading.text import quoting
from validators.reading.text.lines import shown_line
from validators.report.message import MessageKind, of_kind

Head = dict[int, str]
"""The first lines that are not blank, by their number."""
_Rows = dict[int, list[str]]

_MOST_TITLES = 30
_MOST_COLUMNS = 256
_ROWS_JUDGED = 16
_FEWEST_FIELDS = 6
_METER_EXPORT = of_kind(
    MessageKind.METER_EXPORT,
    "Parece la exportación de un medidor: tiene fechas y lecturas, pero no los códigos de la empresa, el "
    "suministro y el punto. Agregue esas tres columnas, o conviértala en la Tabla 4 en el portal o con "
    "«sicli meters».",
)


@dataclass(frozen=True)
class _Candidate:
    """A possible table and separator, with the rows that fill its `used` columns and no others."""

    layout: Layout
    separator: str
    width: int
    used: range
    columns: tuple[int, ...]
    time_column: int | None
    rows: list[Cells]

    @property
    def is_exact(self) -> bool:
        return len(self.used) == self.width

    @cached_property
    def some_rows(self) -> list[Cells]:
        """In the order of the fields. Those with no key, which may be totals, count only if all are such."""
        spread = self.rows[:: len(self.rows) // _ROWS_JUDGED + 1]
        rows: list[Cells] = [[row[p] for p in self.columns if p < len(row)] for row in spread]
        return [row for row in rows if other_lines.has_key(row, self.layout)] or rows

    @cached_property
    def score(self) -> int:
        return median_high(resemblance(row, self.layout) for row in self.some_rows)


def recognise(
    head: Head,
    wider: Callable[[], Head],
    separators: str,
    layouts: Sequence[Layout],
    by_name: bool,
    answered: Places | None = None,
) -> Shape:
    """`wider` adds later lines, for a file whose first rows are all faulty. A user `answered` the columns."""
    if not head:
        raise UnreadableError(Note(FILE_EMPTY, "El archivo no tiene ninguna fila."))
    rows = {separator: _split(head, separator) for separator in separators}
    if by_name:
        return _by_name(head, rows, layouts)
    try:
        shape = _by_header(head, rows, layouts, False, answered) or _by_count(head, rows, wider, layouts)
    except UnreadableError:
        _refuse_meter_export(head, rows)
        raise
    data = [shape.values(cells) for line, cells in rows[shape.separator].items() if line >= shape.first_line]
    has_keys = any(other_lines.has_key(values, shape.layout) for values in data)
    if not has_keys or sum(resemblance(values, shape.layout) for values in data[:_ROWS_JUDGED]) <= 0:
        _refuse_meter_export(head, rows)
    return shape


def _split(head: Head, separator: str) -> _Rows:
    rows = {line: quoting.split(text, separator) for line, text in head.items()}
    return {line: cells for line, cells in rows.items() if any(cells)}


def _refuse_meter_export(head: Head, rows: dict[str, _Rows]) -> None:
    widest = max(rows.values(), key=lambda split: min(map(len, list(split.values())[-3:]), default=0))
    if are_meter_readings(list(widest.values())):
        line = min(head)
        raise UnreadableError(Note(TABLE_UNKNOWN, _METER_EXPORT, line, shown_line(head[line])))


def _by_name(head: Head, rows: dict[str, _Rows], layouts: Sequence[Layout]) -> Shape:
    if shape := _by_header(head, rows, layouts, True):
        return shape
    names = ", ".join(field.header for field in layouts[0].fields if field.required)
    raise UnreadableError(Note(TABLE_UNKNOWN, f"Falta la fila de encabezado, con las columnas {names}."))


def _by_header(
    head: Head,
    rows: dict[str, _Rows],
    layouts: Sequence[Layout],
    by_name: bool,
    answered: Places | None = None,
) -> Shape | None:
    headers = [(s, header) for s in rows if (header := _header(rows[s], layouts, by_name))]
    if not headers:
        return None
    separator, header = max(headers, key=lambda found: found[1].named)
    return _under_header(head, rows[separator], separator, header, answered)


def _header(rows: _Rows, layouts: Sequence[Layout], by_name: bool) -> Header | None:
    top = {line: rows[line][:_MOST_COLUMNS] for line in list(rows)[: _MOST_TITLES + 1]}
    found = [header for line in top if (header := Header.best(line, top[line], layouts, by_name))]
    if not (found or by_name):  # merged cells may leave each of a header's two rows half empty
        pairs = (Header.best(a, top[a], layouts, False, top[b]) for a, b in pairwise(top) if not all(top[b]))
        found = list(filter(None, pairs))
    # A header further down, past some rows, is that of another file that was joined to this one.
    found = [h for h in found if by_name or not _follows_rows(h, rows)]
    if by_name and found:
        found = [h for h in found if not any(_is_whole(o) and o.line < h.line for o in found)]
    header = max(found, key=lambda header: header.named, default=None)
    if header is None or by_name:
        return header
    # A row may happen to hold some field's name, but a header does not start with the supplier's code.
    start = header.used.start
    below = next((cells for line, cells in rows.items() if line > header.line), [])
    is_row = below[start : start + 1] == [header.cells[start]] and header.fields[start] is None
    return None if is_row else header


def _is_whole(header: Header) -> bool:
    return header.named > 1 and all(f in header.fields for f in header.layout.fields if f.required)


def _follows_rows(header: Header, rows: _Rows) -> bool:
    layout, start = header.layout, header.used.start
    below = next((cells for line, cells in rows.items() if line > header.line), [])[start:]
    columns = [header.fields.index(f) if f in header.fields else start + f.number - 1 for f in layout.fields]

    def is_row(cells: Cells) -> bool:
        values = ["".join(cells[position : position + 1]) for position in columns]
        if sum(map(bool, cells)) * 2 <= len(layout.fields):
            return _is_short_row(values, layout)
        return could_be_row(cells, below) or (other_lines.has_key(values, layout) and not is_label(cells))

    return any(is_row(cells) for line, cells in rows.items() if line < header.line)


def _is_short_row(values: Cells, layout: Layout) -> bool:
    """A title may give a supply's code, but not right after the supplier's."""
    return is_supplier_code(values[0]) and other_lines.has_key(values, layout)


def _under_header(head: Head, rows: _Rows, separator: str, header: Header, answered: Places | None) -> Shape:
    layout, header_line = header.layout, header.line
    above = next((cells for line, cells in reversed(rows.items()) if line < header_line), [])
    if any(above[header.used.start + 1 :]) and not (count_values(above) or is_label(above) or header.by_name):
        header = header.with_row(above[:_MOST_COLUMNS], is_above=True)
    first = max(head) + 1
    for line, cells in rows.items():
        if line > header_line:
            if not describes_columns(cells[header.used.start :] or cells, layout, header.by_name):
                first = line
                break
            header = header.with_row(cells[:_MOST_COLUMNS]) if any(cells[header.used.start + 1 :]) else header
    data = [cells for line, cells in rows.items() if line >= first]
    filled = [cells for cells in data if sum(map(bool, cells)) > 1]
    columns, used = header_columns.find_columns(header, filled, answered), header.used
    if sum(any(cells[: used.start]) for cells in filled) * 2 > len(filled):
        used = range(used.stop)  # row numbers, in a column with no name
    widths = Counter(len(cells) for cells in data if len(cells) >= used.stop and not any(cells[used.stop :]))
    usual = max(widths, key=lambda width: (widths[width], -width), default=used.stop)
    width = usual if widths[usual] * 2 > len(filled) else used.stop
    shape = Shape(
        layout, separator, columns.positions, used, width, first, head[header_line],
        names=tuple(header.cells), time_column=columns.time, header_line=header_line,
    )  # fmt: skip
    for line in (line for line in rows if header_line < line < first):
        header_columns.check_later_header(rows[line], shape, line)
    titles = {line: text for line, text in head.items() if line != header_line}
    return replace(shape, notes=(*_notes(titles, shape), *header_columns.column_notes(header, columns, used)))


def _by_count(
    head: Head, rows: dict[str, _Rows], wider: Callable[[], Head], layouts: Sequence[Layout]
) -> Shape:
    best = _best_candidate(rows, layouts)
    if best is None or best.score <= 0:
        head = wider()
        rows = {separator: _split(head, separator) for separator in rows}
        best = _best_candidate(rows, layouts) or _forced_candidate(head, rows, layouts)
    lines, model = rows[best.separator], max(best.some_rows, key=lambda row: resemblance(row, best.layout))
    shape = Shape(
        best.layout, best.separator, best.columns, best.used, best.width, 0, time_column=best.time_column
    )
    for first, cells in lines.items():
        if describes_columns(cells[best.columns[0] :] or cells, best.layout, False):
            header_columns.check_later_header(cells, shape, first)
        elif _is_short_row(shape.values(cells), best.layout) or not (
            is_title(cells, model) or other_lines.is_labelled_total(cells, shape)
        ):
            break
    else:
        first = min(lines)
    shape = replace(shape, first_line=first)
    return replace(shape, notes=(*_notes(head, shape), *_unnamed_column_notes(shape)))


def _best_candidate(rows: dict[str, _Rows], layouts: Sequence[Layout]) -> _Candidate | None:
    found = [candidate for s in rows for candidate in _candidates(list(rows[s].values()), s, layouts)]
    most = max((len(candidate.rows) for candidate in found), default=0)
    strong = [candidate for candidate in found if len(candidate.rows) * 2 >= most]
    credible = [candidate for candidate in strong if candidate.score > 0] or strong
    rivals = [candidate for candidate in credible if candidate.separator == credible[0].separator]
    return max(rivals, key=lambda c: (c.score > 0, len(c.rows), c.score, c.is_exact), default=None)


def _candidates(rows: list[list[str]], separator: str, layouts: Sequence[Layout]) -> Iterator[_Candidate]:
    margins = Counter(next(n for n, cell in enumerate(cells) if cell) for cells in rows)
    filled = [cells for cells in rows if sum(map(bool, cells)) > _FEWEST_FIELDS // 2]
    for start in sorted({0, *(margin for margin, _ in margins.most_common(1))}):
        for first in (start, start + 1) if are_row_numbers(filled, start) else (start,):
            for layout in layouts:
                columns, time = _columns_from(first, layout, filled)
                used = range(start, columns[-1] + 1)
                padded = rows
                if separator == CELL_SEPARATOR:
                    padded = [c + [""] * (used.stop - len(c)) for c in rows if len(c) > start + 1]
                inside = [c for c in padded if len(c) >= used.stop and not any(c[:start] + c[used.stop :])]
                for width, _ in Counter(map(len, inside)).most_common(2):
                    fitting: list[Cells] = [cells for cells in inside if len(cells) == width]
                    candidate = _Candidate(layout, separator, width, used, columns, time, fitting)
                    is_full = separator != CELL_SEPARATOR or any(row[-1] for row in fitting)
                    counted = len(columns) == width and is_full and len(fitting) * 2 >= len(rows)
                    if counted or candidate.score > 0:
                        yield candidate


def _columns_from(first: int, layout: Layout, rows: Sequence[Cells]) -> tuple[tuple[int, ...], int | None]:
    """The fields' positions, and that of a time which follows its day."""
    positions = range(first, first + len(layout.fields))
    day = next(
        (p for p, field in zip(positions, layout.fields, strict=True) if field.kind is Kind.STAMP), None
    )
    if day is None or not are_day_and_time(rows, day, day + 1):
        return tuple(positions), None
    return tuple(position + (position > day) for position in positions), day + 1


def _forced_candidate(head: Head, rows: dict[str, _Rows], layouts: Sequence[Layout]) -> _Candidate:
    """Where the table was named, its rows are reported one by one."""
    separator = max(rows, key=lambda separator: sum(map(len, rows[separator].values())))
    found = Counter(map(len, rows[separator].values())).most_common(1)[0][0]
    if len(layouts) == 1 and found > 1:
        used = range(len(layouts[0].fields))
        return _Candidate(
            layouts[0], separator, len(used), used, tuple(used), None, list(rows[separator].values())
        )
    counts = ", ".join(f"{len(layout.fields)} (Tabla {layout.number})" for layout in layouts)
    message = f"Las filas tienen {found} campo{'s' * (found > 1)} y se esperan {counts}. Revise el separador."
    line = min(head)
    raise UnreadableError(Note(TABLE_UNKNOWN, message, line, shown_line(head[line]), counts))


def _notes(head: Head, shape: Shape) -> Iterator[Note]:
    """`head` is without the header's own line."""
    first, separator = shape.first_line, shape.separator
    yield from (other_lines.title_note(line, text, shape) for line, text in head.items() if line < first)
    if separator == "," and not shape.by_name:
        yield Note(FORM_SEPARATOR, "Los campos se separaron por comas. Use «|».", first, ",", "|")
    if shape.width > len(shape.used) and not shape.is_sheet:
        message = "Se omitieron los separadores que sobran en el borde de cada fila. Quítelos."
        yield Note(FORM_SEPARATOR, message, first, separator)


def _unnamed_column_notes(shape: Shape) -> Iterator[Note]:
    if shape.columns[0] != shape.used.start:
        yield Note(
            FORM_COLUMNS, "Se omitió la primera columna, que numera las filas. Quítela.", shape.first_line
        )
    if shape.time_column is not None:
        message = "Se unieron las columnas de la fecha y de la hora. Escríbalas en una, como AAAAMMDDHHMM."
        yield Note(FORM_COLUMNS, message, shape.first_line)
