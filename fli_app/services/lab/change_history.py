"""What has been changed in a test, by whom and why."""

from dataclasses import replace
from typing import NamedTuple

from fli_app.common.units import Units, plural
from fli_app.records.bridges import ASSEMBLY, Bridge, Change
from fli_app.records.lab import LabLog
from fli_app.services.editing.corrections import corrections_of
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import log_wording
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.services.presentation import wording
from fli_app.store import lab

_LISTED = 6


class LogVersion(NamedTuple):
    """`log` is the test as it was then. A change to an assembly's own records has none."""

    change: Change
    what: str
    log: LabLog | None
    current: bool


def history(workspace: Workspace, test: StoredTest, units: Units) -> list[LogVersion]:
    """The latest first."""
    with workspace.database.reading() as store:
        revisions = lab.history(store, test.heads)
        corrections = corrections_of(store, [test.id])[test.id] if test.book else []
    heads, found = {head.revision for head in test.heads}, []
    for change, before, after in revisions:
        log = _whole(test, after.log)
        what = differences(_whole(test, before.log), log, units) if before else log_wording.summary(log, units)
        found.append(LogVersion(change, what or change.action.capitalize(), log, after.revision in heads))
    for change, *states in corrections:
        was, now = (
            wording.marked_name(state) if isinstance(state, Bridge) else wording.entry_text(state, ASSEMBLY, units)
            for state in states
        )
        found.append(LogVersion(change, f"{was} → {now}", None, False))
    return sorted(found, key=lambda version: version.change.made_at, reverse=True)


def _whole(test: StoredTest, stored: LabLog) -> LabLog:
    """A stored state of an assembly's log, with the assembly's present records."""
    own = ("name", "notes", "simulated", "lot", "accuracy", "precrack", "readings")
    return replace(stored, **{field: getattr(test.log, field) for field in own}) if test.book else stored


def differences(before: LabLog, after: LabLog, units: Units) -> str:
    was, now = (
        {
            "Name": log.name,
            **log_wording.facts(log, units),
            **{f"{r.cycles:,} cycles": log_wording.reading_text(r, units) for r in log.readings},
            **{log_wording.left_out_name(log, own): own.reason for own in log.left_out},
        }
        for log in (before, after)
    )
    changed = [f"{key}: {was[key]} → {now.get(key, 'removed')}" for key in was if was[key] != now.get(key)]
    changed += [f"{key}: {text}" for key, text in now.items() if key not in was]
    return "; ".join(changed[:_LISTED]) + f"; and {plural(len(changed) - _LISTED, 'more change')}" * (
        len(changed) > _LISTED
    )
