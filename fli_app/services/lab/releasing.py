"""Releasing a calibration from a fit or a lot trial, so that new pairs can use it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fli_app.common.blocks import Block
from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import clean_name, name_key
from fli_app.common.units import INCH, Units
from fli_app.records.ids import new_id
from fli_app.records.lab import Release, ReleaseEvidence
from fli_app.services.editing.changes import start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import draft_calibration, lot_trial, stored_summary, verdicts
from fli_app.services.lab.draft_calibration import DraftCalibration
from fli_app.services.lab.log_wording import marked_name
from fli_app.services.lab.lot_trial import LotTrial
from fli_app.services.lab.stored_tests import StoredTest, require_unchanged, require_undisputed, tests_in
from fli_app.solver.calibration import Calibration
from fli_app.solver.coupon_growth import delta_k
from fli_app.solver.refit import require_separable
from fli_app.store import lab

RELEASED = "released"  # the action of the change that releases a calibration
_MOST_SCATTER = 1.0  # in ln(rate)

Candidate = DraftCalibration | LotTrial  # what a calibration can be released from


class ReleaseDetails(NamedTuple):
    """What the technician says of a calibration: its names, and how the lot's field coupons are delivered."""

    name: str
    lot: str
    standard_tip_to_tip: float  # in
    precrack_stress: float  # ksi
    scatter: float  # in ln(rate)


def summary_of(candidate: Candidate, units: Units) -> list[Block]:
    """The evidence for a release."""
    if isinstance(candidate, DraftCalibration):
        return draft_calibration.summary(candidate, units)
    return lot_trial.summary(candidate, units)


def cautions_of(candidate: Candidate, calibration: Calibration, lot: str, units: Units) -> Iterator[str]:
    """What to know before releasing this calibration for this lot. A caution does not prevent the release."""
    if isinstance(candidate, DraftCalibration):
        yield from draft_calibration.cautions(candidate, calibration, lot, units)
    else:
        yield from lot_trial.cautions(candidate, lot)


def verdict(candidate: Candidate, details: ReleaseDetails, units: Units) -> list[Block]:
    """The verdict on a release with these details, with its cautions. Refuses details that cannot be released."""
    calibration = calibration_to_release(candidate, details, units)
    cautions = list(cautions_of(candidate, calibration, details.lot, units))
    return verdicts.on_warnings(cautions, subject="this calibration", before="release this calibration")


def calibration_to_release(candidate: Candidate, details: ReleaseDetails, units: Units) -> Calibration:
    """The calibration as it would be released with these details. Refuses one that cannot be released.

    It stores nothing, and leaves the name and the lot for `release` to check.
    """
    proposed = candidate.calibration
    reference_stress = candidate.model.curve.reference_stress_range
    _require_scatter(details.scatter, least=proposed.scatter)
    _require_usable_delivery(proposed, details, reference_stress, units)
    if isinstance(candidate, DraftCalibration):
        names = ", ".join(marked_name(log) for log in candidate.logs)
        source = f"Lot {details.lot}, fitted to {names}"
    else:
        names = ", ".join(marked_name(pair.log) for pair in candidate.counted)
        source = (
            f"Lot {details.lot}: the slopes of {proposed.name}, with the level and scatter of a lot trial on {names}"
        )
    calibration = replace(
        proposed,
        name=details.name,
        source=source,
        standard_tip_to_tip=details.standard_tip_to_tip,
        precrack_stress=details.precrack_stress,
        scatter=details.scatter,
    )
    require_separable(calibration, reference_stress, units)
    return calibration


def _require_scatter(scatter: float, *, least: float) -> None:
    if least > _MOST_SCATTER:
        raise FliError(
            f"These assemblies scatter by {least:g} in ln(rate), which is too much for one lot. Check their loads."
        )
    if not least <= scatter <= _MOST_SCATTER:
        raise FliError(f"The scatter must be from {least:g}, the least that these tests allow, to {_MOST_SCATTER:g}.")


def _require_usable_delivery(
    calibration: Calibration, details: ReleaseDetails, reference_stress: float, units: Units
) -> None:
    """Refuse a delivered crack length or a pre-crack stress that lies beyond the calibration's limits."""
    tip_to_tip = details.standard_tip_to_tip
    calibration.require_possible("The delivered crack length", tip_to_tip, units)
    for coupon in calibration.coupons:
        if tip_to_tip >= coupon.longest_usable or delta_k(reference_stress, tip_to_tip) >= coupon.delta_k_limit:
            raise FliError(
                f"At {units.stress.text(reference_stress)}, a {coupon.material} coupon of "
                f"{units.length.text(tip_to_tip)} would start beyond its limits. Enter a shorter delivered crack "
                "length, or run the tests to a higher ΔK."
            )
    if details.precrack_stress > calibration.highest_stress:
        raise FliError(
            f"The pre-crack stress must be at most {units.stress.text(calibration.highest_stress)}. Check its unit."
        )


def release(
    workspace: Workspace,
    tests: Sequence[StoredTest],
    candidate: Candidate,
    details: ReleaseDetails,
    reason: str,
    units: Units,
) -> str:
    """Store a new calibration with the evidence for it, and return its id. No pair that exists is touched.

    `tests` are those behind the candidate, as they were read. The release is refused if one has changed since.
    """
    details = details._replace(
        name=clean_name(details.name, "The calibration's name"),
        lot=clean_name(details.lot, "The lot"),
    )
    calibration = calibration_to_release(candidate, details, units)
    require_undisputed(tests)
    for test in tests:
        if test.voided:
            raise FliError(f"{test.log.name} is voided. Restore it in the Test log pane, or untick it.")
    evidence = _evidence(tests, candidate, calibration, details.lot)
    with workspace.database.writing() as store:
        require_unchanged(tests, tests_in(store))
        if any(name_key(other.name) == name_key(details.name) for other in store.calibrations().values()):
            raise FliError(
                f"{quoted(details.name)} exists already, and a calibration never changes. Choose another name."
            )
        change = start_change(store, workspace, RELEASED, reason)
        calibration_id = new_id()
        store.add_calibration(change, calibration_id, calibration)
        lab.save(store, change, Release(calibration_id, details.lot, evidence), heads=())
    return calibration_id


def _evidence(tests: Sequence[StoredTest], candidate: Candidate, calibration: Calibration, lot: str) -> ReleaseEvidence:
    """What is stored with a release. Its text is in inches and ksi, whichever units the user has chosen."""
    cautions = [stored_summary.CAUTION + text for text in cautions_of(candidate, calibration, lot, INCH)]
    return ReleaseEvidence(
        test_ids=tuple(test.id for test in tests),
        logs=candidate.logs,
        options=candidate.options if isinstance(candidate, DraftCalibration) else (),
        summary=(*stored_summary.lines_of(summary_of(candidate, INCH)), *cautions),
    )
