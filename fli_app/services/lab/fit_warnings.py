"""Warnings about a specimen's readings, about the points that they reduce to, and about a law that is fitted to them.

A point is one growth rate at one ΔK. The members of a study are its specimens, each with its points.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliWarning
from fli_app.common.formatting import and_more, plural
from fli_app.common.units import INCH, Units
from fli_app.fracture import validity
from fli_app.fracture.fitting import ENOUGH_SPECIMENS, LawFit
from fli_app.fracture.laws import Bilinear, RateLaw, Walker, ZhengHirt
from fli_app.fracture.reduction import RatePoints, ReductionMethod
from fli_app.fracture.specimen import Specimen
from fli_app.fracture.specimen_fits import FitStudy, SpecimenFit
from fli_app.fracture.through_cracks import CentreCrack
from fli_app.fracture.validity import ADVICE, INVALID, ValidityCheck

# The codes that are shown as notes, and not counted as warnings.
MINOR_CODES = (
    "wide_step",
    "small_step",
    "thickness",
    "yield_not_checked",
    "few_specimens",
    "left_out",
    "readings_left_out",
)

_CHECK_LABELS = {
    ValidityCheck.LEFT_OUT: "left out",
    ValidityCheck.NO_LOAD: "no load given",
    ValidityCheck.LOAD_CHANGE: "spans a change of load",
    ValidityCheck.NO_GROWTH: "no growth",
    ValidityCheck.OUTSIDE_K_SOLUTION: "crack length outside the range of the K formula",
    ValidityCheck.YIELDING: "stress too near the yield strength",
    ValidityCheck.RETARDED: "retarded by a higher load",
    ValidityCheck.WIDE_STEP: "distant readings",
    ValidityCheck.SMALL_STEP: "close readings",
}
_ADVICE_TEXTS = {
    ValidityCheck.WIDE_STEP: "further apart than ASTM E647 recommends, which blurs the rate",
    ValidityCheck.SMALL_STEP: "closer than ASTM E647 recommends, which adds scatter",
}
_LEAST_PLAUSIBLE_DELTA_K = 0.02  # ksi√in
_MOST_PLAUSIBLE_DELTA_K = 300  # ksi√in
_SAME_LOAD_RATIO = 0.05
_NARROW_RANGE = 1.3  # the highest ΔK over the lowest
_POOR_LIFE_FACTOR = 1.5  # between the cycles that a law gives and those that a test took
_COPIED_SHARE = 0.8  # of the readings of the shorter test
_BIASING_SHARE = 0.01  # steps without growth, over the points that are fitted
_MOST_LISTED = 4


def study_warnings(study: FitStudy, units: Units) -> list[FliWarning]:
    """All the warnings about a fit, the gravest first: of the fit itself, then of its readings and its points."""
    specimens = [member.specimen for member in study.members]
    return [*_fit_warnings(study, units), *reading_warnings(specimens), *point_warnings(study.members, units)]


def reading_warnings(specimens: Sequence[Specimen]) -> Iterator[FliWarning]:
    """Warn of readings that do not advance, repeat a count or are left out. These checks need no load."""
    readings = _readings_text(specimens, lambda specimen: specimen.not_advancing.tolist())
    if readings:
        yield FliWarning(
            "not_advancing",
            f"The crack stands still or steps back at {readings}. That step gives no growth rate, and the rate of "
            "the next step is too high. Check the reading, or leave it out in the Lab's Rates pane.",
        )
    readings = _readings_text(specimens, _repeated_cycles)
    if readings:
        yield FliWarning("repeated_cycles", f"The cycle count repeats at {readings}. Their lengths are averaged.")
    readings = _readings_text(specimens, _cycles_left_out_but_gone)
    if readings:
        yield FliWarning(
            "left_out_moved",
            f"Left out earlier, but no longer in the log: {readings}. If you corrected the cycle count, that reading "
            "is in the fit again.",
        )
    readings = _readings_text(specimens, lambda specimen: specimen.cycles[~specimen.kept].tolist())
    if readings:
        yield FliWarning("readings_left_out", f"Left out of every fit by a user: {readings}.")


def _repeated_cycles(specimen: Specimen) -> Sequence[float]:
    cycles = specimen.cycles[specimen.kept]
    repeats_the_one_before = np.diff(cycles) == 0
    return list(cycles[1:][repeats_the_one_before].tolist())


def _cycles_left_out_but_gone(specimen: Specimen) -> Sequence[float]:
    left_out = {*specimen.readings_left_out, *specimen.points_left_out}
    return sorted(left_out - set(specimen.cycles.tolist()))


def _readings_text(specimens: Sequence[Specimen], cycles_of: Callable[[Specimen], Sequence[float]]) -> str:
    """Name the readings that `cycles_of` picks, as in "2 readings (at 100; 200 cycles)". Empty if it picks none."""
    several_specimens = len(specimens) > 1
    places = []
    for specimen in specimens:
        prefix = f"{specimen.name} at " if several_specimens else ""
        places += [f"{prefix}{cycles:,.0f}" for cycles in cycles_of(specimen)]
    if not places:
        return ""
    listed = _listed(places) if several_specimens else f"at {_listed(places)}"
    return f"{plural(len(places), 'reading')} ({listed} cycles)"


def point_remark(specimen: Specimen, points: RatePoints, index: int) -> str:
    """The checks that one point fails, in words, with the reason if someone has left it out."""
    texts = []
    for check in ValidityCheck(int(points.checks[index])):
        text = _CHECK_LABELS[check]
        if check is ValidityCheck.LEFT_OUT:
            reason = specimen.points_left_out.get(int(points.at_cycles[index]), "")
            text += f": {reason}"
        texts.append(text)
    return "; ".join(texts)


def point_warnings(members: Sequence[SpecimenFit], units: Units) -> Iterator[FliWarning]:
    """Warn of points that fail a check, of a ΔK that suggests a wrong unit, and of missing or unusual sizes."""
    for check in ValidityCheck:
        yield from _check_warnings(check, members)
    delta_k = np.concatenate([member.rates.delta_k for member in members])
    if delta_k.size:
        median = float(np.median(delta_k))
        if not _LEAST_PLAUSIBLE_DELTA_K < median < _MOST_PLAUSIBLE_DELTA_K:
            shown = f"{median * units.intensity.per_internal:.3g} {units.intensity.symbol}"
            yield FliWarning("implausible", f"ΔK is about {shown}. Check the units of the load and the dimensions.")
    yield from _size_warnings([member.specimen for member in members])


def _check_warnings(check: ValidityCheck, members: Sequence[SpecimenFit]) -> Iterator[FliWarning]:
    """Say how many points fail one check, and whether they are used all the same."""
    used = 0
    unused = 0
    names = []
    for member in members:
        failing = member.points.failing(check)
        used += int((failing & member.used).sum())
        unused += int((failing & ~member.used).sum())
        if failing.any():
            names.append(member.specimen.name)
    whose = f" of {_listed(names)}" if len(members) > 1 else ""
    if check in ADVICE and used:
        yield FliWarning(
            check.code, f"{plural(used, 'point')} from readings {_ADVICE_TEXTS[check]}. The fit still uses such points."
        )
    elif check in INVALID and used:
        yield FliWarning(check.code, f"Used though not valid: {plural(used, 'point')}{whose} ({_CHECK_LABELS[check]}).")
    elif check not in ADVICE and unused:
        yield FliWarning(check.code, f"Not used: {plural(unused, 'point')}{whose} ({_CHECK_LABELS[check]}).")


def _size_warnings(specimens: Sequence[Specimen]) -> Iterator[FliWarning]:
    def naming_first(code: str, names: list[str], problem: str) -> FliWarning:
        return FliWarning(code, f"{names[0]}{and_more(len(names))} {problem}.")

    no_width = [specimen.name for specimen in specimens if specimen.geometry.width is None]
    if no_width:
        yield naming_first("no_width", no_width, "has no width, so ΔK is that of an infinite plate")
    odd_thickness = [specimen.name for specimen in specimens if not validity.has_usual_thickness(specimen.geometry)]
    if odd_thickness:
        yield naming_first("thickness", odd_thickness, "is outside the thickness that ASTM E647 recommends")
    no_strength = [specimen.name for specimen in specimens if not specimen.yield_strength]
    if no_strength:
        yield naming_first(
            "yield_not_checked", no_strength, "has no yield strength, so it was not checked for yielding"
        )


def copies_text(specimens: Sequence[Specimen]) -> str:
    """A sentence that names two specimens with nearly all their readings in common. It is empty if there are none.

    The first reading of each is not compared, because tests may start alike.
    """
    first_owners: dict[tuple[float, float], int] = {}  # for each reading, the first specimen that has it
    for index, specimen in enumerate(specimens):
        readings = set(zip(specimen.cycles[1:].tolist(), specimen.lengths[1:].round(5).tolist(), strict=True))
        owners = [first_owners.setdefault(reading, index) for reading in readings]
        for owner, in_common in Counter(owners).items():
            if owner == index:
                continue
            other = specimens[owner]
            compared = min(specimen.cycles.size, other.cycles.size) - 1
            if in_common >= max(_COPIED_SHARE * compared, 2):
                return (
                    f"{other.name} and {specimen.name} have the same readings. A test that is counted twice makes "
                    "the scatter look too small. Use only one of them."
                )
    return ""


def bias_text(study: FitStudy) -> str:
    """A warning's text if so many steps show no growth that the others overstate the rate. Otherwise it is empty."""
    options = study.options
    other_checks = options.excluding_checks & ~ValidityCheck.NO_GROWTH
    lost_steps = 0
    for member in study.members:
        points = member.points
        otherwise_used = ~points.failing(other_checks) & ~options.outside_delta_k_range(points)
        lost_steps += int((points.failing(ValidityCheck.NO_GROWTH) & otherwise_used).sum())
    if lost_steps < max(2, _BIASING_SHARE * study.pooled.count):
        return ""
    advice = "Use the polynomial method, or raise" if options.method is ReductionMethod.SECANT else "Raise"
    return (
        f"{plural(lost_steps, 'step')} in the range show no growth, so the rest make the rate too high. The readings "
        f"are too close for their accuracy. {advice} the lowest ΔK."
    )


