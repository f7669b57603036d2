"""A rejection is superseded only as far as its rows were accepted later."""

import pytest

from tests.support.pages import signed_in, words
from validators.model.layouts import INVOICES, LOAD


def is_mended(office):
    return office.api().get("/submissions?mended=true").json["total"] == 1


def file_one_supply(office, table, position, **options):
    filing = office.market.filing()
    supply = filing.supplier.sites[position].code
    lines = [line for line in b"".join(filing.chunks(table)).splitlines(True) if supply.encode() in line]
    assert office.file(files={f"tabla{table}.txt": b"".join(lines)}, **options)["status"] == "accepted"


def reject(office, table, field, value):
    office.file(tables=[1, 2, 3])
    filing = office.market.filing()
    filing.set(table, 1, field.number, value)
    rejected = office.file(filing, [table])
    assert rejected["status"] == "rejected"
    return f"/submissions/{rejected['id']}"


@pytest.mark.parametrize(
    ("table", "field", "value"),
    [(5, INVOICES.total, "12.0000"), (5, INVOICES.supply, "CL9999"), (4, LOAD.active, "x")],
    ids=["wrong value", "wrong key", "curve"],
)
def test_a_rejection_stays_open_until_its_last_row_is_accepted(office, table, field, value):
    path, clerk = reject(office, table, field, value), signed_in(office)

    file_one_supply(office, table, 1)

    assert not is_mended(office)
    assert f"Tabla {table}: 1 de 2" in words(clerk.get(path))
    assert "Corregir aquí" in words(clerk.get(path))
    assert "reemplazarán también a las ya aceptadas" in words(clerk.get(f"{path}/fix"))
    file_one_supply(office, table, 0)
    assert is_mended(office)


@pytest.mark.parametrize("field", [LOAD.supply, LOAD.point], ids=["supply", "point"])
@pytest.mark.parametrize("lines", [1, 2976], ids=["stray row", "whole curve"])
def test_a_curve_with_an_unknown_code_is_still_owed_and_a_stray_row_is_no_curve(office, field, lines):
    office.file(tables=[1, 2, 3])
    filing = office.market.filing()
    for line in range(1, lines + 1):
        filing.set(4, line, field.number, "ZZ999")
    path = f"/submissions/{office.file(filing, [4])['id']}"

    file_one_supply(office, 4, 1)

    assert not is_mended(office)
    assert "Tabla 4: 1 de 2" in words(signed_in(office).get(path))
    file_one_supply(office, 4, 0)
    assert is_mended(office)


def test_replacing_the_month_supersedes_the_rows_that_it_leaves_out(office):
    reject(office, 5, INVOICES.total, "12.0000")

    file_one_supply(office, 5, 1, replace=True)

    assert is_mended(office)
