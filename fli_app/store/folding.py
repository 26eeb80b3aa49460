"""Folds the revisions that several laptops made of one record into one state, or into the sides of a conflict.

The result follows from the set of revisions alone, and never from a clock or from the order of merging.

A *line* is the chain of revisions that leads to one current revision. An *aspect* is a set of fields that change
together. Each line gives, for each aspect, the values that it has had. A line is out of date if another line has passed
through all of its values and gone on from them: that is how a correction is carried along. Where several different
values are left, the record has a conflict, with one side for each. For the length in one reading:

    laptop A        laptop B        result
    0.60            0.60, 0.66      0.66, since B corrected what A still has
    0.60, 0.63      0.60, 0.66      a conflict between 0.63 and 0.66
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import product
from math import isclose
from typing import Any, NamedTuple

from fli_app.common.text import name_key
from fli_app.records.bridges import SAME_LENGTH, Bridge, BridgeType, LoggedTraffic, Pair, Reading, Revision, Service
from fli_app.records.upkeep import CrackStudy, Decision, Inspection, Photo

# The aspects of each kind of record. The fields of one aspect change together, so a void and a correction of the same
# reading are a conflict. The first aspect says which record it is. A field that is in no aspect never conflicts.
ASPECTS: dict[type, tuple[tuple[str, ...], ...]] = {
    BridgeType: (("name",), ("model",)),
    Bridge: (("name",), ("type_id",)),
    Pair: (("installed_on", "al2024", "al6061", "assumed", "voided"), ("precrack_stress",), ("calibration_id",)),
    Reading: (
        ("taken_on", "al2024", "al6061", "al2024_broken", "al6061_broken", "voided"),
        ("cycles",),
        ("applied_stress",),
    ),
    Service: (("ended_on", "crossings", "stress_range", "life_fraction", "voided"),),
    LoggedTraffic: (("ended_on", "crossings", "vehicle_tons", "stress_range", "voided"),),
    Inspection: (("inspected_on", "place", "finding", "crack_length", "follows", "voided"),),
    CrackStudy: ((*CrackStudy._fields[1:-2],),),  # all but its bridge, its id and its revision
    Decision: ((*Decision._fields[1:-2],),),
    Photo: (),
}
_TEXT_FIELDS = ("inspector", "notes", "lot", "unit", "al2024_serial", "al6061_serial", "method", "caption")
_LENGTH_FIELDS = ("al2024", "al6061", "accuracy")
_STRESS_FIELDS = ("precrack_stress", "applied_stress", "stress_range")
_NOT_COMBINED_FIELDS = ("id", "revision", "confirmed")
_SAME_STRESS = 0.073  # ksi; more than rounding to 0.1 ksi or 1 MPa changes
_SAME_WEIGHT = 0.06  # tons; more than rounding to 0.1 ton or tonne changes
_NOT_FILLED_IN = ((None,), ("",))  # the values of a single empty field

_Values = tuple[Any, ...]  # of some fields of one state, in the order of those fields


class RevisionLine(NamedTuple):
    """The chain of revisions that leads to one current revision of a record."""

    states: list[Any]  # the record at each revision, oldest first, so the last is its current state
    settling_revisions: set[str]  # the keys of the record's revisions, on any line, that settled a conflict


def lines_of(revisions: Iterable[Revision], undone_imports: set[str], settlements: set[str]) -> list[RevisionLine]:
    """Arrange the revisions of one record into lines, one for each current revision.

    `undone_imports` are the ids of the changes that undid an import, and `settlements` of those that settled a
    conflict.

    A line is withdrawn if it was voided by undoing its import, or is an assumed pair that is no longer needed. That
    says nothing against what another laptop knows, so such lines are left out unless there are no others.
    """
    by_key = {revision.record.revision: revision for revision in revisions}
    superseded = {revision.supersedes for revision in by_key.values()}
    settling_revisions = {key for key, revision in by_key.items() if revision.change_id in settlements}
    standing: list[RevisionLine] = []
    withdrawn: list[RevisionLine] = []
    for head_key in sorted(by_key.keys() - superseded):
        head = by_key[head_key]
        states = [head.record]
        revision = head
        # The limit on the length ends the walk if revisions supersede each other in a circle.
        while revision.supersedes in by_key and len(states) < len(by_key):
            revision = by_key[revision.supersedes]
            states.append(revision.record)
        line = RevisionLine(states[::-1], settling_revisions)
        if head.record.voided and (head.change_id in undone_imports or getattr(head.record, "assumed", False)):
            withdrawn.append(line)
        else:
            standing.append(line)
    return standing or withdrawn


def without_undone_imports(revisions: list[Revision], undone_imports: set[str]) -> list[Revision]:
    """Leave out the entries whose import was undone, unless someone has changed them otherwise.

    The second argument holds the ids of the changes that undid an import.
    """
    superseded = {revision.supersedes for revision in revisions}
    heads = [revision for revision in revisions if revision.record.revision not in superseded]
    kept_ids = {head.record.id for head in heads if not (head.record.voided and head.change_id in undone_imports)}
    return [revision for revision in revisions if revision.record.id in kept_ids]


def without_names(revisions: list[Revision], nameless_ids: Collection[str]) -> list[Revision]:
    """Empty the names of the bridges that gave them up in a join. Any name then overtakes theirs."""
    if not nameless_ids:
        return revisions
    return [
        revision._replace(record=revision.record._replace(name="")) if revision.record.id in nameless_ids else revision
        for revision in revisions
    ]


def fold(lines: list[RevisionLine]) -> list[Any]:
    """Return the one record that the lines agree on, or the sides of their conflict.

    There is a side for each combination of the values that are left in each aspect. Every side has the id and the
    revision of the first line.
    """
    base = lines[0].states[-1]
    aspects = ASPECTS[type(base)]

    combined_fields = {}
    for field in set(base._fields).difference(_NOT_COMBINED_FIELDS, *aspects):
        values = [value for (value,) in _latest_values(lines, (field,))]
        combined_fields[field] = _combine(field, values)

    candidates_by_aspect = [_distinct(_latest_values(lines, aspect), aspect) for aspect in aspects]
    sides = []
    for combination in product(*candidates_by_aspect):
        chosen_fields: dict[str, Any] = {}
        for aspect, aspect_values in zip(aspects, combination, strict=True):
            chosen_fields.update(zip(aspect, aspect_values, strict=True))
        side = base._replace(**combined_fields, **chosen_fields)
        if isinstance(side, Pair | Reading | LoggedTraffic):
            side = side._replace(confirmed=_confirmed_doubts(side, lines))
        sides.append(side)
    return sides


def alike(first: Any, second: Any, fields: Sequence[str]) -> bool:
    """Tell whether two records have the same values in these fields, but for spelling or rounding in another unit."""
    return _same_values(_values(first, fields), _values(second, fields), fields)


def _confirmed_doubts(side: Any, lines: list[RevisionLine]) -> str:
    """Collect the codes of the doubts that were confirmed for this side, as the field `confirmed` holds them.

    A confirmation holds only for the values that were checked, so only lines that have this side's values count.
    """
    identifying_fields = ASPECTS[type(side)][0]
    codes = set()
    for line in lines:
        head = line.states[-1]
        if alike(head, side, identifying_fields):
            codes.update(head.confirmed.split())
    return " ".join(sorted(codes))


def _values(record: Any, fields: Sequence[str]) -> _Values:
    return tuple(getattr(record, field) for field in fields)


def _same_values(first: _Values, second: _Values, fields: Sequence[str]) -> bool:
    return first == second or all(map(_same_value, fields, first, second))


def _same_value(field: str, first: Any, second: Any) -> bool:
    if first is None or second is None:
        return first is second
    if field in _LENGTH_FIELDS:
        return bool(abs(first - second) < SAME_LENGTH)
    if field in _STRESS_FIELDS:
        return bool(abs(first - second) < _SAME_STRESS)
    if field == "vehicle_tons":
        return bool(abs(first - second) < _SAME_WEIGHT)
    if field == "life_fraction":
        return isclose(first, second)
    if field == "name":
        return name_key(first) == name_key(second)
    return bool(first == second)


def _latest_values(lines: list[RevisionLine], fields: Sequence[str]) -> list[_Values]:
    """Return the lines' current values of these fields, without those that are out of date.

    A field that was never filled in is out of date too, if another line has filled it in.
    """
    current_values = [_values(line.states[-1], fields) for line in lines]
    if len(set(current_values)) == 1:
        return current_values[:1]
    histories = [_value_history(line, fields) for line in lines]
    latest = []
    for values, history in zip(current_values, histories, strict=True):
        if not any(_is_overtaken(history, other_history, fields) for other_history in histories):
            latest.append(values)
    return latest


def _value_history(line: RevisionLine, fields: Sequence[str]) -> list[_Values]:
    """List the values that these fields have had along a line, oldest first, with one item for each step.

    A step is a change of value. To choose an entry in a conflict is a step too, though it changes no value, so that a
    void on another laptop contradicts the choice and does not overtake it. A field's start as empty is no step.
    """
    # Only the first aspect of an entry has `voided` after other fields. A bridge's `voided` comes here alone.
    settling_is_a_step = "voided" in fields[1:]
    history: list[_Values] = []
    for state in line.states:
        values = _values(state, fields)
        changed = not history or values != history[-1]
        if changed or (settling_is_a_step and state.revision in line.settling_revisions):
            history.append(values)
    if history[0] in _NOT_FILLED_IN:
        return history[1:]
    return history


def _is_overtaken(history: list[_Values], other_history: list[_Values], fields: Sequence[str]) -> bool:
    """Tell whether `other_history` passed through all of `history`, in order, and has had more values."""
    if len(other_history) <= len(history):
        return False
    remaining = iter(other_history)  # each search goes on from the match before, which keeps the order
    for values in history:
        is_reached = any(_same_values(values, other_values, fields) for other_values in remaining)
        if not is_reached:
            return False
    return True


def _distinct(candidates: list[_Values], fields: Sequence[str]) -> list[_Values]:
    """Keep one of each set of candidates that are alike. They are sorted first, so every laptop keeps the same one."""
    distinct: list[_Values] = []
    for values in sorted(candidates, key=repr, reverse=True):
        if not any(_same_values(values, kept, fields) for kept in distinct):
            distinct.append(values)
    return distinct


def _combine(field: str, values: list[Any]) -> Any:
    """Make one value of the lines' values of a field that is no cause for a conflict.

    All the texts are kept, the coarser accuracy counts, and a bridge is simulated if any line says so. Any other field
    takes its least value, so a bridge that is still in use on one laptop is neither retired nor voided.
    """
    if field in _TEXT_FIELDS:
        return " / ".join(sorted({text for text in values if text}))
    if field in ("accuracy", "simulated"):
        return max(values)
    return min(values)
