"""How a bridge's figure was worked out: inputs, constants, formulas and steps, to be checked by hand."""

from dataclasses import replace
from typing import NamedTuple

from fli_app.services import wording
from fli_app.services.detail import Detail
from fli_app.services.evaluation import WorkedPair, service_life
from fli_app.services.findings import entry_name
from fli_app.solver.band import PRIOR_SD
from fli_app.solver.calibration import Calibration
from fli_app.solver.growth import delta_k
from fli_app.solver.loading import Basis, cycles_of_each
from fli_app.store.records import BRIDGE
from fli_app.units import INCH, Units, percent_text

_BASIS = {
    Basis.NO_GROWTH: "Neither crack has grown, so no loading is inferred.",
    Basis.ROOT: "Both coupons imply the same cycles at Δσ = {stress}.",
    Basis.AL2024_ALONE: "No stress fits both cracks. The 2024-T3 coupon is taken alone, at the reference {stress}.",
    Basis.AL6061_ALONE: "Only the 6061-T6 crack has grown. It is taken alone, at the reference {stress}.",
    Basis.INCOMPLETE: "A length is missing, spent or shorter than before, so the last usable one stands. The "
    "coupon that shows more is taken, at the last resolved stress or else the reference: {stress}.",
}


class Section(NamedTuple):
    title: str
    lines: list[str]


def explain(detail: Detail, units: Units) -> list[Section]:
    calibrations = dict.fromkeys(pair.batch.calibration for pair in detail.pairs)
    return [
        _result(detail),
        *(_pair(detail, pair, units) for pair in detail.pairs),
        _life(detail, units),
        *(calibration_section(calibration) for calibration in calibrations),
    ]


def _result(detail: Detail) -> Section:
    assessment, model = detail.assessment, detail.book.bridge_type.model
    return Section(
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


def _pair(detail: Detail, pair: WorkedPair, units: Units) -> Section:
    batch, row, kind = pair.batch, pair.last, detail.book.bridge.kind
    title = f"Coupon pair {pair.place + 1}" + (" (assumed)" if pair.mount.pair.assumed else "")
    if not pair.mount.readings:
        return Section(title, ["It has not been read since its installation."])
    stress, cycles = float(batch.loading.stress_range[row]), float(batch.loading.cycles[row])
    start, end = batch.series.start[:, row], batch.loading.tip_to_tip[:, row]
    each = cycles_of_each(batch.calibration, start, end, stress)
    exact = replace(units.stress, decimals=units.stress.decimals + 2)
    shown = exact.text(stress)
    lines = [
        f"From the {entry_name(pair.mount.pair, kind)} to the {entry_name(pair.record(row), kind)}, "
        f"read to ±{units.length.text(batch.series.accuracy[row])}.",
        _BASIS[Basis(int(batch.loading.basis[row]))].format(stress=shown),
    ]
    for coupon, was, now, implied in zip(batch.calibration.coupons, start, end, each, strict=True):
        lines.append(
            f"{coupon.material}: 2a = {units.length.number(was)} → {units.length.text(now)}, ΔK = "
            f"{units.intensity.number(float(delta_k(stress, was)))} → "
            f"{units.intensity.text(float(delta_k(stress, now)))}, N = {max(implied, 0):,.0f} cycles."
        )
    curve = detail.book.bridge_type.model.curve
    own, fitted = float(curve.damage(stress, cycles)), float(batch.life[0, row])
    lines.append(
        f"Life at the coupon site = ({cycles:,.0f} / {curve.reference_cycles:,.0f}) × ({shown} / "
        f"{exact.text(curve.reference_stress_range)})^{curve.exponent:g} = {own * 100:.1f} %."
    )
    if abs(fitted - own) >= 0.0005:
        lines.append(
            f"Earlier readings gave more, and life cannot fall, so they are averaged in: {fitted * 100:.1f} %."
        )
    return Section(title, lines)


def _life(detail: Detail, units: Units) -> Section:
    bridge_type = detail.book.bridge_type
    model = bridge_type.model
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
            f"{site.name} (stress ratio {site.stress_ratio:g}; {wording.curve_text(model.curve_at(site), units)}): "
            f"{life.estimate * 100:.1f} % ({wording.life_range(life)}).{governs}"
        )
    return Section(f"Life of type {bridge_type.name}", [*lines, *([bridge_type.notes] if bridge_type.notes else [])])


def calibration_section(calibration: Calibration) -> Section:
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
    return Section(f"Calibration {calibration.name}", lines)
