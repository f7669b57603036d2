"""The other rates with which a supplier may have billed in good faith.

A bill that fits one of them is still a difference, but not a firm one.
"""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import product
from typing import NamedTuple

from catalogs import formats, kinds
from catalogs.periods import DAY, Days
from sicli.charges.doubts import Doubt, DoubtId
from sicli.charges.figures import Figure, Input
from sicli.charges.month import FiledInvoice
from sicli.charges.rates import keys
from sicli.charges.rates.book import RateBook
from sicli.charges.rates.invoice_rates import InvoiceRates, Source, rates_from
from sicli.charges.rates.keys import RateKey
from sicli.common.trace import Basis
from sicli.tariffs.monthly import weighted_by_days
from validators.model.layouts import INVOICES, Field

MOST_MOVED_DAYS = 7
SUPERSEDED = Doubt(
    DoubtId.SUPERSEDED_RATE,
    "El importe cuadra con la tarifa que tenían los catálogos al presentarse la factura.",
)
_OF_EACH_CLASS = {
    user_class: Doubt(DoubtId.CLASS_UNCERTAIN, f"El importe cuadra con el peaje de {name.lower()}.")
    for user_class, name in kinds.USER_CLASSES.items()
}
_BETWEEN_CONNECTIONS = Doubt(
    DoubtId.PART_MONTH, "El nivel o el área cambió en el mes, y el importe está entre lo que dan uno y otro."
)

_Values = tuple[Decimal, ...]
_Sources = tuple[tuple[Source, ...], ...]


class Explanation(NamedTuple):
    """A bill from `least` to `most` soles raises this doubt. Most explanations give a single amount."""

    doubt: Doubt
    least: Decimal
    most: Decimal


class OtherRates:
    """The explanations for one month's invoices. Those that share their rates share the work."""

    def __init__(self, book: RateBook) -> None:
        self._book = book
        self._moved = cache(lambda sources, days: list(_over_moved_periods(book, sources, days)))
        self._books = cache(lambda catalogs: RateBook(catalogs, book.period))

    def when_filed(self, filed: FiledInvoice) -> RateBook | None:
        """The rates that the catalogs held when an invoice was received, if they have changed since."""
        return self._books(filed.catalogs) if filed.catalogs else None

    def explain(
        self,
        filed: FiledInvoice,
        rates: InvoiceRates,
        fields: Sequence[Field],
        amount: Callable[..., Decimal],
    ) -> Iterator[Explanation]:
        """What `amount`, a function of the rates in `fields`, gives with each other set of those rates."""
        book, days = self._book, rates.days
        sources = tuple(_sources(rates, field) for field in fields)
        others = list(self._moved(sources, days))
        if former := self.when_filed(filed):
            others.append((SUPERSEDED, _values(former, sources, days)))
        if fields[0] is INVOICES.main_toll_rate:
            for user_class, doubt in _OF_EACH_CLASS.items():
                toll = (Source(keys.main_toll(user_class)),)
                others.append((doubt, _values(book, (toll, *sources[1:]), days)))
        for doubt, values in others:
            if values:
                soles = amount(*values)
                yield Explanation(doubt, soles, soles)
        if rates.changed_connection:
            alone = (
                _values(book, tuple((Source(one.rate),) for one in chosen), days)
                for chosen in product(*sources)
            )
            amounts = [amount(*values) for values in alone if values]
            yield Explanation(_BETWEEN_CONNECTIONS, min(amounts), max(amounts))


def _sources(rates: InvoiceRates, field: Field) -> tuple[Source, ...]:
    """A rate that is the supplier's own stays as it is."""
    applied, found = rates.applied(field), rates.sources.get(field, ())
    if isinstance(applied, Figure) and applied.basis is Basis.DECLARED:
        return (Source(Figure(applied.value, ())),)
    return tuple(found)


def _values(book: RateBook, sources: _Sources, days: Days) -> _Values | None:
    """The rates over those days, unless one of them is not known there."""
    values = []
    for parts in sources:
        rates = rates_from(book, parts, days)
        known = [(length, rate.value) for length, rate in rates if isinstance(rate, Figure)]
        if not known or len(known) < len(rates):
            return None
        values.append(weighted_by_days(known))
    return tuple(values)


def _over_moved_periods(
    book: RateBook, sources: _Sources, days: Days
) -> Iterator[tuple[Doubt, _Values | None]]:
    """Each other set of rates that moving the billing period's ends gives, the least moved first."""
    seen = {_values(book, sources, days)}
    margin = MOST_MOVED_DAYS * DAY
    stretches = (Days(days.first - margin, days.first), Days(days.last, days.last + margin))
    keys_used = [part.rate for parts in sources for part in parts if isinstance(part.rate, RateKey)]
    if not any(_varies(book.rate(key, each)) for key in keys_used for each in (days, *stretches)):
        return
    steps = range(-MOST_MOVED_DAYS, MOST_MOVED_DAYS + 1)
    for start, end in sorted(product(steps, steps), key=lambda moves: abs(moves[0]) + abs(moves[1])):
        moved = Days(days.first + start * DAY, days.last + end * DAY)
        is_known = moved and all(
            _basis(book.rate(key, moved)) == _basis(book.rate(key, days)) for key in keys_used
        )
        if is_known and (values := _values(book, sources, moved)) and values not in seen:
            seen.add(values)
            span = f"del {formats.day(moved.first)} al {formats.day(moved.last)}"
            yield (
                Doubt(DoubtId.BILLING_PERIOD, f"El importe cuadra con las tarifas ponderadas {span}."),
                values,
            )


def _basis(rate: Input) -> tuple[Basis | None, set[DoubtId]] | None:
    """What a rate rests on. Over days that the catalogs do not cover, it rests on something weaker."""
    return (rate.basis, {doubt.id for doubt in rate.doubts}) if isinstance(rate, Figure) else None


def _varies(rate: Input) -> bool:
    return isinstance(rate, Figure) and rate.varies
