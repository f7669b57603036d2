import csv
import gzip
import io
import json
import re
import unicodedata
from datetime import date, datetime
from decimal import Decimal
from unittest.mock import patch

import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.validators.filings import Filing, converted, places, validated
from tests.validators.saving import header, joined, workbook
from validators.model.canonical import line
from validators.model.layouts import LAYOUTS, Kind
from validators.reading import tables
from validators.reading.conventions import Conventions, Hint
from validators.reading.units import is_amount
from validators.reading.values import columns

_WORDS = ["Compañía", "Perú", "S.A.", '"El Sol"', "A|B", "km 5; lote 2,", "=1+1", "N° 7", '3"', "León"]


def values(field):
    days = st.dates(date(2000, 1, 1), date(2030, 12, 31)).map(lambda day: f"{day:%Y%m%d}")
    figures = st.integers(0, 10 ** (min(field.length, 10) + 4) - 1).map(
        lambda n: f"{Decimal(n).scaleb(-4):.4f}"
    )
    phrases = st.lists(st.sampled_from(_WORDS), min_size=1, max_size=3).map(" ".join)
    filled = {
        Kind.TEXT: phrases,
        Kind.DECIMAL: figures,
        Kind.PRICE: figures | st.just("0.85*PPM"),
        Kind.DATE: days,
        Kind.STAMP: st.builds(
            "{}{:02}{:02}".format, days, st.integers(0, 23), st.sampled_from([0, 15, 30, 45])
        ),
    }.get(field.kind, st.just(field.example))
    return filled if field.required else filled | st.just("")


@st.composite
def valid_tables(draw):
    """The last row alone is sure to settle the decimal mark and the order of day and month."""
    layout = draw(st.sampled_from(list(LAYOUTS.values())))
    rows = draw(st.lists(st.tuples(*map(values, layout.fields)), max_size=4))
    unambiguous = {
        Kind.DECIMAL: "0.5000",
        Kind.PRICE: "0.5000",
        Kind.DATE: "20130725",
        Kind.STAMP: "201307250015",
    }
    return layout, [*rows, tuple(unambiguous.get(field.kind, field.example) for field in layout.fields)]


@st.composite
def respellings(draw):
    marks = str.maketrans(",.", draw(st.sampled_from([",.", ".,", " ,"])))
    number = draw(st.sampled_from(["{:.4f}", "{:,.4f}", "{:.6f}", "float"]))
    amount = draw(st.sampled_from(["{}", "S/ {}", " S/.{} "]))
    day = draw(st.sampled_from(["%Y%m%d", "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y"]))
    clock = draw(st.sampled_from([" %H:%M", " %H:%M:%S", " %I:%M %p", " %H:%M:00.004"]))
    month = draw(st.sampled_from(["201307", "2013-07", "jul-13"]))
    digits = draw(st.sampled_from([str, int, float, '="{}"'.format, "'{}".format]))
    case = draw(st.sampled_from([str.upper, str.lower]))

    def respell(value, field):
        if not value or value.endswith("PPM"):
            return value
        match field.kind:
            case Kind.DECIMAL | Kind.PRICE:
                text = f"{float(value):.17g}" if number == "float" else number.format(Decimal(value))
                is_unclear = len(text.partition(".")[2]) == 3
                text = (value if is_unclear else text).translate(marks)
                return amount.format(text if Decimal(value) else "-") if is_amount(field) else text
            case Kind.DATE:
                return date.fromisoformat(value).strftime(day)
            case Kind.STAMP:
                return datetime.strptime(value, "%Y%m%d%H%M").strftime(day + clock)
            case Kind.PERIOD:
                return month
            case Kind.CODE | Kind.CHOICE | Kind.CIIU:
                return case(value)
            case Kind.UBIGEO | Kind.ADDENDUM | Kind.DURATION:
                return str(digits(value))
        return value

    return respell


