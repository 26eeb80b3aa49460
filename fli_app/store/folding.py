"""Folds the revisions that several laptops made of one record into one state, or into the sides of a conflict.

The result follows from the set of revisions alone, and never from a clock or from the order of merging.

A *line* is the chain of revisions that leads to one current revision. An *aspect* is a set of fields that change
together. Each line gives, for each aspect, the values that it has had. A line is out of date if another line has passed
through all of its values and gone on from them: that is how a correction is carried along. Where several different
values are left, the record has a conflict, with one side for each. For the length in one reading:

    laptop A        laptop B        result
    0.60            0.60, 0.66      0.66, since B corrected what A still has
    0.60, 0.63      0.60, 0.66      a conflict between 0.63 and 0.66

A step that was undone is no part of any line's values. Had B undone its correction, it would have had only 0.60.
"""

from collections.abc import Sequence
from itertools import product
from math import isclose
from typing import Any, NamedTuple

from fli_app.common.text import name_key
from fli_app.records.bridges import (
    PARTED,
    SAME_LENGTH,
    SETTLED,
    Bridge,
    BridgeType,
    LoggedTraffic,
    Pair,
    Reading,
    Service,
)
from fli_app.records.upkeep import CrackStudy, Decision, Inspection, Photo
from fli_app.store.revision_lines import UNDOINGS, RevisionLine


def _all_but_ids(kind: Any) -> tuple[str, ...]:
    return tuple(field for field in kind._fields if field not in ("bridge_id", "id", "revision"))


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
    CrackStudy: (_all_but_ids(CrackStudy),),
    Decision: (_all_but_ids(Decision),),
    Photo: (),
}
_TEXT_FIELDS = ("inspector", "notes", "lot", "unit", "al2024_serial", "al6061_serial", "method", "caption")
_LENGTH_FIELDS = ("al2024", "al6061", "accuracy")
_STRESS_FIELDS = ("precrack_stress", "applied_stress", "stress_range")
_NOT_COMBINED_FIELDS = ("id", "revision", "confirmed")
_SAME_STRESS = 0.073  # ksi; more than rounding to 0.1 ksi or 1 MPa changes
_SAME_WEIGHT = 0.06  # tons; more than rounding to 0.1 ton or tonne changes
_NOT_FILLED_IN = ((None,), ("",))  # the values of a single empty field
# Two bridges that were joined each had these for itself, so a change on the one is no correction of the other.
_FIELDS_OF_EACH_JOINED_PART = (("type_id",), ("retired",))
_REVERTING_ACTIONS = (*UNDOINGS, PARTED)  # a parting takes back what was settled between the two bridges

_Values = tuple[Any, ...]  # of some fields of one state, in the order of those fields


class _Step(NamedTuple):
    """Values that some fields took along a line."""

    values: _Values
    change_ids: list[str]  # the change that gave them these values, then those that stored the same values again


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
    steps_of_lines = _standing_steps(lines, fields)
    histories = [_value_history(steps) for steps in steps_of_lines]
    latest = []
    for line, steps, history in zip(lines, steps_of_lines, histories, strict=True):
        rival_histories = [
            other_history
            for other, other_history in zip(lines, histories, strict=True)
            if other.joined_part == line.joined_part or fields not in _FIELDS_OF_EACH_JOINED_PART
        ]
        if not any(_is_overtaken(history, other_history, fields) for other_history in rival_histories):
            latest.append(steps[-1].values)
    return latest


def _standing_steps(lines: list[RevisionLine], fields: Sequence[str]) -> list[list[_Step]]:
    """List the steps of each line, without those that were undone on any line.

    A change can be on several lines: another laptop may have gone on from it, and a save goes to every twin.
    """
    steps_of_lines = []
    undone_change_ids: set[str] = set()
    for line in lines:
        steps, undone_steps = _steps_of(line, fields)
        steps_of_lines.append(steps)
        for step in undone_steps:
            undone_change_ids.update(step.change_ids)
    return [
        [first, *(step for step in later if step.change_ids[0] not in undone_change_ids)]
        for first, *later in steps_of_lines
    ]


def _steps_of(line: RevisionLine, fields: Sequence[str]) -> tuple[list[_Step], list[_Step]]:
    """List the steps that these fields have taken along a line, oldest first, and apart from them the undone ones.

    A step is a change of value. To choose an entry in a conflict is a step too, though it changes no value, so that a
    void on another laptop contradicts the choice and does not overtake it. An undoing goes back to an earlier step.
    """
    # Only the first aspect of an entry has `voided` after other fields. A bridge's `voided` comes here alone.
    settling_is_a_step = "voided" in fields[1:]
    steps: list[_Step] = []
    undone_steps = []
    for state, change_id in zip(line.states, line.change_ids, strict=True):
        values = _values(state, fields)
        action = line.actions.get(change_id)
        if action in _REVERTING_ACTIONS and any(step.values == values for step in steps):
            while steps[-1].values != values:
                undone_steps.append(steps.pop())
        elif not steps or values != steps[-1].values or (settling_is_a_step and action == SETTLED):
            steps.append(_Step(values, [change_id]))
        else:
            steps[-1].change_ids.append(change_id)
    return steps, undone_steps


def _value_history(steps: list[_Step]) -> list[_Values]:
    """List the values of these steps. A field's start as empty is left out."""
    history = [step.values for step in steps]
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
