"""The section on the free users' summed load curve."""

from collections import Counter
from datetime import datetime, time, timedelta
from functools import partial

import numpy as np

from catalogs import formats
from catalogs.periods import days_of, in_words
from sicli.analysis.market import load
from sicli.analysis.market.load import LoadDay, MarketLoad
from sicli.analysis.market.report.layout import Section
from sicli.analysis.market.report.month import MonthReport
from sicli.charts import series
from sicli.common.columns import COUNT, DAY, TIME_OF_DAY, Column, number
from validators.model.curves import kw

_DAYS: list[Column[LoadDay]] = [
    Column("Día", lambda each: each.day, DAY),
    Column("Energía (MWh)", lambda each: each.mwh, number(1)),
    Column("Máxima demanda (MW)", lambda each: each.peak_mw, number(2)),
    Column("Hora de la máxima", lambda each: each.peak_at - datetime.combine(each.day, time()), TIME_OF_DAY),
    Column("Curvas con lectura en el intervalo más incompleto", lambda each: each.curves, COUNT),
]


def section(report: MonthReport) -> Section:
    summed = load.of_month(report.data, report.period)
    demand = np.where(summed.counts > 0, summed.energy * float(kw(1)) / 1000, np.nan).tolist()
    peak = (summed.system_peak - summed.starts_at) / timedelta(days=1) if summed.system_peak else None
    notes = (
        "La suma de la Tabla 4, cada 15 minutos.",
        _completeness(report, summed),
        _awaited(summed),
        _shared(summed),
        _peak(summed),
    )
    return Section(
        "Curva de carga de los usuarios libres",
        "Curva de carga",
        " ".join(filter(None, notes)),
        _DAYS,
        list(summed.days()),
        partial(series.load_curve, days=days_of(report.period), demand=demand, unit="MW", system_peak=peak),
        if_empty=f"No hay curvas de carga vigentes de {in_words(report.period)}.",
    )


def _completeness(report: MonthReport, summed: MarketLoad) -> str:
    metered, due = (
        len(summed.metered),
        len(summed.metered | set(report.month_sales["supplier", "supply"].rows())),
    )
    return f"{'Incompleta: t' if metered < due else 'T'}ienen curva {metered:,} de {due:,} suministros."


def _awaited(summed: MarketLoad) -> str | None:
    if not summed.awaited:
        return None
    return (
        "Suministros cuyo ciclo cierra antes de fin de mes, y sin curva del mes siguiente: "
        f"{summed.awaited:,}. Sus últimos días no están en la suma."
    )


def _shared(summed: MarketLoad) -> str | None:
    """Equal readings may be equal parts of a meter or one curve filed twice, so neither is left out."""
    suppliers = Counter(supply for _, supply in summed.metered)
    if count := sum(number > 1 for number in suppliers.values()):
        return (
            f"Suministros con curvas de más de una empresa: {count:,}. Se suman todas, así que las lecturas "
            "que declaren dos empresas cuentan dos veces."
        )
    return None


def _peak(summed: MarketLoad) -> str:
    if summed.system_peak is None:
        return "Los catálogos no traen la hora de máxima demanda del SEIN de este mes."
    mw, when = summed.mw_at(summed.system_peak), formats.stamp_in_prose(summed.system_peak)
    drawn = "no hay lecturas" if mw is None else f"sumaron {formats.fixed(mw, 2)} MW"
    return f"En la máxima demanda del SEIN, el {when}, {drawn}."
