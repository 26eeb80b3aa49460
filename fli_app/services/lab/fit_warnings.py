"""What the checks found in a specimen or a fit, as warnings."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliWarning
from fli_app.common.units import INCH, Units, and_more, plural
from fli_app.fracture import validity
from fli_app.fracture.fitting import ENOUGH_SPECIMENS
from fli_app.fracture.geometry import CentreCrack
from fli_app.fracture.laws import Bilinear, RateLaw, Walker, ZhengHirt
from fli_app.fracture.reduction import RatePoints, ReductionMethod
from fli_app.fracture.specimen import Specimen
from fli_app.fracture.specimen_fits import FitStudy, SpecimenFit
from fli_app.fracture.validity import ADVICE, INVALID, ValidityCheck

LABELS = {
    ValidityCheck.LEFT_OUT: "left out",
    ValidityCheck.NO_LOAD: "no load given",
    ValidityCheck.LOAD_CHANGE: "spans a change of load",
    ValidityCheck.NO_GROWTH: "no growth",
    ValidityCheck.OUTSIDE_K_SOLUTION: "outside the K solution",
    ValidityCheck.YIELDING: "too near yield",
    ValidityCheck.RETARDED: "retarded by a higher load",
    ValidityCheck.WIDE_STEP: "wide step",
    ValidityCheck.SMALL_STEP: "small step",
}
MINOR = ("wide_step", "small_step", "thickness", "yield_not_checked", "few_specimens", "left_out", "readings_left_out")
_ADVICE = {
    ValidityCheck.WIDE_STEP: "further apart than ASTM E647 recommends, which blurs the rate",
    ValidityCheck.SMALL_STEP: "closer than ASTM E647 recommends, which adds scatter",
}
_USUAL_DELTA_K = (0.02, 300)  # ksi√in
_SAME_RATIO = 0.05
_NARROW = 1.3  # the highest ΔK over the lowest
_LIFE_FACTOR = 1.5
_LISTED = 4
_COPIED = 0.8
_MOST_LOST = 0.01


def point_remark(specimen: Specimen, points: RatePoints, index: int) -> str:
    reason = specimen.points_left_out.get(int(points.at[index]), "")
    texts = [
        LABELS[check] + f": {reason}" * (check is ValidityCheck.LEFT_OUT)
        for check in ValidityCheck(int(points.checks[index]))
    ]
    return "; ".join(texts)


def reading_warnings(specimens: Sequence[Specimen]) -> Iterator[FliWarning]:
    """These need no load."""
    several = len(specimens) > 1

    def places(cycles_of: list[Sequence[float]]) -> str:
        found = [
            f"{s.name} at " * several + f"{n:,.0f}" for s, own in zip(specimens, cycles_of, strict=True) for n in own
        ]
        return f"{plural(len(found), 'reading')} ({'at ' * (not several)}{_listed(found)} cycles)" if found else ""

    if text := places([specimen.not_advancing.tolist() for specimen in specimens]):
        yield FliWarning(
            "not_advancing",
            f"The crack stands still or steps back at {text}. Such a step has no rate on a log scale, and the next one "
            "is too high. Check the reading, or leave it out.",
        )
    if text := places([s.cycles[s.kept][1:][np.diff(s.cycles[s.kept]) == 0].tolist() for s in specimens]):
        yield FliWarning("repeated_cycles", f"The count repeats at {text}. Readings at one count are averaged.")
    if text := places([sorted({*s.readings_left_out, *s.points_left_out} - {*s.cycles.tolist()}) for s in specimens]):
        yield FliWarning(
            "left_out_moved", f"Left out, but no longer there: {text}. If its cycles were corrected, it counts again."
        )
    if text := places([s.cycles[~s.kept].tolist() for s in specimens]):
        yield FliWarning("readings_left_out", f"Left out by hand: {text}.")


def point_warnings(members: Sequence[SpecimenFit], units: Units) -> Iterator[FliWarning]:
    for check in ValidityCheck:
        failing = [(member, member.points.failing(check)) for member in members]
        counts = [sum(int((where & (m.used == used)).sum()) for m, where in failing) for used in (True, False)]
        whose = f" of {_listed([m.specimen.name for m, where in failing if where.any()])}" * (len(members) > 1)
        if check in ADVICE and counts[0]:
            yield FliWarning(check.code, f"{plural(counts[0], 'point')} from readings {_ADVICE[check]}. Still used.")
        elif check in INVALID and counts[0]:
            yield FliWarning(
                check.code, f"Used though not valid: {plural(counts[0], 'point')}{whose}, {LABELS[check]}."
            )
        elif check not in ADVICE and counts[1]:
            yield FliWarning(check.code, f"Not used: {plural(counts[1], 'point')}{whose}, {LABELS[check]}.")
    delta_k = np.concatenate([member.rates.delta_k for member in members])
    if delta_k.size and not _USUAL_DELTA_K[0] < (usual := float(np.median(delta_k))) < _USUAL_DELTA_K[1]:
        shown = f"{usual * units.intensity.per_internal:.3g} {units.intensity.symbol}"
        yield FliWarning("implausible", f"ΔK is about {shown}. Check the units of the load and the dimensions.")
    specimens = [member.specimen for member in members]
    for code, failed, message in (
        (
            "no_width",
            [s for s in specimens if s.geometry.width is None],
            "has no width, so ΔK is that of an infinite plate",
        ),
        (
            "thickness",
            [s for s in specimens if not validity.usual_thickness(s.geometry)],
            "is outside the thickness that ASTM E647 recommends",
        ),
        (
            "yield_not_checked",
            [s for s in specimens if not s.yield_strength],
            "has no yield strength, so its size was not checked",
        ),
    ):
        if failed:
            others = and_more(len(failed))
            yield FliWarning(code, f"{failed[0].name}{others} {message}.")


def study_warnings(study: FitStudy, units: Units) -> list[FliWarning]:
    """The gravest first."""
    specimens = [member.specimen for member in study.members]
    return [*_fit_warnings(study, units), *reading_warnings(specimens), *point_warnings(study.members, units)]


def copies(specimens: Sequence[Specimen]) -> str:
    """A sentence, if two have nearly all their readings in common. The first is left aside: tests may start alike."""
    owner: dict[tuple[float, float], int] = {}
    for index, specimen in enumerate(specimens):
        readings = {*zip(specimen.cycles[1:].tolist(), specimen.lengths[1:].round(5).tolist(), strict=True)}
        for other, count in Counter(owner.setdefault(reading, index) for reading in readings).items():
            if other != index and count >= max(
                _COPIED * (min(specimen.cycles.size, specimens[other].cycles.size) - 1), 2
            ):
                return (
                    f"{specimens[other].name} and {specimen.name} have the same readings. One test counted twice hides "
                    "scatter."
                )
    return ""


def bias(study: FitStudy) -> str:
    """A sentence, if so many steps show no growth that the others overstate the rate."""
    options, others = study.options, study.options.barred & ~ValidityCheck.NO_GROWTH
    lost = sum(
        (m.points.failing(ValidityCheck.NO_GROWTH) & ~m.points.failing(others) & ~options.outside(m.points)).sum()
        for m in study.members
    )
    if lost < max(2, _MOST_LOST * study.pooled.count):
        return ""
    way = "Use the polynomial method, or raise" if options.method is ReductionMethod.SECANT else "Raise"
    return (
        f"{plural(int(lost), 'step')} in the range show no growth, so the rest make the rate too high. The readings "
        f"are too close for their accuracy. {way} the lowest ΔK."
    )


def _fit_warnings(study: FitStudy, units: Units) -> Iterator[FliWarning]:
    fit, law = study.pooled, study.pooled.law
    members = [member for member in study.members if member.used.any()]
    if text := copies([member.specimen for member in members]):
        yield FliWarning("same_readings", text)
    if text := bias(study):
        yield FliWarning("biased", text)
    if idle := [member.specimen.name for member in study.members if not member.used.any()]:
        yield FliWarning("unused_specimens", f"No point is used of {_listed(idle)}.")
    for member in [member for member in members if member.problem][:_LISTED]:
        yield FliWarning("no_own_fit", f"{member.specimen.name} has no fit of its own. {member.problem}")
    low, high = fit.ratio_range
    if not isinstance(law, Walker) and high - low >= _SAME_RATIO:
        yield FliWarning("mixed_ratios", f"R runs from {low:g} to {high:g}, which this law ignores. Try a Walker fit.")
    if isinstance(law, Walker):
        ratios = [ratio for member in members for ratio in {*np.round(member.rates.ratio / _SAME_RATIO)}]
        if min(map(ratios.count, ratios)) < 2:
            yield FliWarning(
                "one_specimen_a_ratio", "A load ratio has one specimen, so γ takes in that specimen's scatter."
            )
        if not 0 <= law.gamma <= 1:
            yield FliWarning("unusual_gamma", f"γ is {law.gamma:.2f}, outside the usual 0 to 1. Check the loads and R.")
    if isinstance(law, ZhengHirt) and not 0 <= law.threshold < fit.delta_k_range[0]:
        where = "below zero" if law.threshold < 0 else "above points that did grow"
        yield FliWarning(
            "poor_threshold",
            f"The threshold is {units.intensity.text(law.threshold)}, {where}. This law does not suit them.",
        )
    if isinstance(law, Bilinear) and abs(law.upper_exponent - law.exponent) < fit.margin(_bend, jackknife=False)[0]:
        yield FliWarning(
            "no_transition", "These points do not show that the two slopes differ. One Paris line will do."
        )
    if fit.delta_k_range[1] < _NARROW * fit.delta_k_range[0]:
        yield FliWarning(
            "narrow_range",
            f"The points span only ΔK = {units.intensity.range_text(*fit.delta_k_range)}. Do not use the law outside "
            "that.",
        )
    if off := [m.specimen.name for m in members if m.life_ratio and not 1 / _LIFE_FACTOR < m.life_ratio < _LIFE_FACTOR]:
        yield FliWarning(
            "poor_life", f"The law misses the cycles of {_listed(off)} by more than a factor of {_LIFE_FACTOR}."
        )
    if len({isinstance(g, CentreCrack) and not g.width_factor for g in (m.specimen.geometry for m in members)}) > 1:
        yield FliWarning(
            "mixed_geometries",
            "Assemblies take ΔK without a width factor and single specimens with one, so their points differ at long "
            "cracks.",
        )
    if len(members) < ENOUGH_SPECIMENS:
        yield FliWarning(
            "few_specimens",
            f"With {plural(len(members), 'specimen')}, the intervals leave out the scatter between specimens.",
        )


def _bend(law: RateLaw) -> FloatArray:
    constants = law.constants(INCH)
    return np.array([constants["upper_n"] - constants["n"]])


def _listed(texts: Sequence[str]) -> str:
    return "; ".join(texts[:_LISTED]) + f" and {len(texts) - _LISTED:,} more" * (len(texts) > _LISTED)
