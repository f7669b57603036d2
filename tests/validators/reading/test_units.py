from decimal import Decimal

import pytest

from validators.reading.units import in_kilo, stated_in, unit_in, zone_in


@pytest.mark.parametrize(
    ("symbol", "names"),
    [
        (
            "kWh",
            "kW·h; kW/h; kW-h; kW.h; KW H; kW⋅h; kW x h; kilovatios-hora; KWH_HP; kWhDel; kWh hora punta",
        ),
        ("kW", "Demanda (kW); KW_HP; kW HFP; kW hora punta; kW H.P.; S/ por kW-mes; kilowatts"),
        ("kVARh", "kvar·h; kVAr/h; Reactiva [kVAR-h]"),
        ("Wh", "Wh; Energía (W·h)"),
        ("W", "W; Potencia (W); Unidad: W"),
        ("MWh", "MW.h; megavatio hora"),
    ],
)
def test_a_quantity_is_known_however_it_is_spelled(symbol, names):
    for name in names.split("; "):
        assert (name, unit_in(name).quantities, unit_in(name).scale) == (name, {symbol}, 1)


@pytest.mark.parametrize(
    ("scale", "names"),
    [
        (1000, "(kWh x 1000); kWh*1,000; kWhx1000; miles de kWh; 10³ kWh; kWh x10^3; S/ (000); kWh (1000)"),
        (10**6, "millones de soles; MM US$"),
        (Decimal("0.001"), "kWh x 0.001"),
        (None, "kWh/1000; Pérdidas (%)"),
        (1, "01/10/2013; MAX 10; Campo (10); Milagros"),
    ],
)
def test_a_scale_is_what_a_value_must_be_multiplied_by(scale, names):
    for name in names.split("; "):
        assert (name, unit_in(name).scale) == (name, scale)


@pytest.mark.parametrize(
    ("line", "stated"),
    [
        ("Unidad de medida: MWh", [{"MWh"}]),
        ("Julio 2013 (MWh)", [{"MWh"}]),
        ("Energía en kWh, demanda en MW", [{"kWh"}, {"MW"}]),
        ("Potencia contratada: 5 MW", []),
        ("Máxima demanda (kW): 320", []),
        ("Central de 20 MW", []),
        ("Tipo de cambio del US$", []),
        ("No incluye el 18% de IGV", []),
    ],
)
def test_a_line_states_a_unit_unless_it_gives_one_figure(line, stated):
    assert [unit.quantities for unit in stated_in(line)] == stated


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("All timestamps are in UTC", 0),
        ("Fecha (GMT-05:00)", -300),
        ("Hora de Lima", -300),
        ("UTC+1", 60),
        ("Time zone: Europe/Madrid", None),
    ],
)
def test_a_time_zone_is_read_as_minutes_ahead_of_utc(text, minutes):
    assert zone_in(text).minutes == minutes


def test_a_quantity_converts_to_its_thousands():
    assert [in_kilo(symbol) for symbol in ("Wh", "MVAR")] == [("kWh", Decimal("0.001")), ("kVAR", 1000)]
