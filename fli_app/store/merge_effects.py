"""Tells which bridges a merge can have changed, so that the figures of the others need not be worked out.

A bridge is as it was if it has the same name, kind and life model, and all that it has gained are exact twins of
entries that it had.
"""

from collections import defaultdict
from typing import NamedTuple

from fli_app.records.bridges import Bridge
from fli_app.solver.damage import LifeModel
from fli_app.store import affected
from fli_app.store.folded_records import FoldedNamedRecords
from fli_app.store.incoming import IncomingRecords
from fli_app.store.merge import MergedBridges


class BridgesToReview(NamedTuple):
    """The bridges that have to be read after a merge. No other has a different figure, or has a conflict."""

    changed_before: list[str]  # the ids, before the merge, of those whose figures may have changed
    changed_after: list[str]  # their ids after it, and those of new bridges
    may_conflict: list[str]  # the ids, after it, of the unchanged bridges that may have a conflict


class _Basis(NamedTuple):
    """What a bridge's figures depend on, besides its entries."""

    name: str
    kind: str
    voided: bool
    models: list[LifeModel]  # several, if its type has a conflict


def bridges_to_review(incoming: IncomingRecords, merged: MergedBridges) -> BridgesToReview:
    """Find the bridges that a merge, which has just been made, leaves to be assessed or searched for conflicts."""
    irregular = affected.irregular_bridges(incoming, merged.after.groups)
    ids_with_news = {member for members in merged.with_news.values() for member in members}
    changed_ids = ids_with_news & (irregular.all | affected.decided_bridges(incoming.ours.rows))
    changed_ids |= affected.bridges_with_untwinned_entries(incoming)
    changed_ids |= affected.bridges_with_upkeep(incoming, only_new=True)
    changed_ids |= _redefined_bridges(incoming, merged)
    changed_ids |= _in_conflict(merged.before) | _in_conflict(merged.after)

    changed_after = set(map(merged.after.groups.of, changed_ids))
    changed_before = set()
    for member in merged.before.members:
        if merged.after.groups.of(member) in changed_after:
            changed_before.add(merged.before.groups.of(member))
    may_conflict = set(map(merged.after.groups.of, irregular.may_conflict)) - changed_after
    return BridgesToReview(
        changed_before=_not_voided(merged.before, changed_before),
        changed_after=_not_voided(merged.after, changed_after),
        may_conflict=_not_voided(merged.after, may_conflict),
    )


def bridges_that_may_conflict(incoming: IncomingRecords) -> list[str]:
    """Find the bridges to search for conflicts when there was nothing to merge."""
    bridges = incoming.ours.current.bridges()
    stored_ids = affected.irregular_bridges(incoming, bridges.groups).may_conflict | _in_conflict(bridges)
    return _not_voided(bridges, set(map(bridges.groups.of, stored_ids)))


def _redefined_bridges(incoming: IncomingRecords, merged: MergedBridges) -> set[str]:
    """Find the bridges that are new, were joined or parted, or have another name or life model, by their ids now."""
    with incoming.as_before() as earlier:
        basis_before = _bases(merged.before, earlier.current.types())
    basis_after = _bases(merged.after, incoming.ours.current.types())
    predecessors = defaultdict(set)
    successors = defaultdict(set)
    for member in merged.before.members:
        predecessors[merged.after.groups.of(member)].add(merged.before.groups.of(member))
        successors[merged.before.groups.of(member)].add(merged.after.groups.of(member))

    redefined_ids = set(basis_after)
    for id_before, ids_after in successors.items():
        id_after = min(ids_after)
        is_one_to_one = len(ids_after) == len(predecessors[id_after]) == 1
        if is_one_to_one and basis_before[id_before] == basis_after[id_after]:
            redefined_ids.remove(id_after)
    return redefined_ids


def _bases(bridges: FoldedNamedRecords, types: FoldedNamedRecords) -> dict[str, _Basis]:
    models_by_type = {bridge_type.id: [bridge_type.model] for bridge_type in types.records}
    for conflict in types.conflicts:
        models_by_type[conflict.sides[0].id] = [side.model for side in conflict.sides]
    return {
        bridge.id: _Basis(bridge.name, bridge.kind, bridge.voided, models_by_type[bridge.type_id])
        for bridge in bridges.records
    }


def _in_conflict(bridges: FoldedNamedRecords) -> set[str]:
    """Find the bridges whose own records have a conflict, as against their entries."""
    return {side.id for conflict in bridges.conflicts for side in conflict.sides}


def _not_voided(bridges: FoldedNamedRecords, wanted_ids: set[str]) -> list[str]:
    records: list[Bridge] = bridges.records
    return [bridge.id for bridge in records if bridge.id in wanted_ids and not bridge.voided]
