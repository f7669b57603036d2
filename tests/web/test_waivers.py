"""A waiver shows every error that would remain before it is granted."""

import re

from tests.support.office import rules_of
from tests.support.pages import signed_in, words
from validators.model.layouts import INVOICES


def test_an_error_that_a_waived_value_would_uncover_is_shown_first_and_waived_with_it(office):
    filing, analyst = office.market.filing(), signed_in(office, "analyst")
    filing.set(5, 1, INVOICES.supply.number, "CL9999")
    rejected = office.file(filing, [1, 2, 3, 5])
    listed = [each["rule"] for each in rejected["report"]["findings"] if each["severity"] == "error"]
    path = f"/submissions/{rejected['id']}/waiver"

    asked = analyst.send(path, rules=listed, reason="Suministro nuevo")

    assert asked.status_code == 409
    assert "Línea" in words(asked)
    assert "Suministro nuevo" in words(asked)
    assert office.outcome(rejected["id"]) == rejected
    every_rule = re.findall(r'name="rules" value="([^"]+)"', asked.text)
    assert set(every_rule) - rules_of(rejected)
    analyst.send(path, rules=every_rule, reason="Suministro nuevo")
    assert office.outcome(rejected["id"])["status"] == "accepted"


def test_a_waiver_is_not_offered_where_it_would_uncover_an_error_that_admits_none(office):
    filing = office.market.filing()
    filing.set(5, 1, INVOICES.brg.number, "BARRA9999")
    rejected = office.file(filing, [1, 2, 3, 5])

    asked = signed_in(office, "analyst").send(
        f"/submissions/{rejected['id']}/waiver", rules="code-unknown", reason="Barra nueva"
    )

    assert "tiene más de 7 caracteres" in words(asked)
    assert "Este envío no admite dispensa" in words(asked)
    assert 'name="rules"' not in asked.text
    assert office.outcome(rejected["id"]) == rejected
