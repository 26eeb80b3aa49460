"""A calibration's growth laws, scatter and limits as formulas and tables, for the window and the certificate."""

from fli_app.common.blocks import Block, Heading, Paragraph, Table
from fli_app.common.units import Units
from fli_app.services.lab.formulas import typeset, units_note
from fli_app.solver.calibration import Calibration, CouponLaw, ParisLine


def calibration_blocks(calibration: Calibration, units: Units) -> list[Block]:
    law_rows = [row for coupon in calibration.coupons for row in _law_rows(coupon, units)]
    limit_rows = [
        (coupon.material, units.intensity.text(coupon.delta_k_limit), units.length.text(coupon.longest_usable))
        for coupon in calibration.coupons
    ]
    scatter_rows = [
        ("Scatter between coupons, as a standard deviation of ln(rate)", f"{calibration.scatter:g}"),
        ("Correlation between the two coupons of a pair", f"{calibration.scatter_correlation:g}"),
    ]
    coupon_rows = [
        ("Highest stress range", units.stress.text(calibration.highest_stress)),
        ("Coupon width", units.length.text(calibration.width)),
        ("Pre-crack stress range", units.stress.text(calibration.precrack_stress)),
        ("Crack length as delivered, tip to tip", units.length.text(calibration.standard_tip_to_tip)),
    ]
    return [
        Heading("Growth laws"),
        typeset("da/dN = C ΔK^n, where ΔK = Δσ √(π a)"),
        Paragraph(f"Δσ is the stress range, and a is half the tip-to-tip length. {units_note(units)}", "note"),
        Table(("Coupon", "For ΔK", "C", "n"), law_rows, right={2, 3}),
        Table(("Scatter", "Value"), scatter_rows, right={1}),
        Heading("Limits"),
        Table(("Coupon", "Highest ΔK", "Longest crack, tip to tip"), limit_rows, right={1, 2}),
        Table(("The calibration holds for", "Value"), coupon_rows, right={1}),
    ]


def _law_rows(coupon: CouponLaw, units: Units) -> list[tuple[str, ...]]:
    """Give a row for each straight line of a coupon's law."""

    def row(line: ParisLine, delta_k_range: str) -> tuple[str, ...]:
        coefficient = line.coefficient * units.rate.per_internal / units.intensity.per_internal**line.exponent
        return coupon.material, delta_k_range, f"{coefficient:.5e}", f"{line.exponent:.6g}"

    if coupon.upper_line is None:
        return [row(coupon.line, f"up to {units.intensity.text(coupon.delta_k_limit)}")]
    transition = units.intensity.text(coupon.transition)
    return [row(coupon.line, f"up to {transition}"), row(coupon.upper_line, f"above {transition}")]
