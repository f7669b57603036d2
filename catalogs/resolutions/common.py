"""What every kind of resolution has."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import ClassVar

from catalogs.kinds import folded


@dataclass(frozen=True)
class Cited:
    """A value with its resolution and table."""

    value: Decimal
    source: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Resolution:
    """Both dates are inclusive."""

    subject: ClassVar[str]

    name: str
    valid_from: date
    valid_to: date
    draft: bool = False

    def covers(self, day: date) -> bool:
        return self.valid_from <= day <= self.valid_to

    def cite(self, place: str) -> str:
        return citation(self.name, self.draft, place)


def citation(name: str, draft: bool, place: str) -> str:
    return f"{name} (proyecto), {place}" if draft else f"{name}, {place}"


def name_key(name: str) -> str:
    """Names compare without case, accents or punctuation: the resolutions do not spell them one way."""
    return " ".join(re.findall(r"[^\W_]+", folded(name)))
