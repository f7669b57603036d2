"""Tables 1 to 3 of an invented supplier."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from catalogs.periods import first_day, last_day
from sicli.sample.billing import figure
from sicli.sample.parties import Site, Supplier

Table = list[list[str]]


def users(supplier: Supplier) -> Table:
    first_sites = {site.user: site for site in reversed(supplier.sites)}
    return [
        [
            *(supplier.code, site.user.ruc, site.user.name, f"Av. Ejemplo {site.number}, Jesús María, Lima"),
            *("(51)(01)0000000", "Representante de ejemplo", "Gerente General", "(51)(01)0000000 Anexo 1"),
            f"gerencia{site.number}@example.com",
        ]
        for site in sorted(first_sites.values(), key=lambda site: site.number)
    ]


def supplies(supplier: Supplier) -> Table:
    return [
        [
            *(supplier.code, site.user.ruc, site.code, site.name),
            f"Carretera de Ejemplo km {site.kw % 90 + 1}, {site.area.place}",
            *(f"S{site.number:06}", site.area.ubigeo, site.activity.ciiu),
        ]
        for site in supplier.sites
    ]


def contracts(supplier: Supplier, periods: Sequence[str]) -> Table:
    """One per supply, in their order. Every fifth began smaller, and its addendum is at the end."""
    originals, addenda = [], []
    for position, site in enumerate(supplier.sites, 1):
        # Long enough that markets of different months agree on them.
        starts = min(date(2006, site.number % 12 + 1, 1), first_day(periods[0]) - timedelta(days=400))
        ends = max(date(2040, 12, 31), last_day(periods[-1]))
        grew = position % 5 == 0
        originals.append(_contract(supplier, site, 0, starts, ends, site.contracted_mw / (2 if grew else 1)))
        if grew:
            addenda.append(
                _contract(supplier, site, 1, starts + timedelta(days=365), ends, site.contracted_mw)
            )
    return originals + addenda


def _contract(
    supplier: Supplier, site: Site, addendum: int, starts: date, ends: date, mw: Decimal
) -> list[str]:
    peak_price, off_peak_price, power_price = map(figure, site.prices)
    renewal = ("AUT", "010000") if site.number % 2 == 0 else ("NO", "")
    return [
        *(supplier.code, site.user.ruc, site.code, f"{starts - timedelta(days=20):%Y%m%d}", f"{addendum:02}"),
        *(f"CT-{site.number:05}", f"{starts:%Y%m%d}", f"{ends:%Y%m%d}", site.point, site.area.bar(), "S"),
        *(power_price, power_price, peak_price, off_peak_price, *renewal),
        *(figure(mw), figure(mw), figure(mw / 4) if site.level == "MAT" else "", "S", "N"),
    ]
