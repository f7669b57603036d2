"""The account as a workbook: its charges, and each supplier's totals."""

from collections.abc import Iterable

from catalogs.formats import listed
from catalogs.periods import in_words
from catalogs.snapshot import Catalogs
from sicli.analysis.charges.account import Ledger, Standing
from sicli.charges import Totals, labels
from sicli.common import spreadsheets
from sicli.common.columns import MONTH, SOLES, SUPPLY, TEXT, YES_OR_NO, Column, tabulated


def workbook(ledger: Ledger, charges: Iterable[Standing], known: Catalogs) -> bytes:
    interest = f"Interés a {in_words(ledger.as_of)} (S/)"

    def supplier_name(code: str) -> str | None:
        entry = known.suppliers.latest(code)
        return entry.name if entry else None

    def supply_name(row: Standing) -> str | None:
        entry = known.supplies.latest(row.line.supply)
        return entry.name if entry else None

    of_charges: list[Column[Standing]] = [
        Column("Empresa", lambda row: row.line.supplier),
        Column("Razón social", lambda row: supplier_name(row.line.supplier), TEXT),
        Column("Suministro", lambda row: row.line.supply, SUPPLY),
        Column("Nombre", supply_name, TEXT),
        Column("Punto", lambda row: row.line.point),
        Column("Cargo", lambda row: labels.CHARGES[row.line.charge]),
        Column("Facturado (S/)", lambda row: row.line.billed, SOLES),
        Column("Esperado (S/)", lambda row: row.line.expected, SOLES),
        Column("Diferencia (S/)", lambda row: row.line.difference, SOLES),
        Column("Resultado", lambda row: labels.verdict(row.line)),
        Column("Certeza", lambda row: labels.CERTAINTIES[row.line.certainty]),
        Column("Dudas", lambda row: "; ".join(labels.DOUBTS[id_] for id_ in row.line.doubts) or None, TEXT),
        Column("Mes", lambda row: row.line.period, MONTH),
        Column("Compensada con", lambda row: listed(map(in_words, row.settled_with)) or None, TEXT),
        Column(interest, lambda row: row.interest, SOLES),
        Column("Caso", lambda row: row.case and row.case.number),
        Column("Justificada", lambda row: row.is_justified, YES_OR_NO),
    ]
    of_suppliers: list[Column[tuple[str, Totals]]] = [
        Column("Empresa", lambda row: row[0]),
        Column("Razón social", lambda row: supplier_name(row[0]), TEXT),
        Column("Cargos regulados (S/)", lambda row: row[1].billed, SOLES),
        Column("De más, firme (S/)", lambda row: row[1].firm.over, SOLES),
        Column("De menos, firme (S/)", lambda row: row[1].firm.under, SOLES),
        Column("De más, provisional (S/)", lambda row: row[1].provisional.over, SOLES),
        Column("De menos, provisional (S/)", lambda row: row[1].provisional.under, SOLES),
        Column(f"{interest}, de lo firme", lambda row: row[1].firm.interest, SOLES),
        Column("Por otra fórmula, neto (S/)", lambda row: row[1].alternative.net, SOLES),
        Column("Dentro de la tolerancia, neto (S/)", lambda row: row[1].within_tolerance.net, SOLES),
        Column("De más, compensado (S/)", lambda row: row[1].settled.over, SOLES),
        Column("De más, justificado (S/)", lambda row: row[1].justified.over, SOLES),
    ]
    return spreadsheets.workbook(
        {
            "Diferencias": tabulated(of_charges, charges),
            "Por empresa": tabulated(of_suppliers, ledger.by_supplier.items()),
        }
    )
