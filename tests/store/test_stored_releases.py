"""What each release stored, opened by this one. `write_release.py` writes the folders."""

import json
from contextlib import closing

import pytest
import zstandard

from sicli import backup
from sicli.app import create_app
from sicli.certificates import envelope
from sicli.filing.processing import process_waiting
from sicli.portal import Portal
from sicli.settings import Settings
from sicli.store import schema
from tests.store import furnishing
from tests.store.write_release import RELEASES
from tests.support.office import ApiClient


@pytest.fixture(params=sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


def as_far_as(expected, found):
    """A later release may add keys."""
    if isinstance(expected, dict) and isinstance(found, dict):
        return {key: as_far_as(value, found[key]) for key, value in expected.items()}
    if isinstance(expected, list) and isinstance(found, list):
        return [as_far_as(*pair) for pair in zip(expected, found, strict=True)]
    return found


def assert_whole_and_working(portal, release):
    expected = json.loads((release / "expected.json").read_text())
    app = create_app(portal)
    api = ApiClient(app, app.response_class)
    api.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {expected['token']}"

    assert api.get("/me").json["must_change_password"] is False
    for submission in expected["submissions"]:
        assert as_far_as(submission, api.get(f"/submissions/{submission['id']}").json) == submission
    assert furnishing.digests(api, expected["sha256"]) == expected["sha256"]
    assert furnishing.certificates(api) == expected["certificates"]
    for submission_id, certificate in expected["certificates"].items():
        code = envelope.verify(certificate, api.get("/keys").json)["code"]
        assert api.get(f"/certificates/{code}").json["code"] == code
        assert api.get(f"/submissions/{submission_id}/certificate.pdf").data.startswith(b"%PDF-")

    # Each release stored a PDF of 15 bytes, which is kept but cannot stand for a contract.
    (document,) = api.get("/documents").json["documents"]
    assert (document["status"], document["medium"], document["late"]) == ("unreadable", "pdf", True)
    withdrawal = api.post(f"/documents/{document['id']}/withdraw", json={"reason": "Está vacío"})
    assert withdrawal.json["status"] == "withdrawn"

    corrected = api.get("/tables/1").data.replace("Ñandú".encode(), b"Suri")
    correction = api.upload({"tabla1.txt": corrected}).json["id"]
    process_waiting(portal)

    latest, left_in_the_queue, *_ = api.get("/submissions").json["submissions"]
    assert (latest["id"], latest["changes"][0]["changed"]) == (correction, 1)
    assert (left_in_the_queue["status"], api.get("/tables/1").data) == ("accepted", corrected)
    assert envelope.verify(furnishing.certificates(api)[correction], api.get("/keys").json)["tables"] == [1]


def test_a_stored_database_opens_whole_and_takes_a_correction(release, tmp_path):
    (tmp_path / "sicli.db").write_bytes(zstandard.decompress((release / "sicli.db.zst").read_bytes()))

    with closing(Portal(Settings(tmp_path))) as portal:
        schema.upgrade(portal.db)
        assert_whole_and_working(portal, release)


def test_a_stored_backup_restores_whole_and_takes_a_correction(release, portal):
    backup.restore(portal.db, release / "backup.zst")

    assert_whole_and_working(portal, release)
