"""Chooses a meter's channels of active and reactive energy."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from catalogs.kinds import folded
from validators.meters.channel_units import OTHER_UNIT, Unit, without_facts
from validators.meters.choices import EACH, NONE, Choices, ExportError, QuestionError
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
_REVERSE = re.compile(
    r"(?<![a-z])(?:rec|exp|q[23]|[aprq] ?-|-[aprq]|entregas?|out)(?![a-z0-9])|recib|receiv|export|"
    r"inyec|genera|excedente|salien|revers|invers|(?:h|activa|active) ?\(?-(?![a-z0-9])|"
    + _OBIS.format("[2467]", "[0-9]+")
)
_NO_FLOW = re.compile(r"exportacion de(?! energia)|generado|exportadora?|empresa de generacion")
_REGISTER = re.compile(r"acum|cumul|totaliz|" + _OBIS.format("[1-8]", "8"))
_ONE_PHASE = re.compile(r"(?<![a-z])(?:(?:fase|phase)(?:[ _-]?[abcrt123]|[ _-]s)|l[123])(?![a-z0-9])")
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
        """Whether the values rise as a cumulative register's do, but for a rare reset."""
        rises, falls = (int(np.count_nonzero(np.diff(self.values) * sign > 0)) for sign in (1, -1))
        return rises >= _FEWEST_RISES and falls * _RISES_PER_RESET <= rises


@lru_cache(maxsize=1024)
def names_reactive(name: str) -> bool | None:
    """False for the active energy, and None where the name says neither."""
    if by_unit := {"VAR" in unit for unit in units.unit_in(name).quantities if "W" in unit or "VAR" in unit}:
        return by_unit.pop() if len(by_unit) == 1 else None
    return True if _REACTIVE.search(folded(name)) else False if _ACTIVE.search(folded(name)) else None


def is_telling(text: str) -> bool:
    """Whether the words say something of a channel: its unit, its magnitude or its direction."""
    is_short = len(text.split()) == 1
    says = any(pattern.search(folded(text)) for pattern in (_REVERSE, _REGISTER, OTHER_UNIT) if is_short)
    return bool(says or units.unit_in(text) or names_reactive(text) is not None or re.search(_ANY_OBIS, text))


def titled(preamble: Sequence[str], name: str) -> str:
    """The word to add to a file's only channel, where a title says that it is reactive or exported."""
    lines = map(units.about_the_values, without_facts(preamble))
    titles = [line for line in lines if names_reactive(line) is not None]
    if titles and names_reactive(name) is None and all(map(names_reactive, titles)):
        return "reactiva"
    flows = (_NO_FLOW.sub("", folded(title)) for title in titles)
    return "exportada" if any(map(_REVERSE.search, flows)) else ""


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
    """Drops single phases, registers, idle reverse flows and demands, as long as a candidate is left."""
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
