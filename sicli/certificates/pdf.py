"""Renders a certificate as a PDF, which shows only what the signed payload says."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime

from catalogs import formats
from sicli.certificates import wording
from sicli.certificates.envelope import Payload, encoded
from sicli.pdf.document import BLUE, GREY, PdfDocument
from validators.model.layouts import LAYOUTS

_QR_SIDE = 28
_KEYS_SHOWN = 100
_NORM = (
    "Norma «Formularios, Plazos y Medios para el suministro de la Información de Usuarios Libres "
    "requerida por OSINERGMIN»"
)


def render(payload: Payload, key_id: str, signature: bytes, portal_url: str, *, correction: bool) -> bytes:
    """A `correction` came after its month's deadline, and is not late only because the month was on file."""
    invented = " (datos ficticios)" if payload.get("demo") else ""
    pdf = PdfDocument(f"Constancia de conformidad {payload['code']}{invented}")
    pdf.set_creation_date(datetime.fromisoformat(payload["issued_at"]))
    url = f"{portal_url}/certificates/{payload['code']}"
    _letterhead(pdf, payload, url)
    pdf.facts(_facts(payload, correction))
    for section in (_waivers, _warnings, _not_run, _files, _withdrawal, _changes):
        section(pdf, payload)
    _verification(pdf, payload, url, f"Clave {key_id}. Firma Ed25519:\n{encoded(signature)}")
    return bytes(pdf.output())


def _letterhead(pdf: PdfDocument, payload: Payload, url: str) -> None:
    top, width = pdf.y, pdf.epw - _QR_SIDE - 6
    pdf.qr_code(url, pdf.w - pdf.r_margin - _QR_SIDE, top, _QR_SIDE)
    pdf.paragraph("SICLI · Información de usuarios libres", size=9, colour=GREY, width=width)
    pdf.paragraph("Constancia de conformidad", size=20, bold=True, colour=BLUE, width=width)
    pdf.paragraph(f"Código {payload['code']}", size=11, bold=True, width=width)
    pdf.set_y(top + _QR_SIDE + 4)
    pdf.line(pdf.l_margin, pdf.y, pdf.w - pdf.r_margin, pdf.y)
    pdf.ln(4)
    if payload.get("demo"):
        pdf.paragraph("DEMOSTRACIÓN: los datos son ficticios y esta constancia no tiene valor.", bold=True)
    exception = ", con las dispensas que se indican" if payload["waivers"] else ""
    pdf.paragraph(
        f"Se deja constancia de que la información descrita fue recibida y superó la validación de la {_NORM}"
        f"{exception}. Esta constancia acompaña al documento de entrega (numeral\u00a02.1)."
    )
    pdf.ln(1)


def _facts(payload: Payload, correction: bool) -> Iterator[tuple[str, str]]:
    yield "Empresa suministradora", wording.filer(payload)
    yield "Información remitida", wording.contents(payload["kind"], payload["tables"], payload["period"])
    for label, name in (("Recepción", "received_at"), ("Emisión", "issued_at")):
        yield label, f"{formats.moment(datetime.fromisoformat(payload[name]))} (hora de Lima)"
    if payload["effective_on"]:
        yield "Fecha del cambio", formats.day(date.fromisoformat(payload["effective_on"]))
    yield from wording.verdicts(payload, correction=correction)
    yield from wording.issuer(payload)


def _waivers(pdf: PdfDocument, payload: Payload) -> None:
    if payload["waivers"]:
        pdf.heading("Reglas dispensadas por el analista")
    for reason, waivers in _grouped(payload["waivers"], "reason").items():
        pdf.paragraph("\n".join(waiver["title"] for waiver in waivers), size=9, bold=True)
        granted_at = formats.moment(datetime.fromisoformat(waivers[0]["granted_at"]))
        pdf.paragraph(f"Dispensa del {granted_at}. Motivo: {reason}", size=9)


