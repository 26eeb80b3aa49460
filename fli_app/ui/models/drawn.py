"""The widgets that show a case's sketch and a run's figures."""

from pathlib import Path

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QTabBar, QToolButton, QWidget

from fli_app.exchange.cases.reading import CaseData
from fli_app.models.crack_growth.geometries.handbook import SKETCH_SIZE, draw_sketch, has_sketch
from fli_app.models.crack_growth.geometries.stiffened_panel.charts import Pages
from fli_app.painting.pictures import Picture
from fli_app.ui.plots.plot import LEAST_SIZE, Plot
from fli_app.ui.theme import colours
from fli_app.ui.widgets.file_dialogs import ask_to_save
from fli_app.ui.widgets.panel import Panel, save_picture
from fli_app.ui.widgets.rows import WrappingRows
from fli_app.ui.widgets.text import Label

_SHARES = (4, 3, 3)


class SketchView(QWidget):
    """Of the table with this key. It is hidden while there is none."""

    def __init__(self, key: str) -> None:
        super().__init__()
        self._key, self._table = key, CaseData()
        self.setAccessibleName("A sketch of the dimensions")
        self.setMinimumSize(SKETCH_SIZE)

    def display(self, table: CaseData) -> None:
        self._table = table
        self.setVisible(has_sketch(self._key, table))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            draw_sketch(painter, QRectF(self.rect()), self._key, self._table, colours())


class PictureView(Panel):
    def __init__(self) -> None:
        super().__init__((6, 2, 6, 3))
        self.picture: Picture | None = None
        self._title, self._save = Label(elide=True, scale=1), QToolButton(autoRaise=True)
        self._save.setText("Save")
        self._save.clicked.connect(
            lambda: ask_to_save(
                self, "Save the picture", self._title.text().lower(), {".png": "PNG image"}, self.save_image
            )
        )
        top = QHBoxLayout()
        top.addWidget(self._title, 1)
        top.addWidget(self._save)
        self.column.addLayout(top)
        self.column.addStretch()
        self.setMinimumSize(*LEAST_SIZE)

    def draw(self, picture: Picture) -> None:
        self.picture = picture
        self._title.setText(picture.title)
        self._save.setAccessibleName(f"Save {picture.title}")
        self.update()

    def save_image(self, path: Path) -> None:
        save_picture(self, path, [self._save])

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.picture:
            with QPainter(self) as painter:
                self.picture.paint(
                    painter, QRectF(self.rect()).adjusted(6, self._title.geometry().bottom() + 4, -6, -2), colours()
                )


class FiguresView(WrappingRows):
    """One page of figures at a time."""

    def __init__(self) -> None:
        super().__init__()
        self._pages: Pages = {}
        self.pages = QTabBar(drawBase=False, expanding=False)
        self.pages.setAccessibleName("Pages of figures")
        self.plots, self.pictures = [Plot() for _ in _SHARES], [PictureView() for _ in _SHARES]
        self.column.setSpacing(0)
        self.column.addWidget(self.pages)
        either = [each for pair in zip(self.plots, self.pictures, strict=True) for each in pair]
        self.add_row(either, [share for share in _SHARES for _ in range(2)], 1)
        for picture in self.pictures:
            picture.hide()
        self.pages.currentChanged.connect(self._draw)

    def display(self, pages: Pages) -> None:
        """It stays on the same page, if there is one."""
        was, self._pages = self.pages.tabText(self.pages.currentIndex()), pages
        self.pages.blockSignals(True)
        while self.pages.count():
            self.pages.removeTab(0)
        for title in pages:
            self.pages.addTab(title)
        self.pages.setCurrentIndex(list(pages).index(was) if was in pages else 0)
        self.pages.blockSignals(False)
        self.pages.setVisible(len(pages) > 1)
        self._draw()

    def _draw(self) -> None:
        figures = self._pages[self.pages.tabText(self.pages.currentIndex())]()
        for plot, picture, figure in zip(self.plots, self.pictures, (*figures, None, None), strict=False):
            plot.setVisible(figure is not None and not isinstance(figure, Picture))
            picture.setVisible(isinstance(figure, Picture))
            if isinstance(figure, Picture):
                picture.draw(figure)
            elif figure is not None:
                plot.draw(figure)
