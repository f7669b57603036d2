"""Chooses a meter's channels of active and reactive energy, and finds their units."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from catalogs.kinds import folded
from validators.meters.choices import EACH, NONE, UNITS, Choices, ExportError, QuestionError
from validators.reading import units

Rows = NDArray[np.int64]

_OBIS = r"(?<![0-9.])(?:{})\.(?:{})\.[0-9]"
_ANY_OBIS = _OBIS.format("[0-9]{1,2}", "[0-9]{1,2}")
_ACTIVE = re.compile(
    r"(?<!re)activ|(?<!re)actv|(?<![a-z])(?:ea|act|[ap] ?[-+]|[-+][ap])(?![a-z0-9])|"
    + _OBIS.format("[12]", "[0-9]+")
)
_REACTIVE = re.compile(
    r"reac|(?<![a-z])(?:er|[rq]i? ?[-+]|[-+][rq])(?![a-z0-9])|" + _OBIS.format("[3-8]", "[0-9]+")
)
_NOT_ENERGY = re.compile(
    r"volt|tension|corriente|current|frec|freq|factor|aparente|apparent|temp|estado|status|flag|calidad|"
    rf"multipli|constante|(?<![a-z])(?:k?v|a|hz|pf|n|no|nro|item|fila|id)(?![a-z])|#|{_ANY_OBIS}"
)
_OTHER_UNIT = re.compile(r"puls|(?<![a-z])(?:w|var|[kmg]j|hp|kcal|cuentas|counts)(?![a-z])")
_REVERSE = re.compile(
    r"(?<![a-z])(?:rec|exp|q[23]|[aprq] ?-|-[aprq]|entregas?|out)(?![a-z0-9])|recib|receiv|export|"
    r"inyec|genera|excedente|salien|revers|invers|(?:h|activa|active) ?\(?-(?![a-z0-9])|"
    + _OBIS.format("[2467]", "[0-9]+")
)
_NO_FLOW = re.compile(r"exportacion de(?! energia)|generado|exportadora?|empresa de generacion")
_REGISTER = re.compile(r"acum|cumul|totaliz|" + _OBIS.format("[1-8]", "8"))
_ONE_PHASE = re.compile(r"(?<![a-z])(?:(?:fase|phase)(?:[ _-]?[abcrt123]|[ _-]s)|l[123])(?![a-z0-9])")
_FACT = re.compile(r"""[;|\t\x1f,:=]["\s]*[0-9]+(?:[.,][0-9]+)?(?:["\s]*(?:$|[;|\t\x1f,])| ?[kKM])""")
_FEWEST_RISES = 3
_RISES_PER_RESET = 20


@dataclass(frozen=True, eq=False)
class Channel:
    """A meter's readings of one magnitude, in the order of time. `values` are integers of 10 ** -`places`.

    `rows` are the readings' places in the file, and `unread` that of a cell that could not be read.
    """

    number: int
    name: str
    stamps: Rows
    values: Rows
    places: int
    rows: Rows
    unread: int | None

    def says(self, pattern: re.Pattern[str]) -> bool:
        return bool(pattern.search(folded(self.name)))

    @property
    def is_reactive(self) -> bool | None:
        return names_reactive(self.name)

    @cached_property
    def only_rises(self) -> bool:
        """As a register does, but for a rare reset."""
        rises, falls = (int(np.count_nonzero(np.diff(self.values) * sign > 0)) for sign in (1, -1))
        return rises >= _FEWEST_RISES and falls * _RISES_PER_RESET <= rises


@dataclass(frozen=True, slots=True)
class Unit:
    """A channel's unit. A value times `kilos` is in kWh or kVARh or, if it `is_power`, in kW or kVAR."""

    symbol: str
    kilos: Fraction

    @classmethod
    def of(cls, quantity: str, scale: Decimal = Decimal(1)) -> "Unit":
        symbol = quantity if scale == 1 else f"{scale:f} × {quantity}"
        return cls(symbol, Fraction(units.in_kilo(quantity)[1] * scale))

    @property
    def is_power(self) -> bool:
        return not self.symbol.endswith("h")

    def to_energy(self, step: int) -> Fraction:
        return self.kilos * Fraction(step if self.is_power else 60, 60)


@lru_cache(maxsize=1024)
def names_reactive(name: str) -> bool | None:
    """False for the active energy, and None where the name says neither."""
    if by_unit := {"VAR" in unit for unit in units.unit_in(name).quantities if "W" in unit or "VAR" in unit}:
        return by_unit.pop() if len(by_unit) == 1 else None
    return True if _REACTIVE.search(folded(name)) else False if _ACTIVE.search(folded(name)) else None


