"""Jinja filters that format dates, counts and money."""

from collections.abc import Callable

from catalogs.formats import counted, day, figure, moment, number, soles, stamp_without_year
from catalogs.periods import in_words
from sicli.certificates import wording
from validators.rules import RULES


def file_size(size: int) -> str:
    return f"{-(-size // 1024):,}\u00a0kB" if size < 1024**2 else f"{size / 1024**2:,.1f}\u00a0MB"


def file_name(name: str) -> str:
    """Shortened in the middle: files of one series differ at the end."""
    return name if len(name) <= 50 else f"{name[:25]}…{name[-24:]}"


def rule_title(rule_id: str) -> str:
    """A rule's title, or its id if it has been retired."""
    return RULES[rule_id].title if rule_id in RULES else rule_id


FILTERS: dict[str, Callable[..., str]] = {
    "moment": moment,
    "day": day,
    "stamp_without_year": stamp_without_year,
    "month": in_words,
    "number": number,
    "figure": figure,
    "soles": soles,
    "counted": counted,
    "file_name": file_name,
    "file_size": file_size,
    "rule_title": rule_title,
    "contents": wording.contents,
}
