"""Reads and changes the lab's tests, single specimens and assemblies alike.

A single specimen is stored whole, as a `LabTest`. An assembly is a `Bridge` with a logbook, plus a `LabTest` for what
the logbook lacks: see `assemblies`.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import clean_name, name_key, natural_key
from fli_app.common.units import Units
from fli_app.records.bridges import ASSEMBLY, SETTLED, Bridge, Logbook
from fli_app.records.lab import LabLog, LabTest, LabTestKind, LeftOut, LoadBlock
from fli_app.records.shipped import standard_type
from fli_app.services.assessment import logbooks
from fli_app.services.editing import changes
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import assemblies, conditions
from fli_app.services.lab.specimens import require_log
from fli_app.solver.damage import LifeModel
from fli_app.store import lab
from fli_app.store.transaction import CHANGED_ELSEWHERE, Transaction


class StoredTest(NamedTuple):
    """A test as it was read from the database."""

    id: str
    versions: tuple[LabLog, ...]  # one, or several if a merge brought different changes from two laptops
    voided: bool  # an assembly is voided by being retired
    heads: tuple[LabTest, ...]  # the current revisions of its stored log; an assembly may have none
    logbook: Logbook | None = None  # only an assembly has a logbook

    @property
    def log(self) -> LabLog:
        """The test's log: the first version, if there are several."""
        return self.versions[0]

    @property
    def in_conflict(self) -> bool:
        """Whether two laptops disagree about its log, or about an assembly's own records."""
        return len(self.versions) > 1 or bool(self.logbook and self.logbook.conflicts)

    @property
    def dispute(self) -> str:
        """Why the test cannot be used as it is, if its records disagree. Otherwise it is empty."""
        name = self.log.name
        if self.logbook and self.logbook.conflicts:
            return f"Two laptops disagree about {name}. Settle that first, under File ▸ Settle conflicts."
        if len(self.versions) > 1:
            return f"Two laptops changed {name}. Choose a version in the Lab tab, under History."
        if self.logbook and self.heads:
            cycles = assemblies.first_contradiction(self.logbook, self.heads[0].log)
            if cycles is not None:
                return (
                    f"The reading of {name} at {cycles:,} cycles has another stress than was logged in its load "
                    "blocks. Edit the test, check the blocks, and save it."
                )
        return ""

    @property
    def keeps_its_name(self) -> bool:
        """Whether its name is taken. Voiding frees the name of a single specimen, but not that of an assembly."""
        return self.logbook is not None or not self.voided

    @property
    def revisions(self) -> set[str]:
        """The current revisions of all its records. They differ after any change to the test."""
        revisions = {head.revision for head in self.heads}
        if self.logbook:
            revisions.add(self.logbook.bridge.revision)
            revisions.update(entry.revision for entry in self.logbook.entries)
        return revisions


def all_tests(workspace: Workspace) -> list[StoredTest]:
    """All the tests in the order of their names, voided ones too."""
    with workspace.database.reading() as store:
        return tests_in(store)


def tests_in(store: Transaction) -> list[StoredTest]:
    """`all_tests`, within a transaction that is open already."""
    stored = lab.current_revisions(store, LabTest)
    assembly_ids = [bridge.id for bridge in store.bridges() if bridge.kind == ASSEMBLY]
    tests = []
    for logbook in logbooks.load_logbooks(store, assembly_ids):
        bridge = logbook.bridge
        if bridge.id in stored:
            heads = tuple(stored[bridge.id].heads)
            logs = [assemblies.whole_log(logbook, head.log) for head in heads]
        else:
            heads = ()
            logs = [assemblies.whole_log(logbook, stored=None)]
        tests.append(StoredTest(bridge.id, _distinct(logs), voided=bridge.retired, heads=heads, logbook=logbook))
    for test_id, revisions in stored.items():
        is_single_specimen = not revisions.heads[0].assembly_id
        if is_single_specimen:
            logs = [head.log for head in revisions.heads]
            tests.append(StoredTest(test_id, _distinct(logs), voided=revisions.voided, heads=tuple(revisions.heads)))
    return sorted(tests, key=lambda test: (natural_key(test.log.name), test.id))


def _distinct(logs: list[LabLog]) -> tuple[LabLog, ...]:
    return tuple(dict.fromkeys(logs))


