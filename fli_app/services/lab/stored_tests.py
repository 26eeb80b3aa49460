"""The lab's tests, single specimens and assemblies alike: reading them, and changing them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import clean_name, name_key, natural_key
from fli_app.common.units import Units
from fli_app.records.bridges import ASSEMBLY, SETTLED, Bridge, Logbook
from fli_app.records.lab import LabLog, LabTest, LabTestKind, LeftOut
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.logbooks import load
from fli_app.services.editing import changes
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import assemblies
from fli_app.services.lab.specimens import require_log
from fli_app.solver.damage import LifeModel
from fli_app.store import lab
from fli_app.store.transaction import CHANGED_ELSEWHERE, Transaction


class StoredTest(NamedTuple):
    """An assembly has a `book`, and is voided by being retired. `versions` has several after a merge's conflict."""

    id: str
    versions: tuple[LabLog, ...]
    voided: bool
    heads: tuple[LabTest, ...]
    book: Logbook | None = None

    @property
    def log(self) -> LabLog:
        return self.versions[0]

    @property
    def in_conflict(self) -> bool:
        return len(self.versions) > 1 or bool(self.book and self.book.conflicts)

    @property
    def dispute(self) -> str:
        """Why the test cannot be used as it is, if its records disagree."""
        if self.book and self.heads and not self.in_conflict:
            if (cycles := assemblies.contradiction(self.book, self.heads[0].log)) is None:
                return ""
            return (
                f"The reading of {self.log.name} at {cycles:,} cycles has another stress than was logged in its load "
                "blocks. Edit the test, check the blocks, and save it."
            )
        if self.book and self.book.conflicts:
            return f"Two laptops disagree about {self.log.name}. Settle that first, under File ▸ Settle conflicts."
        return f"Two laptops changed {self.log.name}. Choose a version in the Lab tab, under History." * (
            len(self.versions) > 1
        )

    @property
    def revisions(self) -> set[str]:
        own = [self.book.bridge, *self.book.entries] if self.book else []
        return {record.revision for record in (*self.heads, *own)}


def all_tests(workspace: Workspace) -> list[StoredTest]:
    """By name, voided ones too."""
    with workspace.database.reading() as store:
        return tests_in(store)


def tests_in(store: Transaction) -> list[StoredTest]:
    stored, found = lab.stored(store, LabTest), []
    for book in load(store, [bridge.id for bridge in store.bridges() if bridge.kind == ASSEMBLY]):
        own = stored.get(book.bridge.id, lab.StoredRevisions([]))
        logs = [assemblies.log_of(book, head.log) for head in own.heads] or [assemblies.log_of(book, None)]
        found.append(
            StoredTest(book.bridge.id, tuple(dict.fromkeys(logs)), book.bridge.retired, tuple(own.heads), book)
        )
    for key, own in stored.items():
        if not own.heads[0].assembly_id:
            found.append(
                StoredTest(key, tuple(dict.fromkeys(head.log for head in own.heads)), own.voided, tuple(own.heads))
            )
    return sorted(found, key=lambda test: (natural_key(test.log.name), test.id))


def life_model_of(tests: Sequence[StoredTest]) -> LifeModel:
    """That of the first assembly's bridge type, or else the standard one."""
    return next((test.book.model for test in tests if test.book), standard_type().model)


def require_undisputed(tests: Sequence[StoredTest]) -> None:
    for test in tests:
        if test.dispute:
            raise FliError(test.dispute)


def needs_reason(test: StoredTest, after: LabLog) -> bool:
    """Whether a change does more than add to a test, or choose between two laptops' versions."""
    if len(test.versions) > 1:
        return False
    before = test.log
    was, now = ({reading[:3] for reading in log.readings} for log in (before, after))
    last = before.readings[-1].cycles if before.readings else 0
    loads = [{block for block in log.blocks if block.start < last and block.load} for log in (before, after)]
    fields = ("kind", "tip_to_tip", "width", "thickness", *("load", "precrack") * bool(loads[0]))
    refitted = any(getattr(before, field) not in (None, getattr(after, field)) for field in fields)
    return bool(was - now or (was and refitted) or (loads[0] and loads[0] != loads[1]))


