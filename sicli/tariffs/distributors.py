"""A distributor's weights and factors, from indices.csv or else from the resolution."""

from dataclasses import dataclass
from decimal import Decimal

from catalogs.periods import period_of
from sicli.tariffs.indices import INDICES_FILE, index_value
from sicli.tariffs.vad import Distribution
from sicli.tariffs.worksheet import MissingIndex, Worksheet

_FBP_FIRST_MONTH = "05"


@dataclass(frozen=True)
class Distributor:
    """A distributor on one day. `company` is its name in the resolution's tables, if it is listed."""

    tariffs: Distribution
    code: str
    company: str | None

    def medium_voltage(self, sheet: Worksheet) -> tuple[Decimal, Decimal]:
        """The value added in medium voltage, at peak (VMTPP) and off peak (VMTFP)."""
        weights = self._weights(sheet)
        if weights:
            vad = self.tariffs.company_vad(sheet, "MT", weights)
        else:
            vad = sheet.lack(
                MissingIndex(
                    f"los pesos por sector del VADMT (peso_VADMT:{self.code}:SECTOR) en {INDICES_FILE}"
                )
            )
        return self.tariffs.by_hours(sheet, "MT", vad, self._balance(sheet), self._correction(sheet))

    @property
    def _period(self) -> str:
        return period_of(self.tariffs.day)

    @property
    def _first_period(self) -> str:
        return period_of(self.tariffs.resolution.valid_from)

    def _weights(self, sheet: Worksheet) -> dict[str, Decimal]:
        """The weight of each typical sector. The set loaded last replaces the earlier sets whole."""
        names = {s: f"peso_VADMT:{self.code}:{s}" for s in self.tariffs.resolution.sectors_with("VADMT")}
        found = {s: self.tariffs.indices.latest(names[s], self._first_period, self._period) for s in names}
        rows = {sector: row for sector, row in found.items() if row}
        latest = max((row.period for row in rows.values()), default=None)
        return {
            s: index_value(sheet, row, names[s], row.period)
            for s, row in rows.items()
            if row.period == latest
        }

    def _balance(self, sheet: Worksheet) -> Decimal:
        """FBP: the loaded one, which lasts until 30 April, or the printed one if all systems share it."""
        day, name = self.tariffs.day, f"FBP:{self.code}"
        year = day.year if self._period[4:] >= _FBP_FIRST_MONTH else day.year - 1
        row = self.tariffs.indices.latest(name, f"{year}{_FBP_FIRST_MONTH}", self._period)
        systems = self.tariffs.resolution.systems_of(self.company, day) if self.company else {}
        printed = {values["FBP_MT"] for values in systems.values()}
        if row is None and len(printed) == 1:
            return sheet.cite(f"FBP de {self.company}", printed.pop())
        return index_value(sheet, row, name, self._period)

    def _correction(self, sheet: Worksheet) -> Decimal:
        """The correction factor, PTPMT. It has no default: an unknown name may be a renamed company's."""
        name = f"PTPMT:{self.code}"
        row = self.tariffs.indices.latest(name, self._first_period, self._period)
        printed = self.tariffs.resolution.of_company(self.company or "", self.tariffs.day).get("PTPMT")
        if row is None and printed:
            return sheet.cite(f"PTPMT de {self.company}", printed)
        return index_value(sheet, row, name, self._period)
