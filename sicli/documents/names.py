"""The file name by which each owed document is known, and which documents a given name describes."""

import re
from collections import defaultdict
from collections.abc import Iterable

from catalogs.kinds import folded
from sicli.documents.missing import MissingDocument
from sicli.store.documents import DocumentKind

_SYNONYMS = {"unifilar": "diagrama", "addendum": "adenda"}
_FILLERS = {"pdf", "copia", "de", "del"}
_ISO_DATE = re.compile(r"(?<![a-z0-9])([0-9]{4})-([0-9]{2})-([0-9]{2})(?![0-9])")


def file_name(owed: MissingDocument) -> str | None:
    """None for a supply with no contract, whose point and date are unknown."""
    if not (owed.point and owed.effective_on):
        return None
    signed = f"_{owed.effective_on:%Y%m%d}" if owed.kind is DocumentKind.CONTRACT else ""
    return f"{_noun(owed)}_{owed.supply}_{owed.point}{signed}.pdf"


def by_name(owed: Iterable[MissingDocument]) -> dict[str, MissingDocument]:
    return {name: document for document in owed if (name := file_name(document))}


class NameIndex:
    """A name matches if it gives the kind and the supply, and has no word that the expected name lacks.

    So an unknown date or point never passes for the one that is owed.
    """

    def __init__(self, owed: Iterable[MissingDocument]) -> None:
        self.owed = by_name(owed)
        self._by_supply_word: defaultdict[str, list[str]] = defaultdict(list)
        for name, document in self.owed.items():
            for word in _words(document.supply):
                self._by_supply_word[word].append(name)

    def matches(self, name: str) -> list[str]:
        """The expected names that this one may stand for."""
        name = name.replace("\\", "/").rpartition("/")[2]
        if name in self.owed:
            return [name]
        words = _words(name)
        alike = {expected for word in words for expected in self._by_supply_word.get(word, ())}
        return sorted(each for each in alike if _essentials(self.owed[each]) <= words <= _words(each))


def _noun(owed: MissingDocument) -> str:
    if owed.kind is DocumentKind.DIAGRAM:
        return "diagrama"
    return "adenda" if owed.addendum else "contrato"


def _essentials(owed: MissingDocument) -> set[str]:
    return {_noun(owed), *_words(owed.supply)}


def _words(text: str) -> set[str]:
    words = re.findall(r"[^\W_]+", _ISO_DATE.sub(r"\1\2\3", folded(text)))
    return {_SYNONYMS.get(word, word) for word in words} - _FILLERS
