"""The row schemas that the indexation and billing inputs share."""

from collections.abc import Iterator
from functools import partial
from typing import Any, ClassVar

from catalogs.periods import period_of
from sicli.calculators.fields import Day, Number, Period
from sicli.calculators.records import FieldError, Record, all_or_none
from sicli.tenders.documents.base import Index, Name, Price, Proportion
from sicli.tenders.indexation import Bar, Contract, MonthlyIndices
from sicli.tenders.indexation.contract import ENERGY_TERMS, INDICES, POWER_TERMS

MOST_CONTRACTS, MOST_BARS, MOST_MONTHS = 50, 50, 360

_Coefficient = partial(Proportion, zero=True, optional=True)
_Factor = partial(Number, most=100, optional=True)
_LAST_UPDATE = ("last_update", "last_factor_p", "last_factor_e")


class ContractTerms(Record):
    model: ClassVar[type[Contract]] = Contract
    noun, key = "Contrato", ("id",)

    id = Name("Contrato")
    call_date = Day("Fecha de la convocatoria")
    power_price = Price("Precio de potencia (S/ por kW-mes)", optional=True)
    peak_price = Price("Precio en punta (ctm/kWh)")
    off_peak_price = Price("Precio fuera de punta (ctm/kWh)")
    a = _Coefficient("a")
    b = _Coefficient("b")
    d = _Coefficient("d")
    e = _Coefficient("e")
    f = _Coefficient("f")
    g = _Coefficient("g")
    cb = _Coefficient("cb")
    TC0 = Index("TC0")
    IPP0 = Index("IPP0")
    IPM0 = Index("IPM0")
    PD20 = Index("PD20")
    PR60 = Index("PR60")
    PGN0 = Index("PGN0")
    PCB0 = Index("PCB0")
    last_update = Period("Mes del último reajuste", optional=True)
    last_factor_p = _Factor("Último Factor_p", places=4)
    last_factor_e = _Factor("Último Factor_e", places=4)

    def build(self, values: dict[str, Any]) -> object:
        coefficients = {name: values.pop(name) for name in POWER_TERMS | ENERGY_TERMS if name in values}
        base = {name: values.pop(f"{name}0") for name in INDICES if f"{name}0" in values}
        return super().build({**values, "coefficients": coefficients, "base_indices": base})

    def field_errors(self, loaded: Contract) -> Iterator[FieldError]:
        yield from all_or_none({name: getattr(loaded, name) for name in _LAST_UPDATE})
        yield from all_or_none({name: loaded.coefficients.get(name) for name in POWER_TERMS})
        for terms in (POWER_TERMS, ENERGY_TERMS):
            given = [loaded.coefficients[name] for name in terms if name in loaded.coefficients]
            if (given or terms is ENERGY_TERMS) and not 0 < sum(given) <= 1:
                message = (
                    f"{' + '.join(terms)} suman {sum(given)}; deben sumar más de 0 y no más de 1 (Anexo 1)"
                )
                yield FieldError((next(iter(terms)),), message)
        if loaded.off_peak_price > loaded.peak_price:
            yield FieldError(
                ("off_peak_price",), f"supera al precio en punta, {loaded.peak_price} (art. 3.21)"
            )
        if loaded.last_update and loaded.last_update <= period_of(loaded.call_date):
            yield FieldError(("last_update",), "debe ser posterior al mes de la convocatoria")


class ContractIndices(Record):
    noun, key = "Índices", ("period",)

    period = Period("Mes")
    TC = Index("TC")
    IPP = Index("IPP")
    IPM = Index("IPM")
    PD2 = Index("PD2")
    PR6 = Index("PR6")
    PGN = Index("PGN")
    PCB = Index("PCB")

    def build(self, values: dict[str, Any]) -> object:
        return MonthlyIndices(values.pop("period"), values)


class ContractBar(Record):
    model: ClassVar[type[Bar]] = Bar
    noun, key = "Barra", ("id",)

    id = Name("Barra")
    substation = Name("Subestación base", optional=True)
    kv = Number("Tensión (kV)", 1000, optional=True)
    power_factor = _Factor("Factor nodal de potencia")
    peak_factor = _Factor("Factor nodal en punta")
    off_peak_factor = _Factor("Factor nodal fuera de punta")

    def field_errors(self, loaded: Bar) -> Iterator[FieldError]:
        names = ("power_factor", "peak_factor", "off_peak_factor")
        yield from all_or_none({name: getattr(loaded, name) for name in names})
