"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "accounts",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("role", sa.String(20), nullable=False),
        sa.Column("supplier", sa.Text(), nullable=True),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=False),
        sa.Column("session_key", sa.Text(), nullable=False),
        sa.Column("totp_secret", sa.Text(), nullable=True),
        sa.Column("totp_last_step", INTEGER, nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_accounts")),
        sa.UniqueConstraint("email", name=op.f("uq_accounts_email")),
        sa.UniqueConstraint("session_key", name=op.f("uq_accounts_session_key")),
    )
    op.create_table(
        "audit_log",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("detail", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_audit_log")),
    )
    op.create_index(op.f("ix_audit_log_action"), "audit_log", ["action"], unique=False)
    op.create_index(op.f("ix_audit_log_actor"), "audit_log", ["actor"], unique=False)
    op.create_table(
        "blobs",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("size", INTEGER, nullable=False),
        sa.Column("written_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_blobs")),
    )
    op.create_table(
        "catalog_versions",
        sa.Column("number", INTEGER, autoincrement=False, nullable=False),
        sa.Column("imported_at", sa.DateTime(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("counts", sa.JSON(), nullable=False),
        sa.Column("packed_rows", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("number", name=op.f("pk_catalog_versions")),
    )
    op.create_table(
        "heartbeats",
        sa.Column("worker", sa.Text(), nullable=False),
        sa.Column("alive_until", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("worker", name=op.f("pk_heartbeats")),
    )
    op.create_table(
        "login_attempts",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_login_attempts")),
    )
    op.create_index(op.f("ix_login_attempts_address_at"), "login_attempts", ["address", "at"], unique=False)
    op.create_index(op.f("ix_login_attempts_email_at"), "login_attempts", ["email", "at"], unique=False)
    op.create_table(
        "outbox",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("recipient", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("attempts", INTEGER, nullable=False),
        sa.Column("send_after", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_outbox")),
    )
    op.create_table(
        "public_keys",
        sa.Column("key_id", sa.Text(), nullable=False),
        sa.Column("public_key", sa.LargeBinary(), nullable=False),
        sa.Column("first_used_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("key_id", name=op.f("pk_public_keys")),
    )
    op.create_table(
        "summaries",
        sa.Column("subject", sa.String(20), nullable=False),
        sa.Column("period", sa.Text(), nullable=False),
        sa.Column("supplier", sa.Text(), nullable=False),
        sa.Column("stamp", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("subject", "period", "supplier", name=op.f("pk_summaries")),
    )
    op.create_table(
        "supply_code_requests",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("supplier", sa.Text(), nullable=False),
        sa.Column("requested_by", sa.Text(), nullable=False),
        sa.Column("requested_at", sa.DateTime(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("ruc", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=True),
        sa.Column("ubigeo", sa.Text(), nullable=True),
        sa.Column("point", sa.Text(), nullable=True),
        sa.Column("status", sa.String(20), nullable=False),
        sa.Column("decided_by", sa.Text(), nullable=True),
        sa.Column("decided_at", sa.DateTime(), nullable=True),
        sa.Column("code", sa.Text(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_supply_code_requests")),
    )
    op.create_index(
        op.f("ix_supply_code_requests_supplier"), "supply_code_requests", ["supplier"], unique=False
    )
    op.create_table(
        "blob_chunks",
        sa.Column("blob_id", sa.Text(), nullable=False),
        sa.Column("position", INTEGER, nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["blob_id"], ["blobs.id"], name=op.f("fk_blob_chunks_blob_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("blob_id", "position", name=op.f("pk_blob_chunks")),
    )
    op.create_table(
        "documents",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("supplier", sa.Text(), nullable=False),
        sa.Column("account_id", sa.Text(), nullable=False),
        sa.Column("kind", sa.String(20), nullable=False),
        sa.Column("supply", sa.Text(), nullable=False),
        sa.Column("point", sa.Text(), nullable=False),
        sa.Column("effective_on", sa.Date(), nullable=False),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("due_on", sa.Date(), nullable=False),
        sa.Column("late", sa.Boolean(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("blob_id", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["account_id"], ["accounts.id"], name=op.f("fk_documents_account_id")),
        sa.ForeignKeyConstraint(["blob_id"], ["blobs.id"], name=op.f("fk_documents_blob_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_documents")),
    )
    op.create_index(op.f("ix_documents_blob_id"), "documents", ["blob_id"], unique=False)
    op.create_index(op.f("ix_documents_supplier_supply"), "documents", ["supplier", "supply"], unique=False)
    op.create_table(
        "submissions",
        sa.Column("seq", INTEGER, nullable=False),
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("supplier", sa.Text(), nullable=False),
        sa.Column("account_id", sa.Text(), nullable=False),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("idempotency_key", sa.Text(), nullable=True),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("kind", sa.String(20), nullable=False),
        sa.Column("requested_period", sa.Text(), nullable=True),
        sa.Column("dry_run", sa.Boolean(), nullable=False),
        sa.Column("replace", sa.Boolean(), nullable=False),
        sa.Column("effective_on", sa.Date(), nullable=True),
        sa.Column("status", sa.String(20), nullable=False),
        sa.Column("progress", INTEGER, nullable=False),
        sa.Column("attempts", INTEGER, nullable=False),
        sa.Column("lease_token", sa.Text(), nullable=True),
        sa.Column("lease_expires_at", sa.DateTime(), nullable=True),
        sa.Column("finished_at", sa.DateTime(), nullable=True),
        sa.Column("period", sa.Text(), nullable=True),
        sa.Column("table_digits", sa.Text(), nullable=False),
        sa.Column("late", sa.Boolean(), nullable=True),
        sa.Column("failure", sa.Text(), nullable=True),
        sa.Column("findings_blob_id", sa.Text(), nullable=True),
        sa.Column("changes", sa.JSON(), nullable=True),
        sa.Column("withdrawal", sa.JSON(), nullable=True),
        sa.Column("report", sa.JSON(), nullable=True),
        sa.ForeignKeyConstraint(["account_id"], ["accounts.id"], name=op.f("fk_submissions_account_id")),
        sa.ForeignKeyConstraint(
            ["findings_blob_id"], ["blobs.id"], name=op.f("fk_submissions_findings_blob_id")
        ),
        sa.PrimaryKeyConstraint("seq", name=op.f("pk_submissions")),
        sa.UniqueConstraint("id", name=op.f("uq_submissions_id")),
        sa.UniqueConstraint(
            "supplier", "idempotency_key", name=op.f("uq_submissions_supplier_idempotency_key")
        ),
    )
    op.create_index(
        op.f("ix_submissions_findings_blob_id"), "submissions", ["findings_blob_id"], unique=False
    )
    op.create_index(
        op.f("ix_submissions_status_supplier"), "submissions", ["status", "supplier"], unique=False
    )
    op.create_index(
        op.f("ix_submissions_supplier_period"), "submissions", ["supplier", "period"], unique=False
    )
    op.create_table(
        "tokens",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("account_id", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("revoked_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["account_id"], ["accounts.id"], name=op.f("fk_tokens_account_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_tokens")),
        sa.UniqueConstraint("digest", name=op.f("uq_tokens_digest")),
    )
    op.create_index(op.f("ix_tokens_account_id"), "tokens", ["account_id"], unique=False)
    op.create_table(
        "certificates",
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("submission_seq", INTEGER, nullable=False),
        sa.Column("key_id", sa.Text(), nullable=False),
        sa.Column("signature", sa.LargeBinary(), nullable=False),
        sa.Column("payload", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["key_id"], ["public_keys.key_id"], name=op.f("fk_certificates_key_id")),
        sa.ForeignKeyConstraint(
            ["submission_seq"], ["submissions.seq"], name=op.f("fk_certificates_submission_seq")
        ),
        sa.PrimaryKeyConstraint("code", name=op.f("pk_certificates")),
        sa.UniqueConstraint("submission_seq", name=op.f("uq_certificates_submission_seq")),
    )
    op.create_table(
        "finding_counts",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("submission_seq", INTEGER, nullable=False),
        sa.Column("rule", sa.Text(), nullable=False),
        sa.Column("severity", sa.Text(), nullable=False),
        sa.Column("table_number", INTEGER, nullable=True),
        sa.Column("count", INTEGER, nullable=False),
        sa.ForeignKeyConstraint(
            ["submission_seq"], ["submissions.seq"], name=op.f("fk_finding_counts_submission_seq")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_finding_counts")),
    )
    op.create_index(op.f("ix_finding_counts_rule"), "finding_counts", ["rule"], unique=False)
    op.create_index(
        op.f("ix_finding_counts_submission_seq"), "finding_counts", ["submission_seq"], unique=False
    )
    op.create_table(
        "observations",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("submission_seq", INTEGER, nullable=False),
        sa.Column("status", sa.String(20), nullable=False),
        sa.Column("opened_at", sa.DateTime(), nullable=False),
        sa.Column("closed_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(
            ["submission_seq"], ["submissions.seq"], name=op.f("fk_observations_submission_seq")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_observations")),
    )
    op.create_index(op.f("ix_observations_submission_seq"), "observations", ["submission_seq"], unique=False)
    op.create_table(
        "submission_files",
        sa.Column("submission_seq", INTEGER, nullable=False),
        sa.Column("position", INTEGER, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("blob_id", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["blob_id"], ["blobs.id"], name=op.f("fk_submission_files_blob_id")),
        sa.ForeignKeyConstraint(
            ["submission_seq"], ["submissions.seq"], name=op.f("fk_submission_files_submission_seq")
        ),
        sa.PrimaryKeyConstraint("submission_seq", "position", name=op.f("pk_submission_files")),
    )
    op.create_index(op.f("ix_submission_files_blob_id"), "submission_files", ["blob_id"], unique=False)
    op.create_table(
        "versions",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("supplier", sa.Text(), nullable=False),
        sa.Column("table_number", INTEGER, nullable=False),
        sa.Column("period", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("supply", sa.Text(), nullable=True),
        sa.Column("point", sa.Text(), nullable=True),
        sa.Column("state", sa.String(20), nullable=False),
        sa.Column("submission_seq", INTEGER, nullable=False),
        sa.Column("superseded_by", INTEGER, nullable=True),
        sa.Column("lease_token", sa.Text(), nullable=False),
        sa.Column("cells", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["submission_seq"], ["submissions.seq"], name=op.f("fk_versions_submission_seq")
        ),
        sa.ForeignKeyConstraint(
            ["superseded_by"], ["submissions.seq"], name=op.f("fk_versions_superseded_by")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_versions")),
    )
    op.create_index(
        "ix_versions_month",
        "versions",
        ["table_number", "period", "supplier", "supply", "state", "submission_seq"],
        unique=False,
    )
    op.create_index(
        "ix_versions_staged",
        "versions",
        ["lease_token"],
        unique=False,
        sqlite_where=sa.text("state = 'staged'"),
        postgresql_where=sa.text("state = 'staged'"),
    )
    op.create_index(
        op.f("ix_versions_submission_seq_state"), "versions", ["submission_seq", "state"], unique=False
    )
    op.create_index(
        op.f("ix_versions_supply_table_number_period"),
        "versions",
        ["supply", "table_number", "period"],
        unique=False,
    )
    op.create_index(
        "uq_versions_in_force",
        "versions",
        ["table_number", "period", "supplier", "key"],
        unique=True,
        sqlite_where=sa.text("state = 'in_force'"),
        postgresql_where=sa.text("state = 'in_force'"),
    )
    op.create_table(
        "waivers",
        sa.Column("submission_seq", INTEGER, nullable=False),
        sa.Column("rule", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("analyst", sa.Text(), nullable=False),
        sa.Column("granted_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["submission_seq"], ["submissions.seq"], name=op.f("fk_waivers_submission_seq")
        ),
        sa.PrimaryKeyConstraint("submission_seq", "rule", name=op.f("pk_waivers")),
    )
    op.create_table(
        "curves",
        sa.Column("version_id", INTEGER, nullable=False),
        sa.Column("first_interval", INTEGER, nullable=False),
        sa.Column("last_interval", INTEGER, nullable=False),
        sa.Column("rows", INTEGER, nullable=False),
        sa.Column("missing", INTEGER, nullable=False),
        sa.Column("peak_energy", INTEGER, nullable=False),
        sa.Column("off_peak_energy", INTEGER, nullable=False),
        sa.Column("peak_max", INTEGER, nullable=False),
        sa.Column("off_peak_max", INTEGER, nullable=False),
        sa.Column("working_peak_energy", INTEGER, nullable=False),
        sa.Column("working_off_peak_energy", INTEGER, nullable=False),
        sa.Column("working_peak_max", INTEGER, nullable=False),
        sa.Column("working_off_peak_max", INTEGER, nullable=False),
        sa.Column("width", INTEGER, nullable=False),
        sa.Column("active", sa.LargeBinary(), nullable=False),
        sa.Column("reactive", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["version_id"], ["versions.id"], name=op.f("fk_curves_version_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("version_id", name=op.f("pk_curves")),
    )
    op.create_table(
        "observation_messages",
        sa.Column("id", INTEGER, nullable=False),
        sa.Column("observation_id", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("from_supplier", sa.Boolean(), nullable=False),
        sa.Column("written_at", sa.DateTime(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["observation_id"], ["observations.id"], name=op.f("fk_observation_messages_observation_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_observation_messages")),
    )
    op.create_index(
        op.f("ix_observation_messages_observation_id"),
        "observation_messages",
        ["observation_id"],
        unique=False,
    )
    _make_audit_log_append_only()


def _make_audit_log_append_only() -> None:
    refusal = "'the audit log is append-only'"
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
            f"$$ BEGIN RAISE EXCEPTION {refusal}; END $$"
        )
        op.execute(
            "CREATE TRIGGER audit_log_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_log "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
    else:
        for act in ("update", "delete"):
            op.execute(
                f"CREATE TRIGGER audit_log_no_{act} BEFORE {act} ON audit_log "
                f"BEGIN SELECT RAISE(ABORT, {refusal}); END"
            )
