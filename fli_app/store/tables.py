"""The tables of the current format. Rows are only ever added.

A record's current state is the revision that no other one supersedes. References name a record's `id`, which
is the key of its first revision. `supersedes` is not unique, so that two copies of a database that corrected
the same record can be brought together without losing either side.
"""

import json
from dataclasses import asdict
from typing import Any

import sqlalchemy as sa

from fli_app.common.errors import FliError
from fli_app.fracture.materials import Material
from fli_app.records.bridges import Bridge, BridgeType, IdentityDecision, LoggedTraffic, Pair, Reading, Service
from fli_app.records.lab import LabLog, LabTest, Release, ReleaseEvidence, SavedMaterial
from fli_app.records.upkeep import CrackStudy, Decision, Inspection, Photo
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel

VERSION_TABLE = "fli_version"
metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)
_UUID = sa.String(36)


class _DataclassAsJson(sa.TypeDecorator[Any]):
    """A column type that stores a dataclass as JSON text.

    `kind` is the dataclass. It must have `from_mapping`, and has `to_mapping` where `asdict` would not do.
    """

    impl = sa.Text
    cache_ok = True

    def __init__(self, kind: Any) -> None:
        super().__init__()
        self.kind = kind

    def process_bind_param(self, value: Any, dialect: sa.Dialect) -> str:
        to_mapping = getattr(self.kind, "to_mapping", asdict)
        return json.dumps(to_mapping(value), sort_keys=True, allow_nan=False)

    def process_result_value(self, value: Any, dialect: sa.Dialect) -> Any:
        try:
            return self.kind.from_mapping(json.loads(value))
        except (FliError, KeyError, TypeError) as error:
            raise ValueError(f"a stored definition is not valid: {error}") from error


def _required(column_type: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, column_type, nullable=False) for name in names]


def _optional(column_type: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, column_type) for name in names]


def _reference(name: str, target: str, *, index: bool = False) -> sa.Column[str]:
    return sa.Column(name, _UUID, sa.ForeignKey(target), nullable=False, index=index)


def _record_table(name: str, *columns_and_checks: Any) -> sa.Table:
    """Define a table with one row for each revision of a record: the columns that all such tables have, then these."""
    is_later_revision = sa.text("supersedes IS NOT NULL")
    return sa.Table(
        name,
        metadata,
        sa.Column("revision", _UUID, primary_key=True),
        _reference("id", f"{name}.revision", index=True),
        sa.Column("supersedes", _UUID, sa.ForeignKey(f"{name}.revision")),
        _reference("change_id", "changes.id"),
        *_required(sa.Boolean, "voided"),
        *columns_and_checks,
        # The migrations make this index partial on PostgreSQL too.
        # Saying so here would load that dialect at every start.
        sa.Index(f"ix_{name}_supersedes", "supersedes", sqlite_where=is_later_revision),
    )


