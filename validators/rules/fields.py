"""Rules on a single value: empty, too long, negative, or not a RUC, an email or a CIIU code."""

import numpy as np
import polars as pl
from stdnum.pe import ruc

from catalogs import ciiu
from validators.context.batch_check import BatchCheck
from validators.context.rule_context import RuleContext
from validators.model.layouts import CONTRACTS, INVOICES, LAYOUTS, USERS, Kind, Sign
from validators.reading.arrays import Positions
from validators.reading.values.columns import ParsedColumn
from validators.reading.values.numbers import LENGTH
from validators.reading.values.parsing import Remark
from validators.report import Severity
from validators.report.rule import Rule

REQUIRED = Rule(
    id="required",
    severity=Severity.ERROR,
    clause="1.3",
    title="Falta un dato obligatorio",
    explanation="Está vacío un campo sin el cual la fila no puede identificarse o usarse.",
    remedy="Complete el campo.",
)
FIELD_EMPTY = Rule(
    id="field-empty",
    severity=Severity.WARNING,
    waivable=True,
    clause="2.2",
    title="Campo vacío",
    explanation="La norma admite dejar vacío un dato con el que no se cuenta. Vacío nunca equivale a cero.",
    remedy="Complete el campo si tiene el dato. Si vale cero, escriba 0.",
)
TEXT_GARBLED = Rule(
    id="text-garbled",
    severity=Severity.WARNING,
    waivable=True,
    clause="2.3",
    title="Tildes o eñes dañadas",
    explanation="El texto se guardó alguna vez con la codificación equivocada, como en «CompaÃ±Ã\xada».",
    remedy="Vuelva a escribir el texto, o expórtelo de nuevo desde su origen como UTF-8.",
)
CHOICE = Rule(
    id="choice",
    severity=Severity.ERROR,
    mended_by_value_in=LAYOUTS,
    clause="1.3",
    title="Opción no válida",
    explanation="El campo solo admite las opciones que fija la norma.",
    remedy="Escriba una de las opciones indicadas.",
)
NEGATIVE = Rule(
    id="negative",
    severity=Severity.ERROR,
    clause="1.3",
    title="Valor negativo",
    explanation="La energía activa, las demandas, las potencias, los precios, los peajes y los factores no "
    "pueden ser negativos.",
    remedy="Corrija el signo. Las notas de crédito van en los campos 31 y 32 de la Tabla 5.",
)
NEGATIVE_UNUSUAL = Rule(
    id="negative-unusual",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.3",
    title="Valor negativo poco habitual",
    explanation="Es negativa la energía reactiva, o un importe de los campos 25 a 30 o 33 de la Tabla 5.",
    remedy="Confirme el signo.",
)
RUC = Rule(
    id="ruc",
    severity=Severity.ERROR,
    mended_by_value_in=LAYOUTS,
    clause="1.3",
    title="RUC no válido",
    explanation="El RUC no tiene 11 dígitos, no empieza con 10, 15, 16, 17 o 20, o su dígito verificador no "
    "corresponde.",
    remedy="Cópielo de la ficha RUC de la SUNAT.",
)
EMAIL = Rule(
    id="email",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.1",
    title="Correo electrónico no válido",
    explanation="El valor no tiene la forma de una dirección de correo.",
    remedy="Escriba una sola dirección, como nombre@example.com.",
)
CIIU = Rule(
    id="ciiu",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.2",
    title="Código CIIU no reconocido",
    explanation="No es una letra seguida de 6 dígitos, o los dos primeros no son una división de esa sección "
    "en la CIIU Rev. 4.",
    remedy="Busque la actividad en la CIIU Rev. 4 del INEI y escríbala con la letra de su sección.",
)

_REQUIRED = Remark(REQUIRED, "Falta «{label}»; se espera: {format}. Complételo.")
_EMPTY = Remark(FIELD_EMPTY, "Está vacío «{label}». Complételo si tiene el dato.")
_TOO_LONG = Remark(LENGTH, "«{value}» tiene {length} caracteres; se espera: {format}. Abrévielo.")
_GARBLED = Remark(TEXT_GARBLED, "«{value}» tiene caracteres dañados. Escríbalo de nuevo.", "texto legible")
_NO_CHOICE = Remark(CHOICE, "Dice «{value}» y se espera {format}. Elija una de esas opciones.")
_NEGATIVES = {
    Sign.WRONG: Remark(NEGATIVE, "{value} es negativo y se espera 0 o más. Corrija el signo.", "0 o más"),
    Sign.UNUSUAL: Remark(NEGATIVE_UNUSUAL, "{value} es negativo y suele ser 0 o más. Confírmelo.", "0 o más"),
}
_RUC_SHAPE = Remark(RUC, "«{value}» no es un RUC de 11 dígitos. Cópielo de la ficha RUC.")
_RUC_PREFIX = Remark(RUC, "Ningún RUC empieza como «{value}»: el de una empresa empieza con 20. Revíselo.")
_RUC_DIGIT = Remark(RUC, "El dígito verificador de «{value}» no corresponde. Revise sus 11 dígitos.")
_NO_EMAIL = Remark(EMAIL, "«{value}» no es una dirección como {example}. Corríjala.", "dirección de correo")
_NO_CIIU = Remark(CIIU, "«{value}» no se reconoce; se espera: {format}, como {example}. Revíselo.")

