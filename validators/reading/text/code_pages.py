"""Picks the code page of a text that is not Unicode, from its values that have accented bytes.

A table may hold a single accent, too little for a statistical detector. So the Western code pages are told
apart by which one reads as Spanish, and chardet is asked only about runs of bytes that do not.
"""

import codecs
import re
from collections.abc import Iterator, Sequence

NAMES = {"cp1252": "Windows-1252", "cp850": "CP850", "mac_roman": "Mac Roman"}

_OTHER_PAGES = (
    "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp866", "cp874", "cp932", "cp949",
    "gb18030", "big5",
)  # fmt: skip
_SPANISH = "áéíóúñüÁÉÍÓÚÑÜ"
_FOREIGN = "çãõâêôàèòìùöäëïîûßåøæœÇÃÕÂÊÔÀÈÒÌÙÖÄÅØŠšŽž"
_SIGNS = "°ºª\xb4¿¡«»·×²³®©™€£§±½¼¾•…–—“”\u2018\u2019\xa0\xa8\xad"
_START = "|"
# Mac Roman's í is Windows' apostrophe: Johnny's, D'onofrio and Toys' against París, Díaz and Así.
_APOSTROPHE = re.compile(
    rb"(?i)(?<!\bpa)(?<!\bpar)(?<!\bsol)(?<!\bas)(?<!\blu)(?<!\ban)\x92[st]\b"
    rb"|\b[dl]\x92[aeiouh][a-z]{2}|\b(?:o|mc)\x92(?!d)|[a-z]{2}[sy]\x92(?![a-z])"
)
_RUN = re.compile(rb"[\x80-\xff]{2}")  # on single bytes, chardet's answer is noise
_POLISH_LETTER = re.compile(r"[^\W\d_][£§±©²³¼½¾•«»¿¡®×][^\W\d_]")  # as a Western code page reads it
_TURKISH_LETTER = re.compile(rb"[\xde\xfe][a-z]")
_ACCENTED_WORD = re.compile(rb"[^ ]*[\x80-\xff][^ ]*")


def likeliest(values: Sequence[bytes]) -> str:
    """Of the Western code pages. Ties go to the commoner one."""

    def score(codec: str) -> int:
        apostrophes = sum(len(_APOSTROPHE.findall(value)) for value in values) if codec == "cp1252" else 0
        return 4 * apostrophes + sum(_plausibility(*s) for value in values for s in _samples(value, codec))

    return max(NAMES, key=score)


def not_western(values: Sequence[bytes], codec: str) -> bytes | None:
    """A value that is in some other code page, if there is one."""
    words = {word: value for value in values for word in _ACCENTED_WORD.findall(value)}
    if garbled := next((word for word in words if _is_garbled(word, codec)), None):
        return words[garbled]
    if not (odd := [word for word in words if _RUN.search(word) and _is_unknown(word, codec)]):
        return None
    import chardet

    found = chardet.detect(b" ".join(odd), include_encodings=(*NAMES, *_OTHER_PAGES), compat_names=False)
    return (
        None
        if codecs.lookup(found["encoding"] or "ascii").name == codecs.lookup(codec).name
        else words[odd[0]]
    )


def _is_unknown(word: bytes, codec: str) -> bool:
    """Whether it has a character that a name or an address in Peru would not."""
    return not all(c.isascii() or c in _SPANISH + _FOREIGN + _SIGNS for c in word.decode(codec, "replace"))


def _is_garbled(word: bytes, codec: str) -> bool:
    """Whether it has a run of accented characters, or a letter, that no Western word has."""
    text = re.sub(
        "(?i)ç[ãõ]|(?<=[a-z])ñ[àèìòù]|\xa8(?![\xa1-\xbf])|[\xad\xa0“”«»¡¿\u2018\u2019…–—®™°]",
        " ",
        word.decode(codec, "replace"),
    )
    is_mojibake = re.search("[ÃÂâ][^ -~]", text)  # it has a rule of its own
    runs = re.findall("[^ -~]{2,}", text)
    is_foreign = any(len(run) > 3 or set(run) - set(_SPANISH) for run in runs) or _POLISH_LETTER.search(text)
    return bool((is_foreign or _TURKISH_LETTER.search(word)) and not is_mojibake)


def _samples(value: bytes, codec: str) -> Iterator[str]:
    """Each accented byte, with two characters before it and one after."""
    text = f"{_START * 2}{value.decode(codec, 'replace')} "
    return (text[found.start() - 2 : found.end() + 1] for found in re.finditer("[^\0-\x7f]", text))


def _plausibility(earlier: str, before: str, character: str, after: str) -> int:
    if character in "°º" and (before.isdigit() or (before in "Nn" and not earlier.isalpha())):
        return 4
    if character in _SIGNS:
        return _as_sign(earlier, before, character, after)
    return _as_letter(earlier, before, character, after) if character in _SPANISH + _FOREIGN else -3


def _as_sign(earlier: str, before: str, sign: str, after: str) -> int:
    # Two accents in a row, as in «Compañía», may both read as signs.
    follows_letter = before.isalpha() or (before in _SIGNS and earlier.isalpha())
    word_goes_on = after.islower() or after in _SIGNS or (after.isalpha() and sign in "°ºª¿¡·×«»®…£§±©™•¼½¾")
    ends_word = before.isalpha() and sign in "¿¡—·«£§±•¼½¾"
    starts_word = (after.isalpha() and sign in "£§±™©¼½¾") or (after.islower() and sign in "–—·»…•")
    if (follows_letter and word_goes_on and not sign == after == "\xa0") or ends_word or starts_word:
        return 0
    return 2 if before.islower() and sign == "\u2019" else 3


def _as_letter(earlier: str, before: str, letter: str, after: str) -> int:
    if not (before.isalpha() or after.isalpha()):
        return 0
    if letter.islower():
        breaks_case = after.isupper() or (earlier.isupper() and before.isupper())
    else:
        breaks_case = before.islower() or (before.isupper() and after.islower())
    if breaks_case:
        # Databases that upper-case ASCII alone leave «ESPAñA».
        return 1 if letter in _SPANISH and letter.islower() and before.isupper() else -1
    if letter in _FOREIGN:
        return 1
    # A value begins with a capital more often than not.
    return 2 if letter.islower() and before == _START else 3
