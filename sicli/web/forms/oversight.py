"""The forms of observations, waivers, cases and reminders."""

import re
from decimal import Decimal

from wtforms import BooleanField, DateField, MultipleFileField, SelectField, SelectMultipleField, StringField
from wtforms.validators import DataRequired, InputRequired, Length, Optional, Regexp

from sicli.filing.receipt import LONGEST_REASON
from sicli.oversight import wording
from sicli.oversight.cases import LONGEST_REFERENCE, LONGEST_TEXT, Oficio
from sicli.store.cases import Case, Outcome
from sicli.web.forms.base import Form, prose_field

# A comma only groups thousands, so that "1,50" is refused and not read as 150.
_SOLES = re.compile(r"(?:\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d{1,2})?\Z", re.ASCII)
_MOST_TIMES_THE_CLAIM = 2


class ObservationForm(Form):
    text = prose_field("Mensaje", LONGEST_TEXT, "Queda en este envío, donde la empresa puede responderlo.")


class ReplyForm(Form):
    text = prose_field("Respuesta", LONGEST_TEXT)


class ClosingTextForm(Form):
    text = prose_field("Mensaje de cierre", LONGEST_TEXT, required=False)


class WaiverForm(Form):
    rules = SelectMultipleField(choices=(), validate_choice=False)
    reason = prose_field("Motivo de la dispensa", LONGEST_REASON, "La constancia lo citará tal cual.")


class ReminderForm(Form):
    note = prose_field(
        "Nota (opcional)",
        LONGEST_TEXT,
        "El recordatorio ya dice el mes, el plazo y qué falta.",
        required=False,
    )


class OficioForm(Form):
    reference = StringField(
        "Referencia del oficio",
        [DataRequired(), Length(max=LONGEST_REFERENCE)],
        description="Como figura en el documento, por ejemplo «Oficio 123-2026».",
    )
    reply_by = DateField("Plazo para responder", [InputRequired()], description="Vence al final de ese día.")
    text = prose_field("Mensaje a la empresa", LONGEST_TEXT, "Qué se le pide.")

    @property
    def oficio(self) -> Oficio:
        return Oficio(self.reference.data, self.reply_by.data, self.text.data)


class CaseForm(Form):
    """A case's one form, for writing and for closing, so that neither button loses what was typed."""

    text = prose_field("Mensaje", LONGEST_TEXT, required=False)
    file = MultipleFileField(
        "Archivos PDF (opcional)",
        description="Por ejemplo, una nota de crédito o un informe.",
        render_kw={"accept": ".pdf,application/pdf"},
    )
    reply_by = DateField("Nuevo plazo para responder (opcional)", [Optional()])
    outcome = SelectField(
        "Resultado",
        choices={"": "Elija uno"} | {str(key): text for key, text in wording.OUTCOMES.items()},
        default="",
    )
    recovered = StringField(
        "Importe recuperado (S/)",
        [Optional(), Regexp(_SOLES, message="Escriba los soles con punto decimal, como 4,210.50.")],
        filters=[lambda text: (text or "").strip()],
        description="Lo que la empresa devolvió o abonó a sus usuarios.",
        render_kw={"inputmode": "decimal"},
    )
    is_amount_confirmed = BooleanField("Confirmo ese importe")

    @property
    def chosen_outcome(self) -> Outcome | None:
        return Outcome(self.outcome.data) if self.outcome.data else None

    @property
    def recovered_soles(self) -> Decimal | None:
        return Decimal(self.recovered.data.replace(",", "")) if self.recovered.data else None

    def exceeds_claim(self, case: Case) -> bool:
        """By more than interest would explain. A closed case cannot be corrected."""
        if not (case.charges and _SOLES.match(self.recovered.data or "")):
            return False
        return (self.recovered_soles or 0) > _MOST_TIMES_THE_CLAIM * case.overbilled
