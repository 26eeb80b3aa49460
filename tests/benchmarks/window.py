from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fli_app.ui.main_window import MainWindow
from fli_app.ui.settings import Settings


def shown_window(folder):
    application = QApplication.instance() or QApplication([])
    application.setStyle("Fusion")
    window = MainWindow(Settings(folder / "settings.ini"))
    window.show()
    QTest.qWaitForWindowExposed(window)
    return window


def paint():
    """Lay out and paint all that has changed."""
    for _ in range(3):
        QApplication.processEvents()
