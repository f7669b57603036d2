"""Adds the numbers that are reserved for submissions and cases still being made."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "reservations",
        sa.Column("series", sa.Text(), primary_key=True),
        sa.Column("number", INTEGER, primary_key=True),
        sa.Column("supplier", sa.Text(), nullable=False),
        sa.Column("reserved_at", sa.DateTime(), nullable=False),
    )
