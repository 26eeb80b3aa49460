"""The calculator: the stress range, cycles and life that one growth of both coupons stands for, without a bridge."""

from typing import NamedTuple

import numpy as np

from fli_app.common.units import Units
from fli_app.services.editing.rules import require_accuracy
from fli_app.solver.band import Band, bands, on_safe_side, retardation_strengths, sample_loading
from fli_app.solver.calibration import Calibration, standard_calibration
from fli_app.solver.damage import LifeModel
from fli_app.solver.member import on_member
from fli_app.solver.retardation import raised_stress
from fli_app.solver.single_inversion import Solution, solve


class Calculation(NamedTuple):
    """The loading that explains one growth of both coupons, with 90 % bands. The stress range is in ksi.

    `life` is the share that this growth used at the worst location: by the worse root, if there are two. Its high end
    allows for retardation by the pre-crack and by the type's heaviest usual vehicle.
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
    """Infer the loading that grew the cracks from `start` to `end`, and the life that it used.

    Each of the two holds the 2024-T3 and the 6061-T6 crack, tip to tip, in inches. `accuracy` is that of every length.
    `units` are only for messages. Without a `calibration`, the standard one is used.
    """
    require_accuracy(accuracy, units)
    calibration = on_member(calibration or standard_calibration(), model.modulus_ratio)
    solution = solve(
        al2024_start=start[0],
        al2024_end=end[0],
        al6061_start=start[1],
        al6061_end=end[1],
        calibration=calibration,
        accuracy=accuracy,
        units=units,
    )
    life = model.damage(solution.stress_range, solution.cycles).max()
    if solution.upper_stress_range and solution.upper_cycles:
        life = max(life, model.damage(solution.upper_stress_range, solution.upper_cycles).max())

    # The solver samples many rows of readings at once. Here there is a single row, which [0] takes out again.
    accuracies = np.array([accuracy])
    usual_stress = np.array([model.curve.reference_stress_range])
    stress_samples, cycle_samples = sample_loading(
        calibration,
        start=np.array(start)[:, None],
        end=np.array(end)[:, None],
        start_accuracy=accuracies,
        end_accuracy=accuracies,
        centre=usual_stress,
    )
    life_samples = model.damage(stress_samples, cycle_samples).max(axis=0)[0]

    # The allowance for retardation is the life that raising each sample of the stress would add.
    heaviest_stress = np.array([max(calibration.precrack_stress, model.heaviest_usual_stress)])
    least_growth_in_accuracies = np.subtract(end, start).min() / accuracies
    raised_samples = raised_stress(
        stress_samples,
        heaviest=heaviest_stress,
        usual=usual_stress,
        opening_share=calibration.opening_share,
        strength=retardation_strengths(least_growth_in_accuracies),
    )
    allowance = model.damage(raised_samples, cycle_samples).max(axis=0)[0] - life_samples

    return Calculation(
        solution,
        stress_range=bands(np.array(solution.stress_range), stress_samples[0]).to_band(),
        cycles=bands(np.array(solution.cycles), cycle_samples[0]).to_band(),
        life=bands(life, life_samples, on_safe_side(life, life_samples) + allowance).to_band(),
    )
