import io
import re
import zipfile
from datetime import datetime

import openpyxl
import pytest

from tests.validators.filings import Filing, converted, counts, example, places, validated
from tests.validators.saving import Styled, header, joined, with_part, workbook, zipped
from validators.model import typed
from validators.model.layouts import LAYOUTS
from validators.reading.containers.workbooks import book as books
from validators.reading.containers.workbooks import cell_values, number_formats
from validators.report.policy import Limits, Policy
from validators.writing.workbook import TableWorkbook

SHEET = "xl/worksheets/sheet1.xml"
USERS = Filing(1).set(1, 1, 3, "Ríos & <Hijos> _x0041_").tables[1]
LOAD = Filing(4).tables[4][94:97]
CELLS = [[*row[:3], datetime.strptime(row[3], "%Y%m%d%H%M"), float(row[4]), float(row[5])] for row in LOAD]


def energies(*cells):
    text, report = converted(workbook({"Hoja": [[*CELLS[0][:4], cell, 1] for cell in cells]}))
    found = {rule: at for rule, at in places(report).items() if not rule.startswith("form-")}
    return [row.split("|")[4] for row in text.splitlines()] if text else found


@pytest.mark.parametrize("options", [{}, {"date_1904": True}, {"constant_memory": True}, {"origin": (2, 1)}])
def test_dates_numbers_and_text_are_read_as_excel_shows_them(options):
    assert converted(workbook({"Carga": CELLS}, **options))[0] == joined(LOAD)
    assert converted(workbook({"Usuarios": [header(1), *USERS]}, **options))[0] == joined(USERS)


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: re.sub(r' r="[A-Z]*[0-9]+"', "", xml),
        lambda xml: re.sub(r"<(/?)(?=[a-z])", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: xml.replace("><", ">\n  <").replace('"', "'"),
    ],
)
def test_a_sheet_from_another_writer_reads_the_same(respell):
    assert converted(with_part(workbook({"Carga": CELLS}), SHEET, respell))[0] == joined(LOAD)


def test_number_cells_lose_only_their_binary_noise():
    read = energies(0.1 + 0.2, 1234567890.1234, 1e-4, 1.234, ("=1+1", 2), 0)
    assert read == ["0.3000", "1234567890.1234", "0.0001", "1.2340", "2.0000", "0.0000"]
    assert energies("0.33333", 1e30, True, datetime(2013, 5, 3), 1e12 / 3) == {
        "length": [(1, 5), (5, 5)], "spreadsheet-damage": [(2, 5)], "number": [(3, 5), (4, 5)],
    }  # fmt: skip


def test_a_number_cell_of_more_than_four_places_is_rounded_half_up():
    read = energies(1 / 3, 1e-5, 1.00005, 2.00004999, -1.00005, 0.1 + 0.2 - 0.3, 12345678.123456)
    assert read == ["0.3333", "0.0000", "1.0001", "2.0000", "-1.0001", "0.0000", "12345678.1235"]
    assert places(converted(workbook({"Hoja": [[*CELLS[0][:4], 1 / 3, 1]]}))[1])["form-number"] == [(1, 5)]


@pytest.mark.parametrize(("last", "text"), [(7, "7.0000"), (1 / 3, "0.3333"), (1.00005, "1.0001")])
def test_a_long_column_of_number_cells_reads_as_a_short_one(last, text):
    assert energies(*[1.234] * 201, last) == ["1.2340"] * 201 + [text]


def test_number_cells_say_nothing_of_the_mark_in_text_cells():
    assert energies(2.5, "3,5", 1.234) == ["2.5000", "3.5000", "1.2340"]
    assert energies(2.5, "1,234") == {"ambiguous": [(2, 5)]}


def test_error_cells_and_uncalculated_formulas_are_not_taken_for_empty():
    assert energies(1, ("=NA()", "#N/A"), ("=1/0", "#DIV/0!")) == {"spreadsheet-damage": [(2, 5), (3, 5)]}
    book = workbook({"Carga": [[*CELLS[0][:4], ("=1+1", 77), 1]]})
    uncalculated = with_part(book, SHEET, lambda xml: xml.replace("<v>77</v>", "<v></v>"))
    assert "spreadsheet-damage" in places(converted(uncalculated)[1])


def test_a_table_whose_last_columns_are_empty_is_still_known():
    rows = [[*row[:7], "", ""] for row in USERS]
    assert converted(workbook({"Hoja": rows}))[0] == joined(rows)


