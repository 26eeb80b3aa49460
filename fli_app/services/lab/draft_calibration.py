"""A calibration fitted to assemblies, tried on them, and what its releaser should know of it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress, silent
from fli_app.common.text import name_key
from fli_app.common.units import Units, percent_text
from fli_app.fracture.specimen_fits import FitOptions, FitStudy, fit_specimens
from fli_app.fracture.validity import INVALID
from fli_app.records.lab import LabLog, LabTestKind
from fli_app.services.lab import fit_warnings, fits, lot_trial, proof
from fli_app.services.lab.specimens import COUPONS
from fli_app.solver.calibration import Calibration, standard_calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.growth import delta_k, grow
from fli_app.solver.inversion import invert
from fli_app.solver.life import safe_exponents
from fli_app.solver.lot_trial import LEAST_PAIRS, LEAST_SCATTER, TRIAL_LIFE, TrialStatistics, rounded_up
from fli_app.solver.refit import calibration_from

Options = tuple[FitOptions, FitOptions]
_GRAVE = ("poor_life", "narrow_range", "mixed_ratios", "unused_specimens")  # of a fit's warnings
_MUCH_LOWER = 0.9
_LOW_ON_ITS_OWN = -0.05


class RefitComparison(NamedTuple):
    """One assembly's proof by the report's calibration, and by one that was fitted without that assembly."""

    log: LabLog
    standard: list[proof.Proof]
    refitted: list[proof.Proof]


class DraftCalibration(NamedTuple):
    """`calibration` has the least scatter that its tests allow, and as yet the report's name."""

    logs: tuple[LabLog, ...]
    options: Options
    studies: tuple[FitStudy, FitStudy]
    calibration: Calibration
    model: LifeModel
    trials: list[RefitComparison]
    own_error: float  # in damage: the median over the assemblies that it was fitted to
    as_lot_trial: TrialStatistics | None


def refit(logs: Sequence[LabLog], options: Options) -> tuple[tuple[FitStudy, FitStudy], Calibration]:
    if not logs:
        raise FliError("Tick the assemblies that the calibration is to rest on.")
    if single := [log.name for log in logs if log.kind is not LabTestKind.ASSEMBLY]:
        raise FliError(
            f"{single[0]} is a single specimen. A calibration comes from twin assemblies alone, because its laws hold "
            "for mounted coupons and go with the infinite-plate ΔK. Save this fit as a material instead."
        )
    if len({round(log.width, 3) for log in logs if log.width}) > 1:
        raise FliError("These assemblies differ in width. A calibration holds for coupons of one width.")
    studies = []
    for material, own in zip(COUPONS, options, strict=True):
        specimens = fits.specimens_of(logs, material)
        if text := fit_warnings.copies(specimens):
            raise FliError(text)
        try:
            studies.append(fit_specimens(specimens, replace(own, by_specimen=False)))
        except FliError as error:
            raise FliError(f"{material}: {error}") from None
        if text := fit_warnings.bias(studies[-1]):
            raise FliError(f"{material}: {text} As it is, bridges would read too low.")
    both = studies[0], studies[1]
    return both, calibration_from(both, next((log.width for log in logs if log.width), None))


def draft(logs: Sequence[LabLog], options: Options, model: LifeModel, progress: Progress = silent) -> DraftCalibration:
    studies, calibration = refit(logs, options)
    as_lot_trial = lot_trial.evaluate(logs, model).statistics
    calibration = replace(calibration, scatter=_least_scatter(calibration, as_lot_trial, model))
    trials = []
    for index, log in enumerate(logs if len(logs) > 1 else ()):
        progress("Trying it on each assembly", index, len(logs))
        with suppress(FliError):  # the rest may be too few to fit
            others = refit([*logs[:index], *logs[index + 1 :]], options)[1]
            start = proof.unretarded_start(log)
            trials.append(
                RefitComparison(log, *(proof.prove(log, own, model, start) for own in (standard_calibration(), others)))
            )
    own_error = _own_error(logs, calibration, model)
    return DraftCalibration(tuple(logs), options, studies, calibration, model, trials, own_error, as_lot_trial)


def _least_scatter(calibration: Calibration, as_lot_trial: TrialStatistics | None, model: LifeModel) -> float:
    """Rates over whole tests scatter less than the lives that are read from them. So a lot trial's scatter is a floor.

    Too few pairs can agree by luck, and then the report's scatter is a floor too.
    """
    standard = standard_calibration()
    floors = [calibration.scatter, LEAST_SCATTER]
    if as_lot_trial:
        floors += [as_lot_trial.scatter(laws, model.curve.exponent) for laws in (standard, calibration)]
    if not as_lot_trial or as_lot_trial.pairs < LEAST_PAIRS:
        floors.append(standard.scatter)
    return rounded_up(max(floors))


