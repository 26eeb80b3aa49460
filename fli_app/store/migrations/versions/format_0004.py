"""The traffic log."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    references = {
        "id": "traffic.revision",
        "supersedes": "traffic.revision",
        "change_id": "changes.id",
        "bridge_id": "bridges.revision",
    }
    op.create_table(
        "traffic",
        sa.Column("revision", sa.String(36), nullable=False),
        sa.Column("id", sa.String(36), nullable=False),
        sa.Column("supersedes", sa.String(36)),
        sa.Column("change_id", sa.String(36), nullable=False),
        sa.Column("voided", sa.Boolean, nullable=False),
        sa.Column("bridge_id", sa.String(36), nullable=False),
        sa.Column("ended_on", sa.Date, nullable=False),
        sa.Column("crossings", sa.BigInteger, nullable=False),
        sa.Column("vehicle_tons", sa.Double),
        sa.Column("stress_range", sa.Double),
        sa.Column("notes", sa.Text, nullable=False),
        sa.Column("confirmed", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("revision", name="pk_traffic"),
        *(
            sa.ForeignKeyConstraint([column], [target], name=f"fk_traffic_{column}")
            for column, target in references.items()
        ),
        sa.CheckConstraint("(vehicle_tons IS NULL) <> (stress_range IS NULL)", name=op.f("ck_traffic_load")),
    )
    op.create_index("ix_traffic_id", "traffic", ["id"])
    op.create_index("ix_traffic_bridge_id", "traffic", ["bridge_id"])
    corrections = sa.text("supersedes IS NOT NULL")
    op.create_index(
        "ix_traffic_supersedes", "traffic", ["supersedes"], sqlite_where=corrections, postgresql_where=corrections
    )
