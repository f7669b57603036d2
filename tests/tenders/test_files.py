import io
import json
import re
from datetime import date
from xml.etree import ElementTree

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sicli.common.errors import InputError, SicliError, TooLargeError
from sicli.tenders.calculators import AWARD, CALCULATORS, CALENDAR, MOST_BYTES
from sicli.tenders.chart import supply_blocks, supply_curve_svg
from tests.tenders.cases import offer, run, sealed_bids, tender

TEXT = AWARD.example_json().decode()
EXPECTED = AWARD.from_bytes(TEXT.encode())


def edited(change, calculator=AWARD):
    book = openpyxl.load_workbook(io.BytesIO(calculator.example_xlsx()))
    change(book)
    saved = io.BytesIO()
    book.save(saved)
    return calculator.from_bytes(saved.getvalue())


def setting(sheet, **cells):
    def change(book):
        for cell, value in cells.items():
            book[sheet][cell] = value

    return change


def decided(result):
    return [(o.offer, o.weighted_price, o.awarded_mw) for o in result.offers], result.allocation


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_json_reads_the_same_however_it_was_saved(encoding):
    assert AWARD.from_bytes(TEXT.replace("\n", "\r\n").encode(encoding)) == EXPECTED


@pytest.mark.parametrize("spelling", [r"\1.\2", r'"\1,\2"', r'" \1.\2 "'])
def test_figures_may_be_json_numbers_or_have_a_decimal_comma(spelling):
    assert AWARD.from_bytes(re.sub(r'"(\d+)\.(\d+)"', spelling, TEXT).encode()) == EXPECTED


def test_whole_numbers_may_be_quoted():
    assert AWARD.from_bytes(re.sub(r": (\d+)", r': "\1"', TEXT).encode()) == EXPECTED


def test_a_json_number_never_passes_through_a_float():
    with pytest.raises(InputError, match=r"13\.00000000000000001"):
        AWARD.from_bytes(TEXT.replace('"13.00"', "13.00000000000000001").encode())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"mw": "-5"}, "campo mw .*«-5»"),
        ({"mw": 0}, "campo mw .*mayor que 0"),
        ({"mw": None}, "campo mw .*falta"),
        ({"mw": True}, "campo mw "),
        ({"mw": float("nan")}, "campo mw "),
        ({"mw": "1,200"}, "campo mw .*decimal o de miles"),
        ({"peak_price": "once"}, "campo peak_price .*«once»"),
        ({"bidder": "Z"}, "campo bidder .*«Z» no está"),
        ({"project": "Presa"}, "campo project .*«Presa»"),
        ({"indivisible": "false"}, "campo indivisible "),
        ({"indivisble": True}, "campo «indivisble»: no existe"),
        ({"start_month": 5}, "campo start_month .*solo una oferta opcional"),
        ({"start_month": 1.5}, "campo start_month .*entero"),
    ],
)
def test_a_bad_offer_is_named_with_its_field(change, message):
    document = sealed_bids()
    document["offers"][2] |= change
    with pytest.raises(InputError, match=rf"^Oferta «B1» \(n.º 3 de offers\), {message}"):
        run("award", document)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"offers": [offer("A1", 1, "1")] * 2}, "n.º 2 de offers.*ya hay otra fila con «A1»"),
        ({"offers": [None, 7]}, "n.º 1 de offers.*está vacía.\n.*n.º 2 de offers.*debe ser un objeto"),
        ({"offers": {}}, "offers.*debe ser una lista"),
        ({"offers": [{}] * 301}, "el límite es 300"),
        ({"offers": [{}] * 5}, r"Y 5 más\.$"),
        ({"demand": []}, "demand.*ninguna fila"),
        ({"demand": [sealed_bids()["demand"][0] | {"variable_mw": "25.1"}]}, "«X, P1, regulated».*20 %"),
        ({"peak_weight": "0.2351"}, "peak_weight.*3 decimales"),
        ({"price_cap": None, "lottery_seed": None}, "price_cap.*falta.\n.*lottery_seed.*falta"),
        (
            {"bidders": [{"id": "A", "firm_mw": 5, "committed_mw": 6}], "offers": []},
            "«A».*supera su potencia firme",
        ),
    ],
)
def test_a_bad_tender_says_what_is_wrong(change, message):
    with pytest.raises(InputError, match=message):
        run("award", sealed_bids(**change))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "vacío"),
        (b'{\n"a": 1 "b"}', "línea 2, columna 8"),
        (b"[]", "debe ser un objeto"),
        (b"null", "debe ser un objeto"),
        (b'{"id": "A1", "mw": 1, "mw": 2}', "«mw» aparece más de una vez en «A1»"),
        (b"[" * 100_000, "demasiados niveles"),
        (b"1e99999999999999999999", "demasiadas cifras"),
        (b"\x81\x8d", "no es JSON ni un libro"),
        (b"PK\x03\x04", "No se puede leer el libro"),
        (b"\xd0\xcf\x11\xe0", "como .xlsx"),
    ],
    ids=range(10),
)
def test_a_file_that_is_no_document_says_why(data, message):
    with pytest.raises(InputError, match=message):
        AWARD.from_bytes(data)


