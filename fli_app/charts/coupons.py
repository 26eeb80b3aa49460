"""The charts of a proof, of a lot trial and of a coupon design."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from fli_app.charts.chart import Chart, Curve, CurveStyle, LimitLine
from fli_app.charts.series import LOOKS, span
from fli_app.common.units import Units
from fli_app.services.lab import proof
from fli_app.services.lab.design_wording import error_range
from fli_app.services.lab.lot_trial import LotTrial
from fli_app.solver.coupon_design import CouponDesign
from fli_app.solver.lot_trial import TRIAL_LIFE

_WIDEST_ERROR = 60  # per cent
_LONGEST_TRIAL_SHOWN = 150  # per cent of the life
TRIAL_TITLE = "Estimate ÷ applied life"


def proof_charts(proofs: Sequence[proof.Proof], units: Units) -> list[Chart]:
    """Stress, cycles and damage."""
    x, charts = [row.applied.cycles for row in proofs], []
    titles = (f"Stress range ({units.stress.symbol})", "Cycles", "Damage (%)")
    for index, (title, per) in enumerate(zip(titles, (units.stress.per_internal, 1, 100), strict=True)):
        band = ([100 * row.band.low for row in proofs], [100 * row.band.high for row in proofs]) if index == 2 else None
        curves = [
            Curve("Inferred", x, [per * row.inferred[index] for row in proofs], "accent", band=band),
            Curve("Applied", x, [per * row.applied[index] for row in proofs], "al6061", CurveStyle.DASHED),
        ]

        def read_out(at: int, first: int = (3, 0, 6)[index]) -> str:
            applied, inferred, error = proof.row_of(proofs[at], units)[first : first + 3]
            return f"At {x[at]:,.0f} cycles\nApplied: {applied}\nInferred: {inferred}\nError: {error}"

        charts.append(Chart(title, "Applied cycles", curves, x_range=(0, 1.04 * x[-1]), read_at=x, read_out=read_out))
    return charts


def trial_chart(trial: LotTrial) -> Chart:
    """How each pair of a lot trial reads over its life. The upright line is where the pairs are compared."""
    curves = []
    for pair, (colour, symbol) in zip(trial.pairs, cycle(LOOKS)):
        applied = [100 * row.applied.damage for row in pair.proofs]
        ratios = [row.inferred.damage / row.applied.damage for row in pair.proofs]
        curves.append(
            Curve(pair.log.name, applied, ratios, colour, symbol=symbol, listed=len(trial.pairs) <= len(LOOKS))
        )
    points = [(curve.name, x, y) for curve in curves for x, y in zip(curve.x, curve.y, strict=True)]

    def read_out(index: int) -> str:
        name, applied_life, ratio = points[index]
        return f"{name}\nApplied: {applied_life:.0f} %\nEstimate: {applied_life * ratio:.0f} %"

    longest = max((x for _, x, _ in points), default=0)
    return Chart(
        TRIAL_TITLE,
        "Applied life (%)",
        [curve for curve in curves if curve.x],
        limits=[LimitLine(1, "", "muted")],
        marks=[100 * TRIAL_LIFE],
        x_range=(0, 1.04 * min(max(longest, 100), _LONGEST_TRIAL_SHOWN)),
        read_at=[x for _, x, _ in points],
        read_at_y=[y for _, _, y in points],
        read_out=read_out,
        empty="No ticked test is an assembly with a logged load.",
    )


def design_charts(design: CouponDesign, units: Units) -> tuple[Chart, Chart]:
    """The growth of both cracks, and the error that misreading them can cause."""
    x, per = design.cycles.tolist(), units.length.per_internal
    both = list(zip(design.coupons, LOOKS, strict=False))
    growth = Chart(
        f"Crack length 2a ({units.length.symbol})",
        "Cycles",
        [Curve(c.material.name, x, (c.lengths * per).tolist(), colour, CurveStyle.CURVE) for c, (colour, _) in both],
        limits=[
            LimitLine(c.longest * per, "Spent", colour) for c, (colour, _) in sorted(both, key=lambda b: -b[0].longest)
        ],
        x_range=(0, x[-1]),
        read_at=x,
        read_out=lambda at: "\n".join(
            [
                f"{x[at]:,.0f} cycles",
                *(f"{c.material.name}: {units.length.text(c.lengths[at])}" for c, _ in both if c.lengths[at] > 0),
            ]
        ),
    )
    names = [name.capitalize() for name in proof.QUANTITIES]
    curves = [
        Curve(
            name + ", lowest" * (not side),
            x,
            (100 * errors[side]).tolist(),
            colour,
            CurveStyle.CURVE,
            listed=bool(side),
        )
        for name, errors, colour in zip(names, design.errors, ("teal", "violet", "text"), strict=True)
        for side in (1, 0)
    ]
    reach = min(max(np.abs(span([100 * design.errors[:, :, 5:].ravel()]))), _WIDEST_ERROR)
    return growth, Chart(
        f"Worst error from readings of ±{units.length.text(design.brief.accuracy)} (%)",
        "Cycles",
        curves,
        limits=[LimitLine(0, "", "muted")],
        x_range=(0, x[-1]),
        y_range=(-reach, reach),
        read_at=x,
        read_out=lambda at: "\n".join(
            [
                f"{x[at]:,.0f} cycles",
                *(f"{name}: {error_range(*own[:, at])}" for name, own in zip(names, design.errors, strict=True)),
            ]
        ),
        empty="At no time do readings of this accuracy give a sure solution.",
    )
