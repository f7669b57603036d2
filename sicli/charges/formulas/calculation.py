"""Gathers one charge's inputs, steps and doubts, and gives its verdict."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from math import prod
from typing import Literal

from sicli.charges.doubts import Doubt, DoubtId, Lack, one_per_id
from sicli.charges.figures import CALCULATED, Figure, Input, Missing
from sicli.charges.metering.demands import Demands
from sicli.charges.metering.sharing import Split
from sicli.charges.month import key_of
from sicli.charges.rates.invoice_rates import InvoiceRates
from sicli.charges.rates.other_rates import Explanation, OtherRates
from sicli.charges.results import Charge, Verdict
from sicli.common.exact import plain, rounded
from sicli.common.trace import Basis, Step
from validators.model.layouts import Field
from validators.model.records import Invoice

TOLERANCE = Decimal("0.005")
_PRACTICE_TOLERANCE = Decimal("0.0005")  # at 0.5%, a wrong bill would often match some practice by chance
_LEAST_TOLERANCE = Decimal(1)
_UNIT_RATIOS = (100, 1000)  # céntimos for soles; thousands of soles, or kWh for MWh
_UNIT_TOLERANCE = Decimal("0.1")  # the bill may be wrong as well as in another unit
_NO_CURVE = Doubt(
    DoubtId.NO_CURVE, "Sin la curva del mes, la energía y la demanda son las que dice la factura."
)
_JOINT_BILLING = Lack("la facturación conjunta: otro suministrador declara el mismo medidor en el mes")
_PART_MONTH = Doubt(
    DoubtId.PART_MONTH,
    "La tarifa cambió en el mes y se promedia entero, pero el suministro cubre solo una parte.",
)


@dataclass(frozen=True, slots=True)
class Amount:
    """What one way of billing gives, in soles. `inputs` are those that only this way uses."""

    name: str
    arithmetic: str
    value: Decimal
    inputs: Sequence[Figure] = ()


def product(name: str, factors: Sequence[Decimal], inputs: Sequence[Figure] = ()) -> Amount:
    return Amount(name, " × ".join(map(plain, factors)), rounded(prod(factors, start=Decimal(1)), 2), inputs)


def tolerance_of(expected: Decimal, tolerance: Decimal = TOLERANCE) -> Decimal:
    """In soles."""
    return max(_LEAST_TOLERANCE, abs(expected) * tolerance)


def matches(billed: Decimal, expected: Decimal, tolerance: Decimal = TOLERANCE) -> bool:
    return abs(billed - expected) <= tolerance_of(expected, tolerance)


def _unit_doubts(billed: Decimal, expected: Decimal) -> Iterator[Doubt]:
    smaller, larger = sorted((billed, expected))
    for ratio in _UNIT_RATIOS:
        if smaller > 0 and abs(smaller * ratio - larger) <= larger * _UNIT_TOLERANCE:
            side = "mayor" if billed > expected else "menor"
            yield Doubt(DoubtId.AMOUNT_UNIT, f"Lo facturado es unas {ratio:,} veces {side} que lo esperado.")


@dataclass(frozen=True, slots=True)
class Bill:
    """One invoice with all that a formula may ask about it."""

    rates: InvoiceRates
    demands: Demands
    other_rates: OtherRates

    def explanations(self, fields: Sequence[Field], amount: Callable[..., Decimal]) -> Iterator[Explanation]:
        """What `amount`, a function of the rates in `fields`, gives with the rates of an honest mistake."""
        return self.other_rates.explain(self.demands.filed, self.rates, fields, amount)


@dataclass(frozen=True, slots=True)
class RegulatedCharge:
    """A charge that has a field of its own in Table 5. `source` gives its legal basis in a billed month."""

    id: str
    label: str
    billed_in: Field
    source: Callable[[str], str]
    formula: Callable[["Calculation", "Bill"], Charge]

    def start(self, rates: InvoiceRates) -> "Calculation":
        return Calculation(
            self.id, rates.invoice, rates.billed(self.billed_in), self.source(rates.invoice.period)
        )


class Calculation:
    """One charge being worked out. It goes on past a missing input, so that the result names all of them."""

    def __init__(self, charge: str, invoice: Invoice, billed: Input | None, source: str) -> None:
        self._charge, self._key, self.source = charge, key_of(invoice), source
        self._steps: list[Step] = []
        self._basis: Basis | None = None
        self.billed = billed if isinstance(billed, Figure) else None
        self.lacks: list[Lack] = list(billed.lacks) if isinstance(billed, Missing) else []
        self.doubts: list[Doubt] = []
        self.split: Split | None = None
        self._doubts_if_under: Iterable[Doubt] = ()
        self._lack_of_days: Missing | None = None
        self._is_part_month = self._has_mean_by_days = self._lacks_curve = False

    def take(self, given: Input) -> Decimal:
        """Adds an input to the trace and gives its value. A missing one gives 0, which is never judged."""
        if isinstance(given, Missing):
            self.lacks += given.lacks
            return Decimal(0)
        self._steps += given.trace
        self.doubts += given.doubts
        self._has_mean_by_days |= given.varies
        return given.value

    def take_main(self, rate: Input) -> Decimal:
        """Takes the rate that gives the charge its basis."""
        self._basis = rate.basis if isinstance(rate, Figure) else None
        return self.take(rate)

    def take_energy(self, demands: Demands, unit: Literal["kWh", "MWh"]) -> Decimal:
        self._is_part_month, self._lacks_curve = demands.is_part_month, not demands.has_curve
        return self.take(demands.energy(unit))

    def take_meter(self, demands: Demands) -> bool:
        """Takes what any charge per kW must know of its meter, and says whether the charge can be judged."""
        self.doubts += demands.sharing.doubts + demands.sharing.demand_doubts
        self._is_part_month, self._lacks_curve = demands.is_part_month, not demands.has_curve
        if demands.sharing.is_hidden:
            self.lacks.append(_JOINT_BILLING)
            return False
        self._doubts_if_under, self._lack_of_days = demands.doubts_if_underbilled(), demands.lack_of_days()
        return True

    def judge(
        self, expected: Amount, practices: Iterable[Amount] = (), explanations: Iterable[Explanation] = ()
    ) -> Charge:
        """Gives the verdict. A difference is firm only if no practice and no explanation fits the bill."""
        if self._lack_of_days:
            ceiling = replace(expected, name="Tope de lo esperado, por el mes completo (S/)")
            return self.judge_by_ceiling(self._lack_of_days, ceiling, practices)
        if self.lacks or self.billed is None:
            return self.not_computable()
        due, billed = self.show(expected, self.source), self.billed.value
        if matches(billed, due):
            return self.result(Verdict.OK, due)
        if practice := self._practice_followed(billed, practices):
            return self.result(Verdict.ALTERNATIVE, due, practice)
        self.doubts += self._doubts_that_explain(billed, explanations)
        if billed < due:
            self.doubts += self._doubts_if_under
        return self.result(Verdict.OVER if billed > due else Verdict.UNDER, due)

    def judge_by_ceiling(self, lack: Missing, ceiling: Amount, practices: Iterable[Amount]) -> Charge:
        """What can still be said when the expected amount is only known to be at most `ceiling`."""
        is_bounded = not self.lacks
        if self._lack_of_days:
            lack, self.split = self._lack_of_days, None
        self.take(lack)
        if not is_bounded or self.billed is None:
            return self.not_computable()
        billed = self.billed.value
        is_above = billed > (most := self._own_part(ceiling.value)) and not matches(billed, most)
        # A prorated bill may match a whole month's practice by chance.
        if (is_above or not self._lack_of_days) and (practice := self._practice_followed(billed, practices)):
            return self.result(Verdict.ALTERNATIVE, None, practice)
        self.show(ceiling)
        return self.result(Verdict.OVER, most) if is_above else self.not_computable()

    def not_computable(self) -> Charge:
        return self.result(Verdict.NOT_COMPUTABLE, None)

    def show(self, amount: Amount, source: str = CALCULATED) -> Decimal:
        """Adds an amount to the trace, and gives this invoice's part of it."""
        for given in amount.inputs:
            self.take(given)
        self._steps.append(Step(f"{amount.name} = {amount.arithmetic}", amount.value, source))
        if split := self.split:
            step = (
                f"Parte de {self._key.supplier}, {split.rule} = {split.arithmetic(self._key, amount.value)}"
            )
            self._steps.append(Step(step, self._own_part(amount.value), split.source))
        return self._own_part(amount.value)

    def result(self, verdict: Verdict, expected: Decimal | None, practice: str | None = None) -> Charge:
        billed = self.take(self.billed) if self.billed else None
        if billed is not None and expected is not None:
            self._steps.append(Step("Diferencia = facturado − esperado (S/)", billed - expected, CALCULATED))
            is_explained = any(doubt.id is DoubtId.CURVE_MISMATCH for doubt in self.doubts)
            if verdict in (Verdict.OVER, Verdict.UNDER) and not is_explained:
                self.doubts += _unit_doubts(billed, expected)
        if lacks := tuple(dict.fromkeys(self.lacks)):
            self.doubts.insert(0, Doubt(DoubtId.MISSING_INPUT, f"Falta {Missing(lacks)}."))
        if self._lacks_curve and verdict not in (Verdict.OVER, Verdict.NOT_COMPUTABLE):
            self.doubts.append(_NO_CURVE)
        if self._is_part_month and self._has_mean_by_days:
            self.doubts.append(_PART_MONTH)
        doubts, trace = one_per_id(self.doubts), tuple(self._steps)
        return Charge(self._charge, billed, expected, verdict, self._basis, doubts, lacks, trace, practice)

    def _own_part(self, soles: Decimal) -> Decimal:
        return self.split.part(self._key, soles) if self.split else soles

    def _doubts_that_explain(self, billed: Decimal, explanations: Iterable[Explanation]) -> Iterable[Doubt]:
        """The first doubt of each kind whose amount the bill fits."""
        found: dict[DoubtId, Doubt] = {}
        for doubt, least, most in explanations:
            nearest = min(max(billed, self._own_part(least)), self._own_part(most))
            if matches(billed, nearest, _PRACTICE_TOLERANCE):
                found.setdefault(doubt.id, doubt)
        return found.values()

    def _practice_followed(self, billed: Decimal, practices: Iterable[Amount]) -> str | None:
        for practice in practices:
            if matches(billed, self._own_part(practice.value), _PRACTICE_TOLERANCE):
                self.show(practice, "Otra fórmula en uso, lo que no significa que sea conforme a la norma")
                return practice.name
        return None
