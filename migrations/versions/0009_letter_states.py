"""Keeps what became of each letter, and what it was about."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("outbox", sa.Column("about", sa.Text(), nullable=True))
    op.add_column("outbox", sa.Column("state", sa.String(20), nullable=False, server_default="queued"))
    op.add_column("outbox", sa.Column("tried_at", sa.DateTime(), nullable=True))
    op.add_column("outbox", sa.Column("cause", sa.Text(), nullable=True))
    for column in ("about", "recipient", "state"):
        op.create_index(f"ix_outbox_{column}", "outbox", [column])