def is_telling(text: str) -> bool:
    """Whether the words say something of a channel: its unit, its magnitude or its direction."""
    is_short = len(text.split()) == 1
    says = any(pattern.search(folded(text)) for pattern in (_REVERSE, _REGISTER, _OTHER_UNIT) if is_short)
    return bool(says or units.unit_in(text) or names_reactive(text) is not None or re.search(_ANY_OBIS, text))


def titled(preamble: Sequence[str], name: str) -> str:
    """What a title says of a file's only channel, where that rules it out as the customer's active energy."""
    lines = map(units.about_the_values, _without_facts(preamble))
    titles = [line for line in lines if names_reactive(line) is not None]
    if titles and names_reactive(name) is None and all(map(names_reactive, titles)):
        return "reactiva"
    flows = (_NO_FLOW.sub("", folded(title)) for title in titles)
    return "exportada" if any(map(_REVERSE.search, flows)) else ""


def _without_facts(lines: Sequence[str]) -> list[str]:
    """«Demanda máxima (kW);450» says nothing of the readings."""
    return [line for line in lines if not _FACT.search(line) or units.is_statement(line)]


def choose(channels: Sequence[Channel], choices: Choices, step: int) -> tuple[Channel, Channel | None]:
    """The active channel, and the reactive one if there is any."""
    filled = [c for c in channels if len(c.values) or c.unread is not None]
    unnamed = [
        c for c in filled
        if c.is_reactive is None and not (units.unit_in(c.name).quantities or c.says(_NOT_ENERGY))
    ]  # fmt: skip
    reactive = _named(channels, choices.reactive) if choices.reactive not in (None, NONE) else None
    if choices.active not in (None, EACH):
        active = _named(channels, choices.active)
    else:
        named = [c for c in filled if c.is_reactive is False]
        candidates = [c for c in named or unnamed if c is not reactive]
        if candidates and all(c.says(_ONE_PHASE) for c in candidates):
            _check(candidates[0], choices, is_reactive=False)
        left = _narrowed(candidates, choices, step)
        if len(left) != 1 or left[0].says(_REVERSE):
            raise _which("active", left or filled, {EACH: "Cada columna es un medidor"} if left[1:] else {})
        active = left[0]
    if choices.reactive is None:
        named = [c for c in filled if c.is_reactive]
        # Beside a named active channel, a column that does not say what it is cannot be the reactive.
        others = [c for c in named or (unnamed if active.is_reactive is None else []) if c is not active]
        alike = [c for c in others if c.says(_REVERSE) == active.says(_REVERSE)]
        left = _narrowed(alike or others, choices, step)
        if len(left) > 1 or (left and not (named and alike)):
            raise _which("reactive", left, {NONE: "Ninguna"})
        reactive = left[0] if left else None
    if active is reactive:
        raise ExportError(
            f"La columna «{active.name}» no puede ser a la vez la energía activa y la reactiva."
        )
    _check(active, choices, is_reactive=False)
    if reactive:
        _check(reactive, choices, is_reactive=True)
    return active, reactive


@lru_cache(maxsize=256)
def unit_of(name: str, said: tuple[str, ...], chosen: str | None, *, is_reactive: bool) -> Unit:
    """From the channel's name, or else from what the file has `said`, or else from the user."""
    own, base = units.unit_in(name), "VAR" if is_reactive else "W"
    explicit = [line for line in said if units.is_statement(line)]
    stated = [
        u for line in _without_facts(said) for u in units.stated_in(line) if u.quantities and not u.is_money
    ]
    stated = [u for u in stated if any(u.text in line for line in explicit)] or stated
    found = {(q, u.scale) for u in stated for q in u.quantities if "W" in q or "VAR" in q}
    # What a preamble says of one energy holds for the other: beside MWh, the reactive energy is in MVARh.
    of_its_kind = {pair for pair in found if base in pair[0]}
    found = of_its_kind or {(re.sub("W|VAR", base, q), s) for q, s in found}
    if own.quantities:
        if len(own.quantities) > 1:
            raise ExportError(f"La columna «{name}» da dos unidades, en su nombre o en su formato. Deje una.")
        alike = {
            (q, s) for q, s in of_its_kind if any(q.endswith("h") == o.endswith("h") for o in own.quantities)
        }
        named = {(quantity, own.scale) for quantity in own.quantities}
        if alike and not named & alike and (explicit or any(scale != 1 for _, scale in alike)):
            raise ExportError(
                f"La columna «{name}» y el título del archivo dan unidades distintas. Corrija una."
            )
        found = named
    elif own.is_scaled:
        found = {(quantity, own.scale if scale == 1 else None) for quantity, scale in found}
    is_other = _OTHER_UNIT.search(folded(name)) or any("puls" in folded(line) for line in explicit)
    if not (found or is_other) or (len(found) > 1 and not own.quantities):
        options = {key: symbol.replace("W", base) for key, symbol in UNITS.items()}
        if not chosen:
            raise QuestionError(
                f"El archivo no dice en qué unidad está la columna «{name}».", "unit", options
            )
        found = {(options[chosen], own.scale)}
    quantity, scale = found.pop() if len(found) == 1 else ("", None)
    if base not in quantity or (not own.quantities and _OTHER_UNIT.search(folded(name))):
        raise ExportError(
            f"La unidad de la columna «{name}» no es kWh, kW, MWh ni MW, ni su equivalente reactiva. Exporte "
            "el perfil en una de ellas."
        )
    if scale is None:
        raise ExportError(
            f"La escala de la columna «{name}» tiene dos lecturas. Exporte sus valores sin ella."
        )
    return Unit.of(quantity, scale)


