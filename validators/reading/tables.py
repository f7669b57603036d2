"""Leads one file through the stages of reading, in batches of bounded size."""

import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice

import polars as pl

from validators.model.layouts import Kind, Layout
from validators.reading import sheets
from validators.reading.containers.sources import Source
from validators.reading.containers.workbooks.cell_values import CELL_SEPARATOR
from validators.reading.conventions import Conventions, Hint, HintCounts
from validators.reading.notes import FILE_EMPTY, Note, UnreadableError, too_large
from validators.reading.structure import cells, extra_columns, left_out, other_lines, recognition
from validators.reading.structure.shape import FORM_SEPARATOR, OtherLine, Places, Shape
from validators.reading.swapped_dates import SwappedDates
from validators.reading.text import encodings, lines, quoting
from validators.reading.values.columns import ParsedColumn, read_column, read_spans
from validators.report.policy import Limits
from validators.report.rule import Rule

BLOCK_BYTES = 8 * 1024**2
THREADS = 2

_BLOCK_CELLS = 1_500_000
_HEAD_BYTES = 64 * 1024
_HEAD_LINES = 100
_WIDE_HEAD_LINES = 20_000
_SHORTEST_ROW = 16  # bytes
_MOST_BLANK_LINES = 2**21  # twice the rows of a sheet, which Excel may save in full
_MOST_LINE_NOTES = 50_000
_KEY_KINDS = (Kind.CODE, Kind.RUC)
_BLANK = re.compile(cells.BLANK_LINE)

ShapeFinder = Callable[[recognition.Head, str], Shape | None]
"""Places the fields, given the first lines and the possible separators. None leaves it to `recognition`."""


@dataclass(frozen=True, slots=True)
class Answers:
    """What a user settled: the decimal mark, the order of a date's parts, and every field's column."""

    mark: Hint | None = None
    order: Hint | None = None
    places: Places | None = None


NO_ANSWERS = Answers()


@dataclass(frozen=True, slots=True, eq=False)
class Batch:
    """Some consecutive rows: their `cells` as written, and their `columns` parsed."""

    cells: cells.Cells
    columns: list[ParsedColumn]

    def __len__(self) -> int:
        return len(self.cells.lines)

    def column(self, field: int) -> ParsedColumn:
        return self.columns[field - 1]

    @property
    def hints(self) -> HintCounts:
        return sum((column.hints for column in self.columns), Counter())

    def text(self) -> pl.DataFrame:
        return pl.DataFrame({str(column.field.number): column.text() for column in self.columns})


