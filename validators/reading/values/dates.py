"""Parses days, months and time stamps in any spelling that has one meaning."""

from dataclasses import replace
from datetime import timedelta

import polars as pl

from catalogs.periods import PERIOD_PATTERN
from validators.model.layouts.fields import Field, Kind
from validators.reading.arrays import to_mask
from validators.reading.conventions import AMBIGUOUS, DATE_ORDERS, Conventions, Hint, MonthIf
from validators.reading.values.parsing import ColumnBuilder, Remark, Selection
from validators.report import Severity
from validators.report.rule import Rule

DATE = Rule(
    id="date",
    severity=Severity.ERROR,
    clause="1.3",
    title="Fecha no válida",
    explanation="La fecha está incompleta, no existe en el calendario o no tiene una forma conocida.",
    remedy="Escriba los días como AAAAMMDD, los meses como AAAAMM y las lecturas como AAAAMMDDHHMM.",
)
FORM_DATE = Rule(
    id="form-date",
    severity=Severity.WARNING,
    waivable=True,
    is_form=True,
    clause="1.3",
    title="Fechas escritas de otra forma",
    explanation="Hay fechas con separadores, con el día primero, con reloj de 12 horas, con segundos, con el "
    "año en 2 cifras o con 24:00 por la medianoche; o celdas de fecha junto a fechas escritas como texto.",
    remedy="En Excel, dé a la columna el formato personalizado aaaammdd, aaaamm o aaaammddhhmm.",
)

STAMP_FORMAT = "%Y%m%d%H%M"

_NOT_A_DATE = Remark(
    DATE, "«{value}» no está en el calendario, o no es lo que se espera: {format}. Por ejemplo: {example}."
)
_RESPELLED = Remark(FORM_DATE, "«{value}» se leyó como {read}. Escríbala así.")
CELL_READ = replace(_RESPELLED)
_UNDECIDED = Remark(AMBIGUOUS, "En «{value}» no se sabe si va primero el día o el mes. Use: {format}.")
_INCONSISTENT = Remark(
    AMBIGUOUS, "«{value}» no ordena el día y el mes como el resto del archivo. Use: {format}."
)
_SHORT_YEAR = Remark(
    AMBIGUOUS, "En «{value}» el año no tiene 4 cifras y admite varias lecturas. Use: {format}."
)
_IS_SERIAL = Remark(DATE, "«{value}» parece el número de serie de una fecha de Excel. Use: {format}.")
_OTHER_ZONE = Remark(
    DATE,
    "«{value}» está en hora UTC o de otra zona, y se espera la hora de Lima (UTC-5). Convierta la columna: "
    "a la hora UTC se le restan 5 horas.",
)

