"""What the certificate of a released calibration says."""

from typing import NamedTuple

from fli_app.common.blocks import Block
from fli_app.common.errors import FliError
from fli_app.common.formatting import abridged_list
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.records.bridges import Change
from fli_app.records.lab import LabLog
from fli_app.services.assessment.lot_changes import lot_key
from fli_app.services.editing.calibrations import StoredCalibration, all_calibrations, calibrations_in
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import conditions, stored_summary
from fli_app.services.lab.library import find_test
from fli_app.services.lab.releasing import RELEASED
from fli_app.services.lab.stored_tests import StoredTest, tests_in

NOT_RECORDED = "not recorded"


class CertifiedTest(NamedTuple):
    """A test that a calibration rests on: its log at the release, and the test as it stands, if it is still there."""

    log: LabLog
    present: StoredTest | None

    @property
    def has_changed(self) -> bool:
        """Whether it has been changed or voided since the release. Filling in its conditions does not count."""
        if self.present is None or self.present.voided:
            return True
        return any(conditions.filled_in(self.log, version) != version for version in self.present.versions)

    def condition_texts(self, units: Units) -> list[str]:
        """Word its conditions at the release, under `conditions.LABELS`. One that was recorded since is marked."""
        at_release = conditions.condition_texts(self.log, units)
        at_present = conditions.condition_texts(self.present.log, units) if self.present else at_release
        texts = []
        for label, text in at_release.items():
            if not text and at_present[label]:
                texts.append(f"{at_present[label]} (added later)")
            else:
                texts.append(text or NOT_RECORDED)
        return texts


class Certificate(NamedTuple):
    """A released calibration with its evidence. `findings` and `cautions` are as they were worded at the release."""

    stored: StoredCalibration
    release: Change
    tests: list[CertifiedTest]
    findings: list[Block]
    cautions: list[str]

    @property
    def marks(self) -> list[str]:
        """What a reader must see before relying on it: that it is withdrawn, simulated, or on tests since changed."""
        marks = []
        if self.stored.withdrawn:
            marks.append("WITHDRAWN. Do not use this calibration for new coupons.")
        simulated_count = sum(test.log.simulated for test in self.tests)
        if simulated_count:
            marks.append(
                f"SIMULATED. Simulated tests: {simulated_count} of {len(self.tests)}. Do not use this calibration on "
                "a real bridge."
            )
        changed_names = [test.log.name for test in self.tests if test.has_changed]
        if changed_names:
            marks.append(f"Changed or voided since the release: {abridged_list(changed_names)}.")
        return marks


def certificate_of(workspace: Workspace, calibration_id: str) -> Certificate:
    """Gather a calibration's certificate, or refuse if the database has no release of it."""
    with workspace.database.reading() as store:
        stored = next((stored for stored in calibrations_in(store) if stored.id == calibration_id), None)
        present_tests = tests_in(store)
    if stored is None:
        raise FliError("That calibration is no longer in the database.")
    evidence = stored.evidence
    if evidence is None:
        raise FliError(
            f"{stored.name} has no certificate here: it came with FLI or in a file of readings. A certificate needs "
            "the database of the lab that released it, or one that is merged with that."
        )
    tests = [
        CertifiedTest(log, find_test(present_tests, test_id, log.name))
        for test_id, log in zip(evidence.test_ids, evidence.logs, strict=True)
    ]
    return Certificate(
        stored,
        release=next(change for change in stored.changes if change.action == RELEASED),
        tests=tests,
        findings=stored_summary.findings_in(evidence.summary),
        cautions=stored_summary.cautions_in(evidence.summary),
    )


def released_calibration_named(workspace: Workspace, name: str) -> StoredCalibration:
    """Find the calibration of this name, or else that of this lot. Of a lot's several, one on offer comes first."""
    calibrations = all_calibrations(workspace)
    for stored in calibrations:
        if name_key(stored.name) == name_key(name):
            return stored
    released = [stored for stored in calibrations if stored.evidence]
    of_lot = [stored for stored in released if lot_key(name) and lot_key(stored.lot) == lot_key(name)]
    candidates = [stored for stored in of_lot if not stored.withdrawn] or of_lot
    if len(candidates) > 1:
        names = abridged_list([quoted(stored.name) for stored in candidates])
        raise FliError(f"The lot {quoted(name)} has several calibrations. Give the name of one: {names}.")
    if not candidates:
        lots = abridged_list(list(dict.fromkeys(stored.lot for stored in released)))
        hint = f"These lots have one: {lots}." if lots else "None has been released yet."
        raise FliError(f"No calibration was released for the lot {quoted(name)}. {hint}")
    return candidates[0]
