"""What the client says when the portal does not answer as it should."""

import os

import httpx
import pytest
from click.testing import CliRunner

from sicli import client
from sicli.cli import cli


@pytest.fixture
def answering(monkeypatch):
    monkeypatch.setattr(client.time, "sleep", lambda _: None)

    def connect(handler):
        http = httpx.Client(base_url="http://portal.invalid", transport=httpx.MockTransport(handler))
        return client.Client(http, lambda *_: None)

    return connect


def test_an_upload_that_is_never_answered_keeps_one_key_and_says_it_may_have_arrived(answering, tmp_path):
    file = tmp_path / os.fsdecode(b"a\xf1o.txt")
    file.write_text("fila")
    keys = []

    def portal(request):
        if request.method == "POST":
            keys.append(request.headers["Idempotency-Key"])
        return httpx.Response(200 if request.method == "GET" else 504, json={})

    with pytest.raises(client.PortalError, match="pudo haber llegado"):
        answering(portal).submit([file], {}, lambda _: None)
    assert (len(keys), len(set(keys))) == (7, 1)


def test_a_portal_that_goes_away_after_the_receipt_is_no_reason_to_file_again(answering):
    with pytest.raises(client.PortalError, match="abc ya fue recibido"):
        answering(lambda _: httpx.Response(503)).wait("abc", lambda _: None)


def test_another_site_is_recognised_before_any_file_is_sent_to_it(answering):
    def site(request):
        assert request.method == "GET"
        return httpx.Response(200, html="<p>Hola</p>")

    with pytest.raises(client.PortalError, match="no responde como el portal"):
        answering(site).submit([], {}, lambda _: None)


@pytest.mark.parametrize(
    "url", ["portal.invalid", "https://", "http://portal.invalid:puerto", "ftp://portal.invalid"]
)
def test_a_malformed_address_is_a_wrong_call(url):
    result = CliRunner().invoke(cli, ["submit", "--url", url])

    assert (result.exit_code, "dirección completa" in result.stderr) == (2, True)
