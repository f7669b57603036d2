import html
import re

import pytest

from tests.support.office import rules_of
from tests.support.pages import signed_in, words
from tests.web.test_fixes import filed, hidden

NOTICE = "Este cambio no termina el contrato"
RENEWS, ENDS = 1, 0  # rows of Table 3


def preview(office, row, **typed):
    office.file(tables=[1, 2, 3])
    clerk = signed_in(office)
    path = html.unescape(re.findall(r'href="(/data/correction[^"]+)"', clerk.get("/data?table=3").text)[row])
    found = re.findall(r'name="(field_\d+)"[^>]*value="([^"]*)"', clerk.get(path).text)
    return clerk, path, clerk.send(path, step="preview", **dict(found) | typed)


def owed_in_july(office):
    return [
        e["value"]
        for f in office.file(nil=True, period="201307")["report"]["findings"]
        for e in f["examples"]
    ]


def test_an_end_date_alone_leaves_a_renewing_contract_in_force_and_the_form_says_so(office):
    clerk, path, page = preview(office, RENEWS, field_8="30/06/2013")
    clerk.send(path, step="file", **hidden(page))

    assert f"{NOTICE}. Se renueva solo, así que seguiría vigente después del 30/06/2013" in words(page)
    assert "31/12/2040 30/06/2013" in words(page)
    assert owed_in_july(office) == ["CL0001", "CL0002"]


def test_the_addendum_on_offer_ends_the_contract_once_it_has_its_signing_date(office):
    clerk, path, page = preview(office, RENEWS, field_8="30/06/2013")
    undated = clerk.send(path, step="end", **hidden(page))
    answer = clerk.send(path, step="end", signed_on="2013-06-20", **hidden(undated))

    assert (undated.status_code, "Indique la fecha en que se suscribió" in words(undated)) == (422, True)
    assert (filed(office, answer)["status"], rules_of(filed(office, answer))) == ("accepted", set())
    assert [(row[4], row[7], row[15]) for row in sorted(office.in_force(3))[1:]] == [
        ("00", "20401231", "AUT"),
        ("01", "20130630", "NO"),
    ]
    assert owed_in_july(office) == ["CL0001"]


@pytest.mark.parametrize(
    ("row", "typed"),
    [
        (ENDS, {"field_8": "30/06/2013"}),
        (RENEWS, {"field_8": "30/06/2013", "field_16": "NO", "field_17": ""}),
        (RENEWS, {"field_18": "7"}),
        (RENEWS, {"field_8": ""}),
    ],
)
def test_no_other_correction_gets_that_notice(office, row, typed):
    shown = words(preview(office, row, **typed)[2])
    assert ("Revise los cambios" in shown, NOTICE in shown) == (True, False)
