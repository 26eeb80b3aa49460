"""The figures of a corner crack: its fronts, the K at its tips, and its shape."""

import numpy as np

from fli_app.charts.pictures import CrackFront, CrackFrontsPicture
from fli_app.charts.series import lines_chart
from fli_app.common.formatting import count_text
from fli_app.common.units import Units
from fli_app.joints.corner_crack import CornerCrack
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.interface import Figure

_STEPS_BETWEEN_FRONTS = 10
_POINTS_ON_A_FRONT = 50


def crack_front_figures(analysis: CrackAnalysis, crack: CornerCrack, units: Units) -> list[Figure]:
    """Give the picture of the fronts, and charts of Kmax and of a ÷ c against the length c on the surface."""
    c, a = analysis.growth.sizes
    x = c * units.length.per_internal
    x_label = analysis.length_label(units)
    is_corner = a <= crack.thickness
    k_at_c, k_at_a = analysis.intensities_under(analysis.problem.loads.highest) * units.intensity.per_internal
    intensities = [("On the surface", x, k_at_c), ("In the bore", x[is_corner], k_at_a[is_corner])]
    if crack.oblique:
        intensities.append(("On the back face", x[~is_corner], k_at_a[~is_corner]))
    return [
        _fronts_picture(analysis, crack, units),
        lines_chart(f"Kmax ({units.intensity.symbol})", x_label, intensities),
        lines_chart("Shape a ÷ c, to break-through", x_label, [("a ÷ c", x[is_corner], (a / c)[is_corner])]),
    ]


def _fronts_picture(analysis: CrackAnalysis, crack: CornerCrack, units: Units) -> CrackFrontsPicture:
    """Show fronts at equal counts of cycles, until the crack is a few thicknesses long. Later ones say no more."""
    growth = analysis.growth
    breakthrough = analysis.breakthrough
    length_shown = max(2.5 * crack.thickness, 1.2 * breakthrough.length) if breakthrough else analysis.final_length
    cycles_shown = float(np.interp(length_shown, growth.lengths, growth.cycles))
    front_cycles = np.linspace(0, cycles_shown, _STEPS_BETWEEN_FRONTS + 1)
    lengths, depths = growth.sizes[:, growth.cycles.searchsorted(front_cycles - 1e-9 * cycles_shown)]

    last_front = f"c = {units.length.fine_text(lengths[-1])}"
    if cycles_shown >= _STEPS_BETWEEN_FRONTS:
        spacing = count_text(cycles_shown / _STEPS_BETWEEN_FRONTS)
        caption = f"A front every {spacing} {analysis.life_unit}, to {last_front}"
    else:
        caption = f"The front at {last_front}"
    return CrackFrontsPicture(
        title="Crack fronts",
        width=1.15 * max(lengths[-1], crack.thickness),
        thickness=crack.thickness,
        fronts=[_front(crack, c, a) for c, a in zip(lengths, depths, strict=True)],
        left_label="Hole",
        top_label=f"t = {units.length.fine_text(crack.thickness)}",
        caption=caption,
    )


def _front(crack: CornerCrack, c: float, a: float) -> CrackFront:
    """Trace the part of a quarter ellipse that lies in the sheet, or a straight front where the run takes it as one."""
    is_through = a > crack.thickness
    y = np.sin(np.linspace(0, np.pi / 2, _POINTS_ON_A_FRONT)) * min(a, crack.thickness)
    is_straight = is_through and not crack.oblique
    x = np.full_like(y, c) if is_straight else c * np.sqrt(1 - (y / a) ** 2)
    return CrackFront(np.array([x, y]), colour="al6061" if is_through else "accent")
