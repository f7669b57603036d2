"""The public Python functions, `validate` and `verify`. Each returns the same JSON as its command."""

import json
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from sicli.common.errors import InputError

FilePath = str | PathLike[str]


def validate(
    files: Iterable[FilePath],
    *,
    catalogs: FilePath | None = None,
    period: str | None = None,
    strict: bool = False,
) -> dict[str, Any]:
    """The report on these files as one submission. Faulty data is a report, not an exception."""
    import validators
    from catalogs.periods import is_period, not_a_period
    from sicli.settings import policy_from_env
    from validators.catalog_import.files import load_catalogs

    paths = _paths(files)
    if not paths:
        raise InputError("Indique al menos un archivo.")
    if period is not None and not is_period(period):
        raise InputError(not_a_period(period))
    known = load_catalogs(Path(catalogs) if catalogs else None)
    policy = policy_from_env()
    uploads = validators.uploads_of(paths)
    validation = validators.validate(
        uploads, known, period=period, policy=replace(policy, strict=strict or policy.strict)
    )
    report: dict[str, Any] = json.loads(json.dumps(validation.report.to_json()))
    return report


def verify(certificate: FilePath, keys: FilePath, files: Iterable[FilePath] = ()) -> dict[str, Any]:
    """The certificate's payload. Raises SicliError unless its signature is good and it covers every file."""
    from sicli.certificates import files as on_disk

    return on_disk.verify(Path(certificate), Path(keys), on_disk.digests(_paths(files)))


def _paths(files: Iterable[FilePath]) -> list[Path]:
    return [Path(files)] if isinstance(files, str | PathLike) else [*map(Path, files)]
