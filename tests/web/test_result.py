from dataclasses import asdict

import pytest

from sicli.store import submissions
from tests.support.failing import fail_next
from tests.support.moments import LAST_MOMENT, TOO_LATE
from tests.support.office import files_of
from tests.support.pages import signed_in, words
from validators.report import Example
from validators.rules import RULES

DOWNLOADS = ("findings.csv", "files/1", "tables/1", "certificate.json", "certificate.pdf")


def page_of(office, submission, who=None, path=""):
    return signed_in(office, who).get(f"/submissions/{submission['id']}{path}")


def test_a_month_of_identical_errors_is_one_item_with_its_cell_marked(office):
    filing = office.market.filing()
    for row in filing.table(4)[:2976]:
        row[1] = "CL9999"
    filing.set(1, 1, 9, "<b>sin arroba</b>")

    page = page_of(office, office.file(filing))

    text = words(page)
    assert page.text.count('id="rule-code-unknown"') == page.text.count("<mark>CL9999</mark>") == 1
    assert "2,976 veces en tabla4.txt" in text
    assert "línea 1 · campo 2, Código del Suministro del Usuario Libre" in text
    assert RULES["code-unknown"].remedy in text
    assert text.index("Código desconocido") < text.index("Correo electrónico no válido")
    assert "<b>sin" not in page.text
    for link in ("/help/rules/code-unknown", "/supply-code-requests/new"):
        assert f'href="{link}"' in page.text


def test_only_an_unknown_supply_leads_to_asking_for_a_code(office):
    filing = office.market.filing()
    filing.set(2, 1, 7, "999999")

    page = page_of(office, office.file(filing, [1, 2]))

    assert "Código desconocido" in words(page)
    assert "/supply-code-requests" not in page.text


def test_a_long_line_is_abridged_and_shown_whole_on_the_rules_page(office):
    filing = office.market.filing()
    filing.set(5, 1, 33, "12.0000")
    rejected = office.file(filing, [1, 2, 3, 5])

    assert "17. PEAJE_SECUNDARIO" not in words(page_of(office, rejected))
    assert "17. PEAJE_SECUNDARIO" in words(page_of(office, rejected, path="/findings/invoice-total"))
    assert page_of(office, rejected, path="/findings/ruc").status_code == 404


def test_the_pages_stay_small_when_every_file_breaks_every_rule(office):
    rejected = office.file(files={"t.txt": b"nada"})
    examples = [asdict(Example(n, 20, str(n), None, "mal", ("1",) * 33)) for n in range(1, 51)]
    findings = [
        {"rule": rule, "severity": "error", "table": 5, "file": f"{n}.txt", "count": 50}
        | {"title": rule, "remedy": "", "examples": examples if rule in ("ruc", "date") else examples[:4]}
        for rule in RULES
        for n in range(20)
    ]
    clerk = office.account()
    with office.portal.db.write() as session:
        stored = submissions.get(session, clerk, rejected["id"])
        stored.report = stored.report | {"findings": findings}

    result, last_examples = page_of(office, rejected), page_of(office, rejected, path="/findings/ruc?page=40")

    assert result.text.count('class="example"') == len(RULES)
    assert "19.txt, línea 50" in words(last_examples)
    assert max(len(result.data), len(last_examples.data)) < 150_000


def test_an_accepted_filing_says_what_it_mended_and_changed(office):
    office.file(tables=[1])
    filing = office.market.filing()
    filing.set(1, 1, 3, "")
    office.file(filing, [1])
    filing.set(1, 1, 3, "Otro nombre")

    text = words(page_of(office, office.file(filing, [1])))

    assert "1 regla que ya no aparece" in text
    _, ruc, before, *_ = office.market.filing().table(1)[0]
    assert f"{ruc} 3. Nombre o Razón Social del Usuario Libre {before} Otro nombre" in text


def test_a_late_filing_says_so_and_its_correction_does_not_claim_to_be_on_time(office):
    late, correction = (office.file(tables=[1, 2, 3, 5], at=TOO_LATE) for _ in range(2))

    assert "Envío aceptado, fuera de plazo" in words(page_of(office, late))
    assert "Plazo Corrección" in words(page_of(office, correction))


def test_a_timely_filing_says_so_and_names_the_checks_that_wait(office):
    text = words(page_of(office, office.file(tables=[1, 2, 3, 5], at=LAST_MOMENT)))

    assert "Plazo Dentro del plazo" in text
    assert f"La constancia las enumera. {RULES['energy-mismatch'].title}" in text


def test_optional_sentences_do_not_run_together(office):
    filing = office.market.filing()
    filing.set(1, 1, 1, office.supplier.lower())
    accepted, waiting = office.file(filing, [1, 2, 3, 5]), {"id": office.send(tables=[1])}

    assert "de entrega. Vea en Inicio si le falta algo del mes. Menciona" in words(page_of(office, accepted))
    assert "para el plazo. El resultado" in words(page_of(office, waiting))


