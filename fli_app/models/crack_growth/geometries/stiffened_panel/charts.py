"""The charts of a stiffened panel: how the stiffeners change K, and what they and their rivets carry."""

from dataclasses import replace

from fli_app.charts.chart import Chart, LimitLine
from fli_app.charts.series import lines_chart
from fli_app.common.arrays import FloatArray
from fli_app.common.units import Unit, Units
from fli_app.joints.stiffened_panel import StiffenedPanel
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.interface import Figure


def stiffener_charts(analysis: CrackAnalysis, panel: StiffenedPanel, units: Units) -> list[Figure]:
    """Plot each against the crack length, under the highest recurring load. Upright lines mark the stiffeners."""
    lengths = panel.response.lengths
    lengths = lengths[lengths <= max(0.9 * panel.half_width, analysis.final_length, lengths[0])]

    def chart(title: str, y: FloatArray, strength: float | None = None) -> Chart:
        x = lengths * units.length.per_internal
        return replace(
            lines_chart(title, analysis.length_label(units), [(title, x, y)]),
            upright_lines=(panel.stiffener_positions * units.length.per_internal).tolist(),
            limits=[LimitLine(strength, "Strength", "life_used")] if strength else [],
            y_range=(0, 1.1 * max(y.max(), strength or 0, 1e-9)),
        )

    def load_chart(name: str, per_unit_stress: FloatArray, strength: float | None, unit: Unit) -> Chart:
        y = per_unit_stress * analysis.problem.loads.highest * unit.per_internal
        return chart(f"{name} ({unit.symbol})", y, strength * unit.per_internal if strength else None)

    stiffener_stresses, rivet_forces = panel.stiffener_and_rivet_loads(lengths)
    charts: list[Figure] = [
        chart("K ÷ that of the bare sheet, C", panel.stiffener_factor(lengths)),
        load_chart("Stiffener's stress", stiffener_stresses, panel.tensile_strength, units.stress),
    ]
    if panel.rivet_pitch:
        charts.append(load_chart("Rivet's force", rivet_forces, panel.rivet_strength, units.force))
    return charts
