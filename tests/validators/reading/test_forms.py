import csv
import gzip
import io

import pytest

from tests.validators.filings import CURVE, Filing, converted, counts, example, places, stamp, validated
from tests.validators.saving import header, joined, zipped
from validators.model.canonical import line
from validators.model.layouts import LAYOUTS

USERS, SUPPLIES, CONTRACTS = (Filing(table).tables[table] for table in (1, 2, 3))
LOAD = Filing(4).tables[4][1240:1250]  # around midnight on the 13th
CLEAN = joined(LOAD)


def load(**columns):
    """A Table 4 with those columns, as in `f5=[...]`."""
    rows = [list(row) for row in LOAD[: len(next(iter(columns.values())))]]
    for name, values in columns.items():
        for row, value in zip(rows, values, strict=True):
            row[int(name[1:]) - 1] = value
    return joined(rows)


def column(text, field):
    return [row.split("|")[field - 1] for row in text.splitlines()]


def as_csv(rows, **options):
    output = io.StringIO()
    csv.writer(output, **options).writerows(rows)
    return output.getvalue()


@pytest.mark.parametrize(
    ("content", "rules"),
    [
        ("sep=;\n" + joined(LOAD, ";"), {"form-separator"}),
        (joined(LOAD, ";", ";;\r\n"), {"form-separator"}),
        (joined([header(4)]) + joined(LOAD, "|", "|\n"), {"form-separator"}),
        (joined([["", *row] for row in LOAD], ";"), {"form-separator"}),
        (joined(LOAD, newline="\r\r\n") + "\x1a", set()),
        (joined([header(4), *LOAD[:5]]) + "\ufeff" + joined([header(4), *LOAD[5:]]), set()),
        (joined([["Empresa", "Suministro", "Barra", "Fecha y hora", "kWh", "kVARh"], *LOAD]), set()),
        (joined([["cod empresa", "x", "y", "fecha", "z", "q"], *LOAD]), {"form-columns"}),
        (joined([[f"Campo {n}" for n in range(1, 7)], *LOAD]), set()),
        (as_csv([[name.replace(" ", "\n") for name in header(4, "label")], *LOAD], delimiter=";"), set()),
        (joined([header(4, "label"), header(4), list("123456"), *LOAD]), {"form-title"}),
        ("GENA\nRUC 20999000119, julio 2013\n" + joined([header(4), *LOAD]), {"form-title"}),
        ("Datos de carga;;;;;\nEmpresa:;GENA;Mes:;201307;;\n" + joined(LOAD, ";"), {"form-title"}),
        ("GENA - RUC 20999000119 - julio 2013\n" + CLEAN, {"form-title"}),
        (joined([["PERIODO", *header(4), "Notas"], *(["201307", *r, "x"] for r in LOAD)]), {"form-columns"}),
        (joined([["", *header(4)], *([str(n), *r] for n, r in enumerate(LOAD))], "\t"), {"form-columns"}),
        (
            joined([*r[:4], r[5], r[4]] for r in [[*header(4)[:4], "Activa", "Reactiva"], *LOAD]),
            {"form-columns"},
        ),
        (CLEAN.encode("utf-16-be"), {"form-encoding"}),
        (CLEAN.encode("utf-32"), {"form-encoding"}),
        (gzip.compress(CLEAN.encode("utf-16")), {"form-encoding"}),
        (zipped({"mes/": "", "mes/t4.gz": gzip.compress(CLEAN.encode()), "__MACOSX/._t4": "\0"}), set()),
    ],
    ids=lambda value: repr(value)[:40] if isinstance(value, str) else "",  # an archive's bytes hold the time
)
def test_a_form_with_one_meaning_reads_like_the_clean_file(content, rules):
    text, report = converted(content)
    assert (text, places(report).keys()) == (CLEAN, rules)


@pytest.mark.parametrize("attribute", ["header", "label"])
@pytest.mark.parametrize("table", LAYOUTS)
def test_a_template_filled_with_the_examples_reads_back_in_any_order(table, attribute):
    rows = [header(table, attribute), header(table, "example")]
    text, report = converted(joined(rows, ";"))
    assert (report.findings, len(text.split("|"))) == ((), len(rows[0]))
    assert converted(joined([row[::-1] for row in rows], ";"))[0] == text


