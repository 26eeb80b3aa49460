"""The parts of a bridge's explanation that set out the method: the allowance for heavy loads, and a calibration."""

from fli_app.common.blocks import Block, Cell, Heading, Paragraph, Table
from fli_app.common.units import INCH, Units
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.presentation import formulas, traffic_wording
from fli_app.services.presentation.formulas import named
from fli_app.solver.band import PRIOR_SD
from fli_app.solver.calibration import Calibration

_ALLOWANCE_SYMBOLS: list[tuple[Cell, str]] = [
    (formulas.SAMPLE, "One sample of the stress range. The band is made from many such samples"),
    (formulas.HEAVIEST_STRESS, "The stress range of the heaviest load so far"),
    (formulas.USUAL_STRESS, "The stress range of the usual load"),
    (formulas.OPENING_SHARE, "The share of the heaviest load at which the crack opens"),
    (
        formulas.WEIGHT,
        "The strength of the effect. It is not known, so it is sampled evenly from 0 to 1. Until the cracks have "
        "grown enough to show the stress, it is 1",
    ),
]
_SPELL_TITLES = (
    "Coupon pair",
    "Up to the",
    formulas.HEAVIEST_STRESS,
    "Heaviest load",
    formulas.USUAL_STRESS,
    formulas.OPENING_SHARE,
    "Share of the pair's life",
)


def allowance_blocks(detail: BridgeDetail, units: Units) -> list[Block]:
    """Explain the allowance for retardation. There is none before the first reading."""
    assessment = detail.assessment
    read_pairs = [pair for pair in detail.pairs if pair.history.readings]
    if not read_pairs or assessment.life is None or assessment.high_without_allowance is None:
        return []
    high_ends = [
        ("Without the allowance", f"{assessment.high_without_allowance * 100:.1f} %"),
        ("With the allowance", f"{assessment.life.high * 100:.1f} %"),
    ]
    spells = [row for pair in read_pairs for row in traffic_wording.spell_rows(detail.logbook, pair, units)]
    return [
        Heading("Allowance for heavy loads (retardation)"),
        Paragraph(
            "After a heavy crossing, the coupons' cracks grow more slowly under lighter ones. The bridge may then have "
            "used more of its life than the coupons show. FLI allows for this by raising the top of the band. "
            "The estimate does not change."
        ),
        Table(("", "Top of the band"), high_ends, right={1}),
        formulas.RAISED_SAMPLE,
        Table(("Symbol", "Meaning"), _ALLOWANCE_SYMBOLS),
        Table(_SPELL_TITLES, spells, right={2, 4, 5, 6}),
        Paragraph(
            "The allowance was checked against a model of crack closure, not against tests under mixed traffic.", "note"
        ),
    ]


def calibration_blocks(calibration: Calibration) -> list[Block]:
    """Set out a calibration: its formulas, each coupon's constants and limits, its scatter and its source."""
    law_titles = ("Coupon", named("Load on the crack", formulas.DELTA_K), formulas.COEFFICIENT, formulas.RATE_EXPONENT)
    limit_titles = ("Coupon", named("Highest load", formulas.DELTA_K), named("Longest crack", formulas.TIP_TO_TIP))
    limits = [
        (coupon.material, INCH.intensity.text(coupon.delta_k_limit), INCH.length.text(coupon.longest_usable))
        for coupon in calibration.coupons
    ]
    uncertainties = [
        ("Scatter of the growth rate, in ln(rate)", f"{calibration.scatter:g}"),
        ("Correlation of that scatter between the two coupons", f"{calibration.scatter_correlation:g}"),
        ("Spread of a weak prior about the reference stress, in ln(stress)", f"{PRIOR_SD:g}"),
    ]
    return [
        Heading(f"Calibration {calibration.name}"),
        Paragraph(
            "The calibration says how fast each coupon's crack grows. In these formulas, “a” is half the length from "
            "tip to tip, and the constants are in inches and ksi."
        ),
        formulas.STRESS_INTENSITY,
        formulas.PARIS_LAW,
        Paragraph("While the constants stay the same, growing from the starting length takes this many cycles:"),
        formulas.CYCLES_OF_GROWTH,
        Table(law_titles, _law_rows(calibration), right={2, 3}),
        Paragraph("A coupon is usable up to these limits:"),
        Table(limit_titles, limits, right={1, 2}),
        Paragraph("The band includes the error of measuring the first and the last lengths, and these:"),
        Table(("Uncertainty", "Value"), uncertainties, right={1}),
        Paragraph(f"Source: {calibration.source}.", "note"),
    ]


def _law_rows(calibration: Calibration) -> list[tuple[Cell, ...]]:
    """Give a row for each straight piece of each coupon's growth law."""
    rows: list[tuple[Cell, ...]] = []
    for coupon in calibration.coupons:
        if coupon.upper_line:
            pieces = [
                (f"up to {coupon.transition:.2f}", coupon.line),
                (f"above {coupon.transition:.2f}", coupon.upper_line),
            ]
        else:
            pieces = [("all values", coupon.line)]
        for extent, line in pieces:
            rows.append((coupon.material, extent, formulas.power_of_ten(line.coefficient), f"{line.exponent:g}"))
    return rows
