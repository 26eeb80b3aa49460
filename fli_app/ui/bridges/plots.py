"""A bridge's plots."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from fli_app.charts.bridge import BridgeCharts
from fli_app.common.units import Units
from fli_app.records.bridges import BRIDGE
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.ui.plots.plot import Plot

_LIFE_WIDTH = 9  # beside each of the other plots
_OTHER_WIDTH = 4


class BridgePlots(QWidget):
    """A large plot of the life, and then those of crack length and stress. A lab assembly has one of cycles too.

    The small plots share their x axis. The plot of life has its own, which runs on into the forecast.
    """

    def __init__(self) -> None:
        super().__init__()
        self.life = Plot()
        self.cracks = Plot()
        self.stress = Plot()
        self.cycles = Plot()
        self._small_plots = [self.cracks, self.stress, self.cycles]
        self.all_plots = [self.life, *self._small_plots]
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.life, stretch=_LIFE_WIDTH)
        for plot in self._small_plots:
            row.addWidget(plot, stretch=_OTHER_WIDTH)
            plot.x_range_chosen.connect(self._share_x_range)

    def display(self, detail: BridgeDetail, units: Units) -> None:
        charts = BridgeCharts(detail, units)
        self.life.draw(charts.life())
        self.cracks.draw(charts.cracks())
        self.stress.draw(charts.stress())
        self.stress.setVisible(bool(self.stress.chart.drawn_curves))
        is_assembly = detail.logbook.bridge.kind != BRIDGE
        self.cycles.setVisible(is_assembly)
        if is_assembly:
            self.cycles.draw(charts.cycles())

    def _share_x_range(self, low: float, high: float) -> None:
        for plot in self._small_plots:
            plot.view.setXRange(low, high, padding=0)
