"""Adds the encrypted values that keep a form's answer for an hour."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.create_table(
        "sealed_values",
        sa.Column("id", sa.Text(), primary_key=True),
        sa.Column("stored_at", sa.DateTime(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=True),
    )
