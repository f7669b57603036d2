"""Writes each sheet's values as delimited text. It runs as a script, with the arguments of `main`.

calamine holds a sheet as one dense block and aborts when memory runs out, which one stray cell or one damaged
count can cause. So it gets a process of its own, with limits. This module imports nothing of the project, to
start fast.

python-calamine gives each cell with its type. fastexcel is twice as fast, but gives a mixed column as text,
so it is used only `by_columns`, where no text of the workbook could pass for another
type. Both give an error cell as empty, and the scan of the file restores it.
"""

import json
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache, partial
from itertools import islice, repeat
from pathlib import Path
from typing import Any

CELL_SEPARATOR = "\x1f"
TYPED = "\u2063"
"""Follows a date cell, and a number cell of more than four places, which text of that spelling must not pass
for. It is invisible, and is trimmed like a space."""

RESPELLED = (
    r"-?[0-9]+\.(?:[0-9]{3}|[0-9]{5,})|-?[0-9]{16,}(?:\.[0-9]+)?|[0-9]{4}-[0-9-]{5} [0-9:.]{8,}|true|false"
)
"""The numbers, dates and truth values that fastexcel spells otherwise than this module does."""

WORKBOOK_FILE = "workbook.xlsx"
EXIT_DAMAGED, EXIT_TOO_LARGE, EXIT_TOO_MANY_SHEETS, EXIT_PASSWORD = range(10, 14)

_BYTES_A_CELL = 32  # in calamine's block
_BASE_MEMORY = 256 * 1024**2
_CELLS_AT_ONCE = 12_000  # few enough to stay in the processor's cache
_MOST_SPELLINGS = 100_000
_THREE_PLACES = r"^[0-9]{1,11}\.[0-9]{3}$"
_FEW_ROWS = 200
_EXCEL_DIGITS = 15
_DAY_ZERO = datetime(1899, 12, 31)
_FIRST_DAY = datetime(1900, 3, 1)  # anything earlier is a time past 24:00
_HALF_SECOND = timedelta(milliseconds=500)


def spell_text(text: str) -> str:
    if text.isprintable():
        return text
    one_line = " ".join(filter(None, text.replace("\r", "\n").split("\n")))
    return one_line.replace(CELL_SEPARATOR, "\0").replace(TYPED, "")


def _spell_number(number: float) -> str:
    """As Excel holds it: the digits of a binary float past the 15th are noise."""
    text = repr(number)
    if len(text) > _EXCEL_DIGITS or "e" in text or "n" in text:
        if not abs(number) < 10**_EXCEL_DIGITS:
            return f"{number:.5E}"
        text = f"{Decimal(f'{round(number, 11):.{_EXCEL_DIGITS}g}'):f}"
    whole, _, places = text.partition(".")
    if places == "0":
        return whole
    if len(places) == 3:
        return text + "0"  # so that the point is never taken for a thousands separator
    return text + TYPED if len(places) > 4 else text


def _spell_moment(value: date | time | timedelta) -> str:
    """To the nearest second."""
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    if moment < _FIRST_DAY:
        return _spell_moment(moment - _DAY_ZERO)
    return (min(moment, datetime.max - _HALF_SECOND) + _HALF_SECOND).isoformat(" ", "seconds")


def _spell(value: Any) -> str:
    if isinstance(value, str):
        return spell_text(value)
    if isinstance(value, bool):
        return "VERDADERO" if value else "FALSO"
    return _spell_number(value) if isinstance(value, int | float) else _spell_moment(value) + TYPED


class _Spellings(dict[Any, str]):
    """Codes and stamps repeat, so each is spelled once."""

    def __missing__(self, value: Any) -> str:
        if len(self) > _MOST_SPELLINGS:
            self.clear()
        return self.setdefault(value, _spell(value))


def _spell_column(values: tuple[Any, ...], spellings: _Spellings) -> Iterable[str]:
    types = set(map(type, values))
    if types == {float} and len(values) > _FEW_ROWS and not all(map(float.is_integer, values)):
        # Readings seldom repeat, but formatting them in one go is three times as fast.
        texts = ("%.4f " * len(values) % values).split()
        if max(map(len, texts)) <= _EXCEL_DIGITS and tuple(map(float, texts)) == values:
            return texts
        return map(_spell_number, values)
    return map(_spell if bool in types else spellings.__getitem__, values)  # True equals 1 as a key


