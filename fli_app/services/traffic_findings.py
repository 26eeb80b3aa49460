"""Warnings about a bridge's traffic log, and about the member that carries its coupons."""

from collections.abc import Iterator

from fli_app.errors import Finding
from fli_app.services import traffic_log
from fli_app.services.evaluation import WorkedPair, service_life
from fli_app.services.shipped import steel_sites
from fli_app.solver.damage import COUPON_MODULUS, STEEL_MODULUS
from fli_app.solver.flags import Flag
from fli_app.store.records import BRIDGE, Logbook, LoggedTraffic
from fli_app.units import Units, and_more, date_text, percent_text

FAR_ABOVE = 1.5  # times the type's reference or heaviest usual vehicle
_NOTICEABLE_LIFE = 0.01
_WARMING = 30  # K
_ALUMINIUM_EXPANSION, _STEEL_EXPANSION = 23.2e-6, 11.8e-6  # per K


def heavy_vehicles(book: Logbook) -> list[tuple[LoggedTraffic, Flag]]:
    """The entries far above the bridge's class that nobody has confirmed, oldest first."""
    model = book.bridge_type.model
    limit = FAR_ABOVE * max(model.heaviest_usual_stress, model.curve.reference_stress_range)
    return [
        (traffic, Flag.HEAVY_VEHICLE)
        for traffic in traffic_log.counted(book.traffic)
        if (traffic_log.stress_of(traffic, model) or 0) > limit
        and Flag.HEAVY_VEHICLE.code not in traffic.confirmed.split()
    ]


def uncounted_traffic(book: Logbook, pairs: list[WorkedPair]) -> Iterator[Finding]:
    """Logged traffic that is not in the figure, where that matters."""
    if not book.traffic:
        return
    model = book.bridge_type.model
    placed = traffic_log.place(book.traffic, [pair.mount for pair in pairs], model)
    if placed.without_stress:
        first = f"{date_text(placed.without_stress[0].ended_on)}{and_more(len(placed.without_stress))}"
        yield Finding(
            "traffic_not_counted",
            f"The traffic of {first} is given by weight, but the type {book.bridge_type.name} has no reference "
            "vehicle. The figure leaves it out, and may be too low. Give the type a reference vehicle.",
        )
    unmeasured = traffic_log.life_of(placed.unmeasured, model)
    if (unmeasured - service_life(model, book.service)).max() >= _NOTICEABLE_LIFE:
        yield Finding(
            "traffic_not_counted",
            f"The log has traffic that no coupons measured, up to {date_text(placed.unmeasured[-1].ended_on)}. It "
            f"used {percent_text(unmeasured.max())} of the life, more than the figure has for such service. "
            "Record it as unmeasured service.",
        )
    since_reading = traffic_log.life_of(placed.since_reading, model).max()
    if since_reading >= _NOTICEABLE_LIFE:
        yield Finding(
            "traffic_since_reading",
            f"The traffic logged since the coupons were last measured has used a further {percent_text(since_reading)} "
            "of the life. That is not in the figure yet. Read the coupons.",
        )


def below_logged_traffic_text(pair: WorkedPair) -> str:
    logged = pair.batch.logged_life[:, pair.last].max()
    measured = pair.batch.coupon_life[:, pair.last].max()
    return (
        f"The logged traffic used {percent_text(logged)} of the life, but the coupons show only "
        f"{percent_text(measured)}. The figure follows the log. A coupon may be slipping, or slowed by a heavy "
        "crossing. Check the bolts and the log."
    )


def member_findings(book: Logbook, units: Units) -> Iterator[Finding]:
    model = book.bridge_type.model
    if book.bridge.kind != BRIDGE:
        return
    if not model.has_aluminium_member:
        slack = (_ALUMINIUM_EXPANSION - _STEEL_EXPANSION) * _WARMING
        yield Finding(
            "thermal_mismatch",
            "The coupons are on a member that is not aluminium, so heat can slacken them. On steel, a day "
            f"{_WARMING} °C warmer than that of mounting takes about {units.stress.text(slack * COUPON_MODULUS)} off a "
            f"coupon. It then misses {units.stress.text(slack * STEEL_MODULUS)} of each crossing's stress in the "
            "member, and the figure is too low. Mount coupons on a warm day, and log the traffic.",
        )
    elif model.member_modulus is None and steel_sites(model):
        yield Finding(
            "member_not_stated",
            f"{steel_sites(model)[0]} has a steel S-N curve, but the type {book.bridge_type.name} does not say what "
            "the coupons are bolted to. Aluminium is assumed. If it is steel, the figure is far too low. Edit the "
            "type, and choose the member's material.",
        )
