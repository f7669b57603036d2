"""Chooses an export's columns of active and reactive energy, and finds their units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from catalogs.kinds import folded
from validators.meters.choices import NO_COLUMN, Choices, ExportError, QuestionError, Unit
from validators.reading import units

_UNITS = {unit.symbol(reactive=reactive): (unit, reactive) for unit in Unit for reactive in (False, True)}
_ACTIVE = re.compile(r"(?<!re)activ|(?<!re)actv|(?<![a-z])(?:ea|act)(?![a-z])")
_REACTIVE = re.compile(r"reac|(?<![a-z])er(?![a-z])")
_NOT_ENERGY = re.compile(
    r"volt|tension|corriente|current|frec|freq|factor|aparente|apparent|temp|estado|status|flag|calidad|"
    r"(?<![a-z])(?:k?v|a|hz|pf|n|no|nro|item|fila|id)(?![a-z])|#"
)
_OTHER_UNIT = re.compile(r"puls|(?<![a-z])(?:w|var|[kmg]j|hp|kcal|cuentas|counts)(?![a-z])")
_SCALED = re.compile(r"(?<![a-z])[x×*/] ?10|10\^")
_REVERSE = re.compile(r"(?<![a-z])(?:rec|exp|q[23])(?![a-z])|recib|receiv|export|inyect|genera|h ?-\)?$")
_REGISTER = re.compile(r"acum|cumul|totaliz|(?<![0-9.])[1-4]\.8\.[0-9]")
_ONE_PHASE = re.compile(r"(?<![a-z])(?:(?:fase|phase)(?:[ _-]?[abcrt123]|[ _-]s)|l[123])(?![a-z0-9])")
_STATED_UNIT = re.compile(r"unidad|\bunits?\b|valores en|expresad")
_FEWEST_RISES = 3
_RISES_PER_RESET = 20


@dataclass(frozen=True, eq=False)
class Channel:
    """A column of figures, with its values in the order of time. `number` counts columns from 1.

    It `has_unread` values where some cell is neither a number nor a missing reading.
    """

    number: int
    name: str
    values: Sequence[Decimal | None]
    has_unread: bool = False

    @cached_property
    def quantities(self) -> frozenset[str]:
        return units.unit_in(self.name).quantities

    @cached_property
    def is_reactive(self) -> bool | None:
        return names_reactive(self.name)

    @property
    def may_be_energy(self) -> bool:
        is_other = self.quantities or _NOT_ENERGY.search(folded(self.name))
        return self.is_reactive is not None or not is_other

    @property
    def is_reverse(self) -> bool:
        """Whether its name says that the energy flows out of the customer's site."""
        return bool(_REVERSE.search(folded(self.name)))

    @cached_property
    def readings(self) -> list[Decimal]:
        return [value for value in self.values if value is not None]

    @property
    def is_named_register(self) -> bool:
        return bool(_REGISTER.search(folded(self.name)))

    @property
    def is_one_phase(self) -> bool:
        return bool(_ONE_PHASE.search(folded(self.name)))

    @cached_property
    def only_rises(self) -> bool:
        """As a register does, but for a rare reset."""
        rises = sum(earlier < later for earlier, later in pairwise(self.readings))
        falls = sum(earlier > later for earlier, later in pairwise(self.readings))
        return rises >= _FEWEST_RISES and falls * _RISES_PER_RESET <= rises

    @property
    def named_unit(self) -> Unit | None:
        known = [_UNITS[quantity][0] for quantity in self.quantities if quantity in _UNITS]
        return known[0] if len(known) == len(self.quantities) == 1 else None


def names_reactive(name: str) -> bool | None:
    """False for the active energy, and None where the name says neither."""
    if by_unit := {"VAR" in unit for unit in units.unit_in(name).quantities if "W" in unit or "VAR" in unit}:
        return by_unit.pop() if len(by_unit) == 1 else None
    return True if _REACTIVE.search(folded(name)) else False if _ACTIVE.search(folded(name)) else None


def choose(
    channels: Sequence[Channel], choices: Choices, step_minutes: int
) -> tuple[Channel, Channel | None]:
    """The active channel, and the reactive one if there is any."""
    filled = [channel for channel in channels if channel.readings or channel.has_unread]
    unnamed = [channel for channel in filled if channel.may_be_energy and channel.is_reactive is None]
    reactive = _named(channels, choices.reactive) if choices.reactive not in (None, NO_COLUMN) else None
    if choices.active:
        active = _named(channels, choices.active)
    else:
        named = [channel for channel in filled if channel.is_reactive is False]
        candidates = [channel for channel in named or unnamed if channel is not reactive]
        if candidates and all(channel.is_one_phase for channel in candidates):
            raise _one_phase(candidates[0])
        active = _only(_narrowed(candidates, choices, step_minutes), "active", filled)
    if choices.reactive is None:
        named = [channel for channel in filled if channel.is_reactive]
        # Beside a named active channel, a column that does not say what it is cannot be the reactive.
        others = [c for c in named or (unnamed if active.is_reactive is None else []) if c is not active]
        alike = [channel for channel in others if channel.is_reverse == active.is_reverse]
        if left := _narrowed(alike or others, choices, step_minutes):
            reactive = _only(left, "reactive", others, is_sure=bool(named))
    for channel, is_reactive in ((active, False), (reactive, True)):
        if channel:
            _check(channel, is_reactive, choices)
    if active is reactive:
        raise ExportError(
            f"La columna «{active.name}» no puede ser a la vez la energía activa y la reactiva."
        )
    return active, reactive


