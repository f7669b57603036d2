"""The catalogs' files and columns, as data."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Generic

from catalogs import entries, kinds
from catalogs.rate_names import RateName
from catalogs.snapshot import E

CatalogRow = dict[str, str]
"""Its catalog's columns as canonical text, empty or not. A stored row lacks those of later formats."""

CatalogRows = dict[str, list[CatalogRow]]
"""By catalog name. This is how each version is stored."""


@dataclass(frozen=True, slots=True)
class CatalogColumn:
    """A catalog's column. A file may lack an `optional` one. Its cells may be empty, as if `open_ended`."""

    name: str
    label: str
    kind: kinds.Kind
    optional: bool = False
    open_ended: bool = False
    since_format: int = 1


@dataclass(frozen=True, slots=True)
class CatalogTable(Generic[E]):
    """A catalog's file. `subject` columns say what a row describes; with `valid_from` they are its key."""

    name: str
    title: str
    entry: Callable[..., E]
    subject: tuple[str, ...]
    columns: tuple[CatalogColumn, ...]

    @property
    def file_name(self) -> str:
        return f"{self.name}.csv"

    @property
    def key(self) -> tuple[str, ...]:
        return (*self.subject, "valid_from")

    def values(self, row: Mapping[str, str]) -> dict[str, Hashable]:
        """The cells that are filled, typed."""
        return {c.name: c.kind.parse(row[c.name]) for c in self.columns if row.get(c.name)}


RETRACTED = CatalogColumn("retracted", "Retirar la fila", kinds.FLAG, optional=True)
# A row has this cell only while nothing but published history vouches for its code.
ORIGIN = CatalogColumn("origin", "Origen", kinds.Kind("history", {"history": "history"}.get), optional=True)
FROM_HISTORY = "history"

_CODE = CatalogColumn("code", "Código", kinds.CODE)
_NAME = CatalogColumn("name", "Nombre", kinds.TEXT)
_AREA = CatalogColumn("demand_area", "Área de demanda", kinds.AREA)
_PERIOD = CatalogColumn("period", "Mes", kinds.PERIOD)
_SECTOR = CatalogColumn("sector", "Sector típico", kinds.SECTOR, optional=True)


def _code_list(
    name: str, title: str, entry: Callable[..., E], *extra: CatalogColumn, code: CatalogColumn = _CODE
) -> CatalogTable[E]:
    valid_from = CatalogColumn("valid_from", "Vigente desde", kinds.DATE, optional=True)
    valid_to = CatalogColumn("valid_to", "Vigente hasta", kinds.DATE, optional=True)
    return CatalogTable(name, title, entry, ("code",), (code, _NAME, *extra, valid_from, valid_to))


def _rates(
    name: str, title: str, entry: Callable[..., E], subject: tuple[str, ...], *columns: CatalogColumn
) -> CatalogTable[E]:
    valid_from = CatalogColumn("valid_from", "Vigente desde", kinds.DATE)
    valid_to = CatalogColumn("valid_to", "Vigente hasta", kinds.DATE, open_ended=True)
    source = CatalogColumn("source", "Fuente", kinds.TEXT, optional=True)
    return CatalogTable(name, title, entry, subject, (valid_from, valid_to, *columns, source))


