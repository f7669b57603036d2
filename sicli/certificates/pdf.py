"""The certificate on paper. It shows the signed payload and adds no fact of its own."""

from collections.abc import Iterator
from datetime import date, datetime

from sicli import clock
from sicli.certificates import wording
from sicli.certificates.envelope import Payload, encoded
from sicli.certificates.sheet import BLUE, GREY, Sheet

_QR_SIDE = 28
_KEYS_SHOWN = 100
_NORM = (
    "Norma «Formularios, Plazos y Medios para el suministro de la Información de Usuarios Libres "
    "requerida por OSINERGMIN»"
)
_TIMELINESS = {True: "Fuera de plazo", False: "Dentro del plazo", None: "No evaluado"}


def render(payload: Payload, key_id: str, signature: bytes, portal_url: str) -> bytes:
    invented = " (datos ficticios)" if payload.get("demo") else ""
    sheet = Sheet(f"Constancia de conformidad {payload['code']}{invented}")
    sheet.set_creation_date(datetime.fromisoformat(payload["issued_at"]))
    url = f"{portal_url}/certificates/{payload['code']}"
    _letterhead(sheet, payload, url)
    sheet.facts(_facts(payload))
    for section in (_files, _withdrawal, _changes, _waivers, _warnings, _not_run):
        section(sheet, payload)
    sheet.heading("Cómo verificar esta constancia")
    sheet.paragraph(
        f"Lea el código QR o abra {url}. Sin conexión, use «sicli verify» con la constancia firmada (JSON), "
        "que este documento representa. Sigue siendo válida aunque la información se corrija después.",
        size=8.5,
    )
    versions = f"Reglas: versión {payload['rules_version']}. Catálogos: versión {payload['catalog_version']}."
    sheet.paragraph(f"{versions} Clave {key_id}. Firma Ed25519:\n{encoded(signature)}", size=7, colour=GREY)
    return bytes(sheet.output())


def _letterhead(sheet: Sheet, payload: Payload, url: str) -> None:
    top, width = sheet.y, sheet.epw - _QR_SIDE - 6
    sheet.qr_code(url, sheet.w - sheet.r_margin - _QR_SIDE, top, _QR_SIDE)
    sheet.paragraph("SICLI · Información de usuarios libres", size=9, colour=GREY, width=width)
    sheet.paragraph("Constancia de conformidad", size=20, bold=True, colour=BLUE, width=width)
    sheet.paragraph(f"Código {payload['code']}", size=11, bold=True, width=width)
    sheet.set_y(top + _QR_SIDE + 4)
    sheet.line(sheet.l_margin, sheet.y, sheet.w - sheet.r_margin, sheet.y)
    sheet.ln(4)
    if payload.get("demo"):
        sheet.paragraph("DEMOSTRACIÓN: los datos son ficticios y esta constancia no tiene valor.", bold=True)
    save_for = ", con las dispensas que se indican" if payload["waivers"] else ""
    sheet.paragraph(
        f"Se deja constancia de que la información descrita fue recibida y superó la validación de la {_NORM}"
        f"{save_for}. Adjúntela al documento de entrega (numeral 2.1)."
    )
    sheet.ln(1)


def _facts(payload: Payload) -> Iterator[tuple[str, str]]:
    yield "Empresa suministradora", wording.filer(payload)
    yield "Información remitida", wording.contents(payload["kind"], payload["tables"], payload["period"])
    for label, name in (("Recepción", "received_at"), ("Emisión", "issued_at")):
        yield label, f"{clock.lima_text(datetime.fromisoformat(payload[name]))} (hora de Lima)"
    if payload["effective_on"]:
        yield "Fecha del cambio", f"{date.fromisoformat(payload['effective_on']):%d/%m/%Y}"
    yield "Plazo", _TIMELINESS[payload["late"]]
    if payload["replace"]:
        yield "Alcance", "Reemplaza el mes completo"


def _files(sheet: Sheet, payload: Payload) -> None:
    if files := payload["files"]:
        sheet.heading("Archivos")
        rows = (
            (f["name"], str(f["table"]), f"{f['rows']:,}", f"{f['sha256'][:32]}\n{f['sha256'][32:]}")
            for f in files
        )
        sheet.grid(("Archivo", "Tabla", "Filas", "Huella SHA-256"), rows, (72, 15, 25, 58), "LCRM")


def _withdrawal(sheet: Sheet, payload: Payload) -> None:
    if withdrawal := payload["withdrawal"]:
        keys = withdrawal["keys"]
        sheet.heading("Filas retiradas")
        sheet.paragraph(f"Motivo: {withdrawal['reason']}")
        sheet.grid(("Clave",), ((" | ".join(key),) for key in keys[:_KEYS_SHOWN]), (1,), "L")
        if len(keys) > _KEYS_SHOWN:
            sheet.paragraph(f"La constancia firmada trae las {len(keys):,} claves.", colour=GREY)


def _changes(sheet: Sheet, payload: Payload) -> None:
    columns = {"added": "Nuevas", "changed": "Cambiadas", "unchanged": "Iguales", "withdrawn": "Retiradas"}
    if any(tally["overtaken"] for tally in payload["changes"]):
        columns["overtaken"] = "Ya corregidas"
    if payload["changes"]:
        sheet.heading("Efecto en los datos vigentes")
        rows = (
            (
                f"Tabla {tally['table']} ({'curvas' if tally['table'] == 4 else 'filas'})",
                *(f"{tally[name]:,}" for name in columns),
            )
            for tally in payload["changes"]
        )
        sheet.grid(("Tabla", *columns.values()), rows, (1.6, *(1,) * len(columns)), "L" + "R" * len(columns))


def _waivers(sheet: Sheet, payload: Payload) -> None:
    if waivers := payload["waivers"]:
        sheet.heading("Reglas dispensadas por el analista")
        for waiver in waivers:
            sheet.paragraph(_rule(waiver), size=9, bold=True)
            sheet.paragraph(f"Motivo: {waiver['reason']}", size=9)


def _warnings(sheet: Sheet, payload: Payload) -> None:
    sheet.heading("Advertencias")
    rows = [(_rule(warning), warning["file"], f"{warning['count']:,}") for warning in payload["warnings"]]
    if rows:
        sheet.grid(("Advertencia", "Archivo", "Casos"), rows, (100, 50, 20), "LLR")
    else:
        sheet.paragraph("Ninguna.", size=9)


def _not_run(sheet: Sheet, payload: Payload) -> None:
    sheet.heading("Verificaciones no realizadas")
    rows = [(_rule(skipped), skipped["reason"]) for skipped in payload["not_run"]]
    if rows:
        sheet.grid(("Verificación", "Motivo"), rows, (1, 1), "LL")
    else:
        sheet.paragraph("Ninguna.", size=9)


def _rule(entry: Payload) -> str:
    return f"{entry['title']} ({entry['rule']})"
