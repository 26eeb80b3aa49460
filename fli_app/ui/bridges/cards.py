"""The headline cards."""

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel, QWidget

from fli_app.services import wording
from fli_app.services.assessment import Assessment
from fli_app.services.detail import Detail
from fli_app.solver.damage import Status
from fli_app.store.records import BRIDGE
from fli_app.ui.theme import status_icon
from fli_app.ui.widgets.panel import Panel
from fli_app.ui.widgets.text import Label
from fli_app.units import Units, count_text, date_text, percent_text, plural


class Card(Panel):
    def __init__(self) -> None:
        super().__init__((10, 5, 6, 5))
        self.title, self.caption = Label(muted=True, elide=True), Label(muted=True, elide=True)
        self.value, self.icon = Label(elide=True, scale=1.7), QLabel()
        self.icon.hide()
        row = QHBoxLayout()
        row.setSpacing(6)
        row.addWidget(self.icon)
        row.addWidget(self.value, 1)
        self.column.addWidget(self.title)
        self.column.addLayout(row)
        self.column.addWidget(self.caption)

    def say(self, title: str, value: str, caption: str, *, alert: bool = False) -> None:
        self.title.setText(title)
        self.value.setText(value)
        self.caption.setText(caption)
        self.caption.setForegroundRole(QPalette.ColorRole.BrightText if alert else QPalette.ColorRole.PlaceholderText)


class Cards(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.life, self.status, self.stress, self.crossings, self.due = cards = [Card() for _ in range(5)]
        self.status.icon.show()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for card, share in zip(cards, (6, 5, 4, 4, 5), strict=True):
            layout.addWidget(card, share)

    def display(self, detail: Detail, units: Units) -> None:
        one, in_field = detail.assessment, detail.book.bridge.kind == BRIDGE
        title = "Life consumed" + (f" at {one.worst_site}" if one.life and len(detail.site_life) > 1 else "")
        band = f"90 % band {wording.life_range(one.life)}" if one.life else "No reading yet"
        self.life.say(
            title, wording.life_text(one), band + " + unknown service" * (bool(one.life) and one.service_unknown)
        )
        self.status.icon.setPixmap(status_icon(one.status).pixmap(22, 22))
        self.status.say("Status", one.status.label, _status_caption(one), alert=bool(one.doubts) or one.coupons_spent)
        stress, crossings, noun = one.stress_range, one.crossings, "Crossings" if in_field else "Cycles"
        if stress and crossings:
            self.stress.say("Stress range", units.stress.text(stress.estimate), units.stress.range_text(*stress[1:]))
            self.crossings.say(
                noun, count_text(crossings.estimate), f"{count_text(crossings.low)}–{count_text(crossings.high)}"
            )
        else:
            for card, name in ((self.stress, "Stress range"), (self.crossings, noun)):
                card.say(name, wording.UNKNOWN, "Unresolved" if one.readings else "")
        if in_field:
            self._show_due(one)
        elif detail.points and (applied := (last := detail.points[-1]).applied):
            loading = f"{units.stress.text(applied.stress_range)}, {wording.when_text(last.record, one.bridge.kind)}"
            self.due.say("Applied in the lab", percent_text(applied.life), loading)
        else:
            self.due.say("Applied in the lab", wording.UNKNOWN, "No stress was logged")

    def _show_due(self, one: Assessment) -> None:
        if one.next_reading is None:
            self.due.say("Next reading", wording.UNKNOWN, "Retired" if one.bridge.retired else "Install coupons first")
            return
        last = f"Last read {date_text(one.last_reading)}" if one.last_reading else "Not read yet"
        late = f"Overdue by {plural((one.today - one.next_reading).days, 'day')}"
        self.due.say("Next reading by", date_text(one.next_reading), late if one.overdue else last, alert=one.overdue)


def _status_caption(one: Assessment) -> str:
    model = one.bridge_type.model
    if one.doubts:
        return "Unsure: check the reading"
    if one.coupons_spent:
        return "Replace the coupons"
    return {
        Status.NO_DATA: "Record a reading",
        Status.IN_SERVICE: f"Band is under {percent_text(model.watch_threshold)}",
        Status.WATCH: f"Band reaches {percent_text(model.watch_threshold)}",
        Status.REVIEW: f"Band reaches {percent_text(model.review_threshold)}",
        Status.LIFE_USED: "Tell the fleet engineer",
    }[one.status]
