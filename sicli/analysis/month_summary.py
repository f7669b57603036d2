"""A month's charges without their traces: enough to rank and total them."""

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from decimal import Decimal
from functools import lru_cache

from sqlalchemy.orm import Session

from sicli.analysis import on_file
from sicli.analysis.comparison import Mismatch, compare
from sicli.charges import (
    Charge,
    ChargeKind,
    Key,
    RateCheck,
    RateVerdict,
    SupplyCharges,
    TollOutlier,
    Verdict,
    recompute,
    toll_outliers,
)
from sicli.store import catalogs
from sicli.store.base import Json
from sicli.trace import Basis
from validators.policy import Policy


@dataclass(frozen=True)
class MonthSummary:
    """`supplies` have no traces, and only the rates that differ. `outliers` are for analysts alone."""

    period: str
    supplies: Sequence[SupplyCharges]
    outliers: Mapping[Key, TollOutlier]
    mismatches: Sequence[Mismatch]


def work_out(session: Session, period: str, viewer: str | None, policy: Policy) -> bytes:
    month = on_file.load_for(session, period, viewer)
    supplies = recompute(month, catalogs.current(session), viewer=viewer)
    outliers = {} if viewer else toll_outliers(supplies)
    content = {
        "period": period,
        "supplies": [_supply_json(supply) for supply in supplies],
        "outliers": [(key, *astuple(outlier)) for key, outlier in outliers.items()],
        "mismatches": [astuple(mismatch) for mismatch in compare(session, month, policy, viewer)],
    }
    return zlib.compress(json.dumps(content, default=str).encode(), 1)


@lru_cache(maxsize=4)
def unpack(packed: bytes) -> MonthSummary:
    content = json.loads(zlib.decompress(packed))
    return MonthSummary(
        content["period"],
        [_supply(supply) for supply in content["supplies"]],
        {
            tuple(key): TollOutlier(user_class, Decimal(declared), Decimal(usual), suppliers)
            for key, user_class, declared, usual, suppliers in content["outliers"]
        },
        [Mismatch(*mismatch) for mismatch in content["mismatches"]],
    )


def _supply_json(s: SupplyCharges) -> Json:
    return {
        "of": (
            s.supplier,
            s.period,
            s.supply,
            s.point,
            s.submission,
            s.catalog_version,
            s.user_class,
            s.shared,
        ),
        "rates": [(r.field, r.declared, r.regulated) for r in s.rates if r.verdict is RateVerdict.DIFFERS],
        "charges": [
            (c.charge, c.billed, c.expected, c.verdict, c.basis, c.provisional, c.missing, c.practice)
            for c in s.charges
        ],
    }


def _supply(kept: Json) -> SupplyCharges:
    rates = tuple(
        RateCheck(field, Decimal(declared), Decimal(regulated), RateVerdict.DIFFERS)
        for field, declared, regulated in kept["rates"]
    )
    charges = tuple(
        Charge(
            ChargeKind(kind),
            billed and Decimal(billed),
            expected and Decimal(expected),
            Verdict(verdict),
            basis and Basis(basis),
            provisional,
            tuple(missing),
            (),
            practice,
        )
        for kind, billed, expected, verdict, basis, provisional, missing, practice in kept["charges"]
    )
    facts: tuple[str, str, str, str, str, str, str | None, bool] = kept["of"]
    return SupplyCharges(*facts, rates, charges)
