"""Verifies a certificate from files on disk."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from sicli.certificates import envelope
from sicli.certificates.envelope import InvalidCertificateError, Payload


def verify(certificate: Path, keys: Path, file_digests: Mapping[str, str]) -> Payload:
    payload = envelope.verify(_json(certificate), _json(keys))
    envelope.require_certified(payload, file_digests)
    return payload


def digests(files: Iterable[Path]) -> dict[str, str]:
    return {str(file): _sha256(file) for file in files}


def _json(path: Path) -> object:
    content = path.read_bytes()
    if content.startswith(b"%PDF"):
        raise InvalidCertificateError(
            f"{path} es un PDF. Se verifica la constancia firmada (JSON), que se descarga junto al PDF."
        )
    try:
        return json.loads(content)
    except (ValueError, RecursionError):
        raise InvalidCertificateError(
            f"{path} no es un JSON válido: fue alterado, o es otro archivo."
        ) from None


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
