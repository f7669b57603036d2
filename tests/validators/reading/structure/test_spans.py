"""The shortcut on a block's bytes must never read differently from the text that it stands in for."""

from collections import Counter
from unittest.mock import patch

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from validators.model.layouts import LAYOUTS
from validators.reading.conventions import Conventions, Hint
from validators.reading.structure import spans
from validators.reading.text.lines import Block
from validators.reading.values.columns import read_column, read_spans

NUMBERS = st.from_regex(r"[0-9]{0,11}([.,][0-9]{0,5})?", fullmatch=True) | st.text("019.,-+ :/eñ", max_size=9)
WORDS = st.text("AB019 -:ñ", max_size=26) | st.from_regex(r"201307[0-3][0-9]0[0-9][0134][05]", fullmatch=True)


def spans_of(texts, newline="\n"):
    """Of the last field, which follows one that holds both decimal marks."""
    data = "".join(f"1.2,3|{text}{newline}" for text in texts).encode()
    return spans.spans_of(Block.of(1, data), "|", 2)[1]


def reading(column):
    remarks = Counter((remark, row) for remark, rows in column.remarks for row in rows.tolist())
    return column.text().to_list(), remarks, column.hints


@settings(max_examples=80)
@given(
    field=st.sampled_from(LAYOUTS[4].fields[2:]),
    mark=st.sampled_from([Hint.POINT, Hint.COMMA, None]),
    newline=st.sampled_from(["\n", "\r\n"]),
    texts=st.lists(NUMBERS, min_size=1, max_size=30) | st.lists(WORDS, min_size=1, max_size=30),
)
def test_bytes_read_as_their_text_does(field, mark, newline, texts):
    raw, conventions = pl.Series([text or None for text in texts], dtype=pl.String), Conventions(mark)

    from_bytes = read_spans(spans_of(texts, newline), lambda: raw, field, conventions)

    assert reading(from_bytes) == reading(read_column(raw, field, conventions))


def test_plain_numbers_take_the_shortcut():
    units, holds, _ = spans_of(["0", "7.5", "3.17", "12345678.9012", "1.234", "-1.5", "123456789"]).decimals(
        ".", 10
    )

    assert holds.tolist() == [True] * 4 + [False] * 3
    assert units[:4].tolist() == [0, 75_000, 31_700, 123_456_789_012]


@pytest.mark.parametrize("order", ["runs", "shuffled"])
def test_each_row_points_at_its_own_text_even_where_hashes_collide(monkeypatch, order):
    monkeypatch.setattr(spans, "_HASH_BITS", 3)
    texts = [f"2013070100{n:0{n % 3}}" for n in range(40) for _ in range(100)]
    if order == "shuffled":
        np.random.default_rng(1).shuffle(texts)

    firsts, index = spans_of(texts).distinct()

    assert [texts[row] for row in firsts[index]] == texts


@pytest.mark.parametrize("data", [b"a|b|c\nd\n", b"a\nb|c|d\n", b"a|b\nc\n", b"a|\0b\n"])
def test_an_irregular_block_has_no_spans(data):
    assert spans.spans_of(Block.of(1, data), "|", 2) is None


@given(
    lines=st.lists(st.lists(st.text("a1", max_size=2), min_size=2, max_size=4), min_size=1, max_size=7),
    newline=st.sampled_from(["\n", "\r\n"]),
    at_once=st.integers(1, 4),
)
def test_spans_are_the_cells_however_many_lines_are_searched_at_once(lines, newline, at_once):
    block = Block.of(1, "".join("|".join(cells) + newline for cells in lines).encode())

    with patch.object(spans, "_LINES_AT_ONCE", at_once):
        found = spans.spans_of(block, "|", len(lines[0]))

    columns = found and [field.texts(np.arange(len(lines))) for field in found]
    is_regular = len(set(map(len, lines))) == 1
    assert columns == (list(map(list, zip(*lines, strict=True))) if is_regular else None)
