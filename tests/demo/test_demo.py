import io
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing
from datetime import datetime
from pathlib import Path

import httpx
import pypdf
import pytest

from catalogs.periods import LIMA, last_day, shift
from catalogs.snapshot import Catalogs
from sicli.accounts import tokens
from sicli.common import clock
from sicli.demo.scenario import Scenario
from sicli.filing import deadlines
from sicli.portal import Portal
from sicli.settings import Settings
from sicli.store import accounts


@pytest.mark.parametrize("now", ["2027-01-01 00:00:05", "2028-02-29 12:00", "2031-03-21 00:00"])
def test_on_any_day_every_filing_follows_its_month_and_only_one_is_late(monkeypatch, now):
    moment = datetime.fromisoformat(now).replace(tzinfo=LIMA)
    monkeypatch.setattr(clock, "now", lambda: moment)
    submissions = Scenario().submissions()
    assert all(last_day(each.period) < clock.lima_date(each.arrived_at) for each in submissions)
    assert submissions[-1].arrived_at <= moment
    assert (
        sum(
            deadlines.missed(deadlines.for_month(each.period, Catalogs()), each.arrived_at)
            for each in submissions
        )
        == 1
    )


@pytest.mark.processes
def test_the_demo_serves_its_story_apart_from_any_installation_and_leaves_nothing(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    real = {
        "SICLI_HOME": str(tmp_path / "real"),
        "DATABASE_URL": "not a database",
        "SICLI_SIGNING_KEY": "not a key",
        "SICLI_SMTP_URL": "not a server",
    }
    with subprocess.Popen(
        [sys.executable, "-m", "sicli", "demo", "--port", str(port)],
        env=os.environ | real | {"TMPDIR": str(tmp_path)},
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        encoding="utf-8",
    ) as demo:
        try:
            welcome = _until(demo.stdout, "Ctrl-C")
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False) as client:
                _check_the_story(client, next(tmp_path.rglob("sicli.db")).parent)
                _check_the_analysts_view(client, welcome)
                _check_the_suppliers_samples(client, welcome)
        finally:
            demo.send_signal(signal.SIGTERM)
    assert (demo.returncode, list(tmp_path.iterdir())) == (0, [])


def _until(stream, word):
    text = ""
    for line in stream:
        text += line
        if word in line:
            return text
    pytest.fail(f"the demo stopped after saying: {text}")


def _check_the_story(client, home):
    """Thirteen months, changes of supplier, a conflict, rates to adopt and surcharges."""
    with closing(Portal(Settings.from_env({"SICLI_HOME": str(home)}))) as portal:
        with portal.db.read() as session:
            analyst = accounts.by_email(session, "analista@example.com")
        token = tokens.create(portal.db, "prueba", analyst.id, "prueba").token
    period = Scenario().last

    def get(path):
        return client.get(f"/api/v1{path}", headers={"Authorization": f"Bearer {token}"}).json()

    market = get(f"/market?from={shift(period, -12)}")
    assert (len(market["groups"]), market["totals"]["supplies"], get("/market/switches")["total"]) == (
        13,
        60,
        7,
    )
    assert [each["kind"] for each in get(f"/conflicts?period={period}")["conflicts"]] == ["same-readings"]
    waiting = [rate for rate in get(f"/rates?period={period}")["rates"] if not rate["basis"]]
    assert [(rate["rate"], rate["proposal"]["value"]) for rate in waiting] == [
        *(("main_toll", "31.5"), ("main_toll", "39.5"), ("fose_factor", "1.031"))
    ]
    invoices = get(f"/charges?period={shift(period, -1)}")["supplies"]
    assert {each["verdict"] for invoice in invoices for each in invoice["surcharges"]} == {"ok", "under"}


def _check_the_analysts_view(client, welcome):
    login = client.get("/login").text
    assert "son ficticias" in login
    email, password = re.search(r"Analista +(\S+) +(\S+)", welcome).groups()
    csrf_token = re.search(r'name="csrf_token" value="([^"]+)"', login)[1]
    client.post("/login", data={"email": email, "password": password, "csrf_token": csrf_token})
    grid = re.search(r"<tbody>.*</tbody>", client.get("/compliance").text, re.S)[0]
    for said in ("A tiempo", "Con retraso", "Incompleto", "Rechazado", "No presentó", "Sin usuarios"):
        assert said in grid
    assert "4,210.00" in client.get("/charges?period=201307").text
    shown = {
        "/charges": "Ver los peajes atípicos",
        "/cases": "4,210.00",
        "/market": "La generación sale a menos de 1 céntimo",
        "/market?topic=load": "En la máxima demanda del SEIN",
        "/market?topic=contracts": "Nuevo contrato con",
    }
    assert [path for path, said in shown.items() if said not in client.get(path).text] == []


def _check_the_suppliers_samples(client, welcome):
    client.headers["Authorization"] = f"Bearer {re.search('SICLI_TOKEN=(.+)', welcome)[1]}"
    for label, expected in (("Con errores", "rejected"), ("Correctos", "accepted")):
        folder = Path(re.search(f"{label} +(.+)", welcome)[1])
        files = [("files", (path.name, path.read_bytes())) for path in folder.iterdir()]
        url = client.post("/api/v1/submissions", files=files).headers["Location"]
        while (submission := client.get(url).json())["status"] in ("queued", "validating"):
            time.sleep(0.1)
        assert submission["status"] == expected
    assert submission["report"]["findings"] == []
    paper = pypdf.PdfReader(io.BytesIO(client.get(f"{url}/certificate.pdf").content))
    assert "los datos son ficticios" in paper.pages[0].extract_text()
