"""Warnings about the member that carries a bridge's coupons."""

from collections.abc import Iterator

from fli_app.common.errors import FliWarning
from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE, Logbook
from fli_app.records.shipped import steel_sites
from fli_app.solver.damage import COUPON_MODULUS, STEEL_MODULUS

_WARMING = 30  # K
_ALUMINIUM_EXPANSION, _STEEL_EXPANSION = 23.2e-6, 11.8e-6  # per K


def material_warnings(book: Logbook, units: Units) -> Iterator[FliWarning]:
    model = book.model
    if book.bridge.kind != BRIDGE:
        return
    if not model.has_aluminium_member:
        slack = (_ALUMINIUM_EXPANSION - _STEEL_EXPANSION) * _WARMING
        yield FliWarning(
            "thermal_mismatch",
            "The coupons are on a member that is not aluminium, so heat can slacken them. On steel, a day "
            f"{_WARMING} °C warmer than that of mounting takes about {units.stress.text(slack * COUPON_MODULUS)} off a "
            f"coupon. It then misses {units.stress.text(slack * STEEL_MODULUS)} of each crossing's stress in the "
            "member, and the figure is too low. Mount coupons on a warm day, and log the traffic.",
        )
    elif model.member_modulus is None and steel_sites(model):
        yield FliWarning(
            "member_not_stated",
            f"{steel_sites(model)[0]} has a steel S-N curve, but the type {book.bridge_type.name} does not say what "
            "the coupons are bolted to. Aluminium is assumed. If it is steel, the figure is far too low. Edit the "
            "type, and choose the member's material.",
        )
