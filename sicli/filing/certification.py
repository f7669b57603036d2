"""Issues a certificate, and gives the public record that its code looks up."""

import json
from dataclasses import asdict, dataclass
from datetime import date, datetime

from sqlalchemy.orm import Session

from catalogs.snapshot import Catalogs
from sicli.certificates import codes, envelope, wording
from sicli.certificates.envelope import Payload, Signer
from sicli.common import clock
from sicli.common.errors import NotFoundError
from sicli.common.exact import plain
from sicli.filing import deadlines
from sicli.settings import Settings
from sicli.store import submissions, versions
from sicli.store.certificates import Certificate
from sicli.store.submissions import Kind, Submission
from sicli.store.versions import MONTHLY_TABLES
from validators.report import Report
from validators.rules import RULES, RULES_VERSION

PAYLOAD_VERSION = 1

_PUBLIC_KEYS = ("code", "kind", "supplier", "supplier_name", "period", "tables")
_CHANGE_COUNTS = ("table", "added", "changed", "unchanged", "withdrawn", "overtaken")


@dataclass(frozen=True)
class PublicRecord:
    """What anyone with the code may see. It leaves out the files' names, which may name a customer."""

    code: str
    kind: str
    supplier: str
    supplier_name: str | None
    period: str | None
    tables: list[int]
    received_at: datetime
    issued_at: datetime
    verdicts: list[tuple[str, str]]
    files: list[Payload]
    key_id: str
    amended_at: list[datetime]


def issue(
    signer: Signer, submission: Submission, report: Report, catalogs: Catalogs, settings: Settings
) -> Certificate:
    policy = settings.policy
    filer = catalogs.suppliers.latest(submission.supplier)
    code = codes.new_code()
    due_on = deadlines.for_month(submission.period, catalogs) if submission.period else None
    payload, signature = signer.sign(
        {
            "version": PAYLOAD_VERSION,
            "code": code,
            "submission": submission.id,
            "kind": submission.kind,
            "supplier": submission.supplier,
            "supplier_name": filer.name if filer else None,
            "period": submission.period,
            "tables": submission.tables,
            "received_at": submission.received_at.isoformat(),
            "issued_at": clock.now().isoformat(),
            "late": submission.late,
            "due_on": due_on.isoformat() if due_on else None,
            "deadline_tables": wording.deadline_tables(
                submission.tables, submission.late, has_effective_on=bool(submission.effective_on)
            ),
            "replace": submission.replace,
            "effective_on": submission.effective_on.isoformat() if submission.effective_on else None,
            "files": [asdict(file) for file in report.files],
            "withdrawal": submission.withdrawal,
            "changes": [
                {name: counts[name] for name in _CHANGE_COUNTS} for counts in submission.table_changes
            ],
            **_checks(submission, report),
            "operator_name": settings.operator_name,
            "support_email": settings.support_email,
            **({"demo": True} if settings.demo else {}),
            "rules_version": RULES_VERSION,
            "catalog_version": catalogs.version,
            "policy": {
                "strict": policy.strict,
                "severities": dict(policy.severities),
                "tolerances": {rule: plain(value) for rule, value in policy.tolerances.items()},
            },
        }
    )
    return Certificate(code=code, key_id=signer.key_id, payload=payload, signature=signature)


def _checks(submission: Submission, report: Report) -> Payload:
    return {
        "warnings": [
            {
                "rule": f.rule,
                "title": f.title,
                "table": f.table,
                "file": f.file,
                "count": f.count,
                "waived": f.waived,
            }
            for f in report.findings
        ],
        "not_run": [{**asdict(skipped), "title": RULES[skipped.rule].title} for skipped in report.not_run],
        "waivers": [
            {
                "rule": w.rule,
                "title": RULES[w.rule].title,
                "reason": w.reason,
                "granted_at": w.granted_at.isoformat(),
            }
            for w in submission.waivers
        ],
    }


def of(submission: Submission) -> Certificate:
    if submission.certificate is None:
        raise NotFoundError(
            "Este envío no tiene constancia: solo la tiene uno aceptado que no sea de prueba."
        )
    return submission.certificate


def is_correction(submission: Submission) -> bool:
    """Whether the submission came after the deadline, but is not late because its month was on file.

    The deadline is the one that it was certified with. Releases 1.0.0 and 1.1.0 never moved one.
    """
    monthly = not set(submission.tables).isdisjoint(MONTHLY_TABLES)
    if submission.late is not False or not (monthly and submission.period and submission.certificate):
        return False
    certified = json.loads(submission.certificate.payload).get("due_on")
    due_on = date.fromisoformat(certified) if certified else deadlines.unmoved_for_month(submission.period)
    return deadlines.missed(due_on, submission.received_at)


def signed_json(certificate: Certificate) -> dict[str, str]:
    return envelope.to_json(certificate.payload, certificate.signature, certificate.key_id)


def pdf(submission: Submission, portal_url: str) -> bytes:
    from sicli.certificates.pdf import render

    certificate = of(submission)
    signed = (json.loads(certificate.payload), certificate.key_id, certificate.signature)
    return render(*signed, portal_url, correction=is_correction(submission))


def public_record(session: Session, typed_code: str) -> PublicRecord:
    certificate = session.get(Certificate, codes.normalized(typed_code))
    if certificate is None:
        raise NotFoundError("No hay una constancia con ese código. Revise que esté completo y bien escrito.")
    payload = json.loads(certificate.payload)
    submission = session.get_one(Submission, certificate.submission_seq)
    return PublicRecord(
        **{name: payload[name] for name in _PUBLIC_KEYS},
        received_at=datetime.fromisoformat(payload["received_at"]),
        issued_at=datetime.fromisoformat(payload["issued_at"]),
        verdicts=list(wording.verdicts(payload, correction=is_correction(submission))),
        files=[{"table": file["table"], "sha256": file["sha256"]} for file in payload["files"]],
        key_id=certificate.key_id,
        amended_at=[later.received_at for later in _amendments(session, submission)],
    )


def _amendments(session: Session, submission: Submission) -> list[Submission]:
    if submission.kind is not Kind.NIL or not submission.period:
        return list(versions.amendments(session, submission))
    return [
        other
        for other in submissions.accepted_for(session, submission.supplier, submission.period)
        if other.seq > submission.seq
        and other.kind is Kind.TABLES
        and set(other.tables) & set(MONTHLY_TABLES)
    ]
