"""Bridge types, bridges, coupon pairs, readings, service, calibrations and changes."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_UUID = sa.String(36)


def _columns(kind: Any, names: str, *, nullable: bool = False) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable) for name in names.split()]


def _create(table: str, key: str, references: dict[str, str], *columns: Any, **checks: str) -> None:
    op.create_table(
        table,
        *_columns(_UUID, key),
        *(sa.Column(name, _UUID, nullable=name == "supersedes") for name in references),
        *columns,
        sa.PrimaryKeyConstraint(key, name=f"pk_{table}"),
        *(sa.ForeignKeyConstraint([name], [to], name=f"fk_{table}_{name}") for name, to in references.items()),
        *(sa.CheckConstraint(rule, name=f"ck_{table}_{name}") for name, rule in checks.items()),
    )


def _create_revisions(table: str, parents: dict[str, str], *columns: Any, **checks: str) -> None:
    references = {"id": f"{table}.revision", "supersedes": f"{table}.revision", "change_id": "changes.id"}
    _create(table, "revision", references | parents, *_columns(sa.Boolean, "voided"), *columns, **checks)
    op.create_index(f"ix_{table}_id", table, ["id"])
    later = sa.text("supersedes IS NOT NULL")
    op.create_index(f"ix_{table}_supersedes", table, ["supersedes"], sqlite_where=later, postgresql_where=later)


def upgrade() -> None:
    _create("changes", "id", {}, *_columns(sa.DateTime, "made_at"), *_columns(sa.Text, "author action reason"))
    _create("calibrations", "id", {"change_id": "changes.id"}, *_columns(sa.Text, "definition"))
    _create_revisions("bridge_types", {}, *_columns(sa.Text, "name notes model"))
    _create_revisions(
        "bridges",
        {"type_id": "bridge_types.revision"},
        *_columns(sa.Text, "name kind unit notes"),
        *_columns(sa.Boolean, "retired simulated"),
    )
    _create_revisions(
        "pairs",
        {"bridge_id": "bridges.revision", "calibration_id": "calibrations.id"},
        *_columns(sa.Date, "installed_on", nullable=True),
        *_columns(sa.Double, "al2024 al6061 precrack_stress accuracy"),
        *_columns(sa.Text, "lot inspector notes confirmed"),
        *_columns(sa.Boolean, "assumed"),
        positive="al2024 > 0 AND al6061 > 0 AND accuracy > 0",
    )
    _create_revisions(
        "readings",
        {"pair_id": "pairs.revision"},
        *_columns(sa.Date, "taken_on", nullable=True),
        *_columns(sa.BigInteger, "cycles", nullable=True),
        *_columns(sa.Double, "al2024 al6061 applied_stress", nullable=True),
        *_columns(sa.Double, "accuracy"),
        *_columns(sa.Boolean, "al2024_broken al6061_broken"),
        *_columns(sa.Text, "inspector notes confirmed"),
        *_columns(sa.Integer, "sequence"),
        positive="al2024 > 0 AND al6061 > 0 AND accuracy > 0",
        when="taken_on IS NOT NULL OR cycles IS NOT NULL",
        measured="al2024 IS NOT NULL OR al6061 IS NOT NULL OR al2024_broken OR al6061_broken",
    )
    _create_revisions(
        "service",
        {"bridge_id": "bridges.revision"},
        *_columns(sa.Date, "ended_on", nullable=True),
        *_columns(sa.BigInteger, "crossings", nullable=True),
        *_columns(sa.Double, "stress_range life_fraction", nullable=True),
        *_columns(sa.Text, "notes"),
        amount="(crossings IS NOT NULL AND stress_range IS NOT NULL) <> (life_fraction IS NOT NULL)",
    )
    for table, parent in (("pairs", "bridge_id"), ("readings", "pair_id"), ("service", "bridge_id")):
        op.create_index(f"ix_{table}_{parent}", table, [parent])
