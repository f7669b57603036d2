"""Table 4's field and key checks in frictionless: TABLE CATALOGS."""

import csv
import sys
from pathlib import Path

from frictionless import Dialect, Resource, Schema, formats

table, catalogs = map(Path, sys.argv[1:])


def listed(name: str, catalog: str) -> dict[str, object]:
    with (catalogs / f"{catalog}.csv").open(encoding="utf-8-sig") as file:
        codes = [row["code"] for row in csv.DictReader(file)]
    return {"name": name, "type": "string", "constraints": {"required": True, "enum": codes}}


fields = [
    listed("supplier", "suppliers"),
    listed("supply", "supplies"),
    listed("point", "bars"),
    {"name": "stamp", "type": "datetime", "format": "%Y%m%d%H%M", "constraints": {"required": True}},
    {"name": "active", "type": "number", "constraints": {"minimum": 0, "maximum": 10**10}},
    {"name": "reactive", "type": "number", "constraints": {"maximum": 10**6}},
]
report = Resource(
    path=table.name,
    basepath=str(table.parent),
    format="csv",
    dialect=Dialect(header=False, controls=[formats.CsvControl(delimiter="|")]),
    schema=Schema.from_descriptor({"fields": fields, "primaryKey": ["supplier", "supply", "point", "stamp"]}),
).validate()
if not report.valid or not report.tasks[0].stats.get("rows"):
    sys.exit(str(report))
