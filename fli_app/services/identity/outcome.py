"""What the user is told after a join, a parting or a move, or after undoing one."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.progress import silent
from fli_app.records.bridges import Bridge
from fli_app.services.editing.changes import start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.transfer.lowered_figures import LifeSnapshot, life_snapshots, lowered_figure_cautions
from fli_app.store.current import BRIDGE_IS_GONE
from fli_app.store.transaction import Transaction


class Outcome(NamedTuple):
    """What a change did. `bridge_ids` are the bridges that it concerns, as they are afterwards."""

    summary: str
    bridge_ids: list[str]
    warnings: tuple[FliWarning, ...] = ()


class FiguresBefore:
    """Notes some bridges' figures before a change, to point out afterwards those that it has lowered."""

    def __init__(self, store: Transaction, bridge_ids: Sequence[str]) -> None:
        self._store = store
        bridges = store.current.bridges(bridge_ids)
        group_ids = sorted(set(map(bridges.groups.of, bridge_ids)))
        snapshots = life_snapshots(store, group_ids, silent)
        # By stored id, since bridges may join or part.
        self._before_by_stored_id = {
            stored_id: snapshot
            for group_id, snapshot in snapshots.items()
            for stored_id in bridges.members_of(group_id)
        }

    def lowered(self, advice: str) -> list[FliWarning]:
        """Warn of each of the bridges whose figure has gone down, or whose status has improved."""
        groups_now = self._store.current.bridges(list(self._before_by_stored_id)).groups
        now = life_snapshots(self._store, sorted(set(map(groups_now.of, self._before_by_stored_id))), silent)
        before_and_after = {
            (before, now.get(groups_now.of(stored_id), LifeSnapshot(before.name)))
            for stored_id, before in self._before_by_stored_id.items()
        }
        return [FliWarning("figure_lowered", caution) for caution in lowered_figure_cautions(before_and_after, advice)]


def bridge_now(store: Transaction, stored_id: str) -> Bridge:
    """Read the bridge that a stored id is part of now."""
    bridges = store.current.bridges([stored_id])
    for bridge in bridges.records:
        if bridge.id == bridges.groups.of(stored_id):
            found: Bridge = bridge
            return found
    raise FliError(BRIDGE_IS_GONE)


def ids_now(store: Transaction, stored_ids: Iterable[str]) -> list[str]:
    """List, once each and in the given order, the ids of the bridges that these stored ids are part of now."""
    stored_ids = list(stored_ids)
    groups = store.current.bridges(stored_ids).groups
    return list(dict.fromkeys(map(groups.of, stored_ids)))


def require_two_of_a_kind(first: Bridge, second: Bridge) -> None:
    """Refuse one bridge that is given twice, and a bridge with a lab assembly."""
    if first.voided or second.voided:
        raise FliError(BRIDGE_IS_GONE)
    if first.id == second.id:
        raise FliError(f"Both names are those of one bridge, {quoted(first.name)}.")
    if first.kind != second.kind:
        raise FliError(f"Of {quoted(first.name)} and {quoted(second.name)}, one is a bridge and one a lab assembly.")


def start_named_change(store: Transaction, workspace: Workspace, action: str, subject: str, reason: str) -> str:
    """Start a change whose reason begins with its `subject`, so that the history says which bridges it concerns."""
    full_reason = f"{subject}: {reason}" if reason.strip() else subject
    return start_change(store, workspace, action, full_reason)
