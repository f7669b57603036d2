"""Invented indices and inputs, and ways to run a calculator on them."""

from decimal import Decimal

from marshmallow import ValidationError

from catalogs.entries import Index, Supplier
from catalogs.snapshot import Catalog, Catalogs
from sicli.common.errors import InputError
from sicli.tariffs.calculators import CALCULATORS

BAR_BASE = {
    "TC": "2.578", "IPM": "206.605903", "PR6": "6.24", "PGN": "6.5868", "PCB": "103.21",
    "Pal": "2013.852", "Pcu": "360.553", "DP": "225.54",
}  # fmt: skip
FUEL_BASE = {"PD2_Iquitos": "9.13", "PR6_Iquitos": "7.51", "PD2_Callao": "8.88", "PD2_Cusco": "9.35"}
BAR_RISE = {
    "TC": "2.750", "IPM": "210.5", "PD2": "9.10", "PR6": "6.50", "PGN": "7.10", "PCB": "98",
    "Pal": "1950", "Pcu": "345", "DP": "240",
}  # fmt: skip
VAD_BASE = {"TC": "3.142", "IPM": "198.54096", "IPCu": "315.51", "IPAl": "2579.32"}
VAD_RISE = {
    "TC": "2.750", "IPM": "210.5", "IPCu": "345", "IPAl": "1950", "TA_Cu": "6", "TA_8539.32.00.00": "0",
}  # fmt: skip


def catalogs_with(months):
    rows = {
        (period, name): [Index(period=period, name=name, value=Decimal(value))]
        for period, values in months.items()
        for name, value in values.items()
    }
    names = {"LDS": "LUZ DEL SUR S.A.A.", "EDN": "Edelnor", "INV": "Distribuidora Inventada"}
    suppliers = {code: [Supplier(code=code, name=name)] for code, name in names.items()}
    return Catalogs(indices=Catalog(rows), suppliers=Catalog(suppliers))


def calculate(name, months=None, **inputs):
    """A calculator's JSON. Each input is text, or a list of texts."""
    calculator = next(calculator for calculator in CALCULATORS if calculator.name == name)
    texts = {key: [text] if isinstance(text, str) else text for key, text in inputs.items()}
    try:
        loaded = calculator.input_schema.load(texts)
    except ValidationError as error:
        raise InputError(str(error)) from error
    return calculator.to_json(calculator.run(loaded, catalogs_with(months or {})))


def traced(result, start):
    """The value of the last step that starts with those words."""
    return [step["value"] for step in result["trace"] if step["step"].startswith(start)][-1]


CALLS = {calculator.name: calculator.example for calculator in CALCULATORS}
EXPANSION = CALLS["expand-distributor"]
