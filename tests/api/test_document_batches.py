import io
import zipfile
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sicli.documents.missing import MissingDocument
from sicli.documents.names import NameIndex, file_name
from sicli.store.documents import DocumentKind
from tests.support.pdfs import PDF


@pytest.fixture
def clerk(office):
    office.file(tables=[1, 2, 3])
    return office.api()


def owed(api, query=""):
    return [each["file_name"] for each in api.get(f"/missing-documents{query}").json["documents"]]


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def send(api, files, **fields):
    return api.upload(files, "/document-batches", **fields).json


def test_a_zip_and_loose_pdfs_are_shown_and_then_filed_once(clerk):
    loose, *packed = names = owed(clerk)
    members = {f"carpeta/{name}": PDF + name.encode() for name in packed} | {"Thumbs.db": b""}
    files = {loose: PDF, "todo.zip": zipped(members)}

    shown = send(clerk, files, dry_run=True)
    assert ([file["owed"]["file_name"] for file in shown["files"]], owed(clerk)) == (names, names)

    filed = send(clerk, files)["documents"]
    assert ([each["status"] for each in filed], owed(clerk)) == (["filed"] * 4, [])
    for each in filed:
        assert clerk.get(f"/documents/{each['id']}").data == (members | files)[each["name"]]
    assert send(clerk, files)["documents"] == []


def test_each_file_that_is_left_out_says_why_and_the_rest_are_filed(environment, request):
    environment["SICLI_MAX_DOCUMENT_BYTES"] = "1000"
    clerk = request.getfixturevalue("clerk")
    good, cut, large, twice = owed(clerk)
    members = {good: PDF, cut: PDF[:-10], large: PDF * 9, f"a/{twice}": PDF, f"b/{twice}": PDF, "x.pdf": PDF}

    answer = send(clerk, {"todo.zip": zipped(members)})

    causes = ("incompleto", "pasa del límite", "Hay 2 archivos", "Hay 2 archivos", "ningún documento")
    for file, cause in zip(answer["files"][1:], causes, strict=True):
        assert cause in file["problem"]
    assert owed(clerk) == [cut, large, twice]
    assert (
        "«roto.zip»: El archivo comprimido está dañado"
        in send(clerk, {"roto.zip": zipped(members)[:99]})["detail"]
    )


def test_a_refused_file_does_not_come_back_in_a_batch(office, clerk):
    name = owed(clerk)[0]
    (document,) = send(clerk, {name: PDF})["documents"]
    office.api("analyst").post(f"/documents/{document['id']}/refuse", json={"reason": "Sin firmas"})

    assert "Sin firmas" in send(clerk, {name: PDF})["files"][0]["problem"]
    assert len(send(clerk, {name: PDF + b"\n"})["documents"]) == 1


def copy(supply="CL1", point="B1", addendum=0, signed_on=date(2012, 5, 26)):
    return MissingDocument("G", DocumentKind.CONTRACT, supply, point, addendum, signed_on)


@pytest.mark.parametrize(
    ("name", "matches"),
    [
        ("Copia del Contrato cl1 b2.PDF", 1),
        ("2012\\contrato CL1 B1 2012-05-26.pdf", 1),
        ("contrato_CL1.pdf", 2),
        ("contrato_CL1_B1_20120527.pdf", 0),
        ("contrato_CL1_B3.pdf", 0),
        ("adenda_CL1_B1.pdf", 0),
        ("contrato_CL1_B1_borrador.pdf", 0),
        ("contrato_CL11_B1.pdf", 0),
        ("CL1_B1.pdf", 0),
    ],
)
def test_a_name_may_leave_out_what_is_not_in_doubt_and_may_add_nothing(name, matches):
    assert len(NameIndex([copy(), copy(point="B2")]).matches(name)) == matches


@settings(max_examples=50, derandomize=True)
@given(
    st.lists(
        st.builds(
            copy,
            st.sampled_from(["CL1", "CL11", "CL-1", "CL_1", "CL-1-2", "1", "DE"]),
            st.sampled_from(["B1", "B-1", "B-1-2", "1"]),
            st.integers(0, 1),
            st.dates(date(2012, 1, 1), date(2012, 1, 2)),
        ),
        unique=True,
    )
)
def test_an_expected_name_matches_its_own_document_and_no_other(documents):
    index = NameIndex(documents)

    assert [[index.owed[name] for name in index.matches(file_name(each))] for each in documents] == [
        [each] for each in documents
    ]


def deliver(office, names, **changes):
    body = {"supplier": office.supplier, "names": names, "delivered_on": "2013-07-01", "reference": "Exp. 12"}
    return office.api("analyst").post("/paper-deliveries", json=body | changes)


def test_paper_copies_are_recorded_together_and_listed_apart(office, clerk):
    copies = owed(clerk, "?kind=contract")

    first, _ = recorded = deliver(office, copies).json["documents"]

    assert owed(clerk, "?kind=contract") == []
    assert clerk.get("/documents").json["documents"] == []
    assert clerk.get("/documents?medium=paper").json["documents"] == recorded
    assert clerk.get(f"/documents/{first['id']}").status_code == 404
    assert clerk.post(f"/documents/{first['id']}/withdraw", json={"reason": "No"}).status_code == 409
    office.api("analyst").post(f"/documents/{first['id']}/refuse", json={"reason": "Era de otro"})
    assert len(owed(clerk, "?kind=contract")) == 1


def test_a_paper_copy_is_late_by_the_day_of_its_delivery(office, clerk):
    first, second = clerk.get("/missing-documents?kind=contract").json["documents"]

    on_time = deliver(office, [first["file_name"]], delivered_on=first["due_on"]).json["documents"]
    late = deliver(office, [second["file_name"]], delivered_on="2020-01-01").json["documents"]

    assert [each["late"] for each in on_time + late] == [False, True]


def test_a_wrong_paper_delivery_records_nothing(office, clerk):
    names, copies = owed(clerk), owed(clerk, "?kind=contract")

    assert deliver(office, [*copies, *owed(clerk, "?kind=diagram")]).status_code == 409
    assert deliver(office, copies, supplier=office.rival).status_code == 409
    for day in ("1999-01-01", "2999-01-01"):
        assert deliver(office, copies, delivered_on=day).status_code == 422
    assert owed(clerk) == names
