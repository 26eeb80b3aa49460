"""Finds the bridges that a merge has retired or given another type. Neither need show in a figure that goes down."""

from typing import NamedTuple

from fli_app.common.text import natural_key
from fli_app.records.bridges import Bridge
from fli_app.store.folded_records import FoldedNamedRecords
from fli_app.store.merge import MergedBridges


class ChangedDetail(NamedTuple):
    """Something that a merge has changed in the record of a bridge which was here before."""

    bridge_name: str
    state: str  # what the bridge is afterwards, such as "retired"


def changed_details(merged: MergedBridges, types: FoldedNamedRecords) -> tuple[ChangedDetail, ...]:
    """List the changes by the bridges' names. `types` are those after the merge."""
    before_by_id: dict[str, Bridge] = {bridge.id: bridge for bridge in merged.before.records}
    after_by_id: dict[str, Bridge] = {bridge.id: bridge for bridge in merged.after.records}
    type_names = {bridge_type.id: bridge_type.name for bridge_type in types.records}
    ids_without_one_type = _ids_with_rival_types(merged.after)
    details = set()
    for member in merged.before.members:
        before = before_by_id[merged.before.groups.of(member)]
        after = after_by_id[merged.after.groups.of(member)]
        if before.voided or after.voided:
            continue
        if after.retired and not before.retired:
            details.add(ChangedDetail(after.name, "retired"))
        type_id_before = types.groups.of(before.type_id)
        if after.type_id != type_id_before and after.id not in ids_without_one_type:
            state = f"of type {type_names[after.type_id]}, not {type_names[type_id_before]}"
            details.add(ChangedDetail(after.name, state))
    return tuple(sorted(details, key=lambda detail: (natural_key(detail.bridge_name), detail)))


def _ids_with_rival_types(bridges: FoldedNamedRecords) -> set[str]:
    """Find the bridges that have a conflict about their type, which is listed as such."""
    return {
        conflict.sides[0].id
        for conflict in bridges.conflicts
        if not conflict.of_two_records and len({side.type_id for side in conflict.sides}) > 1
    }
