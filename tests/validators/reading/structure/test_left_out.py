"""A line, column or sheet is left out only if it holds no data, and a unit is heeded wherever it stands."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.validators.engine.test_properties import in_batches_of
from tests.validators.filings import Filing, converted, example, places
from tests.validators.reading.structure.test_headers import errors
from tests.validators.saving import Styled, header, joined, workbook
from validators.model.layouts import LAYOUTS, Kind

ROWS = {table: Filing(table).tables[table][:6] for table in (1, 2, 3, 4, 5)}
LOAD = ROWS[4]


def keyless(table, label, **values):
    return [label, *(values.get(f"f{n}", "") for n in range(2, len(header(table)) + 1))]


def sums(rows, label=""):
    return keyless(4, label, **{f"f{n}": str(sum(Decimal(row[n - 1]) for row in rows)) for n in (5, 6)})


@given(st.sampled_from([3, 4, 5]), st.data())
def test_no_figure_is_lost_without_an_error(table, data):
    label = data.draw(
        st.sampled_from(["", "GENA", "Ajuste", "Nota de crédito", "Nota:", "Cuenta por cobrar"])
    )
    width = len(header(table))
    figure = data.draw(
        st.sampled_from(["-5013.25", "(1,207.50)", "S/ 731", "77,7", "913", "1.2E+03", "123 kWh"])
    )
    summed = [f.number for f in LAYOUTS[table].fields if f.kind is Kind.DECIMAL]
    field = data.draw(st.sampled_from(summed if label.endswith(":") else range(2, width + 2)))
    line = [*keyless(table, label), ""]
    line[field - 1] = figure
    lines = [*[header(table)] * data.draw(st.booleans()), *ROWS[table]]
    lines.insert(data.draw(st.integers(1, len(lines))), line[: max(field, width)])
    text, _ = converted(joined(lines))
    assert text is None or f"|{figure}|" in text  # as a row, whose keys the rules then refuse


@pytest.mark.parametrize("size", [90, 2**20])
@pytest.mark.parametrize(
    "lines",
    [
        [*LOAD, sums(LOAD)],
        [*LOAD[:2], sums(LOAD[:2]), *LOAD[2:], sums(LOAD[2:]), sums(LOAD, "GENA")],
        [header(4), sums(LOAD), *LOAD],
        [["Empresa:", "GENA", "", "Mes:", "201307"], *LOAD],
        [*LOAD, ["(6 filas afectadas)"]],
        [*LOAD[:2], ["2 rows selected."], *LOAD[2:], ["4 rows selected."], ["Total de registros: 6"]],
        [*LOAD, keyless(4, "Energía máxima", f5="1"), keyless(4, "Tipo de cambio:", f2="2.78")],
    ],
)
def test_sums_and_counts_of_the_rows_are_passed_over(lines, size):
    with in_batches_of(size):
        text, report = converted(joined(lines))
    assert text == joined(LOAD)
    assert not any("la suma" in each.message for finding in report.findings for each in finding.examples)


def test_an_amount_above_the_header_is_no_title():
    assert errors([keyless(5, "Nota de crédito", f33="-5000"), header(5), *ROWS[5]]) == {"line-unexplained"}


def test_a_footer_under_a_column_of_text_continues_no_row():
    assert converted(joined([*ROWS[1], keyless(1, "", f3="Elaborado por Ventas")]))[0] == joined(ROWS[1])


def test_a_sheets_name_may_give_another_unit():
    assert list(places(converted(workbook({"Carga (MWh)": LOAD}))[1])) == ["unit"]


def test_a_labelled_total_that_is_not_the_sum_gets_a_warning():
    text, report = converted(joined([*LOAD[1:], sums(LOAD, "Total")]))
    assert (text, "no es la suma" in example(report, "form-title").message) == (joined(LOAD[1:]), True)


@pytest.mark.parametrize(
    ("table", "line"),
    [
        (4, sums(LOAD[1:])),
        (4, ["7 rows selected."]),
        (4, ["Total de registros: 9"]),
        (4, ["ORA-01555: snapshot too old"]),
        (4, ["Msg 8134, Level 16, State 1"]),
        (4, ["ERROR: canceling statement"]),
        (1, keyless(1, "", f3="y Compañía S.A.C.")),
        (1, ["ejemplo.com"]),
        (2, keyless(2, "", f4="Total Perú")),
        (3, keyless(3, "", f14="más peaje")),
    ],
)
def test_a_line_that_may_hold_data_is_quoted(table, line):
    report = converted(joined([*ROWS[table], line]))[1]
    assert places(report) == {"line-unexplained": [(len(ROWS[table]) + 1, None)]}
    assert max(line, key=len) in example(report, "line-unexplained").message


@pytest.mark.parametrize("table", [4, 5])
@pytest.mark.parametrize(
    ("name", "usual", "mark"), [("ESTADO", "Cancelada", "Anulada"), ("ANULADO", "N", "S")]
)
def test_a_row_marked_as_annulled_is_refused(table, name, usual, mark):
    rows = [[*header(table), name], *([*row, usual] for row in ROWS[table])]
    assert converted(joined(rows))[0] == joined(ROWS[table])
    rows[2][-1] = mark
    assert places(converted(joined(rows))[1])["line-unexplained"] == [(3, None)]


def test_a_row_that_is_struck_through_is_refused():
    rows = [LOAD[0], [Styled(cell, "@", {"font_strikeout": True}) for cell in LOAD[1]]]
    assert places(converted(workbook({"Hoja": rows}))[1])["line-unexplained"] == [(2, None)]


def test_a_second_block_of_rows_beside_the_table_is_refused():
    names = [*header(4), "Cliente B", "Medidor B", "Momento B", "Canal 1", "Canal 2"]
    assert errors([names, *([*row, "CL0002", *row[2:]] for row in LOAD)]) == {"line-unexplained"}


@pytest.mark.parametrize(
    "rows", [[["CL0001", -5000]], [header(5), keyless(5, "Ajuste", f2="x", f33="CL0001", f32=5)]]
)
def test_a_visible_sheet_with_a_supplys_figures_is_refused(rows):
    sheets = {"T4": LOAD, "Ajustes": rows}
    assert converted(workbook(sheets))[0] is None
    assert converted(workbook(sheets, hidden={"Ajustes"}))[0] == joined(LOAD)


@pytest.mark.parametrize("separator", ["|", ","])
def test_a_row_wider_than_its_header_is_not_cut(separator):
    assert converted(joined([header(4), *([*row, "5"] for row in LOAD)], separator))[0] is None


@pytest.mark.parametrize(
    ("table", "title", "is_right"),
    [
        (4, "Unidad de medida: MWh", False),
        (4, "Unidad:|MWh", False),
        (4, "Unidad de medida||||MWh", False),
        (4, "Datos de carga (miles de kWh)", False),
        (4, "All timestamps are in UTC", False),
        (4, "Exportado desde 01/07/2013 05:00 UTC", False),
        (4, "Unidad de medida|MWh|15", False),
        (4, "Energía en MWh|2013", False),
        (5, "Moneda|USD|2.78", False),
        (5, "Moneda: USD", False),
        (5, "Cifras en miles", False),
        (5, "Energía en kWh, demanda en MW", False),
        (4, "Energía en kW·h y kvar·h, hora de Lima (UTC-5)", True),
        (4, "Potencia contratada: 5 MW", True),
        (5, "Importes en soles; energía en MWh", True),
        (3, "Precios en US$", True),
    ],
)
def test_a_title_or_a_footer_that_gives_another_unit_is_refused(table, title, is_right):
    for lines in ([[title], header(table), *ROWS[table]], [*ROWS[table], [title]]):
        assert errors(lines) == (set() if is_right else {"unit"})


@pytest.mark.parametrize(
    ("table", "name", "right", "wrong"),
    [
        (5, "MONEDA", "PEN", "USD"),
        (5, "Moneda", "S", "D"),
        (4, "Unidad", "kWh", "MWh"),
        (4, "Zona", "", "UTC"),
    ],
)
def test_a_column_that_gives_another_unit_is_refused(table, name, right, wrong):
    rows = [[*header(table), name], *([*row, right] for row in ROWS[table])]
    assert errors(rows) == set()
    rows[-1][-1] = wrong
    assert errors(rows) == {"unit"}


@pytest.mark.parametrize(
    ("field", "code", "is_right"),
    [
        (33, '"US$" #,##0.00', False),
        (33, "[$$-409]#,##0.00", False),
        (11, '0.00 "kWh"', False),
        (33, "[$S/.-280A] #,##0.00", True),
        (11, '0.00 "MWh"', True),
    ],
)
def test_a_cells_format_that_gives_another_unit_is_refused(field, code, is_right):
    rows = [[*row[: field - 1], Styled(float(row[field - 1]), code), *row[field:]] for row in ROWS[5]]
    assert ("unit" not in places(converted(workbook({"Hoja": rows}))[1])) is is_right


@pytest.mark.parametrize("table", [2, 4, 5])
@pytest.mark.parametrize(
    "line",
    [
        "|||Página|7",
        "Anexo|25",
        "DNI|12345678",
        "N° de clientes|9",
        "Registros observados: 0",
        "Registros del mes de julio 2013",
        "Error de medición: 0.2%",
        "Potencia contratada (kW)|2500",
        "Generado el 05/08/2013 15:00 UTC",
        "Miles Consultores",
    ],
)
def test_what_a_report_says_of_itself_is_passed_over(table, line):
    assert converted(joined([[line], header(table), *ROWS[table]]))[0] == joined(ROWS[table])
    if "(kW)" not in line:  # under the rows, its figure stands in a field's column
        assert converted(joined([header(table), *ROWS[table], [line]]))[0] == joined(ROWS[table])


@pytest.mark.parametrize("label", ["Máxima demanda (kW)", "Total MWh", "Factor de carga", "Media diaria"])
def test_a_figure_worked_out_from_the_rows_may_have_its_own_unit(label):
    assert converted(joined([*LOAD, keyless(4, label, f5="0.65")]))[0] == joined(LOAD)


def test_a_plain_sum_in_another_unit_shows_the_rows_to_be_in_it():
    assert errors([*LOAD, sums(LOAD, "Total MWh")]) == {"unit"}


@pytest.mark.parametrize(
    "line",
    [
        keyless(5, "Media tensión ajuste", f33="-500"),
        keyless(5, "Max Industrias SAC", f33="500"),
        ["Se exportaron 500 registros"],
        ["Mostrando 2 de 30 filas"],
        ["Some data may have been omitted."],
    ],
)
def test_a_line_that_only_looks_like_a_footer_is_refused(line):
    assert errors([*ROWS[5], line]) == {"line-unexplained"}


@pytest.mark.parametrize(
    ("name", "value", "found"),
    [
        ("Situación", "NULA", {"line-unexplained"}),
        ("Observaciones", "Esta factura fue anulada", {"line-unexplained"}),
        ("Vigente", "NO", {"line-unexplained"}),
        ("Observaciones", "Reemplaza a la factura anulada", set()),
        ("Unidad minera", "Central MW", set()),
        ("Moneda del contrato", "USD", set()),
        ("Correcto", "1", set()),
    ],
)
def test_an_extra_column_counts_only_where_it_speaks_of_its_row(name, value, found):
    assert errors([[*header(5), name], *([*row, value] for row in ROWS[5])]) == found


@pytest.mark.parametrize(
    "title", ["Unidad de medida: kWh (pérdidas 2%)", "Importes en US$ al tipo de cambio 2.78", "Moneda: ME"]
)
def test_a_unit_is_heeded_beside_a_figure(title):
    assert errors([[title], header(5), *ROWS[5]]) == {"unit"}


@pytest.mark.parametrize(
    ("name", "rows", "is_data"),
    [
        ("Instrucciones", [["Ejemplo", "CL0001", 201307]], False),
        ("Hoja2", [["N°", "Código", "RUC"], [1, "CL0001", 20999000119], [2, "CL0002", 20999000216]], False),
        ("Hoja2", [["CL0001", 500], ["CL0002", 20], ["Total", 520]], False),
        ("Hoja2", [["CL0001", -500], ["CL0002", -20], ["Total", -520]], True),
        ("Notas de débito", [["CL0001", 500], ["Total", 500]], True),
    ],
)
def test_instructions_and_lists_of_codes_are_no_data_but_credit_notes_are(name, rows, is_data):
    assert converted(workbook({"T4": LOAD, name: rows}))[0] == (None if is_data else joined(LOAD))
