"""The rates of one invoice: the declared ones against the regulated ones, and which of them is applied."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from catalogs import kinds
from catalogs.entries import Bar, Supply
from catalogs.periods import ALWAYS, Days
from catalogs.rate_names import DISTRIBUTION, LOSSES, RateName
from sicli.charges.doubts import Doubt, DoubtId, Doubts, Place
from sicli.charges.figures import (
    PER_KW_PLACES,
    UNROUNDED_PLACES,
    Figure,
    Input,
    Missing,
    all_missing,
    mean_by_days,
    missing,
    money,
    published,
    rate_figure,
)
from sicli.charges.month import key_of
from sicli.charges.rates import keys
from sicli.charges.rates.book import RateBook
from sicli.charges.rates.keys import DECLARED_IN, KIND_IN_FIELD, RATE_KINDS, RateKey
from sicli.charges.rates.user_classes import BY_DECLARED_TOLL, CLASSES, Classification
from sicli.charges.results import RateCheck, RateVerdict
from sicli.charges.served import Served
from sicli.common.trace import Basis, Step
from validators.model.layouts import INVOICES, Field
from validators.model.records import Invoice
from validators.model.timeline import bar_of_another_level

TOLERANCE = Decimal("0.0001")

_NO_VAD = missing("un cargo de distribución, que no corresponde sin usar esa red")
_VAD = (INVOICES.peak_vad, INVOICES.off_peak_vad)
_TRANSMISSION = (INVOICES.secondary_toll_rate, INVOICES.fpmdp, INVOICES.fpmde)
_NETWORK_LOSSES = (INVOICES.ppmt, INVOICES.pemt)
_DECLARED_AREA = Doubt(
    DoubtId.DECLARED_RATE,
    "El área de demanda es la que declara la empresa (campo 6), porque falta en el catálogo de suministros.",
)


class Source(NamedTuple):
    """What gives one of an invoice's rates, and `when`: a key in the book, or a fixed input."""

    rate: RateKey | Input
    when: Days = ALWAYS


def rates_from(book: RateBook, sources: Iterable[Source], days: Days) -> list[tuple[int, Input]]:
    """Each source's rate over its own part of those days, with the length of that part."""
    return [
        (len(own), book.rate(source.rate, own) if isinstance(source.rate, RateKey) else source.rate)
        for source in sources
        if (own := source.when & days)
    ]


