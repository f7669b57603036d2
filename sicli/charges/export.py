"""A month's results as spreadsheets."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sicli.charges import labels
from sicli.charges.results import Charge, RateCheck, SupplyCharges
from sicli.charges.totalling import totals
from sicli.common import spreadsheets
from sicli.common.columns import FIGURE, MONTH, SOLES, SUPPLY, TEXT, YES_OR_NO, Column, tabulated
from sicli.common.origin import Origin


class _ChargeRow(NamedTuple):
    invoice: SupplyCharges
    charge: Charge


class _RateRow(NamedTuple):
    invoice: SupplyCharges
    rate: RateCheck


def _submission(invoice: SupplyCharges) -> str | None:
    return Origin.HISTORY.label if invoice.origin is Origin.HISTORY else invoice.submission


_INVOICE: list[Column[_ChargeRow | _RateRow]] = [
    Column("Suministrador", lambda row: row.invoice.supplier),
    Column("Mes", lambda row: row.invoice.period, MONTH),
    Column("Suministro", lambda row: row.invoice.supply, SUPPLY),
    Column("Punto de suministro", lambda row: row.invoice.point),
]
_CHARGES: list[Column[_ChargeRow]] = [
    *_INVOICE,
    Column("Cargo", lambda row: labels.CHARGES[row.charge.charge]),
    Column("Facturado (S/)", lambda row: row.charge.billed, SOLES),
    Column("Esperado (S/)", lambda row: row.charge.expected, SOLES),
    Column("Diferencia (S/)", lambda row: row.charge.difference, SOLES),
    Column("Resultado", lambda row: labels.verdict(row.charge)),
    Column("Base", lambda row: row.charge.basis and labels.BASES[row.charge.basis]),
    Column("Provisional", lambda row: row.charge.provisional, YES_OR_NO),
    Column("Práctica", lambda row: row.charge.practice, TEXT),
    Column("Falta", lambda row: "; ".join(row.charge.missing) or None, TEXT),
    Column(
        "Clase de usuario", lambda row: row.invoice.user_class and labels.USER_CLASSES[row.invoice.user_class]
    ),
    Column("Medidor compartido", lambda row: row.invoice.shared, YES_OR_NO),
    Column("Envío", lambda row: _submission(row.invoice)),
    Column("Versión de catálogos", lambda row: row.invoice.catalog_version),
    Column("Certeza", lambda row: labels.CERTAINTIES[row.charge.certainty]),
    Column("Dudas", lambda row: " ".join(doubt.text for doubt in row.charge.doubts) or None, TEXT),
]
_RATES: list[Column[_RateRow]] = [
    *_INVOICE,
    Column("Campo", lambda row: row.rate.field),
    Column("Tarifa", lambda row: labels.RATES[row.rate.field], TEXT),
    Column("Declarada", lambda row: row.rate.declared, FIGURE),
    Column("Regulada", lambda row: row.rate.regulated, FIGURE),
    Column("Resultado", lambda row: labels.RATE_VERDICTS[row.rate.verdict]),
    Column("Base", lambda row: row.rate.basis and labels.BASES[row.rate.basis]),
    Column("Nota", lambda row: row.rate.note, TEXT),
]


def to_csv(supplies: Iterable[SupplyCharges]) -> Iterator[bytes]:
    """A row per charge."""
    charges = (_ChargeRow(invoice, charge) for invoice in supplies for charge in invoice.charges)
    return spreadsheets.csv_chunks(*tabulated(_CHARGES, charges))


def to_xlsx(supplies: Sequence[SupplyCharges]) -> bytes:
    """The charges, the rates, the totals, the coverage and the surcharges, a sheet each."""
    charges = (_ChargeRow(invoice, charge) for invoice in supplies for charge in invoice.charges)
    surcharges = (_ChargeRow(invoice, charge) for invoice in supplies for charge in invoice.surcharges)
    rates = (_RateRow(invoice, rate) for invoice in supplies for rate in invoice.rates)
    sums = totals(supplies)
    tallies = [(name, t.count, t.over, t.under, t.net) for name, t in labels.tallies(sums).items()]
    coverage = [(labels.COVERAGE[certainty], billed) for certainty, billed in sums.coverage.items()]
    return spreadsheets.workbook(
        {
            "Cargos": tabulated(_CHARGES, charges),
            "Tarifas": tabulated(_RATES, rates),
            "Totales": (labels.TALLY_COLUMNS, tallies),
            "Cobertura": (labels.COVERAGE_COLUMNS, coverage),
            "Recargos": tabulated(_CHARGES, surcharges),
        }
    )
