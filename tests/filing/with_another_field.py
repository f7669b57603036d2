"""What `test_another_field.py` runs where Table 5 has one more field. It prints what it saw, as JSON."""

import html
import io
import json
import re
import sys

import polars as pl
from python_calamine import CalamineWorkbook

from sicli.portal import Portal
from sicli.store import submissions, trials
from tests.support.office import Office, rules_of
from tests.support.pages import signed_in, words
from validators.model.layouts import INVOICES


class SameOffice(Office):
    def load_catalogs(self, catalog_rows):
        """The test has loaded them already."""


def read(office, dry_run_id):
    api, seen = office.api(), {"text": office.in_force(5)}
    seen["parquet"] = pl.read_parquet(api.get("/tables/5.parquet?period=201307").data)["NOTA"].to_list()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(api.get("/tables/5.xlsx?period=201307").data))
    seen["workbook"] = [row[INVOICES.note] for row in workbook.get_sheet_by_index(0).to_python()]
    with office.portal.db.read() as session:
        trial = trials.get(session, submissions.get(session, office.account(), dry_run_id))
    seen["dry_run"] = trial.rows[5]
    seen["charges"] = api.get("/charges?period=201307").json
    return seen


def show(office):
    clerk, supply = signed_in(office), office.market.filing().supplier.sites[0].code
    pages = [clerk.get(path) for path in ("/data?table=5", f"/supplies/{supply}")]
    return {"statuses": [page.status_code for page in pages], "table": words(pages[0])}


def correct(office):
    clerk = signed_in(office)
    path = html.unescape(re.search(r'href="(/data/correction[^"]+)"', clerk.get("/data?table=5").text)[1])
    form = clerk.get(path).text
    values = dict(re.findall(r'name="(field_\d+)"[^>]*value="([^"]*)"', form))
    values |= {f"field_{INVOICES.note.number}": "Refacturada"}
    answer = clerk.send(path, follow_redirects=False, step="file", **values)
    return office.outcome(answer.location.rpartition("/")[2])["changes"][0]["changed_fields"]


def resend(office, certificate):
    """Files the second invoice again, with the new field empty."""
    line = "|".join(office.market.filing().table(5)[1])
    changes = office.file(files={"tabla5.txt": line.encode()})["changes"][0]
    return {"changes": changes, "record": office.anonymous_api().get(f"/certificates/{certificate}").json}


def send_old_width(office):
    rows = [[field.header for field in INVOICES.fields], *office.market.filing().table(5)]
    lines = ["|".join(row[: INVOICES.note]) for row in rows]
    sent = [office.file(files={"tabla5.txt": "\n".join(each).encode()}) for each in (lines, lines[1:])]
    return [[submission["status"], sorted(rules_of(submission))] for submission in sent]


if __name__ == "__main__":
    office, (dry_run_id, certificate) = SameOffice(Portal.open()), sys.argv[1:]
    seen = {"read": read(office, dry_run_id), "shown": show(office), "resent": resend(office, certificate)}
    seen |= {"corrected": correct(office), "old_width": send_old_width(office)}
    json.dump(seen, sys.stdout)
