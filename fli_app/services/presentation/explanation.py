"""How a bridge's figure was worked out: inputs, constants, formulas and steps, to be checked by hand."""

from dataclasses import replace
from typing import NamedTuple

from fli_app.common.units import INCH, Units, percent_text
from fli_app.records.bridges import BRIDGE
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.assessment.bridge_warnings import entry_name
from fli_app.services.assessment.evaluation import EvaluatedPair, service_life
from fli_app.services.presentation import traffic_wording, wording
from fli_app.solver.band import PRIOR_SD
from fli_app.solver.calibration import Calibration
from fli_app.solver.growth import delta_k
from fli_app.solver.loading import LoadingBasis, cycles_of_each

_BASIS = {
    LoadingBasis.NO_GROWTH: "Neither crack has grown, so no loading is inferred.",
    LoadingBasis.ROOT: "Both coupons imply the same cycles at Δσ = {stress}.",
    LoadingBasis.AL2024_ALONE: (
        "No stress fits both cracks. The 2024-T3 coupon is taken alone, at the reference {stress}."
    ),
    LoadingBasis.AL6061_ALONE: "Only the 6061-T6 crack has grown. It is taken alone, at the reference {stress}.",
    LoadingBasis.INCOMPLETE: "A length is missing, spent or shorter than before, so the last usable one stands. The "
    "coupon that shows more is taken, at the last resolved stress or else the reference: {stress}.",
}


class ExplanationSection(NamedTuple):
    title: str
    lines: list[str]


def explain(detail: BridgeDetail, units: Units) -> list[ExplanationSection]:
    calibrations = dict.fromkeys(pair.batch.calibration.of_coupons for pair in detail.pairs)
    return [
        _result(detail),
        *(_pair(detail, pair, units) for pair in detail.pairs),
        _life(detail, units),
        *_allowance(detail, units),
        *(calibration_section(calibration) for calibration in calibrations),
    ]


def _result(detail: BridgeDetail) -> ExplanationSection:
    assessment, model = detail.assessment, detail.book.model
    return ExplanationSection(
        "Result",
        [
            f"Life consumed: {wording.life_with_band(assessment)}. Status: {assessment.status.label}.",
            "The two coupons share the bridge's strain, but their cracks grow at different powers of the stress. "
            "Two lengths therefore give two unknowns: the stress range and the number of crossings.",
            f"The status is Watch once the band's upper end reaches {percent_text(model.watch_threshold)}, Review "
            f"once it reaches {percent_text(model.review_threshold)}, and Life used once the estimate reaches 100 %.",
            *(note.message for note in wording.notes(assessment)),
        ],
    )


def _pair(detail: BridgeDetail, pair: EvaluatedPair, units: Units) -> ExplanationSection:
    batch, row, kind = pair.batch, pair.last, detail.book.bridge.kind
    model = detail.book.model
    title = f"Coupon pair {pair.place + 1}" + (" (assumed)" if pair.mount.pair.assumed else "")
    if not pair.mount.readings:
        return ExplanationSection(title, ["It has not been read since its installation."])
    stress, cycles = float(batch.loading.stress_range[row]), float(batch.loading.cycles[row])
    start, end = batch.series.start[:, row], batch.loading.tip_to_tip[:, row]
    each = cycles_of_each(batch.calibration, start, end, stress)
    exact = replace(units.stress, decimals=units.stress.decimals + 2)
    shown = exact.text(stress)
    lines = [
        f"From the {entry_name(pair.mount.pair, kind)} to the {entry_name(pair.record(row), kind)}, "
        f"read to ±{units.length.text(batch.series.accuracy[row])}.",
        _BASIS[LoadingBasis(int(batch.loading.basis[row]))].format(stress=shown),
    ]
    coupon_stress = stress / batch.calibration.modulus_ratio
    if coupon_stress != stress:
        lines.append(
            f"That is the stress in the member, whose modulus is {wording.member_text(model, units)}. The coupons "
            f"share its strain, so they carry {exact.text(coupon_stress)}."
        )
    for coupon, was, now, implied in zip(batch.calibration.coupons, start, end, each, strict=True):
        lines.append(
            f"{coupon.material}: 2a = {units.length.number(was)} → {units.length.text(now)}, ΔK = "
            f"{units.intensity.number(float(delta_k(coupon_stress, was)))} → "
            f"{units.intensity.text(float(delta_k(coupon_stress, now)))}, N = {max(implied, 0):,.0f} cycles."
        )
    curve = model.curve
    own, fitted = float(curve.damage(stress, cycles)), float(batch.coupon_life[0, row])
    lines.append(
        f"Life at the coupon site = ({cycles:,.0f} / {curve.reference_cycles:,.0f}) × ({shown} / "
        f"{exact.text(curve.reference_stress_range)})^{curve.exponent:g} = {own * 100:.1f} %."
    )
    if abs(fitted - own) >= 0.0005:
        lines.append(
            f"Earlier readings gave more, and life cannot fall, so they are averaged in: {fitted * 100:.1f} %."
        )
    logged = float(batch.logged_life[0, row])
    if logged > 0:
        outcome = "That is more, so it is taken instead." if logged > fitted else "That is less, so it changes nothing."
        lines.append(f"Miner's sum of the traffic logged under this pair is {logged * 100:.1f} %. {outcome}")
    return ExplanationSection(title, lines)