def life_model_of(tests: Sequence[StoredTest]) -> LifeModel:
    """The life model of the first assembly's bridge type, or else the standard one."""
    return next((test.logbook.model for test in tests if test.logbook), standard_type().model)


def require_undisputed(tests: Sequence[StoredTest]) -> None:
    """Refuse if the records of any of these tests disagree."""
    for test in tests:
        if test.dispute:
            raise FliError(test.dispute)


def require_unchanged(as_read: Sequence[StoredTest], current_tests: list[StoredTest]) -> None:
    """Refuse if someone has changed any of these tests since it was read."""
    current_by_id = {test.id: test for test in current_tests}
    for test in as_read:
        current = current_by_id.get(test.id)
        if current is None or current.revisions != test.revisions:
            raise FliError(CHANGED_ELSEWHERE)


def needs_reason(test: StoredTest, after: LabLog) -> bool:
    """Whether saving this log would correct what was logged, which takes a reason.

    Adding to a test needs none, and nor does choosing between two laptops' versions.
    """
    before = test.log
    if len(test.versions) > 1:
        return False
    old_readings = {(reading.cycles, reading.lengths, reading.broken) for reading in before.readings}
    new_readings = {(reading.cycles, reading.lengths, reading.broken) for reading in after.readings}
    if not old_readings <= new_readings or conditions.are_corrected(before, after):
        return True

    last_cycles = before.readings[-1].cycles if before.readings else 0
    old_loads = _known_loads_before(before, last_cycles)
    if old_loads and old_loads != _known_loads_before(after, last_cycles):
        return True

    # These fields say what the readings and the loads mean. Filling an empty one in corrects nothing.
    fields = ["kind", "tip_to_tip", "width", "thickness"]
    if old_loads:
        fields += ["load", "precrack"]
    setup_changed = any(getattr(before, field) not in (None, getattr(after, field)) for field in fields)
    return bool(old_readings) and setup_changed


def _known_loads_before(log: LabLog, cycles: int) -> set[LoadBlock]:
    return {block for block in log.blocks if block.start < cycles and block.load}


def tidied_and_checked(log: LabLog, units: Units) -> LabLog:
    """Tidy a log's names, and refuse it if it is impossible. A left-out mark is dropped if its reading has gone."""
    log = replace(
        log,
        name=clean_name(log.name, "The name"),
        material=" ".join(log.material.split()),
        lot=" ".join(log.lot.split()),
        machine=" ".join(log.machine.split()),
        load_cell=" ".join(log.load_cell.split()),
        left_out=_marks_with_readings(log),
    )
    require_log(log, units)
    return log


def _marks_with_readings(log: LabLog) -> tuple[LeftOut, ...]:
    if not log.left_out:
        return ()
    measured = set()
    for reading in log.readings:
        for crack, length in enumerate(reading.lengths):
            if length:
                measured.add((crack, reading.cycles))
    return tuple(mark for mark in log.left_out if (mark.crack, mark.cycles) in measured)


def save_test(workspace: Workspace, test: StoredTest | None, log: LabLog, reason: str, units: Units) -> str:
    """Store a log, as a new test if `test` is None, and return the test's id.

    Otherwise it replaces the state that `test` was read in. That also ends a conflict of its versions.
    """
    with workspace.database.writing() as store:
        current_tests = tests_in(store)
        if test is None:
            log = tidied_and_checked(log, units)
            action = "added"
            _require_free_name(store, log, current_tests)
        else:
            require_unchanged([test], current_tests)
            log = tidied_and_checked(_with_marks_moved(test.log, log), units)
            _require_possible_edit(test, log)
            action = _action_of_edit(test, log, reason)
            if name_key(log.name) != name_key(test.log.name):
                _require_free_name(store, log, [other for other in current_tests if other.id != test.id])

        change = changes.start_change(store, workspace, action, reason)
        if log.kind is LabTestKind.ASSEMBLY:
            return _store_assembly(store, change, test, log, author=workspace.author, units=units)
        if test is None:
            return lab.save(store, change, LabTest(log), heads=())
        return lab.save(store, change, LabTest(log, voided=bool(test.voided)), test.heads)