def other_lines(layout):
    """Lines that are not rows, in the norm's order of columns."""
    sums = ["12.5" if field.kind is Kind.DECIMAL else "" for field in layout.fields]
    lines = [["Total", *sums[1:]], ["---"] * len(sums), header(layout.number)]
    notes = ["Elaborado por: Gerencia Comercial", "Página 1 de 1"]
    return st.sampled_from([*lines, *([note, *[""] * (len(sums) - 1)] for note in notes)])


@st.composite
def saved(draw, layout, rows):
    respell = draw(respellings())
    rows = [list(map(respell, row, layout.fields)) for row in rows]
    names = draw(st.sampled_from([None, "header", "label"]))
    is_numbered = draw(st.booleans())
    lines = [[str(number), *row] for number, row in enumerate(rows, 1)]
    for other in draw(st.lists(other_lines(layout), max_size=2)):
        lines.insert(draw(st.integers(1, len(lines))), ["", *other])
    order = list(range(1, len(layout.fields) + 1))
    if names:
        lines, order = [["N°", *header(layout.number, names)], *lines], draw(st.permutations(order))
    if layout.number == 4 and draw(st.booleans()):
        for cells in lines:
            day, _, time = cells[4].partition(" ")
            cells[4:5], time = ([day], time) if time[:1].isdigit() else ([cells[4]], "")
            cells.append("Hora" if cells[4] in (layout.field(4).header, layout.field(4).label) else time)
        order.insert(order.index(4) + 1, 7)
    lines = [[cells[n] for n in [0] * is_numbered + order] for cells in lines]
    return draw(files([*draw(st.sampled_from([[], [["Información del año"], []]])), *lines]))


@st.composite
def files(draw, rows):
    codec = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850", "xlsx"]))
    if codec == "xlsx":
        return workbook({"Hoja": rows})
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=draw(st.sampled_from("|\t;,")),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    ).writerows(rows)
    lines = text.getvalue().split("\r\n")
    if draw(st.integers(0, 4)) == 4:
        lines = [line and '"' + line.replace('"', '""') + '"' for line in lines]
    text = draw(st.sampled_from(["\n", "\r\n", "\r", "\n\n"])).join(lines)
    text = unicodedata.normalize("NFD", text) if "utf" in codec and draw(st.booleans()) else text
    return draw(st.sampled_from([bytes, gzip.compress]))(text.encode(codec))


def in_batches_of(size):
    return patch.object(tables, "BLOCK_BYTES", size)


@given(valid_tables(), st.data(), st.sampled_from([300, 2**20]))
def test_a_valid_table_saved_in_any_mix_of_forms_converts_back_to_itself(table, data, size):
    layout, rows = table
    with in_batches_of(size):
        text, report = converted(data.draw(saved(layout, rows)))
    assert text == "".join(map(line, rows)), report


_OTHER_UNITS = {"kW.h": "kW", "kVarh": "MVARh", "MW.h": "kWh", "(MW)": "(kW)", "(S/)": "(US$)"}


@st.composite
def disturbed(draw, layout, rows):
    """The table with columns moved, units changed and lines inserted, and whether its rows survive."""
    names = header(layout.number, draw(st.sampled_from(["header", "label"])))
    # A name that is unknown keeps its telling words. One that has none could stand anywhere.
    told = [f.number - 1 for f in layout.fields if re.search("HP|FP|ACTV|REAC|INICIO|FIN", f.header)]
    if told and draw(st.booleans()):
        for index in draw(st.sets(st.sampled_from(told), max_size=3)):
            names[index] += " propio"
    is_same, lines = True, [names, *map(list, rows)]
    units = [
        (f.number - 1, new) for f in layout.fields for old, new in _OTHER_UNITS.items() if old in f.label
    ]
    if units and draw(st.integers(0, 3)) == 3:
        index, unit = draw(st.sampled_from(units))
        names[index], is_same = f"{layout.fields[index].header} {unit}", False
    for other in draw(st.lists(other_lines(layout), max_size=2)):
        lines.insert(draw(st.integers(1, len(lines))), list(other))
    start = draw(st.sampled_from([0, 0, 2]))  # or the columns move only in a second file, joined to the first
    lines[start:start] = [list(names)] if start else []
    places_ = st.integers(0, len(names) - 1)
    for a, b in draw(st.lists(st.tuples(places_, places_) | places_.map(lambda n: (n, n - 1)), max_size=3)):
        for cells in lines[start:]:
            cells[a], cells[b] = cells[b], cells[a]
    if draw(st.integers(0, 3)) == 3:
        cut = draw(st.sampled_from([slice(1, None), slice(-1), slice(4)]))
        lines.insert(draw(st.integers(1, len(lines))), rows[-1][cut])
        is_same = False
    return "".join(map(line, lines)), is_same


