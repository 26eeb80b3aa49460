"""The records of a bridge's upkeep: what was found on it, what an engineer made of that, and what was decided.

Lengths are in inches, stresses in ksi and weights in US tons. A life is the fraction of it that is used. Ids and
revisions are as in `records.bridges`. Unlike readings, these records are never matched between laptops: what two
laptops have entered is two records, and both count.
"""

from datetime import date
from enum import StrEnum
from typing import Any, NamedTuple


class Finding(StrEnum):
    """What an inspection found."""

    NOTHING = "nothing"
    CRACK = "crack"
    LOOSE_COUPON = "loose_coupon"
    OTHER_DAMAGE = "other_damage"


class DecisionKind(StrEnum):
    """What an engineer can decide about a bridge."""

    CONTINUE = "continue"
    RESTRICT = "restrict"
    REPAIR = "repair"
    REPLACE_PART = "replace_part"
    EXTEND = "extend"
    STORE = "store"
    RETIRE = "retire"


# These say whether and how a bridge may be used. A new one takes the place of those before it.
DECISIONS_ON_USE = (DecisionKind.CONTINUE, DecisionKind.RESTRICT, DecisionKind.EXTEND, DecisionKind.RETIRE)
# These order work, and keep the bridge out of use until it is done.
DECISIONS_ON_WORK = (DecisionKind.REPAIR, DecisionKind.REPLACE_PART)


class Inspection(NamedTuple):
    """A look at one place on a bridge. Its `finding` is the value of a `Finding`.

    `crack_length` is all that can be seen of a crack, from one end to the other. If a known crack was measured again,
    `follows` is the id of the inspection that first found it.
    """

    bridge_id: str
    inspected_on: date
    place: str
    method: str
    finding: str
    crack_length: float | None = None
    follows: str = ""
    inspector: str = ""
    notes: str = ""
    voided: bool = False
    id: str = ""
    revision: str = ""


class CrackStudy(NamedTuple):
    """An engineer's assessment of a found crack, which holds while the crack is no longer than `crack_length`.

    The case and the result are JSON, and are read only when they are needed. So one that cannot be read leaves its
    crack unassessed, and does no harm to the other records. `version` is that of FLI.
    """

    bridge_id: str
    inspection_id: str
    studied_on: date
    engineer: str
    crack_length: float
    case_json: str
    result_json: str
    version: str
    voided: bool = False
    id: str = ""
    revision: str = ""


class Decision(NamedTuple):
    """An engineer's decision about a bridge. Its `kind` is the value of a `DecisionKind`.

    `findings` and `replaces` are ids and `records.decision_notes`, with spaces between them. Since a decision names
    what it knew of, two that were made without knowing of each other can be told from two that followed one another,
    without any clock.
    """

    bridge_id: str
    kind: str
    decided_on: date
    engineer: str
    reason: str
    valid_until: date | None = None  # for work, the day by which it is to be done
    vehicle_tons: float | None = None  # the heaviest vehicle that a restriction allows
    crossings: int | None = None  # the most that a restriction allows
    allowed_life: float | None = None  # the decision lapses once the life used is above this
    location: str = ""  # the critical location whose part is replaced
    done_on: date | None = None  # when the work was done, or the bridge came out of storage
    findings: str = ""  # the inspections and the overloads that it deals with
    replaces: str = ""  # the decisions on use that stood when it was made
    # The figures that it was made on.
    life: float | None = None
    life_high: float | None = None
    last_reading: date | None = None
    heaviest_stress: float | None = None  # of the logged traffic
    voided: bool = False
    id: str = ""
    revision: str = ""


class Photo(NamedTuple):
    """A photo that belongs to the reading or the inspection whose id is `subject_id`.

    The picture itself is stored apart, once for each `content_hash`.
    """

    bridge_id: str
    subject_id: str
    content_hash: str
    caption: str = ""
    voided: bool = False
    id: str = ""
    revision: str = ""


UpkeepRecord = Inspection | CrackStudy | Decision
UPKEEP_KINDS: tuple[Any, ...] = (Inspection, CrackStudy, Decision)  # a logbook has these, but no photos