def _with_marks_moved(before: LabLog, after: LabLog) -> LabLog:
    """Move the left-out marks of readings whose cycles were corrected, so that they stay left out.

    Such a reading has gone from one count of cycles, and has come with the same lengths at a new one.
    """
    old_lengths = {reading.cycles: reading.lengths for reading in before.readings}
    new_lengths = {reading.cycles: reading.lengths for reading in after.readings}
    added_at = {lengths: cycles for cycles, lengths in new_lengths.items() if cycles not in old_lengths}
    moved_to = {
        cycles: added_at[lengths]
        for cycles, lengths in old_lengths.items()
        if cycles not in new_lengths and lengths in added_at
    }
    left_out = tuple(mark._replace(cycles=moved_to.get(mark.cycles, mark.cycles)) for mark in after.left_out)
    return replace(after, left_out=left_out)


def _require_possible_edit(test: StoredTest, log: LabLog) -> None:
    if test.versions == (log,) and not test.dispute:
        raise FliError("Nothing was changed.")
    if test.logbook and test.logbook.conflicts:
        raise FliError(test.dispute)
    was_assembly = test.logbook is not None
    is_assembly = log.kind is LabTestKind.ASSEMBLY
    if is_assembly != was_assembly:
        raise FliError("An assembly cannot become a single specimen, nor the other way round. Add a new test.")


def _action_of_edit(test: StoredTest, log: LabLog, reason: str) -> str:
    """What the history calls this edit. Refuses a correction that has no reason."""
    if len(test.versions) > 1:
        return SETTLED
    if not needs_reason(test, log):
        return "edited"
    if not reason.strip():
        raise FliError(changes.REASON_NEEDED)
    return "corrected"


def _require_free_name(store: Transaction, log: LabLog, other_tests: list[StoredTest]) -> None:
    """Refuse the name of another test. An assembly is listed among the bridges, so it cannot have their names."""
    names = [other.log.name for other in other_tests if other.keeps_its_name]
    if log.kind is LabTestKind.ASSEMBLY:
        names += [bridge.name for bridge in store.bridges() if bridge.kind != ASSEMBLY]
    for name in names:
        if name_key(name) == name_key(log.name):
            raise FliError(f"{quoted(name)} exists already. Choose another name.")


def _store_assembly(
    store: Transaction, change: str, test: StoredTest | None, log: LabLog, *, author: str, units: Units
) -> str:
    """Store whichever have changed of an assembly's own record, its entries and the rest of its log. Returns its id."""
    if test and test.logbook:
        old_bridge = test.logbook.bridge
    else:
        old_bridge = Bridge(name="", type_id=standard_type().id, kind=ASSEMBLY, simulated=log.simulated)
    bridge = old_bridge._replace(name=log.name, notes=log.notes)
    if bridge != old_bridge:
        bridge = store.save(change, bridge)

    logbook = logbooks.load_logbooks(store, [bridge.id])[0]
    changes.store_all(store, change, assemblies.entries_to_store(log, logbook, author, units))

    heads = test.heads if test else ()
    rest_of_log = assemblies.part_to_store(log)
    if {head.log for head in heads} != {rest_of_log}:
        lab.save(store, change, LabTest(rest_of_log, assembly_id=bridge.id), heads)
    return bridge.id


def leave_out(
    workspace: Workspace, test: StoredTest, added: list[LeftOut], removed: list[LeftOut], units: Units
) -> None:
    """Leave the `added` points or readings out of every fit, and take the `removed` ones in again."""
    require_undisputed([test])
    if any(not mark.reason.strip() for mark in added):
        raise FliError(changes.REASON_NEEDED)
    superseded = {(mark.crack, mark.cycles, mark.whole_reading) for mark in (*added, *removed)}
    kept = [mark for mark in test.log.left_out if (mark.crack, mark.cycles, mark.whole_reading) not in superseded]
    log = replace(test.log, left_out=tuple(sorted(kept + added)))
    reason = added[0].reason if added else ""
    save_test(workspace, test, log, reason, units)


def set_voided(workspace: Workspace, tests: Sequence[StoredTest], voided: bool, reason: str) -> None:
    """Void these tests, which needs a reason, or restore them. It is one change."""
    if voided and not reason.strip():
        raise FliError(changes.REASON_NEEDED)
    with workspace.database.writing() as store:
        require_unchanged(tests, tests_in(store))
        change = changes.start_change(store, workspace, "voided" if voided else "restored", reason)
        for test in tests:
            if test.voided == voided:
                continue
            if test.logbook:
                store.save(change, test.logbook.bridge._replace(retired=voided))
            else:
                for head in test.heads:  # each side of a conflict stays as it is
                    lab.save(store, change, head._replace(voided=voided), [head])
