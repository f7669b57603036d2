import io

import pytest

from tests.support.office import files_of


@pytest.fixture
def users(office):
    return files_of(office.market.filing(), [1])


def is_problem(response, status):
    return (response.status_code, response.content_type, response.json["status"]) == (
        status,
        "application/problem+json",
        status,
    )


def test_an_upload_is_acknowledged_with_where_to_ask(office, users):
    api = office.api()

    response = api.upload(users)

    assert (response.status_code, response.json["status"]) == (202, "queued")
    assert response.location == f"/api/v1/submissions/{response.json['id']}"
    waiting = api.get(f"/submissions/{response.json['id']}").json
    assert [waiting[name] for name in ("progress", "report", "certificate", "late")] == [0, None, None, None]
    assert office.portal.queue.huey.pending_count() == 1


def test_the_same_key_and_content_is_the_same_submission(office, users):
    api, key = office.api(), {"Idempotency-Key": "julio"}

    first, second = (api.upload(users, headers=key) for _ in range(2))

    assert (second.status_code, second.json["id"]) == (202, first.json["id"])
    assert api.get("/submissions").json["total"] == 1


@pytest.mark.parametrize("other", [{"files": {"tabla1.txt": b"otra cosa"}}, {"dry_run": "true"}])
def test_the_same_key_with_other_content_is_a_conflict(office, users, other):
    api, key = office.api(), {"Idempotency-Key": "julio"}
    api.upload(users, headers=key)

    assert is_problem(api.upload(**{"files": users} | other, headers=key), 409)


def test_suppliers_keys_do_not_meet(office, users):
    key = {"Idempotency-Key": "julio"}
    ids = {office.api(who).upload(users, headers=key).json["id"] for who in (office.supplier, office.rival)}

    assert len(ids) == 2


def test_a_dry_run_asked_for_in_the_url_files_nothing(office, users):
    api, withdrawal = office.api(), {"table": 1, "keys": ["G001|20999000011"], "reason": "Por error"}

    for response in (
        api.upload(users, "/submissions?dry_run=true"),
        api.upload(users, "/submissions?dry_run=true", dry_run=""),
        api.post("/withdrawals?dry_run=true", json=withdrawal),
    ):
        assert is_problem(response, 422)
        assert "dry_run va en el cuerpo" in response.json["detail"]
    assert api.get("/submissions").json["total"] == 0
    assert api.upload(users, "/submissions?dry_run=true&x=1", dry_run="true").status_code == 202


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"period": "2013-07"}, "period: Debe ser un mes AAAAMM"),
        ({"dryrun": "true"}, "dryrun: No es un dato"),
        ({"dry_run": "quizá"}, "dry_run: Debe ser true o false"),
        ({"effective_on": "31/07/2013"}, "effective_on: Debe ser una fecha"),
        ({"nil": "true", "period": "201307"}, "no lleva archivos"),
    ],
)
def test_a_wrong_field_is_named_and_nothing_is_filed(office, users, fields, cause):
    api = office.api()

    response = api.upload(users, **fields)

    assert is_problem(response, 422)
    assert cause in response.json["detail"]
    assert api.get("/submissions").json["total"] == 0


def test_a_files_name_sent_in_place_of_the_file_is_explained(office):
    routes = (
        ("/submissions", "files", None),
        ("/documents", "file", None),
        ("/catalog-versions", "files", "analyst"),
    )
    for route, field, who in routes:
        response = office.api(who).post(route, data={field: "tabla1.txt"}, content_type="multipart/form-data")

        assert is_problem(response, 422)
        assert "ponga @" in str(response.json["errors"])


def test_an_upload_needs_files(office):
    assert "no trae archivos" in office.api().upload({}).json["detail"]


@pytest.fixture
def small_limits(environment):
    environment.update(SICLI_MAX_FILES="2", SICLI_MAX_SUBMISSION_BYTES="1000")


@pytest.mark.parametrize(
    ("files", "status", "limit"),
    [
        ({"a": b"x" * 500, "b": b"x" * 500}, 202, None),
        ({"a": b"x", "b": b"x", "c": b"x"}, 413, "límite es de 2"),
        ({"a": b"x" * 1001}, 413, "1000 bytes"),
        ({"a": b"x" * 3_000_000}, 413, "1000 bytes"),
    ],
)
def test_a_refusal_names_the_limit(small_limits, office, files, status, limit):
    response = office.api().upload(files)

    assert response.status_code == status
    assert limit is None or limit in response.json["detail"]


