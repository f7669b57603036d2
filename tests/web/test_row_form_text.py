"""The row form keeps free text as it was filed."""

import html
import re

import pytest

from tests.support.pages import signed_in
from tests.web.test_fixes import filed, hidden


@pytest.mark.parametrize("address", ["Av.\xa0Sol 100", "'t Ejemplo 100"])
def test_a_no_break_space_or_an_apostrophe_survives_the_row_form_and_can_be_edited(office, address):
    user = office.market.filing().table(1)[0]
    office.file(files={"tabla1.txt": "|".join([*user[:3], address, *user[4:]]).encode()})
    clerk = signed_in(office)
    path = html.unescape(re.search(r'href="(/data/correction[^"]+)"', clerk.get("/data").text)[1])
    drawn = re.findall(r'name="(field_\d+)"[^>]*value="([^"]*)"', clerk.get(path).text)
    values = {name: html.unescape(value) for name, value in drawn}
    assert values["field_4"] == address
    assert clerk.send(path, step="preview", **values).status_code == 422  # nothing has changed

    preview = clerk.send(path, step="preview", **values | {"field_4": f"{address}, Lima"})

    assert filed(office, clerk.send(path, step="file", **hidden(preview)))["status"] == "accepted"
    assert office.in_force(1)[0][3] == f"{address}, Lima"
