"""Makes sure that the lines and columns left out of one of the norm's tables hold no data."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from validators.model.layouts.fields import PLACES, Kind
from validators.reading import units
from validators.reading.arrays import Positions, to_mask
from validators.reading.conventions import AMBIGUOUS
from validators.reading.notes import Note, UnreadableError, too_large
from validators.reading.structure import column_names
from validators.reading.structure.headers import describes_columns
from validators.reading.structure.resemblance import Cells, could_hold, is_label, is_ruler
from validators.reading.structure.shape import LINE_UNEXPLAINED, DoubtfulColumnsError, OtherLine, Shape
from validators.reading.text.lines import PADDING, shown_line

SUMMARY_WORD = (
    r"(?:sub ?-?)?tota(?:l|les)|sum(?:as?)?|prom(?:edios?)?|medi[ao]|m[aá]x(?:im[oa]s?|imum)?"
    r"|m[ií]n(?:im[oa]s?|imum)?|average|avg|mean"
)
_ROWS = r"(?:filas?|rows?|registros?|records?)\b"
_COUNT = "([0-9][0-9,.]*)"
ROW_COUNT = re.compile(
    rf"(?i)\(?{_COUNT} {_ROWS}.*|(?:(?:total|cantidad|n\S+) (?:de )?)?{_ROWS}[a-zí ]*:? {_COUNT}"
)

_SUMMED_THING = r"grand?|importe|monto|facturaci[oó]n|consumo|energ[ií]a|demanda|potencia|valor|\w*[0-9]\w*"
_SUMMARY = re.compile(rf"(?i)(?:(?:{_SUMMED_THING}) )?(?:({SUMMARY_WORD})\b.*|cuenta)")
_FOOTER = re.compile(
    rf"(?i)(?:{SUMMARY_WORD})(?: general| de .*)?$|.*: "
    r"|(?:elaborad|revisad|aprobad|generad)o |fin del? |p[aá]gina "
)
_DATABASE_ERROR = re.compile(
    r"(?:ORA|SP2|PLS|TNS)-[0-9]{4}|SQLSTATE|SQL[0-9]{4,5}N|^(?:Msg|Mens\.?|Mensaje) [0-9]+"
    r"|^(?:psql:\S* |SQL )?(?i:(?:error|fatal)(?: ?[:\[0-9]|$| (?:at|in|en|al|de|code)\b))"
    r"|(?i:timeout expired|query was cancell?ed|lost connection)"
)
_FIGURE = re.compile(
    rf"(?i)([-−(]?) ?(?:{units.SOLES}|{units.OTHER_CURRENCY})? ?([-+(]?)([0-9][0-9.,' \xa0]*)(?:\)|(-))?"
    r"(?:e[-+]?[0-9]+|[kmg]?(?:w|var)\S*|soles|usd|%)?"
)
_ANNULLED = (
    r"(?i)^(?:(?:factura|fila|registro|comprobante) )?"
    r"(?:anulad|eliminad|extornad|void|annulled|no v[aá]lid|de baja)"
)
_YES = r"(?i)^(?:s[ií]?|x|1|y|yes|true|verdadero)$"
_CURRENCY_COLUMN = re.compile(r"moneda|divisa|currency|^mon$")
_UNIT_COLUMN = re.compile(r"^(?:unid|units?\b|u\.? ?m\b|uom|escala|zona hor|huso|time ?zone|tz\b)")
_STATES_UNIT = r"(?i)^(?:(?:\w+ )?en )?(?:[kmg]?(?:w|var).?h|us\$|usd|d[oó]lares|utc|gmt)$"
_SOLES_CODES = ("S", "MN", "M.N.", "604", "NACIONAL", "-")
_CORRECTION = re.compile(r"correg|correct[oa]|correccion|rectific")
_MOST_CLAIMS = 500_000
_EARLIER_LINES = 64  # a month's subtotal may follow one for each day

_Sums = NDArray[np.int64]
"""The number of rows, and then the sum of each decimal field in units of 0.0001."""


class LineAudit:
    """Holds each line that is no row against the rows, once all of them have been added."""

    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self._summed = [p for p, field in shape.places.items() if field.kind is Kind.DECIMAL]
        self._total: _Sums = np.zeros(1 + len(self._summed), np.int64)
        self._claims: list[tuple[OtherLine, _Sums]] = []
        self._unread: set[int] = set()
        self._last_of_row = -2
        self.verdicts: dict[int | None, Note] = {}
        """By line, the notes that take the place of «Se omitió»."""
        for title in shape.notes:
            if isinstance(title, OtherLine) and not shape.by_name:
                self._add_line(title, self._total.copy())

    def add(
        self, notes: Sequence[Note], lines: Positions, values: Sequence[pl.Series], unread: Collection[int]
    ) -> None:
        """Adds some rows, with the `values` of each decimal field. The `unread` columns have no known sum."""
        self._unread.update(unread)
        others = [note for note in notes if isinstance(note, OtherLine)]
        if others:
            above = np.searchsorted(lines, [other.line or 0 for other in others])
            running = (np.append(0, column.fill_null(0).to_numpy().cumsum())[above] for column in values)
            for other, rows, sums in zip(others, above, np.column_stack([above, *running]), strict=True):
                self._last_of_row = max(self._last_of_row, lines[rows - 1] if rows else -2)
                self._add_line(other, self._total + sums)
        self._total += np.array([len(lines), *(column.sum() for column in values)], np.int64)
        self._last_of_row = max(self._last_of_row, lines[-1] if len(lines) else -2)

    def finish(self) -> None:
        marks = np.array([np.zeros_like(self._total), *(sums for _, sums in self._claims), self._total])
        for n, (other, sums) in enumerate(self._claims, 1):
            earlier = sums - marks[[*range(n - 1, max(n - _EARLIER_LINES, 0), -1), 0]]
            spans = (span for span in (*earlier, marks[n + 1] - sums, self._total) if span[0])
            self._judge(other, spans)

    def _add_line(self, other: OtherLine, sums: _Sums) -> None:
        if _DATABASE_ERROR.search(other.value or ""):
            self._refuse(other, "es un error de la base de datos: la exportación puede estar incompleta")
        elif other.line == self._last_of_row + 1 and self._continues_a_row(other.cells):
            self._last_of_row += 1
            self._refuse(other, "parece continuar el texto de la fila anterior")
        elif _row_count(other) is not None or self._figures(other):
            if len(self._claims) == _MOST_CLAIMS:
                raise too_large("El archivo", _MOST_CLAIMS, "líneas de totales")
            self._claims.append((other, sums))

    def _continues_a_row(self, cells: Cells) -> bool:
        position, text = next(((p, cell) for p, cell in enumerate(cells) if cell), (0, ""))
        if is_ruler(text) or is_label(cells) or _FOOTER.match(text):
            return False
        if sum(map(bool, cells)) > 1 and describes_columns(cells[position:], self._shape.layout, False):
            return False
        last = self._shape.places[max(self._shape.places)]
        field = last if position == 0 and text[0].islower() else self._shape.places.get(position)
        return field is not None and field.kind in (Kind.TEXT, Kind.PRICE)

    def _figures(self, other: OtherLine) -> dict[int, str]:
        """By column. A title or a labelled note may have a figure of its own, outside those of amounts."""
        found = {p: cell for p, cell in enumerate(other.cells) if _readings(cell)}
        line, shape = other.line or 0, self._shape
        if column_names.are_field_numbers(other.cells, shape.layout):
            return {}
        if line < shape.header_line or (line < shape.first_line and is_label(other.cells)):
            found = {p: cell for p, cell in found.items() if not cell.isdigit()}  # a title's month or RUC
        summed = {p: cell for p, cell in found.items() if p in self._summed}
        is_note = line < shape.first_line or any(map(_SUMMARY.fullmatch, other.cells))
        if summed or not found or is_note or is_label(other.cells):
            return summed
        return {p: cell for p, cell in found.items() if p >= min(shape.places)}

    def _judge(self, other: OtherLine, spans: Iterator[_Sums]) -> None:
        """`spans` are the sums of each run of rows that the line may speak of."""
        if (count := _row_count(other)) is not None:
            if all(span[0] != count for span in spans):
                self._refuse(other, f"no coincide con las filas que se leyeron, que son {self._total[0]:,}")
            return
        figures = self._figures(other).items()
        if any(all(self._is_sum(cell, p, span) for p, cell in figures) for span in spans):
            return
        label = next(filter(None, map(_SUMMARY.fullmatch, other.cells)), None)
        if label is None:
            self._refuse(other, "tiene cifras que no son la suma de las filas")
        elif re.search("(?i)tota|sum", label[1] or ""):
            message = (
                f"Se omitió «{other.value}», que no es la suma de las filas. Compruebe que no falte ninguna."
            )
            self.verdicts[other.line] = replace(other, message=message)

    def _is_sum(self, cell: str, position: int, span: _Sums) -> bool:
        """To the places that the figure shows. Outside the decimal fields, it may count the rows."""
        if position not in self._summed:
            return cell == str(span[0])
        total = Decimal(int(span[1 + self._summed.index(position)])).scaleb(-PLACES)
        rounding = Decimal(int(span[0])).scaleb(-PLACES)  # of the rows, if they were calculated
        return position in self._unread or any(
            abs(figure - total) * 2 <= Decimal(1).scaleb(int(figure.as_tuple().exponent)) + rounding
            for figure in _readings(cell)
        )

    def _refuse(self, other: OtherLine, cause: str) -> None:
        message = (
            f"La línea «{shown_line(' '.join(other.cells))}» no es una fila, y {cause}. Complétela o quítela."
        )
        self.verdicts[other.line] = replace(other, rule=LINE_UNEXPLAINED, message=message)


def _row_count(other: OtherLine) -> int | None:
    spellings = (other.value or "", shown_line(" ".join(other.cells)))
    found = next(filter(None, map(ROW_COUNT.fullmatch, spellings)), None)
    return found and int(re.sub("[,.]", "", found[1] or found[2]))


def _readings(cell: str) -> list[Decimal]:
    """What a figure is worth under either decimal mark. A total may not be spelled as the rows are."""
    if not (found := _FIGURE.fullmatch(cell)):
        return []
    sign, digits = (
        "-" * any(part not in (None, "", "+") for part in found.group(1, 2, 4)),
        re.sub("[' \xa0]", "", found[3]),
    )
    spelled = (digits.replace(",", ""), digits.replace(".", "").replace(",", "."))
    return [Decimal(sign + text) for text in spelled if re.fullmatch(r"[0-9]{1,40}\.?[0-9]{0,40}", text)]


def marked_rows(frame: pl.DataFrame, lines: Positions, shape: Shape) -> Iterator[Note]:
    """Notes the rows that an extra column annuls. Raises UnreadableError where one gives another unit."""
    for position, name in shape.extra_columns.items():
        texts, plain = frame.to_series(position).str.strip_chars(PADDING), column_names.plain_text(name)
        is_named = _CURRENCY_COLUMN.search(plain) or _UNIT_COLUMN.search(plain)
        stating = texts if is_named else texts.filter(texts.str.contains(_STATES_UNIT))
        for value in filter(None, stating.unique(maintain_order=True)):
            if message := _why_other_unit(name, value, shape):
                raise UnreadableError(
                    Note(units.UNIT, message, int(lines[to_mask(texts == value)][0]), value)
                )
        is_flag = re.match(r"(?:(?:es|flag|ind) )?(?:anul|eliminad|void)", plain)
        for row in np.flatnonzero(to_mask(texts.str.contains(_YES if is_flag else _ANNULLED))).tolist():
            shown = shown_line(" ".join(filter(None, frame.row(row))))
            message = (
                f"La fila «{shown}» dice «{texts[row][:40]}» en la columna «{name}». Quítela si no vale."
            )
            yield Note(LINE_UNEXPLAINED, message, int(lines[row]), shown)


def _why_other_unit(name: str, value: str, shape: Shape) -> str | None:
    is_currency = _CURRENCY_COLUMN.search(column_names.plain_text(name))
    is_soles = units.unit_in(value).in_soles or value.upper() in _SOLES_CODES
    if is_currency and not is_soles and any(map(units.is_amount, shape.layout.fields)):
        return f"La columna «{name}» dice «{value}», y los importes van en soles. Conviértalos."
    return units.why_line_is_wrong(value if len(value) > 1 else "", shape.layout)


def check_extra_columns(shape: Shape, rows: Sequence[Cells], hidden: Collection[int]) -> None:
    """Raises DoubtfulColumnsError where the extra columns may be more rows, or a field's right values."""
    extra = {p: name for p, name in shape.extra_columns.items() if not column_names.is_remark(name)}
    doubted, message = [], ""
    for position, field in shape.places.items():
        rivals = [
            p
            for p, name in extra.items()
            if (position in hidden and p not in hidden and not column_names.is_extra(name))
            or _CORRECTION.search(column_names.plain_text(name))
            if _look_alike(rows, p, position, field.kind in units.NUMERIC_KINDS)
            and could_hold(field, rows, p)
        ]
        if rivals:
            doubted.append(position)
            message = (
                f"La columna «{extra[rivals[0]]}» puede ser la corrección de «{shape.names[position]}»"
                f"{', que está oculta' * (position in hidden)}. Deje solo la que vale."
            )
    keys = {p: field for p, field in shape.places.items() if field.number in shape.layout.key}
    twins = {p: [e for e in extra if _look_alike(rows, e, p, False)] for p in keys}
    others = [
        e
        for p in keys
        if keys[p].kind in (Kind.CODE, Kind.RUC, Kind.STAMP)
        for e in twins[p]
        if _differ(rows, e, p)
    ]
    if others and len({e for found in twins.values() for e in found}) > 1:
        message = (
            f"Las columnas de «{extra[others[0]]}» parecen otro bloque de filas, al lado de la tabla. Ponga "
            "todas las filas una debajo de otra."
        )
    if message:
        note = Note(
            AMBIGUOUS if doubted else LINE_UNEXPLAINED, message, shape.header_line, ", ".join(shape.names)
        )
        settled = {p: field for p, field in shape.places.items() if p not in doubted}
        raise DoubtfulColumnsError(note, shape.layout, shape.names, rows, settled, [*doubted, *extra])


def _pairs(rows: Sequence[Cells], one: int, other: int) -> list[tuple[str, str]]:
    return [(row[one], row[other]) for row in rows if len(row) > max(one, other) and row[one] and row[other]]


def _differ(rows: Sequence[Cells], one: int, other: int) -> bool:
    return any(a != b for a, b in _pairs(rows, one, other))


def _look_alike(rows: Sequence[Cells], one: int, other: int, as_figures: bool) -> bool:
    """Whether in most rows the two cells are figures, or else differ only in their digits."""
    pairs = _pairs(rows, one, other)
    if as_figures:
        return sum(bool(_readings(a) and _readings(b)) for a, b in pairs) * 2 > len(pairs)
    return sum(re.sub("[0-9]", "9", a) == re.sub("[0-9]", "9", b) for a, b in pairs) * 2 > len(pairs)
