"""The gauge of the life that a bridge has used."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from fli_app.painting.gauge import GAUGE_HEIGHT, Gauge, draw_gauge
from fli_app.records.bridges import BRIDGE
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.presentation import wording
from fli_app.services.presentation.headlines import life_today_text
from fli_app.ui.theme import colours
from fli_app.ui.widgets.text import tooltip

_LEAST_WIDTH = 150  # pixels
_KEY = (
    "The dot is the estimate at the last reading. The line through it is the 90 % band: the range in which the "
    "true figure probably lies. A triangle above the bar marks the estimate for today."
)


class LifeGauge(QWidget):
    """Shows the life used as a bar with its band. It is hidden while the bridge has no figure."""

    def __init__(self) -> None:
        super().__init__()
        self.gauge: Gauge | None = None
        self.setFixedHeight(GAUGE_HEIGHT)
        self.setMinimumWidth(_LEAST_WIDTH)
        self.setAccessibleName("Gauge of the life consumed")
        self.setToolTip(tooltip(_KEY))

    def display(self, assessment: Assessment) -> None:
        self.gauge = _gauge_of(assessment)
        self.setAccessibleDescription(wording.life_with_band(assessment))
        self.setVisible(self.gauge is not None)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.gauge:
            with QPainter(self) as painter:
                draw_gauge(self.gauge, painter, QRectF(self.rect()), colours())


def _gauge_of(assessment: Assessment) -> Gauge | None:
    if assessment.life is None:
        return None
    today = assessment.life_today
    in_field = assessment.bridge.kind == BRIDGE
    return Gauge(
        life=assessment.life,
        life_today=today.estimate if today and life_today_text(assessment) else None,
        status=assessment.status,
        watch_threshold=assessment.bridge_type.model.watch_threshold if in_field else None,
    )