def _pieces(sheet: Any, most_bytes: int) -> Iterator[bytes]:
    """Line numbers are row numbers, and a line ends at its last value."""
    if sheet.start is None:
        return
    if (sheet.end[0] + 1) * (sheet.end[1] + 1) * _BYTES_A_CELL > most_bytes:
        raise MemoryError
    margin, rows = CELL_SEPARATOR * sheet.start[1], sheet.iter_rows()
    spell_column = partial(_spell_column, spellings=_Spellings())
    while chunk := list(islice(rows, _CELLS_AT_ONCE // (sheet.start[1] + sheet.width) + 1)):
        columns = map(spell_column, zip(*chunk, strict=True))
        lines = map(str.rstrip, map(CELL_SEPARATOR.join, zip(*columns, strict=True)), repeat(CELL_SEPARATOR))
        yield ("\n".join([line and margin + line for line in lines] if margin else lines) + "\n").encode()


@lru_cache(_MOST_SPELLINGS)
def _respell(text: str) -> str:
    if not re.fullmatch(RESPELLED, text):
        return spell_text(text)
    if text.isalpha():
        return _spell(text == "true")
    return _spell(datetime.fromisoformat(text) if ":" in text else float(text))


def _pieces_by_columns(path: Path, name: str, most_bytes: int) -> Iterator[bytes]:
    """What `_pieces` gives, but that a number keeps nine decimals."""
    os.environ["POLARS_MAX_THREADS"] = "1"  # each thread reserves memory, which is limited
    import fastexcel
    import polars as pl

    sheet = fastexcel.read_excel(path).load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    if not sheet.selected_columns:
        return
    margin = sheet.selected_columns[0].absolute_index
    if sheet.height * (margin + sheet.width) * _BYTES_A_CELL > most_bytes:
        raise MemoryError
    for rows in pl.DataFrame(sheet).iter_slices(_MOST_SPELLINGS):
        columns = []
        for column in rows.fill_null(""):
            if len(at := column.str.contains(f"^(?:{RESPELLED})$|[^ -~]").arg_true()):
                odd = column.gather(at)
                is_short = odd.str.contains(_THREE_PLACES)  # a tenth of all readings
                rare = odd.filter(~is_short).unique()
                spelled = odd.replace(rare, pl.Series(list(map(_respell, rare)), dtype=pl.String))
                column.scatter(at, (odd + "0").zip_with(is_short, spelled))
            columns.append(column)
        line = pl.concat_str(
            pl.lit(CELL_SEPARATOR * margin) + columns[0], *columns[1:], separator=CELL_SEPARATOR
        )
        yield (pl.select(line.str.strip_chars_end(CELL_SEPARATOR).str.join("\n")).item() + "\n").encode()


def _write_sheets(book: Any, folder: Path, most_bytes: int, by_columns: bool) -> Iterator[tuple[str, bool]]:
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    room = most_bytes
    worksheets = (sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet)
    for number, about in enumerate(worksheets):
        if by_columns:
            pieces = _pieces_by_columns(folder / WORKBOOK_FILE, about.name, most_bytes)
        else:
            pieces = _pieces(book.get_sheet_by_name(about.name), most_bytes)
        with (folder / str(number)).open("wb") as text:
            for piece in pieces:
                room -= text.write(piece)
                if room < 0:
                    raise MemoryError
        yield about.name, about.visible != SheetVisibleEnum.Visible


def _limit_process(memory: int, seconds: int) -> None:
    if sys.platform != "win32":
        import resource

        limits = {resource.RLIMIT_AS: memory, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
        for kind, limit in limits.items():
            with suppress(ValueError, OSError):  # a lower limit is in force already
                resource.setrlimit(kind, (limit, resource.getrlimit(kind)[1]))


def main(folder: Path, most_bytes: int, most_sheets: int, seconds: int, by_columns: int) -> int:
    """Sheet N goes to the file N of the folder. Prints each sheet's name and whether it is hidden."""
    from python_calamine import CalamineWorkbook, PasswordError

    _limit_process(_BASE_MEMORY + 2 * most_bytes, seconds)
    try:
        with (folder / WORKBOOK_FILE).open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        if len(book.sheet_names) > most_sheets:
            return EXIT_TOO_MANY_SHEETS
        print(json.dumps(list(_write_sheets(book, folder, most_bytes, bool(by_columns)))))
    except PasswordError:
        return EXIT_PASSWORD
    except MemoryError:
        return EXIT_TOO_LARGE
    except (OSError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        return EXIT_TOO_LARGE if "limit exceeded" in str(error).lower() else EXIT_DAMAGED
    return 0


if __name__ == "__main__":
    import gc

    gc.disable()  # rows make no cycles, and collecting would take a third of the time
    sys.exit(main(Path(sys.argv[1]), *map(int, sys.argv[2:])))
