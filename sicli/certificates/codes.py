"""The code printed on a certificate: 100 random bits that a person can read aloud and type."""

import secrets

_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's base 32
_LOOK_ALIKES = str.maketrans("OIL", "011")
_LENGTH = 20
_GROUP = 5


def new_code() -> str:
    return normalized("".join(secrets.choice(_ALPHABET) for _ in range(_LENGTH)))


def normalized(typed: str) -> str:
    symbols = "".join(filter(str.isalnum, typed.upper())).translate(_LOOK_ALIKES)
    return "-".join(symbols[start : start + _GROUP] for start in range(0, len(symbols), _GROUP))
