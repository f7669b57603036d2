"""Which of the code pages used in Peru makes a file's accented bytes read as Spanish.

A table may hold a single accent, too little for a statistical detector.
"""

from collections.abc import Sequence

NAMES = {"cp1252": "Windows-1252", "cp850": "CP850", "mac_roman": "Mac Roman"}

_SPANISH = "áéíóúñüÁÉÍÓÚÑÜ"
_FOREIGN = "çãõâêôàèöäëïÇÃÕÖÄ"
_SIGNS = "°ºª\xb4¿¡«»·×²³®€…–—“”\u2018\u2019\xa0"


def likeliest(samples: Sequence[bytes]) -> str:
    """Each sample is four bytes, of which the third is in question. Ties go to the commoner page."""
    return max(NAMES, key=lambda codec: sum(_plausibility(s.decode(codec, "replace")) for s in samples))


def _plausibility(sample: str) -> int:
    earlier, before, character, after = list(sample)
    if character in "°º" and (before.isdigit() or (before in "Nn" and not earlier.isalpha())):
        return 4
    if character in _SIGNS:
        inside_word = before.isalpha() and after.isalpha() and (after.islower() or character in "°ºª¿¡·×«»®…")
        ends_word = before.isalpha() and character in "¿¡—·«"
        starts_word = after.islower() and character in "–—·»…"
        return 0 if inside_word or ends_word or starts_word else 3
    if character not in _SPANISH + _FOREIGN:
        return -3
    if not (before.isalpha() or after.isalpha()):
        return 0
    if character.islower():
        breaks_case = after.isupper() or (earlier.isupper() and before.isupper())
    else:
        breaks_case = before.islower() or (before.isupper() and after.islower())
    if breaks_case:
        return -1
    return 3 if character in _SPANISH else 1
