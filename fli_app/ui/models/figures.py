"""The widgets that show a case's sketch and a run's figures."""

from itertools import zip_longest
from pathlib import Path

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QTabBar, QToolButton, QWidget

from fli_app.charts.chart import Chart
from fli_app.charts.pictures import Picture
from fli_app.charts.sketch import Sketch
from fli_app.exchange.cases.reading import CaseData
from fli_app.models.interface import FigurePages
from fli_app.painting.pencil import SKETCH_SIZE, draw_sketch
from fli_app.painting.pictures import draw_picture
from fli_app.ui.plots.plot import MINIMUM_PLOT_SIZE, Plot
from fli_app.ui.theme import colours
from fli_app.ui.widgets.file_dialogs import ask_to_save
from fli_app.ui.widgets.panel import Panel, save_picture
from fli_app.ui.widgets.rows import WrappingRows
from fli_app.ui.widgets.text import Label

_WIDTH_SHARES = (4, 3, 3)  # of the three places for figures on a page


class SketchView(QWidget):
    """The sketch of one table of a case. It is hidden while that table has none."""

    def __init__(self) -> None:
        super().__init__()
        self._sketch: Sketch | None = None
        self._table: CaseData = {}
        self.setAccessibleName("A sketch of the dimensions")
        self.setMinimumSize(SKETCH_SIZE)

    def display(self, sketch: Sketch | None, table: CaseData) -> None:
        self._sketch = sketch
        self._table = table
        self.setVisible(sketch is not None)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._sketch:
            with QPainter(self) as painter:
                draw_sketch(self._sketch, self._table, colours(), painter, QRectF(self.rect()))


class PictureView(Panel):
    """A figure that is drawn to scale, with its title and a button that saves it."""

    def __init__(self) -> None:
        super().__init__((6, 2, 6, 3))
        self.picture: Picture | None = None
        self._title = Label(elide=True, scale=1)
        self._save_button = QToolButton(autoRaise=True)
        self._save_button.setText("Save")
        self._save_button.clicked.connect(self._ask_where_to_save)
        top_row = QHBoxLayout()
        top_row.addWidget(self._title, 1)
        top_row.addWidget(self._save_button)
        self.column.addLayout(top_row)
        self.column.addStretch()
        self.setMinimumSize(*MINIMUM_PLOT_SIZE)

    def draw(self, picture: Picture) -> None:
        self.picture = picture
        self._title.setText(picture.title)
        self._save_button.setAccessibleName(f"Save {picture.title}")
        self.update()

    def save_image(self, path: Path) -> None:
        save_picture(self, path, [self._save_button])

    def _ask_where_to_save(self) -> None:
        ask_to_save(self, "Save the picture", self._title.text().lower(), {".png": "PNG image"}, self.save_image)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.picture:
            below_title = QRectF(self.rect()).adjusted(6, self._title.geometry().bottom() + 4, -6, -2)
            with QPainter(self) as painter:
                draw_picture(self.picture, painter, below_title, colours())


class FiguresView(WrappingRows):
    """A run's figures, one page at a time. Each place on the page has a plot and a picture, and shows one of them."""

    def __init__(self) -> None:
        super().__init__()
        self._pages: FigurePages = {}
        self.pages = QTabBar(drawBase=False, expanding=False)
        self.pages.setAccessibleName("Pages of figures")
        self.plots = [Plot() for _ in _WIDTH_SHARES]
        self.pictures = [PictureView() for _ in _WIDTH_SHARES]
        self.column.setSpacing(0)
        self.column.addWidget(self.pages)
        widgets: list[QWidget] = []
        shares = []
        for plot, picture, share in zip(self.plots, self.pictures, _WIDTH_SHARES, strict=True):
            widgets += [plot, picture]
            shares += [share, share]
        self.add_row(widgets, shares, 1)
        for picture in self.pictures:
            picture.hide()
        self.pages.currentChanged.connect(self._draw)

    def display(self, pages: FigurePages) -> None:
        """Show these pages. If one has the title of the page that was on show, stay on that one."""
        title_on_show = self._title_on_show()
        self._pages = pages
        self.pages.blockSignals(True)
        while self.pages.count():
            self.pages.removeTab(0)
        for title in pages:
            self.pages.addTab(title)
        self.pages.setCurrentIndex(list(pages).index(title_on_show) if title_on_show in pages else 0)
        self.pages.blockSignals(False)
        self.pages.setVisible(len(pages) > 1)
        self._draw()

    def _title_on_show(self) -> str:
        return self.pages.tabText(self.pages.currentIndex())

    def _draw(self) -> None:
        figures = self._pages[self._title_on_show()]() if self._pages else []
        for plot, picture, figure in zip_longest(self.plots, self.pictures, figures):
            plot.setVisible(isinstance(figure, Chart))
            picture.setVisible(isinstance(figure, Picture))
            if isinstance(figure, Chart):
                plot.draw(figure)
            elif figure is not None:
                picture.draw(figure)
