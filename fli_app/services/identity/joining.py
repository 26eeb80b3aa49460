"""Joining two bridges that are one, and marking two that are not as different."""

from contextlib import suppress

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.records.bridges import DIFFERENT, JOINED, MARKED_DIFFERENT, SAME, Bridge, IdentityDecision, Logbook
from fli_app.services.assessment.logbooks import load_logbooks
from fli_app.services.editing.workspace import Workspace
from fli_app.services.identity import decisions
from fli_app.services.identity.outcome import (
    FiguresBefore,
    Outcome,
    bridge_now,
    ids_now,
    require_two_of_a_kind,
    start_named_change,
)
from fli_app.store.transaction import Transaction


class _TrialEndedError(Exception):
    """Ends a transaction whose changes were only tried, so that nothing is stored."""


def join(workspace: Workspace, kept_id: str, other_id: str, reason: str = "") -> Outcome:
    """Make two bridges one, under the name of the first. A file may still call it by either name."""
    with workspace.database.writing() as store:
        return join_in(store, workspace, kept_id, other_id, reason)


def join_in(store: Transaction, workspace: Workspace, kept_id: str, other_id: str, reason: str) -> Outcome:
    """Do the work of `join` in a transaction that is open."""
    kept = bridge_now(store, kept_id)
    other = bridge_now(store, other_id)
    require_two_of_a_kind(kept, other)
    figures_before = FiguresBefore(store, [kept.id, other.id])
    change_id = start_named_change(store, workspace, JOINED, f"{other.name} to {kept.name}", reason)
    decisions.record_join(store, change_id, kept, other)
    return Outcome(
        summary=f"Joined {quoted(other.name)} to {quoted(kept.name)}.",
        bridge_ids=ids_now(store, [kept.id]),
        warnings=tuple(figures_before.lowered("Check its entries. If they are two bridges, undo the join.")),
    )


def logbook_if_joined(workspace: Workspace, kept_id: str, other_id: str) -> Logbook:
    """Give the logbook that `join` would make of two bridges. The join is tried, and is not stored."""
    with suppress(_TrialEndedError), workspace.database.writing() as store:
        kept = bridge_now(store, kept_id)
        other = bridge_now(store, other_id)
        require_two_of_a_kind(kept, other)
        decisions.record_join(store, store.start_change(author="", action=JOINED), kept, other)
        [logbook] = load_logbooks(store, [kept.id])
        raise _TrialEndedError
    return logbook


def confirm_join_in(store: Transaction, workspace: Workspace, bridge: Bridge, disputed: Bridge, reason: str) -> None:
    """Decide that a join which another laptop has disputed is right. The two are the sides of that conflict."""
    bridges = store.current.bridges([bridge.id])
    merged = bridges.grouping.merged
    outdated_joins = [
        decision
        for decision in store.current.decisions
        if decision.verdict == SAME and merged.of(decision.second_id) == merged.of(disputed.id)
    ]
    change_id = start_named_change(store, workspace, JOINED, f"{disputed.name} to {bridge.name}", reason)
    decisions.withdraw_differences_among(store, change_id, bridges.members_of(bridge.id))
    decisions.withdraw(store, change_id, outdated_joins)
    for kept_id in sorted({bridge.id, *(decision.first_id for decision in outdated_joins)}):
        store.save(change_id, IdentityDecision(kept_id, disputed.id, SAME, bridge.name, disputed.name))


def mark_different(workspace: Workspace, first_id: str, second_id: str, reason: str = "") -> Outcome:
    """Record that two bridges are not one, however alike their names. No merge makes them one after that."""
    with workspace.database.writing() as store:
        return mark_different_in(store, workspace, first_id, second_id, reason)


def mark_different_in(store: Transaction, workspace: Workspace, first_id: str, second_id: str, reason: str) -> Outcome:
    """Do the work of `mark_different` in a transaction that is open."""
    first = bridge_now(store, first_id)
    second = bridge_now(store, second_id)
    if first.id == second.id:
        raise FliError(f"Both names are those of one bridge, {quoted(first.name)}. If it is two bridges, part it.")
    require_two_of_a_kind(first, second)
    if name_key(first.name) == name_key(second.name):
        raise FliError(f"Both have the name {quoted(first.name)}. Rename one of them first.")
    both_names = f"{quoted(first.name)} and {quoted(second.name)}"
    if _are_marked_different(store, first, second):
        raise FliError(f"{both_names} are marked as different already.")
    change_id = start_named_change(store, workspace, MARKED_DIFFERENT, f"{first.name} and {second.name}", reason)
    decisions.record_difference(store, change_id, first, second)
    return Outcome(f"{both_names} are marked as different bridges.", [first.id, second.id])


def _are_marked_different(store: Transaction, first: Bridge, second: Bridge) -> bool:
    bridges = store.current.bridges([first.id, second.id])
    return any(
        link.verdict == DIFFERENT and bridges.groups.of_ends(link) == {first.id, second.id}
        for link in bridges.grouping.links
    )
