"""How a bridge's figure was worked out: inputs, constants, formulas and steps, to be checked by hand."""

from dataclasses import replace
from typing import NamedTuple

from fli_app.common.formatting import percent_text
from fli_app.common.units import INCH, Unit, Units
from fli_app.records.bridges import BRIDGE
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.assessment.evaluation import EvaluatedPair, service_life
from fli_app.services.assessment.record_warnings import entry_name
from fli_app.services.presentation import traffic_wording, type_wording, wording
from fli_app.solver.band import PRIOR_SD
from fli_app.solver.calibration import Calibration
from fli_app.solver.coupon_growth import delta_k
from fli_app.solver.inferred_loading import LoadingBasis, cycles_of_each_coupon

_BASIS_TEXTS = {
    LoadingBasis.NO_GROWTH: "Neither crack has grown, so no loading is inferred.",
    LoadingBasis.ROOT: "Both coupons imply the same cycles at Δσ = {stress}.",
    LoadingBasis.AL2024_ALONE: (
        "No stress fits both cracks. The 2024-T3 coupon is taken alone, at the reference {stress}."
    ),
    LoadingBasis.AL6061_ALONE: "Only the 6061-T6 crack has grown. It is taken alone, at the reference {stress}.",
    LoadingBasis.INCOMPLETE: "A length is missing, spent or shorter than before, so the last usable one stands. The "
    "coupon that shows more is taken, at the last resolved stress or else the reference: {stress}.",
}
_LEAST_SHOWN_DIFFERENCE = 0.0005  # of life, which is shown to a tenth of a percent


class ExplanationSection(NamedTuple):
    """One titled part of an explanation. Each of its lines is a paragraph."""

    title: str
    lines: list[str]


def explain(detail: BridgeDetail, units: Units) -> list[ExplanationSection]:
    """Explain a bridge's figure: the result, each pair, the sum of life, the allowance, and each calibration used."""
    sections = [_result_section(detail)]
    sections += [_pair_section(detail, pair, units) for pair in detail.pairs]
    sections.append(_life_section(detail, units))
    allowance = _allowance_section(detail, units)
    if allowance is not None:
        sections.append(allowance)
    distinct_calibrations = dict.fromkeys(pair.batch.calibration.of_coupons for pair in detail.pairs)
    sections += [calibration_section(calibration) for calibration in distinct_calibrations]
    return sections


def _result_section(detail: BridgeDetail) -> ExplanationSection:
    assessment = detail.assessment
    model = detail.logbook.model
    result = f"Life consumed: {wording.life_with_band(assessment)}."
    principle = (
        "The two coupons share one strain, but their cracks grow at different powers of the stress. "
        "Two lengths therefore give two unknowns: the stress range and the number of cycles."
    )
    lines = [result, principle]
    if detail.logbook.bridge.kind == BRIDGE:  # a lab assembly has no status
        status_rule = (
            f"The status is Watch once the band's upper end reaches {percent_text(model.watch_threshold)}, Review "
            f"once it reaches {percent_text(model.review_threshold)}, and Life used once the estimate reaches 100 %."
        )
        lines = [f"{result} Status: {assessment.status.label}.", principle, status_rule]
    lines += [note.message for note in wording.notes(assessment)]
    return ExplanationSection("Result", lines)


def _pair_section(detail: BridgeDetail, pair: EvaluatedPair, units: Units) -> ExplanationSection:
    title = f"Coupon pair {pair.pair_index + 1}"
    if pair.history.pair.assumed:
        title += " (assumed)"
    if not pair.history.readings:
        return ExplanationSection(title, ["It has not been read since its installation."])
    return ExplanationSection(title, _loading_lines(detail, pair, units) + _pair_life_lines(detail, pair, units))


def _precise_stress_unit(units: Units) -> Unit:
    """Give the unit of stress with two more decimals, for steps that are to be checked by hand."""
    return replace(units.stress, decimals=units.stress.decimals + 2)


def _loading_lines(detail: BridgeDetail, pair: EvaluatedPair, units: Units) -> list[str]:
    """Word how the stress and the cycles follow from the pair's last reading."""
    batch = pair.batch
    row = pair.last_row
    kind = detail.logbook.bridge.kind
    stress_unit = _precise_stress_unit(units)
    stress = float(batch.loading.stress_range[row])
    basis = LoadingBasis(int(batch.loading.basis[row]))
    lines = [
        f"From the {entry_name(pair.history.pair, kind)} to the {entry_name(pair.entry_at(row), kind)}, "
        f"read to ±{units.length.text(batch.series.accuracy[row])}.",
        _BASIS_TEXTS[basis].format(stress=stress_unit.text(stress)),
    ]

    coupon_stress = stress / batch.calibration.modulus_ratio
    if coupon_stress != stress:
        modulus = wording.member_text(detail.logbook.model, units)
        lines.append(
            f"That is the stress in the member, whose modulus is {modulus}. The coupons "
            f"share its strain, so they carry {stress_unit.text(coupon_stress)}."
        )

    starts = batch.series.start[:, row]
    ends = batch.loading.tip_to_tip[:, row]
    coupon_cycles = cycles_of_each_coupon(batch.calibration, starts, ends, stress)
    for coupon, start, end, cycles in zip(batch.calibration.coupons, starts, ends, coupon_cycles, strict=True):
        start_delta_k = float(delta_k(coupon_stress, start))
        end_delta_k = float(delta_k(coupon_stress, end))
        lines.append(
            f"{coupon.material}: 2a = {units.length.number(start)} → {units.length.text(end)}, "
            f"ΔK = {units.intensity.number(start_delta_k)} → {units.intensity.text(end_delta_k)}, "
            f"N = {max(cycles, 0):,.0f} cycles."
        )
    return lines


