import errno
import io
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import polars as pl
import pytest
from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from sicli.common import turns
from sicli.common.turns import Work
from tests.operations.processes import wait_for
from tests.support.pages import signed_in

EDIT = {"file": "tabla5.txt", "field": 24, "line": 2, "value": "PSU"}


@pytest.fixture
def requests(office):
    """Requests that do each kind of heavy work, by name."""
    filed = f"/submissions/{office.file()['id']}"
    api, clerk, staff = office.api(), signed_in(office), office.api("analyst")
    analyst = signed_in(office, "analyst")
    return {
        "mend": lambda: api.post(f"{filed}/fixes", json={"edits": [EDIT]}),
        "preview": lambda: clerk.send(
            f"{filed}/fix", step="preview", dropped_file="tabla5.txt", dropped_lines="1"
        ),
        "marked workbook": lambda: api.get(f"{filed}/marked.xlsx"),
        "month template": lambda: clerk.get("/upload/template.xlsx?table=4&period=201307"),
        "parquet": lambda: api.get("/tables/4.parquet?period=201307"),
        "charges": lambda: staff.get("/charges?period=201307"),
        **{
            path: lambda path=path: analyst.get(path)
            for path in ("/market/report.pdf", "/market/report.xlsx", "/submissions?format=xlsx")
        },
        "cases": lambda: staff.get("/cases.xlsx"),
        "compliance": lambda: staff.get("/compliance.xlsx"),
        **{
            page: lambda page=page: analyst.get(f"{page}?period=201307")
            for page in ("/charges", "/rates", "/charges/conflicts", "/charges/discrepancies")
        },
    }


def test_a_request_holds_no_connection_while_it_waits_and_gets_503_when_it_is_refused(office, requests):
    with ThreadPoolExecutor(1) as pool, ExitStack() as taken:
        for work in (Work.MENDING, Work.RENDERING, Work.RECOMPUTING):
            turns.line.join(job := turns._Job(work, "otro", may_be_refused=False))
            taken.callback(turns.line.leave, job)
        for name, send in requests.items():
            answer = pool.submit(send)
            wait_for(lambda: turns.line.waiting or answer.done(), name)  # noqa: B023
            assert not answer.done(), name
            wait_for(lambda: not office.portal.db.engine.pool.checkedout(), f"the connection of {name}")
            assert office.send(office.market.filing(office.rival), [1])

            turns.line.waiting[0].decided.set()

            assert (answer.result().status_code, answer.result().headers["Retry-After"]) == (503, "10"), name
            assert "ocupado" in answer.result().text


def test_an_unusable_temporary_folder_is_503_and_is_named(office, requests, monkeypatch, tmp_path):
    boundary, body = encode_multipart({"files": FileStorage(io.BytesIO(bytes(600_000)), "tabla4.txt")})
    kind = f'multipart/form-data; boundary="{boundary}"'
    requests["upload"] = lambda: office.api().post("/submissions", data=body, content_type=kind)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))

    for name in ("upload", "mend", "preview", "marked workbook", "month template", "parquet"):
        answer = requests[name]()
        assert (answer.status_code, "archivos temporales" in answer.text) == (503, True), name


@pytest.mark.parametrize(
    "error", [OSError(errno.ENOSPC, "No space left"), OSError("No space left on device (os error 28)")]
)
def test_a_temporary_folder_that_fills_up_is_503_though_it_has_room_afterwards(requests, monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(pl.DataFrame, "write_ipc", fail)

    answer = requests["parquet"]()

    assert (answer.status_code, "archivos temporales" in answer.text) == (503, True)
