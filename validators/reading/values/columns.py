"""Parses one field of a batch into canonical values, with the parser for its kind."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

from validators.model.canonical import decimal_text
from validators.model.layouts.fields import Field, Kind
from validators.reading.arrays import Mask, Positions, to_mask
from validators.reading.containers.workbooks.cell_values import TYPED
from validators.reading.containers.workbooks.details import UNCALCULATED
from validators.reading.conventions import Conventions, HintCounts
from validators.reading.structure.spans import Spans
from validators.reading.text.lines import PADDING
from validators.reading.units import NUMERIC_KINDS
from validators.reading.values import dates, numbers, texts
from validators.reading.values.parsing import ColumnBuilder, Remark, Selection
from validators.report import Severity
from validators.report.rule import Rule

SPREADSHEET_DAMAGE = Rule(
    id="spreadsheet-damage",
    severity=Severity.ERROR,
    clause="2.2",
    title="Valor dañado por la hoja de cálculo",
    explanation="Se perdieron cifras: hay notación científica (2.01307E+11), un error de fórmula (#N/A, "
    "#¡VALOR!), una fórmula que nunca se calculó o una columna demasiado angosta (####).",
    remedy="Vuelva al archivo original, dé a la columna el formato Texto o Número, corrija las fórmulas y "
    "expórtelo de nuevo.",
)

_DAMAGED = Remark(
    SPREADSHEET_DAMAGE,
    "La hoja de cálculo dejó «{value}» donde se espera: {format}. Recupere el valor original.",
)
_UNCALCULATED = Remark(
    SPREADSHEET_DAMAGE, "La celda tiene una fórmula que nunca se calculó. Abra el libro en Excel y guárdelo."
)
_KEPT_AS_TEXT = Remark(
    numbers.FORM_NUMBER, "«{value}» se leyó como {read}, que es lo que muestra Excel. Escríbalo así."
)
_WIDE = Remark(numbers.FORM_NUMBER, "«{value}» tiene caracteres de ancho completo, y se leyó como {read}.")
_NULL = Remark(numbers.FORM_NUMBER, "«{value}» se leyó como un campo vacío. Déjelo vacío.")
_DAMAGE = (
    r"-?[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]{2,3}|##+|#N/[AD]|#[¡¿]?[A-ZÁÉÍÓÚ][A-ZÁÉÍÓÚ_/0]+[!?]|Err:5[0-9]{2}"
)
_FULL_WIDTH = "[\uff01-\uff5e]"  # what a Chinese or Japanese keyboard types
_TEXT_MARKS = """^(?:="((?:[^"]|"")*)"|'([^']+))$"""
_QUOTED_WORD = r"^'[^-+=@(0-9]|^'[0-9]+ +\pL"  # Excel needs no apostrophe there, so in free text it is meant
_NULLS = r"(?i:null)|\\N"
_NO_VALUE = f"|{_NULLS}|{_DAMAGE}"
_UNUSUAL = f"^[=']|{_FULL_WIDTH}|^(?:{_NO_VALUE})$"

Step = Callable[[Selection, ColumnBuilder, Field, Conventions], None]
T = TypeVar("T", bound=np.generic)

_FAST_PATHS: dict[Kind, Step] = {
    Kind.CODE: texts.take_plain,
    Kind.DECIMAL: numbers.take_plain,
    **dict.fromkeys((Kind.DATE, Kind.PERIOD, Kind.STAMP), dates.take_plain),
}
_PARSERS: dict[Kind, Step] = {
    Kind.PRICE: texts.read_prices,
    Kind.INTEGER: numbers.read_integers,
    Kind.DECIMAL: numbers.read_decimals,
    Kind.FIGURE: numbers.read_figures,
    **dict.fromkeys((Kind.TEXT, Kind.RUC), texts.read_text),
    **dict.fromkeys((Kind.CODE, Kind.CHOICE, Kind.CIIU), texts.read_codes),
    **dict.fromkeys((Kind.UBIGEO, Kind.ADDENDUM, Kind.DURATION), texts.read_digits),
    **dict.fromkeys((Kind.DATE, Kind.PERIOD, Kind.STAMP), dates.read_dates),
}
_CELL_PARSERS: dict[Kind, Step] = {
    Kind.DECIMAL: numbers.read_number_cells,
    Kind.PRICE: numbers.read_number_cells,
    **dict.fromkeys((Kind.DATE, Kind.PERIOD, Kind.STAMP), dates.read_date_cells),
}
_DIGITS = (Kind.RUC, Kind.UBIGEO, Kind.ADDENDUM, Kind.DURATION, Kind.DATE, Kind.PERIOD, Kind.STAMP)
_FEW_ROWS = 1024
_MOST_ONE_BY_ONE = 8192  # texts of a block, where a month has 3,552 stamps at most
_PROBE = 16_384


@dataclass(frozen=True, slots=True, eq=False)
class ParsedColumn:
    """One parsed field of a batch. A repeated text is parsed once: `index` gives each row's value.

    A value is null where it is empty or unreadable. Decimals are integers of 0.0001.
    """

    field: Field
    values: pl.Series
    index: Positions | None
    remarks: list[tuple[Remark, Positions]]
    hints: HintCounts

    def per_row(self, entries: NDArray[T]) -> NDArray[T]:
        return entries if self.index is None else entries.take(self.index)

    def rows_where(self, test: pl.Series) -> Positions:
        mask = to_mask(test)
        return np.flatnonzero(self.per_row(mask) if mask.any() else ())

    def counts(self, rows: Mask) -> NDArray[np.intp]:
        """How many of those rows each entry has."""
        if self.index is None:
            return rows.astype(np.intp)
        return np.bincount(self.index if rows.all() else self.index[rows], minlength=len(self.values))

    def text(self, rows: Positions | slice = slice(None)) -> pl.Series:
        values = self.values[rows] if self.index is None else self.values.gather(self.index[rows])
        return decimal_text(values) if self.field.kind is Kind.DECIMAL else values


