"""Releasing a calibration from a fit or a lot trial, so that new pairs can use it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import clean_name, name_key
from fli_app.common.units import INCH, Units
from fli_app.records.ids import new_id
from fli_app.records.lab import Release, ReleaseEvidence
from fli_app.services.editing.changes import start_change
from fli_app.services.editing.workspace import Workspace
from fli_app.services.lab import draft_calibration, lot_trial
from fli_app.services.lab.draft_calibration import DraftCalibration
from fli_app.services.lab.log_wording import marked_name
from fli_app.services.lab.lot_trial import LotTrial
from fli_app.services.lab.stored_tests import StoredTest, require_unchanged, require_undisputed, tests_in
from fli_app.solver.calibration import Calibration
from fli_app.solver.growth import delta_k
from fli_app.solver.refit import require_separable
from fli_app.store import lab

_MOST_SCATTER = 1.0

Candidate = DraftCalibration | LotTrial


class ReleaseDetails(NamedTuple):
    """What the technician says of a calibration: its names, and how the lot's field coupons are delivered."""

    name: str
    lot: str
    standard_tip_to_tip: float
    precrack_stress: float
    scatter: float


def summary_of(drafted: Candidate, units: Units) -> list[str]:
    return (
        draft_calibration.summary(drafted, units)
        if isinstance(drafted, DraftCalibration)
        else lot_trial.summary(drafted, units)
    )


def cautions_of(drafted: Candidate, calibration: Calibration, lot: str, units: Units) -> Iterator[str]:
    if isinstance(drafted, DraftCalibration):
        yield from draft_calibration.cautions(drafted, calibration, lot, units)
    else:
        yield from lot_trial.cautions(drafted, lot)


def issued(drafted: Candidate, issue: ReleaseDetails, units: Units) -> Calibration:
    """Refuses what cannot be released. The name and the lot are not checked yet."""
    least = drafted.calibration
    if least.scatter > _MOST_SCATTER:
        raise FliError(
            f"These assemblies scatter by {least.scatter:g} in ln(rate), so they are not of one lot. Check their loads."
        )
    if not least.scatter <= issue.scatter <= _MOST_SCATTER:
        raise FliError(
            f"The scatter must be from {least.scatter:g}, the least that these tests allow, to {_MOST_SCATTER:g}."
        )
    least.require_possible("The delivered crack length", issue.standard_tip_to_tip, units)
    stress = drafted.model.curve.reference_stress_range
    for coupon in least.coupons:
        if (
            issue.standard_tip_to_tip >= coupon.longest_usable
            or delta_k(stress, issue.standard_tip_to_tip) >= coupon.delta_k_limit
        ):
            raise FliError(
                f"At {units.stress.text(stress)}, a {coupon.material} coupon of "
                f"{units.length.text(issue.standard_tip_to_tip)} "
                "would start beyond its limits. Deliver it shorter, or test to a higher ΔK."
            )
    if issue.precrack_stress > least.highest_stress:
        raise FliError(
            f"The pre-crack stress must be at most {units.stress.text(least.highest_stress)}. Check its unit."
        )
    if isinstance(drafted, DraftCalibration):
        source = f"Lot {issue.lot}, fitted to {', '.join(map(marked_name, drafted.logs))}"
    else:
        names = ", ".join(marked_name(pair.log) for pair in drafted.counted)
        source = f"Lot {issue.lot}: the slopes of {least.name}, with the level and scatter of a lot trial on {names}"
    calibration = replace(
        least,
        name=issue.name,
        source=source,
        standard_tip_to_tip=issue.standard_tip_to_tip,
        precrack_stress=issue.precrack_stress,
        scatter=issue.scatter,
    )
    require_separable(calibration, stress, units)
    return calibration


def release(
    workspace: Workspace,
    tests: Sequence[StoredTest],
    drafted: Candidate,
    issue: ReleaseDetails,
    reason: str,
    units: Units,
) -> str:
    """Gives the new calibration's id. No pair that exists is touched."""
    issue = issue._replace(name=clean_name(issue.name, "The calibration's name"), lot=clean_name(issue.lot, "The lot"))
    calibration = issued(drafted, issue, units)
    require_undisputed(tests)
    if voided := [test.log.name for test in tests if test.voided]:
        raise FliError(f"{voided[0]} is voided. Restore it, or leave it out.")
    cautions = [f"Caution: {text}" for text in cautions_of(drafted, calibration, issue.lot, INCH)]
    lines = (*summary_of(drafted, INCH), *cautions)
    options = drafted.options if isinstance(drafted, DraftCalibration) else ()
    evidence = ReleaseEvidence(tuple(test.id for test in tests), drafted.logs, options, lines)
    with workspace.database.writing() as store:
        require_unchanged(tests, tests_in(store))
        if any(name_key(other.name) == name_key(issue.name) for other in store.calibrations().values()):
            raise FliError(
                f"{quoted(issue.name)} exists already, and a calibration never changes. Choose another name."
            )
        change = start_change(store, workspace, "released", reason)
        store.add_calibration(change, key := new_id(), calibration)
        lab.save(store, change, Release(key, issue.lot, evidence), ())
    return key
