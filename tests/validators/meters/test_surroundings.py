"""What stands around an export's readings: its preamble, its footer, and its cells' looks."""

from datetime import datetime

import pytest

from tests.validators.meters.converting import converted, export, read
from tests.validators.saving import Styled, workbook
from validators.meters.choices import ExportError

BOTH = export("Fecha;kWh;kVARh", "8;2", "4;1")
ROWS = ["201307170015|8.0000|2.0000", "201307170030|4.0000|1.0000"]
ACTIVE = ["201307170015|8.0000|", "201307170030|4.0000|"]


def book(sheet, name, *cells):
    stamps = (datetime(2013, 7, 17, 0, 15), datetime(2013, 7, 17, 0, 30))
    return workbook({sheet: [["Fecha", name], *zip(stamps, cells, strict=True)]})


@pytest.mark.parametrize(
    "line",
    [
        "Cliente;ACME;Generación",
        "Central de generación 20 MW",
        "Generado el 05/08/2013 15:00 UTC",
        "Dirección: Av. Los Miles 100",
    ],
)
def test_a_preamble_about_the_customer_or_the_report_asks_nothing(line):
    assert converted(f"{line}\n{BOTH}") == ROWS
    assert converted(export(f"{line}\nFecha;kWh", "8", "4")) == ACTIVE


@pytest.mark.parametrize("line", ["Página;1", "Registros;2", "Error máximo 0.2%", "Factor de carga;0.65"])
def test_a_footer_about_the_report_is_passed_over(line):
    assert converted(BOTH + line) == ROWS


@pytest.mark.parametrize(
    "line",
    ["Total de registros: 500", "SP2-0734: unknown", "Timeout expired", "Nota de crédito;-5;", "Maxi;3;2"],
)
def test_a_footer_that_shows_missing_data_is_quoted(line):
    with pytest.raises(ExportError, match=f"Línea 4: «{line[:4]}"):
        read(BOTH + line)


@pytest.mark.parametrize("line", ["Kte: 120", "FM: 80"])
def test_an_abbreviated_multiplier_is_asked_about(line):
    assert read(f"{line}\n{BOTH}")[0].heading.ratio == f"«{line}»"


def test_a_preamble_may_say_in_plain_words_that_stamps_are_starts():
    assert converted(f"Las horas indican el comienzo de cada periodo\n{BOTH}")[0][:12] == "201307170030"


def test_a_unit_in_the_cells_format_or_the_sheets_name_is_converted():
    styled = (Styled(value, '0.000 "MWh"') for value in (0.008, 0.004))
    assert converted(book("Hoja", "Activa", *styled), unit="kwh") == ACTIVE
    assert converted(book("MWh", "Activa", 0.008, 0.004), unit="kwh") == ACTIVE


def test_a_format_that_contradicts_the_header_is_refused():
    with pytest.raises(ExportError, match="da dos unidades"):
        read(book("Hoja", "kWh", *(Styled(value, '0 "MWh"') for value in (8, 4))))


def test_a_reading_that_is_struck_through_or_annulled_in_a_remark_is_refused():
    struck = book("Hoja", "kWh", 8, Styled(4, "0", {"font_strikeout": True}))
    for content in (struck, export("Fecha;kWh;Obs", "8;", "4;anulada")):
        with pytest.raises(ExportError, match="Línea 3: la lectura está anulada o tachada"):
            read(content)
