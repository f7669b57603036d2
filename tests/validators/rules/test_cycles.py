"""Validation follows the timeline: listed billing cycles, mergers, sales, and the days served."""

import random
from dataclasses import replace
from datetime import date

import pytest

from catalogs.snapshot import Catalog
from tests.validators.filings import CATALOGS, CURVE, RUCS, Filing, OnFile, counts, example, stamp
from validators.rules import RULES


def listing(*entries, name="supplies", catalogs=CATALOGS):
    """The catalogs with those entries, given as changes, for their first supply or supplier."""
    known = getattr(catalogs, name).by_key
    code = next(iter(known))
    changed = [replace(known[code][0], **entry) for entry in entries]
    return replace(catalogs, **{name: Catalog({**known, changed[0].code: changed})})


def closing_on(day):
    return listing({"billing_day": day})


def metered(first, last, *tables):
    """The first curve runs between those days, counted from 1 July. The second is July's."""
    filing = Filing(*tables)
    codes, intervals = filing.tables[4][0][:3], range((first - 1) * 96 + 1, last * 96 + 1)
    filing.tables[4][:CURVE] = [
        [*codes, stamp(n), ("150.0000", "250.0000")[n % 2], "1.0000"] for n in intervals
    ]
    if 5 in filing.tables:
        days = last - first + 1
        filing.set(5, 1, 11, f"{4 * days}.0000").set(5, 1, 12, f"{15.2 * days:.4f}")
    return filing


@pytest.mark.parametrize("day", [20, 25, 28])
def test_a_listed_cycle_and_a_calendar_month_share_a_file_with_no_finding(day):
    filing = metered(day - 29, day)
    random.Random(day).shuffle(filing.tables[4])
    result = filing.validate(catalogs=closing_on(day))

    summaries = {curve.summary.supply: curve.summary for curve in result.curves()}
    assert counts(result) == {}
    assert [(s.days.first, s.days.last, s.missing) for _, s in sorted(summaries.items())] == [
        (date(2013, 6, day + 1), date(2013, 7, day), 0),
        (date(2013, 7, 1), date(2013, 7, 31), 0),
    ]


@pytest.mark.parametrize(
    ("first", "last", "found", "missing"),
    [
        (-7, 28, {"billing-cycle": 6 * 96}, 0),
        (-8, 25, {"billing-cycle": 3 * 96, "interval-outside-month": 96}, 0),
        (-4, 29, {"billing-cycle": 3 * 96, "interval-outside-month": 96}, 0),
        (-1, 25, {"interval-gap": 1}, 3 * 96),
        (0, 25, {"month-incomplete": 1}, 4 * 96),
    ],
)
def test_the_three_days_of_slack_lie_around_the_cycle(first, last, found, missing):
    result = metered(first, last, 3, 4).validate(catalogs=closing_on(25))
    assert (counts(result), next(result.curves()).summary.missing) == (found, missing)


def test_a_rejection_for_another_cycle_names_the_remedy_or_the_listed_days():
    unlisted = counts(metered(-4, 25, 3, 4).validate())
    errors = {"interval-outside-month", "month-incomplete"}
    assert errors <= unlisted.keys()
    assert all("día de cierre" in RULES[rule].remedy for rule in errors)
    calendar = Filing(4).validate(catalogs=closing_on(25))
    assert "del 26/06/2013 al 25/07/2013" in example(calendar, "interval-outside-month").message


@pytest.mark.parametrize(("first", "last"), [(-9, 20), (-9, -3), (-9, 2), (15, 20)])
def test_a_table_4_sent_alone_is_of_the_month_whose_cycle_it_fills(first, last):
    filing = metered(first, last, 4)
    del filing.tables[4][-CURVE:]
    assert filing.validate(catalogs=closing_on(20)).period == "201307"


def test_a_mistyped_point_in_a_cycle_causes_no_gap():
    filing = metered(-9, 20).set(4, range(1, 400), 3, "BARR999")
    assert counts(filing.validate(catalogs=closing_on(20))) == {"code-unknown": 399}


def merged_on(day, catalogs=CATALOGS):
    return listing(
        {"code": "GEB", "valid_to": day, "succeeded_by": "GENA"}, name="suppliers", catalogs=catalogs
    )


def test_each_side_of_a_merger_files_its_own_days():
    catalogs, theirs = merged_on(date(2013, 7, 10)), Filing(3, supplier="GEB").drop(3, 2)
    on_file = OnFile(Filing(1, 2, 3), inherited=theirs)
    before = Filing(3, 4, supplier="GEB").drop(4, 961, 2 * CURVE)

    assert counts(before.validate(catalogs=catalogs)) == {}
    assert counts(metered(11, 31, 4).validate(catalogs=catalogs, on_file=on_file)) == {}
    assert counts(metered(15, 31, 4).validate(catalogs=catalogs, on_file=on_file)) == {"month-incomplete": 1}
    never_theirs = Filing(4).drop(4, CURVE + 1, 960)
    assert "month-incomplete" in counts(never_theirs.validate(catalogs=catalogs, on_file=on_file))


def test_offline_the_days_before_a_merger_are_only_a_gap():
    filing = metered(11, 31, 3, 4)
    assert counts(filing.validate(catalogs=merged_on(date(2013, 7, 10)))) == {"interval-gap": 1}
    assert counts(filing.validate(catalogs=merged_on(date(2013, 9, 10)))) == {"month-incomplete": 1}


def test_a_predecessor_files_the_cycle_that_it_left_open():
    filing = metered(-4, -2, 3, 4)
    del filing.tables[4][-CURVE:]
    for row in (*filing.tables[3], *filing.tables[4]):
        row[0] = "GEB"
    result = filing.validate(catalogs=merged_on(date(2013, 6, 28), closing_on(25)))
    assert (counts(result), result.period) == ({}, "201307")


@pytest.mark.parametrize(
    ("starts_on", "found"),
    [("20130701", set()), ("20130716", {"area-mismatch", "level-mismatch", "network-use"})],
)
def test_level_area_and_network_are_those_of_the_days_served(starts_on, found):
    later = {"valid_from": date(2013, 7, 16), "demand_area": 6, "level": "MT", "distributor": "Red"}
    catalogs = listing({"valid_to": date(2013, 7, 15)}, later)
    on_file = OnFile(Filing(1, 2, 3).set(3, 1, 7, starts_on))
    assert counts(Filing(5).validate(catalogs=catalogs, on_file=on_file)).keys() == found


@pytest.mark.parametrize(
    ("buyer_starts", "found"), [("20150601", {}), ("20110601", {"supply-unregistered": 1})]
)
def test_a_contract_from_before_a_sale_keeps_its_ruc(buyer_starts, found):
    filing = Filing(1, 2, 3).set(2, 1, 2, RUCS[1])
    filing.repeat(3, 1, f2=RUCS[1], f6="CT_2", f7=buyer_starts, f8=f"{buyer_starts[:4]}1231")
    assert counts(filing.validate()) == found
