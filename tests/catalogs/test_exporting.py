import csv
import io

from hypothesis import example, given
from hypothesis import strategies as st

from catalogs import kinds
from catalogs.exporting import to_files
from catalogs.merging import merge
from sicli.sample import Market
from tests.catalogs.texts import imported, update_from

names = st.text("=+-@'\",;|\t añÑ1.", min_size=1, max_size=8).map(kinds.TEXT.spell).filter(bool)


def reimported(rows):
    return merge({}, update_from(to_files(rows))).rows


def test_a_whole_market_imports_back_to_the_same_rows():
    given_rows = Market(suppliers=2, supplies=8, periods=["203001"]).catalog_rows
    rows = reimported(given_rows)
    assert rows.keys() == given_rows.keys()
    assert all(row in rows[name] for name in rows for row in given_rows[name])
    assert reimported(rows) == rows


@given(names)
@example("=HYPERLINK(1)")
@example("'=1")
def test_any_name_comes_back_and_none_would_run_in_a_spreadsheet(name):
    rows = {"renewals": [{"code": "A", "name": name, "automatic": "", "valid_from": "", "valid_to": ""}]}
    _, cells = csv.reader(io.StringIO(to_files(rows)["renewals.csv"].decode()))
    assert not cells[1].startswith(("=", "+", "-", "@"))
    assert merge({}, update_from({"renewals.csv": to_files(rows)["renewals.csv"]})).rows == rows


def test_the_released_formats_keep_the_files_and_columns_that_their_releases_read():
    rows = imported(
        suppliers="code,name,valid_to,succeeded_by\nAAAA,A,2025-06-30,BBBB\nBBBB,B,,\n",
        supplies="code,name,billing_day\nCL1,Planta,25\n",
        closed_days="date,reason\n2026-10-20,Decreto\n",
    ).rows
    first, second = to_files(rows, 1), to_files(rows, 2)
    assert {name.removesuffix(".csv") for name in first} == {
        "suppliers", "bars", "supplies", "renewals", "ubigeo", "ciiu", "main_tolls", "secondary_tolls",
        "loss_factors", "vad", "system_peaks", "uit", "indices",
    }  # fmt: skip
    assert second.keys() - first.keys() == {"fose_factors.csv", "adopted_rates.csv"}
    for files in (first, second):
        assert [files[name].decode("utf-8-sig").split()[0] for name in ("suppliers.csv", "supplies.csv")] == [
            "code,name,kind,valid_from,valid_to",
            "code,name,demand_area,level,stages,distributor,sector,large_user,valid_from,valid_to",
        ]
    assert reimported(rows) == rows
