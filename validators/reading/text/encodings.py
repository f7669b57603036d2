"""Detects a text's encoding from all of its bytes, and converts it to UTF-8."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import IO

from validators.reading.conventions import AMBIGUOUS
from validators.reading.notes import Note, UnreadableError, unreadable
from validators.reading.text import code_pages
from validators.report import Severity
from validators.report.rule import Rule

FORM_ENCODING = Rule(
    id="form-encoding",
    severity=Severity.WARNING,
    waivable=True,
    is_form=True,
    clause="2.3",
    title="Codificación distinta de UTF-8",
    explanation="El archivo está en UTF-16, Windows-1252, CP850 o Mac Roman, y se leyó así.",
    remedy="Revise las tildes y las eñes. En Excel, guarde como «CSV UTF-8».",
)

_PIECE = 1024**2
_HEAD = 4096
_SAMPLES = 20_000  # values
_SCORED = 500
_AROUND = 60  # characters
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    rb"\s*%PDF-": "un PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "una imagen",
    rb"Rar!\x1a|7z\xbc\xaf|\xfd7zXZ|BZh[1-9]1AY": "un archivo comprimido que no es zip ni gzip",
    rb"(?i)(?:\xef\xbb\xbf)?\s*(?:<\?xml|<!doctype|<html|<table|\{\\rtf)": "un documento HTML, XML o RTF",
}
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1e]")
_UNDECODED = re.compile("[\udc80-\udcff]")
_VALUE_END = re.compile(r'[|\t;,"\r\n]')
_UTF8_ACCENT = re.compile(rb"\xc3[\x81-\xbf]")


@dataclass(frozen=True, slots=True)
class Encoding:
    """A file's encoding. A `mixed` file is UTF-8 with parts pasted in from a file in `codec`."""

    codec: str = "utf-8"
    mixed: bool = False

    @property
    def notes(self) -> list[Note]:
        if self.codec == "utf-8":
            return []
        name = code_pages.NAMES.get(self.codec, self.codec.upper())
        how = (
            f"mezcla UTF-8 con {name}; se leyó cada parte en la suya"
            if self.mixed
            else f"se leyó como {name}"
        )
        return [Note(FORM_ENCODING, f"El archivo {how}. Guárdelo como UTF-8.", None, name, "UTF-8")]

    def utf8(self, stream: IO[bytes], size: int) -> Iterator[bytes]:
        pieces = _pieces(stream, size)
        if self.codec == "utf-8":
            return pieces
        if self.mixed:
            return map(self._decode_stray_bytes, codecs.iterdecode(pieces, "utf-8", "surrogateescape"))
        if self.codec in code_pages.NAMES:
            return (p if p.isascii() else p.decode(self.codec, "replace").encode() for p in pieces)
        return self._from_wide(pieces)

    def _decode_stray_bytes(self, text: str) -> bytes:
        for byte in range(0x80, 0x100):
            text = text.replace(chr(0xDC00 + byte), bytes([byte]).decode(self.codec, "replace"))
        return text.encode()

    def _from_wide(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        try:
            yield from map(str.encode, codecs.iterdecode(pieces, self.codec))
        except UnicodeError as error:
            raise unreadable(f"El texto {self.codec.upper()} está dañado o incompleto.") from error


def detect(stream: IO[bytes]) -> Encoding:
    stream.seek(0)
    head = stream.read(_HEAD)
    for signature, what in _OTHER_FORMATS.items():
        if re.match(signature, head):
            raise unreadable(f"El archivo es {what}. Guarde la tabla como texto o como .xlsx.")
    wide = _wide_codec(head)
    text = head.decode(wide or "latin-1", "replace").rstrip("\0") or head.decode("latin-1")
    if len(_CONTROLS.findall(text)) > max(2, len(text) // 20):
        raise unreadable("El archivo es binario, no texto. Guarde la tabla como texto o como .xlsx.")
    return Encoding(wide) if wide else _single_byte_or_utf8(stream)


def _pieces(stream: IO[bytes], size: int) -> Iterator[bytes]:
    stream.seek(0)
    return iter(lambda: stream.read(size), b"")


def _wide_codec(head: bytes) -> str | None:
    for mark, codec in _MARKS.items():
        if head.startswith(mark):
            return codec
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) * 0.3 and min(even, odd) < len(head) * 0.05:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _single_byte_or_utf8(stream: IO[bytes]) -> Encoding:
    if all(piece.isascii() for piece in _pieces(stream, _PIECE)):
        return Encoding()
    values = list(dict.fromkeys(islice(_undecoded(stream), _SAMPLES)))
    if not values:
        return Encoding()
    codec = code_pages.likeliest(values[:_SCORED])
    if foreign := code_pages.not_western(values, codec):
        shown = foreign.decode(codec, "replace")
        message = (
            f"El archivo no está en UTF-8, y «{shown}» no se lee como español: parece guardado en un Windows "
            "de otro idioma. En Excel, guárdelo como «CSV UTF-8» o como libro .xlsx."
        )
        raise UnreadableError(Note(AMBIGUOUS, message, None, shown, "UTF-8"))
    stream.seek(0)
    mixed = stream.read(3) == codecs.BOM_UTF8 or any(map(_UTF8_ACCENT.search, _pieces(stream, _PIECE)))
    return Encoding(codec, mixed)


def _undecoded(stream: IO[bytes]) -> Iterator[bytes]:
    """Each value that is not UTF-8, or a stretch of it if it is long."""
    for text in codecs.iterdecode(_pieces(stream, _PIECE), "utf-8", "surrogateescape"):
        end = 0
        while not text.isascii() and (found := _UNDECODED.search(text, end)):
            before = _VALUE_END.split(text[max(found.start() - _AROUND, 0) : found.start()])[-1]
            after = _VALUE_END.split(text[found.start() : found.start() + _AROUND], 1)[0]
            # A UTF-8 accent beside it says nothing of the code page.
            yield re.sub(_UTF8_ACCENT, b"a", (before + after).encode(errors="surrogateescape"))
            end = found.start() + len(after)
