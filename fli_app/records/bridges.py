"""The records, as plain values. Inches and ksi; crack lengths are tip to tip.

A record keeps its `id` for life. Each change to it is stored as a new `revision`, and the first revision's UUID
is the `id`. Both are empty until the record is stored. A record that was folded from the revisions of several
laptops has one of their ids, and all their current revisions with spaces between.
"""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, NamedTuple, TypeVar

from fli_app.records.upkeep import CrackStudy, Decision, Inspection, Photo, UpkeepRecord
from fli_app.solver.calibration import FIELD_ACCURACY, Calibration
from fli_app.solver.damage import LifeModel

# The kinds of `Bridge`.
BRIDGE = "bridge"
ASSEMBLY = "assembly"

# Actions of a `Change`, as they are stored.
IMPORTED = "imported"
IMPORT_UNDONE = "import taken back"
SETTLED = "conflict settled"
JOINED = "joined"
PARTED = "parted"
MARKED_DIFFERENT = "marked as different"
MOVED = "moved"
UNDONE = "undone"  # one of the four above

# The verdicts of a `Link`.
APART = "apart"
SAME = "same"
DIFFERENT = "different"
MAYBE = "maybe"

SAME_LENGTH = 0.0006  # in; rounding to 0.001 in or 0.01 mm changes a length by less than this


class Change(NamedTuple):
    """Who stored some revisions, when (UTC) and why. A whole import is one change."""

    id: str
    made_at: datetime
    author: str
    action: str
    reason: str


class BridgeType(NamedTuple):
    """A design of bridge, with the life model that all bridges of that design share."""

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
    unit: str = ""  # the organisation that has it, not a unit of measure
    notes: str = ""
    retired: bool = False
    simulated: bool = False
    voided: bool = False
    id: str = ""
    revision: str = ""

    @property
    def in_use(self) -> bool:
        """Whether it is a bridge in the field: neither a lab assembly nor retired."""
        return self.kind == BRIDGE and not self.retired


class Pair(NamedTuple):
    """The installation of two coupons. An `assumed` pair stands in where no installation was recorded.

    `al2024` and `al6061` are the cracks' starting lengths, and `precrack_stress` is the coupons' own.
    """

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
    al2024_serial: str = ""
    al6061_serial: str = ""
    confirmed: str = ""
    voided: bool = False
    id: str = ""
    revision: str = ""


class Reading(NamedTuple):
    """One measurement of a pair's two cracks. A length of None was not read.

    `cycles` are counted since the pair's installation, and `applied_stress` held since the reading before.
    `sequence` orders the readings of one day. `lot` is the coupons' lot, if a file gave one with the reading.
    `confirmed` lists the codes of doubts that someone has checked.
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
    lot: str = ""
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


class IdentityDecision(NamedTuple):
    """Someone's decision that two stored bridges are the SAME bridge, or DIFFERENT ones. It outweighs any `Link`.

    Of two that are the same, the first gives the bridge its name. The names here are those at the time of the
    decision. A decision is never edited: it is withdrawn by voiding it.
    """

    first_id: str
    second_id: str
    verdict: str
    first_name: str
    second_name: str
    voided: bool = False
    id: str = ""
    revision: str = ""


Record = TypeVar(
    "Record",
    BridgeType,
    Bridge,
    Pair,
    Reading,
    Service,
    LoggedTraffic,
    IdentityDecision,
    Inspection,
    CrackStudy,
    Decision,
    Photo,
)
Entry = Pair | Reading | Service | LoggedTraffic
AnyRecord = BridgeType | Bridge | Entry | IdentityDecision | UpkeepRecord | Photo
ENTRY_KINDS: tuple[Any, ...] = (Pair, Reading, Service, LoggedTraffic)
KINDS_ON_BRIDGE: tuple[Any, ...] = (Pair, Service, LoggedTraffic)  # a reading is on a pair instead


class Revision(NamedTuple):
    """One stored state of a record."""

    record: Any
    supersedes: str | None  # the revision that this one replaces
    change_id: str


class Link(NamedTuple):
    """A verdict on whether two records are the same thing. `first` is the lesser id.

    Each verdict outweighs those after it:

    - APART: one database held both as two.
    - SAME: a merge matched them, or someone said so.
    - DIFFERENT: someone said that they are two.
    - MAYBE: that is an open question.

    What someone says of two bridges is an `IdentityDecision` instead, which can be undone.
    """

    first: str
    second: str
    verdict: str

    @classmethod
    def between(cls, record_id: str, other_id: str, verdict: str) -> "Link":
        """Link two ids that are given in either order."""
        return cls(min(record_id, other_id), max(record_id, other_id), verdict)


class Conflict(NamedTuple):
    """What a merge could not decide: versions of one record, or whether two records are one."""

    sides: tuple[Any, ...]
    joined: bool = False  # the sides are two bridges that one laptop has joined, and they count as one meanwhile

    @property
    def of_two_records(self) -> bool:
        """Whether the sides are two records that may be one, rather than versions of one record."""
        return bool(self.sides[0].id != self.sides[1].id)


class NameLike(NamedTuple):
    """A bridge whose `name`, present or former, nearly matches some other name."""

    bridge: Bridge
    name: str


class SimilarBridges(NamedTuple):
    """Two bridges that are probably one, because they have or have had names that nearly match."""

    bridge: Bridge
    other: Bridge
    name: str  # the name of `bridge` that matches: its present one, or a former one
    other_name: str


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
    similar: tuple[SimilarBridges, ...] = ()  # in each of them, `bridge` is this bridge
    joined_names: tuple[str, ...] = ()  # of the bridges that were joined to this one
    inspections: Sequence[Inspection] = ()
    studies: Sequence[CrackStudy] = ()
    decisions: Sequence[Decision] = ()

    @property
    def model(self) -> LifeModel:
        """The life model of the bridge's type, in the stress that this logbook's records use.

        A lab assembly has no member, so its stresses are the coupons' own. Nor has it any critical location.
        """
        model = self.bridge_type.model
        return model if self.bridge.kind == BRIDGE else model.of_lab_assembly

    @property
    def entries(self) -> list[Entry]:
        return [*self.pairs, *self.readings, *self.service, *self.traffic]

    @property
    def upkeep(self) -> list[UpkeepRecord]:
        return [*self.inspections, *self.studies, *self.decisions]
