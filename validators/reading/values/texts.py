"""Parses free text, codes and fixed-width digits."""

from validators.model.layouts.fields import Field, Kind
from validators.reading.arrays import to_mask
from validators.reading.conventions import AMBIGUOUS, Conventions
from validators.reading.values import numbers
from validators.reading.values.parsing import ColumnBuilder, Remark, Selection
from validators.report import Severity
from validators.report.rule import Rule

TEXT_CONTROL = Rule(
    id="text-control",
    severity=Severity.ERROR,
    clause="2.3",
    title="Caracteres de control en un valor",
    explanation="El valor contiene un carácter invisible, como NUL, que no es texto.",
    remedy="Vuelva a escribir el valor, o límpielo con la función LIMPIAR de Excel.",
)
FORM_CASE = Rule(
    id="form-case",
    severity=Severity.WARNING,
    waivable=True,
    is_form=True,
    clause="1.3",
    title="Códigos en minúsculas",
    explanation="Hay códigos u opciones en minúsculas, que se leyeron en mayúsculas.",
    remedy="Escriba los códigos y las opciones en mayúsculas.",
)
FORM_ZEROS = Rule(
    id="form-zeros",
    severity=Severity.WARNING,
    waivable=True,
    is_form=True,
    clause="1.3",
    title="Faltan ceros a la izquierda",
    explanation="Excel quitó los ceros iniciales de un ubigeo, un correlativo o un periodo de renovación.",
    remedy="Dé a la columna el formato Texto antes de escribir o pegar los valores.",
)

_CONTROL = Remark(TEXT_CONTROL, "«{value}» contiene un carácter de control, mostrado como \ufffd. Quítelo.")
_LOWER_CASE = Remark(FORM_CASE, "«{value}» se leyó como {read}. Escríbalo en mayúsculas.")
_DROPPED_ZEROS = Remark(FORM_ZEROS, "«{value}» se leyó como {read}. Conserve los ceros iniciales.")
_YEARS_OR_MONTHS = Remark(
    AMBIGUOUS,
    "«{value}» puede ser años, meses o días; se espera: {format}. Un año es 010000, y seis meses, 000600.",
)

_HARMLESS_CONTROLS = r"\t|[ÃÂâ][\x80-\x9f]+"  # the latter are garbled accents, which have their own rule
_WIDTHS = {Kind.UBIGEO: (5, 6), Kind.ADDENDUM: (1, 2), Kind.DURATION: (1, 6)}


def take_plain(texts: Selection, builder: ColumnBuilder, _field: Field, _conventions: Conventions) -> None:
    """The shortcut for a code that needs no mending. Of words, it leaves those that might be NULL."""
    builder.accept(texts.take("[A-Z_-]*[0-9][A-Z0-9_-]*|[A-Z]{1,3}|[A-MO-Z][A-Z]*"))


def read_text(texts: Selection, builder: ColumnBuilder, _field: Field, _conventions: Conventions) -> None:
    builder.accept(_printable(texts, builder))


def read_codes(texts: Selection, builder: ColumnBuilder, _field: Field, _conventions: Conventions) -> None:
    codes = _printable(texts, builder)
    upper = codes.text.str.to_uppercase()
    builder.note(codes.where(to_mask(upper != codes.text)), _LOWER_CASE)
    builder.accept(codes.with_text(upper))


def read_prices(texts: Selection, builder: ColumnBuilder, field: Field, conventions: Conventions) -> None:
    numbers.take_prices(texts, builder, field, conventions)
    read_text(texts, builder, field, conventions)


def read_digits(texts: Selection, builder: ColumnBuilder, field: Field, conventions: Conventions) -> None:
    fewest, width = _WIDTHS[field.kind]
    builder.accept(texts.take(f"[0-9]{{{width}}}"))
    if field.kind is Kind.DURATION:
        builder.note(texts.take("0?[1-9]|[1-9][0-9]"), _YEARS_OR_MONTHS)
    short = texts.take(f"[0-9]{{{fewest},{width}}}")
    builder.note(short, _DROPPED_ZEROS)
    builder.accept(short.with_text(short.text.str.zfill(width)))
    if field.kind is Kind.UBIGEO:
        read_text(texts, builder, field, conventions)  # its catalog will refuse it
    else:
        numbers.refuse(texts, builder)


def _printable(texts: Selection, builder: ColumnBuilder) -> Selection:
    unusual = texts.text.str.contains("[^ -~]")
    if not unusual.any():
        return texts
    texts = texts.with_text(texts.text.str.replace_all("[\u2028\u2029]+", " "))
    legible = texts.text.str.replace_all(_HARMLESS_CONTROLS, "")
    builder.note(texts.take_where(legible.str.contains(r"\p{Cc}")), _CONTROL)
    return texts.with_text(texts.text.str.normalize("NFC"))
