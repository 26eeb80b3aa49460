"""The five headline figures of a bridge, in words."""

from typing import NamedTuple

from fli_app.common.units import Units, count_text, date_text, percent_text, plural
from fli_app.records.bridges import BRIDGE, LoggedTraffic
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.presentation import wording
from fli_app.solver.damage import Status


class Headline(NamedTuple):
    title: str
    value: str
    caption: str
    alert: bool = False

    @property
    def line(self) -> str:
        return f"{self.title}: {self.value}" + f" ({self.caption})" * bool(self.caption)


def headlines(detail: BridgeDetail, units: Units) -> list[Headline]:
    """Life, status, stress, crossings, and the next reading or what the lab applied."""
    one, in_field = detail.assessment, detail.book.bridge.kind == BRIDGE
    title = "Life consumed" + (f" at {one.worst_site}" if one.life and len(detail.site_life) > 1 else "")
    band = f"90 % band {wording.life_range(one.life)}" if one.life else "No reading yet"
    found = [
        Headline(title, wording.life_text(one), band + " + unknown service" * (bool(one.life) and one.service_unknown)),
        Headline(
            "Status", one.status.label, _status_caption(one), bool(one.doubts) or one.coupons_spent or one.in_conflict
        ),
    ]
    stress, crossings, noun = one.stress_range, one.crossings, "Crossings" if in_field else "Cycles"
    if stress and crossings:
        found += [
            Headline("Stress range", units.stress.text(stress.estimate), units.stress.range_text(*stress[1:])),
            Headline(noun, count_text(crossings.estimate), f"{count_text(crossings.low)}–{count_text(crossings.high)}"),
        ]
    else:
        found += [Headline(name, wording.UNKNOWN, "Unresolved" * bool(one.readings)) for name in ("Stress range", noun)]
    return [*found, _due(one) if in_field else _applied(detail, units)]


def _applied(detail: BridgeDetail, units: Units) -> Headline:
    if not (detail.points and (applied := (last := detail.points[-1]).applied)):
        return Headline("Applied in the lab", wording.UNKNOWN, "No stress was logged")
    loading = f"{units.stress.text(applied.stress_range)}, {wording.when_text(last.record, detail.book.bridge.kind)}"
    return Headline("Applied in the lab", percent_text(applied.life), loading)


def _due(one: Assessment) -> Headline:
    if one.next_reading is None:
        return Headline("Next reading", wording.UNKNOWN, "Retired" if one.bridge.retired else "Install coupons first")
    last = f"Last read {date_text(one.last_reading)}" if one.last_reading else "Not read yet"
    late = f"Overdue by {plural((one.today - one.next_reading).days, 'day')}"
    return Headline("Next reading by", date_text(one.next_reading), late if one.overdue else last, one.overdue)


def _status_caption(one: Assessment) -> str:
    model = one.bridge_type.model
    if one.in_conflict:
        return "Unsure: settle the conflict"
    if one.doubts:
        is_traffic = isinstance(one.doubts[0][0], LoggedTraffic)
        return "Unsure: check the traffic" if is_traffic else "Unsure: check the reading"
    if one.coupons_spent:
        return "Replace the coupons"
    return {
        Status.NO_DATA: "Record a reading",
        Status.IN_SERVICE: f"Band is under {percent_text(model.watch_threshold)}",
        Status.WATCH: f"Band reaches {percent_text(model.watch_threshold)}",
        Status.REVIEW: f"Band reaches {percent_text(model.review_threshold)}",
        Status.LIFE_USED: "Tell the fleet engineer",
    }[one.status]