def test_whole_lines_pasted_into_one_column_are_split():
    assert converted(workbook({"Hoja": [["|".join(row)] for row in LOAD]}))[0] == joined(LOAD)


def test_each_sheet_is_a_table_and_the_others_are_named_as_left_out():
    supplies = Filing(2).set(2, 2, 4, "").tables[2]
    sheets = {
        "Léame": [["Instrucciones"]],
        "T1": USERS,
        "T2": [[], *supplies],
        "T3": [header(3)],
        "Vieja": USERS,
        "X": [],
    }
    result = validated({"libro.xlsx": workbook(sheets, hidden={"Vieja"})})
    assert [(file.name, file.table, file.lines) for file in result.report.files] == [
        ("libro.xlsx/Léame", None, 1), ("libro.xlsx/T1", 1, 2), ("libro.xlsx/T2", 2, 3),
        ("libro.xlsx/T3", None, 1), ("libro.xlsx/Vieja", None, 2),
    ]  # fmt: skip
    assert len({file.sha256 for file in result.report.files}) == 1
    assert counts(result) == {"form-workbook": 5, "required": 1}
    assert places(result)["required"] == [(3, 4)]


def test_convert_takes_the_table_that_is_named_from_a_workbook_of_several():
    book = workbook({"T1": USERS, "T4": CELLS})
    assert (converted(book)[0], converted(book, 4)[0], converted(book, 2)[0]) == (None, joined(LOAD), None)


def test_a_sheet_that_may_be_a_table_gone_wrong_is_never_left_out():
    assert "table-unknown" in counts(validated(workbook({"T1": USERS, "Otra": [list("abcdefg")] * 3})))


@pytest.mark.parametrize("cell", ["XFD1048576", "CA1048576", "E100000"])
def test_a_stray_cell_far_from_the_table_is_refused_with_its_remedy(cell):
    corner = f'<row r="1048576"><c r="{cell}"><v>1</v></c></row></sheetData>'
    book = with_part(workbook({"Carga": CELLS}), SHEET, lambda xml: xml.replace("</sheetData>", corner))
    assert (
        "Ctrl+Fin"
        in example(converted(book, limits=Limits(unpacked_bytes=10**7))[1], "file-too-large").message
    )


def test_formatted_empty_rows_are_nothing():
    empty = "".join(f'<row r="{n}" s="1" customFormat="1" ht="20"/>' for n in range(10, 250_000))
    book = with_part(
        workbook({"Carga": CELLS}), SHEET, lambda x: x.replace("</sheetData>", f"{empty}</sheetData>")
    )
    assert converted(book)[0] == joined(LOAD)


def test_part_names_may_have_backslashes():
    with zipfile.ZipFile(io.BytesIO(workbook({"Carga": CELLS}))) as archive:
        parts = {name.replace("/", "\\"): archive.read(name) for name in archive.namelist()}
    assert converted(zipped(parts))[0] == joined(LOAD)


def test_a_zero_is_uncalculated_only_where_the_workbook_asks_for_a_calculation():
    book = workbook({"Carga": [[*CELLS[0][:4], ("=1-1", 0), 0]]})
    assert "Excel y guárdelo" in example(converted(book)[1], "spreadsheet-damage").message
    calculated = with_part(book, "xl/workbook.xml", lambda xml: xml.replace(' fullCalcOnLoad="1"', ""))
    assert converted(calculated)[0].endswith("|0.0000|0.0000\n")


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="D1" t="inlineStr"><is><t><![CDATA[A & <B>]]></t></is></c>',
        '<c r="D1" t="str"><f>X1</f><v>A &amp; <![CDATA[<B>]]></v></c>',
    ],
)
def test_cdata_is_text(cell):
    book = with_part(workbook({"Hoja": USERS}), SHEET, lambda xml: re.sub('<c r="D1".*?</c>', cell, xml))
    assert converted(book)[0].split("|")[3] == "A & <B>"