def _fit_warnings(study: FitStudy, units: Units) -> Iterator[FliWarning]:
    """Warn about the fit as a whole, the gravest first."""
    used_members = [member for member in study.members if member.used.any()]
    copies = copies_text([member.specimen for member in used_members])
    if copies:
        yield FliWarning("same_readings", copies)
    bias = bias_text(study)
    if bias:
        yield FliWarning("biased", bias)
    unused_names = [member.specimen.name for member in study.members if not member.used.any()]
    if unused_names:
        yield FliWarning("unused_specimens", f"The fit uses none of the points of {_listed(unused_names)}.")
    without_fit = [member for member in used_members if member.problem]
    for member in without_fit[:_MOST_LISTED]:
        yield FliWarning("no_own_fit", f"{member.specimen.name} has no fit of its own. {member.problem}")

    yield from _load_ratio_warnings(study.pooled, used_members)
    yield from _law_warnings(study.pooled, units)

    missed_names = [member.specimen.name for member in used_members if _life_is_missed(member)]
    if missed_names:
        yield FliWarning(
            "poor_life",
            f"The fitted law misses the measured cycles of {_listed(missed_names)} by more than a factor of "
            f"{_POOR_LIFE_FACTOR}. Check the loads, or try another law.",
        )
    lacks_width_factor = [_lacks_width_factor(member.specimen) for member in used_members]
    if any(lacks_width_factor) and not all(lacks_width_factor):
        yield FliWarning(
            "mixed_geometries",
            "Assemblies take ΔK without a width factor and single specimens with one, so their points differ at long "
            "cracks.",
        )
    if len(used_members) < ENOUGH_SPECIMENS:
        yield FliWarning(
            "few_specimens",
            f"With {plural(len(used_members), 'specimen')}, the 95 % intervals of the constants do not include the "
            "scatter between specimens.",
        )


