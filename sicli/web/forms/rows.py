"""What the forms that withdraw or correct rows rest on: those rows, as they are in force."""

from collections.abc import Sequence

from catalogs.formats import moment
from sicli.http.context import reading
from sicli.store import submissions
from sicli.store.versions import Version
from sicli.web.forms.base import Form
from sicli.web.presenters.data_tables import data_table, key_in_words
from validators.model.layouts import LOAD


def rest_on_rows(form: Form, chosen: Sequence[Version], in_force: Sequence[Version]) -> None:
    """`chosen` are the versions that the user picked, and `in_force` the present ones of the same rows."""
    facts, remaining = _values(in_force), {_name(row) for row in in_force}
    facts |= {_name(row): "ya no está vigente" for row in chosen if _name(row) not in remaining}
    for waiting in submissions.unfinished_filings(reading(), chosen[0].supplier):
        label = f"Envío {waiting.id[:8]}, del {moment(waiting.received_at)}"
        facts[label] = "aún se está validando, y puede cambiar antes estos datos"
    form.rests_on(facts, seen=_values(chosen))


def _values(rows: Sequence[Version]) -> dict[str, str]:
    values = {}
    for row in rows:
        if row.table_number == LOAD.number:  # two curves may differ and have the same totals
            values[f"{_name(row)} · Huella de las lecturas"] = row.row[-1][:8]
    for column in data_table(rows[0].table_number, rows).columns if rows else ():
        heading = column.full_heading or column.heading
        values |= {f"{_name(row)} · {heading}": column.text(row) or "vacío" for row in rows}
    return values


def _name(row: Version) -> str:
    return key_in_words(row.key, row.table_number)