@pytest.mark.parametrize("codec", ["cp1252", "cp850", "mac_roman"])
@pytest.mark.parametrize(
    "name",
    [
        "Peña",
        "Perú SAC",
        "Huánuco",
        "García",
        "León",
        "José",
        "ÑAÑA",
        "PERÚ",
        "N° 5",
        "Compañía",
        "Única",
        "Maní",
    ],
)
def test_one_accent_is_enough_to_tell_the_code_page(name, codec):
    text = line(("GENA", "20999000119", name, *"abcdef"))
    assert converted(text.encode(codec))[0] == text


@pytest.mark.parametrize("name", ["D\u2019Onofrio", "Lima – Sur", "“El Sol”", "San\xa0Juan", "1ª etapa"])
def test_windows_punctuation_is_not_taken_for_another_code_page(name):
    text = line(("GENA", "20999000119", name, *"abcdef"))
    assert converted(text.encode("cp1252"))[0] == text


def test_a_name_may_repeat_where_the_columns_are_in_place():
    names = ["Empresa", "RUC", "Nombre", "Dirección", "Teléfono", "Nombre", "Cargo", "Teléfono", "Correo"]
    assert converted(joined([names, *USERS]))[0] == joined(USERS)


def test_a_column_with_a_nickname_is_extra_beside_the_one_with_the_fields_own_name():
    row = ["GENA", "CL0001", "BARR101", "201307010015", "1.0000", "2.0000"]
    text, report = converted(joined([["BARRA", *header(4)], ["Lima 220", *row]]))
    assert (text, places(report)) == (line(row), {"form-columns": [(1, None)]})


@pytest.mark.parametrize("first", ["||||3|2", "GENA:|CL0001|BARR101|201307010015|3|2"])
def test_a_first_line_with_figures_in_their_columns_is_a_row(first):
    found = places(validated(first + "\n" + Filing(4).drop(4, 1).text(4)))
    assert "form-title" not in found
    assert [place for examples in found.values() for place in examples if place == (1, 1)] == [(1, 1)]


@pytest.mark.parametrize("size", [5, 8])
def test_a_first_curve_with_the_wrong_count_does_not_hide_the_table(size):
    filing = Filing(4)
    filing.tables[4][:CURVE] = [[*row, "1", "2"][:size] for row in filing.tables[4][:CURVE]]
    assert counts(filing.validate()) == {"field-count": CURVE}


def test_a_title_may_hold_the_separator_many_times():
    rows = Filing(4).tables[4][:3]
    text, report = converted("Tabla 4, Datos de Carga, GENA, julio de 2013\n" + joined(rows, ","))
    assert (text, places(report)["form-title"]) == (joined(rows), [(1, None)])


def test_a_tab_inside_a_value_is_text():
    text = Filing(1).set(1, 1, 3, "Minera\tSur").text(1)
    assert (converted(text)[0], places(validated(text))) == (text, {})


def test_accents_garbled_through_latin_1_are_only_a_warning():
    filing = Filing(1).set(1, 1, 3, "ÑAÑA".encode().decode("latin-1")).set(1, 2, 3, "A\x91A")
    assert places(filing.validate()) == {"text-garbled": [(1, 3)], "text-control": [(2, 3)]}


def test_rows_pasted_from_another_encoding_are_each_read_in_their_own():
    text, report = converted(line(USERS[0]).encode() + line(USERS[1]).encode("cp1252"))
    assert (text, list(places(report))) == (joined(USERS), ["form-encoding"])


