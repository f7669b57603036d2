def test_an_observation_is_opened_answered_and_closed(office):
    analyst, supplier = office.api("analyst"), office.api()
    submission = office.file(tables=[1])["id"]

    opened = analyst.post(f"/submissions/{submission}/observations", json={"text": "Confirme el RUC"}).json
    assert supplier.get("/observations?status=open").json["observations"] == [opened]
    assert office.api(office.rival).get("/observations").json["total"] == 0

    answered = supplier.post(f"/observations/{opened['id']}/messages", json={"text": "Es correcto"}).json
    assert answered["status"] == "answered"
    assert [(m["text"], m["from_supplier"]) for m in answered["messages"]] == [
        ("Confirme el RUC", False),
        ("Es correcto", True),
    ]

    assert analyst.post(f"/observations/{opened['id']}/close").json["status"] == "closed"
    assert supplier.post(f"/observations/{opened['id']}/messages", json={"text": "Otra"}).status_code == 409
