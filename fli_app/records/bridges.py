"""The records, as plain values. Inches and ksi; crack lengths are tip to tip.

A record keeps its `id` for life. Each change to it is stored as a new `revision`, and the first revision's UUID
is the `id`. Both are empty until the record is stored. A record that was folded from the revisions of several
laptops has the least of their ids, and all their current revisions with spaces between.
"""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, NamedTuple, TypeVar

from fli_app.solver.calibration import FIELD_ACCURACY, Calibration
from fli_app.solver.damage import LifeModel

BRIDGE = "bridge"
ASSEMBLY = "assembly"
IMPORTED, IMPORT_UNDONE, SETTLED = "imported", "import taken back", "conflict settled"  # actions of a change
APART, SAME, DIFFERENT, MAYBE = "apart", "same", "different", "maybe"  # verdicts of a link
SAME_LENGTH = 0.0006  # in; more than rounding to 0.001 in or 0.01 mm changes


class Change(NamedTuple):
    """Who stored some revisions, when (UTC) and why. A whole import is one change."""

    id: str
    made_at: datetime
    author: str
    action: str
    reason: str


class BridgeType(NamedTuple):
    name: str
    model: LifeModel
    notes: str = ""
    voided: bool = False
    id: str = ""
    revision: str = ""


class Bridge(NamedTuple):
    """A bridge, whose readings go by date, or a lab assembly, whose readings go by cycles."""

    name: str
    type_id: str
    kind: str = BRIDGE
    unit: str = ""
    notes: str = ""
    retired: bool = False
    simulated: bool = False
    voided: bool = False
    id: str = ""
    revision: str = ""

    @property
    def in_use(self) -> bool:
        return self.kind == BRIDGE and not self.retired


class Pair(NamedTuple):
    """The installation of two coupons. An `assumed` pair stands in where no installation was recorded."""

    bridge_id: str
    calibration_id: str
    installed_on: date | None
    al2024: float
    al6061: float
    precrack_stress: float
    accuracy: float = FIELD_ACCURACY
    lot: str = ""
    inspector: str = ""
    notes: str = ""
    assumed: bool = False
    confirmed: str = ""
    voided: bool = False
    id: str = ""
    revision: str = ""


class Reading(NamedTuple):
    """`cycles` are counted since the pair's installation; `applied_stress` held since the reading before.

    `sequence` orders the readings of one day. `confirmed` lists the codes of doubts that someone has checked.
    """

    pair_id: str
    taken_on: date | None
    al2024: float | None
    al6061: float | None
    cycles: int | None = None
    accuracy: float = FIELD_ACCURACY
    al2024_broken: bool = False
    al6061_broken: bool = False
    applied_stress: float | None = None
    inspector: str = ""
    notes: str = ""
    sequence: int = 0
    confirmed: str = ""
    voided: bool = False
    id: str = ""
    revision: str = ""


class Service(NamedTuple):
    """Use that no coupons saw: crossings at a stress range, or a fraction of life.

    Without `ended_on` it is the service before the first pair.
    """

    bridge_id: str
    ended_on: date | None = None
    crossings: int | None = None
    stress_range: float | None = None
    life_fraction: float | None = None
    notes: str = ""
    voided: bool = False
    id: str = ""
    revision: str = ""


class LoggedTraffic(NamedTuple):
    """Crossings that are known to have happened, up to `ended_on`, each by a vehicle's weight or at a stress range.

    The weight is in US tons. Unlike service, they add nothing to what the coupons saw, and a log may be incomplete.
    """

    bridge_id: str
    ended_on: date
    crossings: int
    vehicle_tons: float | None = None
    stress_range: float | None = None
    notes: str = ""
    confirmed: str = ""
    voided: bool = False
    id: str = ""
    revision: str = ""


Record = TypeVar("Record", BridgeType, Bridge, Pair, Reading, Service, LoggedTraffic)
Entry = Pair | Reading | Service | LoggedTraffic
AnyRecord = BridgeType | Bridge | Entry
ENTRY_KINDS: tuple[Any, ...] = (Pair, Reading, Service, LoggedTraffic)
KINDS_ON_BRIDGE: tuple[Any, ...] = (Pair, Service, LoggedTraffic)  # a reading is on a pair instead


class Revision(NamedTuple):
    """One stored state of a record."""

    record: Any
    supersedes: str | None
    change_id: str


class Link(NamedTuple):
    """Whether two records are the same thing. `first` is the lesser id.

    Each verdict outweighs those after it. APART: one database held both as two. SAME: a merge matched them, or
    someone said so. DIFFERENT: someone said that they are two. MAYBE: that is an open question.
    """

    first: str
    second: str
    verdict: str

    @classmethod
    def between(cls, one: str, other: str, verdict: str) -> "Link":
        return cls(min(one, other), max(one, other), verdict)


class Conflict(NamedTuple):
    """What a merge could not decide: versions of one record, or whether two records are one."""

    sides: tuple[Any, ...]

    @property
    def of_two_records(self) -> bool:
        return bool(self.sides[0].id != self.sides[1].id)


class Lot(NamedTuple):
    """The coupon lot that a calibration was released for."""

    name: str
    calibration_id: str
    withdrawn: bool


class Logbook(NamedTuple):
    """Everything that one bridge's figures follow from, voided records included and in no order."""

    bridge: Bridge
    bridge_type: BridgeType
    calibrations: dict[str, Calibration]
    pairs: list[Pair]
    readings: list[Reading]
    service: list[Service]
    conflicts: tuple[Conflict, ...] = ()
    lots: tuple[Lot, ...] = ()
    traffic: Sequence[LoggedTraffic] = ()

    @property
    def model(self) -> LifeModel:
        """Its type's, in the stress of its records. A lab assembly has no member, so that is the coupons' own."""
        model = self.bridge_type.model
        return model if self.bridge.kind == BRIDGE else model.in_coupon_stress

    @property
    def entries(self) -> list[Entry]:
        return [*self.pairs, *self.readings, *self.service, *self.traffic]