def test_a_text_or_a_code_is_what_its_cell_shows_and_a_number_what_it_stores():
    row = [*LOAD[0][:1], Styled(1, '"CL"0000'), *LOAD[0][2:4], Styled(1.2345, "0000"), Styled(0.25, "0%")]
    assert converted(workbook({"Hoja": [row]}))[0] == joined([[*LOAD[0][:4], "1.2345", "0.2500"]])
    supply = Filing(2).tables[2][0]
    cells = [
        *supply[:3],
        1.234,
        Styled(datetime(2013, 7, 28), "d-mmm"),
        Styled(3842, "00000000"),
        *supply[6:],
    ]
    assert converted(workbook({"Hoja": [cells]}))[0].split("|")[3:6] == ["1.234", "28-jul", "00003842"]


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        ("3842", "General", "3842"),
        ("123456", "000", "123456"),
        ("5550100", r"000\-0000", "555-0100"),
        ("15550100", r"[<=9999999]###\-####;\(0##\)\ ###\-####", "(001) 555-0100"),
        ("12.5", "0.00", "12.50"),
        ("-1234567.5", "#,##0;(#,##0)", "(1,234,568)"),
        ("7", '"A-"@', "A-7"),
        ("20999000119", "0.00E+00", "20999000119"),
        ("5", ";;;", "5"),
        ("2013-01-02 15:04:00", "dd/mm/yy h:mm AM/PM", "02/01/13 3:04 p. m."),
    ],
)
def test_a_format_shows_a_value_as_excel_does(value, code, text):
    assert number_formats.shown(value, code) == text


def test_hidden_rows_are_read_and_named():
    book = with_part(
        workbook({"Carga": CELLS}), SHEET, lambda xml: re.sub('(<row r="[23]")', r'\1 hidden="1"', xml)
    )
    text, report = converted(book)
    assert (text, report.findings[0].examples[1].value) == (joined(LOAD), "2 a 3")


def test_a_date_cell_stands_for_its_month_on_any_day():
    rows = [[row[0], datetime(2013, 7, 31), *row[2:]] for row in Filing(5).tables[5]]
    assert converted(workbook({"Hoja": rows}))[0] == Filing(5).text(5)


def test_date_cells_beside_text_dates_get_a_warning_of_their_own():
    def warns(stamp):
        report = converted(workbook({"Hoja": [CELLS[0], [*CELLS[1][:3], stamp, 1, 1]]}))[1]
        return "intercambiado" in example(report, "form-date").message

    assert (warns("13/07/2013 00:15"), warns(datetime(2013, 7, 13, 0, 15))) == (True, False)


def test_a_day_and_a_time_in_two_cells_are_joined_even_at_24_00():
    times = [Styled(minutes / 1440, "h:mm") for minutes in (1425, 1440)] + [Styled(1455 / 1440 - 1, "[h]:mm")]
    days = [datetime(2013, 7, 1), datetime(2013, 7, 1), datetime(2013, 7, 2)]
    rows = [[*row[:3], day, time, *row[4:]] for row, day, time in zip(LOAD, days, times, strict=True)]
    assert converted(workbook({"Hoja": rows}))[0] == joined(LOAD)


@pytest.mark.parametrize(
    "summary",
    [
        [["Empresa", "Suministro", "Punto", "Mes", "Total kWh", "Total kVARh"], [*LOAD[0][:3], 201307, 9, 1]],
        [
            ["Suministro", "Cliente", "Energía (MWh)", "Máxima (kW)", "Días", "%"],
            ["CL0001", "Uno", 1, 2, 3, 4],
        ],
        [[*LOAD[0][:3], datetime(2013, 7, day), 9, 1] for day in range(1, 32)],
    ],
)
def test_a_summary_of_six_columns_is_left_out_and_named(summary):
    text, report = converted(workbook({"Resumen": summary, "Carga": CELLS}))
    assert (text, "«Resumen»" in example(report, "form-workbook").message) == (joined(LOAD), True)


@pytest.mark.parametrize("stamp", ["", "01/07/2013", "2.01307E+11"])
def test_a_curve_whose_stamps_are_lost_is_no_summary(stamp):
    curve = [[*LOAD[0][:3], stamp, 1, 1]] * 96
    assert not validated(workbook({"Otra": curve, "T1": USERS})).report.accepted


def test_the_portals_template_gets_no_warning_even_under_strict():
    with TableWorkbook() as template:
        for layout in LAYOUTS.values():
            template.add_sheet(layout)
        template.save(blank := io.BytesIO())
    book = openpyxl.load_workbook(blank)
    for table in (1, 2):
        for row in Filing(table).tables[table]:
            book[f"Tabla {table}"].append(row)
    book.save(saved := io.BytesIO())
    assert validated(saved.getvalue(), policy=Policy(strict=True)).report.findings == ()


