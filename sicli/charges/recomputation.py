"""Recomputes a month's invoices. The command line and the portal both start here."""

from collections.abc import Collection, Iterator
from decimal import localcontext

from catalogs.snapshot import Catalogs
from sicli.charges.doubts import Doubts, Lack, Place
from sicli.charges.formulas import CHARGES
from sicli.charges.formulas.calculation import Bill, Calculation
from sicli.charges.formulas.surcharges import surcharges
from sicli.charges.metering.demands import Demands, Meters
from sicli.charges.month import FiledInvoice, Key, MonthOnFile, key_of
from sicli.charges.rates.book import RateBook
from sicli.charges.rates.invoice_rates import InvoiceRates
from sicli.charges.rates.other_rates import OtherRates
from sicli.charges.rates.user_classes import UserClasses
from sicli.charges.results import Charge, SupplyCharges
from sicli.charges.served import Served
from validators.model.records import Invoice
from validators.report.policy import Policy

_DIGITS = 200  # no product of the longest figures is rounded on its way
_DEFAULT_POLICY = Policy()


def recompute(
    month: MonthOnFile,
    catalogs: Catalogs,
    *,
    policy: Policy = _DEFAULT_POLICY,
    viewer: str | None = None,
    only: Collection[Key] | None = None,
) -> list[SupplyCharges]:
    """One result per invoice, by supplier, supply and point.

    `viewer` is the supplier who looks, or None for an analyst. A supplier gets its own invoices, and
    nothing in them comes from another's filings, except that a meter is shared.
    """
    return list(recompute_each(month, catalogs, policy=policy, viewer=viewer, only=only))


def recompute_each(
    month: MonthOnFile,
    catalogs: Catalogs,
    *,
    policy: Policy = _DEFAULT_POLICY,
    viewer: str | None = None,
    only: Collection[Key] | None = None,
) -> Iterator[SupplyCharges]:
    """Recomputes one invoice at a time, since a month's traces take far more memory than their data."""
    book, served = RateBook(catalogs, month.period), Served(month, catalogs)
    classes, meters = UserClasses(served, book, viewer), Meters(served, policy, viewer)
    other_rates, wanted = OtherRates(book), None if only is None else set(only)

    def recomputed(filed: FiledInvoice) -> SupplyCharges:
        invoice, classification = filed.invoice, classes.of(filed.invoice)
        rates = InvoiceRates(invoice, classification, served, book)
        doubts: Doubts = ()
        if invoice.missing_quantities:
            is_shared = len(month.filers[invoice.supply, invoice.point]) > 1
            charges = tuple(_without_quantities(charge.start(rates), invoice) for charge in CHARGES)
        else:
            demands = Demands(filed, meters)
            bill = Bill(rates, demands, other_rates)
            is_shared, doubts = demands.sharing.is_shared, demands.sharing.doubts
            charges = tuple(charge.formula(charge.start(rates), bill) for charge in CHARGES)
        return SupplyCharges(
            supplier=invoice.supplier,
            period=invoice.period,
            supply=invoice.supply,
            point=invoice.point,
            submission=filed.submission,
            catalog_version=catalogs.version,
            user_class=classification.user_class,
            shared=is_shared,
            rates=rates.checks(),
            charges=charges,
            surcharges=surcharges(rates, doubts),
        )

    for filed in sorted((*month.invoices, *month.incomplete), key=lambda filed: key_of(filed.invoice)):
        if viewer in (None, filed.invoice.supplier) and (wanted is None or key_of(filed.invoice) in wanted):
            with localcontext(prec=_DIGITS):
                result = recomputed(filed)
            yield result


def _without_quantities(work: Calculation, invoice: Invoice) -> Charge:
    work.lacks += (
        Lack(f"el campo {field.number} de la Tabla 5", Place.FILINGS) for field in invoice.missing_quantities
    )
    return work.not_computable()
