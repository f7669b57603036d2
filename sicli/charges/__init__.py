"""What the regulated charges should have been, beside what was billed. It knows no web and no SQL.

Start at `recomputation.recompute`: it takes a `MonthOnFile`, looks up `rates`, reads the meters in
`metering`, and applies the `formulas`.
"""

from sicli.charges.doubts import Certainty, Doubt, DoubtId
from sicli.charges.month import FiledInvoice, Key, MonthOnFile, history_periods, system_peak
from sicli.charges.rates.outliers import TollOutlier, toll_outliers
from sicli.charges.recomputation import recompute, recompute_each
from sicli.charges.results import (
    Charge,
    RateCheck,
    RateVerdict,
    SupplyCharges,
    Verdict,
)
from sicli.charges.totalling import Tally, Totals, totals

__all__ = [
    "Certainty", "Charge", "Doubt", "DoubtId", "FiledInvoice", "Key", "MonthOnFile",
    "RateCheck", "RateVerdict", "SupplyCharges", "Tally", "TollOutlier", "Totals", "Verdict",
    "history_periods", "recompute", "recompute_each", "system_peak", "toll_outliers", "totals",
]  # fmt: skip
