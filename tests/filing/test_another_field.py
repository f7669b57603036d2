"""The recipe "Add a field" of docs/development.md, followed on a copy of the layouts."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from sqlalchemy import delete

from sicli.store.summaries import Summary

ROOT = Path(__file__).parents[2]
DECLARATION = '    note = Field(34, "Nota", "NOTA", Kind.TEXT, "Refacturada", 50, may_be_empty=True)\n'


def seen_with_another_field(folder, environment, *arguments):
    shutil.copytree(ROOT / "validators", folder / "validators")
    layout = folder / "validators/model/layouts/invoices.py"
    layout.write_text(
        layout.read_text("utf-8").replace("\n    KEY = ", f"{DECLARATION}\n    KEY = "), "utf-8"
    )
    child = subprocess.run(
        [sys.executable, "-m", "tests.filing.with_another_field", *arguments],
        cwd=folder,
        env=os.environ | environment | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert child.returncode == 0, child.stderr
    return json.loads(child.stdout)


def test_rows_stored_before_a_field_was_added_are_read_shown_exported_and_corrected(
    office, environment, tmp_path
):
    dry_run, filed = office.file(dry_run=True), office.file()
    padded = [[*row, ""] for row in office.in_force(5)]
    charges = office.api().get("/charges?period=201307").json
    with office.portal.db.write() as session:
        session.execute(delete(Summary))  # so that the charges are computed again
    record = office.anonymous_api().get(f"/certificates/{filed['certificate']}").json

    seen = seen_with_another_field(tmp_path / "code", environment, dry_run["id"], filed["certificate"])

    assert seen["read"]["text"] == seen["read"]["dry_run"] == padded
    assert seen["read"]["parquet"] == [None, None]
    assert seen["read"]["workbook"] == ["NOTA", "", ""]
    assert seen["read"]["charges"] == charges
    assert seen["shown"]["statuses"] == [200, 200]
    assert "34. NOTA" in seen["shown"]["table"]
    assert [seen["resent"]["changes"][count] for count in ("unchanged", "changed")] == [1, 0]
    assert seen["resent"]["record"] == record
    assert [(c["field"], c["before"], c["after"]) for c in seen["corrected"]] == [(34, "", "Refacturada")]
    assert seen["old_width"] == [["rejected", ["field-count"]], ["rejected", ["table-unknown"]]]
