from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalogs.periods import shift
from sicli.analysis.charges.month_summary import Line
from sicli.analysis.charges.settlement import Settlements


def line(month, difference, other_amounts=0, before=0):
    expected, verdict = Decimal(10_000), "over" if difference > 0 else "under"
    return Line(
        *("G1", "CL1", "B1", False, False, None, None, "main_toll", verdict, "firm", (), ""),
        billed=expected + difference,
        expected=expected,
        period=shift("202001", month),
        other_amounts=Decimal(other_amounts),
        other_amounts_before=Decimal(before),
    )


def settlements(lines, in_cases=()):
    return Settlements(
        lambda period: (each for each in lines if each.period == period), in_cases.__contains__
    )


def settled(*lines, in_cases=()):
    found = settlements(lines, in_cases)
    return [position for position, each in enumerate(lines) if found.run_of(each.period, each.series)]


@pytest.mark.parametrize(
    ("differences", "positions"),
    [
        ({0: 500, 1: -500}, [0, 1]),
        ({0: -500, 1: 200, 4: 300}, [0, 1, 2]),
        ({0: 500, 1: -450}, [0, 1]),
        ({0: 500, 1: -449}, []),
        ({0: 500, 11: -500}, [0, 1]),
        ({0: 500, 12: -500}, []),
        ({0: 500, 1: -500, 2: 500}, [0, 1]),
        ({0: 500, 1: 500, 2: -500}, [1, 2]),
        ({0: 500, 1: 900, 2: -500}, []),
    ],
)
def test_consecutive_differences_that_add_up_to_nothing_are_settled(differences, positions):
    assert settled(*(line(*each) for each in differences.items())) == positions


def test_none_is_settled_while_one_is_in_an_open_case():
    lines = line(0, 500), line(1, -500)
    assert [settled(*lines, in_cases=[each]) for each in lines] == [[], []]


@pytest.mark.parametrize(
    ("then", "before", "now", "positions"),
    [(100, 100, 349, [0, 1]), (100, 100, 350, []), (100, 600, 600, []), (600, 100, 600, [])],
)
def test_an_undercharge_that_reappears_in_other_fields_settles_nothing(then, before, now, positions):
    assert settled(line(0, 500, then), line(2, -500, now, before)) == positions


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.sampled_from([0, 500, -500, 1000, -1000]), max_size=50))
def test_a_month_asked_alone_is_settled_as_in_one_pass_over_all_months(amounts):
    lines = [line(month, amount) for month, amount in enumerate(amounts) if amount]
    wanted, start = [], 0
    while start < len(lines):
        year = [each for each in lines[start:] if each.period < shift(lines[start].period, 12)]
        runs = (year[:end] for end in range(2, len(year) + 1))
        run = next((run for run in runs if not sum(each.difference for each in run)), [])
        wanted += run
        start += len(run) or 1

    assert [each for each in lines if settlements(lines).run_of(each.period, each.series)] == wanted
