import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.validators.filings import CURVE, Filing, counts, validated
from validators import Upload
from validators.mending.edits import Drop, Edit, EditError
from validators.mending.files import edit_upload
from validators.model.layouts import LAYOUTS
from validators.report.policy import Limits


@pytest.fixture(scope="module")
def edited(tmp_path_factory):
    def edit(content, *edits, name="t.txt"):
        """The text of each new file by its name, and what each edit did."""
        source = tmp_path_factory.mktemp("upload") / "0"
        source.write_bytes(content.encode() if isinstance(content, str) else content)
        result = edit_upload(Upload(name, source), edits, tmp_path_factory.mktemp("edited"), Limits())
        done = [
            (result.edits[e].before, result.edits[e].after, result.edits[e].rows)
            for e in edits
            if isinstance(e, Edit)
        ]
        return {file.name: file.path.read_bytes().decode(errors="replace") for file in result.files}, done

    return edit


def load(rows=4):
    return Filing(4).drop(4, rows + 1, 2 * CURVE)


def as_excel_saves_it(filing, table=4):
    header = ";".join(field.header for field in LAYOUTS[table].fields)
    return f"Julio\r\n{header}\r\n" + filing.text(table).replace("|", ";").replace(".", ",")


def test_an_edited_file_is_canonical_and_its_lines_are_those_of_the_report(edited):
    faulty = load().set(4, range(1, 4), 3, "bar101").set(4, 2, 5, "#N/A")
    edits = Edit("t.txt", 3, "barr101", find="BAR101"), Edit("t.txt", 5, "150,0", line=4)

    files, done = edited(as_excel_saves_it(faulty), *edits)

    assert files == {"t.txt": load().text(4)}
    assert done == [("BAR101", "BARR101", 3), ("#N/A", "150.0000", 1)]


def test_edits_see_the_original_values_and_a_lines_edit_wins(edited):
    swap = Edit("t.txt", 5, "150", find="250"), Edit("t.txt", 5, "250", find="150")

    files, done = edited(load().text(4), *swap, Edit("t.txt", 5, "", line=4))

    assert [line.split("|")[4] for line in files["t.txt"].splitlines()] == [
        "150.0000",
        "250.0000",
        "150.0000",
        "",
    ]
    assert [rows for *_, rows in done] == [2, 1, 1]


@pytest.mark.parametrize("separator", "|;")
def test_what_cannot_be_read_is_copied_as_it_was(edited, separator):
    faulty = load(12).set(4, 2, 5, "n.d.").set(4, 3, 4, "2.01307E+11").set(4, 4, 5, "1.23456")
    faulty.tables[4][4].pop()
    faulty.tables[4][5] += ["7", "ñ"]

    files, _ = edited(faulty.text(4).replace("|", separator), Edit("t.txt", 6, "1", line=1))

    assert files["t.txt"] == faulty.set(4, 1, 6, "1.0000").text(4)


def test_a_short_row_under_a_wider_header_does_not_become_a_whole_one(edited):
    header = "|".join(["OBSERVACION", *(field.header for field in LAYOUTS[4].fields)])
    lines = [f"nota|{line}" for line in load(8).text(4).splitlines()]
    lines[2] = lines[2].rpartition("|")[0]
    content = "\n".join([header, *lines])

    files, _ = edited(content, Edit("t.txt", 6, "1", line=2))

    assert counts(validated(files))["field-count"] == counts(validated(content))["field-count"] == 1


