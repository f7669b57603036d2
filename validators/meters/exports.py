"""Reads a meter's export into exact energies, and says how it read it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import PurePosixPath

import numpy as np

from validators.meters import channels, stamps, statements
from validators.meters.channel_units import unit_of
from validators.meters.channels import Channel, Rows
from validators.meters.choices import Choices, ExportError
from validators.meters.readings import Readings, read_readings
from validators.meters.stamps import shown
from validators.meters.statements import caution
from validators.meters.structure import find_structure
from validators.reading.containers.sources import Source
from validators.reading.conventions import Hint
from validators.reading.text.lines import shown_line
from validators.report.policy import Limits

_DIGITS = 18  # of a 64-bit integer
_SOUND = r"(?i)^(?:[-0]*|ok|normal|real|v[aá]lid[oa]?|buen[oa]|good|correct[oa])$"
_STATUSES_NAMED = 5


@dataclass(frozen=True, slots=True)
class Energies:
    """One channel's readings, by the end of their interval. A value times `factor` is in kWh or kVARh."""

    ends: Rows
    values: Rows
    factor: Fraction


@dataclass(frozen=True, slots=True)
class Heading:
    """What one file says of one meter. `remarks` say how it was read.

    `meter` is its serial number or its column's name, and `ratio` quotes a multiplier that the file gives.
    """

    name: str
    meter: str | None
    supply: str | None
    ratio: str | None
    step_minutes: int
    remarks: Sequence[str]

    @property
    def known_as(self) -> str:
        """Its serial number, or else its file's or sheet's name."""
        return self.meter or re.sub(r"\.\w{2,4}$", "", PurePosixPath(self.name).name).upper()

    @property
    def title(self) -> str:
        return self.name + f", medidor {self.meter}" * bool(self.meter)


@dataclass(frozen=True, slots=True)
class Export:
    """One meter's readings in one file."""

    heading: Heading
    active: Energies
    reactive: Energies


_NO_ENERGIES = Energies(np.empty(0, np.int64), np.empty(0, np.int64), Fraction(1))


def read_export(name: str, source: Source, choices: Choices, limits: Limits) -> list[Export]:
    """One for each meter in the file. Raises InputError, or QuestionError where a choice would settle it."""
    file = _ExportFile(name, read_readings(find_structure(source, limits), choices), choices)
    exports = []
    for meter in file.readings.meters:
        try:
            exports.append(file.export(meter))
        except ExportError as error:
            if len(file.readings.meters) > 1:
                error.args = (f"Medidor {meter}. {error}",)
            raise
    if not any(len(export.active.ends) + len(export.reactive.ends) for export in exports):
        raise ExportError("El archivo no tiene ninguna columna con lecturas.")
    return exports


