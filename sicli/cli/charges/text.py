"""A month's results for the terminal."""

from collections.abc import Sequence
from decimal import Decimal

from rich import box
from rich.console import Console
from rich.table import Table

from catalogs import formats
from sicli.charges import DoubtId, labels
from sicli.charges.results import Charge, RateVerdict, SupplyCharges, Verdict
from sicli.charges.totalling import Totals, totals
from sicli.common.exact import plain

_STYLES = {Verdict.OVER: "red", Verdict.UNDER: "yellow", Verdict.NOT_COMPUTABLE: "dim"}
_WIDE_ENOUGH = 160  # a narrower console would cut digits off


def print_results(out: Console, supplies: Sequence[SupplyCharges]) -> None:
    """Every charge, then the reasons for those that are not `ok`, then the totals."""
    out.width = max(out.width, _WIDE_ENOUGH)
    out.print(_charges_table(supplies))
    for supply in supplies:
        for line in _explanations(supply):
            out.print(line, soft_wrap=True)
    sums = totals(supplies)
    out.print(_coverage_table(sums))
    out.print(_totals_table(sums))


def _soles(amount: Decimal | None) -> str:
    return "" if amount is None else formats.number(amount)


def _table(texts: Sequence[str], figures: Sequence[str]) -> Table:
    table = Table(*texts, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for title in figures:
        table.add_column(title, justify="right")
    return table


def _charges_table(supplies: Sequence[SupplyCharges]) -> Table:
    table = _table(
        ("Suministro", "Punto", "Cargo", "Resultado", "Dudas"), ("Facturado", "Esperado", "Diferencia")
    )
    for supply in supplies:
        for charge in _shown(supply):
            verdict, doubts = labels.verdict(charge), "\n".join(labels.DOUBTS[d.id] for d in charge.doubts)
            amounts = map(_soles, (charge.billed, charge.expected, charge.difference))
            name = labels.CHARGES[charge.charge]
            table.add_row(
                supply.supply,
                supply.point,
                name,
                verdict,
                doubts,
                *amounts,
                style=_STYLES.get(charge.verdict),
            )
    return table


def _shown(supply: SupplyCharges) -> list[Charge]:
    """The invoice's charges and surcharges. A surcharge is left out when the FOSE factor is missing."""
    return [*supply.charges, *(surcharge for surcharge in supply.surcharges if surcharge.basis)]


def _coverage_table(sums: Totals) -> Table:
    table = _table(labels.COVERAGE_COLUMNS[:1], labels.COVERAGE_COLUMNS[1:])
    for kind, soles in sums.coverage.items():
        table.add_row(labels.COVERAGE[kind], _soles(soles))
    return table


def _totals_table(sums: Totals) -> Table:
    table = _table(labels.TALLY_COLUMNS[:1], labels.TALLY_COLUMNS[1:])
    for name, tally in labels.tallies(sums).items():
        table.add_row(name, str(tally.count), *map(_soles, (tally.over, tally.under, tally.net)))
    return table


def _explanations(supply: SupplyCharges) -> list[str]:
    lines, place = [], f"{supply.supply} en {supply.point}"
    for rate in supply.rates:
        if rate.verdict is RateVerdict.DIFFERS:
            name = f"campo {rate.field}, {labels.RATES[rate.field]}"
            figures = f"declara {_soles(rate.declared)} y lo regulado es {_soles(rate.regulated)}"
            lines.append(f"\n{place}, {name}: {figures}. {rate.note or ''}".rstrip())
    for charge in _shown(supply):
        if charge.verdict is not Verdict.OK:
            lines.append(f"\n{place}, {labels.CHARGES[charge.charge]}: {labels.verdict(charge).lower()}")
            lines += _reasons(charge)
    return lines


def _reasons(charge: Charge) -> list[str]:
    steps = () if charge.verdict is Verdict.NOT_COMPUTABLE else charge.trace
    return [
        *(f"  Falta: {name}." for name in charge.missing),
        *(f"  Duda: {doubt.text}" for doubt in charge.doubts if doubt.id is not DoubtId.MISSING_INPUT),
        *(
            f"  {s.step}: {s.value if isinstance(s.value, str) else plain(s.value)}  [{s.source}]"
            for s in steps
        ),
    ]
