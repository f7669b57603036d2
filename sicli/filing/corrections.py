"""Corrects one row in force, by filing it again with some values changed."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from sicli.common.errors import InputError
from sicli.filing.attachments import Attachment
from sicli.filing.receipt import FilingRequest, receive
from sicli.portal import Portal
from sicli.store.accounts import Account
from sicli.store.submissions import Submission
from sicli.store.versions import State, Version
from validators.mending.edits import canonical_value
from validators.model import canonical
from validators.model.layouts import LAYOUTS, LOAD, Field, Layout


@dataclass(frozen=True, slots=True)
class ChangedValue:
    """The canonical values of the field with this number, before and after a correction."""

    field: int
    before: str
    after: str


def can_be_corrected(version: Version) -> bool:
    return version.table_number != LOAD.number and version.state is State.IN_FORCE


def editable_fields(layout: Layout) -> list[Field]:
    """Every field but those of the key: with another key, the row would be added and not corrected."""
    return [field for field in layout.fields if field not in layout.KEY]


def changes(version: Version, typed: Mapping[Field, str]) -> list[ChangedValue]:
    """The `typed` values that differ from the row's. Refuses a correction that changes nothing."""
    changed = [
        ChangedValue(field.number, version.row[field], after)
        for field, text in typed.items()
        if (after := canonical_value(text, field)) != version.row[field]
    ]
    if not changed:
        raise InputError("No cambió ningún valor.")
    return changed


def submit(
    portal: Portal,
    account: Account,
    version: Version,
    typed: Mapping[Field, str],
    *,
    effective_on: date | None,
    form_key: str | None,
) -> Submission:
    """Files the corrected row as a one-line file, which is validated like any other."""
    layout, row = LAYOUTS[version.table_number], list(version.row)
    for change in changes(version, typed):
        row[layout.field(change.field)] = change.after
    text = canonical.line(tuple(field.header for field in layout.fields)) + canonical.line(tuple(row))
    file = Attachment(f"correccion-tabla{layout.number}.txt", io.BytesIO(text.encode()))
    filing = FilingRequest(version.period or None, effective_on=effective_on)
    return receive(portal, account, filing, [file], form_key=form_key)
