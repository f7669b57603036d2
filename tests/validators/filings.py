"""A small invented filing that is easy to reason about, and ways to validate it."""

import io
import tempfile
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from pathlib import Path

from catalogs import entries
from catalogs.snapshot import Catalog, Catalogs
from validators.engine.conversion import convert
from validators.engine.submission import Upload, validate
from validators.model.canonical import line
from validators.report.policy import Policy

PERIOD, TODAY = "201307", date(2013, 8, 10)
CURVE = 31 * 96
RUCS = ("20999000119", "20999000216")
SUPPLIES = ("CL0001", "CL0002")
POINTS = ("BARR101", "B0002")


def catalog(*rows):
    return Catalog({row.code: [row] for row in rows})


CATALOGS = Catalogs(
    suppliers=catalog(
        entries.Supplier(code="GENA", name="A", kind="generator"),
        entries.Supplier(code="GEB", name="B", kind="generator"),
        entries.Supplier(code="GRAN", name="C", kind="large_user"),
    ),
    supplies=catalog(
        *(entries.Supply(code=code, name=code, demand_area=7, level="AT") for code in (*SUPPLIES, "CL0003")),
        entries.Supply(code="CL0630", name="Retirado", valid_to=date(2013, 6, 30)),
        entries.Supply(code="CL0701", name="Retirado", valid_to=date(2013, 7, 1)),
    ),
    bars=catalog(
        *(entries.Bar(code=code, name=code, kv=Decimal(60)) for code in (*POINTS, "BARR103")),
        *(entries.Bar(code=code, name=code, reference=True) for code in ("BARR900", "BARR901")),
        entries.Bar(code="BARR800", name="Antigua", reference=True, valid_to=date(2011, 12, 31)),
    ),
    renewals=catalog(
        entries.Renewal(code="AUT", name="Automática", automatic=True),
        entries.Renewal(code="NO", name="Ninguna", automatic=False),
    ),
    ubigeo=catalog(entries.Code(code="010104", name="Uno"), entries.Code(code="150118", name="Otro")),
    ciiu=catalog(entries.Code(code="C24", name="Metales")),
)


@cache
def stamp(interval):
    """Interval 1 ends at 00:15 on the first day."""
    return f"{datetime(2013, 7, 1) + timedelta(minutes=15 * interval):%Y%m%d%H%M}"


class Filing:
    """Every curve alternates 250 and 150 kWh: 1 MW at most, 124 MWh in peak hours and 471.2 out of them."""

    def __init__(self, *tables, supplier="GENA"):
        self.tables = {number: [] for number in tables or (1, 2, 3, 4, 5)}
        self.files = {}
        for ruc, supply, point in zip(RUCS, SUPPLIES, POINTS, strict=True):
            rows = {
                1: f"{ruc}|Compañía Ficticia S.A.|Av. Perú 100, Lima|(01)5550100|Nombre Núñez|Gerente|"
                "(01)5550101|gerencia@example.com",
                2: f"{ruc}|{supply}|Planta Ñaña|Carretera km 25|A1|010104|C241000",
                3: f"{ruc}|{supply}|20120526|00|CT_1|20120601|20150531|{point}|BARR900|S|20.0000|0.85*PPM|"
                "10.0000|10.0000|NO||2.0000|1.5000||S|N",
                5: f"{PERIOD}|{supply}|BARR900|{point}|7|N|10.0000|10.0000|20.0000|124.0000|471.2000|5.0000|"
                "1.0000|1.0000|12.4900|0.0070|||1.0000|1.0000|1.0000|1.0000|PSU|79520.0000|1000.0000|"
                "|0.0000||400.0000||80.0000|81000.0000",
            }
            for number, table in self.tables.items():
                if number == 4:
                    energies = ("150.0000", "250.0000")
                    table += [
                        [supplier, supply, point, stamp(n), energies[n % 2], "10.5000"]
                        for n in range(1, CURVE + 1)
                    ]
                else:
                    table.append([supplier, *rows[number].split("|")])

    def set(self, table, at, field, value):
        """`at` is a line, or a range of them."""
        for number in [at] if isinstance(at, int) else at:
            self.tables[table][number - 1][field - 1] = value
        return self

    def drop(self, table, first, count=1):
        del self.tables[table][first - 1 : first - 1 + count]
        return self

    def repeat(self, table, at, **changes):
        """Appends a copy of that line, with fields changed as in `f4="20130101"`."""
        self.tables[table].append(list(self.tables[table][at - 1]))
        for name, value in changes.items():
            self.set(table, len(self.tables[table]), int(name[1:]), value)
        return self

    def bill(self, at, field, amount):
        """Changes an amount and keeps the total right."""
        row = self.set(5, at, field, amount).tables[5][at - 1]
        return self.set(5, at, 33, str(sum(Decimal(value or 0) for value in row[24:32])))

    def text(self, table):
        return "".join(map(line, self.tables[table]))

    def validate(self, **options):
        files = {f"tabla{number}.txt": self.text(number) for number in self.tables}
        return validated(files | self.files, **options)


class OnFile:
    def __init__(self, filing, inherited=None):
        self._accepted, self._inherited = filing.validate(), inherited.tables if inherited else {}

    def inherited_rows(self, table, catalogs):
        return map(tuple, self._inherited.get(table, ()))

    def rows(self, table, period):
        return self._accepted.rows.get(table, ())

    def curves(self, period):
        return [curve.summary for curve in self._accepted.curves()]


def _upload(folder, name, content):
    path = Path(folder) / str(len(list(Path(folder).iterdir())))
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return Upload(name, path)


def validated(files, catalogs=CATALOGS, today=TODAY, **options):
    """`files` gives each name's content, or is one file's."""
    files = files if isinstance(files, dict) else {"tabla.txt": files}
    with tempfile.TemporaryDirectory() as folder:
        uploads = [_upload(folder, name, content) for name, content in files.items()]
        return validate(uploads, catalogs, today=today, **options)


def converted(content, table=None, **policy):
    """The canonical text, or None, and the report on reading."""
    output = io.BytesIO()
    with tempfile.TemporaryDirectory() as folder:
        report = convert(_upload(folder, "tabla.txt", content), output, table=table, policy=Policy(**policy))
    return output.getvalue().decode() if report.accepted else None, report


def places(result):
    """Each rule's examples, as (line, field)."""
    found = {}
    for finding in getattr(result, "report", result).findings:
        found.setdefault(finding.rule, []).extend((e.line, e.field) for e in finding.examples)
    return found


def counts(result):
    found = {}
    for finding in result.report.findings:
        found[finding.rule] = found.get(finding.rule, 0) + finding.count
    return found


def example(result, rule):
    return next(f for f in getattr(result, "report", result).findings if f.rule == rule).examples[0]