def test_a_file_past_the_limit_is_refused():
    with pytest.raises(TooLargeError, match="2 MiB"):
        AWARD.from_bytes(b" " * (MOST_BYTES + 1))


ODD = [
    None,
    True,
    0,
    1,
    31,
    -1,
    1e300,
    "0.000001",
    "9999",
    "",
    "\0\ud800",
    [],
    {},
    "2090-12-31",
    "209912",
    "190001",
]


@settings(max_examples=100)
@given(st.sampled_from(sorted(CALCULATORS)), st.data())
def test_an_odd_value_in_any_field_gives_a_result_or_a_message(name, data):
    calculator = CALCULATORS[name]
    document = json.loads(calculator.example_json())
    places = [(document, field) for field in calculator.input_schema.fields]
    for key, rows in calculator.input_schema.lists.items():
        places += [(row, field) for row in document[key][:2] for field in rows.record.fields]
    row, field = data.draw(st.sampled_from(places))
    row[field] = data.draw(st.sampled_from(ODD))
    try:
        said = json.dumps(run(name, document), ensure_ascii=False)
    except SicliError as error:
        said = str(error)
    assert said.replace("\n", "").isprintable()


@pytest.mark.parametrize("name", CALCULATORS)
def test_each_example_is_marked_as_invented_and_reads_the_same_as_a_workbook(name):
    calculator = CALCULATORS[name]
    from_json, from_book = map(calculator.from_bytes, (calculator.example_json(), calculator.example_xlsx()))
    assert "inventados" in from_json.title
    assert calculator.tables(from_json)[0] == calculator.tables(from_book)[0]
    assert calculator.tables(from_json)[-2] == calculator.tables(from_book)[-2]


def test_a_workbook_reads_the_same_with_titles_gaps_keys_and_other_spellings():
    def change(book):
        offers = book["Ofertas"]
        offers["A1"], offers["D2"], offers["F5"], offers["G6"] = "id", "12,10", "SI", True
        offers["E2"] = 10.7 + 1e-15
        offers.insert_rows(4)
        offers.insert_rows(1, 2)
        offers.insert_cols(1)
        offers["A1"] = "Ofertas recibidas"
        book["Demanda"]["C2"] = " REGULADO "
        book["Demanda"].title = "demand"
        book.create_sheet("Borrador")["A1"] = "apuntes"

    assert decided(edited(change)) == decided(EXPECTED)


def test_totals_notes_hidden_rows_and_calculated_cells_are_read_with_a_warning_each():
    def change(book):
        offers = book["Ofertas"]
        offers["A30"], offers["C30"], offers["A31"] = "Total", 999, "Fuente: actas del comité"
        offers["D2"] = float(offers["D2"].value) + 1e-8
        offers.row_dimensions[3].hidden = True

    result = edited(change)
    assert decided(result) == decided(EXPECTED)
    causes = ["ocultas o filtradas: 3", "«Total 999»", "«Fuente: actas", "se redondeó"]
    assert [cause in warning for cause, warning in zip(causes, result.warnings, strict=False)] == [True] * 4


def test_a_name_in_a_workbook_is_what_its_cell_shows():
    def change(book):
        book["Ofertas"]["A2"].value, book["Ofertas"]["A2"].number_format = 7, '"OF-"000'

    assert "OF-007" in [outcome.offer.id for outcome in edited(change).offers]