_ZONED = (
    r".*[0-9](?::[0-9]{2}|[0-9]{3})(?:[.,][0-9]+)? ?(?:z|utc|gmt)"
    r"|.*:[0-9]{2}(?:[.,][0-9]+)? ?(?:utc|gmt)?[-+][0-9]{2}(?::?[0-9]{2})?"
)
_SERIAL = "[2-6][0-9]{4}(?:[.,][0-9]+)?"
_MONTHS = (
    "ene(?:ro)?|jan(?:uary)?", "feb(?:rero|ruary)?", "mar(?:zo|ch)?", "abr(?:il)?|apr(?:il)?", "mayo?",
    "jun(?:io|e)?", "jul(?:io|y)?", "ago(?:sto)?|aug(?:ust)?", "se(?:pt?|t)(?:iembre|ember)?",
    "oct(?:ubre|ober)?", "nov(?:iembre|ember)?", "dic(?:iembre)?|dec(?:ember)?",
)  # fmt: skip
_YEAR = "(?<year>[0-9]{4})"
_NAMED_MONTH = f"(?<month>{'|'.join(_MONTHS)})\\.?"
_DAY, _MONTH = "(?<day>[0-9]{1,2})", "(?<month>[0-9]{1,2})"
_BY = "(?:[-/. ]|,? (?:del? )?)"
_CLOCK = (
    r"(?:(?:t|,? +| - )(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})"
    r"(?::(?<second>00|01|59)(?:[.,:](?<fraction>[0-9]+))?)?"
    r"(?: ?(?<half>[ap])\.? ?m\.?)?(?: ?(?:utc|gmt)?-05(?::?00)?)?)?"
)
_PACKED_DAY = f"{_YEAR}(?<month>[0-9]{{2}})(?<day>[0-9]{{2}})"
_DAYS = (
    f"{_PACKED_DAY}[t _]?(?<hour>[0-9]{{2}})(?<minute>[0-9]{{2}})(?<second>00|01|59)?",
    _PACKED_DAY + _CLOCK,
    f"{_YEAR}[-/.]{_MONTH}[-/.]{_DAY}{_CLOCK}",
    f"{_DAY}{_BY}{_NAMED_MONTH}{_BY}{_YEAR}{_CLOCK}",
    f"{_NAMED_MONTH} {_DAY}{_BY}{_YEAR}{_CLOCK}",
)
_EITHER_ORDER = f"{_DAY}[-/.]{_MONTH}[-/.]{_YEAR}{_CLOCK}"
_WHOLE_MONTHS = (
    f"{_YEAR}(?<month>[0-9]{{2}})",
    f"{_YEAR}[-/]{_MONTH}",
    f"{_MONTH}[-/]{_YEAR}",
    f"{_NAMED_MONTH}{_BY}{_YEAR}",
    f"{_NAMED_MONTH}[-/. ](?<year>[0-9]{{2}})",
)
_SHORT_STAMP = f"{_DAY}[-/. ](?<month>[0-9]{{1,2}}|{'|'.join(_MONTHS)})[-/. ]+(?<year>[0-9]{{1,2}}){_CLOCK}"
_TWO_DIGIT_YEAR = f"(?:[0-9]{{1,2}}[-/.][0-9]{{1,2}}|(?:[0-9]{{1,2}}-)?[a-z]{{3}}\\.?)[-/.][0-9]{{2}}{_CLOCK}"
_PARTS = ("year", "month", "day", "hour", "minute", "second", "fraction", "half")
_CANONICAL_DAY = (
    "(?:19|20)[0-9]{2}(?:(?:0[1-9]|1[0-2])(?:0[1-9]|1[0-9]|2[0-8])"
    "|(?:0[13-9]|1[0-2])(?:29|30)|(?:0[13578]|1[02])31)"
)
_CANONICAL_PATTERN = {
    Kind.DATE: _CANONICAL_DAY,
    Kind.PERIOD: PERIOD_PATTERN,
    Kind.STAMP: _CANONICAL_DAY + "(?:[01][0-9]|2[0-3])[0-5][0-9]",
}
_CANONICAL = {Kind.DATE: "%Y%m%d", Kind.PERIOD: "%Y%m", Kind.STAMP: STAMP_FORMAT}


def take_plain(texts: Selection, builder: ColumnBuilder, field: Field, _conventions: Conventions) -> None:
    """The shortcut for the norm's own spelling. It leaves 29 February to `read_dates`."""
    builder.accept(texts.take(_CANONICAL_PATTERN[field.kind]))


