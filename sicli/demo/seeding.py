"""Fills an empty portal with the demo's scenario, through the functions that serve real users."""

import io
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from sicli.accounts import tokens, users
from sicli.charges.formulas import MAIN_TOLL
from sicli.common import clock
from sicli.demo import faults
from sicli.demo.scenario import PlannedSubmission, Scenario
from sicli.documents import receipt
from sicli.filing.attachments import Attachment
from sicli.filing.processing import process_waiting
from sicli.filing.receipt import FilingRequest, receive
from sicli.history.importing import import_files
from sicli.oversight import cases, charge_cases
from sicli.pdf.document import PdfDocument
from sicli.portal import Portal
from sicli.registry import catalog_imports, supply_codes
from sicli.store import audit
from sicli.store.accounts import Account, Role
from sicli.store.cases import ChargeKey
from sicli.store.documents import DocumentKind
from validators.catalog_import.files import read_catalog_folder
from validators.model.layouts import CONTRACTS

_STAFF = {Role.ANALYST: "analista", Role.ADMIN: "admin", Role.READER: "lector"}
_OBSERVATION = "A una de sus curvas le faltan lecturas. Complete la Tabla 4 o explique la causa."
_CLAIM = (
    "El peaje principal de {supply} supera en S/ 4,210 al que resulta de la tarifa regulada. "
    "Sustente el cálculo o corrija la Tabla 5."
)


@dataclass(frozen=True, slots=True)
class Login:
    """A demo account and its password."""

    account: Account
    password: str


@dataclass(frozen=True, slots=True)
class Demo:
    """What the demo prints when it starts. `token` and the samples are the featured supplier's."""

    logins: Sequence[Login]
    token: str
    period: str
    clean_sample: Path
    faulty_sample: Path


def seed(portal: Portal, samples: Path, progress: Callable[[float], None]) -> Demo:
    scenario = Scenario()
    market, featured = scenario.market, scenario.featured.code
    catalog_imports.load(
        portal.db, audit.CONSOLE, read_catalog_folder(market.write_catalogs(samples / "catalogs"))
    )
    staff = {role: _login(portal, name, role) for role, name in _STAFF.items()}
    clerks = {
        row["code"]: _login(portal, row["code"], Role.SUPPLIER, row["code"])
        for row in market.catalog_rows["suppliers"]
    }
    _import_history(portal, scenario, samples)
    submissions, last_sent = scenario.submissions(), {}
    for done, planned in enumerate(submissions, 1):
        last_sent[planned.supplier] = _file(portal, scenario, clerks[planned.supplier].account, planned)
        progress(done / len(submissions))
    analyst = staff[Role.ANALYST].account
    cases.observe(portal, analyst, last_sent[scenario.with_meter_outages], _OBSERVATION)
    _open_case(portal, scenario, analyst)
    _add_document_and_code_request(portal, scenario, clerks[featured].account)

    clean, faulty = samples / "correctos", samples / "con-errores"
    filing = scenario.filing(featured, scenario.last)
    filing.write(clean, (4, 5))
    faults.clerical_slips(filing)
    filing.write(faulty, (4, 5))
    token = tokens.create(portal.db, audit.CONSOLE, clerks[featured].account.id, "Demostración").token
    return Demo([clerks[featured], *staff.values()], token, scenario.last, clean, faulty)


def _login(portal: Portal, name: str, role: Role, supplier: str | None = None) -> Login:
    password = users.generate_password()
    email = f"{name}@example.com"
    account = users.add(portal.db, audit.CONSOLE, email, role, supplier, password, must_change=False)
    return Login(account, password)


def _file(portal: Portal, scenario: Scenario, clerk: Account, planned: PlannedSubmission) -> str:
    files = []
    if planned.tables:
        filing = scenario.filing(planned.supplier, planned.period)
        for add_fault in planned.faults:
            add_fault(filing)
        files = [Attachment(f"tabla{n}.txt", io.BytesIO(b"".join(filing.chunks(n)))) for n in planned.tables]
    request = FilingRequest(period=planned.period, nil=not files)
    submission = receive(portal, clerk, request, files, arrived_at=planned.arrived_at)
    process_waiting(portal)
    return submission.id


def _import_history(portal: Portal, scenario: Scenario, folder: Path) -> None:
    published = folder / "Tabla 5_historico_ficticio.txt"
    published.write_bytes(scenario.published_invoices())
    import_files(
        portal.db, audit.CONSOLE, [published], {}, io.BytesIO(), lambda _: nullcontext(lambda _: None)
    )


def _open_case(portal: Portal, scenario: Scenario, analyst: Account) -> None:
    site = scenario.featured.sites[1]
    charge = ChargeKey(scenario.previous, site.code, site.point, MAIN_TOLL.id)
    oficio = cases.Oficio(
        "Oficio ficticio 001", clock.today() + timedelta(days=10), _CLAIM.format(supply=site.code)
    )
    charge_cases.open_on_charges(portal, analyst, scenario.featured.code, [charge], oficio)


def _add_document_and_code_request(portal: Portal, scenario: Scenario, clerk: Account) -> None:
    site, contract = (
        scenario.featured.sites[0],
        scenario.filing(scenario.featured.code, scenario.last).table(CONTRACTS.number)[0],
    )
    paper = PdfDocument("Contrato ficticio")
    paper.heading(f"Contrato de suministro de {site.name}")
    paper.paragraph("Este documento es ficticio: solo sirve para la demostración de SICLI.")
    receipt.file_document(
        portal,
        clerk,
        Attachment(f"contrato-{site.code}.pdf", io.BytesIO(paper.output())),
        kind=DocumentKind.CONTRACT,
        supply=site.code,
        point=site.point,
        effective_on=date.fromisoformat(contract[CONTRACTS.signed_on]),
    )
    supply_codes.request_code(
        portal,
        clerk,
        name=f"Tejeduría {site.area.place} (suministro ficticio)",
        ruc=site.user.ruc,
        ubigeo=site.area.ubigeo,
        point=site.point,
    )
