import pytest

from tests.catalogs.texts import imported, refusal

SUPPLIERS = "code,name,valid_from,valid_to,succeeded_by\n"
MERGED = f"{SUPPLIERS}AAAA,Antigua,,2025-06-30,BBBB\nBBBB,Nueva,,,\n"
CYCLED = "code,name,valid_from,billing_day\nCL1,Planta,2020-01-01,25\n"


@pytest.mark.parametrize("day", ["19", "29", "25.5", "fin de mes"])
def test_a_billing_day_outside_20_to_28_is_refused_by_line(day):
    (problem,) = refusal(supplies=f"code,name,billing_day\nCL1,Planta,25\nCL2,Mina,{day}\n")
    assert problem.startswith("supplies.csv, línea 3: billing_day")


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("AAAA,A,,2025-06-30,ZZZZ", "absorbida por ZZZZ (succeeded_by), que no queda"),
        ("AAAA,A,,2025-06-30,AAAA", "círculo: AAAA → AAAA"),
        ("AAAA,A,,2025-06-30,BBBB\nBBBB,B,,2026-01-31,AAAA", "círculo: AAAA → BBBB → AAAA"),
        ("AAAA,A,,,BBBB\nBBBB,B,,,", "falta su último día"),
        ("AAAA,A,2026-01-01,,\nAAAA,A,,2025-06-30,BBBB\nBBBB,B,,,", "tiene una fila posterior"),
    ],
)
def test_a_merger_that_cannot_be_is_refused_by_line(lines, said):
    problem = refusal(suppliers=f"{SUPPLIERS}{lines}\n")[0]
    assert (problem.startswith("suppliers.csv, línea 2"), said in problem) == (True, True)


@pytest.mark.parametrize(
    ("later", "said"),
    [
        ("code,retracted\nBBBB,yes\n", "que no queda"),
        ("code,name,valid_to\nAAAA,Antigua,\n", "falta su último día"),
        (f"{SUPPLIERS}BBBB,Nueva,,2026-01-31,AAAA\n", "círculo"),
    ],
)
def test_a_later_import_cannot_break_a_merger(later, said):
    (problem,) = refusal(imported(suppliers=MERGED).rows, suppliers=later)
    assert (problem.startswith("suppliers.csv, línea 2"), said in problem) == (True, True)


def test_a_file_in_the_older_columns_keeps_mergers_and_billing_days():
    merged = imported(
        imported(suppliers=MERGED, supplies=CYCLED).rows,
        suppliers="code,name\nAAAA,Otro nombre\n",
        supplies="code,name,valid_from,valid_to\nCL1,Planta,2020-01-01,2025-12-31\nCL1,Fábrica,2026-01-01,\n",
    )
    assert merged.rows["suppliers"][0]["succeeded_by"] == "BBBB"
    assert [row["billing_day"] for row in merged.rows["supplies"]] == ["25", "25"]
    assert [notice.line for notice in merged.notices if "conserva el valor 25" in notice.message] == [3]
