"""The schemas of the billing calculator's input and result."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from catalogs.periods import days_in, first_day
from sicli.calculators.fields import (
    Choice,
    Count,
    Day,
    Figure,
    Flag,
    Number,
    Period,
    Text,
    Whole,
    quoted,
)
from sicli.calculators.messages import Key, worded
from sicli.calculators.records import FieldError, Record, Rows
from sicli.tenders.billing import BillingMonth, Charge, Concept, Consumption, MeteredBar, SupplyContract
from sicli.tenders.documents import contracts as shared
from sicli.tenders.documents.base import Document, MegawattHours, Megawatts, Name, Price, Result

_DayOfMonth = partial(Whole, least=1, most=31, optional=True)
_CONCEPTS = {
    Concept.POWER: "Potencia",
    Concept.PEAK_ENERGY: "Energía en punta",
    Concept.OFF_PEAK_ENERGY: "Energía fuera de punta",
    Concept.REACTIVE_ENERGY: "Energía reactiva",
}


class BillingContract(shared.ContractTerms):
    model = SupplyContract

    fixed_mw = Megawatts("Potencia fija (MW)")
    variable_mw = Megawatts("Potencia variable (MW)", zero=True)


class BillingBar(shared.ContractBar):
    model = MeteredBar

    demand_mw = Megawatts("Demanda coincidente (MW)", zero=True)
    reactive_soles = Number("Energía reactiva (S/)", 5_000_000, zero=True, places=2, optional=True)


class BillingEnergy(Record):
    model, noun = Consumption, "Energía"

    bar = Name("Barra")
    from_day = _DayOfMonth("Desde el día")
    to_day = _DayOfMonth("Hasta el día")
    peak_mwh = MegawattHours("En punta (MWh)")
    off_peak_mwh = MegawattHours("Fuera de punta (MWh)")


class BillingCharge(Record):
    model, noun = Charge, "Cargo"

    name = Name("Cargo")
    bar = Name("Barra", optional=True)
    from_day = _DayOfMonth("Desde el día")
    to_day = _DayOfMonth("Hasta el día")
    power = Price("Potencia (S/ por kW-mes)", zero=True, optional=True)
    peak = Price("En punta (ctm/kWh)", zero=True, optional=True)
    off_peak = Price("Fuera de punta (ctm/kWh)", zero=True, optional=True)


class BillingInput(Document):
    model = BillingMonth

    period = Period("Mes facturado")
    due_day = _DayOfMonth("Día de vencimiento")
    delay_days = Whole("Días de atraso de la factura", 0, 365, optional=True)
    contracts = Rows("Contratos", BillingContract, least=1, most=shared.MOST_CONTRACTS)
    indices = Rows("Índices", shared.ContractIndices, most=shared.MOST_MONTHS, optional=True)
    bars = Rows("Barras", BillingBar, least=1, most=shared.MOST_BARS)
    energy = Rows("Energía", BillingEnergy, least=1, most=300)
    charges = Rows("Cargos", BillingCharge, most=200, optional=True)

    def field_errors(self, loaded: BillingMonth) -> Iterator[FieldError]:
        if not any(bar.demand_mw for bar in loaded.bars):
            yield FieldError(
                ("bars",), "la demanda suma 0 MW, y sin ella no se puede repartir la potencia por barra"
            )
        for position, contract in enumerate(loaded.contracts):
            if contract.call_date >= first_day(loaded.period):
                yield FieldError(("contracts", position, "call_date"), "debe ser anterior al mes facturado")
            if contract.last_update and contract.last_update >= loaded.period:
                yield FieldError(("contracts", position, "last_update"), "debe ser anterior al mes facturado")
        misplaced = [
            *_unknown_bars_and_days("energy", loaded.energy, loaded),
            *_unknown_bars_and_days("charges", loaded.charges, loaded),
        ]
        yield from misplaced or [*_uncovered_days(loaded), *_overlapping_charges(loaded)]


def _unknown_bars_and_days(
    name: str, rows: Sequence[Consumption | Charge], month: BillingMonth
) -> Iterator[FieldError]:
    bars = {bar.id for bar in month.bars}
    for position, row in enumerate(rows):
        if row.bar and row.bar not in bars:
            yield FieldError((name, position, "bar"), f"{quoted(row.bar)} no está en la lista de barras")
        if not row.within(days_in(month.period)):
            yield FieldError(
                (name, position, "from_day"), worded("cae después de {} o del fin del mes", Key("to_day"))
            )


def _uncovered_days(month: BillingMonth) -> Iterator[FieldError]:
    length = days_in(month.period)
    for bar in month.bars:
        rows = Counter(day for row in month.energy if row.bar == bar.id for day in row.within(length))
        if day := next((day for day in range(1, length + 1) if rows[day] != 1), None):
            found = "está en más de una fila" if rows[day] else "no está en ninguna fila"
            yield FieldError(("energy",), f"el día {day} de la barra {quoted(bar.id)} {found}")


def _overlapping_charges(month: BillingMonth) -> Iterator[FieldError]:
    """A new value of a toll replaces the old one. Left to overlap, both would be billed."""
    taken: dict[tuple[str, str], set[int]] = {}
    for position, charge in enumerate(month.charges):
        days = set(charge.within(days_in(month.period)))
        places = [
            taken.setdefault((charge.name, b.id), set()) for b in month.bars if charge.bar in (None, b.id)
        ]
        if twice := days & set().union(*places):
            yield FieldError(
                ("charges", position, "from_day"), f"otra fila ya aplica este cargo el día {min(twice)}"
            )
        for place in places:
            place |= days


class BillingInvoice(Record):
    contract = Text("Contrato")
    fixed_mw = Figure("Potencia fija (MW)", on_screen=False)
    variable_mw = Figure("Potencia variable (MW)", on_screen=False)
    power_mw = Figure("Potencia (MW)")
    energy_mwh = Figure("Energía (MWh)")
    power_soles = Figure("Potencia (S/)")
    energy_soles = Figure("Energía (S/)")
    reactive_soles = Figure("Reactiva (S/)")
    total_soles = Figure("Total (S/)")


class BillingLine(Record):
    contract = Text("Contrato")
    bar = Text("Barra")
    concept = Choice("Concepto", _CONCEPTS)
    from_day = Count("Del día")
    to_day = Count("Al día")
    quantity = Figure("MW o MWh", optional=True)
    price = Figure("Precio", optional=True)
    soles = Figure("Importe (S/)")


class BillingResult(Result):
    period = Period("Mes facturado")
    demand_mw = Figure("Demanda máxima mensual (MW)")
    energy_mwh = Figure("Energía (MWh)")
    unallocated_mw = Figure("Potencia sin asignar (MW)")
    unallocated_mwh = Figure("Energía sin asignar (MWh)")
    total_soles = Figure("Total sin IGV (S/)")
    due_date = Day("Vencimiento", optional=True)
    provisional = Flag("Provisional")
    invoices = Rows("Facturas", BillingInvoice)
    lines = Rows("Detalle por barra", BillingLine)
