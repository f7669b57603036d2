"""The charges of a passed dry run, as its supplier would see them if it were filed now."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sqlalchemy.orm import Session

from catalogs.snapshot import Catalogs
from sicli.analysis.charges import inputs
from sicli.analysis.charges.month_summary import Line, lines_of, ranked
from sicli.charges import FiledInvoice, Key, MonthOnFile, SupplyCharges, recompute_each, system_peak
from sicli.charges.month import key_of
from sicli.store import catalogs, trials, versions
from sicli.store.submissions import Submission
from sicli.store.trials import TrialData
from sicli.store.versions import IN_FORCE, in_table
from validators.model.layouts import INVOICES, SUPPLIES
from validators.model.records import Contract, Invoice
from validators.model.timeline import rucs_of
from validators.report.policy import Policy


@dataclass(frozen=True)
class TrialCharges:
    """A dry run's month. `keys` name the invoices that the dry run brings, or whose curve it brings."""

    supplier: str
    month: MonthOnFile
    keys: Sequence[Key]
    catalogs: Catalogs
    policy: Policy

    def lines(self) -> list[Line]:
        """The four charges of each invoice, the most money at stake first."""
        return ranked([line for each in self.traced(self.keys) for line in lines_of(each, each.charges)])

    def traced(self, keys: Sequence[Key]) -> Iterator[SupplyCharges]:
        return recompute_each(self.month, self.catalogs, policy=self.policy, viewer=self.supplier, only=keys)


def of(session: Session, submission: Submission, policy: Policy) -> TrialCharges | None:
    """The submission's charges, or None unless it is a dry run that passed and bears on some invoice."""
    if not (submission.dry_run and submission.period and (data := trials.get(session, submission))):
        return None
    known = catalogs.current(session)
    registered = versions.rows(session, in_table(2, None, submission.supplier), IN_FORCE)
    supplies = {row[SUPPLIES.supply] for row in (*registered, *data.rows[2])}
    supplies |= {row[INVOICES.supply] for row in data.rows[5]}
    month = _as_if_filed(inputs.load(session, submission.period, supplies), submission, data, known)
    sent = {key_of(Invoice(row)) for row in data.rows[5]} | {key_of(curve) for curve, _ in data.curves}
    keys = sorted(key for key in sent if month.invoice(key))
    return TrialCharges(submission.supplier, month, keys, known, policy) if keys else None


def _as_if_filed(month: MonthOnFile, submission: Submission, data: TrialData, known: Catalogs) -> MonthOnFile:
    def stays(key: Key, table: int) -> bool:
        supplier, _, _ = key
        return not (submission.replace and table in submission.tables and supplier == submission.supplier)

    invoices = {key: filed for filed in month.invoices if stays(key := key_of(filed.invoice), 5)}
    invoices |= {
        key_of(Invoice(row)): FiledInvoice(Invoice(row), submission.id, submission.seq)
        for row in data.rows[5]
    }
    curves = {key: (c, month.peak_readings.get(key)) for c in month.curves if stays(key := key_of(c), 4)}
    same_peak = data.system_peak == system_peak(known, month.period)
    curves |= {key_of(curve): (curve, reading if same_peak else None) for curve, reading in data.curves}
    contracts = {_key(c): c for c in (*month.contracts, *map(Contract.from_row, data.rows[3]))}
    return replace(
        month,
        invoices=list(invoices.values()),
        contracts=list(contracts.values()),
        rucs={**month.rucs, **rucs_of(data.rows[2])},
        curves=[curve for curve, _ in curves.values()],
        peak_readings={key: reading for key, (_, reading) in curves.items() if reading is not None},
    )


def _key(c: Contract) -> tuple[object, ...]:
    return c.supplier, c.supply, c.signed_on, c.addendum, c.reference, c.starts_on, c.point
