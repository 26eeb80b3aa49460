"""The calibrations and the saved materials as one list, and each in words."""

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
    """One's `own` did not come with FLI, and can be withdrawn."""

    key: str
    name: str
    kind: str
    own: bool
    withdrawn: bool
    subject: StoredCalibration | LibraryMaterial

    @property
    def state(self) -> str:
        return "Withdrawn" if self.withdrawn else "The default" if self.key == standard_calibration_id() else "Offered"


def entries(workspace: Workspace) -> list[LibraryEntry]:
    return [
        *(
            LibraryEntry(h.id, h.name, "Calibration", h.id != standard_calibration_id(), h.withdrawn, h)
            for h in all_calibrations(workspace)
        ),
        *(
            LibraryEntry(o.saved, o.material.name, "Material", True, o.removed, o)
            for o in all_materials(workspace)
            if o.saved
        ),
    ]


def resting_on(workspace: Workspace, tests: Sequence[StoredTest]) -> list[str]:
    """The names of the calibrations on offer that were fitted to any of these."""
    names = {test.id for test in tests} | {test.log.name for test in tests}
    offered = (held for held in all_calibrations(workspace) if not held.withdrawn)
    return [
        held.name
        for held in offered
        if (own := held.evidence) and names & {*own.test_ids, *(log.name for log in own.logs)}
    ]


def describe(entry: LibraryEntry, tests: Sequence[StoredTest], units: Units) -> list[ExplanationSection]:
    if isinstance(held := entry.subject, LibraryMaterial):
        return [ExplanationSection(f"Material {held.material.name}", material_lines(held.material, units))]
    calibration = held.calibration
    section = calibration_section(calibration)
    delivered = (
        f"Coupons are {units.length.text(calibration.width)} wide, delivered at "
        f"{units.length.text(calibration.standard_tip_to_tip)} and pre-cracked at "
        f"{units.stress.text(calibration.precrack_stress)}."
    )
    found = [
        ExplanationSection(
            section.title,
            [
                *(f"It was {wording.signed(change)}." for change in held.changes),
                delivered,
                *section.lines,
            ],
        )
    ]
    if held.evidence:
        found += [
            ExplanationSection("As it was released", list(held.evidence.summary)),
            _tests(held.evidence, tests, units),
        ]
    return found


def _tests(evidence: ReleaseEvidence, tests: Sequence[StoredTest], units: Units) -> ExplanationSection:
    """A merge can give an assembly another id, so its name will do too."""
    lines = []
    for key, log in zip(evidence.test_ids, evidence.logs, strict=True):
        now = next((t for t in tests if t.id == key), None) or next((t for t in tests if t.log.name == log.name), None)
        since = "" if now and now.log == log and not now.voided else " It has been changed or voided since."
        lines.append(f"{log_wording.marked_name(log)}: {log_wording.summary(log, units)}.{since}")
    return ExplanationSection("The tests behind it", lines)
