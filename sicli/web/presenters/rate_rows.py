"""The catalogs' rows behind each of a month's rates, for the links that type them and take them back."""

from collections.abc import Iterator

from flask import url_for

from catalogs.date_ranges import spans
from catalogs.kinds import folded
from catalogs.periods import first_day
from catalogs.rate_names import DISTRIBUTION, LOSSES, RateName
from catalogs.tables import ADOPTED_RATES, TABLES, CatalogRow, CatalogRows
from sicli.charges.proposals.survey import NeededRate
from sicli.charges.rates.keys import SYSTEM_PEAK, RateKey
from sicli.web.presenters import catalog_wording

_CATALOGS = {
    RateName.MAIN_TOLL: "main_tolls",
    RateName.SECONDARY_TOLL: "secondary_tolls",
    RateName.FOSE_FACTOR: "fose_factors",
    **dict.fromkeys(DISTRIBUTION, "vad"),
}


def _typed_in(key: RateKey, period: str) -> Iterator[tuple[str, CatalogRow]]:
    """The catalog and the subject of each row that makes up a rate. A loss factor has one for each stage."""
    if key.name in LOSSES:
        area, stages = key.parts
        yield from (("loss_factors", {"demand_area": area, "stage": stage}) for stage in stages.split("+"))
    elif key == SYSTEM_PEAK:
        yield "system_peaks", {"period": period}
    else:
        name = _CATALOGS[key.name]
        yield name, dict(zip(TABLES[name].subject, key.parts, strict=False))


def entry_links(period: str, rate: NeededRate) -> Iterator[tuple[str, str]]:
    """The forms in which that rate is typed, filled in with all but its value."""
    first = (
        rate.gaps[0].first if rate.gaps else min(first_day(period), *(days.first for days in rate.periods))
    )
    for name, subject in _typed_in(rate.key, period):
        cells = subject if rate.key == SYSTEM_PEAK else subject | {"valid_from": first.isoformat()}
        url = url_for("web.rates.enter", name=name, month=period, **cells)  # type: ignore[arg-type]
        yield f"Registrar {subject.get('stage', '')}".strip(), url


def loaded_rows(loaded: CatalogRows, period: str, rate: NeededRate) -> Iterator[tuple[str, CatalogRow, str]]:
    """Each row that gives the rate on a day of its billing periods: its catalog, and what to call it."""
    adopted = {"period": period, "rate": rate.key.name, "scope": rate.key.scope or ""}
    for name, subject in (*_typed_in(rate.key, period), (ADOPTED_RATES.name, adopted)):
        for row in loaded.get(name, []):
            if not _is_about(row, subject):
                continue
            (span,) = spans([row])
            if "valid_from" not in row:
                yield name, row, "lo adoptado" if name == ADOPTED_RATES.name else "lo registrado"
            elif any(days & span.days for days in rate.periods):
                yield name, row, f"{row.get('stage', '')} ({catalog_wording.span_text(span).lower()})".strip()


def _is_about(row: CatalogRow, subject: CatalogRow) -> bool:
    """A distributor's row with no sector fits any of its sectors."""
    same = all(folded(row[name]) == folded(value) for name, value in subject.items() if name != "sector")
    return same and folded(row.get("sector", "")) in ("", folded(subject.get("sector", "")))