def test_an_edit_does_not_settle_an_ambiguous_number_unasked(edited):
    faulty = load(6).set(4, range(1, 7), 6, "10").set(4, range(1, 7), 5, "7").set(4, 2, 5, "1,250")
    assert counts(validated(faulty.text(4)))["ambiguous"] == 1

    files, _ = edited(faulty.text(4), Edit("t.txt", 3, "BARR103", find="BARR101"))

    assert counts(validated(files))["ambiguous"] == 1
    assert edited(faulty.text(4), Edit("t.txt", 5, "1.25", line=2))[1] == [("1,250", "1.2500", 1)]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (Edit("otro.txt", 5, "1", line=3), "no es una de las tablas"),
        (Edit("t.txt", 7, "1", line=3), "no tiene ese campo"),
        (Edit("t.txt", 5, "1", line=2), "línea 2, campo 5: esa línea no es una fila"),
        (Edit("t.txt", 5, "1", line=99), "no es una fila"),
        (Edit("t.txt", 5, "1", line=6), "otro número de campos"),
        (Edit("t.txt", 3, "B1", find="BARR10"), "ninguna fila dice «BARR10»"),
        (Edit("t.txt", 5, "mucho", line=3), "Se espera: número"),
        (Edit("t.txt", 5, "1,250", line=3), "dos lecturas"),
        (Edit("t.txt", 3, "B1\nGENA", line=3), "saltos de línea"),
    ],
)
def test_an_edit_that_cannot_be_made_says_why(edited, edit, cause):
    faulty = load()
    faulty.tables[4][3].pop()
    with pytest.raises(EditError, match=cause):
        edited(as_excel_saves_it(faulty), edit)


def test_two_edits_of_one_cell_are_refused(edited):
    with pytest.raises(EditError, match="dos cambios"):
        edited(load().text(4), Edit("t.txt", 5, "1", find="250"), Edit("t.txt", 5, "2", find="250.0"))


def test_a_file_that_is_no_table_must_be_replaced(edited):
    with pytest.raises(EditError, match="reemplácelo"):
        edited("%PDF-1.7", Edit("t.txt", 1, "GENA", line=1))


def test_the_other_members_of_a_zip_keep_their_bytes(edited):
    packed, others = io.BytesIO(), {"b.txt": as_excel_saves_it(load()), "c.pdf": "%PDF-1.7"}
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in {"a.txt": Filing(2).set(2, 1, 7, "9").text(2), **others}.items():
            archive.writestr(name, text)

    files, _ = edited(packed.getvalue(), Edit("mes.zip/a.txt", 7, "010104", line=1), name="mes.zip")

    assert files == {"mes - a.txt": Filing(2).text(2), **{f"mes - {n}": text for n, text in others.items()}}


@settings(max_examples=25)
@given(st.text('aZñ|;,"\\=+ 1', min_size=1, max_size=12).map(lambda text: f"A{text}z"))
def test_any_text_stays_in_its_cell(edited, name):
    files, [(_, stored, _)] = edited(Filing(1).text(1), Edit("t.txt", 3, name, line=1))

    assert stored.split() == name.split()
    assert validated(files).rows[1] == [tuple(row) for row in Filing(1).set(1, 1, 3, stored).tables[1]]


@settings(max_examples=10)
@given(st.sets(st.integers(1, 6), min_size=1, max_size=5), st.integers(1, 6))
def test_dropping_rows_leaves_the_others_as_they_were_even_one_that_cannot_be_split(edited, dropped, broken):
    lines = load(6).text(4).splitlines(keepends=True)
    lines[broken - 1] = lines[broken - 1].replace("\n", "|7|8\n")

    files, _ = edited("".join(lines), *(Drop("t.txt", line) for line in dropped))

    assert files == {"t.txt": "".join(text for n, text in enumerate(lines, 1) if n not in dropped)}


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ([Drop("t.txt", 9)], "línea 9: esa línea no es una fila de datos"),
        ([Drop("t.txt", 1), Edit("t.txt", 5, "1", line=1)], "corregir esa fila y también quitarla"),
        ([Drop("t.txt", line) for line in range(1, 5)], "quedaría sin filas"),
    ],
)
def test_a_drop_that_makes_no_sense_is_refused(edited, edits, cause):
    with pytest.raises(EditError, match=cause):
        edited(load().text(4), *edits)
