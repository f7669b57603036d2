from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from stdnum.pe import ruc

from catalogs.merging import merge
from catalogs.periods import shift
from catalogs.surprises import surprises
from sicli.charges import recompute
from sicli.charges.offline import month_of
from sicli.cli.sample import command
from sicli.common.errors import InputError
from sicli.sample import Market
from sicli.sample.parties import invent_suppliers
from tests.support.office import catalog_update
from validators.catalog_import.files import load_catalogs
from validators.engine.submission import Upload, validate
from validators.model.records import Invoice


def validated(paths, catalogs):
    return validate([Upload(path.name, path) for path in paths], catalogs, today=date(2099, 1, 1))


def judged(month, catalogs):
    return [charge for supply in recompute(month, catalogs) for charge in supply.charges]


def other_invoices(market, periods):
    return [Invoice(tuple(row)) for period in periods for row in market.filing(period=period).table(5)]


@pytest.mark.parametrize(
    ("period", "supplies"), [("201307", 23), ("200002", 5), ("202006", 5), ("204512", 5)]
)
def test_a_market_validates_with_no_finding_and_is_billed_to_the_cent(period, supplies, tmp_path):
    paths = Market(supplies=supplies, periods=[period], seed=supplies).write(tmp_path)
    catalogs = load_catalogs(tmp_path / "catalogs")
    validation = validated(paths, catalogs)
    assert (validation.report.findings, validation.report.not_run) == ((), ())
    charges = judged(month_of(validation, catalogs), catalogs)
    assert [(c.verdict, c.difference, c.basis) for c in charges] == [("ok", 0, "published")] * (4 * supplies)


def test_consecutive_months_are_billed_on_the_six_month_demand(tmp_path):
    market = Market(suppliers=2, supplies=12, periods=[shift("201906", -ago) for ago in range(8)])
    catalogs = market.catalogs()
    alone = month_of(validated(market.filing().write(tmp_path), catalogs), catalogs)
    with_past = replace(alone, other_invoices=other_invoices(market, market.periods[:-1]))
    assert {(c.verdict, c.difference, c.provisional) for c in judged(with_past, catalogs)} == {
        ("ok", 0, False)
    }
    assert {c.charge for c in judged(alone, catalogs) if c.verdict != "ok"} == {"distribution"}


def test_separate_markets_of_one_seed_agree_on_their_registers_and_their_demands_in_mt():
    june, july = (Market(periods=[period]).filing() for period in ("201306", "201307"))
    assert [june.table(n) for n in (1, 2, 3)] == [july.table(n) for n in (1, 2, 3)]
    assert june.table(5)[0][13:15] == july.table(5)[0][13:15]


def test_the_seed_decides_the_readings():
    def curves(seed):
        return b"".join(Market(supplies=1, seed=seed).filing().chunks(4))

    assert curves(1) == curves(1) != curves(2)


def test_a_factory_rests_on_sundays_and_a_mine_does_not():
    noon = {
        (row[1], row[3][6:8]): Decimal(row[4])
        for row in Market().filing().table(4)
        if row[3].endswith("1200")
    }
    sunday_to_monday = {supply: noon[supply, "07"] / noon[supply, "08"] for supply in ("CL0001", "CL0003")}
    assert sunday_to_monday["CL0001"] < 0.3 < 0.8 < sunday_to_monday["CL0003"]


def test_an_edit_is_written_and_the_next_filing_is_clean(tmp_path):
    market = Market(supplies=1)
    edited = market.filing()
    edited.set(4, 2, 5, "abc")
    (path,) = edited.write(tmp_path, [4])
    clean = b"".join(market.filing().chunks(4)).splitlines()
    assert [n for n, line in enumerate(path.read_bytes().splitlines(), 1) if line != clean[n - 1]] == [2]


@given(st.integers(1, 70), st.integers(0, 200))
def test_the_supplies_are_shared_out_and_every_supplier_has_one(suppliers, more):
    invented = invent_suppliers(suppliers, suppliers + more, seed=1)
    assert len(invented) == suppliers
    assert all(supplier.sites for supplier in invented)
    assert [site.number for s in invented for site in s.sites] == list(range(1, suppliers + more + 1))


def test_ten_nations_of_supplies_still_fit_the_fields():
    sites = [site for supplier in invent_suppliers(600, 33_500, seed=1) for site in supplier.sites]
    assert {len(site.code) for site in sites} == {6}
    assert len({site.code for site in sites}) == 33_500
    assert all(ruc.is_valid(site.user.ruc) and "(ficticia)" in site.user.name for site in sites[::50])


@pytest.mark.parametrize(
    "options",
    [{"supplies": 0}, {"supplies": 100_000}, {"suppliers": 4}, {"periods": []}, {"periods": ["199912"]}],
)
def test_an_impossible_market_is_refused(options):
    with pytest.raises(InputError):
        Market(**options)


def sample(*words):
    return CliRunner().invoke(command, list(map(str, words)), catch_exceptions=False)


def test_the_command_writes_a_closed_month_marked_as_invented_and_can_be_run_again(tmp_path):
    assert [sample(tmp_path, "--supplies", count).exit_code for count in (2, 1)] == [0, 0]
    assert "FICTICIOS" in (tmp_path / "catalogs" / "LEEME.txt").read_text(encoding="utf-8")
    uploads = [Upload("tabla5.txt", tmp_path / "tabla5.txt")]
    validation = validate(uploads, load_catalogs(tmp_path / "catalogs"))
    assert (validation.report.accepted, len(validation.rows[5])) == (True, 1)


def test_the_command_never_overwrites_a_real_table(tmp_path):
    (tmp_path / "tabla4.txt").write_text("real")
    assert (sample(tmp_path).exit_code, (tmp_path / "tabla4.txt").read_text()) == (2, "real")


@pytest.mark.parametrize("flags", [("--period", "209912"), ("--period", "199001"), ("--supplies", "0")])
def test_the_command_refuses_a_wrong_call_before_writing(flags, tmp_path):
    assert (sample(tmp_path, *flags).exit_code, list(tmp_path.iterdir())) == (2, [])


def test_loading_the_invented_rates_questions_none_of_them():
    assert list(surprises(merge({}, catalog_update(Market().catalog_rows)))) == []
