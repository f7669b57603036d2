"""Calculators of the SEIN's bar prices and main tolls."""

from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from typing import Annotated

from catalogs.periods import first_day, last_day, month_days
from catalogs.resolutions import BarPriceResolution, of_kind
from catalogs.resolutions.bar_prices import ReactiveCharges, ReferenceBar, Toll
from catalogs.snapshot import Catalogs
from sicli.calculators.fields import Period, Text
from sicli.calculators.parameters import Series
from sicli.common.errors import FieldInputError
from sicli.common.exact import plain, rounded
from sicli.common.trace import Step, Traced
from sicli.tariffs import monthly
from sicli.tariffs.bar_factors import sein_history
from sicli.tariffs.calculators.inputs import Amount, Date, Grid
from sicli.tariffs.calculators.results import Origin, OriginField, Pemf, Pemp, Ppm
from sicli.tariffs.indices import indices_of
from sicli.tariffs.isolated import Isolated
from sicli.tariffs.sein import CLASS_NAMES, Sein, updated_prices
from sicli.tariffs.updates import PRICE_PLACES, AppliedFactors
from sicli.tariffs.worksheet import Unavailable, Worksheet, resolution_on


def _bar_names() -> list[str]:
    return sorted({bar.name for resolution in of_kind(BarPriceResolution) for bar in resolution.bars})


BarName = Annotated[
    str, Text("Barra de referencia de generación", help="Por ejemplo, Lima.", suggestions=_bar_names)
]
BarVoltage = Annotated[Decimal | None, Amount("Tensión de la barra (kV)", help="Solo si tiene más de una.")]
_BLOCKS = ("Primer bloque", "Segundo bloque", "Tercer bloque")
_MOST_KVARH = 10**12


@dataclass(frozen=True)
class ByClass:
    regulated: Annotated[Decimal, "Usuario regulado"]
    free: Annotated[Decimal, "Usuario libre"]
    large: Annotated[Decimal, "Gran usuario"]


MainToll = Annotated[ByClass, "Peaje principal, PCSPT + PTSGT (S/ por kW-mes)"]


@dataclass(frozen=True)
class BarPrice:
    name: Annotated[str, "Barra"]
    kv: Annotated[Decimal, "kV"]
    ppm: Ppm
    pemp: Pemp
    pemf: Pemf


@dataclass(frozen=True)
class BarPrices:
    bars: Annotated[tuple[BarPrice, ...], "Precios en barra del SEIN"]
    main_toll: MainToll
    origin: OriginField


def bar_prices(catalogs: Catalogs, date: Date) -> Traced[BarPrices]:
    """Precios en barra y peaje principal del SEIN en un día."""
    sheet, sein = Worksheet(), sein_on(catalogs, date)
    power, energy = sein.price_factors(sheet)
    source = sein.resolution.cite("Art. 2")
    sheet.note("FAPPM × FMR, que multiplica el PPM base de cada barra", power, source)
    sheet.note("FAPEM, que multiplica el PEMP y el PEMF base de cada barra", energy, source)
    bars = tuple(
        BarPrice(bar.name, bar.kv, *updated_prices(bar, power, energy)) for bar in sein.resolution.bars
    )
    return sheet.require(BarPrices(bars, _main_toll(sheet, sein), Origin.of(sein.resolution, sein.applied)))


@dataclass(frozen=True)
class TollRow:
    name: Annotated[str, "Cargo"]
    base: Annotated[Decimal, "Base"]
    factor: Annotated[Decimal | None, "Factor"]
    value: Annotated[Decimal | None, "Vigente"]
    in_operation: Annotated[bool, "En operación"]


@dataclass(frozen=True)
class Tolls:
    connection: Annotated[tuple[TollRow, ...], "Peajes por conexión, PCSPT (S/ por kW-mes)"]
    transmission: Annotated[tuple[TollRow, ...], "Peajes de transmisión, PTSGT (S/ por kW-mes)"]
    main_toll: MainToll
    origin: OriginField


def tolls(catalogs: Catalogs, date: Date) -> Traced[Tolls]:
    """Cada cargo del peaje principal en un día, con su factor."""
    sheet, sein = Worksheet(), sein_on(catalogs, date)

    def row(toll: Toll) -> TollRow:
        if not sein.in_operation(toll):
            return TollRow(toll.name, toll.value, None, None, in_operation=False)
        factor, value = sein.toll_factor(sheet, toll), sein.toll(sheet, toll)
        return TollRow(toll.name, toll.value, factor, value, in_operation=True)

    connection = tuple(map(row, sein.resolution.connection_tolls))
    transmission = tuple(map(row, sein.resolution.transmission_tolls))
    origin = Origin.of(sein.resolution, sein.applied)
    return sheet.require(Tolls(connection, transmission, _main_toll(sheet, sein), origin))


@dataclass(frozen=True)
class MonthlyPrices:
    ppm: Ppm
    main_toll: MainToll
    origin: OriginField


