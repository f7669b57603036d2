"""The differences that a case can claim from a supplier, and how much of each the supplier may be shown.

The amounts are the analysts', who see every filing. The arithmetic and the doubts come from a second
recomputation that is given the supplier's own filings alone, so they cannot quote another's.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy.orm import Session

from catalogs.periods import in_words
from catalogs.snapshot import Catalogs
from sicli.analysis.charges import inputs
from sicli.charges import Charge, MonthOnFile, SupplyCharges, Verdict, labels, recompute
from sicli.common.errors import InputError
from sicli.common.trace import Trace
from sicli.oversight import filed_figures
from sicli.oversight.filed_figures import Figures
from sicli.portal import Portal
from sicli.store import catalogs, supplies
from sicli.store.cases import ChargeKey
from sicli.store.supplies import Registration
from validators.model.timeline import predecessors

SuppliesByPeriod = Mapping[str, Collection[str]]

_RESERVED_DOUBT = (
    "El resultado depende también de información que no proviene de la empresa y no es concluyente."
)
_REFUSALS_NAMED = 5


@dataclass(frozen=True, slots=True)
class Difference:
    """A charge that was not billed as due.

    It is `withheld` where the supplier's own filings give another amount than `expected`. `trace` is then
    the arithmetic of that other amount, without its last step: a second difference would mislead. `doubts`
    are causes alone, since their remedies speak to the regulator's own staff.
    """

    key: ChargeKey
    registration: Registration | None
    submission: str | None
    billed: Decimal
    expected: Decimal
    withheld: bool
    is_ceiling: bool  # an input is missing, and `expected` is the most that can be due
    trace: Trace
    doubts: Sequence[str]
    practice: str | None
    filed: Figures

    @property
    def difference(self) -> Decimal:
        return self.billed - self.expected

    @property
    def customer(self) -> str | None:
        return self.registration.user if self.registration else None


def of_supplies(
    portal: Portal, session: Session, supplier: str, chosen: SuppliesByPeriod
) -> list[Difference]:
    """Every difference in these supplies' invoices."""
    return [
        found for _, found in _examine(portal, session, supplier, chosen) if isinstance(found, Difference)
    ]


def of_charges(
    portal: Portal, session: Session, supplier: str, keys: Collection[ChargeKey]
) -> list[Difference]:
    """The differences of exactly these charges. One that does not exist, or has none, is refused by name."""
    examined = dict(_examine(portal, session, supplier, supplies_by_period(keys)))
    found = {key: examined.get(key, f"{supplier} no tiene esa factura vigente") for key in keys}
    if refused := [f"{name_of(key)}: {why}." for key, why in found.items() if isinstance(why, str)]:
        more = [f"Y {len(refused) - _REFUSALS_NAMED:,} más."] if refused[_REFUSALS_NAMED:] else []
        raise InputError("\n".join(refused[:_REFUSALS_NAMED] + more))
    return in_order(each for each in found.values() if isinstance(each, Difference))


def in_order(differences: Iterable[Difference]) -> list[Difference]:
    """By supply, month and point. One invoice's charges go as on the form."""
    kinds = list(labels.CHARGES)
    return sorted(
        differences, key=lambda d: (d.key.supply, d.key.period, d.key.point, kinds.index(d.key.charge))
    )


def supplies_by_period(keys: Iterable[ChargeKey]) -> defaultdict[str, set[str]]:
    grouped: defaultdict[str, set[str]] = defaultdict(set)
    for key in keys:
        grouped[key.period].add(key.supply)
    return grouped


def name_of(key: ChargeKey) -> str:
    return f"{labels.CHARGES[key.charge]} de {key.supply} en {key.point}, {in_words(key.period)}"


def _keyed_charges(invoice: SupplyCharges) -> Iterator[tuple[ChargeKey, Charge]]:
    for charge in (*invoice.charges, *invoice.surcharges):
        yield ChargeKey(invoice.period, invoice.supply, invoice.point, charge.charge), charge


def _examine(
    portal: Portal, session: Session, supplier: str, chosen: SuppliesByPeriod
) -> Iterator[tuple[ChargeKey, Difference | str]]:
    """Each charge with its difference, or with the reason why it cannot be claimed."""
    known, policy = catalogs.current(session), portal.settings.policy
    registered = {row.supply: row for row in supplies.registrations(session, supplier)}
    for period, codes in chosen.items():
        month = inputs.load(session, period, codes)
        figures = filed_figures.of_month(month)
        own = {
            invoice.key: invoice
            for invoice in recompute(
                own_filings(month, supplier, known), known, policy=policy, viewer=supplier
            )
            if invoice.supply in codes
        }
        for invoice in recompute(month, known, policy=policy, only=own.keys()):
            for key, charge in _keyed_charges(invoice):
                shown = own[invoice.key].charge(key.charge)
                registration, filed = registered.get(key.supply), figures[invoice.key]
                yield key, _difference(key, charge, shown, registration, invoice.submission, filed)


def _difference(
    key: ChargeKey,
    charge: Charge,
    own: Charge,
    registration: Registration | None,
    submission: str | None,
    filed: Figures,
) -> Difference | str:
    if charge.verdict is Verdict.OK:
        return "lo facturado no difiere de lo esperado"
    if charge.billed is None or charge.expected is None:
        return "faltan datos para calcular lo esperado"
    withheld = own.expected != charge.expected
    doubt_ids = {doubt.id for doubt in charge.doubts}
    doubts = [doubt.cause for doubt in own.doubts if not withheld or doubt.id in doubt_ids]
    if doubt_ids - {doubt.id for doubt in own.doubts}:
        doubts.append(_RESERVED_DOUBT)
    return Difference(
        key=key,
        registration=registration,
        submission=submission,
        billed=charge.billed,
        expected=charge.expected,
        withheld=withheld,
        is_ceiling=bool(charge.missing),
        trace=own.trace[:-1] if withheld and own.difference is not None else own.trace,
        doubts=doubts,
        practice=None if withheld else own.practice,
        filed=filed,
    )


def own_filings(month: MonthOnFile, supplier: str, known: Catalogs) -> MonthOnFile:
    """Built field by field, so that an input added later is left out until it is filtered here."""
    lineage = {supplier, *(merger.predecessor for merger in predecessors(known, supplier))}
    return MonthOnFile(
        period=month.period,
        invoices=[filed for filed in month.invoices if filed.invoice.supplier == supplier],
        incomplete=[filed for filed in month.incomplete if filed.invoice.supplier == supplier],
        other_invoices=[invoice for invoice in month.other_invoices if invoice.supplier in lineage],
        contracts=[contract for contract in month.contracts if contract.supplier in lineage],
        minimum_filed=month.minimum_filed,
        rucs={(owner, supply): ruc for (owner, supply), ruc in month.rucs.items() if owner in lineage},
        curves=[curve for curve in month.curves if curve.supplier == supplier],
        other_curves=[curve for curve in month.other_curves if curve.supplier in lineage],
        whole_curves={key: curve for key, curve in month.whole_curves.items() if key.supplier == supplier},
        peak_readings={key: units for key, units in month.peak_readings.items() if key.supplier == supplier},
    )
