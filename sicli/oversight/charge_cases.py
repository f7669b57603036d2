"""Opening a case on some of a supplier's charges, with its annex."""

from collections.abc import Collection
from dataclasses import replace

from sqlalchemy import select
from sqlalchemy.orm import Session

from sicli.analysis.compliance.grid import supplier_name
from sicli.common import clock, turns
from sicli.common.errors import ConflictError, InputError
from sicli.common.turns import Work
from sicli.oversight import differences
from sicli.oversight.annex import xlsx
from sicli.oversight.annex.content import Annex
from sicli.oversight.cases import Oficio, known_supplier, numbered_case, record_opening
from sicli.portal import Portal
from sicli.store import blobs, cases, catalogs
from sicli.store.accounts import Account
from sicli.store.cases import Case, CaseStatus, ChargeKey, ClaimedCharge, Subject
from sicli.store.database import lock
from sicli.store.submissions import Submission

MOST_CHARGES = 500


def open_on_charges(
    portal: Portal, analyst: Account, supplier: str, keys: Collection[ChargeKey], oficio: Oficio
) -> Case:
    """The annex prints the case's number, and takes too long to be rendered inside a write transaction."""
    draft = _draft(portal, supplier, keys, oficio)
    serials = cases.serials(clock.lima_date(draft.issued_at).year)
    with turns.take(Work.RENDERING), serials.reserve(portal.db, draft.supplier) as serial:
        case = numbered_case(serial, draft.supplier, Subject.CHARGES, draft.issued_at, draft.oficio)
        annex = replace(draft, number=case.number)
        files = blobs.write_all(portal.db, [[_pdf(annex)], [xlsx.render(annex)]])
        with portal.db.write() as session:
            lock(session, "cases")
            _refuse_if_in_open_case(session, case.supplier, keys)
            case.annex_pdf, case.annex_xlsx = files
            case.charges = [*map(_claimed, annex.differences)]
            record_opening(portal, session, case, analyst, annex.oficio.text)
    return case


def draft_pdf(portal: Portal, supplier: str, keys: Collection[ChargeKey], oficio: Oficio) -> bytes:
    """The annex that opening the case now would give, marked as a draft. Nothing is stored."""
    draft = _draft(portal, supplier, keys, oficio)
    with turns.take(Work.RENDERING):
        return _pdf(draft)


def _draft(portal: Portal, supplier: str, keys: Collection[ChargeKey], oficio: Oficio) -> Annex:
    if not 0 < len(keys) <= MOST_CHARGES:
        raise InputError(f"Marque los cargos del caso: al menos uno, y hasta {MOST_CHARGES}.")
    with portal.db.read() as session:
        supplier, known = known_supplier(session, supplier), catalogs.current(session)
        oficio = oficio.checked()
        _refuse_if_in_open_case(session, supplier, keys)
        found = differences.of_charges(portal, session, supplier, keys)
        filed_in = session.scalars(select(Submission).where(Submission.id.in_({d.submission for d in found})))
        return Annex(
            number=None,
            issued_at=clock.now(),
            oficio=oficio,
            supplier=supplier,
            supplier_name=supplier_name(known, supplier),
            differences=found,
            receipts={s.id: (s.received_at, s.certificate.code) for s in filed_in if s.certificate},
            point_names={d.key.point: bar.name for d in found if (bar := known.bars.latest(d.key.point))},
            catalog_version=known.version,
            operator_name=portal.settings.operator_name,
            support_email=portal.settings.support_email,
            portal_url=portal.settings.public_url,
            demo=portal.settings.demo,
        )


def _pdf(annex: Annex) -> bytes:
    from sicli.oversight.annex import pdf  # fpdf is slow to import, and few requests need it

    return pdf.render(annex)


def _refuse_if_in_open_case(session: Session, supplier: str, keys: Collection[ChargeKey]) -> None:
    claimed = cases.by_charge(session, {key.period for key in keys}, supplier)
    for key in keys:
        if (case := claimed.get((supplier, key))) and case.status is not CaseStatus.CLOSED:
            raise ConflictError(
                f"{differences.name_of(key)}: ya está en el caso {case.number}, que sigue abierto."
            )


def _claimed(found: differences.Difference) -> ClaimedCharge:
    return ClaimedCharge(
        **found.key._asdict(),
        customer=found.customer,
        submission=found.submission,
        billed=found.billed,
        expected=found.expected,
        provisional=bool(found.doubts),
        withheld=found.withheld,
        filed=dict(found.filed),
    )
