"""Columns, and the cells that they give a workbook and a CSV."""

import io
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sicli.common import columns
from sicli.common.columns import Column, tabulated
from sicli.common.exact import rounded
from sicli.common.spreadsheets import csv_chunks, workbook


def column_of(kind):
    return Column("Dato", lambda value: value, kind)


def sheet_with(value, kind=columns.LABEL):
    book = workbook({"Hoja": tabulated([column_of(kind)], [value])})
    return openpyxl.load_workbook(io.BytesIO(book)).active


@pytest.mark.parametrize(
    ("value", "stored"),
    [
        (date(2013, 8, 5), datetime(2013, 8, 5)),
        (datetime(2013, 7, 15, 19, 15), datetime(2013, 7, 15, 19, 15)),
        (datetime(2013, 8, 21, 4, 59, 59, 900_000, UTC), datetime(2013, 8, 20, 23, 59, 59)),
        (timedelta(hours=24), timedelta(hours=24)),
    ],
)
def test_a_date_or_a_time_is_a_date_cell_in_lima_time_whatever_its_column(value, stored):
    cell = sheet_with(value)["A2"]
    assert (cell.is_date, cell.value) == (True, stored)


def test_a_day_that_excel_cannot_count_is_written_out():
    assert sheet_with(date(1899, 12, 1), columns.DAY)["A2"].value == "01/12/1899"


@pytest.mark.parametrize("text", ["=1+1", "{=A1}", "000123", "2013-01-15", "https://example.com"])
def test_text_stays_text(text):
    cell = sheet_with(text)["A2"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_a_figure_is_rounded_on_a_page_and_whole_in_a_spreadsheet():
    share, kind = Decimal("9.549"), columns.number(1)
    cell = sheet_with(share, kind)["A2"]
    assert column_of(kind).text(share) == "9.5"
    assert (cell.value, cell.number_format) == (9.549, "#,##0.0")
    assert b"".join(csv_chunks(*tabulated([column_of(kind)], [share]))).endswith(b"\r\n9.549\r\n")


@given(st.decimals("-1e9", "1e9", places=4), st.integers(0, 3))
def test_a_figure_is_shown_as_the_resolutions_round_it(value, places):
    shown = column_of(columns.number(places)).text(value)
    assert shown.replace(",", "").replace("−", "-") == str(rounded(value, places))


@pytest.mark.parametrize(
    ("value", "kind", "shown"),
    [
        (datetime(2013, 8, 20, tzinfo=UTC), columns.MOMENT, "19/08/2013 19:00:00"),
        (Decimal("123456789.5"), columns.SOLES, "123,456,789.50"),
    ],
)
def test_a_column_is_as_wide_as_what_excel_shows_in_it(value, kind, shown):
    assert sheet_with(value, kind).column_dimensions["A"].width > len(shown)
