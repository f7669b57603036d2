"""The schemas of the migration calculator's input and result."""

from collections.abc import Iterator

from catalogs.periods import period_of
from sicli.calculators.fields import Choice, Day, Figure, Flag, Period, Text
from sicli.calculators.records import FieldError, Record, Rows
from sicli.tariffs.months import Months
from sicli.tenders.documents.base import Document, Megawatts, Name, Result
from sicli.tenders.documents.contracts import MOST_CONTRACTS, MOST_MONTHS
from sicli.tenders.migration import PEAKS_AVERAGED, Direction, GeneratorContract, MigrationRequest, PeakDemand

_DIRECTIONS = {
    Direction.TO_FREE: "De regulado a libre",
    Direction.TO_THIRD_PARTY: "De regulado a libre, con otro suministrador",
    Direction.TO_REGULATED: "De libre a regulado",
}


class MigrationDemand(Record):
    model, noun, key = PeakDemand, "Demanda", ("period",)

    period = Period("Mes")
    peak_mw = Megawatts("Demanda máxima en horas de punta (MW)", zero=True)


class MigrationContract(Record):
    model, noun, key = GeneratorContract, "Contrato", ("id",)

    id = Name("Contrato")
    fixed_mw = Megawatts("Potencia fija (MW)")
    allows_migration = Flag("Permite la migración (por omisión, sí)", optional=True)


class MigrationInput(Document):
    model = MigrationRequest

    direction = Choice("Tipo de migración", _DIRECTIONS)
    notice_date = Day("Fecha del aviso a los generadores")
    change_date = Day("Fecha del cambio", optional=True)
    demands = Rows("Demandas del usuario", MigrationDemand, least=1, most=MOST_MONTHS)
    contracts = Rows("Contratos", MigrationContract, least=1, most=MOST_CONTRACTS)

    def field_errors(self, loaded: MigrationRequest) -> Iterator[FieldError]:
        for position, demand in enumerate(loaded.demands):
            if loaded.change_date and demand.period > period_of(loaded.change_date):
                yield FieldError(("demands", position, "period"), "es posterior a la fecha del cambio")
        if len(loaded.counted_demands) < PEAKS_AVERAGED:
            yield FieldError(("demands",), f"debe traer al menos dos meses de {Months(loaded.window)}")
        if not any(contract.allows_migration for contract in loaded.contracts):
            yield FieldError(("contracts",), "ningún contrato permite la migración")


class MigrationShare(Record):
    contract = Text("Contrato")
    fixed_mw = Figure("Potencia fija (MW)")
    migrated_mw = Figure("Potencia que migra (MW)")


class MigrationResult(Result):
    direction = Choice("Tipo de migración", _DIRECTIONS)
    migrated_mw = Figure("Potencia que migra (MW)")
    earliest_change_date = Day("Primera fecha posible del cambio")
    notice_in_time = Flag("Aviso con diez meses de anticipación", optional=True)
    answer_due = Day("Los generadores responden hasta el", optional=True)
    provisional = Flag("Provisional")
    shares = Rows("Reparto por generador", MigrationShare)