class Table:
    """One table in one source. It raises UnreadableError, on opening or while reading, if it is none.

    The file's `conventions` are guessed before it is read. Call `settle` afterwards to check the guess.
    """

    def __init__(
        self,
        source: Source,
        layouts: Sequence[Layout],
        limits: Limits,
        by_name: bool = False,
        *,
        find_shape: ShapeFinder | None = None,
        answers: Answers = NO_ANSWERS,
    ) -> None:
        self.source = source
        self._limits, self._answers = limits, answers
        self._encoding = encodings.Encoding() if source.is_sheet else encodings.detect(source.stream)
        # A sheet may hold each whole line in its first column.
        separators = CELL_SEPARATOR * source.is_sheet + lines.SEPARATORS
        head = dict(islice(self._filled_lines(separators), _HEAD_LINES))
        found = find_shape(head, separators) if find_shape and head else None
        self.shape = found or recognition.recognise(
            head, lambda: self._wide_head(separators), separators, layouts, by_name, answers.places
        )
        if self.shape.extra_columns and not (found or answers.places):
            data = (text for line, text in head.items() if line >= self.shape.first_line)
            rows = [quoting.split(text, self.shape.separator) for text in data]
            extra_columns.check_extra_columns(
                self.shape, rows, source.sheet.hidden_columns if source.sheet else ()
            )
        self.layout = self.shape.layout
        if source.sheet and not self.shape.by_name:
            sheets.check_name(source.sheet, self.layout)
        self._is_load = self.layout.number == 4
        self.conventions = Conventions()
        self.bytes_read = 0
        self._is_settled = False
        self._wrapped: set[int] = set()
        self._restart()
        if source.size > BLOCK_BYTES and (sample := self.sample):
            self.conventions = Conventions.inferred(
                self._read(sample).hints, is_sheet=source.is_sheet
            ).with_defaults()

    @property
    def notes(self) -> list[Note]:
        """How the file was read, once it has been."""
        message = (
            "Un valor entre comillas ocupa varias líneas, que se unieron con un espacio. Escríbalo en una."
        )
        wrapped = [
            Note(FORM_SEPARATOR, message, n) for n in sorted(self._wrapped) if n >= self.shape.first_line
        ]
        unlisted = [
            Note(rule, f"Hay {count:,} líneas más en este caso.") for rule, count in self._unlisted.items()
        ]
        verdicts = dict(self._audit.verdicts)
        lines = [
            verdicts.pop(note.line, note) if isinstance(note, OtherLine) else note
            for note in (*self.shape.notes, *wrapped, *self._line_notes)
        ]
        of_sheet = sheets.notes(self.source.sheet, self.shape) if self.source.sheet else ()
        return [*self._encoding.notes, *lines, *verdicts.values(), *unlisted, *of_sheet, *self._dates.notes()]

    @cached_property
    def sample(self) -> cells.Cells | None:
        """The first rows."""
        found = (cells.split(block, self.shape) for block in self._data(_HEAD_BYTES))
        return next((rows for rows in found if len(rows.lines)), None)

    def batches(self) -> Iterator[Batch]:
        self._restart()
        mapped = _map_ahead if self.source.size > BLOCK_BYTES else map
        for batch in mapped(self._read_block, self._counted()):
            self.rows += len(batch)
            self._hints += batch.hints
            notes = [*batch.cells.notes]
            if not self.shape.by_name:
                if self.source.sheet:
                    notes += sheets.check(batch.cells, batch.columns, self.source.sheet, self.shape)
                self._add_to_audit(batch)
            room = _MOST_LINE_NOTES - len(self._line_notes)
            self._line_notes += notes[:room]
            self._unlisted.update(note.rule for note in notes[room:])
            if self.source.is_sheet or not self._is_load:
                self._dates.count(batch.cells, batch.columns)
            if not self._is_load and self.rows > self._limits.rows:
                raise too_large("La tabla", self._limits.rows, "filas")
            if len(batch):
                yield batch
        self._audit.finish()

    def require_rows(self) -> None:
        if self.sample is None:
            raise UnreadableError(
                Note(FILE_EMPTY, "El archivo tiene encabezado, pero ninguna fila de datos.")
            )

    def settle(self) -> bool:
        """After reading every batch: whether the guessed conventions held. If not, read it again."""
        assumed = self.conventions
        if not self._is_settled:
            inferred = Conventions.inferred(self._hints, is_sheet=self.source.is_sheet)
            self.conventions = inferred.answered(self._answers.mark, self._answers.order, self._hints)
            self._is_settled = True
        return assumed == self.conventions

    def _restart(self) -> None:
        self.lines = self.rows = 0
        self._hints: HintCounts = Counter()
        self._line_notes: list[Note] = []
        self._unlisted: Counter[Rule] = Counter()
        self._dates = SwappedDates(self.source.sheet, self.shape)
        self._audit = left_out.LineAudit(self.shape)

    def _add_to_audit(self, batch: Batch) -> None:
        places = self.shape.places
        decimals = {p: batch.columns[field] for p, field in places.items() if field.kind is Kind.DECIMAL}
        unread = [
            position
            for position, column in decimals.items()
            if batch.cells.wrong_field_count.any() or not all(r.rule.is_form for r, _ in column.remarks)
        ]
        self._audit.add(batch.cells.notes, batch.cells.lines, [c.values for c in decimals.values()], unread)

    def _blocks(self, size: int, block_lines: int, *, is_load: bool) -> Iterator[lines.Block]:
        limits = self._limits
        most = limits.unpacked_bytes // _SHORTEST_ROW if is_load else limits.rows + _MOST_BLANK_LINES
        for block in lines.blocks(
            self._encoding.utf8(self.source.stream, size), limits.line_bytes, block_lines
        ):
            if block.last_line > most:
                raise too_large("El archivo", most, "líneas")
            yield block

    def _wide_head(self, separators: str) -> recognition.Head:
        """The first lines, and several times as many from those that follow."""
        found = list(islice(self._filled_lines(separators), _WIDE_HEAD_LINES))
        return dict(found[:_HEAD_LINES] + found[_HEAD_LINES :: len(found) // (4 * _HEAD_LINES) + 1])

    def _filled_lines(self, separators: str) -> Iterator[tuple[int, str]]:
        blocks = self._blocks(_HEAD_BYTES, _HEAD_BYTES, is_load=False)
        filled = (block for block in blocks if block.data.strip(b" \t\r\n|;,"))
        for block in filled if self.source.is_sheet else quoting.unwrapped(filled, separators, set()):
            for line, text in enumerate(block.texts(), block.first_line):
                if not _BLANK.fullmatch(text):
                    yield line, text

    def _data(self, size: int) -> Iterator[lines.Block]:
        blocks = self._blocks(size, max(1, _BLOCK_CELLS // self.shape.width), is_load=self._is_load)
        if self._is_load or self.source.is_sheet:
            return blocks
        return quoting.unwrapped(blocks, self.shape.separator, self._wrapped)

    def _counted(self) -> Iterator[lines.Block]:
        for block in self._data(BLOCK_BYTES):
            self.lines, self.bytes_read = block.last_line, self.source.stream.tell()
            yield block

    def _read_block(self, block: lines.Block) -> Batch:
        rows = cells.split_regular(block, self.shape) if self._is_load else None
        if rows is None or rows.spans is None:
            return self._read(cells.split(block, self.shape))
        columns = [
            read_spans(spans, partial(rows.field, field.number), field, self.conventions)
            for spans, field in zip(rows.spans, self.layout.fields, strict=True)
        ]
        if _may_lack_keys(rows, columns, self.layout) or self._may_show_other_text(columns):
            return self._read(cells.split(block, self.shape))
        # Without the spans, whose memory the next block can use.
        return Batch(replace(rows, spans=None), columns)

    def _may_show_other_text(self, columns: Sequence[ParsedColumn]) -> bool:
        texts = (column.values for column in columns if column.field.kind in sheets.SHOWN_KINDS)
        return self.source.is_sheet and any(sheets.may_be_number_cells(values).any() for values in texts)

    def _read(self, rows: cells.Cells) -> Batch:
        """Parses the rows. One with the wrong field count has only its codes read, to tell whose it is."""
        wrong_field_count = pl.Series(rows.wrong_field_count)
        columns = []
        if self.source.sheet:
            rows = rows.with_fields(sheets.as_shown(rows, self.source.sheet, self.shape))
        for raw, field in zip(rows.fields, self.layout.fields, strict=True):
            unread = field.kind not in _KEY_KINDS and rows.wrong_field_count.any()
            columns.append(
                read_column(raw.set(wrong_field_count, None) if unread else raw, field, self.conventions)
            )
        return Batch(rows, columns)


def _may_lack_keys(rows: cells.Cells, columns: Sequence[ParsedColumn], layout: Layout) -> bool:
    """A stamp that could be read is a key, so a clean block costs nothing more."""
    stamps = next(column for column in columns if column.field.kind is Kind.STAMP)
    return stamps.values.has_nulls() and bool(other_lines.lack_a_key(rows.fields, layout).any())


def _map_ahead(read: Callable[[lines.Block], Batch], blocks: Iterable[lines.Block]) -> Iterator[Batch]:
    """Reads the next blocks in threads while the caller works on this one."""
    with ThreadPoolExecutor(THREADS) as pool:
        pending: deque[Future[Batch]] = deque()
        for block in blocks:
            pending.append(pool.submit(read, block))
            if len(pending) > THREADS:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
