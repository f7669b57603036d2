"""Who supplies each of the demo's sites, and from when to when."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from catalogs.periods import first_day, last_day, shift
from sicli.sample import Filing, Market
from sicli.sample.parties import Site
from validators.model.layouts import CONTRACTS, Field

OLD_CUSTOMERS = 3  # each supplier's first sites, which it has had since before the norm

_EARLY, _LATER, _FAR = date(2006, 1, 1), date(2020, 1, 1), date(2040, 12, 31)
_NOTICE = timedelta(days=100)

# By the suppliers' ranks: who loses which of its sites to whom, and in which month counted from the last.
_MOVES = (
    (0, 5, 2, -10),
    (1, 7, 6, -8),
    (2, 4, 0, -6),
    (3, 4, 1, -6),
    (0, 8, 6, -3),
    (4, 3, 0, -1),
    (2, 3, 1, 3),
)
_SHARED_MOVE = (1, 4, 6, 0)  # the old contract lasts a month too long, and both bill that month


@dataclass(frozen=True, slots=True)
class Contract:
    """The dates between which one supplier serves one site."""

    supplier: str
    site: Site
    starts_on: date
    ends_on: date
    may_renew: bool = True

    def covers(self, period: str) -> bool:
        return self.starts_on <= first_day(period) <= self.ends_on


def contracts(market: Market, last: str) -> list[Contract]:
    """Each supplier's own sites come first, in their order, and then those that it won."""
    moves = {(move[0], move[1]): move for move in (*_MOVES, _SHARED_MOVE)}
    own, won = [], []
    for rank, supplier in enumerate(market.suppliers):
        for position, site in enumerate(supplier.sites):
            contract = Contract(supplier.code, site, _EARLY if position < OLD_CUSTOMERS else _LATER, _FAR)
            if move := moves.get((rank, position)):
                month = shift(last, move[3])
                won.append(Contract(market.suppliers[move[2]].code, site, first_day(month), _FAR))
                ends_on = last_day(month if move == _SHARED_MOVE else shift(month, -1))
                contract = replace(contract, ends_on=ends_on, may_renew=False)
            elif site.number % 5 == 2:
                contract = replace(contract, ends_on=last_day(shift(last, 2 + site.number % 11)))
            own.append(contract)
    return own + won


def registers(market: Market, held: Sequence[Contract], period: str) -> Filing:
    """A filing whose Tables 1 to 3 are those of one supplier's contracts."""
    filing = market.filing(held[0].supplier, period, sites=[each.site for each in held])
    del filing.table(CONTRACTS.number)[len(held) :]  # the addenda
    for line, contract in enumerate(held, 1):
        for field, value in _terms(contract, period).items():
            filing.set(CONTRACTS.number, line, field, value)
    return filing


def _terms(contract: Contract, period: str) -> dict[Field, str]:
    signed_on = min(contract.starts_on - _NOTICE, first_day(period))
    mw = f"{contract.site.contracted_mw:.4f}"
    terms = {
        CONTRACTS.signed_on: f"{signed_on:%Y%m%d}",
        CONTRACTS.starts_on: f"{contract.starts_on:%Y%m%d}",
        CONTRACTS.ends_on: f"{contract.ends_on:%Y%m%d}",
        CONTRACTS.peak_mw: mw,
        CONTRACTS.off_peak_mw: mw,
    }
    return terms if contract.may_renew else terms | {CONTRACTS.renewal: "NO", CONTRACTS.renewal_period: ""}
