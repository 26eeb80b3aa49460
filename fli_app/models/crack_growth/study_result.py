"""What is saved of a run under a bridge's traffic: the crack's life under that traffic, and under other traffic."""

from dataclasses import replace

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.fracture.engine.run import NEVER, grow
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.crack_growth.loading_keys import BridgeTrafficLoading
from fli_app.models.interface import StudyOnBridge
from fli_app.records.study_results import StudyResult
from fli_app.services.assessment import crack_traffic

# The table's stress ranges, as multiples of the top of the traffic's band. The estimate is added to them.
_STRESS_STEPS = (0.4, 0.55, 0.7, 0.85, 1, 1.15, 1.3, 1.55, 2)
# The table's heaviest crossings, as multiples of the run's own and of the heaviest that is known.
_HEAVIEST_STEPS = (1, 1.05, 1.12, 1.25, 1.6)


def study_on_bridge(case: CrackGrowthCase, analysis: CrackAnalysis, progress: Progress) -> StudyOnBridge:
    """Grow the crack again for each cell of the table of lives. The caller adds the headlines and the warnings."""
    section = case.loading
    if not isinstance(section, BridgeTrafficLoading) or analysis.on_bridge is None:
        raise FliError(f"Only a run under the loading “{BridgeTrafficLoading.label}” can be saved on a bridge.")
    if analysis.target_cycles:
        raise FliError("This run looks for the crack that has a given life. Give the measured crack instead.")
    loading = analysis.on_bridge.loading
    logbook = loading.logbook

    band = loading.stress_range
    stress_ranges = sorted({band.estimate, *(step * band.high for step in _STRESS_STEPS)})
    own_heaviest = loading.heaviest_stress_range
    known_heaviest = max(
        own_heaviest, crack_traffic.heaviest_rated_stress(logbook), crack_traffic.heaviest_logged_stress(logbook)
    )
    heaviest_stresses = sorted({step * stress for step in _HEAVIEST_STEPS for stress in (own_heaviest, known_heaviest)})

    lives = []
    for number, heaviest in enumerate(heaviest_stresses):
        progress("Growing the crack under other traffic", number, len(heaviest_stresses))
        with_heaviest = loading._replace(heaviest_stress_range=heaviest)
        problems = [replace(analysis.problem, loads=with_heaviest.loads(stress)) for stress in stress_ranges]
        lives.append(tuple(min(grow(problem).life, NEVER) for problem in problems))

    interval_crossings, interval_days = analysis.on_bridge.inspection_interval
    result = StudyResult(
        interval_crossings=min(interval_crossings, NEVER),
        interval_days=None if interval_days is None else min(interval_days, NEVER),
        headlines=(),
        warnings=(),
        location=section.location,
        stress_factor=loading.stress_factor,
        inspection_factor=loading.inspection_factor,
        stated_heaviest_stress=logbook.model.vehicle_stress(section.heaviest_tons) if section.heaviest_tons else None,
        stress_ranges=tuple(stress_ranges),
        heaviest_stresses=tuple(heaviest_stresses),
        lives=tuple(lives),
    )
    problem = analysis.problem
    return StudyOnBridge(logbook, problem.geometry.visible_length(problem.start), result)