def _named(channels: Sequence[Channel], wanted: str) -> Channel:
    words = " ".join(folded(wanted).split())
    for found in (
        [c for c in channels if str(c.number) == wanted],
        [c for c in channels if folded(c.name) == words],
        [c for c in channels if f" {words} " in f" {folded(c.name)} "],
    ):
        if len(found) == 1:
            return found[0]
    listed = ", ".join(f"{channel.number} («{channel.name}»)" for channel in channels)
    raise ExportError(f"«{wanted}» no nombra una sola columna de cifras. Elija por su número: {listed}.")


def _narrowed(candidates: Sequence[Channel], choices: Choices, step: int) -> Sequence[Channel]:
    """Without those that are no rival: a phase, a register, an idle reverse flow, an energy's own demand."""
    tests: tuple[Callable[[Channel], bool], ...] = (
        lambda c: c.says(_ONE_PHASE),
        lambda c: c.says(_REGISTER) or (c.only_rises and not choices.values),
        lambda c: c.says(_REVERSE) and not c.values.any() and c.unread is None,
        lambda c: any(_is_demand_of(c, other, step) for other in candidates),
    )
    for is_no_rival in tests:
        if len(candidates) > 1:
            candidates = [channel for channel in candidates if not is_no_rival(channel)] or candidates
    return candidates


def _is_demand_of(demand: Channel, energy: Channel, step: int) -> bool:
    totals = []
    for channel, is_power in ((demand, True), (energy, False)):
        named = [Unit.of(quantity) for quantity in units.unit_in(channel.name).quantities]
        if [unit.is_power for unit in named] != [is_power]:
            return False
        totals.append(sum(channel.values.tolist()) * named[0].to_energy(step) / 10**channel.places)
    return bool(abs(totals[0] - totals[1]) * 100 <= abs(totals[1]))


def _which(choice: str, offered: Sequence[Channel], others: dict[str, str]) -> QuestionError:
    options = {str(channel.number): channel.name for channel in offered}
    names = ", ".join(f"«{channel.name}»" for channel in offered[:10]) + "…" * (len(offered) > 10)
    what = "activa" if choice == "active" else "reactiva"
    message = f"No se sabe qué columna es la energía {what} que consumió el cliente: {names}."
    return QuestionError(message, choice, options | others)


def _check(channel: Channel, choices: Choices, *, is_reactive: bool) -> None:
    column, remedy = (
        f"La columna «{channel.name}»",
        "Exporte el perfil de carga, con la energía de cada intervalo.",
    )
    if channel.is_reactive not in (None, is_reactive):
        raise ExportError(f"{column} no es de energía {'re' * is_reactive}activa.")
    if channel.says(_ONE_PHASE):
        raise ExportError(
            f"{column} es de una sola fase. Exporte el total de las tres o, si ya lo es, cambie su nombre."
        )
    if channel.says(_REGISTER):
        raise ExportError(f"{column} es un registro acumulado. {remedy}")
    if channel.only_rises and not choices.values:
        raise QuestionError(
            f"{column} parece un registro acumulado: sus valores suben casi sin bajar. {remedy}",
            "values",
            {"interval": "No es acumulado: cada valor es de su intervalo"},
        )
