"""Writes the invented files that `benchmarks.validation` reads: FOLDER SUPPLIES FORM."""

import shutil
import sys
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import polars as pl
import xlsxwriter

from sicli.sample import Market
from validators.model.layouts import LAYOUTS

_NAMES = ("supplier", "supply", "point", "stamp", "active", "reactive")
_ENERGIES = pl.col("active", "reactive")
_BILLING_DAYS = {"1": 20, "4": 25, "7": 28}  # by the last digit of a supply's code


def _rewritten(
    change: Callable[[pl.LazyFrame], pl.LazyFrame], separator: str = "|"
) -> Callable[[Path, Path], None]:
    def write(clean: Path, target: Path) -> None:
        rows = pl.scan_csv(clean, has_header=False, separator="|", schema=dict.fromkeys(_NAMES, pl.String))
        change(rows).sink_csv(target, include_header=False, separator=separator, quote_style="never")

    return write


def _windows_1252(clean: Path, target: Path) -> None:
    """As Excel saves text on Windows: tabs, CRLF and an accented header."""
    with clean.open("rb") as source, target.open("wb") as file:
        file.write("\t".join(field.label for field in LAYOUTS[4].fields).encode("cp1252") + b"\r\n")
        while piece := source.read(1024**2):
            file.write(piece.replace(b"|", b"\t").replace(b"\n", b"\r\n"))


def _shortened(rows: pl.LazyFrame) -> pl.LazyFrame:
    """The first rows stay whole, or the file would be refused at once as no table."""
    whole = pl.concat_str(_ENERGIES, separator="|")
    return rows.with_columns(active=pl.when(pl.row_index() < 100).then(whole).otherwise("active")).drop(
        "reactive"
    )


def _workbook(clean: Path, target: Path) -> None:
    """As Excel saves it: shared strings, date cells and number cells."""
    with clean.open() as rows, xlsxwriter.Workbook(target) as book:
        sheet, stamps = book.add_worksheet(), book.add_format({"num_format": "dd/mm/yyyy hh:mm"})
        for number, line in enumerate(rows):
            *codes, stamp, active, reactive = line.split("|")
            sheet.write_row(number, 0, [*codes, None, float(active), float(reactive)])
            sheet.write_datetime(number, 3, datetime.fromisoformat(f"{stamp[:8]}T{stamp[8:]}"), stamps)


def _cycles(clean: Path, target: Path) -> None:
    """Some supplies close before July ends, as `catalogs-cycles` says. Their later days move back a month."""
    catalogs = shutil.copytree(
        clean.with_name("catalogs"), clean.with_name("catalogs-cycles"), dirs_exist_ok=True
    )
    day = pl.col("supply").str.tail(1).replace_strict(_BILLING_DAYS, default=None)
    supplies = pl.read_csv(catalogs / "supplies.csv", infer_schema=False).with_columns(supply="code")
    supplies.with_columns(billing_day=day).drop("supply").write_csv(catalogs / "supplies.csv")
    start = pl.col("stamp").str.to_datetime("%Y%m%d%H%M").dt.offset_by("-15m")
    moved = start.dt.offset_by("-1mo").dt.offset_by("15m").dt.strftime("%Y%m%d%H%M")
    stamp = pl.when(start.dt.day() > day).then(moved).otherwise("stamp")
    is_kept = day.is_null() | (start.dt.day() < 31)
    _rewritten(lambda rows: rows.filter(is_kept).with_columns(stamp=stamp))(clean, target)


FORMS = {
    "cycles": _cycles,
    "workbook": _workbook,
    "wrong-numbers": _rewritten(lambda rows: rows.with_columns(_ENERGIES + "x")),
    "wrong-codes": _rewritten(lambda rows: rows.with_columns(supply="X" + pl.row_index().cast(pl.String))),
    "short-rows": _rewritten(_shortened),
    "windows-1252": _windows_1252,
    "decimal-comma": _rewritten(
        lambda rows: rows.with_columns(_ENERGIES.str.replace(".", ",", literal=True)), ";"
    ),
    "by-time": _rewritten(lambda rows: rows.sort("stamp", maintain_order=True)),
}


def write(folder: Path, supplies: int, form: str) -> None:
    """A clean market, and its Table 4 in that form, in FORM.txt or FORM.xlsx. What exists is kept."""
    if not (folder / "tabla5.txt").exists():
        Market(supplies=supplies).write(folder)
    target = folder / f"{form}.{'xlsx' if form == 'workbook' else 'txt'}"
    if form in FORMS and not target.exists():
        FORMS[form](folder / "tabla4.txt", target.with_suffix(".part"))
        target.with_suffix(".part").rename(target)


if __name__ == "__main__":
    write(Path(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
