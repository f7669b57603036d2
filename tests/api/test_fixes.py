import hashlib
import io
import zipfile

import pytest

from tests.filing.test_certification import payload_of
from tests.support.moments import LAST_MOMENT
from tests.support.office import files_of, rules_of

BILLING_POINT = {"file": "tabla5.txt", "field": 24, "line": 2, "value": "PSU"}


@pytest.fixture
def faulty(office):
    filing = office.market.filing()
    filing.set(5, 2, 24, "PS")
    return files_of(filing, [1, 2, 3, 5])


def fix(office, submission, *edits, headers=None, **body):
    return office.api().post(
        f"/submissions/{submission['id']}/fixes", json={"edits": edits, **body}, headers=headers
    )


def test_a_fix_is_a_new_submission_whose_certificate_binds_the_edited_files(office, faulty):
    rejected = office.file(files=faulty, period="201307", replace=True, at=LAST_MOMENT)

    fixed = office.outcome(fix(office, rejected, BILLING_POINT).json["id"])

    assert (fixed["status"], fixed["replace"], fixed["late"]) == ("accepted", True, True)
    assert office.submission(rejected["id"]) == rejected
    served = [office.api().get(f"/submissions/{fixed['id']}/files/{n}").data for n in range(1, 5)]
    assert served == list(files_of(office.market.filing(), [1, 2, 3, 5]).values())
    certified = [file["sha256"] for file in payload_of(office, fixed)["files"]]
    assert certified == [hashlib.sha256(content).hexdigest() for content in served]
    edit = {
        "file": "tabla5.txt",
        "table": 5,
        "field": 24,
        "line": 2,
        "before": "PS",
        "after": "PSU",
        "rows": 1,
    }
    assert fixed["fix"] == {
        "previous": rejected["id"],
        "by": office.account().email,
        "edits": [edit],
        "dropped": [],
        "removed": [],
        "added": [],
    }


def test_a_fix_that_was_tried_first_keeps_its_history_when_it_is_confirmed(office, faulty):
    rejected = office.file(files=faulty)
    trial = office.outcome(fix(office, rejected, BILLING_POINT, dry_run=True).json["id"])
    assert (trial["status"], office.in_force(5)) == ("accepted", [])

    filed = office.outcome(office.api().post(f"/submissions/{trial['id']}/confirm").json["id"])

    assert filed["certificate"]
    assert filed["fix"] == trial["fix"]


def test_repeating_a_fix_with_its_key_files_it_once(office, faulty):
    rejected, key = office.file(files=faulty), {"Idempotency-Key": "uno"}

    first, again = (fix(office, rejected, BILLING_POINT, headers=key) for _ in range(2))

    assert (first.status_code, again.json["id"]) == (202, first.json["id"])
    assert fix(office, rejected, BILLING_POINT | {"value": "BRG"}, headers=key).status_code == 409


def test_an_edit_that_names_nothing_is_refused_and_changes_nothing(office, faulty):
    rejected = office.file(files=faulty)
    wrong = {
        "no tiene el archivo «tabla9.txt»": BILLING_POINT | {"file": "tabla9.txt"},
        "no es una fila": BILLING_POINT | {"line": 3},
        "ninguna fila dice «OTR»": {"file": "tabla5.txt", "field": 24, "find": "OTR", "value": "PSU"},
        "solo uno": BILLING_POINT | {"find": "PS"},
    }

    for cause, edit in wrong.items():
        answer = fix(office, rejected, BILLING_POINT, edit)
        assert (answer.status_code, cause in str(answer.json)) == (422, True), answer.json

    assert office.api().get("/submissions").json["total"] == 1


def test_only_a_judged_submission_of_tables_can_be_fixed(office, faulty):
    nil, queued = office.file(nil=True, period="201306"), {"id": office.send(files=faulty)}

    assert [fix(office, each, BILLING_POINT).status_code for each in (nil, queued)] == [409, 409]


@pytest.mark.parametrize(("members", "files"), [(0, 4), (19, 1)])
def test_a_zips_members_become_files_unless_they_are_too_many(office, faulty, members, files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in faulty.items():
            archive.writestr(name, content)
    others = {f"vacío{n}.txt": b"" for n in range(members)}
    rejected = office.file(files={"mes.zip": packed.getvalue(), **others})

    answer = fix(office, rejected, BILLING_POINT | {"file": "mes.zip/tabla5.txt"})

    fixed = office.outcome(answer.json["id"])
    assert len(fixed["files"]) == files + members
    assert "choice" not in rules_of(fixed)


def test_only_the_file_that_failed_is_sent_again(office, faulty):
    rejected = office.file(files=faulty)
    path, right = f"/submissions/{rejected['id']}/replacements", files_of(office.market.filing(), [5])

    fixed = office.outcome(office.api().upload(right, path, remove="4").json["id"])

    assert (fixed["status"], fixed["tables"]) == ("accepted", [1, 2, 3, 5])
    assert (fixed["fix"]["removed"], fixed["fix"]["added"]) == (["tabla5.txt"], ["tabla5.txt"])
    assert office.api().upload(right, path, remove="5").status_code == 422


def test_a_repeated_row_is_dropped_and_the_month_changed_in_one_fix(office):
    files = files_of(office.market.filing(), [1, 2, 3, 5])
    files["tabla5.txt"] += files["tabla5.txt"].splitlines(keepends=True)[0]
    rejected = office.file(files=files, period="201306")

    drop = {"file": "tabla5.txt", "line": 3, "drop": True}
    fixed = office.outcome(fix(office, rejected, drop, period="201307").json["id"])

    invoices = office.market.filing().table(5)
    assert (fixed["status"], fixed["period"], office.in_force(5)) == ("accepted", "201307", invoices)
    assert fixed["fix"]["dropped"] == [{"file": "tabla5.txt", "table": 5, "line": 3, "cells": invoices[0]}]


def test_an_option_alone_is_a_fix_unless_it_stays_as_it_was(office):
    rejected = office.file(tables=[1, 2, 3, 5], period="201306", replace=True)
    path = f"/submissions/{rejected['id']}/fixes"
    assert office.api().post(path, json={"period": "201306", "replace": True}).status_code == 422

    fixed = office.outcome(office.api().post(path, json={"period": None, "replace": False}).json["id"])

    assert (fixed["status"], fixed["period"], fixed["replace"]) == ("accepted", "201307", False)


@pytest.mark.parametrize("edit", [{"drop": True}, {"line": 1, "drop": False}, BILLING_POINT | {"drop": True}])
def test_a_drop_names_a_line_and_nothing_else(office, faulty, edit):
    assert fix(office, office.file(files=faulty), {"file": "tabla5.txt"} | edit).status_code == 422
