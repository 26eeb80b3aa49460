"""The logs of a file into the database: all of them, or none."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.text import name_key
from fli_app.common.units import Units, plural
from fli_app.records.lab import LabLog, LabTest
from fli_app.services.editing import backups
from fli_app.services.editing.changes import REASON_NEEDED, start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab.change_history import differences
from fli_app.services.lab.stored_tests import StoredTest, checked, needs_reason, tests_in
from fli_app.store import lab


class LogImportPlan(NamedTuple):
    """Each log goes with the test that it extends, if any. Those that are stored already are only counted."""

    logs: list[tuple[LabLog, StoredTest | None]]
    unchanged: int

    @property
    def summary(self) -> str:
        new = sum(test is None for _, test in self.logs)
        return f"{plural(new, 'new test')}, {len(self.logs) - new:,} updated, {self.unchanged:,} recorded already."

    def corrections(self, units: Units) -> list[str]:
        """The updates that change what was logged before. They need a reason."""
        return [
            f"{log.name} changes. {differences(test.log, log, units)}."
            for log, test in self.logs
            if test and needs_reason(test, log)
        ]


def plan(logs: Sequence[LabLog], tests: Sequence[StoredTest], units: Units) -> LogImportPlan:
    """A stored test of the same name is updated if the file has all of its readings, and refused if not."""
    by_name = {name_key(test.log.name): test for test in tests if test.book or not test.voided}
    found, seen = [], set()
    for log in (checked(log, units) for log in logs):
        if (key := name_key(log.name)) in seen:
            raise FliError(f"Two specimens would be named {quoted(log.name)}.")
        seen.add(key)
        if (test := by_name.get(key)) is not None:
            if test.book or test.dispute or not _holds(log, test.log):
                raise FliError(f"{quoted(test.log.name)} exists already, with other readings. Choose another name.")
            log = _updated(test.log, log)
        if test is None or log != test.log:
            found.append((log, test))
    return LogImportPlan(found, len(logs) - len(found))


def import_logs(
    workspace: Workspace, logs: list[LabLog], source: str, reason: str, units: Units, progress: Progress = silent
) -> list[str]:
    """Gives the ids of the tests that were added or updated."""
    with workspace.database.writing() as store:
        whole = plan(logs, tests_in(store), units)
        if not (planned := whole.logs):
            return []
        if whole.corrections(units) and not reason.strip():
            raise FliError(REASON_NEEDED)
        if not store.is_empty():
            backups.take(workspace.database, "before import", progress)
        change, ids = start_change(store, workspace, "read from a file", f"{source} {reason}"), list[str]()
        for log, test in planned:
            progress("Storing the tests", len(ids), len(planned))
            ids.append(lab.save(store, change, LabTest(log), test.heads if test else ()))
        return ids


def _holds(new: LabLog, old: LabLog) -> bool:
    return {reading[:2] for reading in old.readings} <= {reading[:2] for reading in new.readings}


def _updated(old: LabLog, new: LabLog) -> LabLog:
    """What the import leaves empty stays as it was, and so do the notes and what is left out."""
    kept = {field: getattr(old, field) for field, value in vars(new).items() if value in (None, "", (), (None,))}
    if not any(block.load for block in new.blocks):
        kept |= {
            "blocks": old.blocks,
            "load": old.load,
            "precrack": new.precrack if new.load is old.load and new.precrack else old.precrack,
        }
    elif new.load is not old.load:
        kept["precrack"] = new.precrack
    noted = {reading[:2]: reading for reading in old.readings}
    readings = tuple(noted.get(reading[:2], reading) for reading in new.readings)
    return replace(replace(new, **kept), readings=readings, simulated=old.simulated)
