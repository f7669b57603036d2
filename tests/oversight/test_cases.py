import io
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from decimal import Decimal

import pytest
from sqlalchemy import select

from sicli.common import clock
from sicli.oversight import cases, charge_cases
from sicli.store import blobs
from sicli.store.outbox import Letter
from tests.support.cases import charge_of, oficio, open_case, pdf_text, sheets
from tests.support.pages import signed_in, words

PDF = b"%PDF-1.7 nota de credito"


@pytest.fixture
def filing(office):
    """Filed, with S/ 4,210 too much in one main toll and S/ 900.50 in one secondary toll."""
    filing = office.market.filing()
    filing.overbill(1, 26, 4210)
    filing.overbill(2, 27, "900.50")
    office.file(filing)
    return filing


@pytest.fixture
def both(filing):
    return charge_of(filing), charge_of(filing, 2, "secondary_toll")


@pytest.fixture
def mail_server(environment):
    environment.update(SICLI_SMTP_URL="smtp://mail.invalid", SICLI_MAIL_FROM="sicli@example.com")


def summary(case):
    return case["status"], case["claimed"], case["outstanding"]


def test_a_difference_goes_from_its_case_to_a_refund(mail_server, office, filing, both):
    opened, analyst, supplier = open_case(office, *both, both[0]).json, office.api("analyst"), office.api()
    path = f"/cases/{opened['id']}"
    annexes = [supplier.get(f"{path}/annex.{form}").data for form in ("pdf", "xlsx")]
    assert summary(supplier.get(path).json) == ("open", "5110.50", "5110.50")
    assert "Caso " + opened["number"] in words(signed_in(office).get("/"))

    filing.overbill(1, 26, -4210)
    correction = office.file(filing, [5])["id"]
    note = {"text": "Emitimos la nota.", "file": (io.BytesIO(PDF), "nota.pdf")}
    answered = supplier.post(f"{path}/messages", data=note).json
    assert summary(answered) == ("answered", "5110.50", "900.50")
    before, after = answered["charges"][0]["opened"], answered["charges"][0]["now"]
    assert (Decimal(before["billed"]) - Decimal(after["billed"]), after["submission"]) == (4210, correction)

    blobs.sweep(office.portal.db, clock.now() + timedelta(days=1))
    assert analyst.get(f"{path}/files/{answered['messages'][1]['files'][0]['id']}").data == PDF
    assert [analyst.get(f"{path}/annex.{form}").data for form in ("pdf", "xlsx")] == annexes
    assert analyst.post(f"{path}/messages", data={"text": "Falta el otro."}).json["status"] == "open"

    ending = {"outcome": "refunded", "recovered": "4210.1", "text": "Conforme."}
    closed = analyst.post(f"{path}/close", json=ending).json
    assert (closed["status"], closed["outcome"], closed["recovered"]) == ("closed", "refunded", "4210.10")
    assert closed["messages"][-1]["text"] == "Conforme."
    assert supplier.post(f"{path}/messages", data={"text": "Otra"}).status_code == 409
    assert analyst.post(f"{path}/close", json=ending).status_code == 409

    log = office.api("admin").get(f"/audit-log?subject={opened['id']}").json["entries"]
    assert [e["action"] for e in log] == ["case.closed", "case.answered", "case.answered", "case.opened"]
    with office.portal.db.read() as session:
        first, _, last = session.scalars(
            select(Letter).where(Letter.subject.ilike("%caso%")).order_by(Letter.id)
        )
    assert first.recipient == office.account().email
    assert "Oficio 123-2013" in first.body
    assert "S/\u00a04,210.10" in last.body


def test_what_cannot_be_claimed_is_refused_by_name(office, filing, both):
    refusals = {
        "Peaje principal de CL9999": open_case(office, both[0], both[0] | {"supply": "CL9999"}),
        "junio de 2013: ": open_case(office, both[0] | {"period": "201306"}),
        "no difiere de lo esperado": open_case(office, charge_of(filing, 2)),
        f"{office.rival} no tiene esa factura": open_case(office, both[0], supplier=office.rival),
        "«NADIE»": open_case(office, both[0], supplier="NADIE"),
        "20/08/2013, ya pasó": open_case(office, both[0], reply_by="2013-08-20"),
        "referencia del oficio": open_case(office, both[0], reference=" "),
        "charges.0.charge": open_case(office, both[0] | {"charge": "igv"}),
        "pero no ambos": open_case(office, both[0], period="201307"),
    }

    for cause, response in refusals.items():
        assert (response.status_code, cause in response.json["detail"]) == (422, True), response.json
    assert office.api("analyst").get("/cases").json["total"] == 0


def test_a_refused_message_or_closing_changes_nothing(office, both):
    opened, analyst, supplier = open_case(office, both[0]).json, office.api("analyst"), office.api()
    path = f"/cases/{opened['id']}"
    files = [(io.BytesIO(PDF), "nota.pdf"), (io.BytesIO(b"PK"), "nota.docx")]

    refusal = supplier.post(f"{path}/messages", data={"text": "Adjunto.", "file": files})
    assert (refusal.status_code, "«nota.docx» no es un PDF" in refusal.json["detail"]) == (422, True)
    assert (
        supplier.post(f"{path}/messages", data={"text": "Más tiempo", "reply_by": "2099-01-01"}).status_code
        == 422
    )
    for recovered in (None, "-1", "1.005", "1e30", "NaN", "1,50"):
        ending = {"outcome": "refunded", "recovered": recovered}
        assert analyst.post(f"{path}/close", json=ending).status_code == 422, recovered
    assert analyst.post(f"/observations/{opened['id']}/close").status_code == 404
    assert analyst.get(path).json == opened


