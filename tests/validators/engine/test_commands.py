import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from sicli.cli import cli
from tests.validators.filings import Filing

USERS = Filing(1).text(1)


@pytest.fixture
def run(tmp_path):
    def run(command, content, *options):
        (tmp_path / "tabla.txt").write_bytes(content)
        return CliRunner().invoke(
            cli, [command, str(tmp_path / "tabla.txt"), *options], catch_exceptions=False
        )

    return run


def test_validate_prints_the_report_as_json_and_exits_by_its_status(run):
    lenient, strict = (
        run("validate", USERS.encode("cp1252"), "--json", *more) for more in ((), ("--strict",))
    )
    assert (lenient.exit_code, json.loads(lenient.stdout)["status"], lenient.stderr) == (0, "accepted", "")
    assert (strict.exit_code, json.loads(strict.stdout)["status"]) == (1, "rejected")


def test_validate_says_where_each_fault_is_and_what_to_do(run):
    printed = run("validate", Filing(1).set(1, 2, 2, "[red]1").text(1).encode()).stdout
    for part in (
        "Tabla 1, 2 filas",
        "Línea 2, campo 2 (COD_USUARIO_LIBRE): «[red]1»",
        "Qué hacer",
        "code-unknown",
        "RECHAZADO: 1 error",
    ):
        assert part in printed


@pytest.mark.parametrize("options", [("--table", "6"), ("--period", "2013"), ("otro.txt",)])
def test_a_wrong_call_exits_with_2(run, options):
    assert run("validate", b"", *options).exit_code == 2


def test_convert_prints_the_table_alone_and_says_how_it_was_read(run):
    result = run("convert", USERS.replace("|", "\t").encode("utf-16"))
    assert (result.exit_code, result.stdout_bytes) == (0, USERS.encode())
    assert "UTF-16" in result.stderr


def test_convert_prints_the_warnings_on_values_that_validate_would(run):
    text = Filing(1).set(1, 2, 9, "sin correo").text(1)
    result = run("convert", text.encode())
    assert (result.exit_code, result.stdout) == (0, text)
    assert "email: «sin correo» no es una dirección" in result.stderr


def test_convert_prints_nothing_where_something_would_be_lost(run):
    result = run("convert", Filing(5).set(5, 2, 8, "1.00001").text(5).encode())
    assert (result.exit_code, result.stdout) == (1, "")
    assert "Línea 2, campo 8" in result.stderr


def test_validating_loads_no_web_stack():
    script = "import sys, sicli.cli.validate, validators.engine.submission\n"
    script += "print({'flask', 'sqlalchemy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
