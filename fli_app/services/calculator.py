"""A one-off inversion, without a bridge."""

from typing import NamedTuple

import numpy as np

from fli_app.common.units import Units
from fli_app.services.editing.rules import require_accuracy
from fli_app.solver.band import Band, bands, on_safe_side, sample_loading, strengths
from fli_app.solver.calibration import Calibration, standard_calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.member import on_member
from fli_app.solver.retardation import raised_stress
from fli_app.solver.single_inversion import Solution, solve


class Calculation(NamedTuple):
    """`life` is the share that this growth used at the worst location: by the worse root, if there are two.

    Its high end allows for retardation by the pre-crack and by the type's heaviest usual vehicle.
    """

    solution: Solution
    stress_range: Band
    cycles: Band
    life: Band


def calculate(
    start: tuple[float, float],
    end: tuple[float, float],
    accuracy: float,
    model: LifeModel,
    units: Units,
    calibration: Calibration | None = None,
) -> Calculation:
    require_accuracy(accuracy, units)
    calibration = on_member(calibration or standard_calibration(), model.modulus_ratio)
    solution = solve(start[0], end[0], start[1], end[1], calibration, accuracy=accuracy, units=units)
    life = model.damage(solution.stress_range, solution.cycles).max()
    if solution.upper_stress_range and solution.upper_cycles:
        life = max(life, model.damage(solution.upper_stress_range, solution.upper_cycles).max())
    error, centre = np.array([accuracy]), np.array([model.curve.reference_stress_range])
    stresses, cycles = sample_loading(
        calibration, np.array(start)[:, None], np.array(end)[:, None], error, error, centre
    )
    lives = model.damage(stresses, cycles).max(axis=0)[0]
    heaviest = np.array([max(calibration.precrack_stress, model.heaviest_usual_stress)])
    least_growth = np.subtract(end, start).min() / error
    raised = raised_stress(stresses, heaviest, centre, calibration.opening_share, strengths(least_growth))
    allowance = model.damage(raised, cycles).max(axis=0)[0] - lives
    found = (
        bands(np.array(solution.stress_range), stresses[0]),
        bands(np.array(solution.cycles), cycles[0]),
        bands(life, lives, on_safe_side(life, lives) + allowance),
    )
    return Calculation(solution, *(band.single() for band in found))
