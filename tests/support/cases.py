"""Short ways to open a case and to read its annex."""

import io
from datetime import timedelta

import openpyxl
from pypdf import PdfReader

from sicli.common import clock


def oficio(days=15):
    reply_by = clock.today() + timedelta(days)
    return {"reference": "Oficio 123-2013", "reply_by": str(reply_by), "text": "Sustente los cargos."}


def refund(amount, **changes):
    return {"amount": amount, "paid_on": str(clock.today()), "reference": "Nota de crédito 1", **changes}


def charge_of(filing, line=1, charge="main_toll"):
    site = filing.supplier.sites[line - 1]
    return {"period": filing.period, "supply": site.code, "point": site.point, "charge": charge}


def open_case(office, *charges, supplier=None, **changes):
    """The API's response."""
    body = {"supplier": supplier or office.supplier, "charges": charges, **oficio(), **changes}
    return office.api("analyst").post("/cases", json=body)


def pdf_text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def sheets(content):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(content))}
