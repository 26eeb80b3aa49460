"""Inspections, crack studies, decisions and photos, and the serial numbers of a pair's coupons."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    _create_table_of_a_bridge(
        "inspections",
        *_required(sa.Date, "inspected_on"),
        *_required(sa.Text, "place", "method", "finding", "follows", "inspector", "notes"),
        *_optional(sa.Double, "crack_length"),
    )
    _create_table_of_a_bridge(
        "crack_studies",
        *_required(sa.Text, "inspection_id", "engineer", "case_json", "result_json", "version"),
        *_required(sa.Date, "studied_on"),
        *_required(sa.Double, "crack_length"),
    )
    _create_table_of_a_bridge(
        "decisions",
        *_required(sa.Text, "kind", "engineer", "reason", "location", "findings", "replaces"),
        *_required(sa.Date, "decided_on"),
        *_optional(sa.Date, "valid_until", "done_on", "last_reading"),
        *_optional(sa.BigInteger, "crossings"),
        *_optional(sa.Double, "vehicle_tons", "allowed_life", "life", "life_high", "heaviest_stress"),
    )
    _create_table_of_a_bridge("photos", *_required(sa.Text, "subject_id", "content_hash", "caption"))
    op.create_table(
        "photo_contents",
        *_required(sa.Text, "content_hash"),
        *_required(sa.LargeBinary, "jpeg"),
        sa.PrimaryKeyConstraint("content_hash", name="pk_photo_contents"),
    )
    for column in ("al2024_serial", "al6061_serial"):
        op.add_column("pairs", sa.Column(column, sa.Text, nullable=False, server_default=""))


def _required(column_type: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, column_type, nullable=False) for name in names]


def _optional(column_type: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, column_type) for name in names]


def _create_table_of_a_bridge(name: str, *columns: sa.Column[Any]) -> None:
    """Create a table with a row for each revision of a record that belongs to a bridge."""
    references = {
        "id": f"{name}.revision",
        "supersedes": f"{name}.revision",
        "change_id": "changes.id",
        "bridge_id": "bridges.revision",
    }
    op.create_table(
        name,
        *_required(sa.String(36), "revision", "id"),
        *_optional(sa.String(36), "supersedes"),
        *_required(sa.String(36), "change_id"),
        *_required(sa.Boolean, "voided"),
        *_required(sa.String(36), "bridge_id"),
        *columns,
        sa.PrimaryKeyConstraint("revision", name=f"pk_{name}"),
        *(
            sa.ForeignKeyConstraint([column], [target], name=f"fk_{name}_{column}")
            for column, target in references.items()
        ),
    )
    op.create_index(f"ix_{name}_id", name, ["id"])
    op.create_index(f"ix_{name}_bridge_id", name, ["bridge_id"])
    corrections = sa.text("supersedes IS NOT NULL")
    op.create_index(
        f"ix_{name}_supersedes", name, ["supersedes"], sqlite_where=corrections, postgresql_where=corrections
    )
