"""A submission and its report, as the API gives them."""

from marshmallow import Schema, fields, post_dump

from sicli.filing import dry_runs
from sicli.filing.changes import KEYS_SHOWN
from sicli.http.context import reading
from sicli.store.base import Json
from sicli.store.submissions import Kind, Status
from validators.report import Severity


class ExampleSchema(Schema):
    line = fields.Integer(allow_none=True)
    field = fields.Integer(allow_none=True)
    value = fields.String(allow_none=True)
    expected = fields.String(allow_none=True)
    message = fields.String()
    cells = fields.List(fields.String(), allow_none=True)


class FindingSchema(Schema):
    rule = fields.String()
    severity = fields.String(metadata={"enum": list(map(str, Severity))})
    table = fields.Integer(allow_none=True)
    file = fields.String()
    count = fields.Integer()
    title = fields.String()
    remedy = fields.String()
    clause = fields.String()
    examples = fields.List(fields.Nested(ExampleSchema))
    waived = fields.Boolean()


class FileSummarySchema(Schema):
    name = fields.String()
    table = fields.Integer(allow_none=True)
    period = fields.String(allow_none=True)
    sha256 = fields.String()
    lines = fields.Integer()
    rows = fields.Integer()
    ignored_lines = fields.Integer()


class NotRunSchema(Schema):
    rule = fields.String()
    reason = fields.String()


class ReportSchema(Schema):
    status = fields.String(metadata={"enum": ["accepted", "rejected"]})
    files = fields.List(fields.Nested(FileSummarySchema))
    findings = fields.List(fields.Nested(FindingSchema))
    not_run = fields.List(fields.Nested(NotRunSchema))


class UploadedFileSchema(Schema):
    position = fields.Integer()
    name = fields.String()
    size = fields.Integer(attribute="blob.size")
    sha256 = fields.String(attribute="blob.sha256")


class FieldChangeSchema(Schema):
    key = fields.String()
    field = fields.Integer()
    before = fields.String()
    after = fields.String()


class TableChangesSchema(Schema):
    table = fields.Integer()
    added = fields.Integer()
    changed = fields.Integer()
    unchanged = fields.Integer()
    withdrawn = fields.Integer()
    overtaken = fields.Integer(metadata={"description": "Filas que un envío posterior ya había corregido."})
    changed_keys = fields.List(fields.String(), metadata={"description": "Las 20 primeras."})
    changed_fields = fields.List(
        fields.Nested(FieldChangeSchema),
        dump_default=list,
        metadata={"description": "Los 100 primeros valores que cambian. No los hay de la Tabla 4."},
    )
    withdrawn_keys = fields.List(fields.String(), metadata={"description": "Las 20 primeras."})

    @post_dump
    def keep_the_first_keys(self, changes: Json, **_: object) -> Json:
        return changes | {"withdrawn_keys": changes["withdrawn_keys"][:KEYS_SHOWN]}


class FindingCountSchema(Schema):
    rule = fields.String()
    severity = fields.String()
    table = fields.Integer(attribute="table_number", allow_none=True)
    count = fields.Integer()


class WaiverSchema(Schema):
    rule = fields.String()
    reason = fields.String()
    granted_at = fields.AwareDateTime()


class ReceiptSchema(Schema):
    id = fields.String(required=True)
    status = fields.Enum(Status, by_value=True, required=True)


class SubmissionSummarySchema(ReceiptSchema):
    supplier = fields.String()
    kind = fields.Enum(Kind, by_value=True)
    period = fields.String(allow_none=True)
    tables = fields.List(fields.Integer())
    progress = fields.Integer(metadata={"description": "De 0 a 100."})
    received_at = fields.AwareDateTime()
    finished_at = fields.AwareDateTime(allow_none=True)
    late = fields.Boolean(allow_none=True)
    dry_run = fields.Boolean()
    replace = fields.Boolean()
    effective_on = fields.Date(allow_none=True)
    failure = fields.String(allow_none=True)
    certificate = fields.String(attribute="certificate.code", dump_default=None, allow_none=True)
    files = fields.List(fields.Nested(UploadedFileSchema))
    finding_counts = fields.List(fields.Nested(FindingCountSchema))
    waivers = fields.List(fields.Nested(WaiverSchema))
    changes = fields.List(fields.Nested(TableChangesSchema), attribute="table_changes")


class WithdrawnSchema(Schema):
    table = fields.Integer()
    keys = fields.List(fields.List(fields.String()))
    reason = fields.String()


class AppliedEditSchema(Schema):
    file = fields.String()
    table = fields.Integer()
    field = fields.Integer()
    line = fields.Integer(allow_none=True, metadata={"description": "Nula si se usó find."})
    before = fields.String()
    after = fields.String()
    rows = fields.Integer()


class DroppedRowSchema(Schema):
    file = fields.String()
    table = fields.Integer()
    line = fields.Integer()
    cells = fields.List(fields.String())


class FixSchema(Schema):
    previous = fields.String(attribute="previous.id")
    by = fields.String(attribute="submission.account.email")
    edits = fields.List(fields.Nested(AppliedEditSchema), attribute="changes.edits")
    dropped = fields.List(fields.Nested(DroppedRowSchema), attribute="changes.dropped", dump_default=list)
    removed = fields.List(fields.String(), attribute="changes.removed")
    added = fields.List(fields.String(), attribute="changes.added")


class SubmissionSchema(SubmissionSummarySchema):
    outdated = fields.Function(
        lambda submission: dry_runs.is_outdated(reading(), submission),
        metadata={
            "type": "boolean",
            "description": "En una prueba superada: un envío posterior cambió algo de lo que ella tocaría.",
        },
    )
    fix = fields.Nested(FixSchema, allow_none=True)
    withdrawal = fields.Nested(WithdrawnSchema, allow_none=True)
    report = fields.Nested(ReportSchema, allow_none=True)


class RuleChangeSchema(Schema):
    rule = fields.String()
    before = fields.Integer()
    now = fields.Integer()


class SinceLastAttemptSchema(Schema):
    previous = fields.String(attribute="previous.id")
    rules = fields.List(fields.Nested(RuleChangeSchema))