def _allowance(detail: BridgeDetail, units: Units) -> list[ExplanationSection]:
    """None before the first reading."""
    assessment = detail.assessment
    read = [pair for pair in detail.pairs if pair.mount.readings]
    if not read or assessment.life is None or assessment.high_without_allowance is None:
        return []
    lines = [
        "A heavy crossing slows the coupons' cracks under the lighter crossings after it, so the coupons can show "
        "less than the true damage. The allowance for this raises only the high end of the band, here from "
        f"{assessment.high_without_allowance * 100:.1f} % to {assessment.life.high * 100:.1f} %.",
        "Each sample s of the stress becomes s × (1 + γ w max(H / min(s, s_ref) − 1, 0)). H is the heaviest load so "
        "far, and s_ref is the usual one. w is uniform from 0 to 1, because the strength of the effect is not known. "
        "Until the cracks have grown enough to show the stress, w is 1.",
    ]
    for pair in read:
        lines += traffic_wording.spell_lines(detail.book, pair, units)
    lines.append("The allowance was checked against a model of crack closure, not against tests under mixed traffic.")
    return [ExplanationSection("Allowance for retardation", lines)]


def _life(detail: BridgeDetail, units: Units) -> ExplanationSection:
    bridge_type = detail.book.bridge_type
    model = detail.book.model
    lines = ["Miner's rule: life = (N / N_ref) × (Δσ / Δσ_ref)^α. It adds over coupon pairs and recorded service."]
    for service in detail.book.service:
        if not service.voided:
            used = service_life(model, [service])[0]
            lines.append(
                f"{wording.entry_text(service, BRIDGE, units)}. That is {used * 100:.1f} % at the coupon site."
            )
    for site in model.sites:
        life = detail.site_life[site.name]
        governs = " It governs." if model.locations and site.name == detail.assessment.worst_site else ""
        lines.append(
            f"{site.name} (stress ratio {site.stress_factor:g}; {wording.curve_text(model.curve_at(site), units)}): "
            f"{life.estimate * 100:.1f} % ({wording.life_range(life)}).{governs}"
        )
    return ExplanationSection(
        f"Life of type {bridge_type.name}", [*lines, *([bridge_type.notes] if bridge_type.notes else [])]
    )


def calibration_section(calibration: Calibration) -> ExplanationSection:
    lines = [
        "ΔK = Δσ √(π a) and da/dN = C ΔK^n, where a is half the tip-to-tip length 2a. On each straight piece, "
        "N = (a^e − a₀^e) / (e C Δσ^n π^(n/2)) with e = 1 − n/2. The constants are in inches and ksi."
    ]
    for coupon in calibration.coupons:
        law = f"C = {coupon.line.coefficient:g}, n = {coupon.line.exponent:g}"
        if upper := coupon.upper_line:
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