def _load_ratio_warnings(fit: LawFit, members: Sequence[SpecimenFit]) -> Iterator[FliWarning]:
    """Warn if a law ignores load ratios that differ, or if a Walker law's γ is in doubt."""
    law = fit.law
    if not isinstance(law, Walker):
        low, high = fit.ratio_range
        if high - low >= _SAME_LOAD_RATIO:
            yield FliWarning(
                "mixed_ratios",
                f"The load ratio R runs from {low:g} to {high:g}, which this law ignores. Try the Walker law.",
            )
        return
    specimens_at_level: Counter[float] = Counter()
    for member in members:
        levels = set(np.round(member.rates.ratio / _SAME_LOAD_RATIO))
        specimens_at_level.update(levels)
    if min(specimens_at_level.values()) < 2:
        yield FliWarning(
            "one_specimen_a_ratio",
            "One load ratio has only one specimen, so the Walker exponent γ includes that specimen's scatter.",
        )
    if not 0 <= law.gamma <= 1:
        yield FliWarning(
            "unusual_gamma",
            f"The Walker exponent γ is {law.gamma:.2f}, outside the usual 0 to 1. Check the loads and R.",
        )


def _law_warnings(fit: LawFit, units: Units) -> Iterator[FliWarning]:
    """Warn if the points do not bear out a law's threshold or its transition, or span too little of ΔK."""
    law = fit.law
    lowest, highest = fit.delta_k_range
    if isinstance(law, ZhengHirt) and not 0 <= law.threshold < lowest:
        where = "below zero" if law.threshold < 0 else "above points that did grow"
        yield FliWarning(
            "poor_threshold",
            f"The threshold is {units.intensity.text(law.threshold)}, {where}. Choose another law for these points.",
        )
    if isinstance(law, Bilinear):
        margin = fit.margin(_change_of_slope, jackknife=False)[0]
        if abs(law.upper_exponent - law.exponent) < margin:
            yield FliWarning(
                "no_transition", "These points do not show that the two slopes differ. Choose the Paris law instead."
            )
    if highest < _NARROW_RANGE * lowest:
        span = units.intensity.range_text(lowest, highest)
        yield FliWarning("narrow_range", f"The points span only ΔK = {span}. Do not use the law outside that range.")


def _change_of_slope(law: RateLaw) -> FloatArray:
    constants = law.constants(INCH)
    return np.array([constants["upper_n"] - constants["n"]])


def _life_is_missed(member: SpecimenFit) -> bool:
    fitted_over_real = member.life_ratio
    if not fitted_over_real:
        return False
    return not 1 / _POOR_LIFE_FACTOR < fitted_over_real < _POOR_LIFE_FACTOR


def _lacks_width_factor(specimen: Specimen) -> bool:
    return isinstance(specimen.geometry, CentreCrack) and not specimen.geometry.width_factor


def _listed(texts: Sequence[str]) -> str:
    """The first few texts, and a count of the rest."""
    listed = "; ".join(texts[:_MOST_LISTED])
    if len(texts) > _MOST_LISTED:
        listed += f" and {len(texts) - _MOST_LISTED:,} more"
    return listed
