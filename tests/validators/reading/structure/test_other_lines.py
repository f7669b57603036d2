import pytest

from tests.validators.filings import Filing, converted, places, validated
from tests.validators.saving import header, joined, workbook

ROWS = {table: Filing(table).tables[table][:4] for table in (1, 2, 3, 4, 5)}
AMOUNTS = "|" * 24 + "159040.00|2,000.00|-|0|#N/A|800||160|S/ 162,000.00"


def with_line(table, line, at):
    lines = joined(ROWS[table]).splitlines()
    return "\n".join([*lines[:at], line, *lines[at:]])


@pytest.mark.parametrize(
    ("table", "line"),
    [
        (4, "TOTAL||||800|42"),
        (4, "||||800|42"),
        (4, "GENA||||800|42"),
        (4, "|Total CL0001|||800|42"),
        (4, "GENA|CL0001 Total|||800|42"),
        (4, "Subtotal|-|-|13/07/2013|800|42"),
        (4, "|||Promedio|200|10,5"),
        (4, "Elaborado por: Gerencia Comercial|||||"),
        (4, "Elaborado por:|Juan Pérez|Fecha:|01/08/2013||"),
        (4, "Nota: datos preliminares, sujetos a revisión"),
        (4, "Tabla 4 - Datos de carga - CL0002"),
        (4, '"|||||"'),
        (4, "-------|------|-----|-----|-----|-----"),
        (4, "-------+------+-----+-----+-----+-----"),
        (4, "|||AAAAMMDDHHMM|kWh|kVARh"),
        (4, "Empresa|Suministro|Barra|Fecha y hora|kWh|kVARh"),
        (5, "TOTAL" + AMOUNTS),
        (5, AMOUNTS),
        (5, "GENA" + AMOUNTS),
        (3, "Total general" + "|" * 17 + "4|3|||"),
        (3, "TOTAL|41998000335|||00" + "|" * 13 + "4|3|||"),
        (1, "TOTAL|41998000335|||||||"),
        (2, "Total de suministros|2||||||"),
        (1, "Elaborado por|Nombre Uno|Revisado por|Nombre Dos"),
        (1, "Fuente: Área Comercial||||||||"),
        (1, "|".join(header(1, "label"))),
    ],
)
def test_a_line_that_is_no_row_is_counted_and_named(table, line):
    for at in (1, len(ROWS[table])):
        text, report = converted(with_line(table, line, at))
        assert (text, places(report)["form-title"]) == (joined(ROWS[table]), [(at + 1, None)])
    (file,) = validated(with_line(table, line, 1)).report.files
    assert (file.rows, file.ignored_lines) == (len(ROWS[table]), 1)


@pytest.mark.parametrize(
    ("table", "line"),
    [
        (4, "TOTAL|CL0001|||800|42"),
        (4, "|||201307010115|800|42"),
        (4, "|||2.01307E+11|800|42"),
        (4, "GENA|CL0"),
        (4, "CL0001|BARR101|201307010115|1|2"),
        (4, "GENA;CL0001;BARR101;201307010115;1;2"),
        (4, "GENA;CL0001;BARR101;201307010115;1"),
        (4, "a;b;c;d;e;f"),
        (4, "GENA CL0001 BARR101 201307010115 1 2"),
        (4, "GENA|uno|||1|2"),
        (4, "Otra Empresa|uno|dos|tres|1|2"),
        (4, "#N/A|#N/A|#N/A|#N/A|#N/A|#N/A"),
        (4, "\0\0\0"),
        (5, "GENA|201307" + AMOUNTS[1:]),
        (5, "|".join(["", "", "", "BARR900", "", *ROWS[5][0][5:]])),
        (1, "GENA|99123456781|||||||"),
        (1, "GENA||Compañía sin RUC||||||"),
        (1, "||Compañía sin RUC|Av. Uno|555|Nombre|Gerente||"),
        (1, "Total Perú||Total Perú S.A.|Av. Uno|555|Nombre|Gerente||"),
        (2, "GENA|20999000119||Planta|Av. Uno|A1|010104|C241000"),
    ],
)
def test_a_faulty_row_is_never_left_out(table, line):
    for at in (1, len(ROWS[table])):
        report = validated(with_line(table, line, at)).report
        assert (report.accepted, report.files[0].ignored_lines) == (False, 0)


def test_totals_are_found_in_a_long_file_too():
    rows = Filing(4).tables[4]
    text, report = converted(joined([*rows[:3000], ["Subtotal", "", "", "", "1", "2"], *rows[3000:]]))
    assert (text, places(report)) == (joined(rows), {"form-title": [(3001, None)]})


def test_a_long_run_of_one_letter_is_no_format():
    assert not converted(with_line(4, "GENA|" + "a" * 199 + "b", 0))[1].accepted


@pytest.mark.parametrize("names", [header(4), ["Empresa", "Cliente", "Medidor", "Fecha", "kWh", "kVARh"]])
def test_a_row_above_a_header_is_no_title(names):
    rows = [[str(n), *row[:3], f"2013-07-01 0{n}:15", "1,5", "2,5"] for n, row in enumerate(ROWS[4], 1)]
    assert converted(joined([rows[0], ["", *names], *rows[1:]]))[0].count("\n") == len(rows)
    assert not converted(joined([rows[0][:3], ["", *names], *rows[1:]]))[1].accepted


def test_a_labelled_total_may_come_first():
    assert converted(with_line(5, "TOTAL" + AMOUNTS, 0))[0] == joined(ROWS[5])


def test_a_total_says_nothing_of_the_decimal_mark():
    rows = [[*row[:4], "1.234", "1"] for row in ROWS[4][:1]]
    assert "|1.2340|" in converted(joined([*rows, *[["Total", "", "", "", "2,5", "3,5"]] * 2]))[0]


def test_a_sheets_totals_may_be_formulas_that_were_never_calculated():
    book = workbook({"Hoja": [*ROWS[4], ["Total", "", "", "", ("=SUM(E1:E4)", 0), ("=SUM(F1:F4)", 0)]]})
    assert converted(book)[0] == joined(ROWS[4])


@pytest.mark.parametrize("ending", ["", ",,"])
@pytest.mark.parametrize("quoted", [slice(None), slice(1, 2)])
def test_lines_quoted_whole_are_read_without_their_quotes(quoted, ending):
    rows = Filing(1).set(1, 2, 3, 'Minera "El Sol", S.A.').tables[1]
    lines = joined([header(1), *rows], ";").splitlines()
    lines[quoted] = ['"' + line.replace('"', '""') + '"' + ending for line in lines[quoted]]
    text, report = converted("\n".join(lines))
    assert (text, list(places(report))) == (joined(rows), ["form-separator"])
