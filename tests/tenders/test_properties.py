import math
from collections import Counter
from decimal import Decimal
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from sicli.tenders.rounding import round_table
from tests.tenders.cases import contract, demand, offer, run, tender, three_generators

megawatts = st.sampled_from([10, 30, 70]) | st.decimals("0.000001", 150, places=6)


@st.composite
def tenders(draw):
    """Few prices and sizes, so that ties are common."""
    offers = []
    for number in range(draw(st.integers(2, 9))):
        start = draw(st.sampled_from([1, 1, 1, 7, 25]))
        flags = {"new_hydro": draw(st.booleans()), "indivisible": draw(st.booleans())}
        name = f"{draw(st.sampled_from('ABCD'))}{number}"
        price = draw(st.sampled_from(["10", "10", "11", "12", "13"]))
        offers.append(offer(name, draw(megawatts), price, optional=start > 1, start_month=start, **flags))
    rows = [
        demand(str(number), draw(st.sampled_from(["regulated", "free"])), fixed, fixed // 7)
        for number, fixed in enumerate(draw(st.lists(megawatts, min_size=1, max_size=5)))
    ]
    return tender(
        offers,
        firm={bidder: 2 * draw(megawatts) for bidder in "ABCD"},
        demand=rows,
        lottery_seed=draw(st.integers(0, 9)),
        committed_mw=draw(st.none() | st.integers(0, 400)),
    )


@st.composite
def months(draw):
    contracts = [
        contract(f"G{n}", d="1", fixed_mw=str(draw(megawatts)), variable_mw=draw(st.integers(0, 9)))
        for n in range(draw(st.integers(1, 4)))
    ]
    month = three_generators(str(draw(megawatts)), str(draw(megawatts)), contracts=contracts)
    month["bars"][0]["reactive_soles"] = "100.01"
    for row in month["energy"]:
        row["peak_mwh"] = str(draw(megawatts))
    return month


def totals(rows, key, *fields):
    sums = Counter()
    for row in rows:
        sums[key(row)] += sum(Decimal(row[field] or 0) for field in fields)
    return sums


def shuffled(document, random):
    return {k: random.sample(v, len(v)) if isinstance(v, list) else v for k, v in document.items()}


@given(tenders())
def test_awards_never_exceed_the_demand_the_firm_power_or_the_offer(document):
    result = run("award", document)
    won = totals(result["offers"], lambda row: row["bidder"], "awarded_mw")
    required = sum(Decimal(row["fixed_mw"]) + Decimal(row["variable_mw"]) for row in document["demand"])
    assert won.total() + Decimal(result["uncovered_mw"]) == Decimal(result["auctioned_mw"]) <= required
    assert Decimal(result["uncovered_mw"]) >= 0
    assert all(won[bidder["id"]] <= Decimal(bidder["firm_mw"]) for bidder in document["bidders"])
    indivisible = {row["id"] for row in document["offers"] if row["indivisible"]}
    for row in result["offers"]:
        mw, offered = Decimal(row["awarded_mw"]), Decimal(row["mw"])
        assert mw in (0, offered) if row["id"] in indivisible else 0 <= mw <= offered
        assert not mw or Decimal(row["weighted_price"]) <= 12


@given(tenders())
def test_the_allocation_adds_up_as_printed_by_offer_and_by_demand(document):
    result = run("award", document)
    winners = [row for row in result["offers"] if Decimal(row["awarded_mw"])]
    assert {row["from_month"] for row in result["allocation"]} == {row["start_month"] for row in winners}
    for month in {row["start_month"] for row in winners}:
        rows = [row for row in result["allocation"] if row["from_month"] == month]
        supplying = {row["id"]: Decimal(row["awarded_mw"]) for row in winners if row["start_month"] <= month}
        assert totals(rows, lambda row: row["offer"], "fixed_mw", "variable_mw") == supplying
        for part in ("fixed_mw", "variable_mw"):
            served = totals(rows, lambda row: row["distributor"], part)
            assert served <= totals(document["demand"], lambda row: row["distributor"], part)


@given(tenders(), st.randoms())
def test_the_order_of_a_tenders_rows_changes_nothing(document, random):
    assert run("award", shuffled(document, random)) == run("award", document)


@given(months())
def test_invoices_add_up_as_printed(month):
    result = run("billing", month)
    fixed = sum(Decimal(row["fixed_mw"]) for row in month["contracts"])
    billed = totals(result["invoices"], lambda _: "mw", "power_mw").total()
    assert billed + Decimal(result["unallocated_mw"]) == max(Decimal(result["demand_mw"]), fixed)
    energy = totals(result["invoices"], lambda _: "mwh", "energy_mwh").total()
    assert energy + Decimal(result["unallocated_mwh"]) == Decimal(result["energy_mwh"])
    assert Decimal(result["unallocated_mwh"]) >= 0
    assert totals(result["lines"], lambda row: row["concept"], "soles")["reactive_energy"] == Decimal(
        "100.01"
    )
    for terms, invoice in zip(month["contracts"], result["invoices"], strict=True):
        assert 0 <= Decimal(invoice["variable_mw"]) <= terms["variable_mw"]


@given(months(), st.randoms())
def test_the_order_of_a_months_rows_changes_nothing(month, random):
    assert run("billing", shuffled(month, random)) == run("billing", month)


@settings(max_examples=400)
@given(st.integers(1, 6), st.integers(1, 6), st.integers(1, 12), st.randoms(use_true_random=False))
def test_a_rounded_table_keeps_every_cell_row_column_and_total_within_one_unit(height, width, unit, random):
    def figures(table):
        cells = [cell for row in table for cell in row]
        return [*cells, *map(sum, table), *map(sum, zip(*table, strict=True)), sum(cells)]

    exact = [[Fraction(random.randrange(30), unit) for _ in range(width)] for _ in range(height)]
    for before, after in zip(figures(exact), figures(round_table(exact, places=0)), strict=True):
        assert math.floor(before) <= after <= math.ceil(before)
