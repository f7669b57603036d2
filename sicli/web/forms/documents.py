"""The forms that file, record and annul contract copies and diagrams."""

from wtforms import DateField, FileField, MultipleFileField, SelectField, StringField
from wtforms.validators import DataRequired, InputRequired, Length

from sicli.documents.paper import LONGEST_REFERENCE
from sicli.filing.receipt import LONGEST_REASON
from sicli.store.documents import DocumentKind
from sicli.web.forms.base import Form, prose_field

KINDS = {kind: kind.label for kind in DocumentKind}


class DocumentForm(Form):
    kind = SelectField("Documento", choices=KINDS, coerce=DocumentKind)
    supply = StringField("Código del suministro", [InputRequired(), Length(max=20)])
    point = StringField("Código del punto de suministro", [InputRequired(), Length(max=20)])
    effective_on = DateField(
        "Fecha de firma o de vigencia",
        [InputRequired()],
        description="De un contrato o una adenda, la de suscripción que informó en la Tabla 3. "
        "De un diagrama, la fecha desde la que rige.",
    )
    file = FileField("Archivo PDF", render_kw={"accept": ".pdf,application/pdf", "required": True})


class BatchForm(Form):
    files = MultipleFileField("Archivos PDF o zip", render_kw={"accept": ".pdf,.zip", "required": True})


class PaperForm(Form):
    delivered_on = DateField("Fecha de entrega", [InputRequired()], description="La del sello de recepción.")
    reference = StringField(
        "Número de registro o de expediente", [DataRequired(), Length(max=LONGEST_REFERENCE)]
    )


class AnnulmentForm(Form):
    reason = prose_field("Motivo", LONGEST_REASON, "Lo leerán la empresa y los analistas.")