def read_dates(texts: Selection, builder: ColumnBuilder, field: Field, conventions: Conventions) -> None:
    texts = texts.with_text(texts.text.str.to_lowercase().str.replace_all("[ \xa0\u202f]+", " "))
    builder.note(texts.take(_SERIAL), _IS_SERIAL)
    if field.kind is Kind.STAMP:
        texts = _with_midnights(texts, builder, conventions)
    for pattern in (*_DAYS, *(_WHOLE_MONTHS if field.kind is Kind.PERIOD else ())):
        if spelled := texts.take(pattern):
            _accept(spelled, _parts(spelled, pattern), builder, field.kind)
    if spelled := texts.take(_EITHER_ORDER):
        _read_either_order(spelled, builder, field, conventions)
    if field.kind is Kind.STAMP and (spelled := texts.take(_SHORT_STAMP)):
        _read_short_years(spelled, builder, conventions)
    builder.note(texts.take(_TWO_DIGIT_YEAR), _SHORT_YEAR)
    builder.note(texts.take(_ZONED), _OTHER_ZONE)
    builder.note(texts, _NOT_A_DATE)


def read_date_cells(cells: Selection, builder: ColumnBuilder, field: Field, conventions: Conventions) -> None:
    """A cell that shows a month holds some day of it."""
    builder.note(cells.where(to_mask(cells.text.str.contains("-.*:"))), Hint.DATE_CELL)
    if field.kind is Kind.PERIOD:
        cells = cells.with_text(cells.text.str.replace("^([0-9]{4}-[0-9]{2})-.*", "$1"))
    earlier = len(builder.notes)
    read_dates(cells, builder, field, conventions)
    builder.notes[earlier:] = [(CELL_READ if n is _RESPELLED else n, at) for n, at in builder.notes[earlier:]]


def _read_short_years(texts: Selection, builder: ColumnBuilder, conventions: Conventions) -> None:
    """01/07/13 has three readings. The file's is the only one that keeps its stamps within one month."""
    parts = _parts(texts, _SHORT_STAMP)
    is_named = pl.lit(texts.text.str.contains("^[0-9]+.[a-z]"))
    by_order = {
        Hint.DAY_FIRST: parts,
        Hint.MONTH_FIRST: parts.with_columns(
            day=pl.when(~is_named).then("month"), month=pl.when(~is_named).then("day")
        ),
        Hint.YEAR_FIRST: parts.with_columns(day=pl.col("year") - 2000, year=pl.col("day") + 2000),
    }
    readings = {order: _canonical(by_order[order], Kind.STAMP) for order in DATE_ORDERS}
    is_real = to_mask(pl.select(pl.coalesce(list(readings.values()))).to_series().is_not_null())
    builder.note(texts.where(~is_real), _NOT_A_DATE)
    builder.note(texts.where(is_real), Hint.SHORT_YEAR)
    for order, stamps in readings.items():
        # A stamp marks an interval's end, so the midnight that opens a month belongs to the one before.
        months = (stamps.str.to_datetime(STAMP_FORMAT) - timedelta(minutes=1)).dt.strftime("%Y%m")
        for month in months.drop_nulls().unique():
            builder.note(texts.where(to_mask(months == month)), MonthIf(order, month))
    if conventions.short_year_order is None:
        builder.note(texts.where(is_real), _SHORT_YEAR)
    else:
        _accept(
            texts.where(is_real), by_order[conventions.short_year_order].filter(is_real), builder, Kind.STAMP
        )


def _with_midnights(texts: Selection, builder: ColumnBuilder, conventions: Conventions) -> Selection:
    has_clock = texts.text.str.contains(":", literal=True)
    is_bare = ~has_clock & texts.text.str.contains("[-/ .].+[-/ .]")
    builder.note(texts.where(to_mask(has_clock)), Hint.CLOCK)
    builder.note(texts.where(to_mask(is_bare)), Hint.NO_CLOCK)
    return (
        texts.with_text((texts.text + " 0:00").zip_with(is_bare, texts.text))
        if conventions.bare_midnight
        else texts
    )


