"""Who shares a meter, and which part of its charges per kW falls to each supplier."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from sicli.charges.doubts import Doubt, DoubtId, Doubts
from sicli.charges.metering.curve_checks import CurveChecks
from sicli.charges.metering.same_readings import same_readings
from sicli.charges.month import Key, key_of
from sicli.charges.served import Served
from sicli.common.exact import plain, rounded, trimmed
from validators.model.layouts import INVOICES, Field
from validators.model.records import Invoice

_NEARLY_EQUAL = Decimal("0.005")


def _doubt(cause: str) -> Doubts:
    return (Doubt(DoubtId.SHARED_METER, cause),)


_SHARED = _doubt("Otro suministrador declara el mismo medidor en el mes.")
_SAME_READINGS = _doubt(
    "Otro suministrador declara las mismas lecturas. Las tablas no dicen si se reparten el medidor por "
    "igual o si ambos facturan la misma energía."
)
_NO_INVOICE = _doubt("Otro suministrador del medidor aún no presenta su factura: se usa la curva propia.")
_GUESSED = _doubt("Las tablas no dicen si cada suministrador declara el medidor entero o solo su parte.")


@dataclass(frozen=True, slots=True)
class Split:
    """One supplier's part of an amount, by weights that never come from what anyone billed."""

    weights: Mapping[Key, Decimal]
    rule: str
    source: str

    def part(self, key: Key, whole: Decimal) -> Decimal:
        """Rounded so that the parts add up to the whole."""
        total = sum(self.weights.values())
        before = sum(weight for other, weight in self.weights.items() if other < key)
        return rounded(whole * (before + self.weights[key]) / total, 2) - rounded(whole * before / total, 2)

    def arithmetic(self, key: Key, whole: Decimal) -> str:
        return f"{plain(whole)} × {plain(self.weights[key])} / {sum(self.weights.values())}"


@dataclass(frozen=True, slots=True)
class Sharing:
    """How one invoice relates to the other suppliers of its meter."""

    is_shared: bool = False
    doubts: Doubts = ()  # on every charge
    demand_doubts: Doubts = ()  # on the charges per kW
    is_hidden: bool = False  # judging it would show its supplier another's filings
    in_turn: Sequence[Key] = ()  # who served before or after it in the month
    alongside: Sequence[Key] = ()  # who served on the same days
    by_days: Split | None = None
    by_power: Split | None = None  # applies if they all filed the whole meter's curve
    bills: Mapping[Key, Invoice] = field(default_factory=dict)  # that tell whether `by_power` applies
    same_maxima: bool = False  # those in `by_power` declare the same demands

    def split_for(self, amount: Decimal, billed_in: Field) -> Split | None:
        """`amount` is what the invoice's own demand gives.

        Equal curves are either equal parts, and each owes that amount, or one curve filed twice, and they
        owe it between them. The reading that is nearer to the bills is taken.
        """
        if self.by_days or not self.by_power:
            return self.by_days
        billed = {
            key: soles for key, bill in self.bills.items() if (soles := bill.optional(billed_in)) is not None
        }
        off_if_equal_parts = sum(abs(soles - amount) for soles in billed.values())
        off_if_one_curve = sum(abs(soles - self.by_power.part(key, amount)) for key, soles in billed.items())
        return self.by_power if off_if_one_curve < off_if_equal_parts else None


_ALONE = Sharing()