def summary(drafted: DraftCalibration, units: Units) -> list[str]:
    lines = [
        f"{material}. {fits.law_text(own.pooled, units)}. {fits.basis_text(own, units)}"
        for material, own in zip(COUPONS, drafted.studies, strict=True)
    ]
    life = _reading_of_half_life(drafted.calibration, drafted.model)
    reads = f"as {percent_text(life)}" if life >= 0 else "as having no solution"
    lines.append(f"Cracks that the report's calibration reads as 50 % of the life, this one reads {reads}.")
    if statistics := drafted.as_lot_trial:
        lines.append(
            f"At {percent_text(TRIAL_LIFE)} of the life, {statistics.pairs} of these assemblies read with a standard "
            f"deviation of {statistics.deviation:.3f} in ln(life). The scatter must allow for that, as in a lot trial."
        )
    if not (trials := drafted.trials):
        return [*lines, "It has not been tried on an assembly that it was not fitted to. That takes more assemblies."]
    standard = proof.score([row for trial in trials for row in trial.standard])
    refitted = proof.score([row for trial in trials for row in trial.refitted])
    return [
        *lines,
        f"Tried on {', '.join(trial.log.name for trial in trials)}, each time refitted without that one. "
        f"{proof.score_text(refitted)}",
        f"The report's calibration on the same readings. {proof.score_text(standard)}",
    ]


def cautions(drafted: DraftCalibration, calibration: Calibration, lot: str, units: Units) -> Iterator[str]:
    curve, standard = drafted.model.curve, standard_calibration()
    stress, start = curve.reference_stress_range, calibration.standard_tip_to_tip
    if any(log.simulated for log in drafted.logs):
        yield "Some of these tests are simulated."
    if lots := sorted({log.lot for log in drafted.logs if log.lot and name_key(log.lot) != name_key(lot)}):
        yield f"Some of these tests are of another lot: {', '.join(lots)}."
    if not drafted.as_lot_trial or drafted.as_lot_trial.pairs < LEAST_PAIRS:
        yield (
            f"It takes {LEAST_PAIRS} assemblies, run past {percent_text(TRIAL_LIFE)} of the life, to measure a "
            f"scatter. So it cannot be below the report's {standard.scatter:g}."
        )
    for material, own in zip(COUPONS, drafted.studies, strict=True):
        if (new := float(delta_k(stress, start))) < (lowest := own.pooled.delta_k_range[0]):
            yield (
                f"A new coupon at {units.stress.text(stress)} has ΔK = {units.intensity.text(new)}, but {material} was "
                f"fitted only from {units.intensity.text(lowest)} up."
            )
    for coupon, usual in zip(calibration.coupons, standard.coupons, strict=True):
        if coupon.delta_k_limit < usual.delta_k_limit:
            yield (
                f"The ΔK limit of {coupon.material} is {units.intensity.text(coupon.delta_k_limit)}, where its points "
                "end."
            )
    low, high = safe_exponents(calibration)
    if not low <= curve.exponent <= high:
        yield (
            f"The S-N exponent {curve.exponent:g} is outside {low:.2f} to {high:.2f}, so mixed traffic can make the "
            "figure too low."
        )
    if calibration.precrack_stress > stress:
        yield (
            f"The pre-crack stress is above the working {units.stress.text(stress)}, which retards growth and "
            "understates the life."
        )
    if not _reading_of_half_life(calibration, drafted.model) >= _MUCH_LOWER / 2:
        yield "It reads the same cracks as much less life than the report's does. Check the loads of the tests."
    if drafted.own_error < _LOW_ON_ITS_OWN:
        yield (
            "On its own assemblies it reads the damage too low: the median error is "
            f"{proof.error_text(drafted.own_error)}."
        )
    if drafted.trials and (
        untried := [log.name for log in drafted.logs if all(log is not t.log for t in drafted.trials)]
    ):
        yield f"It could not be tried on {', '.join(untried)}: the other assemblies give no calibration without it."
    yield from lot_trial.load_ratio_cautions(max(own.pooled.ratio_range[1] for own in drafted.studies))
    for material, own in zip(COUPONS, drafted.studies, strict=True):
        invalid = [
            check.code for check in INVALID if any((m.points.failing(check) & m.used).any() for m in own.members)
        ]
        for warning in fit_warnings.study_warnings(own, units):
            if warning.code in (*_GRAVE, *invalid):
                yield f"{material}: {warning.message}"


def _reading_of_half_life(calibration: Calibration, model: LifeModel) -> float:
    """What it makes of cracks that the report's laws grow in half the design life. NaN without a solution."""
    curve, standard = model.curve, standard_calibration()
    start = standard.standard_tip_to_tip
    ends = [
        grow(coupon, start, curve.reference_stress_range, curve.reference_cycles / 2) for coupon in standard.coupons
    ]
    roots = invert(start, ends[0], start, ends[1], calibration)
    return float(curve.damage(roots.stress_range, roots.cycles))


def _own_error(logs: Sequence[LabLog], calibration: Calibration, model: LifeModel) -> float:
    errors = []
    for log in logs:
        with suppress(FliError):  # its coupons were never read together
            errors += [row.errors.damage for row in proof.prove(log, calibration, model, proof.unretarded_start(log))]
    return median([error for error in errors if not math.isnan(error)] or [0])
