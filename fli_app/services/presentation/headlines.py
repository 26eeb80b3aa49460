"""The headline figures of a bridge, in words."""

from typing import NamedTuple

from fli_app.common.formatting import count_text, date_text, percent_text, plural
from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE, LoggedTraffic
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.presentation import wording
from fli_app.solver.damage import Status


class Headline(NamedTuple):
    """One headline figure, with a caption to go under it. With `alert`, it needs the user's attention."""

    title: str
    value: str
    caption: str
    alert: bool = False

    @property
    def line(self) -> str:
        """The whole headline as one line of text."""
        text = f"{self.title}: {self.value}"
        if self.caption:
            text += f" ({self.caption})"
        return text


def headlines(detail: BridgeDetail, units: Units) -> list[Headline]:
    """Word the life, the status, the stress, the crossings and the next reading.

    A lab assembly has no status, and has what the lab applied in the place of a next reading.
    """
    assessment = detail.assessment
    if detail.logbook.bridge.kind != BRIDGE:
        return [_life(detail), *_stress_and_count(assessment, units, "Cycles"), _applied_in_lab(detail, units)]
    return [
        _life(detail),
        _status(assessment),
        *_stress_and_count(assessment, units, "Crossings"),
        _next_reading(assessment),
    ]


def life_today_text(assessment: Assessment) -> str:
    """Word the life projected to today, or nothing if it reads the same as that at the last reading."""
    life = assessment.life
    today = assessment.life_today
    if life is None or today is None or percent_text(today.estimate) == percent_text(life.estimate):
        return ""
    return f"About {percent_text(today.estimate)} by today"


def _life(detail: BridgeDetail) -> Headline:
    assessment = detail.assessment
    title = "Life consumed"
    caption = "No reading yet"
    if assessment.life:
        if len(detail.life_by_location) > 1:
            title += f" at {assessment.worst_location}"
        caption = f"90 % band {wording.life_range(assessment.life)}"
        if assessment.service_unknown:
            caption += " + unknown service"
        caption = ". ".join(filter(None, [caption, life_today_text(assessment)]))
    return Headline(title, wording.life_text(assessment), caption, alert=assessment.overdue)


def _status(assessment: Assessment) -> Headline:
    caution = _status_caution(assessment)
    return Headline("Status", assessment.status.label, caution or _status_meaning(assessment), alert=bool(caution))


def _status_caution(assessment: Assessment) -> str:
    """Say why the status cannot be taken as it stands, or nothing if it can."""
    if assessment.in_conflict:
        return "Unsure: settle the conflict"
    if assessment.doubts:
        first_doubted, _flags = assessment.doubts[0]
        if isinstance(first_doubted, LoggedTraffic):
            return "Unsure: check the traffic"
        return "Unsure: check the reading"
    if assessment.coupons_spent:
        return "Replace the coupons"
    if assessment.status in (Status.NO_DATA, Status.LIFE_USED):
        return ""  # neither makes the bridge look sound
    if assessment.overdue:
        return "Out of date: read the coupons"
    if assessment.service_unknown:
        return "Unsure: some use is unknown"
    return "Unsure: see the warnings" if assessment.needs_attention else ""


def _status_meaning(assessment: Assessment) -> str:
    model = assessment.bridge_type.model
    captions = {
        Status.NO_DATA: "Not read yet",
        Status.IN_SERVICE: f"Probably under {percent_text(model.watch_threshold)} at the last reading",
        Status.WATCH: f"May have used {percent_text(model.watch_threshold)} of its life",
        Status.REVIEW: f"May have used {percent_text(model.review_threshold)} of its life",
        Status.LIFE_USED: "The estimate is 100 % or more",
    }
    return captions[assessment.status]


def _stress_and_count(assessment: Assessment, units: Units, count_title: str) -> list[Headline]:
    stress = assessment.stress_range
    count = assessment.crossings
    if stress is None or count is None:
        caption = "Too little crack growth to tell" if assessment.readings else ""
        return [Headline("Stress range", wording.UNKNOWN, caption), Headline(count_title, wording.UNKNOWN, caption)]
    return [
        Headline("Stress range", units.stress.text(stress.estimate), units.stress.range_text(stress.low, stress.high)),
        Headline(count_title, count_text(count.estimate), f"{count_text(count.low)}–{count_text(count.high)}"),
    ]


def _next_reading(assessment: Assessment) -> Headline:
    due = assessment.next_reading
    if due is None:
        caption = "Retired" if assessment.bridge.retired else "Install coupons first"
        return Headline("Next reading", wording.UNKNOWN, caption)
    if assessment.in_storage and not assessment.overdue:
        return Headline("Next reading", "In storage", "The date moves on until it is used")
    if assessment.overdue:
        days_late = (assessment.today - due).days
        caption = f"Overdue by {plural(days_late, 'day')}"
    elif assessment.last_reading:
        caption = f"Last read {date_text(assessment.last_reading)}"
    else:
        caption = "Not read yet"
    return Headline("Next reading by", date_text(due), caption, alert=assessment.overdue)


def _applied_in_lab(detail: BridgeDetail, units: Units) -> Headline:
    title = "Applied in the lab"
    last_point = detail.points[-1] if detail.points else None
    if last_point is None or last_point.applied is None:
        return Headline(title, wording.UNKNOWN, "No stress was logged")
    stress = units.stress.text(last_point.applied.stress_range)
    cycles = wording.when_text(last_point.record, detail.logbook.bridge.kind)
    return Headline(title, percent_text(last_point.applied.life), f"{stress}, {cycles}")
