"""The forms of observations, waivers, cases and reminders."""

import re
from collections.abc import Iterator
from decimal import Decimal

from wtforms import BooleanField, DateField, MultipleFileField, SelectField, SelectMultipleField, StringField
from wtforms.validators import DataRequired, InputRequired, Length, Optional, Regexp

from catalogs.formats import soles
from catalogs.periods import in_words
from sicli.analysis.compliance.status import MonthCompliance
from sicli.common.errors import InputError
from sicli.filing.receipt import LONGEST_REASON
from sicli.oversight import wording
from sicli.oversight.cases import DAYS_TO_REPLY, LONGEST_REFERENCE, LONGEST_TEXT, Oficio
from sicli.oversight.progress import CaseProgress
from sicli.store.cases import Case, Outcome
from sicli.web.forms.base import Form, prose_field

# A comma only groups thousands, so that "1,50" is refused and not read as 150.
_SOLES = re.compile(r"-?(?:\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d{1,2})?\Z", re.ASCII)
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


def _soles_field(label: str, description: str, *, required: bool) -> StringField:
    return StringField(
        label,
        [
            DataRequired() if required else Optional(),
            Regexp(_SOLES, message="Escriba los soles con punto decimal, como 4,210.50."),
        ],
        filters=[lambda text: (text or "").strip()],
        description=description,
        render_kw={"inputmode": "decimal"},
    )


def _soles_in(field: StringField) -> Decimal | None:
    return Decimal(field.data.replace(",", "")) if _SOLES.match(field.data or "") else None


def _excess(recovered: Decimal | None, case: Case) -> Iterator[str]:
    """More than interest would explain is probably mistyped, and it cannot be corrected later."""
    if case.charges and (recovered or 0) > _MOST_TIMES_THE_CLAIM * case.overbilled:
        yield f"El importe recuperado sería más del doble de lo facturado de más, {soles(case.overbilled)}."


class AskingForm(Form):
    """A form that asks before a doubtful act. Its page shows `is_confirmed` once it has asked."""

    is_confirmed = BooleanField("Lo he revisado y quiero continuar")
    has_doubts = False

    def ask_about(self, *doubts: str) -> None:
        self.has_doubts = bool(doubts)
        if doubts and not self.is_confirmed.data:
            advice = f"Corríjalo, o marque «{self.is_confirmed.label.text}»."
            raise InputError("\n".join((*doubts, advice)))


class RefundForm(AskingForm):
    amount = _soles_field("Importe devuelto (S/)", "Lo que la empresa pagó a sus usuarios.", required=True)
    paid_on = DateField("Fecha de pago", [InputRequired()])
    reference = StringField(
        "Referencia de la devolución",
        [DataRequired(), Length(max=LONGEST_REFERENCE)],
        description="Por ejemplo, «Nota de crédito F001-123».",
    )

    @property
    def soles(self) -> Decimal:
        return _soles_in(self.amount) or Decimal(0)

    def doubts(self, case: Case) -> Iterator[str]:
        if self.soles > 0 and not case.closed_at:
            yield from _excess(case.refunded + self.soles, case)


class CaseForm(AskingForm):
    """A case's one form, for writing and for closing, so that neither button loses what was typed."""

    text = prose_field("Mensaje", LONGEST_TEXT, required=False)
    file = MultipleFileField(
        "Archivos PDF (opcional)",
        description="Por ejemplo, una nota de crédito o un informe.",
        render_kw={"accept": ".pdf,application/pdf"},
    )
    reply_by = DateField(
        "Nuevo plazo para responder (opcional)",
        [Optional()],
        description=f"Si lo deja vacío al contestar a la empresa, tendrá al menos {DAYS_TO_REPLY} días.",
    )
    outcome = SelectField(
        "Resultado",
        choices={"": "Elija uno"} | {str(key): text for key, text in wording.OUTCOMES.items()},
        default="",
    )
    recovered = _soles_field(
        "Importe recuperado (S/)",
        "El total devuelto o abonado. Si lo deja vacío, es la suma de las devoluciones registradas.",
        required=False,
    )

    @property
    def chosen_outcome(self) -> Outcome | None:
        return Outcome(self.outcome.data) if self.outcome.data else None

    @property
    def recovered_soles(self) -> Decimal | None:
        return _soles_in(self.recovered)

    def doubts(self, progress: CaseProgress, month: MonthCompliance | None) -> Iterator[str]:
        """What speaks against closing the case this way. `month` is the one that the case says is owed."""
        yield from _excess(self.recovered_soles, progress.case)
        if self.chosen_outcome is not Outcome.CORRECTED:
            return
        if unsettled := sum(abs(charge.outstanding) for charge in progress.charges):
            yield f"Lo cierra como corregido, pero quedan {soles(unsettled)} sin saldar."
        if month and (not month.settled or month.doubtful):
            yield f"Lo cierra como corregido, pero {in_words(month.period)} sigue sin presentarse completo."