class _ExportFile:
    """A file's readings, meter by meter. Only the faults of the channels that are used count."""

    def __init__(self, name: str, readings: Readings, choices: Choices) -> None:
        self.readings, self._name, self._choices, self._said = readings, name, choices, readings.said
        if zoned := next(filter(statements.is_another_zone, self._said), None):
            raise ExportError(f"El archivo dice «{shown_line(zoned)}». Exporte el perfil en la hora de Lima.")
        frame = readings.frame
        self._lines, self._stamps, self._places, self._is_unread = (
            frame[column].to_numpy() for column in ("line", "stamp", "places", "is_unread")
        )
        self._digits, self._is_read = (
            frame["digits"].fill_null(0).to_numpy(),
            frame["digits"].is_not_null().to_numpy(),
        )
        self._marks = readings.marks
        self._ratio = next(filter(None, map(statements.ratio_in, self._said)), None)

    def export(self, meter: str | None) -> Export:
        own = self.readings.meters[meter]
        written = [self._stamps[channel.rows] for channel in own]
        is_start = self._marks == "start"
        step = stamps.step_of(_distinct(written)) if is_start else 0
        moved = [stamps.with_midnights_moved(each + step, -1 if is_start else 1) - step for each in written]
        every = [self._channel(*channel, when) for channel, when in zip(own, moved, strict=True)]
        distinct = _distinct(moved)
        step, energies = stamps.step_of(distinct), [_NO_ENERGIES, _NO_ENERGIES]
        is_empty = not any(len(channel.values) or channel.unread is not None for channel in every)
        used = (None, None) if is_empty else channels.choose(every, self._choices, step)
        columns = " y ".join(f"«{name}»" for name in self.readings.stamp_names)
        remarks = [
            f"{len(distinct):,} lecturas cada {step} min, del {shown(distinct[0])} al {shown(distinct[-1])}.",
            f"Fecha y hora: {columns}, como el {'inicio' if is_start else 'fin'} de cada intervalo.",
        ]
        for is_reactive, channel in zip((False, True), used, strict=True):
            how = "ninguna columna; queda vacía"
            if channel:
                energies[is_reactive], how = self._energies(channel, step, is_reactive=is_reactive)
            remarks.append(f"Energía {'re' * is_reactive}activa: {how}.")
        if any((one != other).any() for one, other in zip(written, moved, strict=True)):
            remarks.append("Las 00:00 siguen a la última lectura de su día, y se leyeron como las 24:00.")
        unused = [channel for channel in every if channel not in used and len(channel.values)]
        repeats = len(used[0].values) - len(energies[0].values) if used[0] else 0
        remarks += [*self._omissions(unused, repeats), *self._cautions(meter, distinct)]
        ratios = [c for c in unused if c.says(statements.RATIO) and (c.values != 10**c.places).any()]
        ratios += [c for c in used if c and statements.is_multiplied(c.name)]
        ratio = self._ratio or next((f"la columna «{channel.name}»" for channel in ratios), None)
        number = meter or statements.value_in(self._said, statements.METER)
        return Export(Heading(self._name, number, self._supply(meter), ratio, step, remarks), *energies)

    def _channel(self, number: int, name: str, rows: Rows, when: Rows) -> Channel:
        unread = rows[self._is_unread[rows]]
        order = np.argsort(when, kind="stable")
        order = order[self._is_read[rows[order]]]
        rows = rows[order]
        digits, places = self._digits[rows], self._places[rows].astype(np.int64)
        # Digits past the 18th of the channel's largest reading are a float's noise, and are dropped.
        largest = int((np.abs(digits) // 10 ** np.minimum(places, _DIGITS)).max(initial=0))
        common = max(0, min(int(places.max(initial=0)), _DIGITS - len(str(largest))))
        up, down = (10 ** np.clip(shift, 0, _DIGITS) for shift in (common - places, places - common))
        first_unread = int(unread[0]) if len(unread) else None
        return Channel(number, name, when[order], digits * up // down, common, rows, first_unread)

    def _energies(self, channel: Channel, step: int, *, is_reactive: bool) -> tuple[Energies, str]:
        """The channel without its repeated rows, and how it was converted."""
        unit = unit_of(channel.name, self._said, self._choices.unit, is_reactive=is_reactive)
        if channel.unread is not None:
            place = f"Línea {self._lines[channel.unread]}, «{channel.name}»"
            raise self.readings.figures.error(channel.unread, place)
        lines, values = self._lines[channel.rows], channel.values
        if not is_reactive and len(negative := lines[values < 0]):
            raise ExportError(
                f"Línea {negative[0]}: la energía activa es negativa. Exporte aparte el canal de lo que "
                "consumió el cliente."
            )
        is_new = np.diff(channel.stamps, prepend=-1) != 0
        if len(at := np.flatnonzero(~is_new[1:] & (values[1:] != values[:-1]))):
            raise ExportError(
                f"Las líneas {lines[at[0]]} y {lines[at[0] + 1]} dan lecturas distintas para el "
                f"{shown(channel.stamps[at[0]])}. Deje una sola, y un medidor por archivo."
            )
        ends = channel.stamps[is_new] + step * (self._marks == "start")
        how = f" de potencia media, por {step}/60 de hora" if unit.is_power else ""
        energies = Energies(ends, values[is_new], unit.to_energy(step) / 10**channel.places)
        return energies, f"«{channel.name}», en {unit.symbol}{how}"

    def _supply(self, meter: str | None) -> str | None:
        column = self.readings.labels[meter]["supply"]
        named = (
            column.drop_nulls().unique(maintain_order=True).to_list()
            if column.null_count() < len(column)
            else []
        )
        if len(named) > 1:
            one, other = map(shown_line, named[:2])
            raise ExportError(
                f"Hay lecturas de varios suministros, como «{one}» y «{other}». "
                "Deje cada uno en su archivo, o agregue una columna «Medidor» que los distinga."
            )
        return named[0] if named else statements.value_in(self._said, statements.SUPPLY)

    def _omissions(self, unused: Sequence[Channel], repeats: int) -> Iterator[str]:
        if self.readings.figures.conventions.mark is Hint.COMMA:
            yield "La coma se leyó como separador decimal."
        if unused:
            yield f"Columnas que no se usaron: {', '.join(f'«{channel.name}»' for channel in unused)}."
        if repeats:
            yield f"Filas repetidas, que se contaron una vez: {repeats:,}."
        yield from self.readings.remarks

    def _cautions(self, meter: str | None, distinct: Rows) -> Iterator[str]:
        if not self._marks and distinct[0] % stamps.DAY == 0:
            yield caution(
                "empieza a las 00:00. Compruebe si el medidor marca el inicio de cada intervalo, y no su fin."
            )
        labels = self.readings.labels[meter]
        if labels["status"].null_count() == len(labels):
            return
        odd = labels.filter(~labels["status"].str.contains(_SOUND))
        if counts := odd["status"].value_counts(sort=True).rows()[:_STATUSES_NAMED]:
            named = ", ".join(f"«{shown_line(status)}» ({count:,})" for status, count in counts)
            yield caution(f"se usaron lecturas que el medidor marca como {named}. Quite las que no valgan.")


def _distinct(stamps: Sequence[Rows]) -> Rows:
    ordered: Rows = np.sort(np.concatenate(stamps), kind="stable")
    return np.compress(np.diff(ordered, prepend=ordered[0] - 1) != 0, ordered)
