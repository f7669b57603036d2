"""No room, a connection that is cut, and a file that nothing can read alive."""

import http.client
import resource
import socket
from contextlib import closing, contextmanager, suppress

import pytest
from sqlalchemy import func, select, text, update

from sicli.filing.claims import MAX_ATTEMPTS
from sicli.store.blobs import Blob
from sicli.store.submissions import Submission
from tests.operations.deployment import acknowledged, ending, upload
from tests.operations.filer import USER_NAME
from tests.operations.processes import PATIENCE_SECONDS
from tests.support.office import files_of

pytestmark = [pytest.mark.processes, pytest.mark.database]


@contextmanager
def files_cannot_grow(*pids):
    """The kernel refuses these processes' writes, as it does on a full disk."""
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    for pid in pids:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (1, usual[1]))
    try:
        yield
    finally:
        for pid in pids:
            with suppress(ProcessLookupError):
                resource.prlimit(pid, resource.RLIMIT_FSIZE, usual)


@contextmanager
def database_cannot_grow(portal, table, *pids):
    """SQLite is written by the processes themselves. PostgreSQL is made to give the error that it would."""
    if not portal.settings.database_url:
        with files_cannot_grow(*pids):
            yield
        return
    with portal.db.write() as session:
        session.execute(
            text("CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'")
        )
        session.execute(text(f"CREATE TRIGGER no_room BEFORE INSERT ON {table} EXECUTE FUNCTION no_room()"))
    try:
        yield
    finally:
        with portal.db.write() as session:
            session.execute(text("DROP FUNCTION no_room CASCADE"))


def blobs_stored(portal):
    with portal.db.read() as session:
        return session.scalar(select(func.count(Blob.id)))


def test_an_upload_with_no_room_to_land_is_refused_as_passing(running, filer):
    too_large_for_memory = {"tabla4.txt": filer.files["tabla4.txt"] * 10}

    with files_cannot_grow(*running.server.family()):
        refusal = upload(filer.api, too_large_for_memory)

    assert (refusal.status_code, filer.stored()) == (503, [])
    filer.assert_accepted_once_each(filer.send())


@pytest.mark.parametrize("framing", ["length", "chunked"])
@pytest.mark.parametrize(
    ("path", "status"), [("/api/v1/submissions", 401), ("/login", 413), ("/api/v1/nothing", 404)]
)
def test_an_upload_refused_unread_gets_its_answer_and_keeps_its_connection(running, path, status, framing):
    """This client, like a browser, sends all of its body before it listens."""
    body = bytes(30 * 1024**2)
    form = {"Content-Type": "multipart/form-data; boundary=x"}
    url = running.client(running.server).base_url

    with closing(http.client.HTTPConnection(url.host, url.port, PATIENCE_SECONDS)) as wire:
        wire.request("POST", path, body if framing == "length" else [body], form)
        refusal = wire.getresponse()
        refusal.read()
        wire.request("GET", "/api/v1/keys")

        assert (refusal.status, refusal.will_close, wire.getresponse().status) == (status, False, 200)


def test_an_upload_with_no_room_in_the_database_is_refused_and_takes_up_none(running, filer):
    portal = running.office.portal
    before = blobs_stored(portal)

    with database_cannot_grow(portal, "blob_chunks", *running.server.family()):
        refusal = filer.upload("clave")

    assert (refusal.status_code, filer.stored(), blobs_stored(portal)) == (503, [], before)
    filer.assert_accepted_once_each(acknowledged(filer.upload("clave")))


@pytest.mark.parametrize("where", ["scratch folder", "database"])
def test_a_filing_that_runs_out_of_room_is_not_rejected_and_goes_on_when_there_is_some(running, filer, where):
    portal = running.office.portal
    with running.traps.at("before process" if where == "scratch folder" else "after validate") as trap:
        original = filer.send()
        child = trap.wait()
        full = (
            database_cannot_grow(portal, "curves", child) if where == "database" else files_cannot_grow(child)
        )
        with running.traps.at("before process") as next_try, full:
            trap.release()
            next_try.wait()
            filer.assert_nothing_in_force()

    filer.assert_accepted_once_each(original)


@pytest.mark.parametrize("framing", ["length", "chunked"])
def test_an_upload_cut_at_a_line_end_is_not_taken_for_a_shorter_file(filer, framing):
    request = filer.api.build_request(
        "POST", "/submissions", files=[("files", part) for part in filer.files.items()]
    )
    body, last_line = request.read(), filer.files["tabla4.txt"].splitlines()[-1]
    sent = body[: body.index(last_line)]
    if framing == "chunked":
        del request.headers["Content-Length"]
        request.headers["Transfer-Encoding"], sent = "chunked", b"%x\r\n%b\r\n" % (len(sent), sent)
    head = "".join(f"{name}: {value}\r\n" for name, value in request.headers.items())

    with socket.create_connection((request.url.host, request.url.port), PATIENCE_SECONDS) as wire:
        wire.sendall(f"POST {request.url.path} HTTP/1.1\r\n{head}\r\n".encode() + sent)
        wire.shutdown(socket.SHUT_WR)
        status = wire.makefile("rb").readline().split()[1]

    assert (status in (b"400", b"422"), filer.stored()) == (True, [])


def test_a_file_that_kills_every_attempt_fails_with_its_time_of_receipt_and_can_run_again(running, filer):
    filer.assert_accepted_once_each(filer.send())
    filer.filing.set(1, 1, USER_NAME, "NUNCA VIGENTE S.A.")
    with running.traps.poisoned("veneno.txt"):
        with running.traps.at("before process") as first_try:
            poison = acknowledged(
                upload(filer.api, {"veneno.txt": files_of(filer.filing, [1])["tabla1.txt"]})
            )
            received_at = filer.api.get(f"/submissions/{poison}").json()["received_at"]
            correction = filer.correct("POSTERIOR S.A.")
            first_try.wait()
            with (
                running.office.portal.db.write() as session
            ):  # each try starts a process: skip to the last ones
                session.execute(update(Submission).filter_by(id=poison).values(attempts=MAX_ATTEMPTS - 1))
        failed = ending(filer.api, poison)

    assert (failed["status"], failed["received_at"], failed["certificate"]) == ("failed", received_at, None)
    assert filer.stored()[1].attempts == MAX_ATTEMPTS
    assert ending(filer.api, correction)["status"] == "accepted"

    again = ending(filer.api, acknowledged(filer.api.post(f"/submissions/{poison}/retry")))

    assert (again["status"], again["received_at"]) == ("accepted", received_at)
    assert filer.in_force()[1] == filer.filing.table(1)
