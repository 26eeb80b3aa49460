"""Fits a calibration to assemblies, tries it on them, and words what should be known before it is released."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from fli_app.common.blocks import Block, Heading, Paragraph, Table
from fli_app.common.errors import FliError
from fli_app.common.formatting import percent_text
from fli_app.common.progress import Progress, silent
from fli_app.common.units import Units
from fli_app.fracture.specimen_fits import FitOptions, FitStudy, fit_specimens
from fli_app.fracture.validity import INVALID
from fli_app.records.lab import LabLog, LabTestKind
from fli_app.services.lab import fit_tables, fit_warnings, fits, lot_trial, proof, proof_tables
from fli_app.services.lab.specimens import COUPONS
from fli_app.solver.calibration import Calibration, standard_calibration
from fli_app.solver.coupon_growth import delta_k, grow
from fli_app.solver.damage import LifeModel
from fli_app.solver.inversion import invert
from fli_app.solver.life import safe_exponents
from fli_app.solver.lot_trial import LEAST_PAIRS, LEAST_SCATTER, TRIAL_LIFE, TrialStatistics, rounded_up
from fli_app.solver.refit import calibration_from

# Each has one item for each of the COUPONS.
CouponOptions = tuple[FitOptions, FitOptions]
CouponStudies = tuple[FitStudy, FitStudy]

_GRAVE_FIT_WARNINGS = ("poor_life", "narrow_range", "mixed_ratios", "unused_specimens")
# Below these, there is a caution that a calibration reads too low.
_LEAST_SHARE_OF_STANDARD = 0.9  # of the life that the 1990 calibration reads from the same cracks
_LEAST_IN_SAMPLE_ERROR = -0.05


class RefitComparison(NamedTuple):
    """One assembly's proof by the 1990 calibration, and by one that was fitted without that assembly."""

    log: LabLog
    standard: list[proof.Proof]
    refitted: list[proof.Proof]


class DraftCalibration(NamedTuple):
    """A calibration that is fitted but not released, with the evidence for it."""

    logs: tuple[LabLog, ...]
    options: CouponOptions
    studies: CouponStudies
    calibration: Calibration  # with the least scatter that its tests allow, and as yet the 1990 calibration's name
    model: LifeModel
    comparisons: list[RefitComparison]
    in_sample_error: float  # the median relative error in damage, on the assemblies that it was fitted to
    trial_statistics: TrialStatistics | None  # of the same assemblies, taken as a lot trial


def refit(logs: Sequence[LabLog], options: CouponOptions) -> tuple[CouponStudies, Calibration]:
    """Fit both coupons' laws to these assemblies, and make a calibration of them. Refuses tests that would mislead."""
    if not logs:
        raise FliError("No test is chosen. Tick the twin-coupon assemblies to fit the calibration to.")
    for log in logs:
        if log.kind is not LabTestKind.ASSEMBLY:
            raise FliError(
                f"{log.name} is a single specimen. A calibration can be fitted only to twin-coupon assemblies, "
                "because its laws hold for mounted coupons and use ΔK without a width factor. Untick this test, or "
                "save the fit as a material instead."
            )
    widths = [log.width for log in logs if log.width]
    if len({round(width, 3) for width in widths}) > 1:
        raise FliError("These assemblies differ in width. A calibration holds for coupons of one width.")
    al2024, al6061 = COUPONS
    al2024_options, al6061_options = options
    studies = (_fit_coupon(logs, al2024, al2024_options), _fit_coupon(logs, al6061, al6061_options))
    return studies, calibration_from(studies, widths[0] if widths else None)


def _fit_coupon(logs: Sequence[LabLog], material: str, options: FitOptions) -> FitStudy:
    specimens = fits.specimens_of(logs, material)
    copies = fit_warnings.copies_text(specimens)
    if copies:
        raise FliError(copies)
    try:
        study = fit_specimens(specimens, replace(options, by_specimen=False))
    except FliError as error:
        raise FliError(f"{material}: {error}") from None
    bias = fit_warnings.bias_text(study)
    if bias:
        raise FliError(f"{material}: {bias} With this fit, bridges would show less life used than they have used.")
    return study


def draft(
    logs: Sequence[LabLog], options: CouponOptions, model: LifeModel, progress: Progress = silent
) -> DraftCalibration:
    """Fit a calibration to these assemblies, give it the least scatter that they allow, and try it on them."""
    studies, calibration = refit(logs, options)
    trial_statistics = lot_trial.evaluate(logs, model).statistics
    calibration = replace(calibration, scatter=_least_scatter(calibration, trial_statistics, model))
    return DraftCalibration(
        logs=tuple(logs),
        options=options,
        studies=studies,
        calibration=calibration,
        model=model,
        comparisons=_leave_one_out(logs, options, model, progress),
        in_sample_error=_in_sample_error(logs, calibration, model),
        trial_statistics=trial_statistics,
    )