def save_test(workspace: Workspace, test: StoredTest | None, log: LabLog, reason: str, units: Units) -> str:
    """Add a test, or change the state `test` was read in. This also ends a conflict of its versions. Gives its id."""
    with workspace.database.writing() as store:
        tests = tests_in(store)
        require_unchanged([test] if test else [], tests)
        log = checked(_with_marks_moved(test.log, log) if test else log, units)
        if test and test.versions == (log,) and not test.dispute:
            raise FliError("Nothing was changed.")
        if test and test.book and test.book.conflicts:
            raise FliError(test.dispute)
        if test and (log.kind is LabTestKind.ASSEMBLY) != (test.book is not None):
            raise FliError("An assembly cannot become a single specimen, nor the other way round. Add a new test.")
        disputed = test is not None and len(test.versions) > 1
        corrects = test is not None and needs_reason(test, log)
        if corrects and not reason.strip():
            raise FliError(changes.REASON_NEEDED)
        if test is None or name_key(log.name) != name_key(test.log.name):
            _require_free_name(store, log, [other for other in tests if not test or other.id != test.id])
        action = SETTLED if disputed else "corrected" if corrects else "edited" if test else "added"
        change = changes.start_change(store, workspace, action, reason)
        if log.kind is LabTestKind.ASSEMBLY:
            return _store_assembly(store, change, test, log, workspace.author, units)
        return lab.save(store, change, LabTest(log, voided=bool(test and test.voided)), test.heads if test else ())


def leave_out(
    workspace: Workspace, test: StoredTest, added: list[LeftOut], removed: list[LeftOut], units: Units
) -> None:
    """Leave points or readings out of every fit, or take them in again."""
    require_undisputed([test])
    if any(not own.reason.strip() for own in added):
        raise FliError(changes.REASON_NEEDED)
    gone = {own[:3] for own in (*added, *removed)}
    left_out = sorted([own for own in test.log.left_out if own[:3] not in gone] + added)
    save_test(workspace, test, replace(test.log, left_out=tuple(left_out)), "".join(o.reason for o in added[:1]), units)


def set_voided(workspace: Workspace, chosen: Sequence[StoredTest], voided: bool, reason: str) -> None:
    if voided and not reason.strip():
        raise FliError(changes.REASON_NEEDED)
    with workspace.database.writing() as store:
        tests = tests_in(store)
        require_unchanged(chosen, tests)
        change = changes.start_change(store, workspace, "voided" if voided else "restored", reason)
        for test in (test for test in chosen if test.voided != voided):
            if test.book:
                store.save(change, test.book.bridge._replace(retired=voided))
            else:
                for head in test.heads:  # each side of a conflict stays as it is
                    lab.save(store, change, head._replace(voided=voided), [head])


def checked(log: LabLog, units: Units) -> LabLog:
    """Tidied. What was left out goes with its reading."""
    read = {(crack, r.cycles) for r in log.readings for crack, a in enumerate(r.lengths) if a} if log.left_out else ()
    log = replace(
        log,
        name=clean_name(log.name, "The name"),
        material=" ".join(log.material.split()),
        lot=" ".join(log.lot.split()),
        left_out=tuple(own for own in log.left_out if own[:2] in read),
    )
    require_log(log, units)
    return log


def _with_marks_moved(before: LabLog, after: LabLog) -> LabLog:
    """What is left out stays so when the cycles of its reading are corrected."""
    was, now = ({reading.cycles: reading.lengths for reading in log.readings} for log in (before, after))
    new = {lengths: cycles for cycles, lengths in now.items() if cycles not in was}
    moved = {cycles: new[lengths] for cycles, lengths in was.items() if cycles not in now and lengths in new}
    return replace(
        after, left_out=tuple(own._replace(cycles=moved.get(own.cycles, own.cycles)) for own in after.left_out)
    )


def require_unchanged(chosen: Sequence[StoredTest], tests: list[StoredTest]) -> None:
    now = {test.id: test for test in tests}
    if any(test.id not in now or now[test.id].revisions != test.revisions for test in chosen):
        raise FliError(CHANGED_ELSEWHERE)


def _require_free_name(store: Transaction, log: LabLog, others: list[StoredTest]) -> None:
    names = [other.log.name for other in others if other.book or not other.voided]
    names += [bridge.name for bridge in store.bridges() if bridge.kind != ASSEMBLY] * (log.kind is LabTestKind.ASSEMBLY)
    for name in names:
        if name_key(name) == name_key(log.name):
            raise FliError(f"{quoted(name)} exists already. Choose another name.")


def _store_assembly(
    store: Transaction, change: str, test: StoredTest | None, log: LabLog, author: str, units: Units
) -> str:
    old = test.book.bridge if test and test.book else Bridge("", standard_type().id, ASSEMBLY, simulated=log.simulated)
    bridge = old._replace(name=log.name, notes=log.notes)
    bridge = bridge if bridge == old else store.save(change, bridge)
    changes.store_all(store, change, assemblies.entries_for(log, load(store, [bridge.id])[0], author, units))
    heads, rest = test.heads if test else (), assemblies.remainder(log)
    if {head.log for head in heads} != {rest}:
        lab.save(store, change, LabTest(rest, bridge.id), heads)
    return bridge.id
