"""A supply with round figures, so that every expected amount can be checked by eye.

In March 2024 it draws 500 MWh; its maxima are 1,000 kW at peak and 1,200 kW off peak, and it drew 800 kW
at the system's peak. It is in MT, behind losses of 1.02 (power) and 1.01 (energy).

    main toll       30 × 800 × 1.02 × 1.05    = 25,704
    secondary toll  0.02 × 500,000 × 1.04     = 10,400
    distribution    10 × 1,000 + 12 × 200     = 12,400
    rural           0.002 × 5,150 × 500       =  5,150
"""

from dataclasses import astuple, replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import numpy as np

from catalogs.periods import days_in, first_day, last_day, shift
from sicli.charges import FiledInvoice, MonthOnFile, recompute
from sicli.charges.month import key_of
from tests.catalogs.texts import catalogs_of
from validators.model.curves import INTERVAL, Blocks, Curve, CurveSummary
from validators.model.layouts import INVOICES
from validators.model.records import Contract, Invoice

RUC = "20999000011"
MAIN_TOLLS = "valid_from,valid_to,user_class,soles_per_kw_month\n"
SECONDARY_TOLLS = "valid_from,valid_to,demand_area,level,ctm_per_kwh\n"
LOSS_FACTORS = "valid_from,valid_to,demand_area,stage,energy,power\n"
VAD = "valid_from,valid_to,distributor,peak,off_peak,pemt,ppmt,sector\n"
SUPPLIES = "code,name,demand_area,level,stages,distributor,sector,large_user\n"

_FIELDS = {
    1: "GEN1", 3: "CL0001", 4: "BRG1", 5: "P1", 6: "7", 7: "S", 11: "100", 12: "400", 14: "1", 15: "1.2",
    16: "30", 17: "0.02", 18: "10", 19: "12", 20: "1.02", 21: "1.01", 22: "1.05", 23: "1.04",
    26: "25704.0000", 27: "10400.0000", 28: "12400.0000", 30: "5150.0000",
}  # fmt: skip
_CONTRACT = Contract(
    *("GEN1", RUC, "CL0001", date(2005, 1, 1), 0, "CT1", date(2005, 1, 1), date(2040, 12, 31)),
    *("P1", "BRG1", "NO", "", Decimal(2), Decimal(2)),
)


def contract(mw=2, **changes):
    return replace(_CONTRACT, **{"peak_mw": Decimal(mw), "off_peak_mw": Decimal(mw), **changes})


class Case:
    """Keyword arguments such as `f26="100"` set the invoice's fields."""

    def __init__(self, period="202403", **fields):
        self.period = period
        self.files = {
            "supplies": SUPPLIES + "CL0001,Planta,7,MT,AT/MT,Luz del Sur,1,",
            "renewals": "code,name,automatic\nAUT,Automática,yes\nNO,Ninguna,no",
            "main_tolls": MAIN_TOLLS + "2024-01-01,,free,30\n2024-01-01,,large,40",
            "secondary_tolls": SECONDARY_TOLLS + "2009-01-01,,7,MT,2\n2009-01-01,,15,MT,0",
            "loss_factors": LOSS_FACTORS + "2009-01-01,,7,AT/MT,1.01,1.02",
            "vad": VAD + "2024-01-01,,Luz del Sur,10,12,1.04,1.05,",
            "system_peaks": f"period,stamp\n{period},{period}171900",
        }
        self.invoices, self.past, self.contracts, self.curves, self.readings = [], [], [], [], {}
        self.rucs, self.whole_curves, self.past_curves = {}, {}, []
        self.supplier("GEN1", **fields)

    def supplier(self, code, kw=800, **fields):
        """Files an invoice, a contract and a whole curve."""
        values = {
            **_FIELDS,
            1: code,
            2: self.period,
            **{int(name[1:]): text for name, text in fields.items()},
        }
        invoice = Invoice(tuple(values.get(field, "") for field in range(1, 34)))
        key = key_of(invoice)
        start = datetime.combine(first_day(self.period), time())
        end = datetime.combine(last_day(self.period), time()) + timedelta(days=1)
        mwh = map(invoice.required, (INVOICES.peak_mwh, INVOICES.off_peak_mwh))
        mw = map(invoice.required, (INVOICES.peak_mw, INVOICES.off_peak_mw))
        blocks = Blocks(*(int(n * 10**7) for n in mwh), *(int(n * 2_500_000) for n in mw))
        self.invoices.append(FiledInvoice(invoice, f"envío-{code}"))
        self.contracts.append(contract(supplier=code, supply=invoice.supply, point=invoice.point))
        self.curves.append(
            CurveSummary(
                *key, self.period, start + INTERVAL, end, days_in(self.period) * 96, 0, blocks, blocks
            )
        )
        if kw is not None:
            self.readings[key] = kw * 2500
        return self

    def earlier(self, months_ago, peak_mw, off_peak_mw, supplier="GEN1"):
        period = shift(self.period, -months_ago)
        values = {**_FIELDS, 1: supplier, 2: period, 14: peak_mw, 15: off_peak_mw}
        self.past.append(Invoice(tuple(values.get(field, "") for field in range(1, 34))))
        return self

    def load(self, **files):
        self.files |= files
        return self

    def without(self, *names):
        self.files = {name: text for name, text in self.files.items() if name not in names}
        return self

    def off_network(self):
        """The catalog no longer says that it is behind a distributor, so field 7 decides."""
        return self.load(supplies=SUPPLIES + "CL0001,Planta,7,MT,AT/MT,,,")

    def under(self, *contracts):
        self.contracts = list(contracts)
        return self

    def metered(self, first, last, position=0):
        self.curves[position] = replace(self.curves[position], first=first, last=last)
        return self

    def curve_times(self, factor, position=0):
        """The curve's readings, in another unit than the invoice's."""
        curve = self.curves[position]
        blocks = Blocks(*(int(figure * Decimal(factor)) for figure in astuple(curve.every_day)))
        self.curves[position] = replace(curve, every_day=blocks, working_days=blocks)
        self.readings[key_of(curve)] = int(self.readings[key_of(curve)] * Decimal(factor))
        return self

    def with_same_readings(self):
        readings = np.arange(1, days_in(self.period) * 96 + 1)
        self.whole_curves = {key_of(curve): Curve(curve, readings, readings) for curve in self.curves}
        return self

    def month(self):
        rucs = {(filed.invoice.supplier, filed.invoice.supply): RUC for filed in self.invoices} | self.rucs
        on_file = (self.invoices, self.past, self.contracts, rucs, self.curves, self.readings)
        return MonthOnFile(self.period, *on_file, self.past_curves, self.whole_curves)

    def catalogs(self):
        return catalogs_of(**self.files)

    def results(self, **options):
        return recompute(self.month(), self.catalogs(), **options)

    def result(self, **options):
        return self.results(**options)[0]

    def charge(self, kind, **options):
        return self.result(**options).charge(kind)


def outcome(charge):
    return charge.verdict, None if charge.expected is None else str(charge.expected)


def doubts(charge):
    return {doubt.id for doubt in charge.doubts}


def told(charge):
    return "\n".join(f"{step.step} | {step.value} | {step.source}" for step in charge.trace)
