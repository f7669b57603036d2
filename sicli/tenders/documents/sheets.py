"""An XLSX file's cells, as text."""

import io
import re
import zipfile
import zlib
from itertools import product

from sicli.errors import InputError, TooLargeError

Sheet = list[list[str]]

_MOST_UNPACKED_BYTES = 20 * 2**20
_CELL = rb"<c\s(?=[^<>]*\br=\"(\w+)\")"
_FLAWED_CELLS = {
    # The reader holds a sheet's whole rectangle, so one stray cell far away would take gigabytes.
    rb'(?=[^<>]*\br="(?:[A-Z]{3}|[A-Z]+\d{5}))[^<>]*(?<!/)>': "tiene datos lejos de su tabla. Bórrelos.",
    # The reader gives these two as empty cells, and an empty cell may mean «no».
    rb'[^<>]*\bt="e"': "tiene un error de fórmula. Corríjalo.",
    rb'(?![^<>]*\bt="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>': (
        "tiene una fórmula sin calcular. Abra el libro en Excel y guárdelo."
    ),
}
_UNREADABLE = "El archivo no se puede abrir como libro de Excel. Guárdelo como .xlsx y sin contraseña."


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK", b"\xd0\xcf\x11\xe0"))


def read_sheets(data: bytes) -> dict[str, Sheet]:
    import fastexcel

    _inspect(data)
    try:
        book = fastexcel.read_excel(data)
        frames = {
            name: book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string").to_polars()
            for name in book.sheet_names
        }
    except fastexcel.FastExcelError as error:
        raise InputError(_UNREADABLE) from error
    return {
        name: [[(cell or "").strip() for cell in row] for row in frame.rows()]
        for name, frame in frames.items()
    }


def _inspect(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise TooLargeError(f"El libro pasa de {_MOST_UNPACKED_BYTES >> 20} MiB descomprimido.")
            sheets = [archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/")]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise InputError(_UNREADABLE) from error
    if not sheets:
        raise InputError(_UNREADABLE)
    for xml, (pattern, flaw) in product(sheets, _FLAWED_CELLS.items()):
        if found := re.search(_CELL + pattern, xml):
            raise InputError(f"En una de las hojas, la celda {found[1].decode()} {flaw}")
