import io
import re

import pytest

from tests.support.office import files_of
from tests.support.pages import signed_in, words


def upload(client, files, **fields):
    parts = [(io.BytesIO(content), name) for name, content in files.items()]
    return client.send("/upload", follow_redirects=False, files=parts, **fields)


def key_of(page):
    return re.search(r'name="form_key"[^>]* value="(\w+)"', page.text)[1]


def submissions(office):
    return office.api().get("/submissions").json["submissions"]


@pytest.fixture
def users(office):
    return files_of(office.market.filing(), [1])


def test_an_upload_is_received_with_its_options(office, users):
    options = {"dry_run": "y", "replace": "y", "period": "201307", "effective_on": "2013-07-05"}

    answer = upload(signed_in(office), users, **options)

    (filed,) = submissions(office)
    assert answer.location == f"/submissions/{filed['id']}"
    assert [filed[name] for name in options] == [True, True, "201307", "2013-07-05"]


def test_a_form_posted_twice_files_once_and_with_other_files_files_again(office, users):
    client = signed_in(office)
    key = key_of(client.get("/upload"))

    first, repeated = (upload(client, users, form_key=key).location for _ in range(2))
    edited = upload(client, files_of(office.market.filing(), [2]), form_key=key).location
    afresh = upload(client, users, form_key=key_of(client.get("/upload"))).location

    assert first == repeated
    assert len({first, edited, afresh}) == len(submissions(office)) == 3


@pytest.mark.parametrize(
    ("files", "status", "reason"),
    [
        ({}, 422, "No eligió ningún archivo"),
        ({"": b""}, 422, "No eligió ningún archivo"),
        ({f"{n}.txt": b"x" for n in range(21)}, 413, "trae 21 archivos y el límite es de 20"),
    ],
)
def test_a_refusal_says_why_and_keeps_the_options(office, files, status, reason):
    answer = upload(signed_in(office), files, effective_on="2013-07-05")

    assert (answer.status_code, submissions(office)) == (status, [])
    assert reason in words(answer)
    assert 'value="2013-07-05"' in answer.text


@pytest.mark.parametrize("wrong", [{"period": "201313"}, {"effective_on": "ayer"}])
def test_a_wrong_option_files_nothing(office, users, wrong):
    assert upload(signed_in(office), users, **wrong).status_code == 422
    assert submissions(office) == []


def test_after_the_session_ends_a_post_is_explained_and_leads_back_to_its_page(office):
    client = signed_in(office)
    client.delete_cookie("sicli_session")

    answer = client.post("/upload", headers={"Referer": "http://localhost/upload?replace=y"})

    assert answer.location == "/login?next=/upload?replace%3Dy"
    assert "Su sesión venció" in words(client.get(answer.location))


def test_a_rejection_leads_back_to_the_form_with_the_same_options(office):
    client = signed_in(office)
    rejected = office.file(files={"t.txt": b"nada"}, period="201307", replace=True)

    link = re.search(r'href="(/upload\?[^"]+)"', client.get(f"/submissions/{rejected['id']}").text)[1]

    form = client.get(link.replace("&amp;", "&")).text
    assert '<option selected value="201307">' in form
    assert '<input aria-describedby="replace-note" checked' in form