class InvoiceRates:
    """The rates of one invoice, weighted over its billing period. `sources` says where each comes from."""

    def __init__(
        self, invoice: Invoice, classification: Classification, served: Served, book: RateBook
    ) -> None:
        key = key_of(invoice)
        self.invoice, self.book, self.days = invoice, book, served.billing_period(key)
        self.keys: list[RateKey] = []
        self.catalog_is_incomplete = False
        listed = served.connections(key)
        self.on_network, self.off_network_source, self.network_doubts = _network_use(invoice, listed)
        bar = bar_of_another_level(served.timeline.catalogs, invoice.point, listed, self.days)
        self.level_doubts = (_level_doubt(bar, listed[-1]),) if bar else ()

        self.changed_connection = len(listed) > 1
        self.sources: dict[Field, list[Source]] = {}
        self._regulated = {INVOICES.main_toll_rate: self._main_toll(classification)}
        by_connection = [(Days(each.valid_from, each.valid_to), self._transmission(each)) for each in listed]
        by_connection = by_connection or [(ALWAYS, self._transmission(None))]
        for field in _TRANSMISSION:
            sources = [Source(rates[field], when) for when, rates in by_connection]
            self._regulated[field] = self._weighted(field, sources, UNROUNDED_PLACES)
        if not (listed and all(entry.demand_area for entry in listed)):
            self._doubt_the_area()
        for field, rate in self._distribution(listed[-1] if listed else None).items():
            self._regulated[field] = self._weighted(field, [Source(rate)], PER_KW_PLACES)

    def billed(self, field: Field) -> Input:
        """An amount of the invoice. An empty one is missing, except distribution off the network."""
        amount = self.invoice.optional(field)
        is_off_network = not self.on_network or self.invoice.uses_distribution is False
        if amount is None and not (field is INVOICES.distribution and is_off_network):
            return missing(f"el importe facturado (Tabla 5, campo {field.number})", Place.FILINGS)
        value = money(amount or Decimal(0))
        return Figure(value, (Step("Facturado (S/)", value, f"Tabla 5, campo {field.number}"),))

    def applied(self, field: Field) -> Input:
        """The regulated rate where it is known, and otherwise the supplier's own."""
        rate = self._regulated[field]
        if isinstance(rate, Missing):
            declared, kind = self.declared(field), KIND_IN_FIELD[field]
            if declared is None:
                return all_missing(
                    rate, missing(f"un valor declarado de {kind.heading} en el campo {field.number}")
                )
            source = f"Tabla 5, campo {field.number}. Para usar el valor regulado falta: {rate}"
            doubt = Doubt(DoubtId.DECLARED_RATE, f"{kind.label}: se usa el valor que declara la empresa.")
            rate = rate_figure(kind.heading, declared, source, Basis.DECLARED, doubt)
        return rate.doubted(*self.network_doubts) if field in _NETWORK_LOSSES else rate

    def declared(self, field: Field) -> Decimal | None:
        """The rate that the invoice declares, or None if the field is empty or unfit for use."""
        value = self.invoice.optional(field)
        return None if value is None or _looks_per_kwh(field, value) else value

    def checks(self) -> tuple[RateCheck, ...]:
        return tuple(self._check(field) for field in KIND_IN_FIELD)

    def _check(self, field: Field) -> RateCheck:
        regulated, declared = self._regulated[field], self.invoice.optional(field)
        if isinstance(regulated, Missing):
            note = "No corresponde." if regulated is _NO_VAD else f"Falta: {regulated}."
            return RateCheck(field.number, declared, None, RateVerdict.UNKNOWN, None, note)
        verdict, remark = _compared(field, declared, regulated.value)
        return RateCheck(field.number, declared, regulated.value, verdict, regulated.basis, remark)

    def _weighted(self, field: Field, sources: list[Source], places: int) -> Input:
        """The mean of a rate that came from one source for some days, and from another for the rest."""
        if all(source.rate == sources[0].rate for source in sources[1:]):
            sources = [Source(sources[0].rate)]
        self.sources[field] = sources
        self.keys += (source.rate for source in sources if isinstance(source.rate, RateKey))
        rates = rates_from(self.book, sources, self.days)
        known = [(days, rate) for days, rate in rates if isinstance(rate, Figure)]
        if not known or len(known) < len(rates):
            return all_missing(*(rate for _, rate in rates))
        return mean_by_days(KIND_IN_FIELD[field].heading, known, places)

    def _doubt_the_area(self) -> None:
        for field in _TRANSMISSION:
            rate = self._regulated[field]
            if isinstance(rate, Figure) and any(
                isinstance(each.rate, RateKey) for each in self.sources[field]
            ):
                self._regulated[field] = rate.doubted(_DECLARED_AREA)

    def _not_in_catalog(self, what: str) -> Missing:
        self.catalog_is_incomplete = True
        return missing(
            f"{what} de {self.invoice.supply} en el catálogo de suministros", Place.SUPPLIES_CATALOG
        )

    def _main_toll(self, classification: Classification) -> Input:
        toll = (
            self._toll_by_days(classification) if classification.spans else self._toll_nearest_to_declared()
        )
        doubt = classification.doubt if classification.spans else BY_DECLARED_TOLL
        if doubt is None or isinstance(toll, Missing):
            return toll
        free, large = (self.book.rate(keys.main_toll(each), self.days) for each in CLASSES)
        same_toll = isinstance(free, Figure) and isinstance(large, Figure) and free.value == large.value
        return toll if same_toll else toll.doubted(doubt)

    def _toll_by_days(self, classification: Classification) -> Input:
        sources = [Source(keys.main_toll(each), days) for days, each in classification.spans]
        toll = self._weighted(INVOICES.main_toll_rate, sources, PER_KW_PLACES)
        return replace(toll, trace=classification.trace + toll.trace) if isinstance(toll, Figure) else toll

    def _toll_nearest_to_declared(self) -> Input:
        """With no contract on file, the declared toll says which class the supplier takes the user for."""
        declared = self.declared(INVOICES.main_toll_rate)
        self.keys += map(keys.main_toll, CLASSES)
        tolls = {each: self.book.rate(keys.main_toll(each), self.days) for each in CLASSES}
        known = {each: toll for each, toll in tolls.items() if isinstance(toll, Figure)}
        if declared is None or len(known) < len(tolls):
            no_class = missing(
                "la clase del usuario, que no tiene contratos vigentes en la Tabla 3", Place.FILINGS
            )
            return all_missing(no_class, *tolls.values())
        user_class, toll = min(known.items(), key=lambda item: abs(item[1].value - declared))
        self.sources[INVOICES.main_toll_rate] = [Source(keys.main_toll(user_class))]
        source = "Sin contratos vigentes en la Tabla 3: la clase cuyo peaje es el más cercano al campo 16"
        step = Step("Clase del usuario", kinds.USER_CLASSES[user_class], source, Basis.DECLARED)
        return replace(toll, trace=(step, *toll.trace))

    def _transmission(self, supply: Supply | None) -> dict[Field, RateKey | Input]:
        area = kinds.AREA.spell(str((supply and supply.demand_area) or self.invoice.demand_area))

        def of_area(name: RateName, part: str) -> RateKey | Input:
            return RateKey(name, (area, part)) if area else self._not_in_catalog("el área de demanda")

        def losses(name: RateName) -> RateKey | Input:
            if supply is None or supply.stages is None:
                return self._not_in_catalog("las etapas")
            if not supply.stages:
                return published(RATE_KINDS[name].heading, Decimal(1), "El suministro está en la BRG")
            return of_area(name, "+".join(supply.stages))

        level = supply and supply.level
        toll = (
            of_area(RateName.SECONDARY_TOLL, level) if level else self._not_in_catalog("el nivel de tensión")
        )
        return {INVOICES.secondary_toll_rate: toll, **{DECLARED_IN[name]: losses(name) for name in LOSSES}}

    def _distribution(self, supply: Supply | None) -> Mapping[Field, RateKey | Input]:
        if not self.on_network:
            no_losses = {
                field: published(KIND_IN_FIELD[field].heading, Decimal(1), self.off_network_source)
                for field in _NETWORK_LOSSES
            }
            return {**dict.fromkeys(_VAD, _NO_VAD), **no_losses}
        if not (supply and supply.distributor):
            return {DECLARED_IN[name]: self._not_in_catalog("la distribuidora") for name in DISTRIBUTION}
        scope = self.book.distributor_scope(supply.distributor, supply.sector)
        return {DECLARED_IN[name]: RateKey(name, scope) for name in DISTRIBUTION}


