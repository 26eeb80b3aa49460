"""A bridge's plots, which share their x axis."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from fli_app.charts.bridge import BridgeCharts
from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.ui.plots.plot import Plot


class BridgePlots(QWidget):
    """The plots of crack length, stress and life, side by side. A lab assembly has one of cycles as well."""

    def __init__(self) -> None:
        super().__init__()
        self.cracks = Plot()
        self.stress = Plot()
        self.cycles = Plot()
        self.life = Plot()
        self.all_plots = [self.cracks, self.stress, self.cycles, self.life]
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for plot in self.all_plots:
            row.addWidget(plot, stretch=1)
            plot.x_range_chosen.connect(self._share_x_range)

    def display(self, detail: BridgeDetail, units: Units) -> None:
        charts = BridgeCharts(detail, units)
        self.cracks.draw(charts.cracks())
        self.stress.draw(charts.stress())
        self.life.draw(charts.life())
        is_assembly = detail.logbook.bridge.kind != BRIDGE
        self.cycles.setVisible(is_assembly)
        if is_assembly:
            self.cycles.draw(charts.cycles())

    def _share_x_range(self, low: float, high: float) -> None:
        for plot in self.all_plots:
            plot.view.setXRange(low, high, padding=0)
