"""Reads a meter's export into exact energies, and says how it read it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from pathlib import PurePosixPath

import numpy as np
import polars as pl

from catalogs.kinds import folded
from validators.meters import cautions, channels, timeline
from validators.meters.channels import Channel
from validators.meters.choices import Choices, ExportError, QuestionError, Unit
from validators.meters.structure import (
    FIRST_CHANNEL_FIELD,
    METER_FIELD,
    NO_READING,
    STAMP_FIELD,
    STATUS_FIELD,
    SUPPLY_FIELD,
    Structure,
    find_structure,
    meter_named_in,
    supply_named_in,
)
from validators.meters.timeline import MINUTE, shown
from validators.reading import units, wording
from validators.reading.arrays import Positions, to_mask
from validators.reading.containers.sources import Source
from validators.reading.conventions import AMBIGUOUS, Hint
from validators.reading.structure.recognition import Head
from validators.reading.structure.shape import FORM_TITLE, Shape
from validators.reading.tables import Batch, Table
from validators.reading.text.lines import PADDING, shown_line
from validators.reading.values.dates import STAMP_FORMAT
from validators.reading.values.parsing import Remark
from validators.report.policy import Limits

Energies = tuple[Fraction | None, Fraction | None]
"""Active kWh and reactive kVARh. None is a gap."""

_MOST_ROWS = 1_000_000
_MOST_KWH = 10**10
_MARKS = {"point": Hint.POINT, "comma": Hint.COMMA}
_ORDERS = {"dmy": Hint.DAY_FIRST, "mdy": Hint.MONTH_FIRST}
_ZONE = re.compile(r"(?:zona|zone|huso|hora).*(?:utc|gmt)(?!\s?[-−–]\s?0?5)")


@dataclass(frozen=True, slots=True)
class Export:
    """One meter's readings in one file, by the end of their interval.

    `meter` is its serial number and `supply` its site, if the file shows them. `remarks` say how it was read.
    """

    name: str
    meter: str | None
    supply: str | None
    step_minutes: int
    readings: Mapping[datetime, Energies]
    remarks: Sequence[str]

    @property
    def known_as(self) -> str:
        """Its serial number, or else its file's or sheet's name."""
        return self.meter or re.sub(r"\.\w{2,4}$", "", PurePosixPath(self.name).name).upper()


def read_export(name: str, source: Source, choices: Choices, limits: Limits) -> list[Export]:
    """One for each meter in the file. Raises InputError, or QuestionError where a choice would settle it."""
    file = _ExportFile(source, choices, replace(limits, rows=_MOST_ROWS))
    return [file.export(name, meter, rows) for meter, rows in file.rows_by_meter().items()]


class _ExportFile:
    """An export's cells, parsed by the reader. Only the faults of the columns that are used count."""

    structure: Structure

    def __init__(self, source: Source, choices: Choices, limits: Limits) -> None:
        self._choices = choices
        self._table = Table(source, [], limits, find_shape=self._find_shape)
        self._batches = self._read()
        self._check_other_lines()
        self._check_column(STAMP_FIELD)
        self._cells = pl.concat(batch.text() for batch in self._batches)
        self._lines = np.concatenate([batch.cells.lines for batch in self._batches]).tolist()
        self._stamps = self._cells.to_series().str.to_datetime(STAMP_FORMAT).to_list()
        if None in self._stamps:
            raise ExportError(f"Línea {self._lines[self._stamps.index(None)]}: faltan la fecha y la hora.")

    def _find_shape(self, head: Head, separators: str) -> Shape:
        self.structure = find_structure(head, separators)
        return self.structure.shape

    def _read(self) -> list[Batch]:
        table, choices = self._table, self._choices
        batches = list(table.batches())
        assumed = table.conventions
        table.settle()
        if mark := _MARKS.get(choices.decimal or ""):
            table.conventions = replace(table.conventions, mark=mark, groups_thousands=True)
        if order := _ORDERS.get(choices.dates or ""):
            table.conventions = replace(table.conventions, order=order, short_year_order=order)
        batches = batches if table.conventions == assumed else list(table.batches())
        for batch in batches:
            if len(rows := np.flatnonzero(batch.cells.wrong_field_count)[:1]):
                raise ExportError(
                    f"Línea {batch.cells.lines[rows[0]]}: tiene {batch.cells.counts[rows[0]]} columnas, y "
                    f"las demás {table.shape.width}. Corríjala, o quítela si no es una lectura."
                )
        return batches

    def _check_other_lines(self) -> None:
        if zoned := next((line for line in self.structure.preamble if _ZONE.search(folded(line))), None):
            raise ExportError(f"El archivo dice «{shown_line(zoned)}». Exporte el perfil en la hora de Lima.")
        for note in self._table.notes:
            text = note.value or ""
            is_heading = meter_named_in(text) not in (None, self._meter) or (
                units.unit_in(text).quantities and not re.search(r"\b[0-9]", text)
            )
            if note.rule is FORM_TITLE and is_heading:
                raise ExportError(
                    f"Línea {note.line}: «{text}» empieza otra exportación. Deje cada una en su archivo."
                )

    def _first_fault(self, field: int) -> tuple[Batch, Remark, Positions] | None:
        for batch in self._batches:
            written = batch.cells.field(field).str.strip_chars(PADDING)
            is_gap = to_mask(written.str.contains(f"^{NO_READING}$")) & (field != STAMP_FIELD)
            for remark, rows in batch.column(field).remarks:
                if not remark.rule.is_form and len(faulty := rows[~is_gap[rows]]):
                    return batch, remark, faulty[:1]
        return None

    def _check_column(self, field: int) -> None:
        if fault := self._first_fault(field):
            batch, remark, rows = fault
            value, message = wording.remarks(batch, batch.column(field), rows, remark)[
                "value", "message"
            ].row(0)
            where = f"Línea {batch.cells.lines[rows[0]]}, «{batch.column(field).field.header}»"
            if remark.rule is AMBIGUOUS:
                self._ask_convention(field, f"{where}: «{value}»")
            raise ExportError(f"{where}: {message}")

    def _ask_convention(self, field: int, place: str) -> None:
        if field == STAMP_FIELD and not self._choices.dates:
            options = {"dmy": "Día, mes y año", "mdy": "Mes, día y año"}
            raise QuestionError(f"{place} no aclara si va primero el día o el mes.", "dates", options)
        if field != STAMP_FIELD and not self._choices.decimal:
            options = {"point": "Punto decimal y coma de miles", "comma": "Coma decimal y punto de miles"}
            raise QuestionError(f"{place} no aclara cuál es el separador decimal.", "decimal", options)

    @property
    def _meter(self) -> str | None:
        return next(filter(None, map(meter_named_in, self.structure.preamble)), None)

    def rows_by_meter(self) -> dict[str | None, list[int]]:
        rows: defaultdict[str | None, list[int]] = defaultdict(list)
        for row, meter in enumerate(self._cells[str(METER_FIELD)]):
            rows[meter].append(row)
        if None in rows and len(rows) > 1:
            raise ExportError(f"Línea {self._lines[rows[None][0]]}: falta el medidor.")
        return {meter or self._meter: own for meter, own in rows.items()}

    def export(self, name: str, meter: str | None, rows: Sequence[int]) -> Export:
        supply = self._supply(rows)
        written = [self._stamps[row] for row in rows]
        advanced = timeline.with_midnights_advanced(written)
        stamps, rows = zip(*sorted(zip(advanced, rows, strict=True)), strict=True)
        step = timeline.step_of(list(dict.fromkeys(stamps)))
        every = self._channels(rows)
        active, reactive = channels.choose(list(every), self._choices, step)
        for channel in filter(None, (active, reactive)):
            self._check_column(every[channel])
        marks = self._choices.stamps or self.structure.marks or "end"
        ends = [stamp + step * MINUTE for stamp in stamps] if marks == "start" else stamps
        energies = zip(self._energies(active, step), self._energies(reactive, step, len(rows)), strict=True)
        readings = self._without_repeats(ends, rows, list(energies))
        used = " y ".join(f"«{name}»" for name in self.structure.stamp_names)
        unused = [channel for channel in every if channel not in (active, reactive)]
        remarks = [
            f"{len(readings):,} lecturas cada {step} min, del {shown(stamps[0])} al {shown(stamps[-1])}.",
            f"Fecha y hora: {used}, como el {'inicio' if marks == 'start' else 'fin'} de cada intervalo.",
            f"Energía activa: {self._describe(active, step, is_reactive=False)}.",
            f"Energía reactiva: {self._describe(reactive, step, is_reactive=True)}.",
            *self._omissions(unused, len(rows) - len(readings)),
            *self._stamp_warnings(stamps, is_advanced=advanced is not written),
            *cautions.of_preamble(self.structure.preamble),
            *cautions.of_unused(unused),
            *cautions.of_statuses(self._cells[str(STATUS_FIELD)].gather(list(rows))),
        ]
        return Export(name, meter, supply, step, readings, remarks)

    def _supply(self, rows: Sequence[int]) -> str | None:
        named = self._cells[str(SUPPLY_FIELD)].gather(list(rows)).drop_nulls().unique(maintain_order=True)
        if len(named) > 1:
            one, other = map(shown_line, named[:2])
            raise ExportError(
                f"Hay lecturas de varios suministros, como «{one}» y «{other}». "
                "Deje cada uno en su archivo, o agregue una columna «Medidor» que los distinga."
            )
        return next(filter(None, (*named, *map(supply_named_in, self.structure.preamble))), None)

    def _channels(self, rows: Sequence[int]) -> dict[Channel, int]:
        """Each with its field's number."""
        shape, cells = self._table.shape, self._cells[list(rows)]
        found = {}
        for field, position in zip(shape.layout.fields, shape.columns, strict=True):
            if field.number >= FIRST_CHANNEL_FIELD and position is not None:
                values = [text and Decimal(text) for text in cells[str(field.number)]]
                is_unread = self._first_fault(field.number) is not None
                found[Channel(position + 1, field.header, values, is_unread)] = field.number
        return found

    def _unit(self, channel: Channel, *, is_reactive: bool) -> Unit:
        return channels.unit_of(channel, self.structure.preamble, self._choices, is_reactive=is_reactive)

    def _energies(
        self, channel: Channel | None, step: int, count: int | None = None
    ) -> list[Fraction | None]:
        """`count` is given for the reactive channel, which may be absent."""
        if channel is None:
            return [None] * (count or 0)
        unit = self._unit(channel, is_reactive=count is not None)
        factor = Fraction(step if unit.is_power else 60, 60) * unit.thousands
        return [None if value is None else Fraction(value) * factor for value in channel.values]

    def _without_repeats(
        self, ends: Sequence[datetime], rows: Sequence[int], energies: Sequence[Energies]
    ) -> dict[datetime, Energies]:
        readings: dict[datetime, Energies] = {}
        for index, (end, row, pair) in enumerate(zip(ends, rows, energies, strict=True)):
            if pair[0] is not None and pair[0] < 0:
                raise ExportError(
                    f"Línea {self._lines[row]}: la energía activa es negativa. Exporte aparte el canal de lo "
                    "que consumió el cliente."
                )
            if any(energy and abs(energy) >= _MOST_KWH for energy in pair):
                raise ExportError(
                    f"Línea {self._lines[row]}: la lectura no cabe en la Tabla 4. Revise su unidad."
                )
            if readings.setdefault(end, pair) != pair:
                raise ExportError(
                    f"Las líneas {self._lines[rows[index - 1]]} y {self._lines[row]} dan lecturas distintas "
                    f"para el {shown(self._stamps[row])}. Deje una sola, y un medidor por archivo."
                )
        return readings

    def _describe(self, channel: Channel | None, step: int, *, is_reactive: bool) -> str:
        if channel is None:
            return "ninguna columna; queda vacía"
        unit = self._unit(channel, is_reactive=is_reactive)
        how = f" de potencia media, por {step}/60 de hora" if unit.is_power else ""
        return f"«{channel.name}», en {unit.symbol(reactive=is_reactive)}{how}"

    def _omissions(self, unused: Sequence[Channel], repeats: int) -> Iterator[str]:
        conventions, shape = self._table.conventions, self._table.shape
        if conventions.mark is Hint.COMMA:
            yield "La coma se leyó como separador decimal."
        if conventions.order is Hint.MONTH_FIRST:
            yield "Las fechas se leyeron con el mes antes del día."
        if names := [f"«{channel.name}»" for channel in unused if channel.readings]:
            yield f"Columnas que no se usaron: {', '.join(names)}."
        if repeats:
            yield f"Filas repetidas, que se contaron una vez: {repeats:,}."
        notes = (note for note in self._table.notes if note.rule is FORM_TITLE)
        if lines := [str(note.line) for note in notes if (note.line or 0) > shape.first_line]:
            yield f"Líneas que no son lecturas: {', '.join(lines[:10])}{'…' * (len(lines) > 10)}."

    def _stamp_warnings(self, stamps: Sequence[datetime], *, is_advanced: bool) -> Iterator[str]:
        if is_advanced:
            yield "Las 00:00 siguen a la última lectura de su día, y se leyeron como las 24:00."
        first, last = stamps[0], stamps[-1]
        is_unsaid = not (self._choices.stamps or self.structure.marks)
        if is_unsaid and (first.hour, first.minute, last.hour) == (0, 0, 23) and last.minute >= 45:
            yield cautions.caution(
                f"empieza a las 00:00 y termina a las {last:%H:%M}. Compruebe si el medidor marca "
                "el inicio de cada intervalo, y no su fin."
            )