def _pair_life_lines(detail: BridgeDetail, pair: EvaluatedPair, units: Units) -> list[str]:
    """Word how the pair's life at the coupon site follows from its stress and cycles, and from the traffic log."""
    batch = pair.batch
    row = pair.last_row
    curve = detail.logbook.model.curve
    stress_unit = _precise_stress_unit(units)
    stress = float(batch.loading.stress_range[row])
    cycles = float(batch.loading.cycles[row])
    last_reading_life = float(curve.damage(stress, cycles))
    lines = [
        f"Life at the coupon site = ({cycles:,.0f} / {curve.reference_cycles:,.0f}) × ({stress_unit.text(stress)} / "
        f"{stress_unit.text(curve.reference_stress_range)})^{curve.exponent:g} = {last_reading_life * 100:.1f} %."
    ]

    coupon_life = float(batch.coupon_life[0, row])
    if abs(coupon_life - last_reading_life) >= _LEAST_SHOWN_DIFFERENCE:
        lines.append(
            f"Earlier readings gave more, and life cannot fall, so they are averaged in: {coupon_life * 100:.1f} %."
        )

    logged_life = float(batch.logged_life[0, row])
    if logged_life > 0:
        if logged_life > coupon_life:
            outcome = "That is more, so it is taken instead."
        else:
            outcome = "That is less, so it changes nothing."
        lines.append(f"Miner's sum of the traffic logged under this pair is {logged_life * 100:.1f} %. {outcome}")
    return lines


def _allowance_section(detail: BridgeDetail, units: Units) -> ExplanationSection | None:
    """Explain the allowance for retardation. There is none before the first reading."""
    assessment = detail.assessment
    read_pairs = [pair for pair in detail.pairs if pair.history.readings]
    if not read_pairs or assessment.life is None or assessment.high_without_allowance is None:
        return None
    lines = [
        "A heavy crossing slows the coupons' cracks under the lighter crossings after it, so the coupons can show "
        "less than the true damage. The allowance for this raises only the high end of the band, here from "
        f"{assessment.high_without_allowance * 100:.1f} % to {assessment.life.high * 100:.1f} %.",
        "Each sample s of the stress becomes s × (1 + γ w max(H / min(s, s_ref) − 1, 0)). H is the heaviest load so "
        "far, and s_ref is the usual one. w is uniform from 0 to 1, because the strength of the effect is not known. "
        "Until the cracks have grown enough to show the stress, w is 1.",
    ]
    for pair in read_pairs:
        lines += traffic_wording.spell_lines(detail.logbook, pair, units)
    lines.append("The allowance was checked against a model of crack closure, not against tests under mixed traffic.")
    return ExplanationSection("Allowance for retardation", lines)


def _life_section(detail: BridgeDetail, units: Units) -> ExplanationSection:
    """Explain the life that recorded service adds, and the total at each location."""
    bridge_type = detail.logbook.bridge_type
    model = detail.logbook.model
    lines = ["Miner's rule: life = (N / N_ref) × (Δσ / Δσ_ref)^α. It adds over coupon pairs and recorded service."]
    for service in detail.logbook.service:
        if not service.voided:
            coupon_site_life = service_life(model, [service])[0]
            description = wording.entry_text(service, BRIDGE, units)
            lines.append(f"{description}. That is {coupon_site_life * 100:.1f} % at the coupon site.")
    for location in model.all_locations:
        life = detail.life_by_location[location.name]
        curve = wording.curve_text(model.curve_at(location), units)
        line = (
            f"{location.name} (stress ratio {location.stress_factor:g}; {curve}): "
            f"{life.estimate * 100:.1f} % ({wording.life_range(life)})."
        )
        if model.locations and location.name == detail.assessment.worst_location:
            line += " It governs."
        lines.append(line)
    if bridge_type.notes:
        lines.append(type_wording.type_notes(bridge_type, units, with_class=detail.logbook.bridge.kind == BRIDGE))
    return ExplanationSection(f"Life of type {bridge_type.name}", lines)


def calibration_section(calibration: Calibration) -> ExplanationSection:
    """Set out a calibration: its formulas, each coupon's constants and limits, its scatter and its source."""
    lines = [
        "ΔK = Δσ √(π a) and da/dN = C ΔK^n, where a is half the tip-to-tip length 2a. On each straight piece, "
        "N = (a^e − a₀^e) / (e C Δσ^n π^(n/2)) with e = 1 − n/2. The constants are in inches and ksi."
    ]
    for coupon in calibration.coupons:
        law = f"C = {coupon.line.coefficient:g}, n = {coupon.line.exponent:g}"
        upper = coupon.upper_line
        if upper:
            law += f" up to ΔK = {coupon.transition:.2f}, then C = {upper.coefficient:g}, n = {upper.exponent:g}"
        lines.append(
            f"{coupon.material}: {law}. Usable up to ΔK = {INCH.intensity.text(coupon.delta_k_limit)} and "
            f"2a = {INCH.length.text(coupon.longest_usable)}."
        )
    lines += [
        f"The band takes a scatter of {calibration.scatter:g} in ln(rate), correlated "
        f"{calibration.scatter_correlation:g} within a pair; the reading error at both ends; and a weak prior of "
        f"{PRIOR_SD:g} in ln(stress) about the reference.",
        f"Source: {calibration.source}.",
    ]
    return ExplanationSection(f"Calibration {calibration.name}", lines)
