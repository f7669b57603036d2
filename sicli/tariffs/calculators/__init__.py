"""The tariff calculators, by topic, each with an example of invented inputs.

A calculator is declared once, by its function's signature, which `signatures` turns into schemas.
"""

from sicli.tariffs.calculators import (
    bars,
    distribution,
    energy,
    expansion,
    generation,
    igv,
    isolated,
    transmission,
)
from sicli.tariffs.calculators.signatures import calculator

_DAY = "2013-06-04"
_EXPANSION: dict[str, str | list[str]] = {
    "peak": "11.79",
    "off_peak": "10.73",
    "power": "17.34",
    "main_toll": "10.08",
    "energy_factor": ["MAT=1.0045", "MAT/AT=1.0062", "AT=1.0118", "AT/MT=1.0071"],
    "power_factor": ["MAT=1.0058", "MAT/AT=1.0049", "AT=1.0153", "AT/MT=1.0064"],
}

TOPICS = {
    "Precios en barra y peajes": (
        calculator(bars.bar_prices, date=_DAY),
        calculator(bars.tolls, date=_DAY),
        calculator(bars.monthly_prices, period="201306", bar="Lima"),
        calculator(bars.reactive, date=_DAY, inductive_kvarh=["1000", "500"], capacitive_kvarh="100"),
        calculator(generation.ppeg, date=_DAY),
        calculator(generation.rationing_cost, date=_DAY, kwh="2500"),
        calculator(transmission.first_year_remuneration, line="Tintaya", operation_date="2013-11-20"),
    ),
    "Distribución": (
        calculator(distribution.sector, date=_DAY, sector="1"),
        calculator(distribution.vad, date=_DAY, company="Luz del Sur", weight=["1=1"], fbp="0.9417"),
        calculator(distribution.rural, date=_DAY, meter="conventional", fp="0.25"),
        calculator(
            energy.energy_weight,
            date=_DAY,
            delivered_peak=["412", "1000"],
            delivered_off_peak=["1024", "3000"],
            mt_peak=["100", "0"],
            mt_off_peak=["200", "0"],
            bt_peak=["100", "0"],
            bt_off_peak=["200", "0"],
            pemt=["1.01", "1.01"],
            pebt=["1.1", "1.1"],
        ),
        calculator(energy.energy_price, date=_DAY, pepp="0.15", pefp="0.10"),
        calculator(igv.figv, date="2010-06-04", price="11.79"),
    ),
    "Sistemas aislados": (
        calculator(isolated.isolated_prices, date=_DAY),
        calculator(isolated.isolated_compensations, date=_DAY),
        calculator(isolated.tariff_limit, date=_DAY, peak="11.79", off_peak="10.73", power="17.34"),
    ),
    "Expansión de precios": (
        calculator(
            expansion.other_bar,
            date=_DAY,
            bar="Lima",
            user_class="free",
            energy_factor="1.02",
            power_factor="1.1",
        ),
        calculator(expansion.expand_distributor, **_EXPANSION),
        calculator(expansion.expand_user, **_EXPANSION, secondary_toll=["MAT=0.15", "AT=0.62", "MT=1.04"]),
    ),
}
CALCULATORS = tuple(one for topic in TOPICS.values() for one in topic)
