"""The schemas of the indexation calculator's input and result."""

from collections.abc import Iterator

from catalogs.periods import period_of
from sicli.calculators.fields import Choice, Day, Figure, Flag, Period, Text
from sicli.calculators.records import FieldError, Record, Rows
from sicli.tenders.documents import contracts as shared
from sicli.tenders.documents.base import Document, Result
from sicli.tenders.indexation import Decision, Portfolio

_DECISIONS = {Decision.UPDATED: "Sí", Decision.UNCHANGED: "No", Decision.TOO_SOON: "Aún no"}


class IndexationInput(Document):
    model = Portfolio

    contracts = Rows("Contratos", shared.ContractTerms, least=1, most=shared.MOST_CONTRACTS)
    indices = Rows("Índices", shared.ContractIndices, least=1, most=shared.MOST_MONTHS)
    bars = Rows("Barras", shared.ContractBar, most=shared.MOST_BARS, optional=True)

    def field_errors(self, loaded: Portfolio) -> Iterator[FieldError]:
        until = max(month.period for month in loaded.indices)
        for position, contract in enumerate(loaded.contracts):
            if (contract.last_update or period_of(contract.call_date)) >= until:
                field = "last_update" if contract.last_update else "call_date"
                yield FieldError(
                    ("contracts", position, field), f"debe ser anterior al último mes con índices, {until}"
                )


class IndexationMonth(Record):
    key = ("contract", "period")

    contract = Text("Contrato")
    period = Period("Mes")
    factor_p = Figure("Factor_p")
    factor_e = Figure("Factor_e")
    decision = Choice("Reajusta", _DECISIONS)
    power_price = Figure("Potencia (S/ por kW-mes)", attribute="prices.power")
    peak_price = Figure("Punta (ctm/kWh)", attribute="prices.peak")
    off_peak_price = Figure("Fuera de punta (ctm/kWh)", attribute="prices.off_peak")
    reason = Text("Motivo")


class IndexationBar(Record):
    contract = Text("Contrato")
    bar = Text("Barra")
    power_price = Figure("Potencia (S/ por kW-mes)", attribute="prices.power")
    peak_price = Figure("Punta (ctm/kWh)", attribute="prices.peak")
    off_peak_price = Figure("Fuera de punta (ctm/kWh)", attribute="prices.off_peak")


class IndexationResult(Result):
    prices_on = Day("Fecha de los precios por barra")
    provisional = Flag("Provisional")
    months = Rows("Reajustes en el punto de oferta", IndexationMonth)
    bar_prices = Rows("Precios por barra", IndexationBar)
