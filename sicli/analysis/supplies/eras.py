"""What held for a supply, from when to when: contracts, gaps, invoices and changes of RUC, level or area."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum

from sqlalchemy.orm import Session

from catalogs.periods import DAY, Days
from sicli.common import columns
from sicli.common.columns import Column
from sicli.store import timelines
from sicli.store.versions import Version
from validators.model.contracts import Term
from validators.model.records import Invoice
from validators.model.timeline import Timeline, cycle, mergers


class EraKind(Enum):
    AGREED = "Plazo pactado"
    RENEWED = "Renovación automática"
    GAP = "Sin contrato"
    INVOICED = "Meses facturados"
    FACT = "RUC, nivel o área"


@dataclass(frozen=True, slots=True)
class Era:
    """A run of days. A chart draws it in its `lane`, with the `caption`; `text` says the same in words."""

    days: Days
    kind: EraKind
    lane: str
    caption: str
    text: str


COLUMNS: list[Column[Era]] = [
    Column("Tramo", lambda era: era.text, columns.TEXT),
    Column("Desde", lambda era: era.days.first, columns.DAY),
    Column("Hasta", lambda era: era.days.last if era.days.last < date.max else None, columns.DAY),
]


def of_supply(session: Session, supply: str, supplier: str | None, invoices: Iterable[Invoice]) -> list[Era]:
    """A supply's eras, lane by lane. A `supplier` gets only its own, and the facts of its own days."""
    timeline = timelines.load(session, supplier, Version.supply == supply)
    terms = [term for term in timeline.terms(supply) if supplier in (None, term.contract.supplier)]
    served = [*(_contract(timeline, term) for term in terms), *_invoiced(timeline, invoices)]
    if not served:
        return []
    known = Days(min(era.days.first for era in served), max(era.days.last for era in served))
    gap = f"Sin contrato con {supplier} en la Tabla 3" if supplier else "Sin contrato en la Tabla 3"
    gaps = (
        Era(days, EraKind.GAP, "Sin contrato", "", gap)
        for before, days, after in timeline.gaps(supply)
        if before in terms and after in terms
    )
    listed = timeline.catalogs.supplies.during(supply, known.first, known.last)
    entries = [(Days(entry.valid_from, entry.valid_to) & known, entry) for entry in listed]
    return [
        *served,
        *gaps,
        *_changes("RUC", ((term.days, term.contract.ruc) for term in terms)),
        *_changes("Nivel de tensión", ((days, entry.level) for days, entry in entries)),
        *_changes("Área de demanda", ((days, entry.demand_area) for days, entry in entries)),
    ]


def _contract(timeline: Timeline, term: Term) -> Era:
    row = term.contract
    name = row.reference or "sin código"
    addendum = f"adenda {row.addendum}" if row.addendum else ""
    bar = timeline.catalogs.bars.latest(row.point)
    point = f"{row.point} · {bar.name}" if bar else row.point
    details = [f"Contrato {name} con {row.supplier} en el punto {point}", addendum]
    if term.renewed:
        details.append("por renovación automática" + " sin fecha de fin" * (term.days.last == date.max))
    if (merger := mergers(timeline.catalogs).get(row.supplier)) and merger.last_day == term.days.last:
        details.append(f"hasta su fusión con {merger.successor}")
    points = {each.point for each in timeline.contracts(row.supply, row.supplier)}
    lane = " · ".join([row.supplier, *[row.point] * (len(points) > 1), name])
    kind = EraKind.RENEWED if term.renewed else EraKind.AGREED
    return Era(term.days, kind, lane, addendum, ", ".join(filter(None, details)))


def _invoiced(timeline: Timeline, invoices: Iterable[Invoice]) -> list[Era]:
    months = ((each.supplier, cycle(timeline.catalogs, each.supply, each.period)) for each in invoices)
    return _joined(
        Era(days, EraKind.INVOICED, f"{code} · facturas", "", f"Facturas de {code}") for code, days in months
    )


def _changes(name: str, values: Iterable[tuple[Days, object]]) -> list[Era]:
    """The eras of a fact, if it ever changed."""
    eras = _joined(
        Era(days, EraKind.FACT, name, str(value), f"{name}: {value}") for days, value in values if value
    )
    return eras if len({era.text for era in eras}) > 1 else []


def _joined(eras: Iterable[Era]) -> list[Era]:
    """The eras in date order. Eras that have the same text, and touch or overlap, become one."""
    joined: list[Era] = []
    for era in sorted(eras, key=lambda era: (era.text, era.days)):
        if joined and joined[-1].text == era.text and era.days.first - joined[-1].days.last <= DAY:
            before = joined.pop().days
            era = replace(era, days=Days(before.first, max(before.last, era.days.last)))
        joined.append(era)
    return sorted(joined, key=lambda era: era.days)
