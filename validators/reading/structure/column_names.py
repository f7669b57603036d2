"""Matches the names in a header to a table's fields."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from validators.model.layouts import Field, Layout

Words = frozenset[str]

_FILLER = frozenset({"de", "del", "la", "el", "los", "en", "por", "y", "o", "que", "a", "al", "e"})
_SYNONYMS = {
    "codigo": "cod", "cd": "cod", "id": "cod", "energ": "energia", "ener": "energia", "actv": "activa",
    "act": "activa", "reac": "reactiva", "react": "reactiva", "hp": "punta", "horas": "hora",
    "num": "numero", "nro": "numero", "fec": "fecha", "pot": "potencia", "fact": "facturacion",
    "max": "maxima", "dir": "direccion", "tel": "telefono", "telf": "telefono", "rep": "representante",
    "pto": "punto", "sum": "suministro", "emp": "empresa", "prec": "precio",
    "poten": "potencia", "dem": "demanda", "spt": "principal", "sst": "secundaria", "gen": "generacion",
    "dist": "distribucion", "exc": "exceso", "secundario": "secundaria",
}  # fmt: skip
_IMPLIED = {"transmision": {"peaje", "cargo"}, "precio": {"tarifa"}, "contratada": {"demanda"}}
_LONGEST_NAME = 250
_FORMAT_HINTS = re.compile(r"a{2,4}mm(?:dd)?(?:hhmm)?|\([0-9i]\)|^\s*[0-9]{1,2}\s*[.):-]+\s*")
_NUMBERED = re.compile(r"(?i)(?:campo|item|ítem|col|column|columna|field|f|c)[ _]?0?([0-9]{1,2})")
_TIMES = frozenset({"periodo", "mes", "ano", "anio", "dia", "hora", "hr", "hhmm", "time"})
_REMARKS = frozenset(
    {"observacion", "observaciones", "obs", "comentario", "comentarios", "nota", "notas", "estado"}
)
_USUALLY_EXTRA = _TIMES | _REMARKS | {"item", "n", "no", "numero", "fila", "total"}
_FORMAT_WORDS = re.compile(
    "[km]?(?:w|var?)h?|h|s|n|us|usd|soles|dolares|ctm|ctv|mes|kv|texto|numerico|alfanumerico|numero|entero|"
    "decimal|unidad(?:es)?|formato|(?:aa|yy|dd|mm|hh|ss|mi)+"
)


def plain_text(name: str) -> str:
    """In lower case and ASCII, with one spelling for peak (hp) and one for off-peak (fp)."""
    spaced = re.sub("(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name[:_LONGEST_NAME]).replace("_", " ")
    plain = unicodedata.normalize("NFKD", spaced.lower()).encode("ascii", "ignore").decode()
    plain = re.sub(
        r"\bf(?:uera|\.)? ?(?:de |d\. ?)?(?:horas? (?:de )?)?(?:punta|hp)|\bno punta|off.?peak", " fp ", plain
    )
    plain = re.sub(r"h\.?f\.?p\b|f\.?p\b", " fp ", re.sub(r"(?<=[kwr])hfp\b", "h fp", plain))
    return re.sub(r"h\.?p\b|(?:on.?)?peak|punta", " hp ", plain)


def _words(name: str) -> Words:
    plain = _FORMAT_HINTS.sub(" ", plain_text(name))
    return frozenset(_SYNONYMS.get(word, word) for word in re.findall("[a-z0-9]+", plain)) - _FILLER


@lru_cache(maxsize=1024)
def _spellings(name: str) -> tuple[Words, ...]:
    """With and without what stands in brackets, which is usually a unit."""
    return tuple(filter(None, (_words(name), _words(re.sub(r"\([^()]*\)|\[[^][]*\]", " ", name)))))


@lru_cache(maxsize=32)
def _vocabulary(layout: Layout) -> tuple[dict[Words, Field], dict[Field, Words]]:
    """The field that each known name stands for, and all the words of each field's names."""
    known = {
        field: [words for name in (field.header, field.label, *field.aliases) for words in _spellings(name)]
        for field in reversed(layout.fields)
    }
    by_name = {words: field for field, spellings in known.items() for words in spellings}
    return by_name, {field: frozenset().union(*spellings) for field, spellings in known.items()}


