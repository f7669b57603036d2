"""Adopting the rates that a month's invoices agree on, as a new version of the catalogs."""

from collections.abc import Collection, Sequence

from catalogs.kinds import folded
from catalogs.tables import ADOPTED_RATES
from catalogs.updates import CatalogUpdate, UpdateRow
from sicli.charges.proposals.survey import NeededRate, Survey
from sicli.common.errors import InputError
from sicli.registry import catalog_imports
from sicli.store import audit
from sicli.store.database import Database, lock


def choose(survey: Survey, named: Collection[tuple[str, str | None]] | None) -> list[NeededRate]:
    """The proposals for missing rates: all of them, or those among the named (rate, scope) pairs."""
    if named is None:
        return survey.adoptable
    needed = {(str(rate.key.name), folded(rate.key.scope or "")): rate for rate in survey.rates}
    chosen = {}
    for name, scope in named:
        rate, words = needed.get((name, folded(scope or ""))), f"{name} {scope or ''}".strip()
        if rate is None:
            raise InputError(f"Las facturas de ese mes no usan la tarifa {words}.")
        if rate.basis is None and rate.proposal is None:
            raise InputError(f"No hay una propuesta para {words}: no coinciden suficientes empresas.")
        chosen[rate.key] = rate
    return [rate for rate in chosen.values() if rate.can_be_adopted]


def adopt(db: Database, actor: str, period: str, rates: Sequence[NeededRate]) -> int | None:
    """The number of the new version, or None if there is nothing to adopt, or another just adopted it."""
    cells = [
        {"period": period, "rate": rate.key.name, "scope": rate.key.scope or "", "value": rate.proposal.value}
        for rate in rates
        if rate.proposal
    ]
    if not cells:
        return None
    rows = [UpdateRow(ADOPTED_RATES.title, line, row) for line, row in enumerate(cells, 1)]
    update = CatalogUpdate({ADOPTED_RATES.name: rows})
    with db.write() as session:
        lock(session, "catalogs")
        if not any(catalog_imports.preview(session, update).changes.values()):
            return None
        version, _ = catalog_imports.add_version(session, actor, update)
        audit.record(session, actor, "catalogs.rates_adopted", str(version), period=period)
    return version
