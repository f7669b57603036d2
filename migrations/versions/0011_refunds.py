"""Adds a case's refunds and what it is about, and keeps the figures of each claimed charge's invoice."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
JSON = sa.JSON(none_as_null=True)
FIRST_FIELD = 6  # the earlier ones name the invoice

CASES = sa.table("cases", sa.column("id"), sa.column("supplier"))
CHARGES = sa.table(
    "case_charges",
    *map(sa.column, ("case_id", "period", "supply", "point", "submission")),
    sa.column("filed", JSON),
)
SUBMISSIONS = sa.table("submissions", sa.column("seq"), sa.column("id"))
VERSIONS = sa.table(
    "versions",
    *map(sa.column, ("id", "supplier", "table_number", "period", "supply", "point")),
    *map(sa.column, ("state", "submission_seq")),
    sa.column("cells", JSON),
)


def upgrade() -> None:
    op.create_table(
        "case_refunds",
        sa.Column("id", INTEGER, primary_key=True),
        sa.Column("case_id", sa.Text(), sa.ForeignKey("cases.id"), nullable=False, index=True),
        sa.Column("amount", sa.Text(), nullable=False),
        sa.Column("paid_on", sa.Date(), nullable=False),
        sa.Column("reference", sa.Text(), nullable=False),
        sa.Column("recorded_by", sa.Text(), nullable=False),
        sa.Column("recorded_at", sa.DateTime(), nullable=False),
    )
    op.add_column("cases", sa.Column("about", JSON))
    op.add_column("case_charges", sa.Column("withheld", sa.Boolean()))
    op.add_column("case_charges", sa.Column("filed", JSON, nullable=False, server_default="{}"))
    _recover_invoices()


def _recover_invoices() -> None:
    """A charge's invoice is the version that its submission filed, or else that of published history."""
    connection, claimed, version = op.get_bind(), CHARGES.c, VERSIONS.c
    invoice_key = (claimed.case_id, claimed.period, claimed.supply, claimed.point)
    found = connection.execute(
        sa.select(*invoice_key, version.cells)
        .join_from(CHARGES, CASES, CASES.c.id == claimed.case_id)
        .outerjoin(SUBMISSIONS, SUBMISSIONS.c.id == claimed.submission)
        .join(VERSIONS, (version.supply == claimed.supply) & (version.period == claimed.period))
        .where(
            version.table_number == 5, version.supplier == CASES.c.supplier, version.point == claimed.point
        )
        .where(version.state != "staged", version.submission_seq.is_not_distinct_from(SUBMISSIONS.c.seq))
        .order_by(version.id)
    )
    for key, cells in {tuple(key): cells for *key, cells in found}.items():
        filed = {str(number): cell for number, cell in enumerate(cells, 1) if number >= FIRST_FIELD}
        connection.execute(CHARGES.update().where(sa.tuple_(*invoice_key) == key).values(filed=filed))
