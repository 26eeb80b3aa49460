"""Decisions on whether two bridges are one, and the lot that was noted with a reading."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    references = {
        "id": "identity_decisions.revision",
        "supersedes": "identity_decisions.revision",
        "change_id": "changes.id",
        "first_id": "bridges.revision",
        "second_id": "bridges.revision",
    }
    op.create_table(
        "identity_decisions",
        sa.Column("revision", sa.String(36), nullable=False),
        sa.Column("id", sa.String(36), nullable=False),
        sa.Column("supersedes", sa.String(36)),
        sa.Column("change_id", sa.String(36), nullable=False),
        sa.Column("voided", sa.Boolean, nullable=False),
        sa.Column("first_id", sa.String(36), nullable=False),
        sa.Column("second_id", sa.String(36), nullable=False),
        sa.Column("verdict", sa.Text, nullable=False),
        sa.Column("first_name", sa.Text, nullable=False),
        sa.Column("second_name", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("revision", name="pk_identity_decisions"),
        *(
            sa.ForeignKeyConstraint([column], [target], name=f"fk_identity_decisions_{column}")
            for column, target in references.items()
        ),
    )
    op.create_index("ix_identity_decisions_id", "identity_decisions", ["id"])
    corrections = sa.text("supersedes IS NOT NULL")
    op.create_index(
        "ix_identity_decisions_supersedes",
        "identity_decisions",
        ["supersedes"],
        sqlite_where=corrections,
        postgresql_where=corrections,
    )
    op.add_column("readings", sa.Column("lot", sa.Text, nullable=False, server_default=""))
