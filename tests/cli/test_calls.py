import ast
import inspect
import subprocess
import sys

import click
import pytest

from sicli.cli import COMMANDS, cli, spanish
from sicli.sample import Market
from tests.support.commands import sicli


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_explains_itself(command):
    helped = sicli(command, "--help")

    assert (helped.status, helped.stdout.startswith(f"Uso: sicli {command}")) == (0, True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["validar"], "No existe el comando 'validar'"),
        (["validate"], "Falta el argumento"),
        (["validate", "no-existe.txt"], "no existe 'no-existe.txt'"),
        (["users", "add", "a@example.com", "--role", "supplier"], "--supplier va con"),
        (["submit", __file__, "--url", "http://127.0.0.1"], "Defina SICLI_TOKEN"),
    ],
)
def test_a_wrong_call_exits_2_and_names_the_cause(words, cause):
    refused = sicli(*words)

    assert (refused.status, refused.stdout) == (2, "")
    assert cause in refused.stderr


def test_the_systems_refusal_is_in_spanish(tmp_path):
    Market().filing().write(tmp_path, (1,))

    refused = sicli("convert", tmp_path / "tabla1.txt", "--output", tmp_path / "falta" / "tabla1.txt")

    assert (refused.status, "no existe el archivo o su carpeta" in refused.stderr) == (2, True)


def test_no_list_of_commands_cuts_a_summary_short():
    context = click.Context(cli)
    commands = {name: cli.get_command(context, name) for name in COMMANDS}
    groups = {(): commands} | {(n,): c.commands for n, c in commands.items() if isinstance(c, click.Group)}

    for words, listed in groups.items():
        shown = "".join(sicli(*words, "--help").stdout.split())
        for name, command in listed.items():
            assert name + "".join(command.help.split("\n\n")[0].split()) in shown


@pytest.mark.parametrize("code_page", ["cp1252", "cp850", "ascii"])
def test_output_redirected_in_a_code_page_loses_no_character(tmp_path, code_page):
    (file,) = Market().filing().write(tmp_path, [1])
    named = file.rename(tmp_path / "año − Σ 表.txt")

    validated = sicli("validate", named, code_page=code_page)
    missing = sicli("validate", tmp_path / "≥.txt", code_page=code_page)

    assert (validated.status, named.name in validated.stdout) == (0, True)
    assert (missing.status, "≥.txt" in missing.stderr) == (2, True)


def test_where_there_are_no_unix_signals_the_portal_says_that_it_needs_a_unix(monkeypatch):
    monkeypatch.delattr("signal.SIGHUP")

    refused = sicli("demo")

    assert (refused.status, "Linux u otro Unix" in refused.stderr) == (2, True)


def test_every_translation_is_of_words_that_click_still_says():
    trees = [ast.parse(inspect.getsource(module)) for module in spanish.MODULES]
    said = {node.value for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant)}

    assert spanish.WORDS.keys() - said == set()


def test_keys_are_new_each_time_and_fit_to_serve_with(tmp_path):
    from sicli import keys
    from sicli.settings import Settings

    first, second = (
        dict(line.split("=", 1) for line in sicli("keys", "generate").stdout.split()) for _ in range(2)
    )

    assert len({*first.values(), *second.values()}) == 4
    loaded = keys.load(Settings.from_env({**first, "SICLI_HOME": str(tmp_path)}))
    assert (loaded.session_secret, list(tmp_path.iterdir())) == (first["SICLI_SECRET_KEY"], [])


def test_validating_loads_no_web_stack_and_no_database(tmp_path):
    files = Market().write(tmp_path)

    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "sicli", "validate", *files],
        capture_output=True,
        text=True,
        check=True,
    )

    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert imported & {"polars", "flask", "sqlalchemy", "fpdf", "huey"} == {"polars"}
