"""Links between records that were entered on two laptops."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "links",
        sa.Column("subject", sa.Text, nullable=False),
        *(sa.Column(name, sa.String(36), nullable=False) for name in ("first", "second")),
        sa.Column("verdict", sa.Text, nullable=False),
        sa.Column("change_id", sa.String(36), nullable=False),
        sa.PrimaryKeyConstraint("subject", "first", "second", "verdict", name="pk_links"),
        sa.ForeignKeyConstraint(["change_id"], ["changes.id"], name="fk_links_change_id"),
    )
    op.create_index("ix_links_subject", "links", ["subject", "second"])