def _least_scatter(calibration: Calibration, trial_statistics: TrialStatistics | None, model: LifeModel) -> float:
    """The least scatter in ln(rate) that a fitted calibration may be released with.

    Rates over whole tests scatter less than the lives that are read from them, so a lot trial's scatter is a floor.
    Too few pairs can agree by luck, and then the 1990 scatter is a floor too.
    """
    standard = standard_calibration()
    floors = [calibration.scatter, LEAST_SCATTER]
    if trial_statistics:
        floors.append(trial_statistics.scatter(standard, model.curve.exponent))
        floors.append(trial_statistics.scatter(calibration, model.curve.exponent))
    if _too_few_for_scatter(trial_statistics):
        floors.append(standard.scatter)
    return rounded_up(max(floors))


def _too_few_for_scatter(trial_statistics: TrialStatistics | None) -> bool:
    return trial_statistics is None or trial_statistics.pairs < LEAST_PAIRS


def _leave_one_out(
    logs: Sequence[LabLog], options: CouponOptions, model: LifeModel, progress: Progress
) -> list[RefitComparison]:
    """Prove each assembly by a calibration that is fitted to the others, where that can be done."""
    if len(logs) < 2:
        return []
    comparisons = []
    for index, log in enumerate(logs):
        progress("Trying the calibration on each assembly", index, len(logs))
        others = [*logs[:index], *logs[index + 1 :]]
        with suppress(FliError):  # the others may be too few to fit
            _, fitted_to_others = refit(others, options)
            start = proof.unretarded_start(log)
            standard = proof.prove(log, standard_calibration(), model, start)
            refitted = proof.prove(log, fitted_to_others, model, start)
            comparisons.append(RefitComparison(log, standard, refitted))
    return comparisons


def _in_sample_error(logs: Sequence[LabLog], calibration: Calibration, model: LifeModel) -> float:
    """The median relative error in damage over the readings of these assemblies, or 0 if none has one."""
    errors = []
    for log in logs:
        with suppress(FliError):  # its coupons were never read together
            proofs = proof.prove(log, calibration, model, proof.unretarded_start(log))
            errors += [row.errors.damage for row in proofs]
    known_errors = [error for error in errors if not math.isnan(error)]
    return median(known_errors) if known_errors else 0


def _reading_of_half_life(calibration: Calibration, model: LifeModel) -> float:
    """The life that a calibration reads from the cracks that the 1990 laws grow in half the design life.

    It is NaN where there is no solution.
    """
    curve = model.curve
    standard = standard_calibration()
    start = standard.standard_tip_to_tip
    al2024_end = grow(standard.al2024, start, curve.reference_stress_range, curve.reference_cycles / 2)
    al6061_end = grow(standard.al6061, start, curve.reference_stress_range, curve.reference_cycles / 2)
    roots = invert(start, al2024_end, start, al6061_end, calibration)
    return float(curve.damage(roots.stress_range, roots.cycles))


def summary(drafted: DraftCalibration, units: Units) -> list[Block]:
    """A draft's laws, the quality of their fits, and how it compares with the Foster-Miller 1990 calibration."""
    blocks: list[Block] = []
    for material, study in zip(COUPONS, drafted.studies, strict=True):
        blocks += [Heading(f"Growth law of {material}"), *fit_tables.fitted_law_blocks(study.pooled, units)]
    return [
        *blocks,
        Heading("The two fits"),
        fit_tables.quality_table(drafted.studies, units, titles=COUPONS),
        Heading("How it reads a bridge's life"),
        _life_table(drafted),
        Heading("How it does on assemblies that it was not fitted to"),
        *_comparison_blocks(drafted.comparisons),
    ]


def _life_table(drafted: DraftCalibration) -> Table:
    life = _reading_of_half_life(drafted.calibration, drafted.model)
    life_text = percent_text(life) if life >= 0 else "no solution"
    rows = [("Life used, for cracks that Foster-Miller 1990 reads as 50 %", life_text)]
    statistics = drafted.trial_statistics
    if statistics:
        rows += [
            (f"Assemblies that were run past {percent_text(TRIAL_LIFE)} of the life", f"{statistics.pairs:,}"),
            ("Their standard deviation in ln(life), which the scatter must cover", f"{statistics.deviation:.3f}"),
        ]
    return Table(("Figure", "Value"), rows, right={1})


def _comparison_blocks(comparisons: list[RefitComparison]) -> list[Block]:
    if not comparisons:
        return [
            Paragraph("It has not been tried on an assembly that it was not fitted to. That takes more assemblies.")
        ]
    standard = [row for comparison in comparisons for row in comparison.standard]
    refitted = [row for comparison in comparisons for row in comparison.refitted]
    names = ", ".join(comparison.log.name for comparison in comparisons)
    return [
        Paragraph(f"Each of these was read by laws fitted to the other assemblies: {names}."),
        proof_tables.score_table({"This calibration": refitted, "Foster-Miller 1990": standard}),
        Paragraph(proof_tables.UNSAFE_SIDE, "note"),
    ]


