"""The annex as a workbook, in which every amount is a number."""

from collections.abc import Iterator
from typing import NamedTuple

from sicli.charges import labels
from sicli.common.columns import MONTH, SOLES, SUPPLY, TEXT, Column, tabulated
from sicli.common.spreadsheets import Cell, workbook
from sicli.oversight.annex import content
from sicli.oversight.annex.content import Annex, Sums
from sicli.oversight.differences import Difference, name_of

_AMOUNTS = ("Facturado (S/)", "Esperado (S/)", "Diferencia (S/)")

_Rows = Iterator[tuple[Cell, ...]]


class _Charge(NamedTuple):
    number: int
    line: Difference


def render(annex: Annex) -> bytes:
    months = [(period, *sums) for period, sums in annex.by_month()]
    charges = (_Charge(*each) for each in enumerate(annex.differences, 1))
    return workbook(
        {
            "Resumen": ((annex.title,), _summary(annex)),
            "Cargos": tabulated(_charge_columns(annex), charges),
            "Por mes": (("Mes", *_AMOUNTS), [*months, ("Total", *Sums.of(annex.differences))]),
            "Cálculos": (("N.º", "Cargo", "Paso", "Valor", "Fuente"), _calculations(annex)),
        }
    )


def _summary(annex: Annex) -> _Rows:
    yield from ((warning,) for warning in annex.warnings())
    if annex.operator_name:
        yield "Emitido por", annex.operator_name
    yield from annex.facts()
    yield ()
    yield from ((f"{label} (S/)", amount) for label, _, amount in annex.totals())
    yield "Diferencia total (S/)", Sums.of(annex.differences).difference
    yield from ((f"{label} (S/)", interest) for label, interest in annex.total_interest())
    yield ()
    yield from (("Nota", note) for note in annex.how_to_read())
    yield "Cómo responder", annex.how_to_reply()


def _charge_columns(annex: Annex) -> list[Column[_Charge]]:
    return [
        Column("N.º", lambda row: row.number),
        Column("Usuario libre", lambda row: row.line.customer, TEXT),
        Column("RUC", lambda row: row.line.registration and row.line.registration.ruc),
        Column("Suministro", lambda row: row.line.key.supply, SUPPLY),
        Column("Denominación", lambda row: _supply_name(row.line), TEXT),
        Column("Punto", lambda row: row.line.key.point),
        Column("Mes", lambda row: row.line.key.period, MONTH),
        Column("Cargo", lambda row: labels.CHARGES[row.line.key.charge]),
        Column("Facturado (S/)", lambda row: row.line.billed, SOLES),
        Column("Esperado (S/)", lambda row: row.line.expected, SOLES),
        Column("Diferencia (S/)", lambda row: row.line.difference, SOLES),
        Column("Resultado", lambda row: content.certainty(row.line)),
        Column("Origen de lo facturado", lambda row: annex.invoice_source(row.line), TEXT),
        Column("Notas", lambda row: " ".join(content.remarks(row.line)) or None, TEXT),
        Column("Nombre del punto", lambda row: annex.point_names.get(row.line.key.point), TEXT),
        Column("Interés (S/)", lambda row: (found := annex.interest(row.line)) and found.soles, SOLES),
    ]


def _supply_name(line: Difference) -> str:
    return line.registration.name if line.registration else content.UNREGISTERED


def _calculations(annex: Annex) -> _Rows:
    for number, line in enumerate(annex.differences, 1):
        name = name_of(line.key) + (" (cálculo solo de referencia)" if line.withheld else "")
        for step in annex.steps(line):
            yield number, name, step.step, step.value, content.source(step)
