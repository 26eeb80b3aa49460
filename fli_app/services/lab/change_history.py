"""What has been changed in a test, by whom and why."""

from dataclasses import replace
from typing import NamedTuple

from fli_app.common.formatting import plural
from fli_app.common.units import Units
from fli_app.records.bridges import ASSEMBLY, Bridge, Change, Entry
from fli_app.records.lab import LabLog
from fli_app.services.editing.correction_history import corrections_of
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import log_wording
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.services.presentation import wording
from fli_app.store import lab

_MOST_DIFFERENCES_LISTED = 6


class LogVersion(NamedTuple):
    """One row of a test's history."""

    change: Change
    description: str  # what was changed, in words
    log: LabLog | None  # the test as it was then; None for a change to an assembly's own records
    current: bool


def history(workspace: Workspace, test: StoredTest, units: Units) -> list[LogVersion]:
    """Every change to a test, the latest first. An assembly's has the corrections of its own records too."""
    with workspace.database.reading() as store:
        revisions = lab.history(store, test.heads)
        corrections = corrections_of(store, [test.id])[test.id] if test.logbook else []
    current_revisions = {head.revision for head in test.heads}
    versions = []
    for change, before, after in revisions:
        log = _with_present_records(after.log, test)
        if before:
            description = differences(_with_present_records(before.log, test), log, units)
        else:
            description = log_wording.summary(log, units)
        is_current = after.revision in current_revisions
        versions.append(LogVersion(change, description or change.action.capitalize(), log, is_current))
    for change, before, after in corrections:
        description = f"{_record_text(before, units)} → {_record_text(after, units)}"
        versions.append(LogVersion(change, description, log=None, current=False))
    return sorted(versions, key=lambda version: version.change.made_at, reverse=True)


def differences(before: LabLog, after: LabLog, units: Units) -> str:
    """The first few differences between two states of a test, in words. It is empty if there are none."""
    old_texts = _texts_by_label(before, units)
    new_texts = _texts_by_label(after, units)
    changes = []
    for label, old_text in old_texts.items():
        if old_text != new_texts.get(label):
            changes.append(f"{label}: {old_text} → {new_texts.get(label, 'removed')}")
    for label, new_text in new_texts.items():
        if label not in old_texts:
            changes.append(f"{label}: {new_text}")

    text = "; ".join(changes[:_MOST_DIFFERENCES_LISTED])
    unlisted = len(changes) - _MOST_DIFFERENCES_LISTED
    if unlisted > 0:
        text += f"; and {plural(unlisted, 'more change')}"
    return text


def _texts_by_label(log: LabLog, units: Units) -> dict[str, str]:
    texts = {"Name": log.name, **log_wording.facts(log, units)}
    for reading in log.readings:
        texts[f"{reading.cycles:,} cycles"] = log_wording.reading_text(reading, units)
    for left_out in log.left_out:
        texts[log_wording.left_out_name(log, left_out)] = left_out.reason
    return texts


def _record_text(record: Bridge | Entry, units: Units) -> str:
    if isinstance(record, Bridge):
        return wording.marked_name(record)
    return wording.entry_text(record, ASSEMBLY, units)


def _with_present_records(stored: LabLog, test: StoredTest) -> LabLog:
    """Complete a stored state of an assembly's log with what its logbook holds at present.

    A single specimen's stored log is whole already.
    """
    if not test.logbook:
        return stored
    present = test.log
    return replace(
        stored,
        name=present.name,
        notes=present.notes,
        simulated=present.simulated,
        lot=present.lot,
        accuracy=present.accuracy,
        precrack=present.precrack,
        readings=present.readings,
    )