@pytest.mark.parametrize(
    ("written", "read"),
    [
        (["1.234", "5"], ["1.2340", "5.0000"]),
        (["1,234", "2.5", "3.5"], ["1234.0000", "2.5000", "3.5000"]),
        (["1,234", "2.5"], [1]),
        (["1,234", "0,125"], ["1.2340", "0.1250"]),
        (["1.234", "2,5", "3,5"], ["1234.0000", "2.5000", "3.5000"]),
        (["1.234", "2,5"], [2]),
        (["104.125", "104,5", "103.250", "99.500"], [2]),
        (["104,125", "104.5", "103,250"], [1, 3]),
        (["1.234", "1.234.567", "2.234.567"], ["1234.0000", "1234567.0000", "2234567.0000"]),
        (["1 234,5", "1\xa0234"], ["1234.5000", "1234.0000"]),
        (["1'234,567.80", "1,234", "0.5"], ["1234567.8000", "1234.0000", "0.5000"]),
        (["1,234", "5"], [1]),
        (["1,234", "1.234"], [1, 2]),
        (["2,5", "2.5", "3.5"], [1]),
        (["2,5", "2.5", "3,5"], [2]),
    ],
)
def test_the_decimal_mark_is_settled_by_the_whole_file(written, read):
    text, report = converted(load(f5=written, f6=["1"] * len(written)))
    assert (column(text, 5) if text else [at for at, _ in places(report)["ambiguous"]]) == read


@pytest.mark.parametrize(
    ("beside", "read"),
    [
        (["971"] * 96, None),
        (["971"] * 95, "1.0040"),
        (["97"] * 96, "1.0040"),
        (["971"] * 96 + ["1500"], "1.0040"),
        (["971"] * 96 + ["0.125"], "1.0040"),
    ],
)
def test_a_point_among_whole_hundreds_may_group_thousands(beside, read):
    rows = [[*LOAD[0][:3], stamp(n), value, "1"] for n, value in enumerate(["1.004", *beside], 1)]
    text, report = converted(joined(rows))
    assert (text and column(text, 5)[0], "ambiguous" in places(report)) == (read, read is None)


def test_prices_may_keep_their_point_where_numbers_take_a_comma():
    rows = [[*row[:17], "2,0", "1,5", *row[19:]] for row in CONTRACTS]
    assert converted(joined(rows, ";"))[0] == joined(CONTRACTS)


@pytest.mark.parametrize(
    ("written", "read"),
    [
        (["03/04/2013 00:15", "13/04/2013 0:30"], ["201304030015", "201304130030"]),
        (["03/04/2013 00:15", "4/13/2013 0:30"], ["201303040015", "201304130030"]),
        (["2013-07-01 12:15 AM", "2013-07-01 12:15:00 p.\xa0m."], ["201307010015", "201307011215"]),
        (["201307312400", "2013-12-31T24:00:00"], ["201308010000", "201401010000"]),
        (["20130701001500", "2013-07-01T00:30:00.000-05:00"], ["201307010015", "201307010030"]),
        (
            ["13/07/2013 23:45", "14/07/2013", "14/07/2013 0:15"],
            ["201307132345", "201307140000", "201307140015"],
        ),
        (["03/04/2013 00:15"], {"ambiguous": [(1, 4)]}),
        (["04/13/2013 0:15", "13/04/2013 0:15", "14/04/2013 0:15"], {"ambiguous": [(1, 4)]}),
        (["201307010015", "2013-07-02"], {"date": [(2, 4)]}),
        (["2013-07-01 00:15:30", "2013-07-01 00:15Z", "201307012415"], {"date": [(1, 4), (2, 4), (3, 4)]}),
    ],
)
def test_the_order_of_day_and_month_is_settled_by_the_whole_file(written, read):
    text, report = converted(load(f4=written))
    assert (
        column(text, 4) if text else {r: at for r, at in places(report).items() if r != "form-date"}
    ) == read


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ('"El Sol" S.A.', '"El Sol" S.A.'),
        ('"Sin cerrar', '"Sin cerrar'),
        ('Tubo de 5"', 'Tubo de 5"'),
        (' "A|B ""C""" ', 'A|B "C"'),
        ('"Dos\r\nlíneas"', "Dos líneas"),
    ],
)
def test_quotes_count_only_around_a_whole_value(written, read):
    other = [*USERS[1][:2], 'Otra de 3"', *USERS[1][3:]]
    result = validated(joined([[*USERS[0][:2], written, *USERS[0][3:]], other]))
    assert [row[2] for row in result.rows[1]] == [read, other[2]]
    text = "".join(map(line, result.rows[1]))
    assert converted(text)[0] == text


