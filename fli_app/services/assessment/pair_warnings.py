"""Warnings about the state of a bridge's coupon pairs, each as of its last reading."""

from collections.abc import Iterator

from fli_app.common.cautions import USED_MORE
from fli_app.common.errors import FliWarning
from fli_app.common.formatting import count_text
from fli_app.common.units import Units
from fli_app.records.bridges import Pair
from fli_app.services.assessment import traffic_warnings
from fli_app.services.assessment.evaluation import EvaluatedPair
from fli_app.solver.calibration import RESOLVING_GROWTH
from fli_app.solver.delta_k_limits import toughness_text
from fli_app.solver.flags import DOUBTS, Flag
from fli_app.solver.inferred_loading import InferredLoading, LoadingBasis, RootChoice
from fli_app.solver.reading_checks import working_stress
from fli_app.solver.single_inversion import below_precrack_warning

_STATES = ~DOUBTS
# What is past mending by new coupons, and so stays with the bridge's figure.
_LASTING = Flag.STALLED | Flag.NO_SOLUTION | Flag.AMBIGUOUS | Flag.BELOW_PRECRACK | Flag.BELOW_LOGGED_TRAFFIC
# What is not worth saying once a coupon is spent.
_MOOT_WHEN_SPENT = Flag.BEYOND_TOUGHNESS | Flag.NEAR_TOUGHNESS | Flag.UNRESOLVED

_HOW_A_ROOT_WAS_CHOSEN = {
    RootChoice.COUNT: "Check the counted crossings, since they chose",
    RootChoice.HISTORY: "Add the counted crossings to the reading if you know them. The earlier readings point to",
    RootChoice.NOTHING: "Add the counted crossings to the reading, to show which is right. Until then FLI uses",
}


def state_warnings(pairs: list[EvaluatedPair], units: Units) -> Iterator[FliWarning]:
    """Warn of the state of the current pair, and then of what lasts from the earlier ones, latest first."""
    for pair in reversed(pairs):
        is_current = pair is pairs[-1]
        states = int(pair.batch.flags[pair.last_row]) & _STATES.value
        is_spent = states & Flag.COUPON_SPENT.value
        if is_spent:
            states &= ~_MOOT_WHEN_SPENT.value

        prefix = ""
        if not is_current:
            prefix = f"Coupon pair {pair.pair_index + 1}: "
            states &= _LASTING.value
            if is_spent:
                message = (
                    "A coupon broke or cracked too far before it was replaced, so some use was not measured. "
                    f"{USED_MORE} Tell the fleet engineer."
                )
                yield FliWarning("earlier_pair_spent", prefix + message)
        for flag in Flag(states):
            yield FliWarning(flag.code, prefix + _state_text(flag, pair, units))
        if pair.history.pair.assumed:
            yield _assumed_installation_warning(pair.history.pair, units, is_current=is_current)


def _assumed_installation_warning(pair: Pair, units: Units, *, is_current: bool) -> FliWarning:
    tip_to_tip = units.length.text(pair.al2024)
    if is_current:
        assumption = f"No installation is recorded, so FLI assumes that both cracks started at {tip_to_tip}."
    else:
        assumption = (
            "Some readings are dated before the installation, so FLI assumes that earlier coupons started at "
            f"{tip_to_tip}."
        )
    return FliWarning(
        "assumed_installation",
        f"{assumption} Check the dates, and correct the assumed installation in the table of readings with its real "
        "date and lengths.",
    )


def _state_text(flag: Flag, pair: EvaluatedPair, units: Units) -> str:
    """The message for one flag of a pair's last reading."""
    batch = pair.batch
    loading = batch.loading
    row = pair.last_row
    materials = [coupon.material for coupon in batch.calibration.coupons]
    match flag:
        case Flag.COUPON_SPENT:
            spent = [material for material, is_spent in zip(materials, loading.spent[:, row], strict=True) if is_spent]
            names = " and ".join(spent)
            return (
                f"{names}: broken or past the usable length, so further use is not measured. {USED_MORE} Replace both "
                "coupons."
            )
        case Flag.BEYOND_TOUGHNESS | Flag.NEAR_TOUGHNESS:
            al2024, al6061 = loading.tip_to_tip[:, row]
            stress = float(working_stress(batch.series, loading, row))
            state = toughness_text(batch.calibration, stress, al2024, al6061, units)
            advice = "Plan to replace both coupons." if flag == Flag.NEAR_TOUGHNESS else "Replace both coupons."
            return f"{state}. {advice}"
        case Flag.NO_SOLUTION:
            material = materials[0] if loading.basis[row] == LoadingBasis.AL2024_ALONE else materials[1]
            return (
                f"No stress fits both cracks, so Life consumed is worked out from the {material} coupon alone and is "
                "less certain. Check the lengths, and that both coupons are tight."
            )
        case Flag.STALLED:
            return (
                "One crack has stood still while the other grew. If a coupon is loose, the bridge may have used more "
                "of its life than shown. Check the bolts of both coupons."
            )
        case Flag.ONE_COUPON:
            return "Only one coupon was read last time, so Life consumed is less certain. Read both coupons."
        case Flag.AMBIGUOUS:
            return _two_answers_text(loading, row, units)
        case Flag.BELOW_PRECRACK:
            return below_precrack_warning(
                pair.history.pair.precrack_stress, batch.calibration.modulus_ratio, units
            ).message
        case Flag.BELOW_LOGGED_TRAFFIC:
            return traffic_warnings.below_logged_traffic_text(pair)
        case _:  # UNRESOLVED
            growth_needed = units.length.text(RESOLVING_GROWTH * float(batch.series.accuracy[row]))
            return (
                "The stress and the number of crossings cannot be shown until both cracks have grown "
                f"{growth_needed}. That is normal for new coupons."
            )


def _two_answers_text(loading: InferredLoading, row: int, units: Units) -> str:
    roots = loading.roots
    lower_stress = units.stress.text(float(roots.stress_range[row]))
    lower_crossings = count_text(float(roots.cycles[row]))
    upper_stress = units.stress.text(float(roots.upper_stress_range[row]))
    upper_crossings = count_text(float(roots.upper_cycles[row]))
    how_chosen = _HOW_A_ROOT_WAS_CHOSEN[RootChoice(int(loading.choice[row]))]
    chosen_stress = units.stress.text(float(loading.stress_range[row]))
    return (
        f"Two answers fit these crack lengths: {lower_stress} for {lower_crossings} crossings, or {upper_stress} for "
        f"{upper_crossings}. {how_chosen} {chosen_stress}."
    )