class SharedMeters:
    def __init__(self, served: Served, checks: CurveChecks, viewer: str | None) -> None:
        self._month, self._served, self._checks, self._viewer = served.month, served, checks, viewer

    def same_customer(self, key: Key, other: Key, period: str) -> bool:
        """Whether another supplier's rows of that month bear on this month's invoice."""
        served = self._served
        has_contracts = bool(served.contracts(key) and served.contracts(other, period))
        return has_contracts and served.ruc(key) == served.ruc(other, period)

    def of(self, invoice: Invoice) -> Sharing:
        key, month = key_of(invoice), self._month
        others = [k for k in month.filers[key.meter] if k != key and self.same_customer(key, k, month.period)]
        if not others:
            return _ALONE
        bills = {k: bill for k in sorted((key, *others)) if (bill := month.invoice(k))}
        all_invoiced = len(bills) > len(others)
        if self._viewer:
            return Sharing(is_shared=True, doubts=_SHARED, is_hidden=all_invoiced)
        copies = [k for k in others if same_readings(month.whole_curves.get(key), month.whole_curves.get(k))]
        doubts = _SAME_READINGS if copies else ()
        if not all_invoiced:
            return Sharing(is_shared=True, doubts=doubts + _NO_INVOICE)

        in_turn = [k for k in others if self._served.took_turns(key, k, month.period)]
        alongside = [k for k in others if k not in in_turn]
        alike = [k for k in alongside if k in copies or self._may_be_one_curve(invoice, bills[k])]
        if alongside:
            is_guess = bool(in_turn or alike) or not all(map(self._is_reliable, (key, *alongside)))
        else:  # who served the day of the change is a guess, unless the contracts leave no doubt
            is_guess = sum(len(self._served.days(k, month.period)) for k in bills) > len(
                self._served.contracts(key).cycle
            )
        metered = [k for k in (key, *alike) if month.curve(k)]
        return Sharing(
            is_shared=True,
            doubts=doubts,
            demand_doubts=_GUESSED if is_guess and not copies else (),
            in_turn=in_turn,
            alongside=alongside,
            by_days=self._by_days([key, *in_turn]) if in_turn else None,
            by_power=self._by_power([key, *alike]) if alike else None,
            bills={k: bills[k] for k in metered or (key, *alike)},
            same_maxima=all(_same_maxima(invoice, bills[k]) for k in alike),
        )

    def _is_reliable(self, key: Key) -> bool:
        """A whole month's curve that its invoice agrees with is that supplier's own part."""
        period = self._month.period
        return (
            self._month.curve(key) is not None
            and not self._checks.of(key, period).curve
            and len(self._served.days(key, period)) == len(self._served.contracts(key).cycle)
        )

    def _may_be_one_curve(self, one: Invoice, other: Invoice) -> bool:
        """As when only one of them files it, or both do and round it in two ways."""
        curves = [curve.every_day for each in (one, other) if (curve := self._month.curve(key_of(each)))]
        energies = [Decimal(blocks.peak_energy + blocks.off_peak_energy) for blocks in curves]
        return len(curves) == 1 or _same_maxima(one, other) or (bool(curves) and _nearly_equal(*energies))

    def _by_days(self, keys: Sequence[Key]) -> Split:
        days = {key: Decimal(count) for key, count in self._served.days_in_turn(keys).items()}
        return Split(_usable(days), "por días de suministro", "Un suministrador sucede a otro en el mes")

    def _by_power(self, keys: Sequence[Key]) -> Split:
        def mean_mw(key: Key) -> Decimal:
            service = self._served.contracts(key)
            mw_days = sum(
                (term.contract.contracted_mw * len(term.days) for term in service.terms), Decimal(0)
            )
            return trimmed(rounded(mw_days / len(service.cycle), 4))

        return Split(
            _usable({key: mean_mw(key) for key in keys}),
            "por potencia contratada",
            "D.S. 009-93-EM, Art. 137.d",
        )


def _usable(weights: dict[Key, Decimal]) -> dict[Key, Decimal]:
    return weights if any(weights.values()) else dict.fromkeys(weights, Decimal(1))


def _same_maxima(one: Invoice, other: Invoice) -> bool:
    return all(
        _nearly_equal(one.required(field), other.required(field))
        for field in (INVOICES.peak_mw, INVOICES.off_peak_mw)
    )


def _nearly_equal(one: Decimal, other: Decimal) -> bool:
    return abs(one - other) < max(one, other) * _NEARLY_EQUAL