changes = sa.Table(
    "changes",
    metadata,
    sa.Column("id", _UUID, primary_key=True),
    *_required(sa.DateTime, "made_at"),
    *_required(sa.Text, "author", "action", "reason"),
)
calibrations = sa.Table(
    "calibrations",
    metadata,
    sa.Column("id", _UUID, primary_key=True),
    _reference("change_id", "changes.id"),
    *_required(_DataclassAsJson(Calibration), "definition"),
)
bridge_types = _record_table(
    "bridge_types", *_required(sa.Text, "name", "notes"), *_required(_DataclassAsJson(LifeModel), "model")
)
bridges = _record_table(
    "bridges",
    _reference("type_id", "bridge_types.revision"),
    *_required(sa.Text, "name", "kind", "unit", "notes"),
    *_required(sa.Boolean, "retired", "simulated"),
)
pairs = _record_table(
    "pairs",
    _reference("bridge_id", "bridges.revision", index=True),
    _reference("calibration_id", "calibrations.id"),
    *_optional(sa.Date, "installed_on"),
    *_required(sa.Double, "al2024", "al6061", "precrack_stress", "accuracy"),
    *_required(sa.Text, "lot", "inspector", "notes", "confirmed"),
    *_required(sa.Boolean, "assumed"),
    sa.Column("al2024_serial", sa.Text, nullable=False, server_default=""),
    sa.Column("al6061_serial", sa.Text, nullable=False, server_default=""),
    sa.CheckConstraint("al2024 > 0 AND al6061 > 0 AND accuracy > 0", name="positive"),
)
readings = _record_table(
    "readings",
    _reference("pair_id", "pairs.revision", index=True),
    *_optional(sa.Date, "taken_on"),
    *_optional(sa.BigInteger, "cycles"),
    *_optional(sa.Double, "al2024", "al6061", "applied_stress"),
    *_required(sa.Double, "accuracy"),
    *_required(sa.Boolean, "al2024_broken", "al6061_broken"),
    *_required(sa.Text, "inspector", "notes", "confirmed"),
    *_required(sa.Integer, "sequence"),
    sa.Column("lot", sa.Text, nullable=False, server_default=""),
    sa.CheckConstraint("al2024 > 0 AND al6061 > 0 AND accuracy > 0", name="positive"),
    sa.CheckConstraint("taken_on IS NOT NULL OR cycles IS NOT NULL", name="when"),
    sa.CheckConstraint("al2024 IS NOT NULL OR al6061 IS NOT NULL OR al2024_broken OR al6061_broken", name="measured"),
)
service = _record_table(
    "service",
    _reference("bridge_id", "bridges.revision", index=True),
    *_optional(sa.Date, "ended_on"),
    *_optional(sa.BigInteger, "crossings"),
    *_optional(sa.Double, "stress_range", "life_fraction"),
    *_required(sa.Text, "notes"),
    sa.CheckConstraint(
        "(crossings IS NOT NULL AND stress_range IS NOT NULL) <> (life_fraction IS NOT NULL)", name="amount"
    ),
)
traffic = _record_table(
    "traffic",
    _reference("bridge_id", "bridges.revision", index=True),
    *_required(sa.Date, "ended_on"),
    *_required(sa.BigInteger, "crossings"),
    *_optional(sa.Double, "vehicle_tons", "stress_range"),
    *_required(sa.Text, "notes", "confirmed"),
    sa.CheckConstraint("(vehicle_tons IS NULL) <> (stress_range IS NULL)", name="load"),
)
inspections = _record_table(
    "inspections",
    _reference("bridge_id", "bridges.revision", index=True),
    *_required(sa.Date, "inspected_on"),
    *_required(sa.Text, "place", "method", "finding", "follows", "inspector", "notes"),
    *_optional(sa.Double, "crack_length"),
)
crack_studies = _record_table(
    "crack_studies",
    _reference("bridge_id", "bridges.revision", index=True),
    *_required(sa.Text, "inspection_id", "engineer", "case_json", "result_json", "version"),
    *_required(sa.Date, "studied_on"),
    *_required(sa.Double, "crack_length"),
)
decisions = _record_table(
    "decisions",
    _reference("bridge_id", "bridges.revision", index=True),
    *_required(sa.Text, "kind", "engineer", "reason", "location", "findings", "replaces"),
    *_required(sa.Date, "decided_on"),
    *_optional(sa.Date, "valid_until", "done_on", "last_reading"),
    *_optional(sa.BigInteger, "crossings"),
    *_optional(sa.Double, "vehicle_tons", "allowed_life", "life", "life_high", "heaviest_stress"),
)
photos = _record_table(
    "photos",
    _reference("bridge_id", "bridges.revision", index=True),
    *_required(sa.Text, "subject_id", "content_hash", "caption"),
)
photo_contents = sa.Table(
    "photo_contents",
    metadata,
    sa.Column("content_hash", sa.Text, primary_key=True),  # the SHA-256 of the picture, in hexadecimal
    *_required(sa.LargeBinary, "jpeg"),
)
links = sa.Table(
    "links",
    metadata,
    *_required(sa.Text, "subject"),  # the table that holds both records
    *_required(_UUID, "first", "second"),
    *_required(sa.Text, "verdict"),
    _reference("change_id", "changes.id"),
    sa.PrimaryKeyConstraint("subject", "first", "second", "verdict"),
    sa.Index("ix_links_subject", "subject", "second"),
)
identity_decisions = _record_table(
    "identity_decisions",
    _reference("first_id", "bridges.revision"),
    _reference("second_id", "bridges.revision"),
    *_required(sa.Text, "verdict", "first_name", "second_name"),
)
lab_tests = _record_table(
    "lab_tests",
    sa.Column("assembly_id", _UUID, sa.ForeignKey("bridges.revision")),
    *_required(_DataclassAsJson(LabLog), "log"),
)
releases = _record_table(
    "releases",
    _reference("calibration_id", "calibrations.id"),
    *_required(sa.Text, "lot"),
    *_required(_DataclassAsJson(ReleaseEvidence), "evidence"),
)
materials = _record_table("materials", *_required(_DataclassAsJson(Material), "material"))

# The tables that are compared and copied row by row, each after those that it refers to. Pictures go their own way.
WITHOUT_PICTURES = [table for table in metadata.sorted_tables if table is not photo_contents]
NAMES_WITHOUT_PICTURES = frozenset(table.name for table in WITHOUT_PICTURES)

# The table that stores each kind of record.
TABLE_OF: dict[type, sa.Table] = {
    BridgeType: bridge_types,
    Bridge: bridges,
    Pair: pairs,
    Reading: readings,
    Service: service,
    LoggedTraffic: traffic,
    Inspection: inspections,
    CrackStudy: crack_studies,
    Decision: decisions,
    Photo: photos,
    IdentityDecision: identity_decisions,
    LabTest: lab_tests,
    Release: releases,
    SavedMaterial: materials,
}
