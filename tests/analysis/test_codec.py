from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sicli.analysis import codec
from sicli.common.origin import Origin


class Item(NamedTuple):
    name: str
    soles: Decimal | None
    origin: Origin | None
    tags: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Basket:
    items: Sequence[Item]
    best: Item | None
    counts: Mapping[str, int]
    day: date
    at: datetime
    is_whole: bool


ITEMS = st.builds(Item, soles=st.none() | st.decimals(allow_nan=False))
BASKETS = st.builds(
    Basket,
    items=st.lists(ITEMS, max_size=3),
    best=st.none() | ITEMS,
    counts=st.dictionaries(st.text(), st.integers()),
    at=st.just(datetime(2013, 8, 20, 23, 59, tzinfo=UTC)),
)


@settings(max_examples=40, derandomize=True)
@given(BASKETS)
def test_a_value_comes_back_with_the_same_types_and_decimal_places(basket):
    assert repr(codec.decode(Basket, codec.encode(basket))) == repr(basket)


def test_fields_are_read_by_name_and_not_by_position():
    columns = '{"tags": [["x"]], "origin": ["history"], "soles": ["1.50"], "name": ["a"]}'
    assert codec.from_text(list[Item], columns) == [Item("a", Decimal("1.50"), Origin.HISTORY, ("x",))]


def test_a_float_is_refused_both_ways():
    with pytest.raises(TypeError, match="float"):
        codec.encode(Item("a", 1.5, None, ()))
    with pytest.raises(TypeError, match="float"):
        codec.from_text(float, "1.5")
