import json

import openpyxl
import pytest
from click.testing import CliRunner

from sicli.cli.charges import command
from sicli.sample import Market

MARKET = Market()


@pytest.fixture
def filing():
    return MARKET.filing()


@pytest.fixture
def charges(filing, tmp_path):
    def run(*flags, tables=(1, 2, 3, 4, 5)):
        words = [
            *filing.write(tmp_path, tables),
            "--catalogs",
            MARKET.write_catalogs(tmp_path / "catalogs"),
            *flags,
        ]
        return CliRunner().invoke(command, list(map(str, words)), catch_exceptions=False)

    return run


def test_an_overbilled_toll_is_found_and_exported_and_the_exit_is_still_zero(filing, charges, tmp_path):
    filing.overbill(2, 26, "777")
    done = charges("--json", "--output", tmp_path / "cargos.XLSX")
    document = json.loads(done.stdout)
    wrong = [
        (supply["supply"], charge["charge"], charge["difference"])
        for supply in document["supplies"]
        for charge in supply["charges"]
        if charge["verdict"] != "ok"
    ]
    assert (done.exit_code, wrong) == (0, [("CL0002", "main_toll", "777.00")])
    assert document["totals"]["firm"]["over"] == "777.00"
    with (tmp_path / "cargos.XLSX").open("rb") as book:
        assert openpyxl.load_workbook(book)["Cargos"].max_row == 1 + 12


def test_the_text_explains_what_is_not_ok(filing, charges, tmp_path):
    filing.overbill(1, 30, "1500")
    filing.set(5, 2, 16, "20.0000")
    text = charges("--output", tmp_path / "cargos.csv", tables=(1, 2, 3, 5)).stdout
    assert "Diferencia = facturado − esperado (S/): 1500.00" in text
    assert "declara 20.0000 y lo regulado es 12.6" in text
    assert "Falta: la curva de carga en la Tabla 4." in text
    assert "Facturado de más" in (tmp_path / "cargos.csv").read_text(encoding="utf-8-sig")


def test_rejected_files_give_the_report_and_no_export(filing, charges, tmp_path):
    filing.set(5, 1, 24, "XXX")
    done = charges("--json", "--output", tmp_path / "cargos.csv", tables=[5])
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (1, "rejected")
    assert not (tmp_path / "cargos.csv").exists()


def test_without_table_5_there_is_nothing_to_recompute(charges):
    done = charges(tables=[1])
    assert (done.exit_code, "Falta la Tabla 5" in done.stderr) == (2, True)


def test_the_output_must_be_a_spreadsheet_and_never_one_of_the_inputs(filing, tmp_path):
    table = str(filing.write(tmp_path, [5])[0].rename(tmp_path / "ventas.csv"))
    for output, said in (
        (table, "es uno de los archivos"),
        (str(tmp_path / "cargos.pdf"), ".csv o en .xlsx"),
    ):
        done = CliRunner().invoke(command, [table, "--output", output])
        assert (done.exit_code, said in done.stderr) == (2, True)
