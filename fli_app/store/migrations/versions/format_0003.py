"""The lab: tests, released calibrations and saved materials."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def _revisions(name: str, references: dict[str, str], *columns: sa.Column[Any]) -> None:
    references = {"id": f"{name}.revision", "supersedes": f"{name}.revision", "change_id": "changes.id", **references}
    op.create_table(
        name,
        sa.Column("revision", sa.String(36), nullable=False),
        sa.Column("id", sa.String(36), nullable=False),
        sa.Column("supersedes", sa.String(36)),
        sa.Column("change_id", sa.String(36), nullable=False),
        sa.Column("voided", sa.Boolean, nullable=False),
        *columns,
        sa.PrimaryKeyConstraint("revision", name=f"pk_{name}"),
        *(
            sa.ForeignKeyConstraint([column], [other], name=f"fk_{name}_{column}")
            for column, other in references.items()
        ),
    )
    op.create_index(f"ix_{name}_id", name, ["id"])
    corrections = sa.text("supersedes IS NOT NULL")
    op.create_index(
        f"ix_{name}_supersedes", name, ["supersedes"], sqlite_where=corrections, postgresql_where=corrections
    )


def upgrade() -> None:
    _revisions(
        "lab_tests",
        {"assembly_id": "bridges.revision"},
        sa.Column("assembly_id", sa.String(36)),
        sa.Column("log", sa.Text, nullable=False),
    )
    _revisions(
        "releases",
        {"calibration_id": "calibrations.id"},
        sa.Column("calibration_id", sa.String(36), nullable=False),
        sa.Column("lot", sa.Text, nullable=False),
        sa.Column("evidence", sa.Text, nullable=False),
    )
    _revisions("materials", {}, sa.Column("material", sa.Text, nullable=False))
