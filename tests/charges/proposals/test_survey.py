from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import pytest

from catalogs.periods import Days
from catalogs.rate_names import RateName
from sicli.charges.proposals import evidence, survey
from sicli.charges.proposals.voting import Proposal
from sicli.charges.rates.keys import RateKey
from validators.model.curves import INTERVAL, kw

PEAK, SUPPLIERS = datetime(2026, 5, 28, 19), "ABCDE"


def test_a_toll_below_the_invoices_is_not_suspect_while_area_15s_is_lacking():
    key = RateKey(RateName.SECONDARY_TOLL, ("7", "MT"))
    toll = survey.NeededRate(key, [], 3, Decimal(1), Proposal("0.02", 3, 3, {}), value="0.015")
    assert toll.is_suspect
    assert not replace(toll, lacks_area_15=True).is_suspect
    assert replace(toll, lacks_area_15=True, value="1.5").is_suspect


def curve(supplier, start, days, fits_at):
    active = np.full(days * 96, 10_000)
    active[(fits_at - start) // INTERVAL - 1] = 20_000
    metered = Days(start.date(), start.date() + timedelta(days - 1))
    summary = SimpleNamespace(
        supplier=supplier, supply=supplier, point="P", first=start + INTERVAL, days=metered
    )
    return SimpleNamespace(summary=summary, active=active)


@pytest.mark.parametrize(("has_next_curves", "suppliers"), [(False, 3), (True, 5)])
def test_a_cycle_that_closed_before_the_peak_votes_only_with_its_next_curve(
    monkeypatch, has_next_curves, suppliers
):
    monkeypatch.setattr(evidence, "billed_demand_kw", lambda _: kw(20_000))
    users = [SimpleNamespace(invoice=SimpleNamespace(supplier=s, supply=s, point="P")) for s in SUPPLIERS]
    curves = [curve(s, datetime(2026, 5, 1), 31, PEAK) for s in "ABC"]
    if has_next_curves:
        curves += [curve(s, datetime(2026, 5, 26), 31, PEAK) for s in "DE"]
    else:
        curves += [curve(s, datetime(2026, 4, 26), 30, datetime(2026, 5, 4, 20)) for s in "DE"]

    assert survey._propose_peak("202605", users, curves) == Proposal("202605281900", suppliers, suppliers, {})
