"""An uploaded file as it arrives with a request."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from sicli.common.errors import InputError, TooLargeError
from sicli.store.blobs import CHUNK_BYTES

_LONGEST_NAME = 150
_PDF_SIGNATURE = b"%PDF-"
_SIGNATURE_WITHIN = 1024
_MARKERS_WITHIN = 64 * 1024


@dataclass(frozen=True)
class Attachment:
    given_name: str | None
    stream: IO[bytes]

    @property
    def name(self) -> str:
        """The file's name as a label, never a path, without invisible or text-reversing characters."""
        composed = unicodedata.normalize("NFC", self.given_name or "")
        name = "".join(letter if letter.isprintable() else " " for letter in composed).strip()
        return (name if len(name) <= _LONGEST_NAME else f"…{name[-_LONGEST_NAME:]}") or "archivo"

    @property
    def size(self) -> int:
        return self.stream.seek(0, 2)

    def head(self, length: int) -> bytes:
        self.stream.seek(0)
        return self.stream.read(length)

    def tail(self, length: int) -> bytes:
        self.stream.seek(max(self.size - length, 0))
        return self.stream.read()

    def pieces(self) -> Iterator[bytes]:
        self.stream.seek(0)
        while piece := self.stream.read(CHUNK_BYTES):
            yield piece


def require_at_most(name: str, size: int, most_bytes: int) -> None:
    if size > most_bytes:
        raise TooLargeError(f"«{name}» pasa del límite de {in_megabytes(most_bytes)}.")


def require_pdf(file: Attachment, most_bytes: int) -> None:
    require_at_most(file.name, file.size, most_bytes)
    if _PDF_SIGNATURE not in file.head(_SIGNATURE_WITHIN):
        raise InputError(f"«{file.name}» no es un PDF. Guarde o digitalice el documento como PDF.")


def require_whole_pdf(file: Attachment, most_bytes: int) -> None:
    require_pdf(file, most_bytes)
    if not is_whole_pdf(file):
        raise InputError(f"«{file.name}» está vacío o incompleto. Ábralo y guárdelo de nuevo como PDF.")


def is_whole_pdf(file: Attachment) -> bool:
    """Whether a PDF has an object and its end marker. It is not parsed, since anyone may have written it."""
    return b"obj" in file.head(_MARKERS_WITHIN) and b"%%EOF" in file.tail(_MARKERS_WITHIN)


def in_megabytes(size: int) -> str:
    return f"{size // 1024**2} MB" if size >= 1024**2 else f"{size} bytes"
