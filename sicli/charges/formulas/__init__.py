"""Each charge, declared whole in a module of its own. `rural.py` is the simplest."""

from sicli.charges.formulas.distribution import DISTRIBUTION
from sicli.charges.formulas.main_toll import MAIN_TOLL
from sicli.charges.formulas.rural import RURAL
from sicli.charges.formulas.secondary_toll import SECONDARY_TOLL
from sicli.charges.formulas.surcharges import SURCHARGES

__all__ = ["CHARGES", "MAIN_TOLL", "SECONDARY_TOLL", "SURCHARGES"]

CHARGES = (MAIN_TOLL, SECONDARY_TOLL, DISTRIBUTION, RURAL)
