"""Table 4: a reading every 15 minutes."""

from validators.model.layouts.fields import Field, Kind, Layout, Sign
from validators.model.layouts.shared import SUPPLIER, point_code, supply_code


# fmt: off
class Load(Layout):
    """A stamp is Lima time, and marks the end of its interval."""

    supplier = SUPPLIER
    supply = supply_code(2)
    point = point_code(3)
    stamp = Field(
        4, "Fecha y hora del fin del intervalo", "FECHA", Kind.STAMP, "201307010015", required=True,
        aliases=("fecha hora", "timestamp", "date"),
    )
    active = Field(
        5, "Registro de Energía Activa en kW.h", "ENERG_ACTV", Kind.DECIMAL, "6735.5643", 10,
        may_be_empty=True, aliases=("energía activa kWh", "active energy"),
    )
    reactive = Field(
        6, "Registro de Energía Reactiva en kVarh", "ENERG_REAC", Kind.DECIMAL, "4536.2025", 6,
        sign=Sign.UNUSUAL, aliases=("energía reactiva kVar.h", "reactive energy"),
    )

    KEY = (supplier, supply, point, stamp)


LOAD = Load.declared(4, "Datos de Carga", "1.3.4")
