"""`libro.xls` and `libro.ods` are LibreOffice's saves of one workbook of invented data.

«Suministros» has numbers padded by their format and a hidden row, «Carga» has formulas, «Usuarios» has two
errors, and «Oculta» is hidden.
"""

import io
import re
import struct
from pathlib import Path

import pytest
import xlrd

from tests.validators.filings import Filing, converted, counts, places, validated
from tests.validators.saving import joined, with_part, zipped

SAVES = {suffix: (Path(__file__).parent / f"libro.{suffix}").read_bytes() for suffix in ("xls", "ods")}
SUPPLIES = Filing(2).set(2, range(1, 3), 6, "00003842").tables[2]


@pytest.mark.parametrize("suffix", SAVES)
def test_a_real_save_reads_as_its_sheets_show(suffix):
    text, report = converted(SAVES[suffix], 2)
    assert text == joined(SUPPLIES)
    assert [e.value for f in report.findings for e in f.examples if e.line] == ["3"]
    assert "«Oculta», que está oculta" in report.findings[-1].examples[0].message
    load = [line.split("|")[3:] for line in converted(SAVES[suffix], 4)[0].splitlines()]
    assert load == [["201307010015", "0.3333", "0.0000"], ["201307010030", "2.5000", ""]]
    assert places(converted(SAVES[suffix], 1)[1])["spreadsheet-damage"] == [(1, 5), (2, 6)]


def test_an_opendocument_formula_with_no_result_was_never_calculated():
    def without_result(xml):
        start = xml.index('table:formula="of:=1/3"')
        return f'{xml[:start]}table:formula="of:=1/3">{xml[xml.index("</table:table-cell>", start) :]}'

    report = converted(with_part(SAVES["ods"], "content.xml", without_result), 4)[1]
    assert places(report)["spreadsheet-damage"] == [(1, 5)]


@pytest.mark.parametrize("suffix", SAVES)
def test_a_save_cut_short_is_refused(suffix):
    assert counts(validated(SAVES[suffix][:3000])) == {"file-unreadable": 1}


def test_an_xls_whose_sectors_overlap_is_read_as_excel_reads_it():
    data = bytearray(SAVES["xls"])
    root, book = (data.rindex(name.encode("utf-16-le")) for name in ("Root Entry", "Workbook"))
    data[root + 116 : root + 120] = data[book + 116 : book + 120]  # each entry's first sector
    with pytest.raises(xlrd.compdoc.CompDocError, match="corruption"):
        xlrd.open_workbook(file_contents=bytes(data), logfile=io.StringIO())
    assert converted(bytes(data), 2)[0] == joined(SUPPLIES)


def record(kind, body=b""):
    def varint(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)

    return varint(kind) + varint(len(body)) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(rows, hidden, after=b""):
    """Written from the specification. Text is text, a number has the format 00000000, and None is #N/A."""

    def cell(column, value):
        if isinstance(value, str):
            return record(6, struct.pack("<II", column, 0) + wide(value))
        if value is None:
            return record(3, struct.pack("<IIB", column, 0, 0x2A))
        return record(5, struct.pack("<IId", column, 1, value))

    def links(*targets):
        base = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        each = (f'<Relationship Id="{kind}" Type="{base}/{kind}" Target="{to}"/>' for kind, to in targets)
        return f"<Relationships>{''.join(each)}</Relationships>"

    cells = b"".join(
        record(0, struct.pack("<IIHBBBI", n, 0, 300, 0, 0x10 * (n + 1 == hidden), 0, 0))
        + b"".join(cell(*each) for each in enumerate(row))
        for n, row in enumerate(rows)
    )
    styles = b"".join(record(47, struct.pack("<HH12x", 0, code)) for code in (0, 164))
    one = struct.pack("<I", 1)
    return zipped({
        "[Content_Types].xml": "<Types/>",
        "_rels/.rels": links(("officeDocument", "xl/workbook.bin")),
        "xl/_rels/workbook.bin.rels": links(("worksheet", "worksheets/sheet1.bin"), ("styles", "styles.bin")),
        "xl/workbook.bin": record(131) + record(143)
        + record(156, bytes(4) + one + wide("worksheet") + wide("Hoja"))
        + record(144) + record(157, bytes(26)) + record(132),
        "xl/styles.bin": record(615, one) + record(44, struct.pack("<H", 164) + wide("00000000"))
        + record(616) + record(617, struct.pack("<I", 2)) + styles + record(618),
        "xl/worksheets/sheet1.bin": record(129) + record(148, struct.pack("<4I", 0, 1, 0, 7)) + record(145)
        + cells + record(146) + after + record(130),
    })  # fmt: skip


def test_a_binary_workbook_reads_as_its_sheet_shows():
    rows = [[*row[:5], 3842, *row[6:]] for row in SUPPLIES]
    text, report = converted(xlsb(rows, hidden=2))
    assert (text, places(report)) == (joined(SUPPLIES), {"form-workbook": [(None, None), (2, None)]})
    rows[1][4] = None
    assert places(converted(xlsb(rows, hidden=0))[1])["spreadsheet-damage"] == [(2, 5)]


def test_an_opendocument_cell_that_is_struck_or_merged_is_refused():
    def marked(look):
        def change(xml):
            style = (
                '<style:style style:name="out"><style:text-properties style:text-line-through-style="solid"/>'
            )
            xml = xml.replace(
                "</office:automatic-styles>", f"{style}</style:style></office:automatic-styles>"
            )
            return re.sub('(table:style-name="[^"]*" )?(?=table:formula="of:=1/3")', f"{look} ", xml, count=1)

        return places(converted(with_part(SAVES["ods"], "content.xml", change), 4)[1])

    assert marked('table:style-name="out"')["line-unexplained"] == [(1, None)]
    assert marked('table:number-rows-spanned="2"')["ambiguous"] == [(2, 5)]


def test_a_binary_workbooks_merged_cells_are_refused():
    merge = record(176, struct.pack("<4I", 0, 1, 4, 4))
    assert places(converted(xlsb(SUPPLIES, hidden=0, after=merge))[1])["ambiguous"] == [(2, 5)]
