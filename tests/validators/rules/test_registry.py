import importlib
import io
import pkgutil
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter

import validators
from catalogs.entries import Bar
from tests.validators.filings import (
    CATALOGS,
    CURVE,
    PERIOD,
    RUCS,
    TODAY,
    Filing,
    OnFile,
    catalog,
    stamp,
    validated,
)
from validators.context.findings import Findings
from validators.model.layouts import CONTRACTS, INVOICES, LAYOUTS, LOAD, SUPPLIES
from validators.report.policy import Limits, Policy
from validators.rules import RULES, Rule, declarations

LOW_VOLTAGE_POINT = replace(CATALOGS, bars=catalog(Bar(code="BARR101", name="Baja", kv=Decimal(10))))


def filing(*tables, **changes):
    """Changes the first row of the last table, by the names of its fields."""
    changed = Filing(*tables)
    for name, value in changes.items():
        changed.set(tables[-1], 1, getattr(LAYOUTS[tables[-1]], name).number, value)
    return changed


def sent(*tables, **changes):
    return lambda: filing(*tables, **changes).validate().report.findings


def built(build, **options):
    return lambda: build().validate(**options).report.findings


def read(content, **options):
    return lambda: validated(content(), **options).report.findings


def headers(layout):
    return [field.header for field in layout.fields]


def lines(*rows):
    return "".join("|".join(row) + "\n" for row in rows)


def supplies_workbook():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(Filing(2).tables[2]):
            sheet.write_row(number, 0, row)
    return output.getvalue()


def reversed_columns():
    return lines(*(row[::-1] for row in (headers(SUPPLIES), *Filing(2).tables[2])))


def load_in_kilowatts():
    return lines([*headers(LOAD)[:4], "ENERG_ACTV (kW)", "ENERG_REAC"], *Filing(4).tables[4][:9])


def declared_nil():
    findings, contracts_only = Findings(Policy()), OnFile(Filing(3))
    for on_file in (contracts_only, OnFile(Filing(5))):
        declarations.check_nil(findings, PERIOD, TODAY, on_file, ["CL0001"], replace=False)
    return findings.findings()


def withdrawn():
    findings, tables = Findings(Policy()), Filing(1, 2).tables
    keys = [[RUCS[0]], ["20999000313"]]
    declarations.check_withdrawal(findings, "GENA", 1, keys, lambda table: map(tuple, tables.get(table, ())))
    return findings.findings()


