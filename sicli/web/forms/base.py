"""Base classes and fields for the pages' forms."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from flask import current_app, request
from flask_wtf import FlaskForm
from itsdangerous import BadData, URLSafeSerializer
from wtforms import TextAreaField
from wtforms.validators import DataRequired, Length, Optional

from catalogs.periods import in_words, shift
from sicli.common import clock
from sicli.common.errors import ConflictError, NotFoundError, SicliError
from sicli.http.failures import failure_of

T = TypeVar("T")

_FIRST_MONTH = "201201"  # the norm is of that year


class Form(FlaskForm):  # type: ignore[misc]
    """A form that can run an action and show the action's error as its own."""

    class Meta:
        locales = ("es",)

    refusal: SicliError | None = None
    signed_facts = ""
    changed_facts: Sequence[str] = ()

    def carries(self, facts: Mapping[str, str]) -> None:
        """Has the page carry these facts, with `ui.facts_seen`. They are labels and values, in Spanish."""
        self.signed_facts = _signer().dumps(dict(facts))

    def rests_on(self, facts: Mapping[str, str], seen: Mapping[str, str] | None = None) -> None:
        """Refuses the form if a fact has changed since it was drawn, and says which. Drawn again, it acts.

        Until the form is posted, `seen` may give the facts as an earlier page showed them.
        """
        self.carries(facts)
        if "seen" in request.form:
            try:
                seen = _signer().loads(request.form["seen"])
            except BadData:
                seen = {}
        self.changed_facts = () if seen is None else _changes(seen, facts)
        if self.changed_facts and self.is_submitted():
            self.refusal = ConflictError("Los datos cambiaron desde que usted los vio.")

    def attempt(self, action: Callable[[], T]) -> T | None:
        """Runs the action if the form was posted and is valid. A `SicliError` is kept in `refusal`."""
        if self.refusal or not self.validate_on_submit():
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
        """The status of the page that shows this form."""
        if self.refusal:
            return failure_of(self.refusal).status
        return 422 if self.errors else 200


def prose_field(label: str, longest: int, description: str = "", *, required: bool = True) -> TextAreaField:
    """A text area. Line breaks become LF, since a browser counts one character and sends two."""
    return TextAreaField(
        label,
        [DataRequired() if required else Optional(), Length(max=longest)],
        filters=[lambda text: text and text.replace("\r\n", "\n")],
        description=description,
    )


def closed_months() -> list[tuple[str, str]]:
    """The months that have ended, as choices, the latest first."""
    months, month = [], clock.last_closed_period()
    while month >= _FIRST_MONTH:
        months.append((month, in_words(month)))
        month = shift(month, -1)
    return months


def _signer() -> URLSafeSerializer:
    return URLSafeSerializer(current_app.config["SECRET_KEY"], salt="facts seen")


def _changes(seen: Mapping[str, str], facts: Mapping[str, str]) -> list[str]:
    return [
        f"{label}: antes «{seen[label]}», ahora «{value}»." if label in seen else f"{label}: {value}."
        for label, value in facts.items()
        if seen.get(label) != value
    ]
