"""Lets a document be unreadable, withdrawn or refused, or have been delivered on paper."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    with op.batch_alter_table("documents") as documents:
        documents.alter_column("blob_id", existing_type=sa.Text(), nullable=True)
        documents.add_column(
            sa.Column("stored_status", sa.String(20), nullable=False, server_default="filed")
        )
        documents.add_column(sa.Column("annulled_at", sa.DateTime()))
        documents.add_column(sa.Column("reason", sa.Text()))
    # No PDF with a page fits in so few bytes. Larger files are not opened here: an analyst can refuse them.
    op.execute(
        "UPDATE documents SET stored_status = 'unreadable' "
        "WHERE blob_id IN (SELECT id FROM blobs WHERE size < 64)"
    )
