"""The Fleet tab's charts: which bridges have used most life, and when the bridges reach the end of it."""

from datetime import date
from operator import itemgetter

from PySide6.QtWidgets import QSizePolicy, QVBoxLayout

from fli_app.charts import fleet as charts
from fli_app.services.fleet.overview import FleetRow, limits_by_year
from fli_app.services.fleet.tallies import YEAR_COLUMNS, year_rows
from fli_app.ui.pane import Pane
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.table import TableColumn, TableView

# The least sizes, in pixels.
_RANKING_SIZE = (400, 300)
_YEARS_SIZE = (400, 210)
_TABLE_MARGIN = 70  # beside the titles of the columns


class ForecastPane(Pane):
    """Draws the ranking beside the chart of the years, whose figures are in a table under it."""

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.ranking = Plot()
        self.years = Plot()
        self.year_table = TableView("Bridges that reach the end of their life in each year")
        years_column = QVBoxLayout()
        years_column.addWidget(self.years, stretch=1)
        years_column.addWidget(self.year_table)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.add_row((self.ranking, years_column), shares=(1, 1), height=1)
        self.share_room()
        self.year_table.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.ranking.setMinimumSize(*_RANKING_SIZE)
        self.years.setMinimumSize(*_YEARS_SIZE)

    def draw_ranking(self, rows: list[FleetRow]) -> None:
        self.ranking.draw(charts.ranking_chart(rows))

    def draw_years(self, rows: list[FleetRow]) -> None:
        by_year = limits_by_year((row.limit_dates for row in rows), date.today())
        self.years.draw(charts.life_used_by_year_chart(by_year))
        table = self.year_table
        columns = [TableColumn(title, itemgetter(index), right=index > 0) for index, title in enumerate(YEAR_COLUMNS)]
        table.fill(columns, year_rows(by_year))
        table.setMinimumWidth(sum(map(self.fontMetrics().horizontalAdvance, YEAR_COLUMNS)) + _TABLE_MARGIN)
        header_height = table.horizontalHeader().sizeHint().height()
        table.setFixedHeight(header_height + table.verticalHeader().length() + 2 * table.frameWidth())
