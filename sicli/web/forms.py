"""What every form shares."""

from collections.abc import Callable
from typing import TypeVar

from flask_wtf import FlaskForm

from sicli.errors import NotFoundError, SicliError
from sicli.http.failures import failure_of

T = TypeVar("T")


class Form(FlaskForm):  # type: ignore[misc]
    class Meta:
        locales = ("es",)

    refusal: SicliError | None = None

    def attempt(self, action: Callable[[], T]) -> T | None:
        """Runs the action if the form was sent and is valid. A refusal becomes the form's error."""
        if not self.validate_on_submit():
            return None
        try:
            return action()
        except NotFoundError:
            raise
        except SicliError as refusal:
            self.refusal = refusal
            self.form_errors.append(str(refusal))
            return None

    @property
    def http_status(self) -> int:
        """For the page that shows the form, for the first time or again."""
        if self.refusal:
            return failure_of(self.refusal).status
        return 422 if self.errors else 200
