import html
import io
import re
from urllib.parse import parse_qsl

from sicli.common import clock
from tests.support.pages import signed_in, words
from tests.support.pdfs import PDF


def send(client, content=PDF, **facts):
    return client.send("/documents/new", file=(io.BytesIO(content), "contrato.pdf"), **facts)


def missing(office, who=None, query=""):
    return office.api(who).get(f"/missing-documents{query}").json["documents"]


def offered(client):
    links = re.findall(r'href="/documents/new\?([^"]+)"', client.get("/documents/missing").text)
    return [dict(parse_qsl(html.unescape(link))) for link in links]


def test_each_missing_document_leads_to_its_form_and_leaves_the_list_once_filed(office):
    office.file(tables=[1, 2, 3])
    clerk = signed_in(office)
    owed = offered(clerk)
    assert sorted(facts["kind"] for facts in owed) == ["contract", "contract", "diagram", "diagram"]
    assert f'value="{owed[0]["effective_on"]}"' in clerk.get("/documents/new", query_string=owed[0]).text

    for done, facts in enumerate(owed, 1):
        assert "Se recibió «contrato.pdf»" in words(send(clerk, **facts))
        assert offered(clerk) == owed[done:]

    assert "No falta ningún documento" in words(clerk.get("/documents/missing"))


def test_a_copy_of_another_date_is_not_the_contracts_and_a_diagram_of_any_date_will_do(office):
    office.file(tables=[1, 2, 3])
    clerk = signed_in(office)

    for facts in offered(clerk):
        send(clerk, **facts | {"effective_on": "2013-07-01"})

    assert [owed["kind"] for owed in missing(office)] == ["contract", "contract"]


def test_a_copy_is_due_15_days_after_signing_and_an_ended_contract_owes_nothing(office):
    filing = office.market.filing()
    for field, value in {4: "20120526", 7: "20120601"}.items():
        filing.set(3, 1, field, value)
    for field, value in {8: "20130101", 16: "NO", 17: ""}.items():
        filing.set(3, 2, field, value)
    office.file(filing, [1, 2, 3])

    owed = [(each["kind"], each["due_on"], each["overdue"]) for each in missing(office)]

    assert owed == [("diagram", "2012-06-21", True), ("contract", "2012-06-11", True)]
    assert len(missing(office, "analyst", "?kind=diagram")) == 1
    assert missing(office, office.rival) == []


def test_a_supply_with_no_contract_owes_a_diagram_with_no_known_deadline(office):
    office.file(tables=[1, 2])
    site, clerk = office.market.suppliers[0].sites[0], signed_in(office)
    assert [(owed["kind"], owed["due_on"]) for owed in missing(office)] == [("diagram", None)] * 2
    assert "Sin contrato en la Tabla 3" in words(clerk.get("/documents/missing"))

    send(clerk, kind="diagram", supply=site.code, point=site.point, effective_on=clock.today().isoformat())

    assert site.code not in [owed["supply"] for owed in missing(office)]


def test_a_document_sent_twice_is_filed_once_and_only_its_owner_and_staff_read_it(office):
    site, clerk = office.market.suppliers[0].sites[0], signed_in(office)
    facts = {"kind": "contract", "supply": site.code, "point": site.point, "effective_on": "2013-07-01"}

    send(clerk, **facts)
    page = send(clerk, **facts)

    (link,) = re.findall(r'href="(/documents/\w{32})"', page.text)
    assert "Hasta el 16/07/2013" in words(page)
    assert signed_in(office, "analyst").get(link).data == PDF
    assert signed_in(office, office.rival).get(link).status_code == 404
    assert "no es un PDF" in words(send(clerk, b"hola", **facts))
    assert "No eligió ningún archivo" in words(clerk.send("/documents/new", **facts))


def test_a_document_that_meets_nothing_is_not_confirmed_and_leads_to_what_is_owed(office):
    office.file(tables=[1, 2, 3])
    clerk = signed_in(office)
    facts = next(each for each in offered(clerk) if each["kind"] == "contract")

    page = send(clerk, **facts | {"effective_on": "2013-07-01"})

    assert "no cuenta como presentado" in words(page)
    assert f"effective_on={facts['effective_on']}" in page.text
    assert "vacío o incompleto" in words(send(clerk, b"%PDF-", **facts))
    assert "Motivo Otra fecha" in words(clerk.send(page.request.path, reason="Otra fecha"))


def test_a_batch_is_filed_only_on_confirmation_and_only_where_still_owed(office):
    office.file(tables=[1, 2, 3])
    clerk, names = signed_in(office), [each["file_name"] for each in missing(office)]
    preview = clerk.send("/documents/batches", files=[(io.BytesIO(PDF), name) for name in [*names, "x.pdf"]])
    confirm = re.search(r'action="(/documents/batches/\w+)"', preview.text)[1]
    assert ("4 de 5 archivos" in words(preview), len(missing(office))) == (True, 4)
    assert signed_in(office, office.rival).send(confirm).status_code == 404
    send(clerk, **offered(clerk)[0])

    page = words(clerk.send(confirm))

    assert ("Presentó 3 documentos" in page, "por presentar: 1 archivo" in page) == (True, True)
    assert (missing(office), office.api().get("/documents").json["total"]) == ([], 4)
