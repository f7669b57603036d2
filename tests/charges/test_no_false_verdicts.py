"""On the invented market, with every awkward case mixed in: what is firm is right."""

import tempfile
from datetime import date
from decimal import Decimal
from pathlib import Path

import numpy as np
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from catalogs.periods import month_days
from sicli.charges import FiledInvoice, MonthOnFile, recompute, system_peak
from sicli.charges.month import key_of
from sicli.sample import Market
from sicli.sample.curves import LoadCurve, timestamps
from validators import uploads_of, validate
from validators.model.records import Contract, Invoice
from validators.report.policy import Policy

PERIOD, DAYS = "202403", 31
MARKET = Market(suppliers=2, supplies=7, periods=("202310", "202311", "202312", "202401", "202402", PERIOD))
CATALOGS, FILING = MARKET.catalogs(), MARKET.filing()
FIRST, SECOND = (supplier.code for supplier in MARKET.suppliers)
SITES = range(len(FILING.table(5)))
PAST = [
    Invoice(tuple(row)) for period in MARKET.periods[:-1] for row in MARKET.filing(period=period).table(5)
]
READINGS = np.array([int(Decimal(row[4]) * 10_000) for row in FILING.table(4)]).reshape(len(SITES), -1)
LENIENT = Policy(waived=frozenset({"month-incomplete"}))  # as a part month in the wrong unit is taken to be
FIELDS = {"main_toll": 26, "secondary_toll": 27, "distribution": 28, "rural": 30}


def figure(value):
    return f"{value:.4f}"


class Sale:
    """One supplier's rows for one site. It draws `share` of the load on `days`, and bills that rightly."""

    def __init__(self, site, supplier=FIRST, share="1", days=(1, DAYS)):
        self.rows = {n: [[supplier, *FILING.table(n)[site][1:]]] for n in (2, 3, 5)}
        self.rows[1] = [[supplier, *row[1:]] for row in FILING.table(1) if row[1] == self.rows[2][0][1]]
        (self.contract,), (self.invoice,) = self.rows[3], self.rows[5]
        self.key, share = key_of(Invoice(tuple(self.invoice))), Decimal(share)
        self.filed = np.zeros(DAYS * 96, bool)
        self.filed[(days[0] - 1) * 96 : days[1] * 96] = True
        self.readings = READINGS[site] * int(share * 100) // 100

        drawn, peak = self.readings * self.filed, LoadCurve(self.readings, self.readings).in_peak_hours
        of_energy, of_demand = (
            Decimal(int(drawn.sum())) / int(READINGS[site].sum()),
            share * (days[1] - days[0] + 1) / DAYS,
        )
        for field, block in ((11, drawn[peak]), (12, drawn[~peak])):
            self.invoice[field - 1] = figure(Decimal(int(block.sum())) / 10**7)
            self.invoice[field + 2] = figure(Decimal(int(block.max())) / 2_500_000)
        for field, part in {
            25: of_energy,
            26: of_demand,
            27: of_energy,
            28: of_demand,
            30: of_energy,
        }.items():
            self.add(field, Decimal(self.invoice[field - 1]) * (part - 1))
        self.contract[17:20] = [figure(Decimal(self.contract[17]) * share)] * 2 + [""]

    def add(self, field, soles):
        for changed in (field, 33):
            self.invoice[changed - 1] = figure(Decimal(self.invoice[changed - 1]) + soles)

    def lines(self, table):
        if table != 4:
            return ["|".join(row) for row in self.rows[table]]
        filed = zip(
            np.array(timestamps(month_days(PERIOD)))[self.filed].tolist(),
            self.readings[self.filed].tolist(),
            strict=True,
        )
        return [
            f"{'|'.join(self.key)}|{stamp}|{units // 10_000}.{units % 10_000:04}|0" for stamp, units in filed
        ]


def plain(site, _day):
    return [Sale(site)]


def halves(site, _day):
    return [Sale(site, FIRST, "0.5"), Sale(site, SECOND, "0.5")]


def unequal_parts(site, _day):
    return [Sale(site, FIRST, "0.7"), Sale(site, SECOND, "0.3")]


