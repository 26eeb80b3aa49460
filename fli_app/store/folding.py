"""One state of a record from revisions that were made on several laptops.

The result follows from the set of revisions alone, and never from a clock or from the order of merging. Each
line of revisions gives, for each aspect of the record, the values that it has had. A line whose values another
line has passed through, and gone on from, is out of date: that is how a correction is carried along. Where
several different values are left, the record has a conflict, and one side for each.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from math import isclose
from typing import Any, NamedTuple

from fli_app.common.text import name_key
from fli_app.records.bridges import SAME_LENGTH, Bridge, BridgeType, LoggedTraffic, Pair, Reading, Revision, Service

# The fields of one aspect change together: a void and a correction of the same reading are a conflict.
# The first aspect says which record it is.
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
}
_TEXTS = ("inspector", "notes", "lot", "unit")
_STRESSES = ("precrack_stress", "applied_stress", "stress_range")
_SAME_STRESS = 0.073  # ksi; more than rounding to 0.1 ksi or 1 MPa changes
_SAME_WEIGHT = 0.06  # tons; more than rounding to 0.1 ton or tonne changes
_OWN = ("id", "revision", "confirmed")

_Values = tuple[Any, ...]


class RevisionLine(NamedTuple):
    """The states that lead to a current revision, oldest first, and the revisions that settled a conflict."""

    states: list[Any]
    settling: set[str]


def lines_of(revisions: Iterable[Revision], taken_back: set[str], settled: set[str]) -> list[RevisionLine]:
    """`taken_back` and `settled` are the changes of those actions.

    A line that was withdrawn, with its import or as an assumed pair that is no longer needed, says nothing against
    what another laptop knows. It is left out unless all are such.
    """
    by_key = {revision.record.revision: revision for revision in revisions}
    superseded = {revision.supersedes for revision in by_key.values()}
    settling = {key for key, revision in by_key.items() if revision.change_id in settled}
    kept: list[RevisionLine] = []
    withdrawn: list[RevisionLine] = []
    for key in sorted(by_key.keys() - superseded):
        head = step = by_key[key]
        states = [head.record]
        while step.supersedes in by_key and len(states) < len(by_key):
            step = by_key[step.supersedes]
            states.append(step.record)
        gone = head.record.voided and (head.change_id in taken_back or getattr(head.record, "assumed", False))
        (withdrawn if gone else kept).append(RevisionLine(states[::-1], settling))
    return kept or withdrawn


def without_undone_imports(revisions: list[Revision], taken_back: set[str]) -> list[Revision]:
    """Leaves out the entries whose import was taken back, unless someone has changed them otherwise."""
    superseded = {revision.supersedes for revision in revisions}
    heads = [revision for revision in revisions if revision.record.revision not in superseded]
    kept = {record.id for record, _, change_id in heads if not (record.voided and change_id in taken_back)}
    return [revision for revision in revisions if revision.record.id in kept]


def fold(lines: list[RevisionLine]) -> list[Any]:
    """The record that the lines agree on, or the sides of their conflict."""
    base = lines[0].states[-1]
    aspects = ASPECTS[type(base)]
    agreed = {}
    for field in set(base._fields).difference(_OWN, *aspects):
        values = [value for (value,) in _latest(lines, (field,))]
        agreed[field] = _combined(field, values)
    sides = []
    for choice in product(*(_distinct(_latest(lines, aspect), aspect) for aspect in aspects)):
        chosen = {
            field: value for both in zip(aspects, choice, strict=True) for field, value in zip(*both, strict=True)
        }
        side = base._replace(**agreed, **chosen)
        if isinstance(side, Pair | Reading | LoggedTraffic):  # a confirmation holds for the values that were checked
            checked = [line.states[-1].confirmed for line in lines if alike(line.states[-1], side, aspects[0])]
            side = side._replace(confirmed=" ".join(sorted({code for codes in checked for code in codes.split()})))
        sides.append(side)
    return sides


def alike(one: Any, other: Any, fields: Sequence[str]) -> bool:
    """Whether these fields are the same but for spelling, or rounding in another unit."""
    return _same(_values(one, fields), _values(other, fields), fields)


def _values(record: Any, fields: Sequence[str]) -> _Values:
    return tuple(getattr(record, field) for field in fields)


def _same(ones: _Values, others: _Values, fields: Sequence[str]) -> bool:
    return ones == others or all(map(_same_value, fields, ones, others))


def _same_value(field: str, one: Any, other: Any) -> bool:
    if one is None or other is None:
        return one is other
    if field in ("al2024", "al6061", "accuracy"):
        return bool(abs(one - other) < SAME_LENGTH)
    if field in _STRESSES:
        return bool(abs(one - other) < _SAME_STRESS)
    if field == "vehicle_tons":
        return bool(abs(one - other) < _SAME_WEIGHT)
    if field == "life_fraction":
        return isclose(one, other)
    return bool(name_key(one) == name_key(other) if field == "name" else one == other)


def _latest(lines: list[RevisionLine], fields: Sequence[str]) -> list[_Values]:
    """The current values that are not out of date. A field that was never filled in is out of date too."""
    current = [_values(line.states[-1], fields) for line in lines]
    if len(set(current)) == 1:
        return current[:1]
    pasts = [_past(line, fields) for line in lines]

    def same(ones: _Values, others: _Values) -> bool:
        return _same(ones, others, fields)

    return [now for now, past in zip(current, pasts, strict=True) if not any(_went_on(past, p, same) for p in pasts)]


def _past(line: RevisionLine, fields: Sequence[str]) -> list[_Values]:
    """To choose an entry in a conflict is a step too, though it changes no value: a void elsewhere contradicts it."""
    past: list[_Values] = []
    for state in line.states:
        values = _values(state, fields)
        if values not in past[-1:] or ("voided" in fields[1:] and state.revision in line.settling):
            past.append(values)
    return past[past[0] in ((None,), ("",)) :]


def _went_on(past: list[_Values], longer: list[_Values], same: Callable[[_Values, _Values], bool]) -> bool:
    """Whether `longer` passed through all of `past`, in order, and has had more values."""
    rest = iter(longer)
    return len(longer) > len(past) and all(any(same(values, other) for other in rest) for values in past)


def _distinct(candidates: list[_Values], fields: Sequence[str]) -> list[_Values]:
    found: list[_Values] = []
    for values in sorted(candidates, key=repr, reverse=True):
        if not any(_same(values, other, fields) for other in found):
            found.append(values)
    return found


def _combined(field: str, values: list[Any]) -> Any:
    """Of a field that is no cause for a conflict: all the texts, the coarser accuracy, a bridge still in use."""
    if field in _TEXTS:
        return " / ".join(sorted(set(filter(None, values))))
    return max(values) if field in ("accuracy", "simulated") else min(values)