def test_a_workbook_may_hold_dates_as_dates():
    assert edited(setting("Datos", B3="4-mar-2013"), CALENDAR).stages[0].done == date(2013, 3, 4)
    assert edited(setting("Datos", B3=date(2013, 3, 4)), CALENDAR).stages[0].done == date(2013, 3, 4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (setting("Ofertas", C4="mucho"), r"Oferta «Río-1» \(hoja Ofertas, fila 4\), campo mw"),
        (setting("Ofertas", G1="Indivisble"), "fila 6, en la columna «Indivisble»: no se reconoce"),
        (setting("Ofertas", L1="Potencia (MW)", L2=5), "está repetida"),
        (setting("Ofertas", G6="#N/A"), "fila 6, en la columna «Indivisible».*#N/A"),
        (setting("Ofertas", G6="=TRUE()"), "fila 6.*nunca se calculó"),
        (setting("Ofertas", Z900="x", A900="Z9"), "fila 900, en una columna sin encabezado"),
        (setting("Ofertas", XFD1048576="x"), "valor suelto"),
        (setting("Ofertas", C2="1.200", D2="12,10"), "fila 2.*decimal o de miles"),
        (setting("Ofertas", C30=5, A30="Sin postor"), r"fila 30\), campo bidder"),
        (lambda book: (book["Ofertas"].insert_rows(2), setting("Ofertas", C2="kW")(book)), "otra unidad"),
        (setting("Datos", A3="Ponderación"), "fila 3: no existe el dato «Ponderación»"),
        (lambda book: book.remove(book["Ofertas"]), "falta la hoja «Ofertas»"),
        (lambda book: setattr(book["Proyectos"], "title", "Proyecto"), "falta la hoja «Proyectos»"),
        (lambda book: book["Postores"].delete_rows(1), "falta la fila de encabezados"),
    ],
)
def test_a_bad_workbook_names_the_place(change, message):
    with pytest.raises(InputError, match=message):
        edited(change)


def test_the_blank_workbook_asks_for_what_it_lacks():
    with pytest.raises(InputError, match=r"peak_weight \(«Factor de ponderación Fp»\): falta"):
        AWARD.from_bytes(AWARD.blank_xlsx())


def test_the_exported_award_holds_figures_as_numbers_and_names_as_text():
    result = AWARD.from_bytes(json.dumps(tender([offer("=1+1", 60, "11.50", "10.40")])).encode())
    book = openpyxl.load_workbook(io.BytesIO(AWARD.to_xlsx(result)))
    assert book.sheetnames == ["Resumen", "Ofertas", "Asignación", "Cálculo paso a paso"]
    row = dict(zip(*book["Ofertas"].values, strict=True))
    assert (row["Oferta"], row["Ponderado (ctm/kWh)"], row["Resultado"]) == ("=1+1", 10.66, "Adjudicada")
    assert book["Ofertas"]["A2"].data_type == "s"


def test_the_curve_puts_what_was_awarded_before_the_demand_and_the_rest_after():
    blocks = supply_blocks(AWARD.from_bytes(json.dumps(sealed_bids()).encode()))
    assert [(block.outcome.offer.id, block.mw) for block in blocks] == [
        *[("H1", 60), ("A1", 80), ("B1", 70), ("C1", 50), ("E1", 10), ("O1", 20), ("O2", 10)],
        *[("O2", 30), ("N1", 60), ("O3", 30), ("H2", 40)],
    ]


@pytest.mark.parametrize("offers", [[], [offer(r"--><script/>$\x$", 60, "11")]])
def test_the_curve_is_well_formed_svg_whatever_the_names(offers):
    svg = ElementTree.fromstring(supply_curve_svg(AWARD.from_bytes(json.dumps(tender(offers)).encode())))
    tags = {element.tag.rpartition("}")[2] for element in svg.iter()}
    assert {"svg", "path"} <= tags
    assert "script" not in tags


def test_dates_are_date_cells_in_the_example_and_in_the_result():
    example = openpyxl.load_workbook(io.BytesIO(CALENDAR.example_xlsx()))
    result = openpyxl.load_workbook(
        io.BytesIO(CALENDAR.to_xlsx(CALENDAR.from_bytes(CALENDAR.example_json())))
    )

    assert example["Etapas cumplidas"]["B2"].value.date() == date(2013, 3, 18)
    assert result["Cronograma"]["F2"].value.date() == date(2013, 3, 15)
