"""Adds the keys of a rejection's rows, to tell how many of them were accepted later."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "rejected_rows",
        sa.Column("submission_seq", INTEGER, sa.ForeignKey("submissions.seq"), primary_key=True),
        sa.Column("table_number", INTEGER, primary_key=True),
        sa.Column("period", sa.Text(), nullable=False),
        sa.Column("total", INTEGER, nullable=False),
        sa.Column("unaccepted", INTEGER, nullable=False),
        sa.Column("keys", sa.JSON(none_as_null=True), nullable=False),
    )
