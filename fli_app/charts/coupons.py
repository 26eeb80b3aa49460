"""The charts of a proof, of a lot trial and of a coupon design."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fli_app.charts.chart import Chart, Curve, CurveStyle, LimitLine
from fli_app.charts.series import SERIES_STYLES, SeriesStyle, axis_range
from fli_app.charts.specimen_curves import MOST_IN_WIDE_LEGEND, styles_or_default
from fli_app.common.units import Units
from fli_app.services.lab import proof
from fli_app.services.lab.design_wording import error_range
from fli_app.services.lab.lot_trial import LotTrial
from fli_app.solver.coupon_design import CouponDesign
from fli_app.solver.lot_trial import TRIAL_LIFE

_WIDEST_ERROR = 60  # per cent
_EARLY_POINTS = 5  # the errors at a design's first points do not set the range of the axis
_LONGEST_TRIAL_SHOWN = 150  # per cent of the life
_X_HEADROOM = 1.04  # the end of the x axis over the last x
TRIAL_TITLE = "Estimated ÷ applied life"

# Where `proof.row_of` has the applied value, the inferred value and the error of each quantity.
_CYCLES_CELLS = slice(0, 3)
_STRESS_CELLS = slice(3, 6)
_DAMAGE_CELLS = slice(6, 9)


class _TrialPoint(NamedTuple):
    """One reading of a pair in a lot trial."""

    pair_name: str
    applied_life: float  # per cent
    estimate_over_applied: float


def proof_charts(proofs: Sequence[proof.Proof], units: Units) -> list[Chart]:
    """Make three charts of inferred against applied values: of the stress range, the cycles and the damage."""
    applied_cycles = [row.applied.cycles for row in proofs]

    def chart(
        title: str,
        value_of: Callable[[proof.ProofFigures], float],
        cells: slice,
        band: tuple[list[float], list[float]] | None = None,
    ) -> Chart:
        def read_out(index: int) -> str:
            applied, inferred, error = proof.row_of(proofs[index], units)[cells]
            return f"At {applied_cycles[index]:,.0f} cycles\nApplied: {applied}\nInferred: {inferred}\nError: {error}"

        inferred_values = [value_of(row.inferred) for row in proofs]
        applied_values = [value_of(row.applied) for row in proofs]
        return Chart(
            title,
            "Applied cycles",
            [
                Curve("Inferred", applied_cycles, inferred_values, "accent", band=band),
                Curve("Applied", applied_cycles, applied_values, "al6061", style=CurveStyle.DASHED),
            ],
            x_range=(0, _X_HEADROOM * applied_cycles[-1]),
            read_out_x=applied_cycles,
            read_out=read_out,
        )

    stress = units.stress
    damage_band = ([100 * row.band.low for row in proofs], [100 * row.band.high for row in proofs])
    return [
        chart(f"Stress range ({stress.symbol})", lambda figures: stress.per_internal * figures.stress, _STRESS_CELLS),
        chart("Cycles", lambda figures: figures.cycles, _CYCLES_CELLS),
        chart("Damage (% of life)", lambda figures: 100 * figures.damage, _DAMAGE_CELLS, band=damage_band),
    ]


def trial_chart(trial: LotTrial, styles: Sequence[SeriesStyle] = ()) -> Chart:
    """Chart how each pair of a lot trial reads over its life. The upright line is where the pairs are compared."""
    has_legend = len(trial.pairs) <= MOST_IN_WIDE_LEGEND
    curves = []
    points = []
    for pair, (colour, symbol) in zip(trial.pairs, styles_or_default(styles, len(trial.pairs)), strict=True):
        x = [100 * row.applied.damage for row in pair.proofs]
        y = [row.inferred.damage / row.applied.damage for row in pair.proofs]
        if x:
            curves.append(Curve(pair.log.name, x, y, colour, symbol=symbol, in_legend=has_legend))
        for applied_life, estimate_over_applied in zip(x, y, strict=True):
            points.append(_TrialPoint(pair.log.name, applied_life, estimate_over_applied))

    def read_out(index: int) -> str:
        point = points[index]
        estimate = point.applied_life * point.estimate_over_applied
        return f"{point.pair_name}\nApplied: {point.applied_life:.0f} %\nEstimate: {estimate:.0f} %"

    longest = max((point.applied_life for point in points), default=0)
    return Chart(
        TRIAL_TITLE,
        "Applied life (%)",
        curves,
        limits=[LimitLine(1, "", "muted")],
        upright_lines=[100 * TRIAL_LIFE],
        x_range=(0, _X_HEADROOM * min(max(longest, 100), _LONGEST_TRIAL_SHOWN)),
        read_out_x=[point.applied_life for point in points],
        read_out_y=[point.estimate_over_applied for point in points],
        read_out=read_out,
        empty_text="No ticked test is an assembly with a logged load.",
    )


def design_charts(design: CouponDesign, units: Units) -> tuple[Chart, Chart]:
    """Chart the growth of both cracks of a design, and the error that misreading them can cause."""
    return _design_growth_chart(design, units), _design_error_chart(design, units)


def _design_growth_chart(design: CouponDesign, units: Units) -> Chart:
    cycles = design.cycles.tolist()
    length = units.length
    curves = []
    limits = []
    for coupon, (colour, _) in zip(design.coupons, SERIES_STYLES, strict=False):
        tip_to_tip = (coupon.tip_to_tip * length.per_internal).tolist()
        curves.append(Curve(coupon.material.name, cycles, tip_to_tip, colour, style=CurveStyle.CURVE))
        limits.append(LimitLine(coupon.longest * length.per_internal, "Longest usable crack", colour))
    first, second = design.coupons
    if second.longest > first.longest:  # the higher line comes first
        limits.reverse()

    def read_out(index: int) -> str:
        lines = [f"{cycles[index]:,.0f} cycles"]
        for coupon in design.coupons:
            if coupon.tip_to_tip[index] > 0:
                lines.append(f"{coupon.material.name}: {length.text(coupon.tip_to_tip[index])}")
        return "\n".join(lines)

    return Chart(
        f"Crack length 2a ({length.symbol})",
        "Cycles",
        curves,
        limits=limits,
        x_range=(0, cycles[-1]),
        read_out_x=cycles,
        read_out=read_out,
    )


def _design_error_chart(design: CouponDesign, units: Units) -> Chart:
    cycles = design.cycles.tolist()
    names = [name.capitalize() for name in proof.QUANTITIES]
    curves = []
    for name, (lowest, highest), colour in zip(names, design.errors, ("teal", "violet", "text"), strict=True):
        curves.append(Curve(name, cycles, (100 * highest).tolist(), colour, style=CurveStyle.CURVE))
        curves.append(
            Curve(f"{name}, lowest", cycles, (100 * lowest).tolist(), colour, style=CurveStyle.CURVE, in_legend=False)
        )
    later_errors = 100 * design.errors[:, :, _EARLY_POINTS:].ravel()
    widest = min(max(np.abs(axis_range([later_errors]))), _WIDEST_ERROR)

    def read_out(index: int) -> str:
        lines = [f"{cycles[index]:,.0f} cycles"]
        for name, (lowest, highest) in zip(names, design.errors, strict=True):
            lines.append(f"{name}: {error_range(lowest[index], highest[index])}")
        return "\n".join(lines)

    return Chart(
        f"Error if misread by ±{units.length.text(design.requirements.accuracy)} (%)",
        "Cycles",
        curves,
        limits=[LimitLine(0, "", "muted")],
        x_range=(0, cycles[-1]),
        y_range=(-widest, widest),
        read_out_x=cycles,
        read_out=read_out,
        empty_text="Readings of this accuracy are too coarse to give a solution at any point in the life.",
    )
