"""The installation's two secrets: one signs certificates, the other signs sessions."""

import base64
import os
import secrets
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from sicli.certificates.envelope import Signer
from sicli.common.errors import SetupError
from sicli.settings import Settings

_SHORTEST_SECRET = 32
_FILES = {"SICLI_SIGNING_KEY": "signing.key", "SICLI_SECRET_KEY": "secret.key"}


@dataclass(frozen=True)
class Keys:
    signer: Signer
    session_secret: str = field(repr=False)


def generate() -> str:
    """32 random bytes in base64, which is the form of either key."""
    return base64.b64encode(secrets.token_bytes(32)).decode()


def locations(settings: Settings) -> list[str]:
    """The variable or the file of each key that exists."""
    files = {name: settings.home / file for name, file in _FILES.items()}
    return [
        name if value else str(files[name])
        for name, value in _given(settings).items()
        if value or files[name].exists()
    ]


def load(settings: Settings) -> Keys:
    if settings.database_url and (missing := [name for name, value in _given(settings).items() if not value]):
        raise SetupError(
            f"Con DATABASE_URL debe definir {' y '.join(missing)}, porque el disco puede no durar. "
            "Genere las claves con «sicli keys generate»."
        )
    secret = settings.secret_key or _read_or_generate(settings.home / _FILES["SICLI_SECRET_KEY"])
    if len(secret) < _SHORTEST_SECRET:
        raise SetupError(f"SICLI_SECRET_KEY debe tener al menos {_SHORTEST_SECRET} caracteres.")
    seed = settings.signing_key or _read_or_generate(settings.home / _FILES["SICLI_SIGNING_KEY"])
    try:
        return Keys(Signer(base64.b64decode(seed.strip(), validate=True)), secret)
    except ValueError:
        raise SetupError(
            "SICLI_SIGNING_KEY debe ser 32 bytes en base64, como los escribe «sicli keys generate»."
        ) from None


def _given(settings: Settings) -> dict[str, str | None]:
    return {"SICLI_SIGNING_KEY": settings.signing_key, "SICLI_SECRET_KEY": settings.secret_key}


def _read_or_generate(path: Path) -> str:
    if not path.exists():
        # Linked into place whole, so that processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(generate() + "\n")
            draft.flush()
            os.fsync(draft.fileno())
            with suppress(FileExistsError):
                path.hardlink_to(draft.name)
    return path.read_text().strip()