def test_lines_are_numbered_as_an_editor_shows_them():
    wrapped = as_csv([header(1), [*USERS[0][:3], "Av. Uno\n\nLima", *USERS[0][4:]]], delimiter=";")
    result = validated("Título\r\r" + wrapped + ";;;\n" + ";".join(USERS[1][:-1]))
    assert places(result) == {
        "field-count": [(8, None)],
        "form-title": [(1, None)],
        "form-separator": [(4, None)],
    }
    (file,) = result.report.files
    assert (file.lines, file.rows, file.ignored_lines) == (8, 2, 6)


@pytest.mark.parametrize(
    "first",
    ["GENA|CL0001", "GENA|||||", "|||201307010015||", "GENA;CL0001;BARR101;201307010015;1;2",
     "GENA CL0001 BARR101 201307010015 1 2", "GENA|CL0001|BARR101|fecha|activa|reactiva", "a|b|c|d|e|f"],
)  # fmt: skip
def test_a_faulty_first_row_is_no_header_or_title(first):
    report = validated(f"{first}\n{CLEAN}").report
    assert (report.accepted, report.files[0].ignored_lines) == (False, 0)


def test_nine_fields_are_table_2_only_where_the_seventh_is_a_ubigeo():
    no_email = [[*row[:-1], ""] for row in USERS]
    files = {"a": joined(SUPPLIES, newline="|\n"), "b": joined(no_email)}
    assert [file.table for file in validated(files).report.files] == [2, 1]


def test_among_rows_that_end_in_a_separator_a_short_or_long_one_is_found():
    rows = [[*row, ""] for row in LOAD]
    rows[1], rows[2], rows[3] = LOAD[1], [*LOAD[2][:5], ""], [*LOAD[3], "7"]
    assert places(converted(joined(rows))[1])["field-count"] == [(3, None), (4, None)]


@pytest.mark.parametrize(
    ("names", "rule", "named"),
    [
        (header(4)[:5], "field-count", "ENERG_REAC"),
        ([*header(4)[:5], "PERIODO"], "field-count", "ENERG_REAC"),
        ([*header(4), "Fecha"], "ambiguous", "Fecha"),
    ],
)
def test_a_header_that_lacks_or_repeats_a_field_is_refused(names, rule, named):
    assert named in example(converted(joined([names, *LOAD]))[1], rule).message


def test_naming_the_table_reports_its_rows_one_by_one():
    short = joined(row[:5] for row in LOAD[:2])
    assert places(validated(short)) == {"table-unknown": [(1, None)]}
    assert places(validated(short, table=4)) == {"field-count": [(1, None), (2, None)]}


@pytest.mark.parametrize(
    ("table", "field", "written", "read"),
    [
        (4, 5, "1.32500E+01", "13.2500"),
        (4, 5, "0,00000E+00", "0.0000"),
        (4, 5, "1.32500E+02", "spreadsheet-damage"),
        (4, 6, "\\N", ""),
        (4, 4, "Jul  1 2013 12:15AM", "201307010015"),
        (4, 4, "Jul 13 2013  1:15:00:000PM", "201307131315"),
        (3, 7, "Jul  1 2013 12:00AM", "20130701"),
        (3, 17, "0", "000000"),
        (3, 17, "10000", "010000"),
        (3, 17, "1", "ambiguous"),
        (3, 17, "12", "ambiguous"),
        (1, 6, "'t Ejemplo Núñez", "'t Ejemplo Núñez"),
        (1, 5, "'015550100", "015550100"),
        (1, 4, "Av.\xa0Uno", "Av.\xa0Uno"),
    ],
)
def test_a_value_is_read_or_refused_by_its_cause(table, field, written, read):
    row = list(Filing(table).tables[table][0])
    row[field - 1] = written
    text, report = converted(joined([row]))
    assert (column(text, field)[0] if text else report.findings[0].rule) == read
