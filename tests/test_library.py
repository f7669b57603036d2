import json

import pytest

import sicli
from sicli.sample import Market
from tests.support import commands


def test_the_public_surface_is_these_names():
    assert sicli.__all__ == ["SicliError", "validate", "verify"]


def test_validate_gives_the_commands_report(tmp_path):
    files = Market().write(tmp_path)
    files[0].write_bytes(files[0].read_text().encode("utf-16"))

    report = sicli.validate(files, catalogs=tmp_path / "catalogs", strict=True)

    assert (report["status"], [finding["rule"] for finding in report["findings"]]) == (
        "rejected",
        ["form-encoding"],
    )
    printed = commands.sicli("validate", *files, "--catalogs", tmp_path / "catalogs", "--strict", "--json")
    assert report == json.loads(printed.stdout)


def test_files_that_share_a_name_go_by_their_paths(tmp_path):
    files = [Market().filing().write(tmp_path / folder, [1])[0] for folder in ("norte", "sur")]

    assert [file["name"] for file in sicli.validate(files)["files"]] == list(map(str, files))


@pytest.mark.parametrize(("files", "period"), [([], None), (__file__, "julio")])
def test_a_wrong_call_raises_with_the_cause(files, period):
    with pytest.raises(sicli.SicliError, match=r"al menos un archivo|no es un mes"):
        sicli.validate(files, period=period)
