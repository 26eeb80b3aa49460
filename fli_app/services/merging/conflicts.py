"""What a merge could not decide, and the user's decision."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, in_steps, silent
from fli_app.common.text import natural_key
from fli_app.common.units import Units, percent_text
from fli_app.records.bridges import (
    BRIDGE,
    DIFFERENT,
    SETTLED,
    Bridge,
    BridgeType,
    Change,
    Conflict,
    Link,
    Pair,
    Reading,
)
from fli_app.services.assessment.bridge_warnings import conflict_subject
from fli_app.services.assessment.logbooks import CHUNK, load, rehomed
from fli_app.services.editing.changes import start_change, store_all
from fli_app.services.editing.workspace import Workspace
from fli_app.services.presentation import wording
from fli_app.store.folding import ASPECTS, alike
from fli_app.store.merge import join_bridges
from fli_app.store.transaction import CHANGED_ELSEWHERE, Transaction

BOTH = "both"  # the two records are different things, and both stay
JOIN = "join"  # the two bridges are one


class OpenConflict(NamedTuple):
    """A conflict, with a bridge that has it. One about a bridge type has none."""

    conflict: Conflict
    bridge: Bridge | None

    @property
    def place(self) -> str:
        return self.bridge.name if self.bridge else f"Type {self.conflict.sides[0].name}"

    @property
    def subject(self) -> str:
        return conflict_subject(self.conflict, self.bridge.kind if self.bridge else BRIDGE)

    def lengths(self, units: Units) -> str:
        """Of each side, which tells two conflicts of one day apart."""
        sides = [side for side in self.conflict.sides if isinstance(side, Pair | Reading)]
        return ", or ".join(dict.fromkeys(" and ".join(wording.length_texts(s, units.length.text)) for s in sides))


class ConflictOption(NamedTuple):
    """`choice` is a side, BOTH or JOIN. `change` is that which gave a side its values."""

    text: str
    choice: Any
    change: Change | None = None


def open_conflicts(workspace: Workspace, progress: Progress = silent) -> list[OpenConflict]:
    with workspace.database.reading() as store:
        return conflicts_in(store, [bridge.id for bridge in store.bridges()], progress)


def conflicts_in(store: Transaction, bridge_ids: Sequence[str], progress: Progress = silent) -> list[OpenConflict]:
    """Those of the bridge types, then those of these bridges."""
    found: dict[Conflict, OpenConflict] = {}
    for some in in_steps(bridge_ids, CHUNK, "Looking for conflicts", progress):
        for book in load(store, some):
            for conflict in book.conflicts:
                if not isinstance(conflict.sides[0], BridgeType):
                    found.setdefault(conflict, OpenConflict(conflict, book.bridge))
    of_types = [OpenConflict(conflict, None) for conflict in store.current.types().conflicts]
    return of_types + sorted(found.values(), key=lambda case: natural_key(case.place))


def refreshed(workspace: Workspace, cases: list[OpenConflict], settled: OpenConflict) -> list[OpenConflict]:
    """The cases once one is settled. That can end or raise others of its bridge, which come first."""
    joined = settled.conflict.sides if isinstance(settled.conflict.sides[0], Bridge) else [settled.bridge]
    ids = [bridge.id for bridge in joined if bridge]
    with workspace.database.reading() as store:
        fresh = conflicts_in(store, ids)
    others = [case for case in cases if case.bridge and case.bridge.id not in ids]
    return fresh + [case for case in others if case.conflict not in [new.conflict for new in fresh]]


def options_of(workspace: Workspace, case: OpenConflict, units: Units) -> list[ConflictOption]:
    sides, kind = case.conflict.sides, case.bridge.kind if case.bridge else BRIDGE
    if case.conflict.of_two_records and isinstance(sides[0], Bridge):
        return [ConflictOption("They are one bridge", JOIN), ConflictOption("They are two bridges", BOTH)]
    options = []
    with workspace.database.reading() as store:
        fields = [field for aspect in ASPECTS[type(sides[0])] for field in aspect]
        for side in sides:
            revisions = store.revisions(side)
            differing = [f for f in fields if len({getattr(other, f) for other in sides}) > 1]
            made = next((change for change, state in revisions if alike(state, side, differing)), revisions[-1][0])
            options.append(ConflictOption(_side_text(store, side, kind, units), side, made))
    one_day = isinstance(sides[0], Pair) and sides[0].installed_on == sides[1].installed_on
    both = case.conflict.of_two_records and not one_day
    return options + [ConflictOption("Both are right: they are separate entries", BOTH)] * both


def settle(workspace: Workspace, case: OpenConflict, choice: Any, reason: str = "") -> None:
    """Store the decision. The side that loses stays in the record's history, or in the table as voided."""
    sides = case.conflict.sides
    with workspace.database.writing() as store:
        book = load(store, [case.bridge.id])[0] if case.bridge else None
        if set(sides) not in [set(c.sides) for c in (book.conflicts if book else store.current.types().conflicts)]:
            raise FliError(CHANGED_ELSEWHERE)
        change = start_change(store, workspace, SETTLED, reason)
        if choice == JOIN:
            join_bridges(store, change, *sides)
        elif choice == BOTH:
            store.add_links(change, type(sides[0]), [Link.between(sides[0].id, sides[1].id, DIFFERENT)])
        elif case.conflict.of_two_records:
            for side in sides:  # the chosen one too, so that the opposite choice on another laptop is a conflict
                store.save(change, side._replace(voided=side != choice))
        else:
            store.save(change, choice, settle=True)
        if book and isinstance(sides[0], Pair):
            _keep_homes(store, change, book.bridge.id)


def _keep_homes(store: Transaction, change: str, bridge_id: str) -> None:
    """Store which pair each reading is on, now that the pairs are decided."""
    [book] = store.logbooks([bridge_id])
    stored = {reading.id: reading.pair_id for reading in book.readings}
    store_all(store, change, [reading for reading in rehomed(book).readings if reading.pair_id != stored[reading.id]])


def _side_text(store: Transaction, side: Any, kind: str, units: Units) -> str:
    if isinstance(side, Bridge):
        return f"{side.name}, of type {store.bridge_type(side.type_id).name}"
    if not isinstance(side, BridgeType):
        lot = f"; calibration {store.calibrations()[side.calibration_id].name}" if isinstance(side, Pair) else ""
        return wording.entry_text(side, kind, units) + lot * (len(store.calibrations()) > 1)
    model = side.model
    sites = (
        f"{s.name} (ratio {s.stress_factor:g}): {wording.curve_text(model.curve_at(s), units)}" for s in model.sites
    )
    return (
        f"{side.name}. {'. '.join(sites)}. Reference vehicle {wording.tons_text(model.reference_vehicle_tons)}; "
        f"heaviest usual vehicle {wording.tons_text(model.heaviest_vehicle_tons or model.reference_vehicle_tons)}; "
        f"member's modulus {wording.member_text(model, units)}; Watch "
        f"at {percent_text(model.watch_threshold)}; Review at {percent_text(model.review_threshold)}; read every "
        f"{model.reading_interval_days} days"
    )
