"""Imports the logs of a file's single specimens into the database: all of them, or none."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.formatting import plural
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, silent
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.records.lab import LabLog, LabTest
from fli_app.services.editing import backups
from fli_app.services.editing.changes import REASON_NEEDED, start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab.change_history import differences
from fli_app.services.lab.stored_tests import StoredTest, needs_reason, tests_in, tidied_and_checked
from fli_app.store import lab

_EMPTY_VALUES = (None, "", (), (None,))  # of a log's fields


class LogImportPlan(NamedTuple):
    """What an import of logs would store."""

    logs: list[tuple[LabLog, StoredTest | None]]  # each with the test that it updates, or None if it is new
    unchanged: int  # how many logs are stored already

    @property
    def summary(self) -> str:
        new = sum(test is None for _, test in self.logs)
        updated = len(self.logs) - new
        return f"{plural(new, 'new test')}, {updated:,} updated, {self.unchanged:,} recorded already."

    def corrections(self, units: Units) -> list[str]:
        """A line for each update that changes what was logged before. Such updates need a reason."""
        return [
            f"{log.name} changes. {differences(test.log, log, units)}."
            for log, test in self.logs
            if test and needs_reason(test, log)
        ]


def plan(logs: Sequence[LabLog], tests: Sequence[StoredTest], units: Units) -> LogImportPlan:
    """Compare a file's logs with the stored tests, and store nothing.

    A stored test of the same name is updated if the file has all of its readings. If it has not, or if that test is an
    assembly or in dispute, the import is refused.
    """
    by_name = {name_key(test.log.name): test for test in tests if test.keeps_its_name}
    to_store: list[tuple[LabLog, StoredTest | None]] = []
    names_seen = set()
    for log in logs:
        log = tidied_and_checked(log, units)
        key = name_key(log.name)
        if key in names_seen:
            raise FliError(f"Two specimens would be named {quoted(log.name)}.")
        names_seen.add(key)
        test = by_name.get(key)
        if test is None:
            to_store.append((log, None))
            continue
        if test.logbook or test.dispute or not _has_all_readings(log, of=test.log):
            raise FliError(f"{quoted(test.log.name)} exists already, with other readings. Choose another name.")
        updated = _updated(test.log, log)
        if updated != test.log:
            to_store.append((updated, test))
    return LogImportPlan(to_store, unchanged=len(logs) - len(to_store))


def import_logs(
    workspace: Workspace, logs: list[LabLog], source: str, reason: str, units: Units, progress: Progress = silent
) -> list[str]:
    """Store a file's logs as one change, after a backup. Returns the ids of the tests that were added or updated."""
    with workspace.database.writing() as store:
        import_plan = plan(logs, tests_in(store), units)
        if not import_plan.logs:
            return []
        if import_plan.corrections(units) and not reason.strip():
            raise FliError(REASON_NEEDED)
        if not store.is_empty():
            backups.take(workspace.database, "before import", progress)
        change = start_change(store, workspace, "read from a file", f"{source} {reason}")
        test_ids: list[str] = []
        for log, test in import_plan.logs:
            progress("Storing the tests", len(test_ids), len(import_plan.logs))
            heads = test.heads if test else ()
            test_ids.append(lab.save(store, change, LabTest(log), heads))
        return test_ids


def _has_all_readings(log: LabLog, *, of: LabLog) -> bool:
    values = {(reading.cycles, reading.lengths) for reading in log.readings}
    return all((reading.cycles, reading.lengths) in values for reading in of.readings)


def _updated(stored: LabLog, imported: LabLog) -> LabLog:
    """The stored log, updated by an imported one.

    What the import leaves empty stays as it was, and so do the readings' notes and what is left out.
    """
    kept = {field: getattr(stored, field) for field, value in vars(imported).items() if value in _EMPTY_VALUES}
    log = replace(imported, **kept)

    # The pre-crack is the same kind of load as the blocks, so it cannot be taken from a log of another kind.
    same_kind_of_load = imported.load is stored.load
    if not any(block.load for block in imported.blocks):
        precrack = imported.precrack if same_kind_of_load and imported.precrack else stored.precrack
        log = replace(log, blocks=stored.blocks, load=stored.load, precrack=precrack)
    elif not same_kind_of_load:
        log = replace(log, precrack=imported.precrack)

    stored_readings = {(reading.cycles, reading.lengths): reading for reading in stored.readings}
    readings = tuple(stored_readings.get((reading.cycles, reading.lengths), reading) for reading in imported.readings)
    return replace(log, readings=readings, simulated=stored.simulated)