SUPPLIERS = _code_list(
    "suppliers",
    "Empresas suministradoras",
    entries.Supplier,
    CatalogColumn("kind", "Tipo de empresa", kinds.choice(**kinds.SUPPLIER_KINDS), optional=True),
    CatalogColumn("succeeded_by", "Absorbida por", kinds.CODE, optional=True, since_format=3),
)
BARS = _code_list(
    "bars",
    "Barras",
    entries.Bar,
    CatalogColumn("kv", "Tensión (kV)", kinds.POSITIVE, optional=True),
    CatalogColumn("reference", "Es Barra de Referencia de Generación", kinds.FLAG, optional=True),
)
SUPPLIES = _code_list(
    "supplies",
    "Suministros de usuarios libres",
    entries.Supply,
    CatalogColumn("demand_area", "Área de demanda", kinds.AREA, optional=True),
    CatalogColumn("level", "Nivel de tensión", kinds.LEVEL, optional=True),
    CatalogColumn("stages", "Etapas desde la BRG", kinds.STAGE_LIST, optional=True),
    CatalogColumn("distributor", "Distribuidora", kinds.TEXT, optional=True),
    _SECTOR,
    CatalogColumn("large_user", "Es gran usuario", kinds.FLAG, optional=True),
    CatalogColumn("billing_day", "Día de cierre del ciclo", kinds.BILLING_DAY, optional=True, since_format=3),
)
RENEWALS = _code_list(
    "renewals",
    "Tipos de renovación",
    entries.Renewal,
    CatalogColumn("automatic", "Es automática", kinds.FLAG, optional=True),
)
UBIGEO = _code_list(
    "ubigeo", "Distritos (ubigeo)", entries.Code, code=CatalogColumn("code", "Código", kinds.UBIGEO)
)
CIIU = _code_list(
    "ciiu", "Actividades (CIIU)", entries.Code, code=CatalogColumn("code", "Código", kinds.CIIU)
)
MAIN_TOLLS = _rates(
    "main_tolls",
    "Peajes por transmisión principal y garantizada",
    entries.MainToll,
    ("user_class",),
    CatalogColumn("user_class", "Clase de usuario", kinds.choice(**kinds.USER_CLASSES)),
    CatalogColumn("soles_per_kw_month", "Peaje (S/ por kW-mes)", kinds.NUMBER),
)
SECONDARY_TOLLS = _rates(
    "secondary_tolls",
    "Peajes por transmisión secundaria y complementaria",
    entries.SecondaryToll,
    ("demand_area", "level"),
    _AREA,
    CatalogColumn("level", "Nivel de tensión", kinds.LEVEL),
    CatalogColumn("ctm_per_kwh", "Peaje (ctm S/ por kWh)", kinds.NUMBER),
)
LOSS_FACTORS = _rates(
    "loss_factors",
    "Factores de pérdidas medias",
    entries.LossFactor,
    ("demand_area", "stage"),
    _AREA,
    CatalogColumn("stage", "Etapa", kinds.STAGE),
    CatalogColumn("energy", "Factor de energía (FPMdE)", kinds.FACTOR),
    CatalogColumn("power", "Factor de potencia (FPMdP)", kinds.FACTOR),
)
VAD = _rates(
    "vad",
    "Cargos de distribución en media tensión",
    entries.Vad,
    ("distributor", "sector"),
    CatalogColumn("distributor", "Distribuidora", kinds.TEXT),
    CatalogColumn("peak", "Cargo en horas de punta (S/ por kW-mes)", kinds.NUMBER),
    CatalogColumn("off_peak", "Cargo fuera de punta (S/ por kW-mes)", kinds.NUMBER),
    CatalogColumn("pemt", "Factor de pérdidas de energía (PEMT)", kinds.FACTOR),
    CatalogColumn("ppmt", "Factor de pérdidas de potencia (PPMT)", kinds.FACTOR),
    _SECTOR,
)
FOSE_FACTORS = _rates(
    "fose_factors",
    "Factor de recargo del FOSE",
    entries.FoseFactor,
    (),
    CatalogColumn("factor", "Factor de recargo", kinds.FOSE_FACTOR),
)
ADOPTED_RATES = CatalogTable(
    "adopted_rates",
    "Tarifas adoptadas de las facturas",
    entries.AdoptedRate,
    ("period", "rate", "scope"),
    (
        _PERIOD,
        CatalogColumn("rate", "Tarifa", kinds.choice(*RateName)),
        CatalogColumn("scope", "Ámbito", kinds.TEXT, optional=True),
        CatalogColumn("value", "Valor", kinds.RATE_VALUE),
    ),
)
SYSTEM_PEAKS = CatalogTable(
    "system_peaks",
    "Intervalos de máxima demanda del SEIN",
    entries.SystemPeak,
    ("period",),
    (_PERIOD, CatalogColumn("stamp", "Fin del intervalo", kinds.STAMP)),
)
UIT = CatalogTable(
    "uit",
    "Unidad Impositiva Tributaria",
    entries.Uit,
    ("year",),
    (CatalogColumn("year", "Año", kinds.YEAR), CatalogColumn("soles", "Valor (S/)", kinds.UIT)),
)
INDICES = CatalogTable(
    "indices",
    "Índices de actualización",
    entries.Index,
    ("period", "name"),
    (_PERIOD, CatalogColumn("name", "Índice", kinds.TEXT), CatalogColumn("value", "Valor", kinds.NUMBER)),
)
CLOSED_DAYS = CatalogTable(
    "closed_days",
    "Días no laborables",
    entries.ClosedDay,
    ("date",),
    (CatalogColumn("date", "Fecha", kinds.DATE), CatalogColumn("reason", "Motivo", kinds.TEXT)),
)

_ALL: tuple[CatalogTable[entries.Entry], ...] = (
    SUPPLIERS, BARS, SUPPLIES, RENEWALS, UBIGEO, CIIU, CLOSED_DAYS,
    MAIN_TOLLS, SECONDARY_TOLLS, LOSS_FACTORS, VAD, FOSE_FACTORS, SYSTEM_PEAKS, UIT, INDICES, ADOPTED_RATES,
)  # fmt: skip
TABLES = {table.name: table for table in _ALL}
NAMED_BY_HISTORY = (SUPPLIERS, SUPPLIES, BARS)
