"""Layouts after those of COES, of utilities' portals and of Elster's PRN. The readings are invented."""

import io
from datetime import datetime

import pytest
import xlsxwriter

from tests.validators.meters.converting import by_meter, converted, export, read
from validators.meters.choices import ExportError, QuestionError
from validators.meters.statements import is_caution

TIMES = [f"{minutes // 60:02}:{minutes % 60:02}" for minutes in range(15, 1441, 15)]
TWO = {
    "CB00001EGA": ["201307170015|2000.0000|", "201307170030|1000.0000|"],
    "CB00002EGA": ["201307170015|4000.0000|", "201307170030|3000.0000|"],
}


@pytest.mark.parametrize(
    "text",
    [
        export(";CB00001EGA;CB00002EGA\nFecha;MWh;MWh", "2;4", "1;3"),
        export("Código:;CB00001EGA;CB00002EGA\nCliente:;Acero;Generación Sur\nFecha;MWh;MWh", "2;4", "1;3"),
        export("Fecha;CB00001EGA (MWh);CB00002EGA (MWh);Total", "2;4;6", "1;3;4"),
        export("Retiros en MWh\nFecha;CB00001EGA;CB00002EGA", "2;4", "1;3"),
    ],
)
def test_a_column_for_each_meter_is_read(text):
    assert by_meter(text) == TWO


def test_columns_named_in_words_are_meters_only_if_the_user_or_the_map_says_so():
    text = export("Fecha;Norte;Sur\n;kWh;kWh", "2;4", "1;3")
    with pytest.raises(QuestionError) as asked:
        read(text)
    assert "each" in asked.value.options
    assert list(by_meter(text, active="each")) == ["NORTE", "SUR"]
    assert by_meter(text, meters=frozenset({"NORTE", "SUR"}))["SUR"][0] == "201307170015|4.0000|"


def test_a_meter_without_readings_does_not_stop_the_others():
    assert by_meter(export(";M0001;M0002\nFecha;kWh;kWh", "2;", "1;")) == {
        "M0001": ["201307170015|2.0000|", "201307170030|1.0000|"],
        "M0002": [],
    }


def a_day(title, total_name, total, times=TIMES):
    return (
        f"{title}\nFecha;Unidad;{total_name};{';'.join(times)}\n17/07/2013;G1;{total};{';'.join('84' * 48)}\n"
    )


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (a_day("Energía activa (kWh)", "Total", 576), "8.0000"),
        (a_day("Energía activa (kWh)", "Total", 576, [str(n) for n in range(1, 97)]), "8.0000"),
        (a_day("Medidores", "Total (MWh)", 576), "8000.0000"),
        (a_day("Medidores", "Total energía activa (MWh)", 144), "2000.0000"),
    ],
)
def test_a_row_for_each_day_takes_its_unit_from_its_title_or_from_what_its_total_shows(text, first):
    rows = converted(text)
    assert (len(rows), rows[0], rows[-1][:12]) == (96, f"201307170015|{first}|", "201307180000")


def test_a_days_total_that_is_not_its_sum_is_a_warning():
    assert any(map(is_caution, read(a_day("kWh", "Total", 500))[0].heading.remarks))


def test_a_title_that_names_the_reactive_energy_never_gives_the_active():
    with pytest.raises(QuestionError):
        read(a_day("Energía reactiva (kVARh)", "Total", 576))


def test_channels_named_by_their_obis_code_alone_need_only_their_unit():
    rows = (
        ("00:15", 1, 8),
        ("00:15", 2, 0),
        ("00:15", 3, 2),
        ("00:30", 1, 4),
        ("00:30", 2, 0),
        ("00:30", 3, 1),
    )
    text = "Fecha;Registro;Valor\n" + "".join(f"17/07/2013 {t};{c}.5.0;{v}\n" for t, c, v in rows)
    assert converted(text, unit="kw") == ["201307170015|2.0000|0.5000", "201307170030|1.0000|0.2500"]


@pytest.mark.parametrize("meter", ["16384921", "20130712"])
def test_a_prn_file_gives_its_meters_number_before_the_day(meter):
    text = f'"{meter}","07/17/2013","00:15",15,8.5,2\n"{meter}","07/17/2013","00:30",15,4.5,1\n'
    assert by_meter(text, unit="kwh", active="5", reactive="6") == {
        meter: ["201307170015|8.5000|2.0000", "201307170030|4.5000|1.0000"]
    }


def test_a_file_whose_first_weeks_are_empty_is_read():
    text = export("Fecha;kWh;kVARh", *[";"] * 2000, "8;2", "4;1", start=datetime(2013, 7, 1))
    assert converted(text) == ["201307212015|8.0000|2.0000", "201307212030|4.0000|1.0000"]


def test_a_range_or_an_intervals_number_is_not_shifted_by_an_answer_meant_for_other_files():
    ranges = "Fecha;Intervalo;kWh\n17/07/2013;00:00 - 00:15;8\n17/07/2013;00:15 - 00:30;4"
    numbered = "Fecha;Intervalo;kWh\n" + "".join(f"17/07/2013;{n};{4 + n % 2 * 4}\n" for n in range(1, 97))
    assert (
        converted(ranges, stamps="end")[0] == converted(numbered, stamps="start")[0] == "201307170015|8.0000|"
    )


def test_a_ratio_in_a_column_of_text_is_asked_about():
    assert read(export("Fecha;kWh;RTC", "8;200/5", "4;200/5"))[0].heading.ratio == "«RTC: 200/5»"


def test_days_that_excel_swapped_with_their_month_are_refused():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "d/m/yyyy h:mm"}) as book:
        sheet = book.add_worksheet()
        days = (
            datetime(2013, 11, 7, 0, 15),
            datetime(2013, 12, 7, 0, 15),
            "13/07/2013 00:15",
            "13/07/2013 00:30",
        )
        sheet.write_column(0, 0, ("Fecha", *days))
        sheet.write_column(0, 1, ("kWh", 8, 4, 5, 2))
    with pytest.raises(ExportError, match="intercambió el día y el mes"):
        read(file.getvalue())
