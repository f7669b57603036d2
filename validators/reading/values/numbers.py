"""Parses numbers in any spelling that has one meaning."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np
import polars as pl

from validators.model.canonical import decimal_text
from validators.model.layouts.fields import PLACES, Field, Kind
from validators.reading import units
from validators.reading.arrays import Positions, to_mask
from validators.reading.conventions import AMBIGUOUS, Conventions, Hint
from validators.reading.structure.spans import Spans
from validators.reading.values.parsing import ColumnBuilder, Remark, Selection
from validators.report import Severity
from validators.report.rule import Rule

NUMBER = Rule(
    id="number",
    severity=Severity.ERROR,
    clause="1.3",
    title="Número no válido",
    explanation="El campo es numérico y contiene letras, símbolos o separadores mal puestos.",
    remedy="Escriba solo cifras, con punto decimal y sin unidades.",
)
LENGTH = Rule(
    id="length",
    severity=Severity.ERROR,
    clause="1.3",
    title="Valor demasiado largo",
    explanation="Un texto tiene más caracteres, o un número más enteros o decimales, de los admitidos.",
    remedy="Abrevie el texto, o redondee el número a 4 decimales y revise sus unidades.",
)
FORM_NUMBER = Rule(
    id="form-number",
    severity=Severity.WARNING,
    waivable=True,
    is_form=True,
    clause="1.3",
    title="Números escritos de otra forma",
    explanation="Hay coma decimal, separadores de miles, formato de contabilidad, resultados de un cálculo "
    "que se redondearon a 4 decimales, o «null» en lugar de un campo vacío.",
    remedy="Escriba los números con punto decimal y sin separador de miles, y no escriba «null».",
)

_NOT_A_NUMBER = Remark(NUMBER, "Dice «{value}» y se espera: {format}. Por ejemplo: {example}.")
_TOO_LONG = Remark(LENGTH, "«{value}» no cabe; se espera: {format}. Redondéelo o revise sus unidades.")
_DECIMAL_COMMA = Remark(FORM_NUMBER, "En «{value}» la coma se leyó como decimal. Use el punto.")
_THOUSANDS = Remark(FORM_NUMBER, "«{value}» se leyó sin sus separadores de miles. Quítelos.")
_FORMATTED = Remark(FORM_NUMBER, "«{value}» se leyó como {read}. Dé a la columna el formato Texto.")
_UNDECIDED = Remark(
    AMBIGUOUS,
    "En «{value}» no se sabe si el separador es decimal o de miles. Escríbalo con punto decimal y sin "
    "separador de miles.",
)
_UNDECIDED_POINT = Remark(
    AMBIGUOUS,
    "En «{value}» no se sabe si el punto es decimal o de miles. Si es decimal, escriba 4 decimales; si es de "
    "miles, quítelo.",
)
_INCONSISTENT = Remark(
    AMBIGUOUS,
    "El archivo mezcla el punto y la coma como separador decimal, y «{value}» lleva el menos usado. Use el "
    "punto en todos los números.",
)
_OUTVOTED = Remark(
    AMBIGUOUS,
    "«{value}» no usa el punto como decimal, pero otros valores llevan un punto ante tres cifras, que "
    "entonces sería de miles. Si ese punto es decimal, corrija este valor; si es de miles, quítelo de todos.",
)
_ROUNDED = Remark(FORM_NUMBER, "«{value}» es el resultado de un cálculo y se leyó como {read}.")
_ACCOUNTING = Remark(FORM_NUMBER, "«{value}» se leyó como {read}. Dé a la columna el formato Número.")
_NOT_SOLES = Remark(
    units.UNIT, "«{value}» está en otra moneda, y se espera: {label}. Conviértalo a soles.", "soles"
)
_DATE_CELL = Remark(
    NUMBER, "La celda tiene la fecha u hora {value} y se espera: {format}. Dele el formato Número y revísela."
)

_SIGN = "[+-]?"
_LEADING_GROUP = f"{_SIGN}[1-9][0-9]{{0,2}}"
_GAPS = " '\xa0\xb4\u2009\u2019\u202f"
_MARKS = {Hint.POINT: ".", Hint.COMMA: ","}
_MARK_NOTES: dict[Hint, tuple[Hint | Remark, ...]] = {
    Hint.POINT: (Hint.POINT,),
    Hint.COMMA: (Hint.COMMA, _DECIMAL_COMMA),
}
_PRICE_DIGITS = 14
_FLOAT_DIGITS = 15
_FIGURE = f"[0-9.,][0-9.,{_GAPS}]*"
_SPACE = "[ \xa0]*"
_EXPONENT = f"{_SIGN}[0-9]{{1,20}}(?:[.,][0-9]{{1,20}})?[Ee]-[0-9]{{1,3}}"
_ACCOUNTING_MARKS = r"[/($€]|-$|^[–—−]|(?i:usd|eur)"
_MAY_BE_A_NUMBER = f"^[-+0-9.,Ee{_GAPS}]+$|{_ACCOUNTING_MARKS}"
# A float printed in full, or one that misses four places by a hair.
_CALCULATED = f"{_SIGN}(?:%s)" % "|".join((
    *(rf"[0-9]{{{whole}}}\.[0-9]{{{max(_FLOAT_DIGITS - whole, PLACES + 2)},40}}" for whole in range(1, 12)),
    rf"[0-9]+\.[0-9]{{{PLACES}}}(?:0{{5}}|9{{5}})[0-9]{{0,30}}",
))  # fmt: skip
_SCALES = 10 ** np.arange(PLACES, -1, -1)


def take_plain(texts: Selection, builder: ColumnBuilder, field: Field, conventions: Conventions) -> None:
    """The shortcut for digits around the file's own mark. `read_decimals` would read them the same."""
    if conventions.mark is None or not conventions.groups_thousands:
        return
    mark, text = _MARKS[conventions.mark], texts.text
    digits = text.str.replace(mark, "", literal=True).cast(pl.Int64, strict=False)
    if digits.null_count() == len(digits):
        return
    whole = text.str.find(mark, literal=True).fill_null(0).to_numpy()
    places = text.str.len_bytes().to_numpy() - whole - 1
    is_plain = to_mask(digits.is_not_null()) & (whole > 0) & (whole <= field.length) & (places > 0)
    # Three places may be a thousands group.
    is_plain &= (places <= PLACES) & (places != 3)
    if not (places == PLACES).all():
        digits = digits * pl.Series(_SCALES.take(places, mode="clip"))
    usual = texts.with_text(digits).where(is_plain)
    texts.drop_where(is_plain)
    builder.note(usual, *_MARK_NOTES[conventions.mark])
    builder.accept(usual)


