"""A run of multiple-site damage in words and rows."""

import math
from collections.abc import Iterator

import numpy as np

from fli_app.common.errors import FliWarning
from fli_app.common.units import Units, count_text, plural
from fli_app.fracture.geometry import beyond
from fli_app.joints.multiple_site import any_of, two_neighbours
from fli_app.joints.shakedown import CalibratedRange
from fli_app.models.crack_growth.run_warnings import MINOR, outside_geometry, unusual_law
from fli_app.models.multiple_site.run import MultipleSiteResult
from fli_app.services.presentation.headlines import Headline

_APART = 1.25  # the Monte Carlo over the closed form
_RESOLVED = 1e-6  # the closed form's tails are cut off below it


def chance_text(probability: float) -> str:
    """Two significant figures. Nothing reads as impossible or as certain."""
    if probability < _RESOLVED:
        return "< 0.0001 %"
    return "> 99.9 %" if probability > 0.999 else f"{100 * probability:.{3 if probability > 0.99 else 2}g} %"


def headlines(sites: MultipleSiteResult) -> list[Headline]:
    case, holes, overall = sites.case, sites.holes, sites.at_service[0].overall
    pitted = f"; {count_text(holes.pitted_life[0])} if it pits" if holes.pitted_life else ""
    initiation = Headline("A flaw starts to grow", "–", "no threshold is given")
    if holes.initiation is not None:
        initiation = initiation._replace(value=chance_text(holes.initiation), caption="of flaws pass the threshold")
    return [
        Headline("Life to break-through", f"{count_text(holes.life)} cycles", f"of the mean flaw{pitted}"),
        Headline("Broken through", chance_text(overall), f"of holes, at {case.service_cycles:,.0f} cycles"),
        Headline(
            f"Any of {plural(case.holes, 'hole')}",
            chance_text(float(any_of(overall, case.holes))),
            f"two neighbours: {chance_text(two_neighbours(overall, case.holes))}" * (case.holes > 1),
        ),
        initiation,
    ]


def facts(sites: MultipleSiteResult, units: Units) -> Iterator[str]:
    case, holes, local, stress = sites.case, sites.holes, sites.local, units.stress
    closed, simulated = sites.at_service
    first = units.intensity.fine_text(holes.mean_path.first_ranges[0])
    yield (
        f"At the hole the stress runs from {stress.number(local.minimum)} to {stress.text(local.peak)}, and "
        f"{stress.text(local.residual)} is left without load. The effective range is "
        f"{stress.text(holes.site.effective_range)}, which gives the mean flaw an effective ΔK of {first}."
    )
    if holes.pitted_life and holes.pitting and closed.pitted is not None:
        day, handover = map(units.length.fine_text, (holes.pitting.constant, holes.pitted_life[1]))
        yield (
            f"A pit grows by {day} on its first day, and fatigue takes over at {handover}. Of dry holes "
            f"{chance_text(closed.dry)} break through, and of exposed ones {chance_text(closed.pitted)}."
        )
    margin = 1.96 * math.sqrt(simulated.overall * (1 - simulated.overall) / case.samples)
    found = (
        f"{100 * simulated.overall:.3g} ± {100 * margin:.1g} %"
        if 0 < simulated.overall < 1
        else ("none", "all")[bool(simulated.overall)]
    )
    yield f"That is the closed form. Monte Carlo draws each scatter apart, and gives {found} of {case.samples:,}."
    yield "Holes are taken as independent, each with one flaw, and every flaw as growing."


def warnings(sites: MultipleSiteResult, units: Units) -> list[FliWarning]:
    case, site, paths = sites.case, sites.holes.site, sites.holes.mean_path
    found = list(unusual_law(site.law))
    if not sites.local.settled:
        message = "The local range is over twice the yield strength, so the hole yields in every cycle."
        found.append(FliWarning("no_shakedown", f"{message} This model does not hold."))
    shapes = np.array([site.aspect, paths.shapes[0]])
    if said := beyond("a/c", shapes, 0.2, 2) + beyond("r/t", site.diameter / (2 * site.thickness), 0.5, 2):
        found.append(outside_geometry(said))
    low, high = sites.material.delta_k_range or (0, math.inf)
    if paths.first_ranges.min() < low or paths.first_ranges.max() > high:
        reached = units.intensity.range_text(paths.first_ranges.min(), paths.first_ranges.max())
        found.append(FliWarning("outside_delta_k", f"The effective ΔK is {reached}, outside the law's range."))
    closed, simulated = (own.overall for own in sites.at_service)
    if simulated > _APART * closed + 3 * math.sqrt(simulated / case.samples):
        message = f"Monte Carlo gives {chance_text(simulated)} of holes, well above the closed form. Go by the higher."
        found.append(FliWarning("methods_differ", message))
    if case.closure.key == CalibratedRange.key:
        tested = case.closure.arguments()["tested_range"]
        if math.isclose(tested, sites.local.nominal_range, rel_tol=0.02):
            found.append(FliWarning("calibrated", "The effective range is calibrated, so this life predicts nothing."))
        else:
            message = f"The effective range was calibrated at a range of {units.stress.text(tested)}, and is scaled to"
            found.append(FliWarning("uncalibrated", f"{message} this load. Closure and shakedown need not scale so."))
    else:
        message = "On Wang's own joint, the uncalibrated readings of this model give 0.07 to 12 times the tested life."
        found.append(FliWarning("uncalibrated", f"{message} Calibrate it to a test before you rely on it."))
    return sorted(found, key=lambda warning: warning.code in MINOR)


def table(sites: MultipleSiteResult) -> tuple[list[str], list[list[float]]]:
    """The chances of break-through. Those that the closed form does not resolve are left empty."""
    overall = sites.closed[2]
    chances = {"Holes broken through": overall, "By Monte Carlo": sites.simulated[2]}
    if sites.holes.pitting:
        chances |= {"Dry holes": sites.closed[0], "Exposed holes": sites.closed[1]}
    chances["Any hole of the row"] = np.where(overall < _RESOLVED, 0, any_of(overall, sites.case.holes))
    columns = [sites.cycles, *(np.where(own < _RESOLVED, np.nan, 100 * own) for own in chances.values())]
    return ["Cycles", *(f"{name} (%)" for name in chances)], np.array(columns).T.tolist()