@given(valid_tables(), st.data())
def test_a_disturbed_table_reads_right_or_is_refused(table, data):
    layout, rows = table
    content, is_same = data.draw(disturbed(layout, rows))
    text, _ = converted(content)
    assert text is None or (is_same and text == "".join(map(line, rows)))


_FAULTS = [
    "",
    "x",
    "1,5",
    "1,234",
    "-1",
    "geb",
    "CL0002",
    "CL9",
    "201307010015",
    "03/04/2013 0:15",
    "1|2",
    '"',
]


@settings(max_examples=8)
@given(st.lists(st.tuples(st.integers(1, 120), st.integers(1, 6), st.sampled_from(_FAULTS)), max_size=90))
def test_the_size_of_batches_never_changes_a_report(edits):
    filing = Filing(4).drop(4, 61, 5832)
    for edit in edits:
        filing.set(4, *edit)
    text = joined(filing.tables[4], newline="\r\n")
    whole = validated(text, detailed=True)
    with in_batches_of(1111):
        in_pieces = validated(text, detailed=True)
    assert in_pieces.report == whole.report
    assert list(in_pieces.findings_csv()) == list(whole.findings_csv())


def test_evidence_may_first_appear_in_the_last_batch():
    row = ["GENA", "CL0001", "BARR101", "07/01/2013 0:15", "1", "1"]
    last = ["GENA", "CL0001", "BARRÑ", "07/13/2013 0:15", "2,5", "3,5"]
    text = joined([[*row[:4], "1.234", "1"], *[row] * 2000, last], ";")
    with in_batches_of(2**15):
        text, report = converted(text.encode("cp1252"))
    assert text.startswith("GENA|CL0001|BARR101|201307010015|1234.0000|1.0000\n")
    assert text.endswith("GENA|CL0001|BARRÑ|201307130015|2.5000|3.5000\n")
    assert places(report).keys() == {"form-encoding", "form-date", "form-number"}


def test_one_comma_in_the_last_batch_does_not_outvote_the_file():
    row = ["GENA", "CL0001", "BARR101", "201307010015", "104.125", "1"]
    with in_batches_of(2**15):
        report = converted(joined([*[row] * 2000, [*row[:4], "104,5", "1"]], ";"))[1]
    assert places(report) == {"ambiguous": [(2001, 5)]}


_SEEDS = [Filing(n).text(n).encode()[:600] for n in LAYOUTS] + [workbook({"Hoja": Filing(2).tables[2]}), b""]


@given(st.sampled_from(_SEEDS), st.lists(st.tuples(st.integers(0, 6000), st.binary(max_size=12)), max_size=5))
def test_any_bytes_give_a_report(content, patches):
    for position, noise in patches:
        position %= len(content) + 1
        content = content[:position] + noise + content[position + 1 :]
    report = validated(content).report
    assert all(1 <= len(finding.examples) <= min(50, finding.count) for finding in report.findings)
    assert "\\u0000" not in json.dumps(report.to_json())


@given(
    st.lists(st.text("0123456789.,+- e", max_size=9), min_size=30), st.sampled_from([Hint.POINT, Hint.COMMA])
)
def test_the_shortcut_for_decimals_changes_nothing(texts, mark):
    def read():
        column = columns.read_column(pl.Series(texts), LAYOUTS[4].field(6), Conventions(mark))
        return column.values.to_list(), column.hints, {(r, n) for r, at in column.remarks for n in at}

    with patch.dict(columns._FAST_PATHS, clear=True):
        slowly = read()
    assert read() == slowly