def _warnings(pdf: PdfDocument, payload: Payload) -> None:
    """A row for each rule, however many files break it."""
    rows = [
        (
            warnings[0]["title"] + (", dispensada" if warnings[0]["waived"] else ""),
            ", ".join(sorted({str(warning["table"]) for warning in warnings if warning["table"]})),
            formats.number(sum(warning["count"] for warning in warnings)),
        )
        for warnings in _grouped(payload["warnings"], "rule").values()
    ]
    if rows:
        pdf.heading("Advertencias")
        pdf.grid(("Regla", "Tablas", "Veces"), rows, (122, 25, 23), "LLR")


def _not_run(pdf: PdfDocument, payload: Payload) -> None:
    if rows := [(skipped["title"], skipped["reason"]) for skipped in payload["not_run"]]:
        pdf.heading("Verificaciones no realizadas")
        pdf.paragraph("No son faltas del envío: son reglas que no pudieron comprobarse.", size=9)
        pdf.grid(("Regla sin comprobar", "Motivo"), rows, (1, 1), "LL")


def _files(pdf: PdfDocument, payload: Payload) -> None:
    if files := payload["files"]:
        pdf.heading("Archivos")
        rows = (
            (f["name"], f"{f['sha256'][:32]}\n{f['sha256'][32:]}", str(f["table"]), formats.number(f["rows"]))
            for f in files
        )
        pdf.grid(("Archivo", "Huella SHA-256", "Tabla", "Filas"), rows, (82, 55, 13, 20), "LMCR")
        if len({file["sha256"] for file in files}) < len(files):
            pdf.paragraph(
                "Las tablas de un mismo zip o libro llevan la huella de ese archivo.", size=8, colour=GREY
            )


def _withdrawal(pdf: PdfDocument, payload: Payload) -> None:
    if withdrawal := payload["withdrawal"]:
        keys, layout = withdrawal["keys"], LAYOUTS[withdrawal["table"]]
        pdf.heading("Información retirada")
        pdf.paragraph(f"Motivo: {withdrawal['reason']}", size=9)
        header = f"Clave (campos {formats.listed(map(str, layout.key))} de la Tabla {layout.number})"
        pdf.grid((header,), ((" | ".join(key),) for key in keys[:_KEYS_SHOWN]), (1,), "M")
        if len(keys) > _KEYS_SHOWN:
            pdf.paragraph(f"La constancia firmada trae las {len(keys):,} claves.", size=9, colour=GREY)


def _changes(pdf: PdfDocument, payload: Payload) -> None:
    columns = {"added": "Nuevas", "changed": "Cambiadas", "unchanged": "Iguales", "withdrawn": "Retiradas"}
    if any(counts["overtaken"] for counts in payload["changes"]):
        columns["overtaken"] = "Ya corregidas"
    if payload["changes"]:
        pdf.heading("Efecto en los datos vigentes")
        rows = (
            (
                f"Tabla {counts['table']} ({wording.units(counts['table'])})",
                *(formats.number(counts[name]) for name in columns),
            )
            for counts in payload["changes"]
        )
        pdf.grid(("Tabla", *columns.values()), rows, (1.6, *(1,) * len(columns)), "L" + "R" * len(columns))


def _verification(pdf: PdfDocument, payload: Payload, url: str, signature_text: str) -> None:
    pdf.heading("Cómo verificar esta constancia", room=42)
    pdf.paragraph(
        f"Lea el código QR o abra {url}\n"
        "Sin conexión, use «sicli verify» con la constancia firmada (JSON), que este documento representa.\n"
        "La constancia sigue siendo válida aunque la información se corrija después.",
        size=8.5,
    )
    versions = f"Reglas: versión {payload['rules_version']}. Catálogos: versión {payload['catalog_version']}."
    pdf.paragraph(f"{versions} {signature_text}", size=7, colour=GREY)


def _grouped(entries: Iterable[Payload], by: str) -> dict[str, list[Payload]]:
    groups: defaultdict[str, list[Payload]] = defaultdict(list)
    for entry in entries:
        groups[entry[by]].append(entry)
    return groups