def take_plain_spans(
    spans: Spans, builder: ColumnBuilder, field: Field, conventions: Conventions
) -> Positions:
    """The same shortcut, on the bytes and for whole numbers too. Gives the rows that it leaves."""
    rows = np.arange(len(spans.starts))
    if conventions.mark is None or not conventions.groups_thousands:
        return rows
    read, is_plain, has_mark = spans.decimals(_MARKS[conventions.mark], field.length)
    values = Selection(rows, pl.Series(read))
    builder.note(values.where(has_mark), *_MARK_NOTES[conventions.mark])
    if whole := values.where(is_plain & ~has_mark):
        _note_sizes(whole, whole.text // 10**PLACES, builder)
    builder.accept(values.where(is_plain))
    return np.flatnonzero(~is_plain)


def _note_sizes(whole: Selection, values: pl.Series, builder: ColumnBuilder) -> None:
    builder.note(whole.where(to_mask(values.is_between(100, 999))), Hint.WHOLE_HUNDREDS)
    builder.note(whole.where(to_mask(values >= 1000)), Hint.UNGROUPED_THOUSANDS)


def read_decimals(texts: Selection, builder: ColumnBuilder, field: Field, conventions: Conventions) -> None:
    if not texts.text.str.contains(_MAY_BE_A_NUMBER).any():  # none is a number, so skip the searches below
        refuse(texts, builder)
        return
    texts = _without_accounting(texts, builder, field)
    for plain in _plain_numbers(texts, builder, conventions):
        builder.accept(_units(plain.take(_fitting(field.length))))
        builder.accept(_rounded(plain, builder, field.length, _CALCULATED))
        builder.note(plain, _TOO_LONG)
    builder.accept(_rounded(_exponents(texts), builder, field.length))
    builder.note(texts, _NOT_A_NUMBER)


def read_number_cells(cells: Selection, builder: ColumnBuilder, field: Field, _: Conventions) -> None:
    """Reads the number cells of more than four places, which formulas give, and refuses date cells."""
    builder.note(cells.take(".*:.*"), _DATE_CELL)
    if field.kind is Kind.PRICE:
        builder.accept(_as_price(_rounded(cells, builder, _PRICE_DIGITS)))
    else:
        builder.accept(_rounded(cells, builder, field.length))
    builder.note(cells, _TOO_LONG)


def read_figures(texts: Selection, builder: ColumnBuilder, field: Field, conventions: Conventions) -> None:
    texts = _without_accounting(texts, builder, field)
    for plain in _plain_numbers(texts, builder, conventions):
        builder.accept(_without_noise(plain, builder))
    builder.note(small := _exponents(texts), _ROUNDED)
    builder.accept(small)
    builder.note(texts, _NOT_A_NUMBER)


def take_prices(texts: Selection, builder: ColumnBuilder, field: Field, conventions: Conventions) -> None:
    """Takes the prices that are plain numbers, and leaves the formulas in `texts`.

    A spreadsheet leaves a column with formulas as it was typed, so a price's mark may not be the file's.
    """
    own = ColumnBuilder(0, pl.String)
    settled = Conventions(conventions.mark, both_marks=True, groups_thousands=conventions.groups_thousands)
    in_soles = texts.take(f"(?i:{units.SOLES}){_SPACE}[0-9]+(?:[.,][0-9]+)?")
    texts.put_back(_without_accounting(in_soles, builder, field))
    for plain in _plain_numbers(texts, own, settled):
        builder.accept(_as_price(_units(plain.take(_fitting(_PRICE_DIGITS)))))
        builder.accept(_as_price(_rounded(plain, builder, _PRICE_DIGITS, _CALCULATED)))
        builder.accept(plain)
    builder.accept(_as_price(_rounded(_exponents(texts), builder, _PRICE_DIGITS)))
    builder.notes += [
        (Hint.COMMA_IN_PRICE if m is Hint.COMMA else m, at) for m, at in own.notes if m is not Hint.POINT
    ]


def _as_price(read: Selection) -> Selection:
    return read.with_text(decimal_text(read.text))


def _without_accounting(texts: Selection, builder: ColumnBuilder, field: Field) -> Selection:
    """Drops the sign of soles, and respells (120.50), 120.50- and an amount's lone dash."""
    styled = texts.take_where(texts.text.str.contains(_ACCOUNTING_MARKS))
    if not styled:
        return texts
    text = styled.text.str.replace("[–—−]", "-")
    if units.is_money(field):
        foreign = f"[-( ]*(?i:{units.OTHER_CURRENCY}).*|.*(?i:{units.OTHER_CURRENCY})[) ]*"
        builder.note(styled.take(foreign), _NOT_SOLES)
        text = styled.text.str.replace("[–—−]", "-").str.replace(
            f"^([-(]?){_SPACE}(?i:{units.SOLES}){_SPACE}", "$1"
        )
    text = text.str.replace(
        rf"^(?:\({_SPACE}({_FIGURE}?){_SPACE}\)|-{_SPACE}({_FIGURE})|({_FIGURE}?){_SPACE}-)$", "-$1$2$3"
    )
    if units.is_amount(field):
        text = text.replace("-", "0")
    builder.note(styled.where(to_mask(text.str.contains(f"^-?{_FIGURE}$"))), _ACCOUNTING)
    texts.put_back(styled.with_text(text))
    return texts


def without_exact_exponents(texts: Selection) -> Selection:
    """Respells 1.32500E+01, whose digits reach the fourth decimal, for `_exponents`. Fewer were lost."""
    parts = texts.text.str.extract_groups(r"^-?[0-9][.,]([0-9]{1,20})[Ee]\+([0-9]{2,3})$").struct
    exact = texts.take_where(parts[0].str.len_bytes() >= parts[1].cast(pl.Int64) + PLACES)
    spelled = [f"{Decimal(text.replace(',', '.')):f}e-0" for text in exact.text]
    texts.put_back(exact.with_text(pl.Series(spelled, dtype=pl.String)))
    return texts


def _exponents(texts: Selection) -> Selection:
    """Takes out numbers such as 1e-04, and spells them in full. A positive exponent means lost digits."""
    small = texts.take(_EXPONENT)
    spelled = {t: f"{round(Decimal(t.replace(',', '.')), 20).normalize():f}" for t in small.text.unique()}
    return small.with_text(small.text.replace(spelled)) if small else small


def _without_noise(plain: Selection, builder: ColumnBuilder) -> Selection:
    """For numbers of any precision: a float printed in full keeps the 15 digits that it really has."""
    noisy = plain.take(
        rf"{_SIGN}0*\.0*[1-9][0-9]{{{_FLOAT_DIGITS},20}}|{_SIGN}[1-9][0-9.]{{{_FLOAT_DIGITS + 1},20}}"
    )
    if noisy:
        builder.note(noisy, _ROUNDED)
        spelled = [f"{Decimal(f'{float(t):.{_FLOAT_DIGITS}g}'):f}" if "." in t else t for t in noisy.text]
        plain.put_back(noisy.with_text(pl.Series(spelled)))
    return plain


def _rounded(plain: Selection, builder: ColumnBuilder, digits: int, pattern: str = ".*") -> Selection:
    """Takes out the numbers that match and will fit, and gives them in units of 0.0001, rounded half up."""
    fits = plain.text.str.contains(rf"^{_SIGN}[0-9]{{1,{digits}}}(?:\.[0-9]*)?$")
    taken = plain.take_where(fits & plain.text.str.contains(f"^(?:{pattern})$"))
    if not taken:
        return taken.with_text(pl.Series(dtype=pl.Int64))
    # Only a float's first 15 digits are real: 1.0000499999999999 is its 1.00005.
    real = taken.text.cast(pl.Float64).round_sig_figs(_FLOAT_DIGITS).cast(pl.String).cast(pl.Decimal(38, 20))
    rounded = real.round(PLACES, mode="half_away_from_zero").cast(pl.Decimal(38, PLACES))
    read = taken.with_text(rounded.to_physical().cast(pl.Int64))
    overflows = to_mask(read.text.abs() >= 10 ** (digits + PLACES))
    builder.note(read.where(overflows), _TOO_LONG)
    builder.note(read.where(~overflows), _ROUNDED)
    return read.where(~overflows)


def as_digits(texts: Selection, builder: ColumnBuilder) -> Selection:
    """A RUC, ubigeo or date that was formatted as a number, back to its digits."""
    groups = (f"[0-9]{{1,3}}(?:[{_GAPS}{by}][0-9]{{3}})+(?:[{mark}]0+)?" for by, mark in (",.", ".,"))
    is_formatted = texts.text.str.contains(f"^(?:{'|'.join(groups)}|[0-9]+[.,]0+)$")
    if not is_formatted.any():
        return texts
    builder.note(texts.where(to_mask(is_formatted)), _FORMATTED)
    digits = texts.text.str.replace("([0-9]{4}|^0)[.,]0+$|[.,](?:00?|0{4,})$", "$1").str.replace_all(
        "[^0-9]", ""
    )
    return texts.with_text(digits.zip_with(is_formatted, texts.text))


def read_integers(texts: Selection, builder: ColumnBuilder, _field: Field, _conventions: Conventions) -> None:
    whole = texts.take(f"{_SIGN}[0-9]{{1,18}}(?:[.,]0+)?")
    builder.accept(whole.with_text(whole.text.str.replace("[.,].*", "").cast(pl.Int64).cast(pl.String)))
    builder.note(texts, _NOT_A_NUMBER)


def refuse(texts: Selection, builder: ColumnBuilder) -> None:
    builder.note(texts, _NOT_A_NUMBER)


def _fitting(digits: int) -> str:
    return rf"{_SIGN}0*[0-9]{{0,{digits}}}(?:\.[0-9]{{0,{PLACES}}}0{{0,20}})?"


def _units(plain: Selection) -> Selection:
    if not plain:
        return plain.with_text(pl.Series(dtype=pl.Int64))
    return plain.with_text(plain.text.cast(pl.Decimal(18, PLACES)).to_physical().cast(pl.Int64))


def _with_point(texts: Selection) -> Selection:
    return texts.with_text(texts.text.str.replace(",", ".", literal=True))


def _without(texts: Selection, separators: str) -> Selection:
    return texts.with_text(texts.text.str.replace_many(list(separators), [""]))


def _plain_numbers(texts: Selection, builder: ColumnBuilder, conventions: Conventions) -> Iterator[Selection]:
    """Takes out every number, and yields the readable ones with a point and no grouping."""
    figures = texts.take(f"[-+0-9.,{_GAPS}]+")
    if figures:
        yield from _spellings(figures, builder, conventions)
        texts.put_back(figures)


def _spellings(texts: Selection, builder: ColumnBuilder, conventions: Conventions) -> Iterator[Selection]:
    if whole := texts.take(f"{_SIGN}[0-9]+"):
        _note_sizes(whole, whole.text.cast(pl.Int64, strict=False), builder)
        yield whole
    yield from _three_places(texts, builder, conventions)
    for hint, mark in _MARKS.items():
        bare = texts.take(f"{_SIGN}(?:[0-9]+[{mark}][0-9]*|[{mark}][0-9]+)")
        yield from _with_own_mark(bare, hint, builder, conventions)
    if spaced := texts.take(f"{_LEADING_GROUP}(?:[{_GAPS}][0-9]{{3}})+"):
        builder.note(spaced, _THOUSANDS)
        yield _without(spaced, _GAPS)
    for hint, mark in _MARKS.items():
        grouping = _GAPS + ".,".replace(mark, "")
        if grouped := texts.take(f"{_LEADING_GROUP}(?:[{grouping}][0-9]{{3}})+(?:[{mark}][0-9]+)?"):
            builder.note(grouped, _THOUSANDS)
            yield from _with_own_mark(_without(grouped, grouping), hint, builder, conventions, _THOUSANDS)


def _three_places(texts: Selection, builder: ColumnBuilder, conventions: Conventions) -> Iterator[Selection]:
    """1.234 and 1,234 show nothing by themselves."""
    pointed = texts.take(rf"{_LEADING_GROUP}\.[0-9]{{3}}")
    builder.note(pointed, Hint.POINT_BEFORE_THREE)
    if conventions.mark is None or (conventions.both_marks and conventions.mark is Hint.COMMA):
        builder.note(pointed, _UNDECIDED_POINT)
    elif conventions.mark is Hint.COMMA and conventions.groups_thousands:
        builder.note(pointed, _THOUSANDS)
        yield _without(pointed, ".")
    else:
        yield pointed
    with_comma = texts.take(f"{_LEADING_GROUP},[0-9]{{3}}")
    builder.note(with_comma, Hint.COMMA_BEFORE_THREE)
    if conventions.mark is Hint.COMMA:
        builder.note(with_comma, _DECIMAL_COMMA)
        yield _with_point(with_comma)
    elif conventions.mark is Hint.POINT and conventions.groups_thousands:
        builder.note(with_comma, _THOUSANDS)
        yield _without(with_comma, ",")
    else:
        builder.note(with_comma, _UNDECIDED)


def _with_own_mark(
    texts: Selection,
    hint: Hint,
    builder: ColumnBuilder,
    conventions: Conventions,
    noted: Remark | None = None,
) -> Iterator[Selection]:
    builder.note(texts, hint)
    if conventions.mark not in (hint, None) and not conventions.both_marks:
        builder.note(texts, _INCONSISTENT)
    elif hint is Hint.COMMA and conventions.mark is Hint.COMMA and not conventions.groups_thousands:
        builder.note(texts, _OUTVOTED)
    elif hint is Hint.POINT:
        yield texts
    elif texts:
        if not noted:
            builder.note(texts, _DECIMAL_COMMA)
        yield _with_point(texts)
