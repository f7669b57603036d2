"""What every tender document has, and the ranges of its figures.

The ranges are wide for any real tender, and narrow enough to catch a wrong unit.
"""

from functools import partial

from marshmallow import fields

from sicli.calculators.fields import Choice, Number, Text
from sicli.calculators.records import Record, Rows
from sicli.common.trace import Basis

Name = partial(Text, longest=80)
Megawatts = partial(Number, most=100_000)
MegawattHours = partial(Number, most=5_000_000, zero=True)
Price = partial(Number, most=10_000)
Proportion = partial(Number, most=1)
Index = partial(Number, most=1_000_000, places=9, optional=True)


class TenderStep(Record):
    step = Text("Paso")
    value = Text("Valor")
    source = Text("Fuente")
    basis = Choice(
        "Origen",
        {
            Basis.PUBLISHED: "Publicado",
            Basis.INDEXED: "Actualizado",
            Basis.RESOLUTION: "Resolución",
            Basis.DECLARED: "Declarado",
        },
        optional=True,
        on_screen=False,
    )


class Document(Record):
    title = Text("Título", 200, optional=True)


class Result(Document):
    heading = "Resumen"

    warnings = fields.List(fields.String(), required=True)
    trace = Rows("Cálculo paso a paso", TenderStep)