def test_errors_that_occur_once_are_counted_plainly(office):
    filing = office.market.filing()
    filing.set(1, 1, 3, "")

    assert "Tiene 1 error ." in words(page_of(office, office.file(filing, [1])))


def test_downloads_are_the_apis_and_a_rival_gets_none(office):
    path = f"/submissions/{office.file(tables=[1])['id']}"
    own, rival, api = signed_in(office), signed_in(office, office.rival), office.api()

    for name in DOWNLOADS:
        answer = own.get(f"{path}/{name}")
        assert (answer.status_code, answer.data) == (
            200,
            api.get(f"{path}/{name.removesuffix('.json')}").data,
        )
    assert {rival.get(f"{path}/{name}").status_code for name in (*DOWNLOADS, "progress")} == {404}
    assert rival.get(path).status_code == 404


def test_a_waiting_page_refreshes_itself_and_can_be_polled(office):
    client, waiting = signed_in(office), office.send(tables=[1])
    path = f"/submissions/{waiting}"

    assert '<noscript><meta http-equiv="refresh"' in client.get(path).text
    assert client.get(f"{path}/progress").json == {"status": "queued", "progress": 0, "finished": False}
    office.outcome(waiting)
    assert client.get(f"{path}/progress").json["finished"] is True
    assert "http-equiv" not in client.get(path).text


def test_a_failed_submission_is_retried_from_its_page(office):
    office.send(tables=[1])
    client, failed = signed_in(office), fail_next(office.portal)
    assert "No es un rechazo" in words(client.get(f"/submissions/{failed}"))

    client.send(f"/submissions/{failed}/retry")

    assert office.outcome(failed)["status"] == "accepted"


def test_a_passed_dry_run_is_filed_once_without_a_second_upload(office):
    client, trial = signed_in(office), office.file(tables=[1], dry_run=True, replace=True, at=LAST_MOMENT)
    assert "falta presentar" in words(page_of(office, trial))

    location = client.send(f"/submissions/{trial['id']}/confirm", follow_redirects=False).location

    filed = office.outcome(location.rpartition("/")[2])
    assert (filed["dry_run"], filed["replace"], filed["files"]) == (False, True, trial["files"])
    assert filed["certificate"]
    assert filed["received_at"] > trial["received_at"]
    assert office.api().post(f"/submissions/{trial['id']}/confirm").json["id"] == filed["id"]
    assert "Ver esa presentación" in words(page_of(office, trial))


@pytest.mark.parametrize("dry_run", [True, False])
def test_nothing_but_a_passed_dry_run_is_confirmed(office, dry_run):
    files = {"t.txt": b"nada"} if dry_run else files_of(office.market.filing(), [1])
    path = f"/submissions/{office.file(files=files, dry_run=dry_run)['id']}/confirm"

    assert office.api().post(path).status_code == 409
    assert office.api(office.rival).post(path).status_code == 404


@pytest.mark.parametrize(("retry", "said"), [("mended", "Resuelto"), ("unreadable", "Ya no aparece")])
def test_a_rule_is_resolved_only_where_no_error_could_hide_it(office, retry, said):
    first, second = office.market.filing(), office.market.filing()
    for filing in (first, second) if retry == "unreadable" else (first,):
        filing.set(1, 1, 3, "")
    if retry == "unreadable":
        second.table(1)[0].append("un campo de más")
    office.file(first, [1])

    assert f"{RULES['required'].title} 1 0 {said}" in words(page_of(office, office.file(second, [1])))


def test_a_rule_that_could_not_run_is_not_resolved(office):
    filing = office.market.filing()
    filing.set(5, 1, 6, "1" if filing.table(5)[0][5] != "1" else "2")
    office.file(filing)
    supplies = office.market.catalog_rows["supplies"]
    office.load_catalogs({"supplies": [row | {"demand_area": ""} for row in supplies]})

    retried = office.file(filing)

    assert retried["status"] == "accepted"
    assert f"{RULES['area-mismatch'].title} 1 0 No se comprobó" in words(page_of(office, retried))


def test_a_replacement_says_at_the_top_what_it_withdraws(office):
    office.file()
    filing, clerk = office.market.filing(), signed_in(office)
    del filing.table(5)[1]

    for dry_run, verb in ((True, "retirará"), (False, "retiró")):
        submission = office.file(filing, tables=[5], replace=True, dry_run=dry_run)
        assert f"el portal {verb} 1 factura" in words(clerk.get(f"/submissions/{submission['id']}"))


def test_a_meters_export_is_sent_to_the_page_that_converts_it(office):
    readings = "".join(f"17/07/2013 {hour:02}:15;10.5;3\n" for hour in range(24))
    rejected = office.file(files={"medidor.csv": f"Fecha;kWh;kVARh\n{readings}".encode()})

    assert 'href="/upload/meters"' in signed_in(office).get(f"/submissions/{rejected['id']}").text
