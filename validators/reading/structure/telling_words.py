"""The words that tell two like fields apart, such as active from reactive, wherever in a name they stand."""

import re
from functools import lru_cache

from validators.model.layouts import Field, Kind
from validators.reading import units
from validators.reading.structure.column_names import plain_text

_Group = dict[str, str]
"""Words that exclude one another, each with the ways to write it."""

_BLOCK: _Group = {"punta": r"\b(?:hp|punta)\b", "fuera de punta": r"\bfp\b"}
_ENERGY: _Group = {"activa": r"(?<!re)act[iv]|\b(?:act|ea)\b", "reactiva": r"reac|\ber\b"}
_ENERGY_BY_UNIT: _Group = {"activa": r"\b[km]w", "reactiva": r"\b[km]?var"}
_DAY: _Group = {
    "suscripción": "suscri|firma",
    "inicio": r"\bini|desde|start",
    "fin": r"\b(?:fin|term|end)|hasta|venc",
}
_TOLL: _Group = {"principal": r"princ|\bspt\b|garantiz", "secundaria": r"secund|\bs[sc]t\b|complem"}
_TAX: _Group = {"afecto": r"(?<!no )\b(?:afect|gravad)", "inafecto": r"(?:\bno |\bin)(?:afect|gravad)"}
_GOOD: _Group = {
    "energía": r"ener|\b(?:ea|er)\b|^pe\b|(?:w|var) ?h\b",
    "potencia": r"\bpot|\bdem|\bmd\b|^pp\b|power",
}
_MEASURE: _Group = {
    "precio": r"\bprec|tarifa|unitario|price|^p[ep](?: brg)?(?: [hf]p)?$",
    "importe": r"^fact(?:uracion)? (?!p[eo]|ener)|importe|monto|amount",
    "cantidad": r"consumo|demanda|contratad|^(?:md|ea|er)\b",
    "factor": r"\bfactor\b|^f? ?perd|\bcos ?(?:fi?|phi?)?\b|^(?:fdp|pf)$",
    "otra magnitud": r"^(?:tension|volt|corriente|frecuencia)|aparente|\bkvah?\b",
    "": "exceso|cargo|costo",  # beside these, the other words decide nothing
}
_GROUPS = ((_BLOCK,), (_ENERGY, _ENERGY_BY_UNIT), (_DAY,), (_TOLL,), (_TAX,), (_GOOD,), (_MEASURE,))
_NO_BLOCK = "todas las horas"


@lru_cache(maxsize=1024)
def _words(name: str) -> tuple[str, ...]:
    """For each group, the one word of it that the name has, or "". A unit speaks only where no word does."""
    text = " ".join(re.findall("[a-z0-9]+", plain_text(name)))
    by_group = (
        next(
            filter(None, ([w for w, pattern in way.items() if re.search(pattern, text)] for way in ways)), []
        )
        for ways in _GROUPS
    )
    return tuple(found[0] if len(found) == 1 else "" for found in by_group)


@lru_cache(maxsize=256)
def _of_field(field: Field) -> tuple[str, ...]:
    if field.kind not in units.NUMERIC_KINDS:
        return _words(field.header if field.kind is Kind.DATE else "")
    block, flow, *others, _ = _words(field.header)
    if units.is_money(field):
        return (block, flow, *others, "importe" if units.is_amount(field) else "precio")
    measure = "cantidad" if units.unit_in(field.label) else "factor"
    return (block or _NO_BLOCK * bool(flow), flow, *others, measure)


def has_any(name: str) -> bool:
    return any(_words(name))


def contradiction(name: str, field: Field) -> str | None:
    """The word of the name that rules the field out."""
    pairs = zip(_words(name), _of_field(field), strict=True)
    return next((said for said, own in pairs if said and own and said != own), None)


def point_to(name: str, field: Field) -> bool:
    """Whether the name has the field's most telling word, and none against it."""
    own = next((word for word in _of_field(field)[:-1] if word not in ("", _NO_BLOCK)), None)
    return own in _words(name) and not contradiction(name, field)
