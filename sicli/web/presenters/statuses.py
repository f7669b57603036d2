"""The Spanish name of each status of a submission, of a request for a supply code and of a document."""

SUBMISSION_STATUSES = {
    "accepted": "Aceptado",
    "rejected": "Rechazado",
    "failed": "Falla del portal",
    "queued": "En cola",
    "validating": "Validando",
}
CODE_REQUEST_STATUSES = {"pending": "Pendiente", "granted": "Otorgada", "refused": "Denegada"}
# Each has a name, a tone and an explanation.
DOCUMENT_STATUSES = {
    "filed": ("Presentado", "good", "Coincide con sus tablas. El portal no revisa su contenido."),
    "future": ("Aún no rige", "warn", "No cuenta como presentado hasta que llegue su fecha."),
    "unmatched": (
        "Sin contrato que coincida",
        "warn",
        "La Tabla 3 no tiene un contrato con ese suministro, ese punto y, si es una copia, esa fecha de "
        "suscripción. Contará cuando lo tenga. Si el dato errado es el del documento, la empresa debe "
        "retirarlo y presentarlo de nuevo.",
    ),
    "unreadable": ("PDF incompleto", "bad", "El archivo está vacío o cortado, y no cuenta como presentado."),
    "withdrawn": ("Retirado", "muted", "La empresa lo retiró, y no cuenta como presentado."),
    "refused": ("Rechazado", "bad", "OSINERGMIN lo rechazó, y no cuenta como presentado."),
}
