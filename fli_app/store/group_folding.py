"""Folds each group of stored ids into one record or a conflict, reading earlier revisions only where it has to."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from fli_app.records.bridges import (
    PARTED,
    SETTLED,
    Bridge,
    Conflict,
    Link,
    LoggedTraffic,
    Pair,
    Reading,
    Revision,
    Service,
)
from fli_app.records.upkeep import CrackStudy, Decision, Inspection, Photo
from fli_app.store.folded_records import FoldedRecords
from fli_app.store.folding import fold
from fli_app.store.groups import IdGroups
from fli_app.store.named_groups import NamedGroups
from fli_app.store.open_questions import open_questions
from fli_app.store.revision_lines import (
    UNDOINGS,
    Actions,
    RevisionLine,
    as_joined,
    is_voided_by_undoing,
    lines_of,
    standing_bridge_lines,
    standing_lines,
)
from fli_app.store.rows import StoredRows
from fli_app.store.used_bridges import bridges_with_entries

# The field by which each kind of record names the record that it belongs to.
PARENT_FIELD = {
    Bridge: "type_id",
    Pair: "bridge_id",
    Reading: "pair_id",
    Service: "bridge_id",
    LoggedTraffic: "bridge_id",
    Inspection: "bridge_id",
    CrackStudy: "bridge_id",
    Decision: "bridge_id",
    Photo: "bridge_id",
}
_CONTENT = slice(None, -2)  # all of a record's fields but the last two, which are its id and its revision


class GroupFolding:
    """Applies the rules of `store.folding` to the stored rows of one transaction."""

    def __init__(self, rows: StoredRows) -> None:
        self._rows = rows
        self._voided_bridge_ids: set[str] = set()  # those that have been searched for entries
        self._used_bridge_ids: set[str] = set()  # those of them that have some

    @cached_property
    def actions(self) -> Actions:
        """The action of each change that settled a conflict, parted a bridge or undid something, by its id."""
        return {change.id: change.action for change in self._rows.changes("action", [SETTLED, PARTED, *UNDOINGS])}

    @cached_property
    def settlements(self) -> set[str]:
        """The ids of the changes that settled a conflict."""
        return {change_id for change_id, action in self.actions.items() if action == SETTLED}

    def withdrawn_heads(self, heads: list[Any]) -> set[str]:
        """Find the keys of those of these heads, which are of one kind, that were voided by undoing a change."""
        voided_keys = [head.revision for head in heads if head.voided]
        revisions = self._rows.revisions(type(heads[0]), "revision", voided_keys) if voided_keys else []
        return {revision.record.revision for revision in revisions if is_voided_by_undoing(revision, self.actions)}

    def revision_lines(
        self, revisions: Sequence[Revision], parent_groups: IdGroups, grouping: NamedGroups | None = None
    ) -> list[RevisionLine]:
        """Arrange one record's revisions into the lines to fold. Each state names its parent by its group's id.

        A bridge that may have been joined to another needs its `grouping`.
        """
        lines = lines_of(revisions, self.actions)
        if parent_groups:
            lines = [
                line._replace(states=[_with_parent_group(state, parent_groups) for state in line.states])
                for line in lines
            ]
        if grouping:
            lines = [as_joined(line, grouping) for line in lines]
        if isinstance(revisions[0].record, Bridge):
            self._search_voided_bridges(revisions)
            return standing_bridge_lines(lines, self._used_bridge_ids)
        return standing_lines(lines)

    def names(
        self, kind: type, members: Iterable[str], groups: IdGroups, wanted_groups: set[str]
    ) -> dict[str, list[str]]:
        """Read the present name of each wanted group of bridges or types, or its several names if they conflict."""
        if not wanted_groups:
            return {}
        names_by_group = {}
        for group_id, revisions in self._revisions_by_group(kind, members, groups, wanted_groups).items():
            names_by_group[group_id] = [side.name for side in fold(self.revision_lines(revisions, IdGroups()))]
        return names_by_group

    def fold_groups(
        self,
        kind: Any,
        heads: list[Any],
        groups: IdGroups,
        *,
        parent_groups: IdGroups,
        links: list[Link],
        grouping: NamedGroups | None = None,
    ) -> FoldedRecords:
        """Make one record of the heads of each group, and collect the conflicts.

        A folded record has its group's id, and for its revision the keys of all the group's heads.
        """
        members = list(dict.fromkeys([head.id for head in heads]))
        if parent_groups:
            heads = [_with_parent_group(head, parent_groups) for head in heads]
        if not links and not groups and len(members) == len(heads):
            return FoldedRecords(heads, members, groups, conflicts=[])  # each head is a record by itself

        heads_by_group = defaultdict(list)
        for head in heads:
            heads_by_group[groups.of(head.id)].append(head)
        # Earlier revisions are read only for the groups whose heads differ.
        differing_groups = set()
        for group_id, group_heads in heads_by_group.items():
            if any(head[_CONTENT] != group_heads[0][_CONTENT] for head in group_heads):
                differing_groups.add(group_id)
        revisions_by_group = self._revisions_by_group(kind, members, groups, differing_groups)

        record_by_id = {}
        conflicts = []
        for group_id, group_heads in heads_by_group.items():
            if group_id in differing_groups:
                sides = fold(self.revision_lines(revisions_by_group[group_id], parent_groups, grouping))
                if kind is Reading:
                    sides = _on_pairs_of_heads(sides, group_heads)
            else:
                sides = group_heads[:1]
            revision = " ".join(sorted(head.revision for head in group_heads))
            sides = [kind(*side[_CONTENT], group_id, revision) for side in sides]
            record_by_id[group_id] = sides[0]
            if len(sides) > 1:
                conflicts.append(Conflict(tuple(sides)))
        conflicts += open_questions(links, groups, record_by_id)
        return FoldedRecords(list(record_by_id.values()), members, groups, conflicts)

    def _revisions_by_group(
        self, kind: Any, members: Iterable[str], groups: IdGroups, wanted_groups: set[str]
    ) -> dict[str, list[Revision]]:
        """Read every revision of those `members` that are in one of the wanted groups."""
        wanted_members = [member for member in members if groups.of(member) in wanted_groups]
        revisions = self._rows.revisions(kind, "id", wanted_members)
        if kind is Bridge:
            self._search_voided_bridges(revisions)  # all at once, which is quicker than for each group
        revisions_by_group = defaultdict(list)
        for revision in revisions:
            revisions_by_group[groups.of(revision.record.id)].append(revision)
        return revisions_by_group

    def _search_voided_bridges(self, revisions: Sequence[Revision]) -> None:
        """Find out, once for each, which of the stored bridges that these revisions void still have entries."""
        new_ids = {revision.record.id for revision in revisions if revision.record.voided} - self._voided_bridge_ids
        self._voided_bridge_ids |= new_ids
        self._used_bridge_ids |= bridges_with_entries(self._rows, new_ids)


def _on_pairs_of_heads(sides: list[Reading], heads: list[Reading]) -> list[Reading]:
    """Put each side of a folded reading on a pair that one of its heads is on.

    Folding may leave a side on a pair of a bridge that has since parted from this one.
    """
    pair_ids = {head.pair_id for head in heads}
    return [side if side.pair_id in pair_ids else side._replace(pair_id=heads[0].pair_id) for side in sides]


def _with_parent_group(record: Any, parent_groups: IdGroups) -> Any:
    """Return the record, naming its parent by the id of the parent's group."""
    field = PARENT_FIELD[type(record)]
    stored_id = getattr(record, field)
    group_id = parent_groups.of(stored_id)
    if group_id == stored_id:
        return record
    return record._replace(**{field: group_id})
