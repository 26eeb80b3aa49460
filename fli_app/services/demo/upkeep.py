"""Simulated bridges with inspections and with each kind of decision."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from fli_app.records.bridges import BridgeType
from fli_app.records.shipped import standard_type
from fli_app.records.upkeep import Decision, DecisionKind, Finding, Inspection
from fli_app.services.demo.fleet import SimulatedBridge, Spell, add_simulated_bridge
from fli_app.services.demo.photo import simulated_photo
from fli_app.services.editing import upkeep
from fli_app.services.editing.bridge_types import save_type
from fli_app.services.editing.measured_factors import example_location
from fli_app.services.editing.photos import add_photos
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import simulated_lot

CRACKED_NAME = "SIM-10"  # the window opens on this one
ENGINEER = "Simulated engineer"
_INSPECTOR = "Simulated inspector"
_UNIT = "4th Company"


class _Story:
    """Adds one simulated bridge, and then what happened to it. Times are in days before today."""

    def __init__(self, workspace: Workspace, today: date, name: str, notes: str, spell: Spell, **more: Any) -> None:
        self._workspace = workspace
        self._today = today
        simulated = SimulatedBridge(name, _UNIT, notes, spells_by_pair=[[spell]], **more)
        with workspace.database.writing() as store:
            change_id = store.start_change(author="FLI", action="simulated")
            self._bridge = add_simulated_bridge(store, change_id, simulated, today)

    def day(self, days_ago: int) -> date:
        return self._today - timedelta(days=days_ago)

    def inspect(self, days_ago: int, place: str, method: str, finding: Finding, **more: Any) -> Inspection:
        inspection = Inspection(self._bridge.id, self.day(days_ago), place, method, finding, inspector=_INSPECTOR)
        return upkeep.save_inspection(self._workspace, inspection._replace(**more))

    def decide(self, days_ago: int, kind: DecisionKind, reason: str, **terms: Any) -> None:
        decision = Decision(self._bridge.id, kind, self.day(days_ago), ENGINEER, reason, **terms)
        upkeep.save_decision(self._workspace, decision)


def add_bridges_with_upkeep(workspace: Workspace, today: date) -> None:
    """Add the bridges, and the released lot of coupons that two of them carry."""
    calibration_id = simulated_lot.add_simulated_lot(workspace, tested_on=today - timedelta(days=1500))
    of_released_lot = {"lot": simulated_lot.LOT, "calibration_id": calibration_id}
    _add_cracked_bridge(workspace, today)
    _add_bridge_with_new_part(workspace, today)

    story = _Story(
        workspace, today, "SIM-12", "It is in storage.", Spell(6, 16.5, 450), days_since_read=400, **of_released_lot
    )
    story.decide(390, DecisionKind.STORE, "Held in reserve at the depot")

    story = _Story(
        workspace, today, "SIM-13", "Its life was extended.", Spell(9, 17, 600), earlier_life=0.45, days_since_read=3
    )
    story.inspect(2, "Both tension chords", "Eddy current", Finding.NOTHING)
    reason = "No crack was found by eddy current"
    story.decide(1, DecisionKind.EXTEND, reason, valid_until=story.day(-180), allowed_life=1.2)

    _Story(workspace, today, "SIM-14", "Nobody has read it for years.", Spell(8, 17, 600), days_since_read=971)

    story = _Story(
        workspace, today, "SIM-15", "A coupon came loose.", Spell(5, 16.5, 400), days_since_read=6, **of_released_lot
    )
    story.inspect(
        6, "Coupon site", "Visual", Finding.LOOSE_COUPON, notes="One bolt of the 6061-T6 coupon turns by hand."
    )

    story = _Story(
        workspace, today, "SIM-16", "It was retired.", Spell(9, 18, 700), earlier_life=0.3, days_since_read=200
    )
    story.decide(190, DecisionKind.RETIRE, "Its life is used, and a repair would not pay")

    story = _Story(workspace, today, "SIM-17", "It is in use under Review.", Spell(12, 17, 560), days_since_read=9)
    reason = "Its traffic is known to be steady"
    story.decide(7, DecisionKind.CONTINUE, reason, valid_until=story.day(-120), allowed_life=0.9)


def _add_cracked_bridge(workspace: Workspace, today: date) -> None:
    story = _Story(
        workspace, today, CRACKED_NAME, "A crack was found, and assessed.", Spell(9, 16.5, 520), days_since_read=40
    )
    story.inspect(400, "Splice plate", "Visual", Finding.NOTHING)
    crack = story.inspect(
        40, "Splice plate", "Dye penetrant", Finding.CRACK, crack_length=0.12, notes="At the third rivet."
    )
    add_photos(workspace, crack.bridge_id, crack, [simulated_photo("The crack at the third rivet (simulated)")])
    reason = "Until the cracked splice plate can be changed"
    story.decide(0, DecisionKind.RESTRICT, reason, vehicle_tons=40.0, valid_until=story.day(-150))


def _add_bridge_with_new_part(workspace: Workspace, today: date) -> None:
    hinge = replace(example_location(), name="Hinge")
    model = replace(
        standard_type().model,
        locations=(hinge,),
        load_class_tons=70,
        action_titles=(("none", "Fit for use until the next reading"),),
    )
    notes = "Simulated: the AVLB's life model, with a hinge that sees more stress than the coupons."
    bridge_type = save_type(workspace, BridgeType("SIM hinged", model, notes))
    read_more_often = replace(model, reading_interval_days=150)
    save_type(workspace, bridge_type._replace(model=read_more_often), reason="The hinge needs closer watching")

    story = _Story(workspace, today, "SIM-11", "Its hinge was replaced.", Spell(11, 16.5, 480), type_id=bridge_type.id)
    crack = story.inspect(380, hinge.name, "Visual", Finding.CRACK, crack_length=0.4)
    reason = "The hinge is cracked, and near the end of its life"
    story.decide(378, DecisionKind.REPLACE_PART, reason, location=hinge.name, findings=crack.id, done_on=story.day(370))
    dent = story.inspect(140, "Deck panel", "Visual", Finding.OTHER_DAMAGE, notes="Dented by a track.")
    story.decide(138, DecisionKind.REPAIR, "Straighten the panel", findings=dent.id, done_on=story.day(135))