def cautions(drafted: DraftCalibration, calibration: Calibration, lot: str, units: Units) -> Iterator[str]:
    """What to know before releasing a draft for this `lot`. `calibration` is the draft's, as it would be released."""
    yield from _test_cautions(drafted, lot)
    yield from _range_cautions(drafted, calibration, units)
    yield from _low_figure_cautions(drafted, calibration, units)
    yield from _untried_cautions(drafted)
    highest_load_ratio = max(study.pooled.ratio_range[1] for study in drafted.studies)
    yield from lot_trial.load_ratio_cautions(highest_load_ratio)
    for material, study in zip(COUPONS, drafted.studies, strict=True):
        yield from _fit_cautions(material, study, units)


def _test_cautions(drafted: DraftCalibration, lot: str) -> Iterator[str]:
    """Caution that the tests are simulated, of another lot, or too few."""
    if any(log.simulated for log in drafted.logs):
        yield "Some of these tests are simulated. Do not use this calibration on a real bridge."
    other_lots = lot_trial.other_lots(drafted.logs, lot)
    if other_lots:
        yield f"Some of these tests are of another lot: {', '.join(other_lots)}."
    if _too_few_for_scatter(drafted.trial_statistics):
        yield (
            f"It takes {LEAST_PAIRS} assemblies, run past {percent_text(TRIAL_LIFE)} of the life, to measure a "
            f"scatter. With fewer, the scatter cannot be set below {standard_calibration().scatter:g}, that of the "
            "Foster-Miller 1990 calibration."
        )


def _range_cautions(drafted: DraftCalibration, calibration: Calibration, units: Units) -> Iterator[str]:
    """Caution that the fitted points do not cover the ΔK of a field coupon, at either end."""
    stress = drafted.model.curve.reference_stress_range
    starting_delta_k = float(delta_k(stress, calibration.standard_tip_to_tip))
    for material, study in zip(COUPONS, drafted.studies, strict=True):
        lowest_fitted = study.pooled.delta_k_range[0]
        if starting_delta_k < lowest_fitted:
            yield (
                f"A new coupon at {units.stress.text(stress)} has ΔK = {units.intensity.text(starting_delta_k)}, but "
                f"{material} was fitted only from {units.intensity.text(lowest_fitted)} up. Early growth in the "
                "field is outside the tested range."
            )
    for coupon, standard_coupon in zip(calibration.coupons, standard_calibration().coupons, strict=True):
        if coupon.delta_k_limit < standard_coupon.delta_k_limit:
            yield (
                f"The points of {coupon.material} end at ΔK = {units.intensity.text(coupon.delta_k_limit)}, so its "
                "coupons reach their limit sooner than with the Foster-Miller 1990 calibration."
            )


def _low_figure_cautions(drafted: DraftCalibration, calibration: Calibration, units: Units) -> Iterator[str]:
    """Caution that the calibration may make a bridge's figure too low."""
    curve = drafted.model.curve
    low, high = safe_exponents(calibration)
    if not low <= curve.exponent <= high:
        yield (
            f"The S-N exponent {curve.exponent:g} is outside {low:.2f} to {high:.2f}, the safe range for these "
            "laws. Under mixed traffic, a bridge may have used more of its life than FLI shows."
        )
    if calibration.precrack_stress > curve.reference_stress_range:
        yield (
            f"The pre-crack stress is above the working stress of {units.stress.text(curve.reference_stress_range)}, "
            "which slows the cracks. A bridge may have used more of its life than FLI shows."
        )
    half_life_reading = _reading_of_half_life(calibration, drafted.model)
    if math.isnan(half_life_reading) or half_life_reading < _LEAST_SHARE_OF_STANDARD / 2:
        yield (
            "For the same cracks, this calibration shows much less life used than the Foster-Miller 1990 calibration. "
            "Check the loads of the tests: a load that was logged too low has this effect."
        )
    if drafted.in_sample_error < _LEAST_IN_SAMPLE_ERROR:
        yield (
            "This calibration reads the damage too low on the assemblies that it was fitted to: the median error is "
            f"{proof.error_text(drafted.in_sample_error)}."
        )


def _untried_cautions(drafted: DraftCalibration) -> Iterator[str]:
    """Name the assemblies that it could not be tried on. If it was tried on none, the summary says so."""
    tried = {id(comparison.log) for comparison in drafted.comparisons}
    untried = [log.name for log in drafted.logs if id(log) not in tried]
    if tried and untried:
        yield (
            f"This calibration could not be tried on {', '.join(untried)}, because the other assemblies alone give "
            "no calibration."
        )


def _fit_cautions(material: str, study: FitStudy, units: Units) -> Iterator[str]:
    """Pass on the grave warnings of one coupon's fit, and those about invalid points that it used."""
    codes = list(_GRAVE_FIT_WARNINGS)
    for check in INVALID:
        if any((member.points.failing(check) & member.used).any() for member in study.members):
            codes.append(check.code)
    for warning in fit_warnings.study_warnings(study, units):
        if warning.code in codes:
            yield f"{material}: {warning.message}"
