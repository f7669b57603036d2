"""The tender calculators, each joined to the schemas of its input and result."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib.resources import files
from typing import Any, Generic, TypeVar

from sicli.calculators.calculator import Calculator
from sicli.common.errors import TooLargeError
from sicli.common.spreadsheets import workbook
from sicli.tenders import headlines
from sicli.tenders.award import award
from sicli.tenders.billing import billing
from sicli.tenders.calendar import calendar
from sicli.tenders.chart import supply_curve_svg
from sicli.tenders.documents.award_input import TenderInput
from sicli.tenders.documents.award_output import AwardResult
from sicli.tenders.documents.billing import BillingInput, BillingResult
from sicli.tenders.documents.calendar import CalendarInput, CalendarResult
from sicli.tenders.documents.indexation import IndexationInput, IndexationResult
from sicli.tenders.documents.json_files import read_json
from sicli.tenders.documents.migration import MigrationInput, MigrationResult
from sicli.tenders.documents.problems import GivenDocument, load
from sicli.tenders.documents.workbooks import is_workbook, write_workbook
from sicli.tenders.indexation import indexation
from sicli.tenders.migration import migration

R = TypeVar("R")

MOST_BYTES = 2 * 2**20


@dataclass(frozen=True)
class Chart(Generic[R]):
    """A picture of a result. `svg` takes a width, and `description` is for those who cannot see it."""

    title: str
    description: str
    svg: Callable[[R, int], bytes]


@dataclass(frozen=True, kw_only=True)
class TenderCalculator(Calculator[R]):
    """A calculator whose input is a JSON file or a workbook. `clauses` cites the norm."""

    clauses: str
    headline: Callable[[R], str]
    chart: Chart[R] | None = None

    def read(self, data: bytes) -> GivenDocument:
        """The unchecked document in a JSON file or a workbook, told apart by content."""
        if len(data) > MOST_BYTES:
            raise TooLargeError(f"El archivo pasa del límite de {MOST_BYTES >> 20} MiB.")
        if not is_workbook(data):
            return GivenDocument(read_json(data))
        from sicli.tenders.documents.workbook_input import read_workbook

        return read_workbook(self.input_schema, data)

    def from_bytes(self, data: bytes) -> R:
        document, row_numbers, warnings = self.read(data)
        result: Any = self.calculate(load(self.input_schema, document, row_numbers))
        with_warnings: R = replace(result, warnings=[*warnings, *result.warnings]) if warnings else result
        return with_warnings

    def to_xlsx(self, result: R) -> bytes:
        return workbook({table.title: (table.header, table.rows) for table in self.tables(result)})

    def example_json(self) -> bytes:
        return _example_json(self.name)

    def example_xlsx(self) -> bytes:
        return write_workbook(self.input_schema, self.example)

    def blank_xlsx(self) -> bytes:
        return write_workbook(self.input_schema, {})


def _example_json(name: str) -> bytes:
    """Invented data, marked as such in its title."""
    return files("sicli.tenders").joinpath("examples", f"{name}.json").read_bytes()


AWARD = TenderCalculator(
    name="award",
    title="Adjudicación de una licitación",
    summary="Adjudica una licitación de sobre cerrado.",
    clauses="Anexo 2",
    input_schema=TenderInput(),
    calculate=award,
    result_schema=AwardResult(),
    example=json.loads(_example_json("award")),
    headline=headlines.of_award,
    chart=Chart(
        "Curva de oferta y demanda",
        "Las ofertas en orden de precio, frente a la demanda y al precio máximo. La tabla de ofertas trae "
        "los mismos datos.",
        supply_curve_svg,
    ),
)
CALENDAR = TenderCalculator(
    name="calendar",
    title="Cronograma de una licitación",
    summary="Calcula los plazos en días hábiles.",
    clauses="artículos 4.6, 5 y 6",
    input_schema=CalendarInput(),
    calculate=calendar,
    result_schema=CalendarResult(),
    example=json.loads(_example_json("calendar")),
    headline=headlines.of_calendar,
)
INDEXATION = TenderCalculator(
    name="indexation",
    title="Reajuste de precios de los contratos",
    summary="Reajusta los precios de los contratos.",
    clauses="Anexos 1 y D",
    input_schema=IndexationInput(),
    calculate=indexation,
    result_schema=IndexationResult(),
    example=json.loads(_example_json("indexation")),
    headline=headlines.of_indexation,
)
BILLING = TenderCalculator(
    name="billing",
    title="Facturación mensual de los contratos",
    summary="Factura un mes de suministro.",
    clauses="cláusulas 11 y 12, Anexo B",
    input_schema=BillingInput(),
    calculate=billing,
    result_schema=BillingResult(),
    example=json.loads(_example_json("billing")),
    headline=headlines.of_billing,
)
MIGRATION = TenderCalculator(
    name="migration",
    title="Migración de un usuario",
    summary="Reparte entre los generadores la potencia de un usuario que cambia de mercado.",
    clauses="cláusula 8.2",
    input_schema=MigrationInput(),
    calculate=migration,
    result_schema=MigrationResult(),
    example=json.loads(_example_json("migration")),
    headline=headlines.of_migration,
)

_ALL: tuple[TenderCalculator[Any], ...] = (AWARD, CALENDAR, INDEXATION, BILLING, MIGRATION)
CALCULATORS = {calculator.name: calculator for calculator in _ALL}
