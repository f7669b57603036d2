"""Warns of what an export says about its own values, and that reading it does not act on."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from catalogs.kinds import folded
from validators.meters.channels import Channel
from validators.reading.text.lines import shown_line
from validators.report.message import Message, MessageKind, kind_of, of_kind

_MULTIPLIER = re.compile(
    r"multipli|constante|(?:factor|relacion) de (?:medi|escala|conver|transf)|escala|scal(?:e|ing)|"
    r"\b(?:rt[cp]|[cpv]t ratio)\b"
)
_ONE = re.compile(r"1(?:[.,]0*)?,*|([0-9]+)/\1,*")
_SECONDARY = re.compile(r"valor(?:es)? (?:del? |en )?secundari|secondary values")
_SOUND = re.compile(r"[-0]*|ok|normal|real|v[aá]lid[oa]?|buen[oa]|good|correct[oa]", re.IGNORECASE)
_STATUSES_NAMED = 5


def caution(text: str) -> Message:
    """A remark that the user should act on, and that pages therefore highlight."""
    return of_kind(MessageKind.CAUTION, f"Atención: {text}")


def is_caution(remark: str) -> bool:
    return kind_of(remark) is MessageKind.CAUTION


def of_preamble(lines: Iterable[str]) -> Iterator[str]:
    for line in lines:
        figure = re.search(r"[0-9][0-9.,/]*", line)
        if _MULTIPLIER.search(folded(line)) and figure and not _ONE.fullmatch(figure[0]):
            yield _not_applied(f"«{shown_line(line)}»")
        elif _SECONDARY.search(folded(line)):
            yield caution(f"el archivo dice «{shown_line(line)}». La Tabla 4 lleva los valores primarios.")


def of_unused(channels: Iterable[Channel]) -> Iterator[str]:
    for channel in channels:
        if _MULTIPLIER.search(folded(channel.name)) and set(channel.readings) - {1}:
            yield _not_applied(f"la columna «{channel.name}»")


def of_statuses(statuses: Iterable[str | None]) -> Iterator[str]:
    if odd := Counter(status for status in statuses if status and not _SOUND.fullmatch(status)):
        named = ", ".join(
            f"«{shown_line(status)}» ({count:,})" for status, count in odd.most_common(_STATUSES_NAMED)
        )
        yield caution(f"se usaron lecturas que el medidor marca como {named}. Quite las que no valgan.")


def _not_applied(multiplier: str) -> str:
    return caution(f"no se aplicó {multiplier}. Vea si los valores ya lo incluyen.")
