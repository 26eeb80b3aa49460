"""A bridge's plots, which share their x axis."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from fli_app.charts.bridge import BridgeCharts
from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.ui.plots.plot import Plot


class BridgePlots(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.cracks, self.stress, self.cycles, self.life = self.each = [Plot() for _ in range(4)]
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for plot in self.each:
            row.addWidget(plot, 1)
            plot.x_range_chosen.connect(self._share_x)

    def display(self, detail: BridgeDetail, units: Units) -> None:
        charts, in_lab = BridgeCharts(detail, units), detail.book.bridge.kind != BRIDGE
        self.cracks.draw(charts.cracks())
        self.stress.draw(charts.stress())
        self.life.draw(charts.life())
        self.cycles.setVisible(in_lab)
        if in_lab:
            self.cycles.draw(charts.cycles())

    def _share_x(self, low: float, high: float) -> None:
        for plot in self.each:
            plot.view.setXRange(low, high, padding=0)
