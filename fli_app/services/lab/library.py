"""The calibrations and the saved materials as one list, and each of them in words."""

from collections.abc import Sequence
from typing import NamedTuple

from fli_app.common.units import Units
from fli_app.records.lab import ReleaseEvidence
from fli_app.services.editing.calibrations import StoredCalibration, all_calibrations
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import log_wording
from fli_app.services.lab.materials import LibraryMaterial, all_materials, material_lines
from fli_app.services.lab.stored_tests import StoredTest
from fli_app.services.presentation import wording
from fli_app.services.presentation.explanation import ExplanationSection, calibration_section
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
            return "The default"
        return "Offered"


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


def describe(entry: LibraryEntry, tests: Sequence[StoredTest], units: Units) -> list[ExplanationSection]:
    """The sections of text about one entry. `tests` are the lab's tests as they stand."""
    if isinstance(entry.subject, LibraryMaterial):
        material = entry.subject.material
        return [ExplanationSection(f"Material {material.name}", material_lines(material, units))]

    stored = entry.subject
    calibration = stored.calibration
    laws = calibration_section(calibration)
    change_lines = [f"It was {wording.change_text(change)}." for change in stored.changes]
    delivery = (
        f"Coupons are {units.length.text(calibration.width)} wide, delivered at "
        f"{units.length.text(calibration.standard_tip_to_tip)} and pre-cracked at "
        f"{units.stress.text(calibration.precrack_stress)}."
    )
    sections = [ExplanationSection(laws.title, [*change_lines, delivery, *laws.lines])]
    if stored.evidence:
        sections.append(ExplanationSection("As it was released", list(stored.evidence.summary)))
        sections.append(_tests_section(stored.evidence, tests, units))
    return sections


def _tests_section(evidence: ReleaseEvidence, tests: Sequence[StoredTest], units: Units) -> ExplanationSection:
    """List a calibration's tests as they were at its release, and say which have changed since."""
    lines = []
    for test_id, log in zip(evidence.test_ids, evidence.logs, strict=True):
        line = f"{log_wording.marked_name(log)}: {log_wording.summary(log, units)}."
        test = find_test(tests, test_id, log.name)
        if test is None or test.log != log or test.voided:
            line += " It has been changed or voided since."
        lines.append(line)
    return ExplanationSection("The tests behind it", lines)


def find_test(tests: Sequence[StoredTest], test_id: str, name: str) -> StoredTest | None:
    """Find a test by its id or else by its name, because a merge can give an assembly another id."""
    for test in tests:
        if test.id == test_id:
            return test
    for test in tests:
        if test.log.name == name:
            return test
    return None
