"""The month of one validated set of files, for recomputing without a database."""

from dataclasses import replace

from catalogs.snapshot import Catalogs
from sicli.charges.month import FiledInvoice, MonthOnFile, key_of, system_peak
from sicli.charges.served import Served
from validators.engine.submission import Validation
from validators.model.records import Contract, Invoice
from validators.model.timeline import rucs_of


def month_of(validation: Validation, catalogs: Catalogs) -> MonthOnFile | None:
    """The month that the validated files describe, or None if they have no Table 5."""
    invoices = [Invoice(row) for row in validation.rows.get(5, ())]
    if not invoices:
        return None
    curves, peak = list(validation.curves()), system_peak(catalogs, invoices[0].period)
    readings = {key_of(curve.summary): curve.reading_at_peak(peak) for curve in curves} if peak else {}
    month = MonthOnFile(
        period=invoices[0].period,
        invoices=[FiledInvoice(invoice) for invoice in invoices],
        contracts=[Contract.from_row(row) for row in validation.rows.get(3, ())],
        rucs=rucs_of(validation.rows.get(2, ())),
        curves=[curve.summary for curve in curves],
        peak_readings={key: units for key, units in readings.items() if units is not None},
    )
    served, by_key = Served(month, catalogs), {key_of(curve.summary): curve for curve in curves}
    return replace(
        month, whole_curves={key: curve for key, curve in by_key.items() if served.needs_readings(key)}
    )
