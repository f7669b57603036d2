"""An export's stamps, as minutes since 1970: their step, and the day that each midnight belongs to."""

from datetime import datetime, timedelta

import numpy as np

from catalogs import formats
from validators.meters.choices import ExportError
from validators.model.curves import Readings as Integers

QUARTER, DAY = 15, 24 * 60
EPOCH = datetime(1970, 1, 1)

_LONGER_STEPS_IN_A_ROW = 6  # so many equal gaps are another step, and no accident


def shown(stamp: int) -> str:
    return formats.stamp(EPOCH + timedelta(minutes=int(stamp)))


def with_midnights_moved(ends: Integers, days: int) -> Integers:
    """Moves each midnight by `days` if the rows' order shows that the meter dates it a day off."""
    is_midnight = ends % DAY == 0
    moved = ends + is_midnight * days * DAY
    fits = (np.abs(np.diff(moved)) <= QUARTER) & (is_midnight[1:] != is_midnight[:-1])
    return moved if fits.any() and _disorder(moved) < _disorder(ends) / 2 else ends


def _disorder(stamps: Integers) -> int:
    """How many rows go against the file's direction, whichever that is."""
    return int(min(np.count_nonzero(np.diff(stamps) < 0), np.count_nonzero(np.diff(stamps) > 0)))


def step_of(stamps: Integers) -> int:
    """The usual minutes between stamps, which are distinct and sorted."""
    if len(stamps) < 2:
        raise ExportError("Con una sola lectura no se sabe cuánto dura el intervalo.")
    steps = np.diff(stamps)
    lengths, counts = np.unique(steps, return_counts=True)
    step = int(lengths[counts.argmax()])
    if QUARTER % step:
        raise ExportError(
            f"Las lecturas van cada {step} minutos, y de ellas no sale la energía de cada cuarto de hora. "
            "Exporte el perfil cada 1, 5 o 15 minutos."
        )
    if len(stray := stamps[stamps % step > 0]):
        raise ExportError(
            f"Las lecturas van cada {step} minutos, pero la del {shown(stray[0])} no cae en ese paso. "
            "Corrija su hora o, si el intervalo cambió, exporte cada tramo en un archivo."
        )
    runs = np.flatnonzero(np.diff(steps, prepend=0))
    is_long = np.diff(runs, append=len(steps)) >= _LONGER_STEPS_IN_A_ROW
    if len(changes := runs[is_long & (steps[runs] != step)]):
        raise ExportError(
            f"El intervalo cambia de {step} a {steps[changes[0]]} minutos el {shown(stamps[changes[0]])}. "
            "Exporte cada tramo en un archivo, cada 1, 5 o 15 minutos."
        )
    return step
