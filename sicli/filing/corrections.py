"""Corrects one row in force, by filing it again with some values changed, or ends a renewing contract."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from catalogs.snapshot import Catalogs
from sicli.common.errors import InputError
from sicli.filing.attachments import Attachment
from sicli.filing.in_force import SupplierData
from sicli.filing.receipt import FilingRequest, receive
from sicli.portal import Portal
from sicli.store.accounts import Account
from sicli.store.database import Database
from sicli.store.submissions import Submission
from sicli.store.versions import State, Version
from validators.mending.edits import canonical_value
from validators.model import canonical
from validators.model.contracts import renews
from validators.model.layouts import CONTRACTS, LAYOUTS, LOAD, Field, Layout, Row
from validators.model.records import Contract
from validators.model.timeline import Timeline


@dataclass(frozen=True, slots=True)
class ChangedValue:
    """The canonical values of the field with this number, before and after a correction."""

    field: int
    before: str
    after: str


@dataclass(frozen=True, slots=True)
class Renewing:
    """A contract that its renewal would carry past a corrected end date.

    `addendum` has the values of the row that does end it, but for its signing date. It is empty where the
    catalog has no renewal code that would.
    """

    ends_on: date
    addendum: Mapping[Field, str]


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


def still_renewing(
    db: Database, catalogs: Catalogs, version: Version, typed: Mapping[Field, str]
) -> Renewing | None:
    """None unless the correction changes a contract's end date, and the contract would go on all the same."""
    if version.table_number != CONTRACTS.number:
        return None
    row = _corrected(version, typed)
    if row[CONTRACTS.ends_on] == version.row[CONTRACTS.ends_on] or not Contract.is_whole(row):
        return None
    contract = Contract.from_row(row)
    others = (
        each
        for each in SupplierData(db, version.supplier).rows(CONTRACTS.number, None)
        if each != version.row
    )
    agreements = Timeline(catalogs, [contract, *Contract.from_rows(others)]).agreements(contract.supply)
    if not any(each.latest is contract and each.last_day > contract.ends_on for each in agreements):
        return None
    codes = (contract.renewal, *(entry.code for entry in catalogs.renewals if entry.covers(contract.ends_on)))
    for code in codes:
        if not renews(replace(contract, renewal=code, renewal_period=""), catalogs):
            ending = {CONTRACTS.addendum: f"{contract.addendum + 1:02}", CONTRACTS.renewal: code}
            return Renewing(contract.ends_on, {**typed, **ending, CONTRACTS.renewal_period: ""})
    return Renewing(contract.ends_on, {})


def _corrected(version: Version, typed: Mapping[Field, str]) -> Row:
    row = list(version.row)
    for change in changes(version, typed):
        row[LAYOUTS[version.table_number].field(change.field)] = change.after
    return tuple(row)


def submit(
    portal: Portal,
    account: Account,
    version: Version,
    typed: Mapping[Field, str],
    *,
    effective_on: date | None,
) -> Submission:
    """Files the corrected row as a one-line file, which is validated like any other."""
    layout = LAYOUTS[version.table_number]
    text = canonical.line(tuple(field.header for field in layout.fields)) + canonical.line(
        _corrected(version, typed)
    )
    file = Attachment(f"correccion-tabla{layout.number}.txt", io.BytesIO(text.encode()))
    filing = FilingRequest(version.period or None, effective_on=effective_on)
    return receive(portal, account, filing, [file])
