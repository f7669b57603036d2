"""What must hold at the end of the soak. Each check yields a line for each violation."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from benchmarks.soak.model import EFFECTS, TABLES, Planned
from benchmarks.soak.supplier import Supplier
from sicli.certificates import envelope
from sicli.common.errors import SicliError
from sicli.store.audit import AuditEntry
from sicli.store.base import Json
from sicli.store.submissions import Submission
from sicli.store.versions import ACCEPTED, Version
from tests.operations.processes import Process


def of_store(session: Session, supplier: Supplier) -> Iterator[str]:
    ids = [submission_id for submission_id, _ in supplier.sent]
    stored = session.scalars(select(Submission).filter_by(supplier=supplier.code).order_by("seq")).all()
    if [each.id for each in stored] != ids:
        yield f"{supplier.code}: the stored submissions are not those acknowledged, once each and in order"
    endings = select(AuditEntry.subject).filter_by(action="submission.finished").order_by(AuditEntry.id)
    if [subject for subject in session.scalars(endings) if subject in set(ids)] != ids:
        yield f"{supplier.code}: its submissions did not end once each and in order"
    effects = sum((planned.effects for _, planned in supplier.sent if not planned.dry_run), Counter())
    filed = sum(count for (_, effect), count in effects.items() if effect != "withdrawn")
    versions = session.scalar(select(func.count()).where(Version.supplier == supplier.code, ACCEPTED))
    if versions != filed:
        yield f"{supplier.code}: {versions} versions are stored, of {filed} filed"


def of_api(supplier: Supplier, period: str) -> Iterator[str]:
    keys = supplier.api.get("/keys").raise_for_status().json()
    for submission_id, planned in supplier.sent:
        for violation in _of_submission(supplier, submission_id, planned, keys):
            yield f"{supplier.code}, submission {submission_id}: {violation}"
    for table in TABLES:
        in_force = supplier.api.get(f"/tables/{table}", params={"period": period}).raise_for_status()
        if sorted(in_force.text.splitlines()) != supplier.model.lines_in_force(table):
            yield f"{supplier.code}: Table {table} is not the model's"


def of_log(process: Process) -> Iterator[str]:
    """Kills cause warnings, and gunicorn's notice. Any other error is a finding."""
    for line in process.output.splitlines():
        try:
            entry = json.loads(line)
        except ValueError:
            yield f"not a log line: {line[:300]}"
            continue
        if entry["level"] not in ("info", "warning") and "SIGKILL" not in entry["message"]:
            yield f"logged: {entry['message']} {entry.get('exception', '')[-600:]}"


def _of_submission(supplier: Supplier, submission_id: str, planned: Planned, keys: Json) -> Iterator[str]:
    found = supplier.api.get(f"/submissions/{submission_id}").raise_for_status().json()
    expected = "accepted" if planned.accepted else "rejected"
    if found["status"] != expected:
        rules = [each["rule"] for each in (found["report"] or {}).get("findings", ())]
        yield f"it is {found['status']}, not {expected}: {rules}"
        return
    effects = Counter({(each["table"], name): each[name] for each in found["changes"] for name in EFFECTS})
    if effects != planned.effects:
        yield f"its effect is {+effects}, not {+planned.effects}"
    if found["outdated"] != supplier.model.is_outdated(planned):
        yield f"its `outdated` is {found['outdated']}"
    is_certified = planned.accepted and not planned.dry_run
    if bool(found["certificate"]) != is_certified:
        yield f"it is {expected}, and its certificate is {found['certificate']}"
    elif is_certified:
        try:
            payload = envelope.verify(
                supplier.api.get(f"/submissions/{submission_id}/certificate").json(), keys
            )
        except SicliError as error:
            yield f"its certificate does not verify: {error}"
            return
        digests = sorted(hashlib.sha256(content).hexdigest() for content in planned.files.values())
        if (payload["submission"], sorted(file["sha256"] for file in payload["files"])) != (
            submission_id,
            digests,
        ):
            yield "its certificate is of other files"
