"""The drawing of a coupon, as a widget."""

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from fli_app.painting.coupon_sketch import SKETCH_SIZE, draw_coupon
from fli_app.ui.theme import colours


class CouponSketch(QWidget):
    """Shows how a crack is measured, in the colours of the window's theme."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("A coupon, with its crack measured from one tip to the other")
        self.setFixedSize(SKETCH_SIZE)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_coupon(painter, colours())
