"""An export's stamps: their step, and the day that each midnight belongs to."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, time, timedelta
from itertools import groupby, pairwise

from catalogs import formats
from validators.meters.choices import ExportError

MINUTE = timedelta(minutes=1)
QUARTER_MINUTES = 15

_DAY = timedelta(days=1)
_LONGER_STEPS_IN_A_ROW = 6  # so many equal gaps are another step, and no accident


def shown(stamp: datetime) -> str:
    return formats.stamp(stamp)


def with_midnights_advanced(stamps: Sequence[datetime]) -> Sequence[datetime]:
    """Some meters write 00:00 after 23:45 under the day that ends. The order of the rows shows it."""
    advanced = [stamp + _DAY if stamp.time() == time() else stamp for stamp in stamps]
    is_between = any(
        abs(neighbour - stamp) <= QUARTER_MINUTES * MINUTE
        for (first, second), (own_first, own_second) in zip(pairwise(advanced), pairwise(stamps), strict=True)
        for stamp, own, neighbour in ((first, own_first, second), (second, own_second, first))
        if stamp != own
    )
    return advanced if is_between and _disorder(advanced) < _disorder(stamps) / 2 else stamps


def _disorder(stamps: Sequence[datetime]) -> int:
    """How many rows go against the file's direction, whichever that is."""
    falls = sum(earlier > later for earlier, later in pairwise(stamps))
    return min(falls, sum(earlier < later for earlier, later in pairwise(stamps)))


def step_of(stamps: Sequence[datetime]) -> int:
    """In minutes. `stamps` are distinct and sorted."""
    if len(stamps) < 2:
        raise ExportError("Con una sola lectura no se sabe cuánto dura el intervalo.")
    steps = [(later - earlier) // MINUTE for earlier, later in pairwise(stamps)]
    counts = Counter(steps)
    step = max(counts, key=lambda each: (counts[each], -each))
    if QUARTER_MINUTES % step:
        raise ExportError(
            f"Las lecturas van cada {step} minutos, y de ellas no sale la energía de cada cuarto de hora. "
            "Exporte el perfil cada 1, 5 o 15 minutos."
        )
    if stray := next((stamp for stamp in stamps if stamp.minute % step), None):
        raise ExportError(
            f"Las lecturas van cada {step} minutos, pero la del {shown(stray)} no cae en ese paso. "
            "Corrija su hora o, si el intervalo cambió, exporte cada tramo en un archivo."
        )
    position = 0
    for length, run in groupby(steps):
        count = len(list(run))
        if length != step and count >= _LONGER_STEPS_IN_A_ROW:
            raise ExportError(
                f"El intervalo cambia de {step} a {length} minutos el {shown(stamps[position])}. Exporte "
                "cada tramo en un archivo, cada 1, 5 o 15 minutos."
            )
        position += count
    return step
