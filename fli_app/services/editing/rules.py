"""The rules that every entry must meet. Each function raises an `FliError` for an entry that breaks one.

A value that is only doubtful passes here, and is flagged when it is assessed. Lengths are in inches, tip to tip, and
stresses in ksi. `units` are those in which a refusal quotes them.
"""

import math
from datetime import date

from fli_app.common.errors import FliError, require_positive
from fli_app.common.text import require_text
from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE, LoggedTraffic, Pair, Reading, Service
from fli_app.solver.calibration import Calibration
from fli_app.solver.damage import LifeModel, require_possible_weight

EARLIEST = date(1950, 1, 1)
LATEST = date(2199, 12, 31)
MOST_CYCLES = 10**12
_FINEST_ACCURACY = 0.0001  # in
_COARSEST_ACCURACY = 0.1  # in
_LEAST_STRESS = 0.01  # ksi
_MOST_LIFE = 10  # as a fraction of life, so 1,000 %


def require_pair(pair: Pair, bridge_kind: str, calibration: Calibration, units: Units) -> None:
    """Check an installation of coupons on a bridge or on a lab assembly."""
    for coupon, tip_to_tip in zip(calibration.coupons, (pair.al2024, pair.al6061), strict=True):
        calibration.require_possible(coupon.material, tip_to_tip, units)
        if tip_to_tip >= coupon.longest_usable:
            raise FliError(
                f"{coupon.material} is {units.length.text(tip_to_tip)} at installation, but the coupon can be used "
                f"only up to {units.length.text(coupon.longest_usable)}. Check the length."
            )
    require_date(pair.installed_on, needed=bridge_kind == BRIDGE and not pair.assumed)
    require_accuracy(pair.accuracy, units)
    require_stress(pair.precrack_stress, "The pre-crack stress", calibration.highest_stress, units)
    require_text(pair.lot + pair.inspector + pair.notes, "The lot, inspector or note")
    require_text(pair.al2024_serial + pair.al6061_serial, "A serial number")


def require_reading(reading: Reading, bridge_kind: str, calibration: Calibration, units: Units) -> None:
    """Check a reading. Give the calibration in the stress of the member that carries the coupons."""
    lengths = (reading.al2024, reading.al6061)
    if lengths == (None, None) and not (reading.al2024_broken or reading.al6061_broken):
        raise FliError("Both crack lengths are empty. Enter at least one, or mark a coupon as broken.")
    for coupon, tip_to_tip in zip(calibration.coupons, lengths, strict=True):
        if tip_to_tip is not None:
            calibration.require_possible(coupon.material, tip_to_tip, units)
    require_date(reading.taken_on, needed=bridge_kind == BRIDGE)
    if reading.cycles is None and bridge_kind != BRIDGE:
        raise FliError("The cycles are empty. A reading of a lab assembly needs them.")
    _require_count(reading.cycles)
    require_accuracy(reading.accuracy, units)
    require_stress(reading.applied_stress, "The applied stress", calibration.highest_stress, units)
    require_text(reading.inspector + reading.notes, "The inspector or note")
    require_text(reading.lot, "The lot")


def require_service(service: Service, calibration: Calibration, units: Units) -> None:
    """Check service, which is either crossings at a stress range or a share of life, and never both."""
    if service.life_fraction is None:
        is_well_formed = service.crossings is not None and service.stress_range is not None
    else:
        is_well_formed = service.crossings is None and service.stress_range is None
    if not is_well_formed:
        raise FliError("Give the service as crossings at a stress range, or as a share of life.")
    if service.life_fraction is not None and not 0 <= service.life_fraction <= _MOST_LIFE:
        raise FliError(f"The share of life must be from 0 to {_MOST_LIFE * 100:,} %.")
    _require_count(service.crossings)
    require_stress(service.stress_range, "The stress range", calibration.highest_stress, units)
    require_date(service.ended_on, needed=False)
    require_text(service.notes, "The note")


def require_traffic_log(bridge_kind: str) -> None:
    """Refuse logged traffic on a lab assembly."""
    if bridge_kind != BRIDGE:
        raise FliError("A lab assembly has no traffic log. Give each reading its applied stress instead.")


def require_traffic(traffic: LoggedTraffic, calibration: Calibration, units: Units) -> None:
    """Check logged traffic. A weight that is possible passes, however far it is above the bridge's class."""
    if traffic.vehicle_tons is None and traffic.stress_range is None:
        raise FliError("The traffic has neither a vehicle's weight nor a stress. Give one of them.")
    if traffic.vehicle_tons is not None and traffic.stress_range is not None:
        raise FliError("The traffic has both a vehicle's weight and a stress. Give only one of them.")
    if traffic.vehicle_tons is not None:
        require_possible_weight(traffic.vehicle_tons, "The vehicle's weight")
    require_stress(traffic.stress_range, "The stress range", calibration.highest_stress, units)
    _require_count(traffic.crossings)
    require_date(traffic.ended_on, needed=True)
    require_text(traffic.notes, "The note")


def require_known_stress(traffic: LoggedTraffic, model: LifeModel) -> None:
    """Refuse a vehicle's weight that the bridge's type cannot turn into a stress."""
    if traffic.vehicle_tons is not None and model.reference_vehicle_tons is None:
        raise FliError(
            "This bridge's type has no reference vehicle, so a weight gives no stress. Give the stress instead, or "
            "add a reference vehicle to the type."
        )


def require_accuracy(accuracy: float, units: Units) -> None:
    """Check the accuracy to which crack lengths were measured."""
    if not _FINEST_ACCURACY <= accuracy <= _COARSEST_ACCURACY:
        finest = _FINEST_ACCURACY * units.length.per_internal
        coarsest = _COARSEST_ACCURACY * units.length.per_internal
        raise FliError(f"The accuracy must be from {finest:g} to {coarsest:g} {units.length.symbol}.")


def require_stress(stress: float | None, what: str, highest: float, units: Units) -> None:
    """Check a stress, if there is one. `what` names it at the start of a refusal, as in "The stress range"."""
    require_positive({what: stress})
    if stress is not None and not _LEAST_STRESS <= stress <= highest:
        raise FliError(
            f"{what} is {units.stress.text(stress)}. The method holds above zero and up to "
            f"{units.stress.text(highest)}. Check its unit."
        )


def require_date(day: date | None, *, needed: bool) -> None:
    """Check a date. One that is not `needed` may be None."""
    if day is None and needed:
        raise FliError("The date is empty. Type it as YYYY-MM-DD.")
    if day is not None and not EARLIEST <= day <= LATEST:
        raise FliError(f"The date {day} is outside the years {EARLIEST.year} to {LATEST.year}. Check the year.")


def _require_count(count: int | None) -> None:
    if count is not None and not (math.isfinite(count) and 0 <= count <= MOST_CYCLES):
        raise FliError(f"A count of crossings or cycles must be from 0 to {MOST_CYCLES:,}.")