def fields_named(names: Sequence[str], layout: Layout, *, exact: bool = False) -> list[Field | None]:
    """A name that is not a field's own may still use only words of one field's names."""
    named = [_exactly(name, layout) for name in names]
    if exact:
        return _without_weaker_aliases(names, named)
    loose = [None if field else _loosely(name, layout) for name, field in zip(names, named, strict=True)]
    named = _without_weaker_aliases(names, named)
    return [
        field or (guess if guess not in named and loose.count(guess) == 1 else None)
        for field, guess in zip(named, loose, strict=True)
    ]


def _without_weaker_aliases(names: Sequence[str], named: Sequence[Field | None]) -> list[Field | None]:
    """Beside COD_PUNTO_SUMINISTRO, a column that is only called BARRA is something else."""
    own = [
        field if field and _is_own(name, field) else None for name, field in zip(names, named, strict=True)
    ]
    return [its or (None if field in own else field) for field, its in zip(named, own, strict=True)]


def _is_own(name: str, field: Field) -> bool:
    return not set(_spellings(name)).isdisjoint((*_spellings(field.header), *_spellings(field.label)))


def is_extra(name: str) -> bool:
    """Whether it is a column that people add beside a table."""
    return name == "#" or _is_among(name, _USUALLY_EXTRA)


def is_remark(name: str) -> bool:
    return _is_among(name, _REMARKS)


def is_time(name: str) -> bool:
    return _is_among(name, _TIMES)


def _is_among(name: str, words: Words) -> bool:
    return any(spelling <= words for spelling in _spellings(name[:_LONGEST_NAME]))


def is_exact(name: str, layout: Layout) -> bool:
    """Whether it is one of a field's known names, and not only like one."""
    return _exactly(name, layout) is not None


def suits(name: str, field: Field) -> bool:
    """Whether all its words are of the field's names, leaving out what a label says that it includes."""
    names = (field.header, field.label.partition(", que ")[0], *field.aliases)
    own = frozenset().union(*map(_words, names))
    own = own.union(*(implied for word, implied in _IMPLIED.items() if word in own))
    return any(words <= own for words in _spellings(name))


def are_field_numbers(cells: Sequence[str], layout: Layout) -> bool:
    return [re.sub("[().]", "", cell) for cell in cells if cell] == [str(f.number) for f in layout.fields]


def is_format(name: str) -> bool:
    """Whether it only gives a unit or a format, as «kWh» and «AAAAMMDD» do."""
    words = set(re.findall("[a-z0-9]+", plain_text(name))) - _FILLER
    return (len(name) > 1 and bool(words) and all(map(_FORMAT_WORDS.fullmatch, words))) or name in ("%", "$")


def is_heading(name: str, layout: Layout) -> bool:
    """Whether all its words are of the table's own names, of units or of formats."""
    known = _USUALLY_EXTRA.union(*_vocabulary(layout)[1].values())
    words = _words(name)
    is_known = bool(words) and all(word in known or _FORMAT_WORDS.fullmatch(word) for word in words)
    return is_known or is_format(name) or is_exact(name, layout)


def _exactly(name: str, layout: Layout) -> Field | None:
    if len(name) > _LONGEST_NAME:
        return None
    if (numbered := _NUMBERED.fullmatch(name)) and 1 <= int(numbered[1]) <= len(layout.fields):
        return layout.field(int(numbered[1]))
    by_name, _ = _vocabulary(layout)
    return next((by_name[words] for words in _spellings(name) if words in by_name), None)


def _loosely(name: str, layout: Layout) -> Field | None:
    if len(name) > _LONGEST_NAME:
        return None
    _, by_field = _vocabulary(layout)
    for words in _spellings(name):
        fitting = [field for field, known in by_field.items() if words <= known]
        if len(fitting) == 1:
            return fitting[0]
    return None
