"""Warnings that a pair's calibration does not suit its lot, or that the coupons do not suit an S-N curve."""

from collections.abc import Iterator

import numpy as np

from fli_app.common.cautions import USED_MORE
from fli_app.common.errors import FliWarning
from fli_app.common.formatting import percent_text
from fli_app.common.text import name_key
from fli_app.records.bridges import BRIDGE, Logbook
from fli_app.services.assessment.evaluation import EvaluatedPair
from fli_app.solver.damage import LifeModel
from fli_app.solver.life import safe_exponents


def lot_warnings(logbook: Logbook, pairs: list[EvaluatedPair]) -> Iterator[FliWarning]:
    """Warn of each pair whose calibration is withdrawn, or does not belong with the pair's lot.

    Releasing or withdrawing a calibration changes no figure, but it can put one in doubt.
    """
    if not logbook.lots:
        return
    in_field = logbook.bridge.kind == BRIDGE
    withdrawn_ids = {lot.calibration_id for lot in logbook.lots if lot.withdrawn}
    named_lots = [lot for lot in logbook.lots if lot.name]
    for evaluated in pairs:
        pair = evaluated.history.pair
        number = evaluated.pair_index + 1
        calibration_name = evaluated.batch.calibration.name
        ids_for_its_lot = [
            lot.calibration_id
            for lot in named_lots
            if name_key(lot.name) == name_key(pair.lot) and lot.calibration_id not in withdrawn_ids
        ]
        lots_of_its_calibration = [lot.name for lot in named_lots if lot.calibration_id == pair.calibration_id]
        if pair.calibration_id in withdrawn_ids:
            yield FliWarning(
                "withdrawn_calibration",
                f"Coupon pair {number} has the calibration {calibration_name}, which the lab has withdrawn. "
                f"{USED_MORE} Correct the coupons' installation, and choose another calibration.",
            )
        elif in_field and ids_for_its_lot and pair.calibration_id not in ids_for_its_lot:
            yield FliWarning(
                "other_calibration",
                f"Coupon pair {number} has the calibration {calibration_name}, but its lot, {pair.lot}, has its own: "
                f"{logbook.calibrations[ids_for_its_lot[0]].name}. {USED_MORE} Correct the coupons' installation, and "
                "choose that calibration.",
            )
        elif in_field and pair.lot and lots_of_its_calibration and not ids_for_its_lot:
            yield FliWarning(
                "other_calibration",
                f"Coupon pair {number} is of lot {pair.lot}, but its calibration, {calibration_name}, is for lot "
                f"{lots_of_its_calibration[0]}. {USED_MORE} Correct the lot or the calibration of the coupons' "
                "installation.",
            )


def curve_warnings(model: LifeModel, pairs: list[EvaluatedPair]) -> Iterator[FliWarning]:
    """Warn where an S-N curve can make the figure too low under mixed traffic: by its exponent, or by its knee."""
    read_pairs = [pair for pair in pairs if pair.history.readings]
    if read_pairs:
        yield from _exponent_warnings(model, read_pairs)
        yield from _knee_warnings(model, read_pairs)


def _exponent_warnings(model: LifeModel, pairs: list[EvaluatedPair]) -> Iterator[FliWarning]:
    """Warn of the first S-N exponent that is not safe with the calibrations of all these pairs."""
    safe_ranges = [safe_exponents(pair.batch.calibration) for pair in pairs]
    lows, highs = zip(*safe_ranges, strict=True)
    low = max(lows)
    high = min(highs)
    for location in model.all_locations:
        for exponent in model.curve_at(location).exponents:
            if not low <= exponent <= high:
                yield FliWarning(
                    "unsafe_exponent",
                    f"The S-N exponent {exponent:g} is outside {low:.4g} to {high:.4g}, the range that these coupons "
                    "can follow. If light and heavy vehicles both cross, the bridge may have used more of its life "
                    "than shown. Ask the fleet engineer to allow an extra margin.",
                )
                return


def _knee_warnings(model: LifeModel, pairs: list[EvaluatedPair]) -> Iterator[FliWarning]:
    """Warn of each critical location at which a pair's stress lies below the knee or the cut-off of the curve."""
    bent_locations = [location for location in model.locations if not model.curve_at(location).is_straight]
    if not bent_locations:
        return
    coupon_site_stress = np.array([pair.batch.loading.stress_range[pair.last_row] for pair in pairs])
    crossings = np.array([pair.batch.loading.cycles[pair.last_row] for pair in pairs])
    for location in bent_locations:
        curve = model.curve_at(location)
        knee_or_cutoff = curve.knee_stress_range or curve.cutoff_stress_range or 0
        stress = location.stress_factor * coupon_site_stress
        if ((stress < knee_or_cutoff) & (crossings > 0)).any():
            life_by_first_slope = float(curve.straight_damage(stress, crossings).sum())
            yield FliWarning(
                "below_knee",
                f"At {location.name} the average stress is so low that it counts for little or nothing (below the "
                "knee or cut-off of the S-N curve), but some crossings may have been heavier. Counted in full, it "
                f"gives {percent_text(life_by_first_slope)} there. Ask the fleet engineer to allow for that.",
            )
