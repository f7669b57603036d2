import re
from dataclasses import astuple

from sicli.settings import Settings
from tests.operations.processes import ROOT


def names_in(*files):
    return {name for file in files for name in re.findall(r"\bSICLI_[A-Z_]+", file.read_text())}


def test_the_manual_lists_every_setting_and_no_other():
    readers = ("settings.py", "serving/gunicorn_settings.py", "cli/__init__.py", "cli/submit.py")

    assert names_in(ROOT / "docs/operations.md") == names_in(*(ROOT / "sicli" / name for name in readers))


def test_every_limit_can_be_set():
    variables = {name: "7" for name in names_in(ROOT / "docs/operations.md") if "_MAX_" in name}

    assert set(astuple(Settings.from_env(variables).policy.limits)) == {7}
