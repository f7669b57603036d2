"""«Corregir aquí» asks what the reader could not settle."""

import re

import pytest

from tests.support.office import files_of
from tests.support.pages import signed_in, words
from tests.validators.saving import header, joined, workbook
from tests.web.test_fixes import filed, hidden


@pytest.fixture
def clerk(office):
    return signed_in(office)


@pytest.fixture
def invoices(office):
    return [list(row) for row in office.market.filing().table(5)]


def sent(office, table, content):
    """The page of a submission of Tables 1, 2, 3 and 5, with that content for one of them."""
    others = files_of(office.market.filing(), {1, 2, 3, 5} - {table})
    content = content if isinstance(content, bytes) else joined(content).encode()
    receipt = office.api().upload({"dudoso": content, **others}).json
    office.outcome(receipt["id"])
    return f"/submissions/{receipt['id']}"


def asked(page):
    return re.findall(r'<select[^>]*name="ask_(\w+)"', page.text)


def answered(office, clerk, path, **replies):
    preview = clerk.send(f"{path}/fix", step="preview", **{f"ask_{key}": v for key, v in replies.items()})
    assert preview.status_code == 200, words(preview)
    return filed(office, clerk.send(f"{path}/fix", step="file", **hidden(preview)))


@pytest.mark.parametrize(("mark", "read"), [("comma", "1.2500"), ("point", "1250.0000")])
def test_the_decimal_mark_is_asked(office, clerk, mark, read):
    rows = [
        [*row[:11], *["9"] * 4, *row[15:17], "1,250", "1", "", *row[20:]]
        for row in office.market.filing().table(3)
    ]
    path = sent(office, 3, rows)
    assert asked(clerk.get(f"{path}/fix")) == ["0_mark"]

    assert answered(office, clerk, path, **{"0_mark": mark})["status"] == "accepted"
    assert {row[17] for row in office.in_force(3)} == {read}


def test_the_order_of_day_and_month_is_asked(office, clerk):
    path = sent(office, 3, [[*row[:3], "03/04/2010", *row[4:]] for row in office.market.filing().table(3)])

    assert answered(office, clerk, path, **{"0_order": "month"})["status"] == "accepted"
    assert {row[3] for row in office.in_force(3)} == {"20100304"}


def test_doubtful_columns_are_asked_and_then_the_lines_that_they_uncover(office, clerk, invoices):
    names = [*header(5)[:10], "X_FP", "Y_FP", *header(5)[12:]]
    rows = [[*row[:10], row[11], row[10], *row[12:]] for row in invoices]
    path = sent(office, 5, [names, *rows, ["Ajuste", *[""] * 31, "-50"]])
    assert asked(clerk.get(f"{path}/fix")) == ["0_column_10", "0_column_11"]

    twice = clerk.send(f"{path}/fix", step="preview", ask_0_column_10="12", ask_0_column_11="12")
    assert (twice.status_code, "solo una" in words(twice)) == (422, True)
    more = clerk.send(f"{path}/fix", step="preview", ask_0_column_10="12", ask_0_column_11="11")
    assert (more.status_code, asked(more)[2:]) == (422, ["0_line_4"])

    outcome = answered(office, clerk, path, **{"0_column_10": "12", "0_column_11": "11", "0_line_4": "omit"})
    assert (outcome["status"], list(map(list, office.in_force(5)))) == ("accepted", invoices)
    assert "¿Es una fila la línea 4? No: omitirla" in words(clerk.get(f"/submissions/{outcome['id']}"))


def test_a_line_that_is_said_to_be_a_row_is_kept_to_be_completed(office, clerk, invoices):
    path = sent(office, 5, [*invoices, ["Nota de crédito", *[""] * 31, "-50"]])

    report = answered(office, clerk, path, **{"0_line_3": "keep"})["report"]

    assert (report["files"][0]["rows"], report["status"]) == (3, "rejected")
    assert "line-unexplained" not in {finding["rule"] for finding in report["findings"]}


@pytest.mark.parametrize(("reply", "rows"), [("omit", 1), ("keep", 2)])
def test_an_annulled_row_stays_or_goes_as_the_clerk_says(office, clerk, invoices, reply, rows):
    path = sent(office, 5, [[*header(5), "ESTADO"], [*invoices[0], "ANULADA"], [*invoices[1], "EMITIDA"]])

    assert answered(office, clerk, path, **{"0_line_2": reply})["report"]["files"][0]["rows"] == rows


def test_a_sheet_with_figures_is_left_out_only_on_the_clerks_word(office, clerk, invoices):
    path = sent(office, 5, workbook({"Ventas": invoices, "Otra": [[invoices[0][2], 5]]}))

    assert answered(office, clerk, path, **{"1_line_0": "omit"})["status"] == "accepted"


def test_the_result_shows_the_first_rows_under_both_names(office, clerk, invoices):
    page = words(clerk.get(sent(office, 5, [[*header(5)[:-1], "Neto"], *invoices])))

    assert f"33. Facturación total (S/) Neto {invoices[0][-1]} {invoices[1][-1]}" in page
