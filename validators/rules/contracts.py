"""Rules on contracts (Table 3), by themselves and against the month that is reported."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from catalogs.periods import in_words
from validators.context.findings import Origin
from validators.context.parsed_rows import ParsedRow
from validators.context.rule_context import RuleContext
from validators.context.similarity import unexplained
from validators.model.layouts import CONTRACTS, INVOICES, LOAD, Field, Row
from validators.model.records import Contract
from validators.model.timeline import Service, Timeline, predecessors, rucs_of
from validators.report import Example, Severity
from validators.report.rule import Rule

CONTRACT_DATES = Rule(
    id="contract-dates",
    severity=Severity.ERROR,
    waivable=True,
    clause="1.4.3",
    title="El contrato termina antes de empezar",
    explanation="La fecha de finalización es anterior al inicio del suministro.",
    remedy="Revise los campos 7 y 8.",
)
CONTRACT_TERMS = Rule(
    id="contract-terms",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.3",
    title="Condiciones del contrato incoherentes",
    explanation="Hay renovación automática sin periodo, un periodo con más de 11 meses o de 31 días, una "
    "fecha de suscripción futura, una potencia mínima mayor que la contratada, o una adenda sin su "
    "contrato 00.",
    remedy="Coteje la fila con el contrato firmado.",
)
CONTRACT_MISSING = Rule(
    id="contract-missing",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.2.3",
    title="Mes sin contrato vigente",
    explanation="Ningún contrato de la Tabla 3 cubre el mes. La renovación automática prolonga un contrato "
    "hasta que una adenda lo termine.",
    remedy="Envíe en la Tabla 3 el contrato o la adenda que cubre el mes.",
)
CONTRACT_MISMATCH = Rule(
    id="contract-mismatch",
    severity=Severity.WARNING,
    waivable=True,
    clause="1.4.3",
    title="Punto o BRG distintos de los del contrato",
    explanation="El punto de suministro o la BRG no son los del contrato vigente en el mes.",
    remedy="Corrija el código, o envíe en la Tabla 3 la adenda que lo cambió.",
)

# These say which contract a row is, and which days it covers.
_GOVERNING_FIELDS = (
    CONTRACTS.supplier, CONTRACTS.supply, CONTRACTS.addendum, CONTRACTS.reference, CONTRACTS.starts_on,
    CONTRACTS.ends_on, CONTRACTS.point, CONTRACTS.renewal, CONTRACTS.renewal_period,
)  # fmt: skip
_POWERS = (CONTRACTS.peak_mw, CONTRACTS.off_peak_mw)
_MOST_MONTHS, _MOST_DAYS = 11, 31


@dataclass(frozen=True, slots=True)
class ReportedPoint:
    """A supply and point that Table 4 or 5 reports, and where. `brg` is None where it is not known."""

    origin: Origin
    line: int
    supply: str
    point: str | None
    brg: str | None = None
    parsed: ParsedRow | None = None

    @property
    def supply_field(self) -> Field:
        return INVOICES.supply if self.parsed else LOAD.supply

    @property
    def point_field(self) -> Field:
        return INVOICES.point if self.parsed else LOAD.point


def check_rows(context: RuleContext) -> None:
    if 3 in context.sent and all(entry.automatic is None for entry in context.catalogs.renewals):
        context.skip(
            CONTRACT_TERMS, "No se revisó la renovación: falta un cuadro que diga cuál es automática."
        )
    for parsed in context.usable_rows(3):
        _check_dates(context, parsed)
        _check_renewal(context, parsed)
        _check_minimum(context, parsed)


def _check_dates(context: RuleContext, parsed: ParsedRow) -> None:
    signed, start, end = parsed[CONTRACTS.signed_on], parsed[CONTRACTS.starts_on], parsed[CONTRACTS.ends_on]
    if parsed.is_valid(CONTRACTS.starts_on, CONTRACTS.ends_on) and end < start:
        message = f"Termina el {end} y empieza el {start}. Corrija una de las dos fechas."
        context.flag(parsed, CONTRACT_DATES, CONTRACTS.ends_on, message, f"{start} o después")
    if parsed.is_valid(CONTRACTS.signed_on) and date.fromisoformat(signed) > context.options.today:
        message = f"La suscripción es del {signed}, que aún no llega. Indique el día en que se firmó."
        context.flag(
            parsed, CONTRACT_TERMS, CONTRACTS.signed_on, message, f"{context.options.today:%Y%m%d} o antes"
        )


def _check_renewal(context: RuleContext, parsed: ParsedRow) -> None:
    if not parsed.is_valid(CONTRACTS.renewal_period):
        return
    entry, duration = (
        context.catalogs.renewals.latest(parsed[CONTRACTS.renewal]),
        parsed[CONTRACTS.renewal_period],
    )
    if entry and entry.automatic and parsed.is_valid(CONTRACTS.renewal) and not duration.strip("0"):
        message = "La renovación es automática y no tiene periodo. Indíquelo como AAMMDD: un año es 010000."
        context.flag(parsed, CONTRACT_TERMS, CONTRACTS.renewal_period, message, "AAMMDD")
    elif duration:
        months, days = int(duration[2:4]), int(duration[4:])
        if months > _MOST_MONTHS or days > _MOST_DAYS:
            message = (
                f"El periodo {duration} dice {months} meses y {days} días. Indíquelo en años, meses y días "
                "(AAMMDD): doce meses son 010000."
            )
            context.flag(parsed, CONTRACT_TERMS, CONTRACTS.renewal_period, message, "AAMMDD")


def _check_minimum(context: RuleContext, parsed: ParsedRow) -> None:
    minimum, peak, off_peak = map(parsed.number, (CONTRACTS.minimum_mw, *_POWERS))
    if minimum is None or peak is None or off_peak is None:
        return
    if minimum > (contracted := max(peak, off_peak)):
        message = f"La mínima, {minimum} MW, supera los {contracted} MW contratados. Revíselas."
        context.flag(parsed, CONTRACT_TERMS, CONTRACTS.minimum_mw, message, f"{contracted} o menos")


def _usable(parsed: ParsedRow) -> Row:
    """The row with placeholders for an invalid signing date or power, so the rest can be compared."""
    if not parsed.invalid:
        return parsed.row
    placeholders = {CONTRACTS.signed_on: parsed[CONTRACTS.starts_on], **dict.fromkeys(_POWERS, "0")}
    return parsed.with_values({field: placeholders.get(field, "") for field in parsed.invalid})


class ContractBook:
    """The contracts sent and on file, by supply.

    A supply's contracts are unreliable, and go unused, if a field that identifies or dates one is invalid.
    """

    def __init__(self, context: RuleContext) -> None:
        self._context = context
        self._unreliable = {
            parsed[CONTRACTS.supply] for parsed in context.rows[3] if parsed.is_unreliable(*_GOVERNING_FIELDS)
        }
        self._with_invalid_power = {
            parsed[CONTRACTS.supply] for parsed in context.rows[3] if not parsed.is_valid(*_POWERS)
        }
        self._unreliable_codes = [
            parsed[CONTRACTS.supply] for parsed in context.rows[3] if parsed.is_unreliable(CONTRACTS.supply)
        ]
        self._by_supply: defaultdict[str, list[Contract]] = defaultdict(list)
        self._rows: dict[Contract, Row] = {}
        self._sent = {_usable(p): p for p in context.usable_rows(3) if p.is_valid(*_GOVERNING_FIELDS)}
        on_file = context.rows_on_file(3) if context.sent.keys() & {2, 3, 4, 5} else []
        for row in {
            CONTRACTS.key_of(row): row for row in (*filter(Contract.is_whole, on_file), *self._sent)
        }.values():
            contract = Contract.from_row(row)
            self._by_supply[contract.supply].append(contract)
            self._rows[contract] = row
        # Offline, the filer is unknown where its code is not in the catalog and that is let through.
        self._filer = context.options.filer or min((each.supplier for each in self._rows), default="")
        reliable = [contract for contract in self._rows if not self.is_unreliable(contract.supply)]
        self._timeline = Timeline(
            context.catalogs,
            [*reliable, *Contract.from_rows(context.inherited_rows(3))],
            rucs_of(context.inherited_rows(2)),
        )

    def of_supply(self, supply: str) -> list[Contract]:
        return [] if self.is_unreliable(supply) else self._by_supply.get(supply, [])

    def row_of(self, contract: Contract) -> Row:
        return self._rows[contract]

    def sent_row(self, contract: Contract) -> ParsedRow | None:
        """None for a contract that is only on file."""
        return self._sent.get(self._rows[contract])

    def is_unreliable(self, supply: str) -> bool:
        return supply in self._unreliable

    def knows_power(self, supply: str) -> bool:
        return supply not in self._with_invalid_power and not self.is_unreliable(supply)

    def covering(self, supply: str, point: str | None, period: str) -> Service:
        """The month's contracts for that point or, if it has none, for the supply."""
        return self._timeline.service(self._filer, supply, period).at(point)

    def required_days(self, supply: str, service: Service) -> frozenset[date]:
        """The days that the filer surely served. Offline, any supply may have been a predecessor's."""
        in_charge, context = self._timeline.days_in_charge(self._filer, supply), self._context
        mergers = [] if context.options.on_file else predecessors(context.catalogs, self._filer)
        return frozenset(
            day
            for day in service.agreed_days
            if day in in_charge
            and not any(day <= merger.last_day <= service.cycle.last for merger in mergers)
        )

    def check_addenda(self) -> None:
        originals = {
            (c.supply, c.point, c.reference) for cs in self._by_supply.values() for c in cs if not c.addendum
        }
        addenda = [
            parsed
            for parsed in self._context.usable_rows(3)
            if not self.is_unreliable(parsed[CONTRACTS.supply]) and parsed[CONTRACTS.addendum] != "00"
        ]
        orphans = [
            parsed
            for parsed in addenda
            if (parsed[CONTRACTS.supply], parsed[CONTRACTS.point], parsed[CONTRACTS.reference])
            not in originals
        ]
        supplies = unexplained({parsed[CONTRACTS.supply] for parsed in orphans}, self._unreliable_codes)
        for parsed in orphans:
            if parsed[CONTRACTS.supply] in supplies:
                message = (
                    f"La adenda {parsed[CONTRACTS.addendum]} no tiene un contrato 00 con el mismo "
                    "suministro, punto y código interno (campos 3, 9 y 6). Agregue esa fila o corrija esos "
                    "campos."
                )
                self._context.flag(parsed, CONTRACT_TERMS, CONTRACTS.addendum, message, "un contrato 00")

    def check_month(self, reported: Iterable[ReportedPoint]) -> set[str]:
        """Reports each supply and point once. Gives the supplies whose point is not their contract's."""
        context, period = self._context, self._context.options.period
        if reason := context.why_unavailable(3):
            context.skip(CONTRACT_MISSING, reason)
            context.skip(CONTRACT_MISMATCH, reason)
        if reason or period is None:
            return set()
        firsts: dict[tuple[str, str | None], ReportedPoint] = {}
        for item in reported:
            if not self.is_unreliable(item.supply):
                firsts.setdefault((item.supply, item.point), item)
        without_contract = {supply for supply, _ in firsts if not self.covering(supply, None, period)}
        uncovered, wrong_point = unexplained(without_contract, self._unreliable_codes), set()
        for item in firsts.values():
            if item.supply in uncovered:
                uncovered.remove(item.supply)
                message = f"Ningún contrato de {item.supply} cubre {in_words(period)}. Envíelo en la Tabla 3."
                self._flag(
                    item, CONTRACT_MISSING, item.supply_field, item.supply, "un contrato vigente", message
                )
            for field, found, agreed in self._differences(item, period):
                wrong_point |= {item.supply} if field is item.point_field else set()
                name = "el punto" if field is item.point_field else "la BRG"
                message = (
                    f"Para {item.supply} se indica {name} {found} y su contrato (Tabla 3) dice {agreed}. "
                    "Corrija el código, o envíe la adenda que lo cambió."
                )
                self._flag(item, CONTRACT_MISMATCH, field, found, agreed, message)
        return wrong_point

    def _differences(self, item: ReportedPoint, period: str) -> Iterator[tuple[Field, str, str]]:
        contracts = self.covering(item.supply, item.point, period).contracts
        for field, found, agreed in (
            (item.point_field, item.point, {contract.point for contract in contracts}),
            (INVOICES.brg, item.brg, {contract.brg for contract in contracts}),
        ):
            if found and agreed and agreed.isdisjoint((found, "")):
                yield field, found, " o ".join(sorted(agreed))

    def _flag(
        self, item: ReportedPoint, rule: Rule, field: Field, value: str, expected: str, message: str
    ) -> None:
        example = Example(
            item.line, field.number, value, expected, message, item.parsed.row if item.parsed else None
        )
        self._context.findings.add(item.origin, rule, example)