_MOJIBAKE = (
    "[ÃÂ][\x80-\xbfŒœŠšŸŽžƒ\u02c6\u02dc\u2013-\u203a€™]|â[€\x80-\x9f]|ï»¿|\ufffd|├[▒│¡®║æôü]|√[±≥°©∫≠ëì]"
)
_ADDRESS = r"^[\w!#$%&'*+/=?^`{|}~-]+(?:\.[\w!#$%&'*+/=?^`{|}~-]+)*@(?:[\w-]+\.)+\pL{2,}$"
_RUC_PREFIXES = ("10", "15", "16", "17", "20")  # the kinds of taxpayer
_LONGEST_CIIU = 100  # a mistyped code is only a warning, but it has to be stored


def check(batch_check: BatchCheck, context: RuleContext) -> None:
    for column in batch_check.batch.columns:
        _check_empty(batch_check, column, context)
        match column.field.kind:
            case Kind.TEXT | Kind.PRICE:
                _check_text(batch_check, column)
            case Kind.DECIMAL:
                _check_sign(batch_check, column, column.values < 0)
            case Kind.CHOICE:
                batch_check.flag(
                    column, column.rows_where(~column.values.is_in(column.field.choices)), _NO_CHOICE
                )
            case Kind.RUC:
                _check_ruc(batch_check, column)
            case Kind.CIIU:
                _check_ciiu(batch_check, column, context)


def _check_empty(batch_check: BatchCheck, column: ParsedColumn, context: RuleContext) -> None:
    field = column.field
    if not column.values.has_nulls() or field.may_be_empty:
        return
    if field in CONTRACTS.NOT_FOR_LARGE_USERS and _filer_is_large_user(context):
        return
    rows = column.rows_where(column.values.is_null())
    if field in INVOICES.ONLY_WITH_DISTRIBUTION:
        uses_distribution = batch_check.column(INVOICES.uses_distribution)
        rows = np.intersect1d(rows, uses_distribution.rows_where(uses_distribution.values == "S"))
    batch_check.flag(column, rows, _REQUIRED if field.required else _EMPTY)


def _filer_is_large_user(context: RuleContext) -> bool:
    suppliers, filer = context.catalogs.suppliers, context.options.filer
    entry = suppliers.on(filer, context.options.today) or suppliers.latest(filer)
    return entry is not None and entry.kind == "large_user"


def _check_text(batch_check: BatchCheck, column: ParsedColumn) -> None:
    text = column.values
    batch_check.flag(column, column.rows_where(text.str.len_chars() > column.field.length), _TOO_LONG)
    batch_check.flag(column, column.rows_where(text.str.contains(_MOJIBAKE)), _GARBLED)
    if column.field.kind is Kind.PRICE:
        _check_sign(batch_check, column, text.str.contains(r"^-[0-9.]*[1-9][0-9.]*$"))
    if column.field is USERS.representative_email:
        batch_check.flag(column, column.rows_where(~text.str.contains(_ADDRESS)), _NO_EMAIL)


def _check_sign(batch_check: BatchCheck, column: ParsedColumn, is_negative: pl.Series) -> None:
    if remark := _NEGATIVES.get(column.field.sign):
        batch_check.flag(column, column.rows_where(is_negative), remark)


def _check_ruc(batch_check: BatchCheck, column: ParsedColumn) -> None:
    shaped = column.values.str.contains("^[0-9]{11}$")
    batch_check.flag(column, column.rows_where(~shaped), _RUC_SHAPE)
    batch_check.flag(column, column.rows_where(~column.values.str.head(2).is_in(_RUC_PREFIXES)), _RUC_PREFIX)
    mistyped = [n for n in column.values.filter(shaped).unique() if ruc.calc_check_digit(n) != n[-1]]
    batch_check.flag(column, _rows_among(column, mistyped), _RUC_DIGIT)


def _check_ciiu(batch_check: BatchCheck, column: ParsedColumn, context: RuleContext) -> None:
    batch_check.flag(column, column.rows_where(column.values.str.len_chars() > _LONGEST_CIIU), _TOO_LONG)
    unknown = [
        code for code in column.values.drop_nulls().unique() if not ciiu.is_known(code, context.catalogs)
    ]
    batch_check.flag(column, _rows_among(column, unknown), _NO_CIIU)


def _rows_among(column: ParsedColumn, values: list[str]) -> Positions:
    return column.rows_where(column.values.is_in(values))