def test_a_reader_that_cannot_start_is_our_failure_and_not_the_files(monkeypatch):
    monkeypatch.setattr(cell_values, "__file__", "absent.py")
    with pytest.raises(RuntimeError, match=r"absent\.py"):
        converted(workbook({"Carga": CELLS}))


@pytest.mark.parametrize(
    ("part", "damage"),
    [
        (SHEET, lambda xml: xml[: xml.rindex("</row>")]),
        (SHEET, lambda xml: xml.replace("<v>0</v>", "<v>999</v>")),
        ("xl/workbook.xml", lambda xml: xml[:-9]),
        (
            "xl/workbook.xml",
            lambda xml: xml.replace("<workbook ", '<!DOCTYPE a [<!ENTITY b "c">]><workbook '),
        ),
    ],
)
def test_a_damaged_workbook_is_refused_whole(part, damage):
    assert counts(validated(with_part(workbook({"Carga": CELLS}), part, damage))) == {"file-unreadable": 1}


def test_number_cells_a_thousand_times_the_text_beside_them_are_ambiguous():
    assert energies(104125, "98.5", 103250) == {"ambiguous": [(1, None)]}
    assert energies(104125, 98.5) == ["104125.0000", "98.5000"]
    assert energies(1041, "985.5") == ["1041.0000", "985.5000"]


def test_dates_that_are_all_in_early_january_get_a_warning():
    def warns(*days):
        rows = [[*row[:6], day, *row[7:]] for row, day in zip(Filing(3).tables[3], days, strict=False)]
        findings = converted(workbook({"Hoja": rows}))[1].findings
        return any("enero" in each.message for finding in findings for each in finding.examples)

    assert warns(datetime(2013, 1, 6), datetime(2012, 1, 7))
    assert not warns(datetime(2013, 1, 6), datetime(2013, 1, 13))
    assert not warns(datetime(2013, 1, 1), datetime(2012, 1, 1))


def test_a_price_shown_as_a_percentage_stays_one():
    row = Filing(3).tables[3][0]
    cells = [*row[:11], Styled(0.855, "0%"), Styled(15.25, "0.0"), *row[13:]]
    assert converted(workbook({"Hoja": [cells]}))[0].split("|")[11:13] == ["85.5%", "15.2500"]


def test_merged_cells_are_named_as_the_cause():
    rows = [["Título"], CELLS[0], ["", *CELLS[1][1:5]], CELLS[2]]
    areas = "".join(f'<mergeCell ref="{area}"/>' for area in ("A1:F1", "A2:A3", "F2:F3"))
    merges = f"</sheetData><mergeCells>{areas}</mergeCells>"
    result = validated(
        with_part(workbook({"Hoja": rows}), SHEET, lambda xml: xml.replace("</sheetData>", merges))
    )
    assert (places(result)["ambiguous"], "required" in places(result)) == ([(3, 1), (3, 6)], False)
    assert "combinada" in example(result, "ambiguous").message


@pytest.mark.parametrize("table", LAYOUTS)
def test_the_portals_own_download_gets_no_warning(table):
    rows = Filing(table).tables[table][:100]
    with TableWorkbook() as download:
        download.add_sheet(LAYOUTS[table]).append(typed.rows_frame(LAYOUTS[table], rows).get_columns())
        download.save(saved := io.BytesIO())
    text, report = converted(saved.getvalue())
    assert (text, report.findings) == (joined(rows), ())


@pytest.mark.parametrize("text", ["1,5", "1.234", "2013-07-01 00:15:00", ("=A1", "0.33333")])
def test_a_large_workbook_reads_as_a_small_one(text, monkeypatch):
    cells = [
        1.234,
        0.00125,
        0.1 + 0.2,
        12345678.1234,
        1e30,
        True,
        "null",
        "dos\nlíneas",
        ("=NA()", "#N/A"),
        text,
    ]
    times = [datetime(2013, 7, 1, 0, 15), Styled(0.25, "h:mm"), Styled(1.0, "[h]:mm"), None]
    rows = [[*LOAD[0][:3], stamp, cell] for stamp, cell in zip(times * 3, cells, strict=False)]
    saved = workbook({"Hoja": rows, "Vacía": []}, origin=(2, 1))
    small = [content for _, content in books.read_whole(saved, Limits())]
    monkeypatch.setattr(books, "LARGE_BYTES", 0)
    assert [content for _, content in books.read_whole(saved, Limits())] == small
