"""A case stored by release 1.1.0 gets the figures of the invoice that it claimed."""

import runpy
from pathlib import Path

import pytest
from alembic.operations import Operations
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from tests.support.cases import charge_of, open_case, refund

(MIGRATION,) = Path(__file__).parents[2].glob("migrations/versions/*_refunds.py")


@pytest.mark.parametrize("origin", ["filing", "history"])
def test_an_old_case_is_settled_only_by_the_fall_in_the_total_that_it_claimed(origin, office):
    filing = office.market.filing()
    filing.overbill(1, 26, 5000)
    office.file(filing)
    case = open_case(office, charge_of(filing)).json
    path = f"/cases/{case['id']}"
    annex = office.api().get(f"{path}/annex.pdf").data
    filing.overbill(1, 26, -5000)
    filing.overbill(1, 31, 3500)
    office.file(filing, [5])
    if origin == "history":
        with office.portal.db.write() as session:
            session.execute(text("UPDATE case_charges SET submission = NULL"))
            session.execute(text("UPDATE versions SET submission_seq = NULL WHERE state = 'superseded'"))

    with office.portal.db.write() as session:
        session.execute(text("DROP TABLE case_refunds"))
        for table, column in (("cases", "about"), ("case_charges", "withheld"), ("case_charges", "filed")):
            session.execute(text(f"ALTER TABLE {table} DROP COLUMN {column}"))
        with Operations.context(MigrationContext.configure(session.connection())):
            runpy.run_path(MIGRATION)["upgrade"]()

    assert office.api().get(path).json["outstanding"] == "3500.00"
    assert office.api("analyst").post(f"{path}/refunds", json=refund("2000")).json["outstanding"] == "3000.00"
    assert office.api().get(f"{path}/annex.pdf").data == annex