def _parts(texts: Selection, pattern: str) -> pl.DataFrame:
    parts = texts.text.str.extract_groups(f"^{pattern}$").struct.unnest()
    parts = parts.with_columns(pl.lit(None, pl.String).alias(name) for name in _PARTS if name not in parts)
    year, month = pl.col("year"), pl.col("month")
    named = (pl.when(month.str.contains(f"^(?:{name})$")).then(n) for n, name in enumerate(_MONTHS, 1))
    return parts.select(
        pl.col("day", "hour", "minute", "second").cast(pl.Int32),
        "half",
        year=year.cast(pl.Int32) + 2000 * (year.str.len_bytes() <= 2),
        fraction=pl.col("fraction").str.contains("[1-9]").fill_null(False),
        month=pl.coalesce(month.cast(pl.Int32, strict=False), *(named if _MONTHS[0] in pattern else ())),
    )


def _read_either_order(
    texts: Selection, builder: ColumnBuilder, field: Field, conventions: Conventions
) -> None:
    parts = _parts(texts, _EITHER_ORDER)
    swapped = parts.rename({"day": "month", "month": "day"})
    readings = pl.DataFrame({"day": _canonical(parts, field.kind), "month": _canonical(swapped, field.kind)})
    by_day, by_month = pl.col("day"), pl.col("month")

    def where(test: pl.Expr, reading: pl.Expr = by_day) -> Selection:
        chosen = readings.select(test=test, reading=reading)
        return texts.with_text(chosen["reading"]).where(to_mask(chosen["test"]))

    def accept(read: Selection) -> None:
        builder.note(read, _RESPELLED)
        builder.accept(read)

    builder.note(where(by_day.is_null() & by_month.is_null()), _NOT_A_DATE)
    accept(where(by_day == by_month))
    for hint, own, other in ((Hint.DAY_FIRST, by_day, by_month), (Hint.MONTH_FIRST, by_month, by_day)):
        unambiguous = where(own.is_not_null() & other.is_null(), own)
        builder.note(unambiguous, hint)
        if conventions.order in (hint, None):
            accept(unambiguous)
        else:
            builder.note(unambiguous, _INCONSISTENT)
    undecided = where(by_day != by_month, by_month if conventions.order is Hint.MONTH_FIRST else by_day)
    builder.note(undecided, Hint.NEEDS_ORDER)
    if conventions.order:
        accept(undecided)
    else:
        builder.note(undecided, _UNDECIDED)


def _accept(texts: Selection, parts: pl.DataFrame, builder: ColumnBuilder, kind: Kind) -> None:
    canonical = _canonical(parts, kind)
    builder.note(texts.where(to_mask(canonical != texts.text)), _RESPELLED)
    read = texts.with_text(canonical)
    builder.note(read.take_where(canonical.is_null()), _NOT_A_DATE)
    builder.accept(read)


def _canonical(parts: pl.DataFrame, kind: Kind) -> pl.Series:
    """Null where the parts are no real value of that kind."""
    year, month, day, hour, minute, second, fraction, half = map(pl.col, _PARTS)
    day = day.fill_null(1)
    on_24_hours = pl.when(half.is_null()).then(hour).when(hour <= 12).then(hour % 12 + 12 * (half == "p"))
    second = second.fill_null(0)
    minutes = pl.when(minute < 60).then(on_24_hours * 60 + minute + (second == 59))
    is_exact = (second == 0) & ~fraction
    # Floats leave a stamp up to a second off its quarter hour.
    minutes = pl.when(is_exact | ((minutes % 15 == 0) & ~((second == 1) & fraction))).then(minutes)
    real = {
        Kind.STAMP: (minutes <= 24 * 60) & (year < 2100),
        Kind.DATE: hour.is_null() | (minutes == 0),
        Kind.PERIOD: (hour.is_null() | (minutes == 0)) & (day == 1) & (year < 2100),
    }[kind]
    date = pl.format("{}-{}-{}", year, month, day).str.to_datetime("%Y-%m-%d", strict=False)
    moment = pl.when(real & (year >= 1900)).then(date + pl.duration(minutes=minutes.fill_null(0)))
    return parts.select(moment.dt.strftime(_CANONICAL[kind])).to_series()
