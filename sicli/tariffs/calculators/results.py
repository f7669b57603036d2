"""What the tariff calculators' results share."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Self

from catalogs.resolutions import Resolution
from sicli.common.trace import Basis
from sicli.tariffs.months import Months
from sicli.tariffs.updates import AppliedFactors

BASIS_NAMES = {Basis.INDEXED: "actualizados con los índices cargados", Basis.RESOLUTION: "base, sin índices"}

Ppm = Annotated[Decimal, "PPM (S/ por kW-mes)"]
Pemp = Annotated[Decimal, "PEMP (ctm por kWh)"]
Pemf = Annotated[Decimal, "PEMF (ctm por kWh)"]


@dataclass(frozen=True)
class Origin:
    """The resolution behind a result, and whether the result is final."""

    resolution: Annotated[str, "Resolución"]
    draft: Annotated[bool, "Es un proyecto"]
    basis: Annotated[Basis, "Valores"]
    provisional: Annotated[bool, "Provisional"]
    missing_months: Annotated[Months, "Meses sin índices"]

    @classmethod
    def of(cls, resolution: Resolution, *applied: AppliedFactors) -> Self:
        """`applied` are the factors that the result uses: none for a fixed value, several over a month."""
        gaps = Months(month for factors in applied for month in factors.gaps)
        basis = applied[-1].basis if applied else Basis.RESOLUTION
        return cls(resolution.name, resolution.draft, basis, resolution.draft or bool(gaps), gaps)


OriginField = Annotated[Origin, "Origen"]