def read_column(raw: pl.Series, field: Field, conventions: Conventions) -> ParsedColumn:
    entries, index = (raw, None) if field.kind is Kind.DECIMAL else _distinct(raw)
    builder = ColumnBuilder(len(entries), pl.Int64 if field.kind is Kind.DECIMAL else pl.String)
    _parse(Selection(np.arange(len(entries)), entries), builder, field, conventions)
    return _column(field, builder, index)


def read_spans(
    spans: Spans, raw: Callable[[], pl.Series], field: Field, conventions: Conventions
) -> ParsedColumn:
    """What `read_column` makes of `raw()`, which is seldom needed."""
    if field.kind is Kind.DECIMAL:
        builder, index = ColumnBuilder(len(spans.starts), pl.Int64), None
        rows = at = numbers.take_plain_spans(spans, builder, field, conventions)
    elif (found := spans.distinct()) and len(found[0]) <= _MOST_ONE_BY_ONE:
        rows, index = found
        builder, at = ColumnBuilder(len(rows), pl.String), np.arange(len(rows))
    else:
        return read_column(raw(), field, conventions)
    if len(rows):
        text = raw().gather(rows) if len(rows) > _MOST_ONE_BY_ONE else pl.Series(spans.texts(rows))
        _parse(Selection(at, text), builder, field, conventions)
    return _column(field, builder, index)


def _column(field: Field, builder: ColumnBuilder, index: Positions | None) -> ParsedColumn:
    column = ParsedColumn(field, builder.values(), index, [], Counter())
    for note, at in builder.notes:
        if index is not None:
            marked = np.zeros(len(column.values), np.bool_)
            marked[at] = True
            at = np.flatnonzero(column.per_row(marked))
        if isinstance(note, Remark):
            column.remarks.append((note, at))
        else:
            column.hints[note] += len(at)
    return column


def _distinct(raw: pl.Series) -> tuple[pl.Series, Positions | None]:
    if len(raw) < _FEW_ROWS:
        return raw, None
    raw = raw.fill_null("") if raw.has_nulls() else raw
    run_starts = np.flatnonzero(raw.ne_missing(raw.shift()).to_numpy())
    if len(run_starts) < _FEW_ROWS:
        return raw.gather(run_starts), np.repeat(
            np.arange(len(run_starts)), np.diff(run_starts, append=len(raw))
        )
    if raw.head(_PROBE).n_unique() > _PROBE // 2:
        return raw, None
    entries = raw.unique()
    return entries, raw.cast(pl.Enum(entries)).to_physical().to_numpy().astype(np.intp)


def _parse(left: Selection, builder: ColumnBuilder, field: Field, conventions: Conventions) -> None:
    if left.text.has_nulls():
        left.drop_where(to_mask(left.text.is_null()))
    if left and field.kind in _FAST_PATHS:
        _FAST_PATHS[field.kind](left, builder, field, conventions)
    if not left:
        return
    trimmed = left.text.str.strip_chars(PADDING)
    if not (trimmed.str.len_bytes() != left.text.str.len_bytes()).any():
        _parse_trimmed(left, builder, field, conventions, _PARSERS)
        return
    is_typed = to_mask(left.text.str.ends_with(TYPED))
    for chosen, parsers in ((~is_typed, _PARSERS), (is_typed, _PARSERS | _CELL_PARSERS)):
        entries = left.with_text(trimmed).where(chosen)
        if entries and field.kind in _FAST_PATHS:
            _FAST_PATHS[field.kind](entries, builder, field, conventions)
        _parse_trimmed(entries, builder, field, conventions, parsers)


def _parse_trimmed(
    left: Selection, builder: ColumnBuilder, field: Field, conventions: Conventions, parsers: dict[Kind, Step]
) -> None:
    if left and left.text.str.contains(_UNUSUAL).any():
        left = _as_meant(left, builder, field)
        if field.kind in NUMERIC_KINDS:
            left = numbers.without_exact_exponents(left)
        valueless = left.take(_NO_VALUE)
        builder.note(valueless.take(_NULLS), _NULL)
        builder.note(valueless.take(UNCALCULATED), _UNCALCULATED)
        builder.note(valueless.take(".+"), _DAMAGED)
    if left and field.kind in _DIGITS:
        left = numbers.as_digits(left, builder)
    if left:
        parsers[field.kind](left, builder, field, conventions)


def _as_meant(left: Selection, builder: ColumnBuilder, field: Field) -> Selection:
    """Without the marks that keep a text from Excel, and in ordinary characters where it is no free text."""
    is_marked = left.text.str.contains(_TEXT_MARKS)
    if field.kind is Kind.TEXT:
        is_marked &= ~left.text.str.contains(_QUOTED_WORD)
    if not field.is_verbatim and is_marked.any():
        builder.note(left.where(to_mask(is_marked)), _KEPT_AS_TEXT)
        inner = left.text.str.replace(_TEXT_MARKS, "$1$2").str.replace_all('""', '"', literal=True)
        left = left.with_text(inner.str.strip_chars(PADDING).zip_with(is_marked, left.text))
    if field.kind is not Kind.TEXT and (is_wide := left.text.str.contains(_FULL_WIDTH)).any():
        builder.note(left.where(to_mask(is_wide)), _WIDE)
        left = left.with_text(left.text.str.normalize("NFKC").zip_with(is_wide, left.text))
    return left
