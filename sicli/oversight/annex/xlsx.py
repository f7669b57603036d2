"""The annex as a workbook, in which every amount is a number."""

from collections.abc import Iterator

from sicli.charges import labels
from sicli.common.spreadsheets import Cell, workbook
from sicli.oversight.annex import content
from sicli.oversight.annex.content import Annex, Sums
from sicli.oversight.differences import name_of

_AMOUNTS = ("Facturado (S/)", "Esperado (S/)", "Diferencia (S/)")
_CHARGE_COLUMNS = (
    *("N.º", "Usuario libre", "RUC", "Suministro", "Denominación", "Punto", "Mes", "Cargo"),
    *(*_AMOUNTS, "Resultado", "Origen de lo facturado", "Notas", "Nombre del punto"),
)

_Rows = Iterator[tuple[Cell, ...]]


def render(annex: Annex) -> bytes:
    months = [(period, *sums) for period, sums in annex.by_month()]
    return workbook(
        {
            "Resumen": ((annex.title,), _summary(annex)),
            "Cargos": (_CHARGE_COLUMNS, _charges(annex)),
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
    yield ()
    yield from (("Nota", note) for note in annex.how_to_read())
    yield "Cómo responder", annex.how_to_reply()


def _charges(annex: Annex) -> _Rows:
    for number, line in enumerate(annex.differences, 1):
        key, registered = line.key, line.registration
        ruc, name = (registered.ruc, registered.name) if registered else (None, content.UNREGISTERED)
        yield (
            *(
                number,
                line.customer,
                ruc,
                key.supply,
                name,
                key.point,
                key.period,
                labels.CHARGES[key.charge],
            ),
            *Sums.of([line]),
            *(content.certainty(line), annex.invoice_source(line), " ".join(content.remarks(line)) or None),
            annex.point_names.get(key.point),
        )


def _calculations(annex: Annex) -> _Rows:
    for number, line in enumerate(annex.differences, 1):
        name = name_of(line.key) + (" (cálculo solo de referencia)" if line.withheld else "")
        for step in line.trace:
            yield number, name, step.step, step.value, content.source(step)