def test_a_strangers_body_is_not_read(office):
    body = io.BytesIO(b"x" * 1000)

    response = office.anonymous_api().post(
        "/submissions", input_stream=body, content_type="multipart/form-data; boundary=x"
    )

    assert is_problem(response, 401)
    assert (body.tell(), response.headers["WWW-Authenticate"]) == (0, "Bearer")


def test_the_original_comes_back_as_an_attachment(office):
    content = b"\xff\xfe<script>"
    submission = office.file(files={'año "1".html': content})

    response = office.api().get(f"/submissions/{submission['id']}/files/1")

    assert (response.data, response.mimetype) == (content, "application/octet-stream")
    assert response.headers["Content-Disposition"] == (
        "attachment; filename=\"ano _1_.html\"; filename*=UTF-8''a%C3%B1o%20%221%22.html"
    )


def test_lists_are_paged_newest_first(office):
    ids = [office.send(tables=[1]) for _ in range(3)]

    first, second = (office.api().get(f"/submissions?page_size=2&page={n}").json for n in (1, 2))

    assert [s["id"] for s in first["submissions"] + second["submissions"]] == ids[::-1]
    assert (first["total"], first["next_page"], second["next_page"]) == (3, 2, None)


def test_the_review_queue_holds_real_filings_with_findings(office):
    faulty = office.market.filing()
    faulty.set(1, 1, 9, "sin arroba")
    office.file(tables=[1])
    office.file(faulty, [1], dry_run=True)
    warned, rejected = office.file(faulty, [1]), office.file(tables=[5])
    api = office.api("analyst")

    def queue(filters=""):
        return [s["id"] for s in api.get(f"/submissions?to_review=true&{filters}").json["submissions"]]

    assert queue() == [rejected["id"], warned["id"]]
    assert (queue("rule=email"), queue("table=5"), queue("period=201307")) == (
        [warned["id"]],
        *[[rejected["id"]]] * 2,
    )
    assert queue(f"supplier={office.rival}") == []
    assert api.get("/common-faults").json["faults"][0] == {"rule": "email", "submissions": 2, "suppliers": 1}


def test_a_result_says_what_changed_since_the_last_attempt(office):
    first, second = office.market.filing(), office.market.filing()
    first.set(1, 1, 3, "")
    second.set(1, 1, 9, "sin arroba")
    earlier, later = office.file(first, [1]), office.file(second, [1])

    assert office.api().get(f"/submissions/{later['id']}/since-last-attempt").json == {
        "previous": earlier["id"],
        "rules": [{"rule": "required", "before": 1, "now": 0}, {"rule": "email", "before": 0, "now": 1}],
    }


def test_a_withdrawal_takes_keys_as_lists_or_joined(office):
    office.file(tables=[1, 2, 3, 5])
    first, second = ([*row[:3], row[4]] for row in office.in_force(5))

    response = office.api().post(
        "/withdrawals", json={"table": 5, "keys": [first, "|".join(second)], "reason": "Error"}
    )

    assert office.outcome(response.json["id"])["withdrawal"]["keys"] == [first, second]
    assert office.in_force(5) == []


def test_a_nul_in_a_parameter_is_bad_input_on_either_engine(office):
    assert is_problem(office.api().get("/submissions?rule=a%00b"), 422)


def test_json_that_nothing_could_carry_is_refused_and_files_nothing(office):
    api = office.api()
    for reason, cause in (
        (r'"\ud83d"', "carácter incompleto"),
        ("[" * 100_000 + "]" * 100_000, "demasiados niveles"),
        ("9" * 5000, "demasiado largo"),
    ):
        body = f'{{"table": 1, "keys": [["1"]], "reason": {reason}}}'
        response = api.post("/withdrawals", data=body, content_type="application/json")
        assert is_problem(response, 422)
        assert cause in response.json["detail"]
    assert api.get("/submissions").json["total"] == 0
    assert api.post("/withdrawals", json={"table": 1, "keys": [["1"]], "reason": "🙂"}).status_code == 202
