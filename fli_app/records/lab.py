"""The lab's records, as plain values. Inches, ksi and kips. Ids and revisions are as in `records.bridges`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import date
from enum import StrEnum
from typing import TYPE_CHECKING, Any, NamedTuple

from fli_app.fracture.materials import Material

if TYPE_CHECKING:
    from fli_app.fracture.specimen_fits import FitOptions


class LabTestKind(StrEnum):
    """What a lab test was run on: an assembly of twin coupons, or one standard specimen."""

    ASSEMBLY = "assembly"
    CENTRE_CRACK = "centre-crack"
    COMPACT = "compact-tension"

    @property
    def label(self) -> str:
        return {self.ASSEMBLY: "Twin", self.CENTRE_CRACK: "M(T)", self.COMPACT: "C(T)"}[self]


class LoadKind(StrEnum):
    """What a test's loads are. A stress is the gross one."""

    STRESS_RANGE = "stress range"
    MAXIMUM_STRESS = "maximum stress"
    MAXIMUM_FORCE = "maximum force"


class LoadBlock(NamedTuple):
    """A constant loading, from `start` cycles until the next block. A `load` of None is not known."""

    start: int
    load: float | None
    ratio: float  # the load ratio R


class Measurement(NamedTuple):
    """One reading of a lab test, with a length for each crack: two for an assembly.

    A length of None is a crack that was not read.
    """

    cycles: int
    lengths: tuple[float | None, ...]
    broken: tuple[int, ...] = ()  # the indices of the coupons that have broken
    note: str = ""


class LeftOut(NamedTuple):
    """What was left out of the fit, and why: a reading of one crack, or only the point that goes by that reading."""

    crack: int
    cycles: int
    whole_reading: bool
    reason: str


@dataclass(frozen=True)
class LabLog:
    """The log of one lab test: its specimen, its loads and its readings.

    Lengths are kept as they were measured: tip to tip if `tip_to_tip` is set, and else as a.
    `precrack` is a load like the blocks', at the first block's R. `yield_strengths` runs over the cracks.
    """

    name: str
    kind: LabTestKind
    material: str = ""
    lot: str = ""
    width: float | None = None
    thickness: float | None = None
    yield_strengths: tuple[float | None, ...] = (None,)
    tip_to_tip: bool = False
    accuracy: float | None = None
    load: LoadKind = LoadKind.MAXIMUM_FORCE
    precrack: float | None = None
    blocks: tuple[LoadBlock, ...] = ()
    readings: tuple[Measurement, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    notes: str = ""
    simulated: bool = False
    tested_on: date | None = None
    machine: str = ""
    load_cell: str = ""
    frequency: float | None = None  # Hz
    temperature: float | None = None  # °C

    def to_mapping(self) -> dict[str, Any]:
        """Give the log as it is stored. In JSON, each block, reading and thing left out becomes a list."""
        return vars(self) | {"tested_on": self.tested_on.isoformat() if self.tested_on else None}

    @classmethod
    def from_mapping(cls, data: Mapping[str, Any]) -> LabLog:
        """Build a log from its stored form. This is the inverse of `to_mapping`."""
        typed = {
            "kind": LabTestKind(data["kind"]),
            "load": LoadKind(data["load"]),
            "yield_strengths": tuple(data["yield_strengths"]),
            "blocks": tuple(map(LoadBlock._make, data["blocks"])),
            "readings": tuple(
                Measurement(cycles, tuple(lengths), tuple(broken), note)
                for cycles, lengths, broken, note in data["readings"]
            ),
            "left_out": tuple(map(LeftOut._make, data["left_out"])),
            "tested_on": date.fromisoformat(data["tested_on"]) if data.get("tested_on") else None,
        }
        return cls(**{**data, **typed})


@dataclass(frozen=True)
class ReleaseEvidence:
    """What a calibration was released on: its tests as they were then, each coupon's fit, and the warnings in words."""

    test_ids: tuple[str, ...]
    logs: tuple[LabLog, ...]
    options: tuple[FitOptions, ...]
    summary: tuple[str, ...]

    def to_mapping(self) -> dict[str, Any]:
        return vars(self) | {
            "logs": [log.to_mapping() for log in self.logs],
            "options": [asdict(options) for options in self.options],
        }

    @classmethod
    def from_mapping(cls, data: Mapping[str, Any]) -> ReleaseEvidence:
        """Build the evidence from its stored form. This is the inverse of `to_mapping`."""
        # The code for fitting is slow to import, and no bridge's figures need it.
        from fli_app.fracture.reduction import ReductionMethod
        from fli_app.fracture.specimen_fits import FitOptions

        options = []
        for stored in data["options"]:
            method = ReductionMethod(stored["method"])
            options.append(FitOptions(**{**stored, "method": method}))
        return cls(
            test_ids=tuple(data["test_ids"]),
            logs=tuple(LabLog.from_mapping(log) for log in data["logs"]),
            options=tuple(options),
            summary=tuple(data["summary"]),
        )


class LabTest(NamedTuple):
    """A stored lab test. With an `assembly_id`, the log has only what that assembly's own records lack."""

    log: LabLog
    assembly_id: str | None = None
    voided: bool = False
    id: str = ""
    revision: str = ""


class Release(NamedTuple):
    """The release of a calibration for a coupon lot. A voided one is withdrawn: new pairs are not offered it."""

    calibration_id: str
    lot: str
    evidence: ReleaseEvidence
    voided: bool = False
    id: str = ""
    revision: str = ""


class SavedMaterial(NamedTuple):
    """A material that a user has saved in the database, with its rate law."""

    material: Material
    voided: bool = False
    id: str = ""
    revision: str = ""