def monthly_prices(
    catalogs: Catalogs,
    period: Annotated[str, Period("Mes facturado", help="Como AAAAMM, por ejemplo 201307.")],
    bar: BarName,
    kv: BarVoltage = None,
) -> Traced[MonthlyPrices]:
    """Precio de potencia y peaje principal de un mes, ponderados por días."""
    sheet, resolution = Worksheet(), resolution_on(BarPriceResolution, first_day(period), "period")
    base = reference_bar(resolution, bar, kv)
    outcomes = [monthly.power_price(catalogs, month_days(period), base.name, base.kv)]
    outcomes += [monthly.main_toll(catalogs, month_days(period), user_class) for user_class in CLASS_NAMES]
    for outcome in outcomes:
        sheet.take(outcome if isinstance(outcome, Unavailable) else Traced(outcome.value, outcome.trace))
    rates = [outcome for outcome in outcomes if isinstance(outcome, monthly.MonthlyRate)]
    power, *by_class = sheet.require(rates).value
    history = sein_history(resolution, indices_of(catalogs))
    origin = Origin.of(resolution, history.on(first_day(period)), history.on(last_day(period)))
    return Traced(
        MonthlyPrices(power.value, ByClass(*(rate.value for rate in by_class)), origin), sheet.trace
    )


@dataclass(frozen=True)
class Reactive:
    inductive: Annotated[tuple[Decimal, ...], "Inductiva, por bloque (ctm por kVARh)"]
    capacitive: Annotated[Decimal, "Capacitiva (ctm por kVARh)"]
    amount: Annotated[Decimal | None, "Importe (S/)"]
    origin: OriginField


def reactive(
    catalogs: Catalogs,
    date: Date,
    grid: Grid = "sein",
    inductive_kvarh: Annotated[
        tuple[Decimal, ...], Series(Amount("Exceso inductivo (kVARh)", most=_MOST_KVARH), _BLOCKS)
    ] = (),
    capacitive_kvarh: Annotated[Decimal | None, Amount("Exceso capacitivo (kVARh)", most=_MOST_KVARH)] = None,
) -> Traced[Reactive]:
    """Cargos por exceso de energía reactiva de las distribuidoras."""
    sheet, resolution = Worksheet(), resolution_on(BarPriceResolution, date)
    applied = (Sein if grid == "sein" else Isolated)(resolution, indices_of(catalogs), date).applied
    inductive, capacitive = _reactive_charges(sheet, resolution.reactive, applied)
    if len(inductive_kvarh) > len(inductive):
        raise FieldInputError(
            "inductive_kvarh", f"Solo hay {len(inductive)} bloques de energía reactiva inductiva."
        )
    lines = list(zip(inductive_kvarh, inductive, strict=False))
    lines += [] if capacitive_kvarh is None else [(capacitive_kvarh, capacitive)]
    amount = None
    if lines:
        amount = rounded(sum((kvarh * charge for kvarh, charge in lines), Decimal(0)) / 100, PRICE_PLACES)
        written = " + ".join(f"{plain(kvarh)} × {plain(charge)}" for kvarh, charge in lines)
        sheet.add(Step(f"Importe = ({written}) / 100", amount, resolution.reactive.source))
    return sheet.require(Reactive(inductive, capacitive, amount, Origin.of(resolution, applied)))


def sein_on(catalogs: Catalogs, day: Date) -> Sein:
    return Sein(resolution_on(BarPriceResolution, day), indices_of(catalogs), day)


def reference_bar(resolution: BarPriceResolution, name: str, kv: Decimal | None) -> ReferenceBar:
    named = resolution.bars_named(name)
    if not named:
        similar = get_close_matches(name.title(), _bar_names(), n=1)
        hint = f"¿Quiso decir {similar[0]}?" if similar else "La calculadora de precios en barra las lista."
        raise FieldInputError("bar", f"«{name}» no es una barra de referencia de {resolution.name}. {hint}")
    matches = [bar for bar in named if kv in (None, bar.kv)]
    if len(matches) != 1:
        raise FieldInputError(
            "kv", f"Indique la tensión de {name}: {' o '.join(plain(bar.kv) for bar in named)} kV."
        )
    return matches[0]


def _main_toll(sheet: Worksheet, sein: Sein) -> ByClass:
    return ByClass(**{name: sum(sein.tolls(sheet, name), Decimal(0)) for name in CLASS_NAMES})


def _reactive_charges(
    sheet: Worksheet, base: ReactiveCharges, applied: AppliedFactors
) -> tuple[tuple[Decimal, ...], Decimal]:
    """The charges of Art. 8, in ctm per kVARh. They are printed with 3 decimals, and have 2 once updated."""
    factor = applied.factor(sheet, "FTC")
    inductive = tuple(
        sheet.note(
            f"Bloque inductivo {number} = {plain(charge)} × FTC",
            rounded(charge * factor, PRICE_PLACES) if applied.updated else charge,
            base.source,
            applied.basis,
        )
        for number, charge in enumerate(base.inductive, 1)
    )
    step = f"Capacitiva = {plain(base.capacitive_multiple)} × bloque inductivo 1"
    return inductive, sheet.note(step, base.capacitive_multiple * inductive[0], base.source)
