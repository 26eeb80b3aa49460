"""Arranges the revisions of one record into lines, and chooses the lines that have a say when it is folded.

A *line* is the chain of revisions that leads to one current revision. It is *withdrawn* if it was voided by undoing the
import or the move that added it, or is an assumed pair that is no longer needed. That says nothing against what another
laptop knows.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from fli_app.records.bridges import IMPORT_UNDONE, UNDONE, Revision
from fli_app.store.named_groups import NamedGroups

UNDOINGS = (IMPORT_UNDONE, UNDONE)  # the actions of the changes that undo another

Actions = Mapping[str, str]  # by the id of a change. Only those that settle, part or undo need be there


class RevisionLine(NamedTuple):
    """The chain of revisions that leads to one current revision of a record."""

    states: list[Any]  # the record at each revision, oldest first, so the last is its current state
    change_ids: list[str]  # of the change that made each state
    actions: Actions
    joined_part: str = ""  # for a bridge, which of the bridges that were joined this line belongs to

    @property
    def is_withdrawn(self) -> bool:
        head = self.states[-1]
        was_undone = self.actions.get(self.change_ids[-1]) in UNDOINGS
        return bool(head.voided and (was_undone or getattr(head, "assumed", False)))

    def cut(self, part: slice) -> "RevisionLine":
        """Return the line with only this part of its revisions."""
        return self._replace(states=self.states[part], change_ids=self.change_ids[part])


def lines_of(revisions: Iterable[Revision], actions: Actions) -> list[RevisionLine]:
    """Arrange the revisions of one record into lines, one for each current revision."""
    by_key = {revision.record.revision: revision for revision in revisions}
    superseded = {revision.supersedes for revision in by_key.values()}
    lines = []
    for head_key in sorted(by_key.keys() - superseded):
        chain = [by_key[head_key]]
        # The limit on the length ends the walk if revisions supersede each other in a circle.
        while chain[-1].supersedes in by_key and len(chain) < len(by_key):
            chain.append(by_key[chain[-1].supersedes])
        chain.reverse()
        states = [revision.record for revision in chain]
        lines.append(RevisionLine(states, [revision.change_id for revision in chain], actions))
    return lines


def standing_lines(lines: list[RevisionLine]) -> list[RevisionLine]:
    """Leave out the withdrawn lines, unless there are no others."""
    return [line for line in lines if not line.is_withdrawn] or lines


def standing_bridge_lines(lines: list[RevisionLine], used_ids: Collection[str]) -> list[RevisionLine]:
    """Do `standing_lines` for a bridge. A withdrawn line stands, without its void, while something depends on it.

    That is so if its stored bridge is among the `used_ids`, which still have entries, or if only it has a name. A type
    that someone has chosen stands too, but without its past: the choice may have been for the entries that are gone,
    so it contradicts another type and does not replace it.
    """
    standing = [line for line in lines if not line.is_withdrawn]
    unused = []
    for line in lines:
        if line.is_withdrawn and len(line.states) > 1:
            without_void = line.cut(slice(None, -1))
            if line.states[-1].id in used_ids:
                standing.append(without_void)
            else:
                unused.append(without_void)
    if not standing:
        return lines

    needs_name = not any(line.states[-1].name for line in standing)
    for line in unused:
        has_chosen_type = line.states[-1].type_id != line.states[0].type_id
        if needs_name and line.states[-1].name:
            standing.append(line)
        elif has_chosen_type:
            standing.append(line.cut(slice(-1, None)))
    return standing


def as_joined(line: RevisionLine, grouping: NamedGroups) -> RevisionLine:
    """Mark a bridge's line with its part in a join, and empty its name if it gave that up. Any name overtakes it."""
    stored_id = line.states[-1].id
    if stored_id in grouping.nameless_ids:
        line = line._replace(states=[state._replace(name="") for state in line.states])
    return line._replace(joined_part=grouping.joined_part_of(stored_id))


def without_withdrawn_entries(revisions: list[Revision], actions: Actions) -> list[Revision]:
    """Leave out the entries whose import or move was undone, unless someone has changed them otherwise."""
    superseded = {revision.supersedes for revision in revisions}
    heads = [revision for revision in revisions if revision.record.revision not in superseded]
    kept_ids = {head.record.id for head in heads if not is_voided_by_undoing(head, actions)}
    return [revision for revision in revisions if revision.record.id in kept_ids]


def is_voided_by_undoing(revision: Revision, actions: Actions) -> bool:
    return bool(revision.record.voided) and actions.get(revision.change_id) in UNDOINGS
