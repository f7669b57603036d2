import pytest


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
