from datetime import datetime

import pytest
import xlsxwriter

from tests.support.commands import sicli
from tests.validators.meters.converting import export

CODES = ("--supplier", "egas", "--supply", "CL0150", "--point", "BARR164")
TABLE = "EGAS|CL0150|BARR164|201307170015|2.0000|\nEGAS|CL0150|BARR164|201307170030|1.0000|\n"


@pytest.fixture
def write(tmp_path):
    def written(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


def test_it_prints_the_table_and_says_apart_how_it_read_the_file(write):
    done = sicli("meters", write("a.csv", export("Fecha;kW", 8, 4)), *CODES)
    assert (done.status, done.stdout) == (0, TABLE)
    assert "Energía activa: «kW», en kW" in done.stderr


def test_a_question_names_the_option_that_answers_it_and_nothing_is_written(write):
    file, output = write("a.csv", export("Fecha;Valor", 8, 4)), write("tabla4.txt", "anterior")
    asked = sicli("meters", file, *CODES, "--output", output)
    assert (asked.status, output.read_text()) == (1, "anterior")
    assert "--unit kw (kW)" in asked.stderr
    assert sicli("meters", file, *CODES, "--unit", "kw", "--output", output).stdout == ""
    assert output.read_bytes() == TABLE.encode()


def test_a_map_finds_each_meter_by_its_number_or_its_file(write):
    files = (
        write("a.csv", export("Medidor: 0000123\nFecha;kW", 8, 4)),
        write("sur.csv", export("Fecha;kW", 8, 4)),
    )
    codes = write("mapa.csv", "Medidor;Suministro;Punto\n123;CL0150;BARR164\nsur;CL0151;BARR164\n")
    done = sicli("meters", *files, "--map", codes, "--supplier", "EGAS")
    assert done.stdout == TABLE + TABLE.replace("CL0150", "CL0151")
    unknown = sicli(
        "meters", write("norte.csv", export("Fecha;kW", 8, 4)), "--map", codes, "--supplier", "EGAS"
    )
    assert (unknown.status, unknown.stdout) == (1, "")
    assert "--map: NORTE" in unknown.stderr


def test_a_period_keeps_the_midnight_that_closes_its_month(write):
    file = write("a.csv", "Fecha;kWh\n2013-07-31 23:45;3\n2013-08-01 00:00;2\n2013-08-01 00:15;4\n")
    assert "201307, 201308" in sicli("meters", file, *CODES).stderr
    assert sicli("meters", file, *CODES, "--period", "201307").stdout.endswith("|201308010000|2.0000|\n")


def test_the_codes_are_required(write):
    assert sicli("meters", write("a.csv", export("Fecha;kW", 8, 4)), "--supplier", "EGAS").status == 2


def test_convert_writes_to_a_file_but_never_over_its_input(write, tmp_path):
    file = write("tabla4.csv", TABLE.replace("|", ";"))
    assert sicli("convert", file, "--output", tmp_path / "tabla4.txt").stdout == ""
    assert (tmp_path / "tabla4.txt").read_bytes() == TABLE.encode()
    assert sicli("convert", file, "--output", file).status == 2
    assert ";" in file.read_text()


def test_a_map_multiplies_meters_and_adds_them_only_when_all_are_there(write):
    files = (
        write("a.csv", export("RTC: 10/5\nFecha;kWh", 0.5, 0.25, 1)),
        write("b.csv", export("Fecha;kWh", 1, 0.5)),
    )
    rows = "meter,supply,point,multiplier,combine\na,CL0150,BARR164,10/5,sum\nb,CL0150,BARR164,,sum\n"
    options = ("--map", write("mapa.csv", rows), "--supplier", "EGAS")
    assert sicli("meters", *files, *options).stdout == TABLE
    assert "que --map suma a otros: B" in sicli("meters", files[0], *options).stderr
    assert "--multiplier 1" in sicli("meters", files[0], *CODES).stderr
    assert sicli("meters", files[0], *CODES, "--multiplier", "1,200").status == 2


def test_a_workbooks_list_of_codes_is_passed_over_and_a_map_may_leave_a_column_out(write, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "retiros.xlsx") as book:
        book.add_worksheet("Códigos").write_column(0, 0, ["Código", "CB001", "CB002"])
        sheet = book.add_worksheet("Datos")
        for number, line in enumerate(export(";CB001;CB002\nFecha;kWh;kWh", "2;7", "1;5").splitlines()):
            sheet.write_row(number, 0, line.split(";"))
    codes = write("mapa.csv", "meter,supply,point\nCB001,CL0150,BARR164\nCB002,none,\n")
    done = sicli("meters", tmp_path / "retiros.xlsx", "--map", codes, "--supplier", "EGAS")
    assert done.stdout == TABLE
    assert "retiros.xlsx/Códigos\n  La hoja no tiene lecturas" in done.stderr


def test_a_billing_day_in_the_catalogs_gives_the_days_that_are_kept_and_expected(write, tmp_path):
    (tmp_path / "catalogs").mkdir()
    write("catalogs/supplies.csv", "code,name,billing_day\nCL0150,Planta inventada,25\n")
    options = (*CODES, "--catalogs", tmp_path / "catalogs")
    cycle = write("ciclo.csv", export("Fecha;kWh", *[2, 1] * 48 * 30, start=datetime(2013, 6, 26)))
    longer = write("largo.csv", export("Fecha;kWh", *[2, 1] * 48 * 40, start=datetime(2013, 6, 20)))
    whole, cut = sicli("meters", cycle, *options), sicli("meters", longer, *options, "--period", "201307")
    assert (whole.stdout, cut.stdout.count("\n")) == (cut.stdout, 96 * 30)
    assert "Atención" not in whole.stderr + cut.stderr
