"""How a bridge's life consumed was worked out: inputs, constants, formulas and steps, to be checked by hand."""

from dataclasses import replace

from fli_app.common.blocks import Block, Cell, Formula, Heading, Paragraph, Table, sup
from fli_app.common.formatting import percent_text
from fli_app.common.units import Unit, Units
from fli_app.records.bridges import BRIDGE
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.assessment.evaluation import EvaluatedPair, service_life
from fli_app.services.assessment.record_warnings import entry_name
from fli_app.services.presentation import formulas, type_wording, wording
from fli_app.services.presentation.formulas import named
from fli_app.services.presentation.method_explanation import allowance_blocks, calibration_blocks
from fli_app.solver.coupon_growth import delta_k
from fli_app.solver.damage import Status
from fli_app.solver.inferred_loading import LoadingBasis, cycles_of_each_coupon

_PRINCIPLE = (
    "Both coupons stretch with the bridge, but a higher stress speeds up one crack more than the other. "
    "The two crack lengths therefore give two unknowns: the stress range and the number of cycles. "
    "Those two give the life consumed."
)
_BASIS_TEXTS = {
    LoadingBasis.NO_GROWTH: "Neither crack has grown, so the coupons show no use.",
    LoadingBasis.ROOT: "FLI finds the stress range at which both cracks need the same number of cycles.",
    LoadingBasis.AL2024_ALONE: (
        "No stress fits both cracks. FLI uses the 2024-T3 coupon alone, at the bridge type's reference stress."
    ),
    LoadingBasis.AL6061_ALONE: (
        "Only the 6061-T6 crack has grown. FLI uses it alone, at the bridge type's reference stress."
    ),
    LoadingBasis.INCOMPLETE: (
        "A length is missing, too long to use or shorter than before, so FLI keeps the last usable one. It uses the "
        "coupon that shows more life consumed, at the last stress that both cracks gave, or else the reference stress."
    ),
}
_LEAST_SHOWN_DIFFERENCE = 0.0005  # of life, which is shown to a tenth of a percent


def explain(detail: BridgeDetail, units: Units, first_heading: str = "Result") -> list[Block]:
    """Explain a bridge's life consumed: the result, each pair, their sum, the allowance, and each calibration used."""
    blocks: list[Block] = [Heading(first_heading), *_result_blocks(detail)]
    for pair in detail.pairs:
        blocks += _pair_blocks(detail, pair, units)
    blocks += _life_blocks(detail, units)
    blocks += allowance_blocks(detail, units)
    for calibration in dict.fromkeys(pair.batch.calibration.of_coupons for pair in detail.pairs):
        blocks += calibration_blocks(calibration)
    return blocks


def _result_blocks(detail: BridgeDetail) -> list[Block]:
    assessment = detail.assessment
    model = detail.logbook.model
    has_status = detail.logbook.bridge.kind == BRIDGE  # a lab assembly has none
    results = [("Life consumed", wording.life_text(assessment))]
    if assessment.life:
        results.append(("90 % band (the likely range)", wording.life_range(assessment.life)))
    if has_status:
        results.append(("Status", assessment.status.label))
    blocks: list[Block] = [Table((), results), Paragraph(_PRINCIPLE)]
    if has_status:
        rules = [
            (Status.WATCH.label, "the top of the band reaches", percent_text(model.watch_threshold)),
            (Status.REVIEW.label, "the top of the band reaches", percent_text(model.review_threshold)),
            (Status.LIFE_USED.label, "the estimate reaches", percent_text(1)),
        ]
        blocks.append(Table(("Status", "Begins when", "Life"), rules, right={2}))
    blocks += [Paragraph(note.message, "note") for note in wording.notes(assessment)]
    return blocks


def _pair_blocks(detail: BridgeDetail, pair: EvaluatedPair, units: Units) -> list[Block]:
    title = f"Coupon pair {pair.pair_index + 1}"
    if pair.history.pair.assumed:
        title += " (assumed)"
    if not pair.history.readings:
        return [Heading(title), Paragraph("These coupons have not been read since their installation.")]
    kind = detail.logbook.bridge.kind
    row = pair.last_row
    span = f"From the {entry_name(pair.history.pair, kind)} to the {entry_name(pair.entry_at(row), kind)}."
    basis = LoadingBasis(int(pair.batch.loading.basis[row]))
    return [
        Heading(title),
        Paragraph(f"{span} {_BASIS_TEXTS[basis]}"),
        _growth_table(pair, units),
        _loading_table(detail, pair, units),
        *_pair_life_blocks(detail, pair, units),
    ]


def _precise_stress_unit(units: Units) -> Unit:
    """Give the unit of stress with two more decimals, for steps that are to be checked by hand."""
    return replace(units.stress, decimals=units.stress.decimals + 2)


def _precise_percent(life: float) -> str:
    return f"{life * 100:.1f} %"


def _growth_table(pair: EvaluatedPair, units: Units) -> Table:
    """Set out how each crack grew up to the pair's last reading, and the cycles that this takes."""
    batch = pair.batch
    row = pair.last_row
    stress = float(batch.loading.stress_range[row])
    coupon_stress = stress / batch.calibration.modulus_ratio
    starts = batch.series.start[:, row]
    ends = batch.loading.tip_to_tip[:, row]
    coupon_cycles = cycles_of_each_coupon(batch.calibration, starts, ends, stress)

    rows = []
    for coupon, start, end, cycles in zip(batch.calibration.coupons, starts, ends, coupon_cycles, strict=True):
        start_delta_k = float(delta_k(coupon_stress, start))
        end_delta_k = float(delta_k(coupon_stress, end))
        lengths = f"{units.length.number(start)} → {units.length.text(end)}"
        delta_ks = f"{units.intensity.number(start_delta_k)} → {units.intensity.text(end_delta_k)}"
        rows.append((coupon.material, lengths, delta_ks, f"{max(cycles, 0):,.0f}"))
    titles = (
        "Coupon",
        named("Crack length", formulas.TIP_TO_TIP),
        named("Load on the crack", formulas.DELTA_K),
        named("Cycles", formulas.CYCLES),
    )
    return Table(titles, rows, right={1, 2, 3})


