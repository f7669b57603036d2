"""The fields that several tariff calculators take."""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import Annotated

from sicli.calculators.fields import Choice, Day, Number

Amount = partial(Number, most=100_000, zero=True, places=10)
Factor = partial(Amount, least=Decimal("0.1"), most=10)  # the bounds catch a percentage typed as a factor

Date = Annotated[date, Day("Fecha", help="El día para el que se calcula.")]
Grid = Annotated[
    str, Choice("Sistema", {"sein": "SEIN", "isolated": "Sistemas aislados"}, help="Por omisión, el SEIN.")
]
