import io
from datetime import date, timedelta

import pytest

from sicli.common import clock
from tests.support.pdfs import PDF


def send(office, content=PDF, days_ago=0, **fields):
    site = office.market.suppliers[0].sites[0]
    day = clock.lima_date(clock.now()) - timedelta(days=days_ago)
    form = {
        "kind": "contract",
        "supply": site.code,
        "point": site.point,
        "effective_on": day.isoformat(),
        **fields,
    }
    return office.api().post("/documents", data={"file": (io.BytesIO(content), "contrato.pdf"), **form})


def test_a_pdf_is_listed_and_comes_back_as_an_attachment(office):
    document = send(office).json

    assert office.api("analyst").get("/documents?kind=contract").json["documents"] == [document]
    assert office.api(office.rival).get("/documents").json["documents"] == []
    download = office.api().get(f"/documents/{document['id']}")
    assert (download.data, download.headers["Content-Disposition"]) == (
        PDF,
        'attachment; filename="contrato.pdf"',
    )


def test_a_supplys_documents_are_found_by_its_code_as_it_was_typed(office):
    document = send(office, supply="cl0001").json
    office.file(tables=(1, 2))

    assert office.api().get("/documents?supply=cl0001").json["documents"] == [document]
    assert office.api().get("/missing-documents?supply=cl0001").json["total"] == 1


@pytest.mark.parametrize(
    ("kind", "days_ago", "late"),
    [("contract", 15, False), ("contract", 16, True), ("diagram", 20, False), ("diagram", 21, True)],
)
def test_a_contract_is_due_in_15_days_and_a_diagram_in_20(office, kind, days_ago, late):
    assert send(office, kind=kind, days_ago=days_ago).json["late"] is late


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"content": b"<html>"}, "no es un PDF"),
        ({"supply": "ZZ9"}, "«ZZ9» no existe"),
        ({"point": "ZZ9"}, "«ZZ9» no figura"),
        ({"days_ago": -400}, "más de un año"),
    ],
)
def test_a_wrong_document_is_refused_with_the_cause(office, given, cause):
    assert cause in send(office, **given).json["detail"]
    assert office.api().get("/documents").json["total"] == 0


def test_a_pdf_past_the_limit_is_refused(environment, request):
    environment["SICLI_MAX_DOCUMENT_BYTES"] = str(len(PDF))
    office = request.getfixturevalue("office")

    assert (send(office).status_code, send(office, PDF + b"x").status_code) == (201, 413)


def test_a_renewed_contract_owes_no_copy_once_its_successor_begins(office):
    filing = office.market.filing()
    for field, value in {8: "20151231", 16: "AUT", 17: "010000"}.items():
        filing.set(3, 1, field, value)
    old = filing.table(3)[0]
    filing.table(3)[:] = [old, [*old[:3], "20200105", "00", "NUEVO", "20200201", "20990131", *old[8:]]]
    office.file(filing, [1, 2, 3])

    missing = office.api().get("/missing-documents?kind=contract").json["documents"]

    assert [document["effective_on"] for document in missing] == ["2020-01-05"]


def owed(office, kind):
    code = office.market.suppliers[0].sites[0].code
    return office.api().get(f"/missing-documents?kind={kind}&supply={code}").json["documents"]


@pytest.mark.parametrize(
    ("given", "status"),
    [
        ({"kind": "contract"}, "unmatched"),
        ({"kind": "diagram", "days_ago": -300}, "future"),
        ({"kind": "diagram", "content": b"%PDF-"}, "unreadable"),
        ({"kind": "diagram", "content": PDF[:-20]}, "unreadable"),
        ({"kind": "diagram"}, "filed"),
    ],
)
def test_a_documents_status_agrees_with_what_is_still_owed(office, given, status):
    office.file(tables=[1, 2, 3])

    answer = send(office, **given)

    assert (answer.status_code, answer.json["status"]) == (201, status)
    assert bool(owed(office, given["kind"])) is (status != "filed")


def test_a_copy_that_comes_before_its_contract_counts_once_table_3_has_it(office):
    signed = office.market.filing().table(3)[0][3]
    assert send(office, effective_on=date.fromisoformat(signed).isoformat()).json["status"] == "unmatched"

    office.file(tables=[1, 2, 3])

    assert (office.api().get("/documents").json["documents"][0]["status"], owed(office, "contract")) == (
        "filed",
        [],
    )


@pytest.mark.parametrize(
    ("who", "act", "status", "resent"),
    [(None, "withdraw", "withdrawn", "filed"), ("analyst", "refuse", "refused", "refused")],
)
def test_a_withdrawn_or_refused_document_is_kept_and_owed_again(office, who, act, status, resent):
    office.file(tables=[1, 2, 3])
    path = f"/documents/{send(office, kind='diagram').json['id']}"
    assert office.api(who).post(f"{path}/{act}", json={"reason": " "}).status_code == 422

    annulled = office.api(who).post(f"{path}/{act}", json={"reason": "Es de otra planta"}).json

    assert (annulled["status"], annulled["reason"]) == (status, "Es de otra planta")
    assert (len(owed(office, "diagram")), office.api().get(path).data) == (1, PDF)
    assert office.api(who).post(f"{path}/{act}", json={"reason": "Otra vez"}).status_code == 409
    assert send(office, kind="diagram").json["status"] == resent