def _loading_table(detail: BridgeDetail, pair: EvaluatedPair, units: Units) -> Table:
    """Set out the stress and the cycles that follow from the pair's last reading, and the type's S-N curve."""
    batch = pair.batch
    row = pair.last_row
    model = detail.logbook.model
    stress_unit = _precise_stress_unit(units)
    stress = float(batch.loading.stress_range[row])
    rows: list[tuple[Cell, str]] = [
        ("Measuring accuracy", f"±{units.length.text(batch.series.accuracy[row])}"),
        (named("Stress range in the bridge", formulas.STRESS), stress_unit.text(stress)),
    ]
    if batch.calibration.modulus_ratio != 1:
        coupon_stress = stress / batch.calibration.modulus_ratio
        rows.append(("Young's modulus of the part that carries the coupons", wording.member_text(model, units)))
        rows.append(("Stress range in the coupons, at the same strain", stress_unit.text(coupon_stress)))
    rows += [
        (named("Cycles", formulas.CYCLES), f"{float(batch.loading.cycles[row]):,.0f}"),
        (
            named("Reference stress range", formulas.REFERENCE_STRESS),
            stress_unit.text(model.curve.reference_stress_range),
        ),
        (named("Life at that stress", formulas.REFERENCE_CYCLES), f"{model.curve.reference_cycles:,.0f}"),
        (named("S-N exponent", formulas.SN_EXPONENT), f"{model.curve.exponent:g}"),
    ]
    return Table(("Quantity", "Value"), rows, right={1})


def _pair_life_blocks(detail: BridgeDetail, pair: EvaluatedPair, units: Units) -> list[Block]:
    """Show how the pair's life at the coupon site follows from its stress and cycles, and from the traffic log."""
    batch = pair.batch
    row = pair.last_row
    curve = detail.logbook.model.curve
    stress_unit = _precise_stress_unit(units)
    stress = float(batch.loading.stress_range[row])
    cycles = float(batch.loading.cycles[row])
    last_reading_life = float(curve.damage(stress, cycles))
    worked_formula = Formula.of(
        f"Life = ({cycles:,.0f} / {curve.reference_cycles:,.0f}) × ",
        f"({stress_unit.text(stress)} / {stress_unit.text(curve.reference_stress_range)})",
        sup(f"{curve.exponent:g}"),
        f" = {_precise_percent(last_reading_life)}",
    )
    blocks: list[Block] = [
        Paragraph("Miner's rule gives the life consumed at the coupon site:"),
        formulas.MINERS_RULE,
        worked_formula,
    ]

    adjustments = []
    coupon_life = float(batch.coupon_life[0, row])
    if abs(coupon_life - last_reading_life) >= _LEAST_SHOWN_DIFFERENCE:
        why = "Earlier readings gave more, and life cannot fall, so they are averaged in."
        adjustments.append(("All the readings", _precise_percent(coupon_life), why))
    logged_life = float(batch.logged_life[0, row])
    if logged_life > 0:
        if logged_life > coupon_life:
            outcome = "That is more than the coupons show, so it is taken instead."
        else:
            outcome = "That is less than the coupons show, so it changes nothing."
        adjustments.append(("The traffic log", _precise_percent(logged_life), outcome))
    if adjustments:
        blocks.append(Table(("According to", "Life", "Effect"), adjustments, right={1}))
    return blocks


def _life_blocks(detail: BridgeDetail, units: Units) -> list[Block]:
    """Explain the life that recorded service adds, and the total at each location."""
    bridge_type = detail.logbook.bridge_type
    model = detail.logbook.model
    blocks: list[Block] = [
        Heading(f"Total life consumed, for type {bridge_type.name}"),
        Paragraph(
            "FLI adds up the life of every coupon pair and of any unmeasured service. At another location on the "
            "bridge, it first multiplies the stress by that location's stress factor."
        ),
    ]
    services = [
        (wording.entry_text(service, BRIDGE, units), _precise_percent(service_life(model, [service])[0]))
        for service in detail.logbook.service
        if not service.voided
    ]
    if services:
        blocks.append(Table(("Unmeasured service", "Life at the coupon site"), services, right={1}))

    locations = []
    for location in model.all_locations:
        life = detail.life_by_location[location.name]
        name = location.name
        if model.locations and name == detail.assessment.worst_location:
            name += " (the worst, so it counts)"
        curve = wording.curve_text(model.curve_at(location), units)
        locations.append(
            (name, f"{location.stress_factor:g}", curve, _precise_percent(life.estimate), wording.life_range(life))
        )
    titles = ("Location", "Stress factor", "S-N curve", "Life consumed", "90 % band")
    blocks.append(Table(titles, locations, right={1, 3, 4}))
    if bridge_type.notes:
        notes = type_wording.type_notes(bridge_type, units, with_class=detail.logbook.bridge.kind == BRIDGE)
        blocks.append(Paragraph(notes, "note"))
    return blocks
