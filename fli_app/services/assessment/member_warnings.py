"""Warnings about the member that carries a bridge's coupons."""

from collections.abc import Iterator

from fli_app.common.errors import FliWarning
from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE, Logbook
from fli_app.records.shipped import steel_locations
from fli_app.solver.damage import COUPON_MODULUS, STEEL_MODULUS

_WARMING = 30  # K; the rise in temperature that the message takes as its example
_ALUMINIUM_EXPANSION = 23.2e-6  # per K
_STEEL_EXPANSION = 11.8e-6  # per K


def material_warnings(logbook: Logbook, units: Units) -> Iterator[FliWarning]:
    """Warn if the member is not aluminium, or if a steel S-N curve suggests so and the type does not say."""
    model = logbook.model
    if logbook.bridge.kind != BRIDGE:
        return
    if not model.has_aluminium_member:
        slack_strain = (_ALUMINIUM_EXPANSION - _STEEL_EXPANSION) * _WARMING
        off_coupon = units.stress.text(slack_strain * COUPON_MODULUS)
        missed_in_member = units.stress.text(slack_strain * STEEL_MODULUS)
        yield FliWarning(
            "thermal_mismatch",
            "The coupons are bolted to a part that is not aluminium, so heat can slacken them, and the bridge may "
            f"have used more of its life than shown. On steel, a day {_WARMING} °C warmer than the day of mounting "
            f"takes about {off_coupon} off a coupon, which then misses {missed_in_member} of each crossing's stress "
            "in the steel. Mount coupons on a warm day, and log the traffic.",
        )
    elif model.member_modulus is None and steel_locations(model):
        yield FliWarning(
            "member_not_stated",
            f"{steel_locations(model)[0]} has a steel S-N curve, but the type {logbook.bridge_type.name} does not say "
            "what the coupons are bolted to. FLI assumes aluminium: if it is steel, the bridge has used far more of "
            "its life than shown. Ask the fleet engineer to choose the material under Bridge types.",
        )
