"""What the monthly rates need to know of a distributor: its loaded rows first, then the resolution's."""

from dataclasses import dataclass
from decimal import Decimal

from catalogs.periods import period_of
from sicli.tariffs.indices import LOADED, use
from sicli.tariffs.vad import Distribution
from sicli.tariffs.worksheet import Worksheet

_FBP_FIRST_MONTH = "05"


@dataclass(frozen=True)
class Distributor:
    """`company` is its name in the resolution's tables, where it has one."""

    tariffs: Distribution
    code: str
    company: str | None

    def medium_voltage(self, sheet: Worksheet) -> tuple[Decimal, Decimal]:
        """VMTPP and VMTFP."""
        weights = self._weights(sheet)
        if weights:
            vad = self.tariffs.company_vad(sheet, "MT", weights)
        else:
            vad = sheet.lack(f"los pesos por sector del VADMT (peso_VADMT:{self.code}:SECTOR) en {LOADED}")
        return self.tariffs.by_hours(sheet, "MT", vad, self._balance(sheet), self._correction(sheet))

    @property
    def _period(self) -> str:
        return period_of(self.tariffs.day)

    @property
    def _first_period(self) -> str:
        return period_of(self.tariffs.resolution.valid_from)

    def _weights(self, sheet: Worksheet) -> dict[str, Decimal]:
        """The set loaded last replaces the earlier ones whole."""
        names = {s: f"peso_VADMT:{self.code}:{s}" for s in self.tariffs.resolution.sectors_with("VADMT")}
        found = {s: self.tariffs.indices.standing(names[s], self._first_period, self._period) for s in names}
        rows = {sector: row for sector, row in found.items() if row}
        latest = max((row.period for row in rows.values()), default=None)
        return {s: use(sheet, row, names[s], row.period) for s, row in rows.items() if row.period == latest}

    def _balance(self, sheet: Worksheet) -> Decimal:
        """An FBP lasts until 30 April. The printed one serves where the company's systems all share it."""
        day, name = self.tariffs.day, f"FBP:{self.code}"
        year = day.year if self._period[4:] >= _FBP_FIRST_MONTH else day.year - 1
        row = self.tariffs.indices.standing(name, f"{year}{_FBP_FIRST_MONTH}", self._period)
        systems = self.tariffs.resolution.systems_of(self.company, day) if self.company else {}
        printed = {values["FBP_MT"] for values in systems.values()}
        if row is None and len(printed) == 1:
            return sheet.cite(f"FBP de {self.company}", printed.pop())
        return use(sheet, row, name, self._period)

    def _correction(self, sheet: Worksheet) -> Decimal:
        """An unknown name may be a listed company renamed, so it does not get the factor of the unlisted."""
        name = f"PTPMT:{self.code}"
        row = self.tariffs.indices.standing(name, self._first_period, self._period)
        printed = self.tariffs.resolution.of_company(self.company or "", self.tariffs.day).get("PTPMT")
        if row is None and printed:
            return sheet.cite(f"PTPMT de {self.company}", printed)
        return use(sheet, row, name, self._period)
