"""The exceptions whose message, in Spanish, is shown to the user as it is."""

from catalogs.errors import InputError, SicliError

__all__ = [
    "BusyError",
    "ConflictError",
    "FieldInputError",
    "InputError",
    "NotFoundError",
    "SetupError",
    "SicliError",
    "TooLargeError",
    "TooManyAttemptsError",
]


class FieldInputError(InputError):
    """An InputError about one field, which a form shows beside it.

    For a field of a list, `row` is the list's name and the value of the row's first column.
    """

    def __init__(self, field: str, message: str, row: tuple[str, str] | None = None) -> None:
        super().__init__(message)
        self.field, self.row = field, row


class SetupError(SicliError):
    """A setting, the database or a key is not fit to run with."""


class NotFoundError(SicliError):
    """What was asked for does not exist, or belongs to someone else."""


class ConflictError(SicliError):
    """The request contradicts what is already on file."""


class TooLargeError(SicliError):
    """The request is past a limit."""


class BusyError(SicliError):
    """The request's turn did not come. It did nothing, and may be repeated."""


class TooManyAttemptsError(SicliError):
    """The caller must wait before trying a password again."""
