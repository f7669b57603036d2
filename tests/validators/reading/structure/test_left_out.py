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
