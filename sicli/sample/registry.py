"""Tables 1 to 3 of an invented supplier."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from catalogs.periods import first_day, last_day
from sicli.sample.billing import figure, row_of
from sicli.sample.parties import Site, Supplier
from validators.model.layouts import CONTRACTS, SUPPLIES, USERS

Table = list[list[str]]


def users(supplier: Supplier) -> Table:
    first_sites = {site.user: site for site in reversed(supplier.sites)}
    return [_user(supplier, site) for site in sorted(first_sites.values(), key=lambda site: site.number)]


def supplies(supplier: Supplier) -> Table:
    return [_supply(supplier, site) for site in supplier.sites]


def contracts(supplier: Supplier, periods: Sequence[str]) -> Table:
    """A contract for each supply, in order. Every fifth began smaller, and has an addendum at the end."""
    originals, addenda = [], []
    for position, site in enumerate(supplier.sites, 1):
        # Long enough that markets of different months agree on them.
        starts = min(date(2006, site.number % 12 + 1, 1), first_day(periods[0]) - timedelta(days=400))
        ends = max(date(2040, 12, 31), last_day(periods[-1]))
        grew = position % 5 == 0
        originals.append(contract(supplier, site, 0, starts, ends, site.contracted_mw / (2 if grew else 1)))
        if grew:
            addenda.append(
                contract(supplier, site, 1, starts + timedelta(days=365), ends, site.contracted_mw)
            )
    return originals + addenda


def _user(supplier: Supplier, site: Site) -> list[str]:
    values = {
        USERS.supplier: supplier.code,
        USERS.ruc: site.user.ruc,
        USERS.name: site.user.name,
        USERS.address: f"Av. Ejemplo {site.number}, Jesús María, Lima",
        USERS.phone: "(51)(01)0000000",
        USERS.representative: "Representante de ejemplo",
        USERS.representative_title: "Gerente General",
        USERS.representative_phone: "(51)(01)0000000 Anexo 1",
        USERS.representative_email: f"gerencia{site.number}@example.com",
    }
    return row_of(USERS, values)


def _supply(supplier: Supplier, site: Site) -> list[str]:
    values = {
        SUPPLIES.supplier: supplier.code,
        SUPPLIES.ruc: site.user.ruc,
        SUPPLIES.supply: site.code,
        SUPPLIES.name: site.name,
        SUPPLIES.address: f"Carretera de Ejemplo km {site.kw % 90 + 1}, {site.area.place}",
        SUPPLIES.internal_number: f"S{site.number:06}",
        SUPPLIES.ubigeo: site.area.ubigeo,
        SUPPLIES.ciiu: site.activity.ciiu,
    }
    return row_of(SUPPLIES, values)


def contract(
    supplier: Supplier, site: Site, addendum: int, starts: date, ends: date, mw: Decimal
) -> list[str]:
    peak_price, off_peak_price, power_price = map(figure, site.prices)
    renewal, renewal_period = ("AUT", "010000") if site.number % 2 == 0 else ("NO", "")
    values = {
        CONTRACTS.supplier: supplier.code,
        CONTRACTS.ruc: site.user.ruc,
        CONTRACTS.supply: site.code,
        CONTRACTS.signed_on: f"{starts - timedelta(days=20):%Y%m%d}",
        CONTRACTS.addendum: f"{addendum:02}",
        CONTRACTS.reference: f"CT-{site.number:05}",
        CONTRACTS.starts_on: f"{starts:%Y%m%d}",
        CONTRACTS.ends_on: f"{ends:%Y%m%d}",
        CONTRACTS.point: site.point,
        CONTRACTS.brg: site.area.bar(),
        CONTRACTS.currency: "S",
        CONTRACTS.peak_power_price: power_price,
        CONTRACTS.off_peak_power_price: power_price,
        CONTRACTS.peak_energy_price: peak_price,
        CONTRACTS.off_peak_energy_price: off_peak_price,
        CONTRACTS.renewal: renewal,
        CONTRACTS.renewal_period: renewal_period,
        CONTRACTS.peak_mw: figure(mw),
        CONTRACTS.off_peak_mw: figure(mw),
        CONTRACTS.minimum_mw: figure(mw / 4) if site.level == "MAT" else "",
        CONTRACTS.has_indexation: "S",
        CONTRACTS.penalizes_excess: "N",
    }
    return row_of(CONTRACTS, values)
