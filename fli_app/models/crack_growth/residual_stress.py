"""From a case's `[residual_stress]` table, and any file that it names, to a geometry with that stress."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.exchange.curves.reader import read_diffraction_angles, read_stress_profile
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.residual_stress import IRON_ELASTIC_CONSTANTS, ResidualStress, crystal_stiffness, lattice_strain
from fli_app.fracture.through_cracks import MiddleCrack
from fli_app.models.context import RunContext
from fli_app.models.crack_growth.case_keys import CrackGrowthCase
from fli_app.models.crack_growth.residual_stress_keys import (
    DiffractionProfile,
    IdealisedWelds,
    MeasuredProfile,
    NoResidualStress,
)

_MOST_MEAN_COMPRESSION = 0.1  # of the largest stress, in a profile that should balance
_HIGHEST_RESIDUAL_STRESS = 400  # ksi
_MOST_ANGLE_SHIFT = 0.05  # of the angle without stress


def with_residual_stress(geometry: Geometry, case: CrackGrowthCase, context: RunContext) -> Geometry:
    """Add the case's residual stress, if it has one, to its geometry."""
    section = case.residual_stress
    if isinstance(section, NoResidualStress):
        return geometry
    if not isinstance(geometry, MiddleCrack):
        raise FliError("Residual stress needs a centre crack or a stiffened panel.")

    if isinstance(section, IdealisedWelds):
        residual = ResidualStress.of_welds(section.pitch, section.band_width, section.stress, on_weld=section.on_weld)
        context.input_warnings += case.geometry.weld_warnings(geometry, section)
    else:
        if isinstance(section, MeasuredProfile):
            distances, stresses = _read_measured_profile(section, context)
        else:
            assert isinstance(section, DiffractionProfile)
            distances, stresses = _read_diffraction_profile(section, context)
        residual = ResidualStress.measured(distances, stresses)
        for doubt in _profile_doubts(distances, stresses, residual, geometry, case.initial_crack):
            context.input_warnings.append(FliWarning("doubtful_residual", f"The profile of residual stress {doubt}"))

    largest = max(abs(stress) for stress in residual.stresses)
    if largest > _HIGHEST_RESIDUAL_STRESS:
        stress_text = context.units.stress.text(largest)
        raise FliError(f"The residual stress reaches {stress_text}, which no metal holds. Check it.")
    return replace(geometry, residual=residual)


def _read_measured_profile(section: MeasuredProfile, context: RunContext) -> tuple[FloatArray, FloatArray]:
    """Give the distances and the stresses."""
    path = context.input_file(section.file)
    profile = read_stress_profile(path, length_unit=section.length_unit, stress_unit=section.stress_unit)
    context.input_warnings += profile.warnings
    distances, stresses = profile.grid
    return distances / section.length_unit, stresses / section.stress_unit


def _read_diffraction_profile(section: DiffractionProfile, context: RunContext) -> tuple[FloatArray, FloatArray]:
    """Give the distances, and the stresses along the load."""
    path = context.input_file(section.file)
    profile = read_diffraction_angles(path, length_unit=section.length_unit)
    context.input_warnings += profile.warnings
    distances = profile.grid[0]
    angles = profile.grid[1:]
    if np.abs(angles - section.unstressed_angle).max() > _MOST_ANGLE_SHIFT * section.unstressed_angle:
        raise FliError("The file's angles are far from the one without stress. Each must be 2θ, in degrees.")
    stiffness = crystal_stiffness(section.elastic_constants or IRON_ELASTIC_CONSTANTS)
    strains = lattice_strain(angles, section.unstressed_angle)
    stresses = stiffness["xyz".index(section.along_load)] @ strains
    return distances / section.length_unit, stresses


def _profile_doubts(
    distances: FloatArray,
    stresses: FloatArray,
    residual: ResidualStress,
    plate: MiddleCrack,
    initial_crack: float | None,
) -> Iterator[str]:
    """Say what is doubtful about a measured profile, each as the rest of a sentence about it."""
    farthest = np.abs(distances).max()
    if farthest > 1.02 * plate.half_width:
        yield "runs past the plate's edge. Its distances must be from the crack's middle."
    is_on_one_side = distances.min() * distances.max() > 0
    if is_on_one_side and np.abs(distances).min() > (initial_crack or math.inf) / 2:
        yield "starts far from the crack's middle. Up to its first point, that point's stress was taken."
    mean_stress = np.trapezoid(residual.stresses, residual.distances) / farthest
    spans_the_plate = farthest > 0.9 * plate.half_width
    if spans_the_plate and mean_stress < -_MOST_MEAN_COMPRESSION * np.abs(stresses).max():
        yield "is in compression on the whole, where it should balance. Check its zero."
