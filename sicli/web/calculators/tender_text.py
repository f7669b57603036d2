"""Rewrites the tender calculators' messages, which name JSON keys and ISO dates, for a page."""

import re
from functools import cache

from sicli.calculators.records import Record

_ISO_DATE = re.compile(r"\b(\d{4})-(\d\d)-(\d\d)\b")
_QUOTED_OR_KEY = re.compile(
    r"«[^»]*»|(?P<aside> \(\w+\))|(?P<key>\b[a-z]+(?:_[a-z]+)+\b|\b(?:substation|kv)\b)"
)
_JSON_HINT = re.compile(r" \(en JSON[^)]*\)")


def for_page(schema: Record, text: str) -> str:
    """A key gives way to its field's label, and is dropped where it only follows the label in brackets."""
    labels = _labels(schema)

    def reworded(found: re.Match[str]) -> str:
        if found["aside"] and found["aside"].strip(" ()") in labels and "_" in found["aside"]:
            return ""
        return f"«{labels[found['key']]}»" if found["key"] in labels else found[0]

    return _ISO_DATE.sub(r"\3/\2/\1", _QUOTED_OR_KEY.sub(reworded, _JSON_HINT.sub("", text)))


@cache
def _labels(schema: Record) -> dict[str, str]:
    records = [schema, *(rows.record for rows in schema.lists.values())]
    return {name: value.label for record in records for name, value in record.values.items()}
