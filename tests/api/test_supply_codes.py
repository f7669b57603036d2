import pytest
from sqlalchemy import delete, select

from sicli.store.catalogs import CatalogVersion
from sicli.store.outbox import Letter

NEW_CUSTOMER = "20504572146"


@pytest.fixture
def asked(office):
    ruc = office.market.filing().table(1)[0][1]
    return office.api().post("/supply-code-requests", json={"name": "Planta nueva", "ruc": ruc}).json["id"]


def decide(office, request_id, how, **body):
    return office.api("analyst").post(f"/supply-code-requests/{request_id}/{how}", json=body)


def test_a_granted_code_can_be_filed_at_once(office, asked):
    filing = office.market.filing()
    filing.set(2, 1, 3, "NU0001")
    assert office.file(filing, [1, 2])["status"] == "rejected"

    assert decide(office, asked, "grant", code="nu0001", demand_area=7, large_user=True).status_code == 200

    assert office.api().get(f"/supply-code-requests/{asked}").json["code"] == "NU0001"
    assert office.file(filing, [1, 2])["status"] == "accepted"


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ({"code": "DEMASIADO"}, 422),
        ({"code": "NU1", "level": "XX"}, 422),
        ({"code": "NU1", "distributor": "\ud83d"}, 422),
        (None, 409),
    ],
)
def test_a_code_that_cannot_be_granted_leaves_the_request_pending(office, asked, body, status):
    taken = {"code": office.market.suppliers[1].sites[0].code}

    assert decide(office, asked, "grant", **body or taken).status_code == status
    assert office.api().get("/supply-code-requests?status=pending").json["total"] == 1


def test_a_refusal_gives_its_reason_and_is_final(office, asked):
    assert decide(office, asked, "refuse", reason="Ya tiene código").json["reason"] == "Ya tiene código"
    assert decide(office, asked, "grant", code="NU0001").status_code == 409


def test_a_request_needs_a_valid_ruc(office):
    response = office.api().post("/supply-code-requests", json={"name": "Planta", "ruc": "20504572147"})

    assert "no es un RUC" in response.json["detail"]


def ask(office, ruc=NEW_CUSTOMER):
    return office.api().post("/supply-code-requests", json={"name": "Otra planta", "ruc": ruc}).json["id"]


def suggestion(office):
    return office.api("analyst").get("/supply-codes/next").json["code"]


def retract(office, code):
    office.load_catalogs({"supplies": [{"code": code, "retracted": "yes"}]})


@pytest.mark.parametrize("has_data", [True, False])
def test_a_retracted_code_is_neither_suggested_nor_granted_to_another_customer(office, has_data):
    if has_data:
        office.file(office.market.filing(office.rival), [1, 2, 3])
    last, following = office.market.suppliers[-1].sites[-1].code, suggestion(office)
    retract(office, last)
    office.load_catalogs({"bars": [{"code": "NUEVA", "name": "Otra versión"}]})

    assert suggestion(office) == following
    assert decide(office, ask(office), "grant", code=last).status_code == 409


def test_a_retracted_code_can_go_back_to_the_customer_whose_data_it_has(office):
    office.file(tables=[1, 2])
    site = office.market.suppliers[0].sites[0]
    retract(office, site.code)

    assert decide(office, ask(office, site.user.ruc), "grant", code=site.code).status_code == 200


@pytest.mark.parametrize("code", ["A|B Ñ", "A B", "A;B", "Ñ1", "=A1", "-1", "null", "ß1", 'A"1'])
def test_a_code_that_a_table_cannot_carry_is_not_granted(office, asked, code):
    assert "letras sin tilde" in decide(office, asked, "grant", code=code).json["detail"]


def test_with_no_catalog_of_supplies_a_grant_leaves_every_other_supply_as_it_was(office):
    with office.portal.db.write() as session:
        session.execute(delete(CatalogVersion))
    office.load_catalogs(
        {name: rows for name, rows in office.market.catalog_rows.items() if name != "supplies"}
    )
    office.file(tables=[1, 2])
    filed = office.market.suppliers[0].sites[0].code

    assert decide(office, ask(office), "grant", code=filed).status_code == 409
    assert decide(office, ask(office), "grant", code="NU0001").status_code == 200

    assert office.file(tables=[1, 2, 3])["status"] == "accepted"
    assert office.file(office.market.filing(office.rival), [1, 2])["status"] == "accepted"
    assert decide(office, ask(office), "grant", code="NU0001").status_code == 409


def test_the_supplier_is_mailed_each_decision(environment, request):
    environment |= {"SICLI_SMTP_URL": "smtp://127.0.0.1:1", "SICLI_MAIL_FROM": "sicli@example.com"}
    office = request.getfixturevalue("office")

    decide(office, ask(office), "grant", code="NU0001")
    decide(office, ask(office), "refuse", reason="Ya tiene código")

    with office.portal.db.read() as session:
        granted, refused = session.scalars(select(Letter).order_by(Letter.id))
    assert granted.recipient == refused.recipient == office.account().email
    assert ("NU0001" in granted.body, "Ya tiene código" in refused.body) == (True, True)
