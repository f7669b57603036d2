"""Curves that are written in any layout, as any meter might write them, come back whole, with their gaps."""

import random
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.validators.meters.converting import by_meter

START = datetime(2024, 2, 28)
METERS = ("16384921", "20240117")
DAYS = ("%d/%m/%Y", "%Y-%m-%d", "%Y%m%d", "%m/%d/%Y")


@dataclass
class Written:
    """`cells` has each meter's active and reactive readings, as text. A lost one is empty."""

    cells: dict
    units: tuple
    step: int
    day: str
    chance: random.Random

    def intervals(self):
        step = timedelta(minutes=self.step)
        return [(n, START + n * step, START + (n + 1) * step) for n in range(2 * 1440 // self.step)]

    def for_each_meter(self, names, when):
        rows = [
            [meter, *when(n, start, end), active[n], reactive[n]]
            for meter, (active, reactive) in self.cells.items()
            for n, start, end in self.intervals()
        ]
        return [["Medidor", *names, *self.units], *rows]


def shuffled_stamps(file):
    header, *rows = file.for_each_meter(["Fecha"], lambda _n, _start, end: [f"{end:{file.day} %H:%M:%S}"])
    return [header, *file.chance.sample(rows, len(rows))]


def starts_on_a_12_hour_clock(file):
    return file.for_each_meter(["Fecha", "Inicio"], lambda _n, t, _end: [f"{t:{file.day}}", f"{t:%I:%M %p}"])


def ranges(file):
    return file.for_each_meter(
        ["Fecha", "Intervalo"], lambda _n, a, b: [f"{a:{file.day}}", f"{a:%H:%M} - {b:%H:%M}"]
    )


def two_times_under_the_day_that_ends(file):
    return file.for_each_meter(
        ["Fecha", "Desde", "Hasta"], lambda _n, a, b: [f"{b:{file.day}}", f"{a:%H:%M}", f"{b:%H:%M}"]
    )


def numbered_intervals(file):
    return file.for_each_meter(
        ["Fecha", "Periodo"], lambda n, start, _end: [f"{start:{file.day}}", str(n % (1440 // file.step) + 1)]
    )


def a_row_a_channel(file):
    rows = (
        [meter, f"{end:{file.day} %H:%M}", code, cells[n], unit]
        for meter, pair in file.cells.items()
        for n, _, end in file.intervals()
        for code, cells, unit in zip(("1-1:1.29.0", "1-1:3.29.0"), pair, file.units, strict=True)
    )
    return [["Serie", "Fecha", "OBIS", "Valor", "Unidad"], *rows]


def a_column_a_meter(file):
    columns = [cells for pair in file.cells.values() for cells in pair]
    rows = ([f"{end:{file.day} %H:%M}", *(cells[n] for cells in columns)] for n, _, end in file.intervals())
    return [["", METERS[0], "", METERS[1], ""], ["Fecha", *file.units * 2], *rows]


def a_row_a_day(file):
    count = 1440 // file.step
    rows = (
        [meter, unit, f"{start:{file.day}}", *cells[n : n + count]]
        for meter, pair in file.cells.items()
        for unit, cells in zip(file.units, pair, strict=True)
        for n, start, _ in file.intervals()[::count]
    )
    return [["Medidor", "Canal", "Fecha", *(f"{end:%H:%M}" for *_, end in file.intervals()[:count])], *rows]


@pytest.mark.parametrize(
    "layout",
    [
        shuffled_stamps, starts_on_a_12_hour_clock, ranges, two_times_under_the_day_that_ends,
        numbered_intervals, a_row_a_channel, a_column_a_meter, a_row_a_day,
    ],
)  # fmt: skip
@settings(max_examples=8)
@given(
    seed=st.integers(0, 10**6),
    step=st.sampled_from([15, 5]),
    unit=st.sampled_from(["kWh", "kW", "MWh", "MW", "Wh"]),
    day=st.sampled_from(DAYS),
    spelling=st.sampled_from([(";", ","), (";", "."), ("\t", ","), (",", "."), ("|", ".")]),
    preamble=st.sampled_from(["", "Perfil de carga, año 2024\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16"]),
)
def test_curves_come_back_from_any_export_of_them(
    layout, seed, step, unit, day, spelling, preamble, encoding
):
    chance, (separator, mark), parts = random.Random(seed), spelling, 15 // step
    count = 2 * 1440 // step
    scale = Decimal(1 if unit.endswith("h") else 60 // step).scaleb({"M": -3, "k": 0, "W": 3}[unit[0]])
    energies = {
        m: [[Decimal(chance.randrange(10**7)).scaleb(-4) for _ in range(count)] for _ in "ar"] for m in METERS
    }
    for channel in (channel for pair in energies.values() for channel in pair):
        for lost in chance.sample(range(count), 2):
            channel[lost] = None
    cells = {
        meter: [
            ["" if e is None else f"{e * scale:.8f}".replace(".", mark) for e in channel] for channel in pair
        ]
        for meter, pair in energies.items()
    }
    lines = layout(Written(cells, (unit, unit.replace("W", "VAR")), step, day, chance))
    content = (preamble + "\r\n".join(map(separator.join, lines))).encode(encoding)

    def expected(pair):
        for first in range(0, count, parts):
            own = [channel[first : first + parts] for channel in pair]
            sums = ["" if None in each else f"{sum(each):f}" for each in own]
            if any(sums):
                yield "|".join([f"{START + timedelta(minutes=step * (first + parts)):%Y%m%d%H%M}", *sums])

    assert by_meter(content) == {meter: list(expected(pair)) for meter, pair in energies.items()}
