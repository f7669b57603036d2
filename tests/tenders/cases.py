"""Invented cases, whose results were model-computed apart from this code."""

import json

from sicli.tenders.calculators import CALCULATORS


def run(calculator, document):
    chosen = CALCULATORS[calculator]
    return chosen.to_json(chosen.from_bytes(json.dumps(document).encode()))


def offer(name, mw, peak, off_peak=None, **more):
    prices = {"peak_price": peak, "off_peak_price": off_peak or peak}
    return {"id": name, "bidder": name[0], "mw": str(mw), **prices, **more}


def demand(distributor, category, fixed, variable=0):
    power = {"fixed_mw": str(fixed), "variable_mw": str(variable)}
    return {"distributor": distributor, "point": "P1", "category": category, **power}


def tender(offers, mw=100, firm=None, **more):
    firm = {offer["bidder"]: 1000 for offer in offers} | (firm or {})
    return {
        "peak_weight": "0.235",
        "price_cap": "12.00",
        "hydro_discount": "0.85",
        "lottery_seed": 1,
        "demand": [demand("X", "regulated", mw)],
        "bidders": [{"id": bidder, "firm_mw": str(power)} for bidder, power in firm.items()],
        "offers": offers,
    } | more


def sealed_bids(**more):
    offers = [
        offer("A1", 80, "11.50", "10.40"),
        offer("A2", 60, "12.20", "10.60"),
        offer("B1", 70, "12.00", "10.90"),
        offer("C1", 50, "11.60", "11.02"),
        offer("E1", 10, "12.00", "12.00"),
        offer("H1", 60, "12.60", "11.70", new_hydro=True),
        offer("H2", 40, "13.00", "12.20", new_hydro=True),
        offer("N1", 60, "12.40", "11.35", indivisible=True),
        offer("O1", 20, "12.50", "11.60", new_hydro=True, optional=True, start_month=13),
        offer("O2", 40, "11.80", "10.80", optional=True, start_month=19),
        offer("O3", 30, "13.00", "12.00", optional=True, start_month=13),
    ]
    rows = [
        demand("X", "regulated", 125, 25),
        demand("X", "free", 25, 5),
        demand("Y", "regulated", 80, 10),
        demand("Y", "free", 25, 5),
    ]
    return tender(offers, firm={"A": 100}, demand=rows) | more


def contract(name="G1", peak="11.50", off_peak="10.40", **more):
    base = {"TC0": "2.578", "IPP0": "184.0", "IPM0": "206.605903", "PGN0": "6.5868"}
    return {
        "id": name,
        "call_date": "2013-05-02",
        "peak_price": peak,
        "off_peak_price": off_peak,
        **base,
    } | more


JUNE = {"period": "201306", "TC": "2.750", "IPP": "186.0", "IPM": "210.5", "PGN": "6.8000"}


def three_generators(lima="70", ventanilla="40", **more):
    return {
        "period": "201306",
        "contracts": [
            contract("G1", "11.50", "10.40", d="0.20", g="0.80", fixed_mw=50, variable_mw=10),
            contract("G2", "12.00", "10.90", d="0.10", g="0.90", fixed_mw=30, variable_mw=3),
            contract("G3", "12.60", "11.70", d="1", fixed_mw=20, variable_mw=4),
        ],
        "indices": [JUNE],
        "bars": [{"id": "Lima", "demand_mw": lima}, {"id": "Ventanilla", "demand_mw": ventanilla}],
        "energy": [
            {"bar": "Lima", "to_day": 3, "peak_mwh": 900, "off_peak_mwh": 2700},
            {"bar": "Lima", "from_day": 4, "peak_mwh": 8100, "off_peak_mwh": 24300},
            {"bar": "Ventanilla", "to_day": 3, "peak_mwh": 500, "off_peak_mwh": 1500},
            {"bar": "Ventanilla", "from_day": 4, "peak_mwh": 4500, "off_peak_mwh": 13500},
        ],
        "charges": [{"name": "Peaje", "power": "10.08"}],
    } | more


def column(rows, value, key="id"):
    return {row[key]: row[value] for row in rows}