BREACHES = {
    "file-empty": read(lambda: ""),
    "file-unreadable": read(lambda: b"%PDF-1.7\n\x00\x01"),
    "file-too-large": built(lambda: Filing(1), policy=Policy(limits=Limits(rows=1))),
    "line-unexplained": read(
        lambda: lines(*Filing(5).tables[5], ["Nota de crédito", *[""] * 31, "-5000.00"])
    ),
    "table-unknown": read(lambda: "nada"),
    "field-count": read(lambda: Filing(2).text(2) + lines(Filing(2).tables[2][0][:-2])),
    "form-separator": read(lambda: Filing(2).text(2).replace("|", ",")),
    "form-title": read(lambda: "Reporte de julio\n" + Filing(2).text(2)),
    "form-columns": read(reversed_columns),
    "form-workbook": read(supplies_workbook),
    "form-encoding": read(lambda: Filing(1).text(1).encode("utf-16")),
    "unit": read(load_in_kilowatts),
    "ambiguous": read(lambda: filing(3, signed_on="05/06/2012").text(3)),
    "text-control": sent(1, name="Uno\x07dos"),
    "form-case": sent(2, supply="cl0001"),
    "form-zeros": sent(2, ubigeo="10104"),
    "number": sent(5, total="mucho"),
    "length": sent(1, name="A" * 101),
    "form-number": sent(5, total="81,000.00"),
    "spreadsheet-damage": sent(1, ruc="2.0999E+10"),
    "date": sent(3, signed_on="20121345"),
    "form-date": sent(3, signed_on="26/05/2012"),
    "required": sent(1, name=""),
    "field-empty": sent(1, phone=""),
    "text-garbled": sent(1, name="CompaÃ±ia"),
    "choice": sent(3, currency="X"),
    "negative": sent(5, peak_mwh="-1"),
    "negative-unusual": sent(5, reactive_mvarh="-1"),
    "ruc": sent(1, ruc="20999000110"),
    "email": sent(1, representative_email="nadie"),
    "ciiu": sent(2, ciiu="Z000000"),
    "code-unknown": sent(2, supply="CL9999"),
    "bar-not-reference": sent(5, brg="BARR103"),
    "supplier-mismatch": built(lambda: filing(1, supplier="GEB"), filer="GENA"),
    "duplicate": built(lambda: Filing(1).repeat(1, 1)),
    "period-mismatch": built(lambda: filing(5, period="201306"), period=PERIOD),
    "period-future": built(lambda: Filing(5), today=date(2013, 7, 20)),
    "user-unregistered": built(lambda: Filing(1, 2).drop(1, 1)),
    "supply-unregistered": sent(2, 5, supply="CL0003"),
    "contract-dates": sent(3, ends_on="20120101"),
    "contract-terms": sent(3, minimum_mw="9"),
    "contract-missing": sent(5, 3, ends_on="20121231"),
    "contract-mismatch": sent(3, 5, brg="BARR901"),
    "contract-overlap": built(lambda: Filing(3).repeat(3, 1).set(3, 3, CONTRACTS.reference.number, "CT_2")),
    "outside-contract": sent(4, 3, ends_on="20130715"),
    "interval-off-grid": sent(4, stamp="201307010014"),
    "interval-labelling": built(lambda: Filing(4).set(4, CURVE, LOAD.stamp.number, stamp(0))),
    "billing-cycle": sent(4, stamp="201306301200"),
    "interval-outside-month": sent(4, stamp="201305011200"),
    "interval-gap": built(lambda: Filing(4).drop(4, 100)),
    "month-incomplete": built(lambda: Filing(4).drop(4, 100, 400)),
    "load-implausible": sent(3, 4, active="9000"),
    "load-flat": built(lambda: Filing(4).set(4, range(1, 100), LOAD.active.number, "7")),
    "invoice-total": sent(5, total="5"),
    "distribution-factors": sent(5, ppmt="1.01"),
    "distribution-billed": built(lambda: Filing(5).bill(1, INVOICES.distribution.number, "100")),
    "loss-factor": sent(5, fpmdp="2"),
    "demand-energy": sent(5, peak_mwh="9000"),
    "generation-amount": sent(5, generation="5"),
    "network-use": sent(5, uses_distribution="S"),
    "area-mismatch": sent(5, demand_area="8"),
    "level-mismatch": read(lambda: Filing(5).text(5), catalogs=LOW_VOLTAGE_POINT),
    "price-mismatch": sent(5, 3, has_indexation="N", peak_energy_price="5"),
    "excess-unfounded": sent(3, 5, excess_power="100"),
    "energy-mismatch": sent(4, 5, peak_mwh="10"),
    "demand-mismatch": sent(4, 5, peak_mw="2"),
    "counterpart-missing": built(lambda: Filing(4, 5).drop(5, 1)),
    "withdrawal-unknown": withdrawn,
    "withdrawal-dependents": withdrawn,
    "nil-with-data": declared_nil,
    "nil-with-contracts": declared_nil,
}


@pytest.mark.parametrize("rule", RULES)
def test_every_published_rule_can_fire(rule):
    assert rule in BREACHES, "Add to BREACHES a submission that breaks this rule."
    assert rule in {finding.rule for finding in BREACHES[rule]()}


def test_every_declared_rule_is_published_under_its_own_id():
    names = (module.name for module in pkgutil.walk_packages(validators.__path__, "validators."))
    values = (value for name in names for value in vars(importlib.import_module(name)).values())

    assert {value for value in values if isinstance(value, Rule)} == set(RULES.values())


def test_the_rules_of_form_are_those_whose_id_says_so():
    assert {rule.id for rule in RULES.values() if rule.is_form} == {
        rule for rule in RULES if rule.startswith("form-")
    }