def test_a_charge_is_in_one_open_case_at_a_time_and_totals_add_up_by_supplier_and_year(office, both):
    first, analyst, year = open_case(office, both[0]).json, office.api("analyst"), clock.today().year
    again = open_case(office, *both)
    assert (again.status_code, first["number"] in again.json["detail"]) == (409, True)

    analyst.post(f"/cases/{first['id']}/close", json={"outcome": "referred", "recovered": "0.10"})
    assert open_case(office, *both).json["number"] == f"{year}-0002"

    total = {"supplier": office.supplier, "year": year, "cases": 2, "closed": 1, "underbilled": "0.00"}
    total |= {"claimed": "5110.50", "overbilled": "5110.50", "recovered": "0.10"}
    assert analyst.get("/case-totals").json["totals"] == [total]
    assert sheets(analyst.get("/cases.xlsx").data)["Totales"][1][2:] == (year, 2, 1, 5110.5, 0.1, 5110.5, 0)
    latest = analyst.get("/cases").json["cases"][0]["id"]
    analyst.post(f"/cases/{latest}/close", json={"outcome": "justified"})
    assert analyst.get("/case-totals").json["totals"] == [total | {"closed": 2, "overbilled": "0.00"}]
    assert office.api(office.rival).get("/case-totals").json["totals"] == []


def test_an_annex_keeps_its_number_when_another_case_is_opened_meanwhile(office, both, monkeypatch):
    render, rivals = charge_cases._pdf, [office.file(tables=[1])["id"]]
    rendered = []

    def render_slowly(annex):
        if rivals:
            cases.observe(office.portal, office.account("analyst"), rivals.pop(), "Mientras")
        rendered.append(annex.number)
        return render(annex)

    monkeypatch.setattr(charge_cases, "_pdf", render_slowly)
    case = open_case(office, both[0]).json

    assert (case["number"][-4:], rendered) == ("0001", [case["number"]])
    assert f"Anexo del caso {case['number']}" in pdf_text(
        office.api().get(f"/cases/{case['id']}/annex.pdf").data
    )


def test_of_two_analysts_who_claim_one_charge_together_one_is_refused(office, both):
    body = {"supplier": office.supplier, "charges": both, **oficio()}
    clients = [office.api("analyst"), office.api("admin")]

    with ThreadPoolExecutor() as pool:
        statuses = pool.map(lambda client: client.post("/cases", json=body).status_code, clients)

    assert sorted(statuses) == [201, 409]


def test_withdrawing_the_invoice_does_not_settle_its_difference(office, filing, both):
    path = f"/cases/{open_case(office, both[0]).json['id']}"
    row = filing.table(5)[0]
    assert office.withdraw(5, [[row[0], row[1], row[2], row[4]]])["status"] == "accepted"

    case = office.api().get(path).json

    assert (case["outstanding"], case["charges"][0]["now"]) == ("4210.00", None)
    assert "Hoy no se puede comparar" in words(signed_in(office).get(path))


def test_a_case_is_overdue_only_while_the_supplier_has_not_replied_to_its_date(office, both, monkeypatch):
    later, sooner = (
        open_case(office, c, **oficio(days)).json["id"] for c, days in zip(both, (9, 0), strict=True)
    )
    analyst, supplier, start = office.api("analyst"), office.api(), clock.now()

    def overdue_after(days):
        monkeypatch.setattr(clock, "now", lambda: start + timedelta(days))
        return {case["id"]: case["days_overdue"] for case in analyst.get("/cases?overdue=true").json["cases"]}

    assert (overdue_after(0), overdue_after(2)) == ({}, {sooner: 2})
    page = signed_in(office, "analyst").get("/cases")
    assert page.text.index(sooner) < page.text.index(later)
    assert "hace 2 días" in words(page)
    supplier.post(f"/cases/{sooner}/messages", data={"text": "Respondemos."})
    analyst.post(f"/cases/{sooner}/messages", data={"text": "Lo revisaremos."})
    analyst.post(f"/cases/{later}/messages", data={"text": "Insistimos."})
    assert (overdue_after(17), overdue_after(3)) == ({later: 8, sooner: 1}, {})
    analyst.post(f"/cases/{sooner}/messages", data={"text": "Amplíe.", "reply_by": str(clock.today())})
    assert overdue_after(10) == {later: 1, sooner: 7}


def test_a_month_that_was_not_filed_and_an_observation_are_cases_too(office):
    submission, analyst = office.file(tables=(1, 2, 3, 4, 5))["id"], office.api("analyst")

    def on_month(supplier):
        return analyst.post("/cases", json={"supplier": supplier, "period": "201307", **oficio()})

    assert [on_month(s).status_code for s in (office.supplier, office.rival, office.rival)] == [422, 201, 409]
    observation = analyst.post(f"/submissions/{submission}/observations", json={"text": "Revise"}).json
    newest, month = analyst.get("/cases").json["cases"]
    assert (newest["id"], newest["submission"], month["subject"]) == (observation["id"], submission, "month")
    assert analyst.get("/observations").json["total"] == 1

    path = f"/cases/{month['id']}"
    assert "El mes, hoy No presentó" in words(signed_in(office, office.rival).get(path))
    assert analyst.get(f"{path}/annex.pdf").status_code == 404
    assert analyst.post(f"{path}/close", json={"outcome": "refunded", "recovered": "5"}).status_code == 422
    assert analyst.post(f"{path}/close", json={"outcome": "referred"}).json["outcome"] == "referred"
    closed = analyst.post(f"/observations/{observation['id']}/close", json={"text": "Bien", "otro": 1}).json
    assert [message["text"] for message in closed["messages"]] == ["Revise", "Bien"]
