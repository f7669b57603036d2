"""The rates of one invoice: the declared ones against the regulated ones, and which of them is applied."""

from dataclasses import replace
from decimal import Decimal

from catalogs import kinds
from catalogs.rate_names import DISTRIBUTION, LOSSES, RateName
from sicli.charges.doubts import Doubt, DoubtId, Doubts, Place
from sicli.charges.figures import (
    PER_KW_PLACES,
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
from sicli.charges.rates import keys
from sicli.charges.rates.book import RateBook
from sicli.charges.rates.keys import DECLARED_IN, KIND_IN_FIELD, RATE_KINDS, RateKey
from sicli.charges.rates.user_classes import BY_DECLARED_TOLL, CLASSES, Classification
from sicli.charges.results import RateCheck, RateVerdict
from sicli.common.trace import Basis, Step
from validators.model.layouts import INVOICES, Field
from validators.model.records import Invoice

TOLERANCE = Decimal("0.0001")

_NO_VAD = missing("un cargo de distribución, que no corresponde sin usar esa red")
_VAD = (INVOICES.peak_vad, INVOICES.off_peak_vad)
_NETWORK_LOSSES = (INVOICES.ppmt, INVOICES.pemt)
_DECLARED_AREA = Doubt(
    DoubtId.DECLARED_RATE,
    "El área de demanda es la que declara la empresa (campo 6), porque falta en el catálogo de suministros.",
)


class InvoiceRates:
    """The rates of one invoice. `keys` lists the month's rates that the invoice needs."""

    def __init__(self, invoice: Invoice, classification: Classification, book: RateBook) -> None:
        self.invoice, self.book = invoice, book
        self._supply = book.supply(invoice.supply)
        self.keys: list[RateKey] = []
        self.catalog_is_incomplete = False

        listed = self._supply.uses_distribution if self._supply else None
        self.on_network = bool(invoice.uses_distribution) if listed is None else listed
        origin = "Tabla 5, campo 7" if listed is None else "Catálogo de suministros"
        self.off_network_source = f"{origin}: no usa instalaciones de distribución"
        self.network_doubts: Doubts = ()
        if invoice.uses_distribution not in (None, self.on_network):
            says = "usa" if self.on_network else "no usa"
            cause = f"Según el catálogo, {says} la red de distribución; el campo 7 dice lo contrario."
            self.network_doubts = (Doubt(DoubtId.NETWORK_USE, cause),)

        self._regulated = {
            INVOICES.main_toll_rate: self._main_toll(classification),
            **self._transmission(),
            **self._distribution(),
        }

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
        """None where the field is empty or unfit for use."""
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

    def _look_up(self, key: RateKey) -> Input:
        self.keys.append(key)
        return self.book.rate(key)

    def _not_in_catalog(self, what: str) -> Missing:
        self.catalog_is_incomplete = True
        return missing(
            f"{what} de {self.invoice.supply} en el catálogo de suministros", Place.SUPPLIES_CATALOG
        )

    def _main_toll(self, classification: Classification) -> Input:
        toll = self._toll_by_days(classification) if classification.days else self._toll_nearest_to_declared()
        doubt = classification.doubt if classification.days else BY_DECLARED_TOLL
        if doubt is None or isinstance(toll, Missing):
            return toll
        free, large = (self.book.rate(keys.main_toll(each)) for each in CLASSES)
        same_toll = isinstance(free, Figure) and isinstance(large, Figure) and free.value == large.value
        return toll if same_toll else toll.doubted(doubt)

    def _toll_by_days(self, classification: Classification) -> Input:
        tolls = [(days, self._look_up(keys.main_toll(each))) for each, days in classification.days.items()]
        known = [(days, toll) for days, toll in tolls if isinstance(toll, Figure)]
        if len(known) < len(tolls):
            return all_missing(*(toll for _, toll in tolls))
        toll = mean_by_days(RATE_KINDS[RateName.MAIN_TOLL].heading, known, PER_KW_PLACES)
        return replace(toll, trace=classification.trace + toll.trace)

    def _toll_nearest_to_declared(self) -> Input:
        """With no contract on file, the declared toll says which class the supplier takes the user for."""
        declared, tolls = (
            self.declared(INVOICES.main_toll_rate),
            {each: self._look_up(keys.main_toll(each)) for each in CLASSES},
        )
        known = {each: toll for each, toll in tolls.items() if isinstance(toll, Figure)}
        if declared is None or len(known) < len(tolls):
            no_class = missing(
                "la clase del usuario, que no tiene contratos vigentes en la Tabla 3", Place.FILINGS
            )
            return all_missing(no_class, *tolls.values())
        user_class, toll = min(known.items(), key=lambda item: abs(item[1].value - declared))
        source = "Sin contratos vigentes en la Tabla 3: la clase cuyo peaje es el más cercano al campo 16"
        step = Step("Clase del usuario", kinds.USER_CLASSES[user_class], source, Basis.DECLARED)
        return replace(toll, trace=(step, *toll.trace))

    def _transmission(self) -> dict[Field, Input]:
        supply = self._supply
        listed_area, level, stages = (
            (supply.demand_area, supply.level, supply.stages) if supply else (None,) * 3
        )

        def of_area(name: RateName, part: str) -> Input:
            if not (area := kinds.AREA.spell(str(listed_area or self.invoice.demand_area))):
                return self._not_in_catalog("el área de demanda")
            rate = self._look_up(RateKey(name, (area, part)))
            return rate.doubted(_DECLARED_AREA) if isinstance(rate, Figure) and not listed_area else rate

        def losses(name: RateName) -> Input:
            if stages is None:
                return self._not_in_catalog("las etapas")
            if not stages:
                return published(RATE_KINDS[name].heading, Decimal(1), "El suministro está en la BRG")
            return of_area(name, "+".join(stages))

        toll = (
            of_area(RateName.SECONDARY_TOLL, level) if level else self._not_in_catalog("el nivel de tensión")
        )
        return {INVOICES.secondary_toll_rate: toll, **{DECLARED_IN[name]: losses(name) for name in LOSSES}}

    def _distribution(self) -> dict[Field, Input]:
        if not self.on_network:
            no_losses = {
                field: published(KIND_IN_FIELD[field].heading, Decimal(1), self.off_network_source)
                for field in _NETWORK_LOSSES
            }
            return {**dict.fromkeys(_VAD, _NO_VAD), **no_losses}
        if not (self._supply and self._supply.distributor):
            return {DECLARED_IN[name]: self._not_in_catalog("la distribuidora") for name in DISTRIBUTION}
        scope = self.book.distributor_scope(self._supply.distributor, self._supply.sector)
        return {DECLARED_IN[name]: self._look_up(RateKey(name, scope)) for name in DISTRIBUTION}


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