def _network_use(invoice: Invoice, listed: Sequence[Supply]) -> tuple[bool, str, Doubts]:
    """Whether the supply uses a distributor's network, the source to cite if it does not, and any doubt."""
    says = listed[-1].uses_distribution if listed else None
    on_network = bool(invoice.uses_distribution) if says is None else says
    origin = "Tabla 5, campo 7" if says is None else "Catálogo de suministros"
    causes = []
    if invoice.uses_distribution not in (None, on_network):
        verb = "usa" if on_network else "no usa"
        causes.append(f"Según el catálogo, {verb} la red de distribución; el campo 7 dice lo contrario.")
    if len({(entry.uses_distribution, entry.distributor, entry.sector) for entry in listed}) > 1:
        causes.append("Según el catálogo, su red de distribución cambió dentro del mes: se usa la última.")
    doubts = tuple(Doubt(DoubtId.NETWORK_USE, cause) for cause in causes)
    return on_network, f"{origin}: no usa instalaciones de distribución", doubts


def _level_doubt(bar: Bar, listed: Supply) -> Doubt:
    cause = f"La barra {bar.code} es de {bar.level}, y el catálogo da al suministro el nivel {listed.level}."
    return Doubt(DoubtId.LEVEL_MISMATCH, cause)


def _compared(field: Field, declared: Decimal | None, regulated: Decimal) -> tuple[RateVerdict, str | None]:
    if declared is None:
        return RateVerdict.UNKNOWN, "El campo está vacío."
    if _looks_per_kwh(field, declared):
        return (
            RateVerdict.UNKNOWN,
            "Es menor que 1: parece declarado por kWh, y el cargo regulado es por kW-mes.",
        )
    if abs(declared - regulated) <= TOLERANCE:
        return RateVerdict.OK, None
    return RateVerdict.DIFFERS, _slip_by_100(
        declared, regulated
    ) if field is INVOICES.secondary_toll_rate else None


def _slip_by_100(declared: Decimal, regulated: Decimal) -> str | None:
    """Names a slip between soles and céntimos. Next to zero, any figure would pass for one."""
    if not declared or regulated <= TOLERANCE:
        return None
    if abs(declared / 100 - regulated) <= TOLERANCE:
        return "Es 100 veces el regulado: está en céntimos, y el campo pide soles por kWh."
    if abs(declared - regulated / 100) <= TOLERANCE / 2:
        return "Es la centésima parte del regulado: se dividió entre 100 dos veces."
    return None


def _looks_per_kwh(field: Field, declared: Decimal) -> bool:
    return field in _VAD and declared < 1
