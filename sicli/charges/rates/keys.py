"""The kinds of regulated rate, and the key that tells one of a month's rates from the others."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from catalogs import formats, kinds
from catalogs.rate_names import DISTRIBUTION, LOSSES, RateName
from validators.model.layouts import INVOICES, Field

_PER_KW = "S/ por kW-mes"


@dataclass(frozen=True, slots=True)
class RateKind:
    """A supplier states the rate in `declared_in`, and the amounts in `billed_in` depend on it."""

    label: str
    unit: str | None
    declared_in: Field | None
    billed_in: tuple[Field, ...]

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


RATE_KINDS = {
    RateName.MAIN_TOLL: RateKind("Peaje principal", _PER_KW, INVOICES.main_toll_rate, (INVOICES.main_toll,)),
    RateName.SYSTEM_PEAK: RateKind("Intervalo de máxima demanda del SEIN", None, None, (INVOICES.main_toll,)),
    RateName.SECONDARY_TOLL: RateKind(
        "Peaje secundario", "S/ por kWh", INVOICES.secondary_toll_rate, (INVOICES.secondary_toll,)
    ),
    RateName.VAD_PEAK: RateKind(
        "Cargo de distribución en punta", _PER_KW, INVOICES.peak_vad, (INVOICES.distribution,)
    ),
    RateName.VAD_OFF_PEAK: RateKind(
        "Cargo de distribución fuera de punta", _PER_KW, INVOICES.off_peak_vad, (INVOICES.distribution,)
    ),
    RateName.PPMT: RateKind(
        "Factor de pérdidas de potencia de distribución (PPMT)", None, INVOICES.ppmt, (INVOICES.main_toll,)
    ),
    RateName.PEMT: RateKind(
        "Factor de pérdidas de energía de distribución (PEMT)",
        None,
        INVOICES.pemt,
        (INVOICES.secondary_toll,),
    ),
    RateName.POWER_LOSSES: RateKind(
        "Factor de pérdidas medias de potencia (FPMdP)", None, INVOICES.fpmdp, (INVOICES.main_toll,)
    ),
    RateName.ENERGY_LOSSES: RateKind(
        "Factor de pérdidas medias de energía (FPMdE)", None, INVOICES.fpmde, (INVOICES.rural,)
    ),
    RateName.FOSE_FACTOR: RateKind(
        "Factor de recargo del FOSE", None, None, (INVOICES.other_taxed, INVOICES.other_untaxed)
    ),
}
"""In the order in which pages list them."""

DECLARED_IN = {name: kind.declared_in for name, kind in RATE_KINDS.items() if kind.declared_in}
KIND_IN_FIELD = {
    field: RATE_KINDS[name] for name, field in sorted(DECLARED_IN.items(), key=lambda item: item[1].number)
}


class RateKey(NamedTuple):
    """`parts` say whom the rate applies to: a class, an area with a level or stages, or a distributor."""

    name: RateName
    parts: tuple[str, ...] = ()

    @property
    def kind(self) -> RateKind:
        return RATE_KINDS[self.name]

    @property
    def scope(self) -> str | None:
        return "/".join(self.parts) or None

    @property
    def scope_in_words(self) -> str:
        if self.name is RateName.MAIN_TOLL:
            return kinds.USER_CLASSES[self.parts[0]].lower()
        if self.name is RateName.SECONDARY_TOLL:
            return "área {} en {}".format(*self.parts)
        if self.name in LOSSES:
            return "área {}, etapas {}".format(*self.parts).replace("+", " + ")
        return ", sector ".join(self.parts) if self.name in DISTRIBUTION else ""

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (self.kind.label, self.scope_in_words)))

    @property
    def heading(self) -> str:
        """The label with the unit."""
        return f"{self.label} ({self.kind.unit})" if self.kind.unit else self.label

    @property
    def published_unit(self) -> str | None:
        """The secondary toll is billed in soles, but published and typed in céntimos."""
        return "ctm S/ por kWh" if self.name is RateName.SECONDARY_TOLL else self.kind.unit

    @property
    def published_heading(self) -> str:
        return f"{self.label} ({self.published_unit})" if self.published_unit else self.label

    def as_published(self, value: str) -> Decimal | datetime:
        if self.name is RateName.SYSTEM_PEAK:
            return kinds.parse_stamp(value)
        return Decimal(value).scaleb(2 if self.name is RateName.SECONDARY_TOLL else 0)

    def value_in_words(self, value: str) -> str:
        """The value in the published unit."""
        shown = self.as_published(value)
        return formats.stamp(shown) if isinstance(shown, datetime) else f"{shown:f}"


FOSE_FACTOR = RateKey(RateName.FOSE_FACTOR)
SYSTEM_PEAK = RateKey(RateName.SYSTEM_PEAK)


def main_toll(user_class: str) -> RateKey:
    return RateKey(RateName.MAIN_TOLL, (user_class,))
