"""Each tender calculator's result in a sentence or two, with which its page opens."""

from catalogs import formats
from sicli.common.exact import plain
from sicli.tenders.award import Award
from sicli.tenders.billing import Billing
from sicli.tenders.calendar import Calendar
from sicli.tenders.indexation import Decision, Indexation
from sicli.tenders.migration import Migration


def of_award(award: Award) -> str:
    auctioned = f"{plain(award.auctioned_mw)} MW subastados"
    if not award.awarded_mw:
        return f"No se adjudicó ninguna oferta para los {auctioned}."
    awarded = f"Se adjudican {plain(award.awarded_mw)} MW de {auctioned}."
    if award.uncovered_mw:
        return f"{awarded} Quedan {plain(award.uncovered_mw)} MW sin cubrir."
    if (full_from := max(share.from_month for share in award.allocation)) > 1:
        return f"{awarded} La demanda queda cubierta desde el mes {full_from}, cuando entra la última oferta."
    return f"{awarded} La demanda queda cubierta."


def of_calendar(calendar: Calendar) -> str:
    last = max(milestone.deadline for milestone in calendar.stages if milestone.deadline)
    return f"El último plazo del proceso vence el {formats.day(last)}."


def of_indexation(indexation: Indexation) -> str:
    updates = sum(month.decision is Decision.UPDATED for month in indexation.months)
    counted = {0: "no hay ningún reajuste", 1: "hay un reajuste"}.get(updates, f"hay {updates} reajustes")
    return f"Hasta el {formats.day(indexation.prices_on)} {counted} de precios."


def of_billing(billing: Billing) -> str:
    return f"Las facturas del mes suman {formats.soles(billing.total_soles)}, sin IGV."


def of_migration(migration: Migration) -> str:
    earliest = formats.day(migration.earliest_change_date)
    power = plain(migration.migrated_mw)
    return f"Migran {power} MW. Con este aviso, el cambio puede hacerse desde el {earliest}."
