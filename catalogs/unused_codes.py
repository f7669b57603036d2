"""Suggests an unused code, in the style of the codes in use."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable

_NUMBERED = re.compile(r"(.*?)([0-9]+)")


def next_code(listed: Iterable[str], longest: int, taken: Container[str] = ()) -> str | None:
    """The first code after the largest series of `listed` that is not `taken`.

    Gaps are left alone: they may be codes once in use. None if there is no series, or none has room.
    """
    series: defaultdict[tuple[str, int], set[int]] = defaultdict(set)
    for code in listed:
        if len(code) <= longest and (match := _NUMBERED.fullmatch(code)):
            series[match[1], len(match[2])].add(int(match[2]))
    for (prefix, digits), numbers in sorted(series.items(), key=lambda item: (-len(item[1]), item[0])):
        for following in range(max(numbers) + 1, 10**digits):
            if (code := f"{prefix}{following:0{digits}}") not in taken:
                return code
    return None
