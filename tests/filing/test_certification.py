import hashlib
import io
import zipfile

from pypdf import PdfReader

from sicli.certificates import envelope
from tests.support.moments import LAST_MOMENT
from tests.support.office import files_of
from validators.rules import RULES_VERSION


def payload_of(office, submission):
    certificate = office.api().get(f"/submissions/{submission['id']}/certificate").json
    return envelope.verify(certificate, office.anonymous_api().get("/keys").json)


def pdf_of(office, submission):
    return PdfReader(io.BytesIO(office.api().get(f"/submissions/{submission['id']}/certificate.pdf").data))


def text_of(pdf):
    return " ".join(" ".join(page.extract_text().split()) for page in pdf.pages)


def public_record(office, submission):
    return office.anonymous_api().get(f"/certificates/{submission['certificate'].lower()}").json


def test_a_certificate_binds_who_filed_what_when_and_how_it_was_checked(office):
    filing = office.market.filing()
    filing.set(1, 1, 9, "sin arroba")
    files = files_of(filing, [1, 2, 3, 5])
    submission = office.file(files=files, at=LAST_MOMENT)

    payload = payload_of(office, submission)

    expected = {
        "version": 1,
        "code": submission["certificate"],
        "supplier": office.supplier,
        "tables": [1, 2, 3, 5],
        "period": "201307",
        "received_at": "2013-08-21T04:59:59+00:00",
        "rules_version": RULES_VERSION,
        "catalog_version": "1",
    }
    assert {name: payload[name] for name in expected} == expected
    assert [file["sha256"] for file in payload["files"]] == [
        hashlib.sha256(c).hexdigest() for c in files.values()
    ]
    assert [warning["rule"] for warning in payload["warnings"]] == ["email"]
    assert "energy-mismatch" in [skipped["rule"] for skipped in payload["not_run"]]


def test_the_pdf_states_the_facts_and_links_to_the_public_address(environment, request):
    environment["SICLI_PUBLIC_URL"] = "https://sicli.example/"
    office = request.getfixturevalue("office")
    name = "<b>ñ{nb}**x** 表.txt"
    submission = office.file(files={name: b"".join(office.market.filing().chunks(1))}, at=LAST_MOMENT)

    pdf = pdf_of(office, submission)

    digest = submission["files"][0]["sha256"]
    for fact in (
        submission["certificate"],
        "20/08/2013 23:59:59",
        "<b>ñ{nb}**x** [U+8868].txt",
        digest[:32],
        digest[32:],
    ):
        assert fact in text_of(pdf)
    assert "Página 1 de 1" in text_of(pdf)
    link = pdf.pages[0]["/Annots"][0]["/A"]["/URI"]
    assert link == f"https://sicli.example/certificates/{submission['certificate']}"


def test_nil_returns_and_withdrawals_say_what_they_are(office):
    office.file(tables=[1])
    withdrawal = office.withdraw(1, [office.in_force(1)[0][:2]], reason="Cliente duplicado")

    assert "Motivo: Cliente duplicado" in text_of(pdf_of(office, withdrawal))
    assert "sin usuarios libres, junio de 2013" in text_of(
        pdf_of(office, office.file(nil=True, period="201306"))
    )


def test_the_pdf_explains_why_the_tables_of_a_zip_share_a_hash(office):
    files, packed = files_of(office.market.filing(), [1, 2]), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)

    zipped, apart = (office.file(files=sent) for sent in ({"mes.zip": packed.getvalue()}, files))

    assert ["de un mismo zip" in text_of(pdf_of(office, each)) for each in (zipped, apart)] == [True, False]


def renamed(office, name):
    filing = office.market.filing()
    filing.table(1)[0][2] = name
    return filing


def test_the_public_record_has_no_commercial_data(office):
    submission = office.file(files={"minera secreta.txt": b"".join(office.market.filing().chunks(1))})

    record = public_record(office, submission)

    assert record["files"] == [{"table": 1, "sha256": submission["files"][0]["sha256"]}]
    assert "secreta" not in str(record)
    assert office.anonymous_api().get("/certificates/AAAAA-AAAAA-AAAAA-AAAAA").status_code == 404


def test_the_public_record_dates_every_later_amendment(office):
    first, unrelated = office.file(tables=[1]), office.file(tables=[2])
    office.file(tables=[1])  # the same rows again amend nothing
    later = [office.file(renamed(office, name), tables=[1]) for name in ("Molinos S.A.", "Harinas S.A.")]

    assert public_record(office, first)["amended_at"] == [submission["received_at"] for submission in later]
    assert (
        public_record(office, unrelated)["amended_at"] == public_record(office, later[1])["amended_at"] == []
    )


def test_filing_a_month_amends_its_nil_return(office):
    nil = office.file(nil=True, period="201307")
    filed = office.file(tables=[1, 2, 3, 5])

    assert public_record(office, nil)["amended_at"] == [filed["received_at"]]


def test_a_certificate_names_the_operator_under_its_signature(environment, request):
    environment.update(
        SICLI_OPERATOR_NAME="Organismo Ficticio de Energía", SICLI_SUPPORT_EMAIL="ayuda@example.com"
    )
    office = request.getfixturevalue("office")

    submission = office.file(tables=[1])

    assert payload_of(office, submission)["operator_name"] == "Organismo Ficticio de Energía"
    printed = text_of(pdf_of(office, submission))
    assert "Emitida por Organismo Ficticio de Energía Consultas ayuda@example.com" in printed
