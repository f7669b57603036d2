"""The norm's order stands unless a name rules it out."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.validators.filings import Filing, converted, example
from tests.validators.reading.structure.test_headers import KEYS, ROWS, errors, renamed, swapped
from tests.validators.saving import header, joined, with_part, workbook
from validators.model.layouts import LAYOUTS

CURVE = Filing(4).tables[4][:40]
PRICES_AS_POWERS = {"f12": "POTENCIA_HP", "f13": "POTENCIA_FP", "f18": "DEMANDA_HP", "f19": "DEMANDA_FP"}
TOLLS = {"f16": "Tarifa SPT", "f17": "Tarifa SST", "f26": "Peaje principal", "f27": "Peaje secundario"}
NICKNAMES = {
    1: {3: ["NOMBRE", "EMPRESA", "CLIENTE"], 6: ["NOMBRE"], 7: ["CARGO"], 8: ["TELEFONO"]},
    2: {3: ["CODIGO", "COD_OSINERGMIN"], 4: ["SUMINISTRO"], 5: ["DIRECCION"], 6: ["SUMINISTRO", "NUMERO"]},
    3: {
        5: ["CONTRATO", "ADENDA"], 7: ["DESDE"], 10: ["BARRA"],
        12: ["POTENCIA_HP", "PP_HP", "Tarifa potencia HP"],
        13: ["POTENCIA_FP", "PP_FP"], 14: ["ENERGIA_HP", "PE_HP"], 15: ["ENERGIA_FP", "PE_FP"],
        18: ["DEMANDA_HP", "MW_HP", "CONTRATADA_HP"], 19: ["DEMANDA_FP", "CONTRATADA_FP"],
    },
    4: {3: ["BARRA", "SUMINISTRO"], 4: ["PERIODO"], 5: ["kW·h", "Valor", "Activa entregada"], 6: ["kvar/h"]},
    5: {
        4: ["BARRA"], 8: ["ENERGIA_HP", "PE_HP"], 10: ["POTENCIA", "PP"],
        11: ["ENERGIA_HP", "Energía facturada HP"],
        14: ["POTENCIA_HP", "MD_HP"], 16: ["Tarifa SPT", "PRINCIPAL"], 17: ["Tarifa SST"], 20: ["FP_POT"],
        26: ["Peaje principal", "Importe SPT"], 27: ["Peaje secundario"], 28: ["DISTRIBUCION"],
        29: ["Exceso de demanda"], 33: ["TOTAL", "Importe"],
    },
}  # fmt: skip


@given(st.sampled_from(list(LAYOUTS)), st.data())
def test_a_file_in_the_norms_order_is_never_reordered_under_names_that_suit_their_places(table, data):
    names = [
        data.draw(st.sampled_from([field.header, field.label, *NICKNAMES[table].get(field.number, ()) * 2]))
        for field in LAYOUTS[table].fields
    ]
    text, report = converted(joined([names, *ROWS[table]]))
    assert text == joined(ROWS[table]), report


@pytest.mark.parametrize(("table", "names"), [(3, PRICES_AS_POWERS), (5, TOLLS)])
def test_the_norms_order_stands_beside_an_extra_column(table, names):
    rows = [[*renamed(table, **names), "VENDEDOR"], *([*row, "Uno"] for row in ROWS[table])]
    assert converted(joined(rows))[0] == joined(ROWS[table])


@pytest.mark.parametrize(
    ("table", "names", "pairs"),
    [
        (3, {}, [(12, 18)]),
        (3, {"f12": "PP_HP", "f13": "PP_FP", "f14": "PE_HP", "f15": "PE_FP"}, [(12, 14), (13, 15)]),
        (5, {}, [(16, 26)]),
        (5, {"f16": "Tarifa SPT", "f26": "Importe SPT"}, [(16, 26)]),
        (1, {}, [(5, 8)]),
    ],
)
def test_a_name_that_rules_out_its_place_moves_its_column(table, names, pairs):
    assert converted(joined(swapped([renamed(table, **names), *ROWS[table]], *pairs)))[0] == joined(
        ROWS[table]
    )


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ENERGIA_FP", lambda n: n % 7),
        ("cos fi", lambda n: n % 7),
        ("Tensión", lambda n: 220 + n % 3),
        ("Canal 2", lambda n: f"0.9{n % 7}"),
        ("Lectura kVARh", lambda n: 5000 + 3 * n),
        ("Canal 2", lambda n: "OK"),
    ],
)
def test_words_or_values_that_tell_against_a_place_are_ambiguous(name, value):
    rows = [[*row[:5], str(value(n))] for n, row in enumerate(CURVE)]
    assert errors([renamed(4, f6=name), *rows]) == {"ambiguous"}


def test_a_hidden_column_does_not_win_over_a_visible_one():
    book = workbook({"Hoja": [[*header(4), "Revisada"], *([*row, "7.5"] for row in CURVE)]})
    columns = '<cols><col min="5" max="5" hidden="1"/></cols><sheetData>'
    hidden = with_part(book, "xl/worksheets/sheet1.xml", lambda xml: xml.replace("<sheetData>", columns))
    assert converted(book)[0] == joined(CURVE)
    assert "oculta" in example(converted(hidden)[1], "ambiguous").message


def test_a_column_that_says_it_is_a_correction_is_not_left_out():
    rows = [[*KEYS, "kWh", "kVARh", "kWh corregido"], *([*row, "7.5"] for row in CURVE)]
    assert errors(rows) == {"ambiguous"}


@pytest.mark.parametrize("names", [header(4), header(4, "label")])
def test_a_rising_register_is_ambiguous_even_under_the_fields_own_name(names):
    rows = [[*row[:4], str(5000 + n * n), row[5]] for n, row in enumerate(CURVE)]
    assert "registro acumulado" in example(converted(joined([names, *rows]))[1], "ambiguous").message


def test_the_reference_bar_is_told_from_the_point_of_delivery():
    names = renamed(5, f4="Barra de referencia", f5="Barra de entrega")
    assert errors(swapped([names, *ROWS[5]], (4, 5))) == {"ambiguous"}
