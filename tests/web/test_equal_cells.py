"""Many cells with the same value and the same fault are mended as one."""

import re

from tests.support.pages import signed_in
from tests.web.test_fixes import filed, hidden
from validators.model.layouts import LOAD


def test_forty_equal_cells_are_left_empty_at_once_and_their_own_cards_are_folded(office):
    filing, clerk = office.market.filing(), signed_in(office)
    for line in range(1, 41):
        filing.set(4, line, LOAD.reactive, "s/d")
    path = f"/submissions/{office.file(filing)['id']}/fix"
    form = clerk.get(path).text
    assert re.search(r"<details>\s*<summary>Corregir esas celdas", form)
    assert "Celdas y filas con error" not in form

    preview = clerk.send(path, step="preview", blank_all_0="y")

    assert filed(office, clerk.send(path, step="file", **hidden(preview)))["status"] == "accepted"
    assert [row[LOAD.reactive] for row in office.in_force(4)].count("") == 40
