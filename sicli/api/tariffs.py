"""One route for each tariff calculator."""

from marshmallow import RAISE

from sicli.api.routing import Arguments, Blueprint
from sicli.http.access import SUPPLIER_OR_STAFF, allow
from sicli.http.context import reading
from sicli.store import catalogs
from sicli.tariffs.calculators import CALCULATORS
from sicli.tariffs.calculators.signatures import TariffCalculator

blueprint = Blueprint("tariffs", "Precios, peajes y cargos regulados, con cada paso y su norma.")


def _add_route(calculator: TariffCalculator) -> None:
    @blueprint.get(f"/tariffs/{calculator.name}", endpoint=calculator.name.replace("-", "_"))
    @allow(*SUPPLIER_OR_STAFF)
    @blueprint.doc(summary=calculator.summary, description=calculator.help)
    @blueprint.arguments(calculator.input_schema, location="query", unknown=RAISE)
    @blueprint.response(200, calculator.result_schema)
    def calculate(query: Arguments) -> object:
        return calculator.run(query, catalogs.current(reading()))


for _calculator in CALCULATORS:
    _add_route(_calculator)
