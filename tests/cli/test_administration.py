from functools import partial

import pytest

from sicli.accounts import credentials, tokens
from sicli.sample import Market
from tests.support.commands import sicli


@pytest.fixture
def run(environment):
    return partial(sicli, env=environment)


def test_an_upgrade_says_where_it_found_no_data(run, environment):
    first, second = run("db", "upgrade").stdout, run("db", "upgrade").stdout

    assert (
        f"No había datos en {'DATABASE_URL' if 'DATABASE_URL' in environment else environment['SICLI_HOME']}"
        in first
    )
    assert second == "La base de datos está al día.\n"


def test_catalogs_import_into_a_new_installation_and_export_the_same(run, tmp_path):
    given = Market().write_catalogs(tmp_path / "given")

    imported = run("catalogs", "import", given)
    run("catalogs", "export", tmp_path / "exported")

    assert (imported.status, imported.stdout.splitlines()[-1]) == (
        0,
        "Se cargó la versión 1 de los catálogos.",
    )
    for file in given.glob("*.csv"):
        assert sorted((tmp_path / "exported" / file.name).read_bytes().splitlines()) == sorted(
            file.read_bytes().splitlines()
        )


def test_a_faulty_catalog_is_named_by_line_and_nothing_is_loaded(run, tmp_path):
    (tmp_path / "uit.csv").write_text("year,soles\n2030,6000\n2031,-1\n")

    refused = run("catalogs", "import", tmp_path / "uit.csv")

    assert (refused.status, "uit.csv, línea 3" in refused.stderr) == (1, True)
    assert "No existe la versión 1" in run("catalogs", "export", tmp_path / "out", "--version", 1).stderr


def test_a_user_takes_its_password_from_standard_input(run, portal):
    added = run(
        "users",
        "add",
        "caja@example.com",
        "--role",
        "supplier",
        "--supplier",
        "egas",
        "--password-stdin",
        stdin="una clave larga\r\n",
    )

    assert (added.status, "una clave larga" in added.stdout) == (0, False)
    assert credentials.sign_in(portal.db, "caja@example.com", "una clave larga", "", "").supplier == "EGAS"


def test_without_a_password_one_is_generated_and_can_be_reset(run, portal):
    first = run("users", "add", "a@example.com", "--role", "admin").stdout.split()[-1]
    second = run("users", "reset-password", "a@example.com").stdout.split()[-1]

    assert first != second
    assert credentials.sign_in(portal.db, "a@example.com", second, "", "")


def test_a_token_is_printed_alone(run, portal):
    run("users", "add", "coes@example.com", "--role", "reader")

    assert (
        tokens.owner(portal.db, run("tokens", "create", "coes@example.com").stdout.removesuffix("\n")).role
        == "reader"
    )
    assert "No hay un usuario" in run("tokens", "create", "nadie@example.com").stderr


@pytest.mark.parametrize("command", ["add", "invite"])
def test_a_user_of_two_suppliers_is_refused_by_their_codes(run, command):
    refused = run("users", command, "a@example.com", "--role=supplier", "--supplier=UNO", "--supplier=DOS")

    assert refused.status == 2
    assert "--supplier nombra 2: UNO, DOS" in refused.stderr
