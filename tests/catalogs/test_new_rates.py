from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalogs.building import build
from catalogs.merging import merge
from catalogs.new_rates import update_for
from catalogs.surprises import surprises
from catalogs.tables import MAIN_TOLLS
from tests.catalogs.texts import imported, refusal

TOLLS = "valid_from,valid_to,user_class,soles_per_kw_month\n"
START = date(2026, 1, 1)


def entered(rows, first, last, value):
    row = {"valid_from": str(first), "valid_to": str(last or ""), "user_class": "free", "source": ""}
    return merge(
        rows, update_for(MAIN_TOLLS, rows.get("main_tolls", []), row | {"soles_per_kw_month": str(value)})
    ).rows


def test_a_new_rate_closes_the_previous_one_and_runs_until_the_next():
    rows = imported(main_tolls=TOLLS + "2025-05-01,2026-07-31,free,35\n2026-08-01,,free,38").rows
    after = entered(rows, date(2026, 5, 4), None, 36)["main_tolls"]
    assert [(row["valid_from"], row["valid_to"]) for row in after] == [
        ("2025-05-01", "2026-05-03"), ("2026-05-04", "2026-07-31"), ("2026-08-01", ""),
    ]  # fmt: skip


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 8)), max_size=5))
def test_a_rate_with_an_end_changes_its_own_days_and_no_other(spans):
    rows, expected = entered({}, START, None, 99), dict.fromkeys(range(25), 99)
    for value, (first, length) in enumerate(spans, 1):
        rows = entered(rows, START + timedelta(first), START + timedelta(first + length), value)
        expected |= dict.fromkeys(range(first, first + length + 1), value)
    tolls = build(rows, "v").main_tolls
    assert {day: tolls.on("free", START + timedelta(day)).soles_per_kw_month for day in expected} == expected


@pytest.mark.parametrize(
    ("files", "previous"),
    [
        ({"main_tolls": TOLLS + "2026-05-01,,free,3680"}, ["35.53"]),
        ({"main_tolls": TOLLS + "2026-05-01,,free,3.68"}, ["35.53"]),
        ({"main_tolls": TOLLS + "2026-05-01,,free,36.80"}, []),
        ({"main_tolls": TOLLS + "2025-05-01,2026-04-30,free,355.3"}, ["35.53"]),
        ({"main_tolls": TOLLS + "2020-01-01,2020-12-31,free,355.3"}, ["35.53"]),
        ({"main_tolls": TOLLS + "2026-05-01,,large,3680"}, []),
        (
            {"fose_factors": "valid_from,valid_to,factor\n2020-01-01,2020-12-31,1.023\n2021-01-01,,1.23"},
            ["1.023"],
        ),
        ({"uit": "year,soles\n2027,56000"}, ["5500"]),
    ],
)
def test_a_value_far_from_the_last_is_questioned(files, previous):
    loaded = imported(main_tolls=TOLLS + "2025-05-01,2026-04-30,free,35.53").rows
    assert [surprise.previous for surprise in surprises(imported(loaded, **files))] == previous


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("202610,main_toll,,35", "se espera free o large"),
        ("202610,secondary_toll,16/MT,0.01", "como 7/MT"),
        ("202610,fose_factor,,0.023", "un factor de 1"),
        ("202610,system_peak,,202611171900", "no es del mes"),
        ("202610,system_peak,,35", "una fecha y hora"),
    ],
)
def test_an_adopted_rate_must_have_its_own_kind_of_scope_and_value(row, said):
    assert said in refusal(adopted_rates=f"period,rate,scope,value\n{row}")[0]
