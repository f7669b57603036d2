"""Short ways to write a meter's export and to convert it. The readings are invented."""

import tempfile
from datetime import datetime, timedelta
from pathlib import Path

from validators.meters.choices import Choices
from validators.meters.exports import read_export
from validators.meters.files import sources_in
from validators.meters.quarter_hours import CurveKey, Feed, summed, table_text
from validators.reading.containers.sources import Unpacker
from validators.report.policy import Limits

KEY = CurveKey("EGAS", "CL0150", "BARR164")
START = datetime(2013, 7, 17)


def export(header, *cells, step=15, stamp="%d/%m/%Y %H:%M", start=START):
    """A row for each of `cells`, the first one ending a step after `start`. None leaves a row out."""
    ends = (start + timedelta(minutes=step * n) for n in range(1, len(cells) + 1))
    rows = (f"{end:{stamp}};{row}" for end, row in zip(ends, cells, strict=True) if row is not None)
    return "\n".join(filter(None, (header, *rows))) + "\n"


def read(content, **choices):
    data = content.encode() if isinstance(content, str) else content
    with tempfile.TemporaryDirectory() as folder, Unpacker(Limits()) as unpacker:
        (file := Path(folder, "export")).write_bytes(data)
        return [
            each
            for name, source in sources_in(unpacker, "medidor.csv", file)
            for each in read_export(name, source, Choices(**choices), Limits())
        ]


def curve(*contents, multiplier=None, **choices):
    return summed(KEY, [Feed(each, multiplier) for content in contents for each in read(content, **choices)])


def rows_of(curve):
    """Each row's stamp and energies."""
    return [line.removeprefix("EGAS|CL0150|BARR164|") for line in table_text([curve]).decode().splitlines()]


def converted(*contents, **choices):
    return rows_of(curve(*contents, **choices))


def by_meter(content, **choices):
    return {each.heading.meter: rows_of(summed(KEY, [Feed(each)])) for each in read(content, **choices)}
