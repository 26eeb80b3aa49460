"""The calibrations and the saved materials as one list, and each of them in tables."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fli_app.common.blocks import Block, Heading, Paragraph, Table, Verdict
from fli_app.common.units import Units
from fli_app.records.actions import ActionCode
from fli_app.records.lab import ReleaseEvidence
from fli_app.services.editing.calibrations import StoredCalibration, all_calibrations
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import log_wording, stored_summary
from fli_app.services.lab.calibration_tables import calibration_blocks
from fli_app.services.lab.materials import LibraryMaterial, all_materials, material_blocks
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.services.presentation import wording
from fli_app.solver.calibration import standard_calibration_id


class LibraryEntry(NamedTuple):
    """A calibration or a saved material, as a row of the list."""

    key: str  # the id of its record
    name: str
    kind: str
    can_be_withdrawn: bool  # it did not come with FLI, and so can be withdrawn
    withdrawn: bool
    subject: StoredCalibration | LibraryMaterial

    @property
    def has_certificate(self) -> bool:
        """Whether it is a calibration that a lab released, and whose tests the database has."""
        return isinstance(self.subject, StoredCalibration) and self.subject.evidence is not None

    @property
    def state(self) -> str:
        if self.withdrawn:
            return "Withdrawn"
        if self.key == standard_calibration_id():
            return "Default"
        return "Available"


def entries(workspace: Workspace) -> list[LibraryEntry]:
    """The calibrations, and then the materials that users have saved. Withdrawn ones are included."""
    calibrations = [
        LibraryEntry(
            key=stored.id,
            name=stored.name,
            kind="Calibration",
            can_be_withdrawn=stored.id != standard_calibration_id(),
            withdrawn=stored.withdrawn,
            subject=stored,
        )
        for stored in all_calibrations(workspace)
    ]
    materials = [
        LibraryEntry(
            key=listed.saved_id,
            name=listed.material.name,
            kind="Material",
            can_be_withdrawn=True,
            withdrawn=listed.removed,
            subject=listed,
        )
        for listed in all_materials(workspace)
        if listed.saved_id
    ]
    return calibrations + materials


def calibrations_resting_on(workspace: Workspace, tests: Sequence[StoredTest]) -> list[str]:
    """The names of the calibrations on offer that were released on any of these tests."""
    ids_and_names = {test.id for test in tests} | {test.log.name for test in tests}
    calibration_names = []
    for stored in all_calibrations(workspace):
        evidence = stored.evidence
        if stored.withdrawn or not evidence:
            continue
        test_names = [log.name for log in evidence.logs]
        if ids_and_names & {*evidence.test_ids, *test_names}:
            calibration_names.append(stored.name)
    return calibration_names


def describe(entry: LibraryEntry, tests: Sequence[StoredTest], units: Units) -> list[Block]:
    """All that is known of one entry, after any verdict against it. `tests` are the lab's tests as they stand."""
    blocks: list[Block] = [Heading(f"{entry.kind} {entry.name}")]
    if entry.withdrawn:
        blocks.append(Verdict("Withdrawn: do not use it for new coupons", ActionCode.STOP))
    if isinstance(entry.subject, LibraryMaterial):
        return blocks + material_blocks(entry.subject.material, units)

    stored = entry.subject
    if stored.evidence:
        blocks += _doubts(stored.evidence, tests)
    blocks += [Paragraph(f"This calibration was {wording.change_text(change)}.") for change in stored.changes]
    blocks.append(Paragraph(f"Source: {stored.calibration.source}.", "note"))
    blocks += calibration_blocks(stored.calibration, units)
    if stored.evidence:
        blocks += _evidence_blocks(stored.evidence, tests, units)
    return blocks


def _doubts(evidence: ReleaseEvidence, tests: Sequence[StoredTest]) -> Iterator[Verdict]:
    if any(log.simulated for log in evidence.logs):
        yield Verdict("Based on simulated tests: do not use it on a real bridge", ActionCode.STOP)
    if any(_changed_since(evidence, tests)):
        yield Verdict("Check its tests, listed below: one or more changed after the release", ActionCode.CHECK)


def _changed_since(evidence: ReleaseEvidence, tests: Sequence[StoredTest]) -> Iterator[bool]:
    """For each test behind a release, whether it has been changed or voided since."""
    for test_id, log in zip(evidence.test_ids, evidence.logs, strict=True):
        test = find_test(tests, test_id, log.name)
        yield test is None or test.log != log or test.voided


def _evidence_blocks(evidence: ReleaseEvidence, tests: Sequence[StoredTest], units: Units) -> list[Block]:
    """The cautions, the findings and the tests of a release, as they were then."""
    cautions = [Paragraph(text, "warning") for text in stored_summary.cautions_in(evidence.summary)]
    test_rows = [
        (
            log_wording.marked_name(log),
            log.lot,
            log_wording.loads_text(log, units),
            f"{len(log.readings):,}",
            "changed or voided" if has_changed else "unchanged",
        )
        for log, has_changed in zip(evidence.logs, _changed_since(evidence, tests), strict=True)
    ]
    return [
        Heading("Warnings at release"),
        *(cautions or [Paragraph("There were none.")]),
        Heading("Evidence at release, in inches and ksi"),
        *stored_summary.findings_in(evidence.summary),
        Heading("Its tests, as they were at release"),
        Table(("Test", "Lot", "Stress range", "Readings", "Since the release"), test_rows, right={3}),
    ]


def find_test(tests: Sequence[StoredTest], test_id: str, name: str) -> StoredTest | None:
    """Find a test by its id or else by its name, because a merge can give an assembly another id."""
    for test in tests:
        if test.id == test_id:
            return test
    for test in tests:
        if test.log.name == name:
            return test
    return None
