import pytest

from tests.support.moments import LAST_MOMENT, TOO_LATE
from tests.support.office import files_of
from tests.support.pages import visitor, words


def look_up(office, code):
    return visitor(office).get("/certificates", query_string={"code": code}, follow_redirects=True)


def test_anyone_reads_the_public_record_and_its_amendments(office):
    (users,) = files_of(office.market.filing(), [1]).values()
    first = office.file(files={"minera secreta.txt": users}, at=LAST_MOMENT)
    office.file(files={"tabla1.txt": users.replace(b"S.A", b"S.R", 1)}, at=TOO_LATE)
    code = first["certificate"]

    for typed in (code, f" {code.lower().replace('-', ' ')} ", f"https://sicli.example/certificates/{code}"):
        text = words(look_up(office, typed))
        assert "Recepción 20/08/2013 23:59:59" in text

    assert "en estas fechas: 21/08/2013 00:00:00" in text
    assert first["files"][0]["sha256"] in text
    assert "secreta" not in text


def test_the_public_record_says_what_the_pdf_does_of_lateness_and_warnings(office):
    late = office.file(tables=[1, 2, 3, 5], at=TOO_LATE)

    text = words(look_up(office, late["certificate"]))

    assert "Plazo Fuera de plazo" in text
    assert "Resultado Conforme, con " in text


@pytest.mark.parametrize("typed", ["AAAAA-AAAAA-AAAAA-AAAAA", "ñ\0<b>", "9" * 5000])
def test_an_unknown_code_can_be_typed_again(office, typed):
    page = look_up(office, typed)

    assert page.status_code == 404
    assert "No hay una constancia con ese código" in words(page)
    assert 'name="code"' in page.text