def unit_of(channel: Channel, preamble: Sequence[str], choices: Choices, *, is_reactive: bool) -> Unit:
    """From its name, or else from the preamble, or else from the user."""
    name = folded(channel.name)
    if _SCALED.search(name) or units.unit_in(name).is_scaled:
        raise ExportError(f"La columna «{channel.name}» tiene una escala. Exporte sus valores sin ella.")
    if channel.named_unit:
        return channel.named_unit
    lines = [line for line in preamble if _STATED_UNIT.search(folded(line))]
    stated = {quantity for line in lines for quantity in units.unit_in(line).quantities}
    if channel.quantities or _OTHER_UNIT.search(name) or stated - {*_UNITS, "kVA", "kVAh"}:
        raise ExportError(
            f"La unidad de la columna «{channel.name}» no es kWh, kW, MWh ni MW, ni su equivalente "
            "reactiva. Exporte el perfil en una de ellas."
        )
    own = {_UNITS[symbol][0] for symbol in stated & _UNITS.keys() if _UNITS[symbol][1] == is_reactive}
    if len(own) == 1:
        return own.pop()
    if choices.unit:
        return Unit(choices.unit)
    options = {unit.value: unit.symbol(reactive=is_reactive) for unit in Unit}
    raise QuestionError(
        f"El archivo no dice en qué unidad está la columna «{channel.name}».", "unit", options
    )


def _named(channels: Sequence[Channel], wanted: str) -> Channel:
    found = [c for c in channels if str(c.number) == wanted] or [
        c for c in channels if folded(c.name).split() == folded(wanted).split()
    ]
    if len(found) == 1:
        return found[0]
    listed = ", ".join(f"{channel.number} («{channel.name}»)" for channel in channels)
    raise ExportError(f"«{wanted}» no nombra una sola columna de cifras. Elija por su número: {listed}.")


def _narrowed(candidates: Sequence[Channel], choices: Choices, step_minutes: int) -> Sequence[Channel]:
    """Without those that are no rival: a phase, a register, an idle reverse flow, an energy's own demand."""

    def is_demand_of_another(channel: Channel) -> bool:
        return any(_is_demand_of(channel, other, step_minutes) for other in candidates)

    for is_no_rival in (
        lambda channel: channel.is_one_phase,
        lambda channel: channel.is_named_register or (channel.only_rises and not choices.values),
        lambda channel: channel.is_reverse and not (any(channel.readings) or channel.has_unread),
        is_demand_of_another,
    ):
        candidates = [channel for channel in candidates if not is_no_rival(channel)] or candidates
    return candidates


def _is_demand_of(demand: Channel, energy: Channel, step_minutes: int) -> bool:
    per_hour, unit = demand.named_unit, energy.named_unit
    if not (per_hour and unit and per_hour.is_power and not unit.is_power):
        return False
    total = sum(energy.readings, Decimal()) * unit.thousands * 60
    return abs(sum(demand.readings, Decimal()) * per_hour.thousands * step_minutes - total) * 100 <= abs(
        total
    )


def _only(
    candidates: Sequence[Channel], choice: str, offered: Sequence[Channel], *, is_sure: bool = True
) -> Channel:
    if len(candidates) == 1 and is_sure and not (choice == "active" and candidates[0].is_reverse):
        return candidates[0]
    if not offered:
        raise ExportError("El archivo no tiene ninguna columna con lecturas.")
    what = "activa" if choice == "active" else "reactiva"
    options = {str(channel.number): channel.name for channel in candidates or offered}
    names = ", ".join(f"«{name}»" for name in options.values())
    if choice == "reactive":
        options[NO_COLUMN] = "Ninguna"
    raise QuestionError(
        f"No se sabe qué columna es la energía {what} que consumió el cliente: {names}.", choice, options
    )


def _check(channel: Channel, is_reactive: bool, choices: Choices) -> None:
    if channel.is_reactive not in (None, is_reactive):
        raise ExportError(f"La columna «{channel.name}» no es de energía {'re' * is_reactive}activa.")
    if channel.is_one_phase:
        raise _one_phase(channel)
    remedy = "Exporte el perfil de carga, con la energía de cada intervalo."
    if channel.is_named_register:
        raise ExportError(f"La columna «{channel.name}» es un registro acumulado. {remedy}")
    if channel.only_rises and not choices.values:
        raise QuestionError(
            f"La columna «{channel.name}» parece un registro acumulado: sube de {channel.readings[0]:f} a "
            f"{max(channel.readings):f} casi sin bajar. {remedy}",
            "values",
            {"interval": "No es acumulado: cada valor es de su intervalo"},
        )


def _one_phase(channel: Channel) -> ExportError:
    return ExportError(
        f"La columna «{channel.name}» es de una sola fase. Exporte el total de las tres o, si ya lo es, "
        "cambie el nombre de la columna."
    )
