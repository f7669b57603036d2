"""The calculators that `sicli tariffs` and the API offer. Each is declared once, by its signature."""

from sicli.tariffs.calculators import bars, distribution, energy, expansion, isolated
from sicli.tariffs.calculators.calculator import Calculator

CALCULATORS = tuple(
    Calculator.of(function)
    for function in (
        bars.bar_prices,
        bars.tolls,
        bars.monthly_prices,
        bars.reactive,
        isolated.isolated_prices,
        isolated.tariff_limit,
        expansion.other_bar,
        expansion.expand_distributor,
        expansion.expand_user,
        distribution.sector,
        distribution.vad,
        distribution.rural,
        energy.energy_weight,
        energy.energy_price,
    )
)