def one_curve_filed_twice(site, day):
    sales = unequal_parts(site, day)
    for sale in sales:
        sale.readings = READINGS[site]
    return sales


def change_of_supplier(site, day):
    old, new = Sale(site, FIRST, days=(1, day)), Sale(site, SECOND, days=(day + 1, DAYS))
    old.contract[7], old.contract[15:17], new.contract[6] = (
        f"{PERIOD}{day:02}",
        ["NO", ""],
        f"{PERIOD}{day + 1:02}",
    )
    return [old, new]


def change_with_the_old_contract_still_renewing(site, day):
    old, new = change_of_supplier(site, day)
    old.contract[7], old.contract[15:17] = "20231231", ["AUT", "010000"]
    return [old, new]


def contract_followed_by_its_successor(site, day):
    sale = Sale(site)
    sale.rows[3].append([*sale.contract[:5], "SUCESOR", f"{PERIOD}{day:02}", *sale.contract[7:]])
    sale.contract[7], sale.contract[15:17] = "20231231", ["AUT", "010000"]
    return [sale]


situations = st.tuples(
    st.sampled_from(
        [
            plain,
            halves,
            unequal_parts,
            one_curve_filed_twice,
            change_of_supplier,
            change_with_the_old_contract_still_renewing,
            contract_followed_by_its_successor,
        ]
    ),
    st.integers(2, DAYS - 2),
    st.sampled_from([None, None, slice(500, 600), slice(0, 96), slice(-200, None)]),
    st.sampled_from([(1, 1), (1, 1), (1, 1), (4, 1), (1, 4), (1, 1000)]),
    st.sampled_from([None, None, *FIELDS]),
    st.integers(0, 1),
)


def on_file(sales):
    validations = []
    for supplier in {sale.key[0] for sale in sales}:
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, f"tabla{table}.txt") for table in range(1, 6)]
            for table, path in enumerate(paths, 1):
                lines = (line for sale in sales if sale.key[0] == supplier for line in sale.lines(table))
                path.write_text("\n".join(lines), encoding="utf-8")
            validations.append(validate(uploads_of(paths), CATALOGS, policy=LENIENT, today=date(2024, 4, 10)))
        assert validations[-1].report.accepted, validations[-1].report.findings[0]
    rows = {table: [row for each in validations for row in each.rows[table]] for table in (3, 5)}
    curves = {key_of(curve.summary): curve for each in validations for curve in each.curves()}
    at_peak = {key: curve.active_at(system_peak(CATALOGS, PERIOD)) for key, curve in curves.items()}
    return MonthOnFile(
        PERIOD,
        [FiledInvoice(Invoice(row)) for row in rows[5]],
        PAST,
        [Contract.from_row(row) for row in rows[3]],
        curves=[curve.summary for curve in curves.values()],
        peak_readings={key: units for key, units in at_peak.items() if units is not None},
        whole_curves=curves,
    )


@settings(max_examples=15, phases=[Phase.generate])  # shrinking would take minutes
@given(st.lists(situations, min_size=len(SITES), max_size=len(SITES)))
def test_no_right_invoice_has_a_firm_difference_and_no_overcharge_is_a_firm_ok(chosen):
    sales, planted, clean = [], set(), set()
    for site, (situation, day, gap, (times, over), overbilled, which) in enumerate(chosen):
        sales += (own := situation(site, day))
        sale = own[which % len(own)]
        sale.readings = sale.readings * times // over
        if gap and sale.filed.all():
            sale.filed[gap] = False
        if overbilled:
            sale.add(FIELDS[overbilled], 900 + Decimal(sale.invoice[FIELDS[overbilled] - 1]) / 5)
            planted.add((sale.key, overbilled))
        if len(own) == 1 and times == over and not gap:
            clean.add(sale.key)

    month = on_file(sales)
    for viewer in (None, FIRST, SECOND):
        for result in recompute(month, CATALOGS, viewer=viewer):
            for charge in result.charges:
                is_wrong = (result.key, charge.charge) in planted
                assert charge.certainty == "firm" or result.key not in clean, charge.doubts
                if charge.certainty == "firm":
                    assert charge.verdict == ("over" if is_wrong else "ok"), (viewer, result.key, charge)
