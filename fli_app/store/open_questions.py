"""The questions that a merge leaves open: whether two records are one thing that was entered twice."""

from typing import Any

from fli_app.common.text import name_key
from fli_app.records.bridges import MAYBE, Conflict, Link, LoggedTraffic, Pair, Reading, Service
from fli_app.store.folding import alike
from fli_app.store.groups import IdGroups

NEAR_DAYS = 31  # two laptops' installations this close are more likely one, misdated


def may_be_one(first: Any, second: Any) -> bool:
    """Tell whether two records of one kind, as they stand, could be the same thing entered twice.

    A question about two records stands only while this is true, so a correction or a void of either can end it.
    """
    if first.voided or second.voided:
        return False
    if isinstance(first, Pair):
        if first.installed_on is None or second.installed_on is None:
            return False
        return bool(abs((first.installed_on - second.installed_on).days) <= NEAR_DAYS)
    if isinstance(first, Service):
        return bool(first.ended_on == second.ended_on)
    if isinstance(first, LoggedTraffic):  # one day often has entries for several vehicles
        return alike(first, second, ("ended_on", "vehicle_tons", "stress_range"))
    if isinstance(first, Reading):
        same_day = first.taken_on is not None and first.taken_on == second.taken_on
        same_cycles = first.cycles is not None and first.cycles == second.cycles
        return same_day or same_cycles
    return True


def are_told_apart_by_notes(entry: Any, other: Any) -> bool:
    """Tell whether two entries are service or traffic with a different note each, as two tours or two convoys have."""
    if not isinstance(entry, Service | LoggedTraffic):
        return False
    return bool(entry.notes and other.notes) and name_key(entry.notes) != name_key(other.notes)


def open_questions(links: list[Link], groups: IdGroups, record_by_id: dict[str, Any]) -> list[Conflict]:
    """Make a conflict of each two records that a link says MAYBE are one, unless another link gives the answer."""
    asked = set()
    answered = set()
    for link in links:
        group_ids = tuple(sorted((groups.of(link.first), groups.of(link.second))))
        if link.verdict == MAYBE:
            asked.add(group_ids)
        else:
            answered.add(group_ids)
    conflicts = []
    for first, second in sorted(asked - answered):
        if first != second and may_be_one(record_by_id[first], record_by_id[second]):
            conflicts.append(Conflict((record_by_id[first], record_by_id[second])))
    return conflicts
