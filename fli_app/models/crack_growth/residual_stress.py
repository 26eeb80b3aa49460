"""From a case's `[geometry]` and `[residual_stress]`, and the files that they name, to the engine's geometry."""

import math
from dataclasses import replace

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.exchange.curves.reader import read_columns, read_pairs
from fli_app.fracture.geometry import CentreCrack, Geometry, MiddleCrack
from fli_app.fracture.residual_stress import IRON, ResidualStress, crystal_stiffness, lattice_strain
from fli_app.joints.oblique import AXES, FACES, LOADS, ObliqueTable
from fli_app.joints.stiffened_panel import StiffenedPanel
from fli_app.models.case_schema import TypedSection
from fli_app.models.crack_growth.case_keys import AfterBreakthrough, CrackGrowthCase, GeometryTable, PanelTable
from fli_app.models.crack_growth.residual_stress_keys import Diffraction, Measured, NoResidualStress, Welds
from fli_app.models.rate_laws.material import RunContext, require_units, stress_of

_UNBALANCED = 0.1  # of the largest stress
_MOST_RESIDUAL = 400  # ksi


def geometry_of(case: CrackGrowthCase, setting: RunContext) -> Geometry:
    section = case.geometry
    geometry: Geometry = section.model(**section.arguments(), **_from_file(section, setting))
    if isinstance(case.residual_stress, NoResidualStress):
        return geometry
    if not isinstance(geometry, MiddleCrack):
        raise FliError("Residual stress is for a centre crack or a stiffened panel.")
    residual = _residual(case, geometry, setting)
    if (most := max(map(abs, residual.stresses))) > _MOST_RESIDUAL:
        raise FliError(
            f"The residual stress reaches {setting.units.stress.text(most)}, which no metal holds. Check it."
        )
    if (
        isinstance(welds := case.residual_stress, Welds)
        and isinstance(geometry, StiffenedPanel)
        and not geometry.rivet_pitch
    ):
        same = math.isclose(welds.pitch, geometry.pitch, rel_tol=1e-3) and welds.on_weld == (
            geometry.centre != "between"
        )
        message = (
            "The welds of the residual stress are not where the welded stiffeners are. Check their pitch and place."
        )
        setting.notes += [FliWarning("doubtful_residual", message)] * (not same)
    return replace(geometry, residual=residual)


def _from_file(section: TypedSection, setting: RunContext) -> dict[str, object]:
    """The geometry's fields that a file gives."""
    if isinstance(section, AfterBreakthrough) and section.file:
        return {"oblique": _oblique(section.file, setting)}
    if isinstance(section, PanelTable) and section.file and section.length_unit:
        headings, (lengths, values) = read_pairs(setting.path(section.file), is_beta=True)
        require_units(section.file, headings, {"inch": section.length_unit})
        return {"table": (tuple((lengths / section.length_unit).tolist()), tuple(values.tolist()))}
    if not isinstance(section, GeometryTable):
        return {}
    headings, (lengths, values) = read_pairs(setting.path(section.file), is_beta=section.values == "beta")
    require_units(section.file, headings, {"inch": section.length_unit, "ksi*inch^0.5": section.k_unit})
    if section.k_unit and section.reference_load:
        values = values / section.k_unit / stress_of(section.reference_load, CentreCrack(**section.arguments()))
    lengths = lengths / section.length_unit
    return {"lengths": tuple(lengths.tolist()), "values": tuple(values.tolist()), "is_beta": section.values == "beta"}


def _oblique(file: str, setting: RunContext) -> ObliqueTable:
    headings, grid = read_columns(setting.path(file), "headed columns")
    columns = {name_key(heading.replace("_", " ")): own for heading, own in zip(headings, grid, strict=True)}
    names = [[f"{face} {load}" for face in FACES] for load in LOADS]
    stray = [name for name in columns if name not in (*AXES, *np.ravel(names))]
    if stray or len(columns) < len(headings) or not columns.keys() >= set(AXES):
        raise FliError(
            f"A table of oblique cracks has the headings {', '.join(AXES)}, then any of: {', '.join(np.ravel(names))}. "
            f"Each stands once.{f' This one has {quoted(stray[0])}.' if stray else ''}"
        )
    factors = [[columns.get(name, np.full(grid.shape[1], np.nan)) for name in row] for row in names]
    return ObliqueTable.from_rows(np.array([columns[axis] for axis in AXES]), np.moveaxis(np.array(factors), -1, 0))


def _residual(case: CrackGrowthCase, plate: MiddleCrack, setting: RunContext) -> ResidualStress:
    section = case.residual_stress
    if isinstance(section, Welds):
        return ResidualStress.of_welds(section.pitch, section.band_width, section.stress, on_weld=section.on_weld)
    if isinstance(section, Measured):
        headings, (at, stresses) = read_columns(setting.path(section.file), "two columns: distance, then stress", 2)
        require_units(section.file, headings, {"inch": section.length_unit, "ksi": section.stress_unit})
        return _profile(at / section.length_unit, stresses / section.stress_unit, case, plate, setting)
    assert isinstance(section, Diffraction)
    headings, grid = read_columns(setting.path(section.file), "four columns: distance, then 2θ along x, y and z", 4)
    require_units(section.file, headings[:1], {"inch": section.length_unit})
    if np.abs(grid[1:] - section.unstressed_angle).max() > 0.05 * section.unstressed_angle:
        raise FliError("The file's angles are far from the one without stress. Each must be 2θ, in degrees.")
    stiffness = crystal_stiffness(
        [given or iron for given, iron in zip((section.C11, section.C12, section.C44), IRON, strict=True)]
    )
    stresses = stiffness["xyz".index(section.along_load)] @ lattice_strain(grid[1:], section.unstressed_angle)
    return _profile(grid[0] / section.length_unit, stresses, case, plate, setting)


def _profile(
    at: FloatArray, stresses: FloatArray, case: CrackGrowthCase, plate: MiddleCrack, setting: RunContext
) -> ResidualStress:
    residual, reached, doubts = ResidualStress.measured(at, stresses), np.abs(at).max(), []
    if reached > 1.02 * plate.half_width:
        doubts.append("runs past the plate's edge. Its distances must be from the crack's middle.")
    if at.min() * at.max() > 0 and np.abs(at).min() > (case.initial_crack or math.inf) / 2:
        doubts.append("starts far from the crack's middle. Up to its first point, that point's stress was taken.")
    mean = np.trapezoid(residual.stresses, residual.distances) / reached
    if reached > 0.9 * plate.half_width and mean < -_UNBALANCED * np.abs(stresses).max():
        doubts.append("is in compression on the whole, where it should balance. Check its zero.")
    setting.notes += [FliWarning("doubtful_residual", f"The profile of residual stress {doubt}") for doubt in doubts]
    return residual
