"""Driving the window as its user would."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit

from fli_app.common import paths
from fli_app.services.editing.workspace import Workspace
from fli_app.ui.job import JobDialog
from fli_app.ui.lab.log_form import LogForm
from fli_app.ui.main_window import MainWindow
from fli_app.ui.settings import Settings
from tests.support.accessibility import unnamed_controls


class User:
    """Drives a real window on a real file, by the keyboard wherever a user would."""

    def __init__(self, qtbot, path):
        self._qtbot, self._path, self.window = qtbot, path, None

    def start(self, workspace=None, **options):
        self.quit()
        self.window = MainWindow(Settings(paths.settings_file()))
        self.window.succeeded_by.connect(self._follow)
        self.window.showNormal()
        self.window.resize(1366, 768)
        self.window.load(workspace or Workspace(self._path), **options)
        self.settle()
        return self

    def _follow(self, successor):
        """Another database has been opened, in a window of its own."""
        self.window = successor
        successor.succeeded_by.connect(self._follow)

    def quit(self):
        if self.window:
            unnamed = unnamed_controls(self.window)
            while self.form:
                QDialog.reject(self.form) if isinstance(self.form, LogForm) else self.form.reject()
                QApplication.processEvents()  # a job's dialog closes only once its work has stopped
            if not self.window.close():
                self.answer("Discard them")
            self.window.deleteLater()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            self.window = None
            assert unnamed == []

    def settle(self):
        """Wait for all work, and give the keyboard to the topmost window as a window manager would."""

        def idle():
            working = isinstance(self.form, JobDialog) or getattr(self.form, "busy", False)
            tabs = (tab.built for tab in (self.window._lab, self.window._models))
            return not (working or any(tab and tab.busy for tab in tabs) or self.window.state.fleet.running)

        self._qtbot.waitUntil(idle, timeout=60_000)
        top = self.form or self.window
        if self.form and not top.property("names_checked"):
            top.setProperty("names_checked", True)
            assert unnamed_controls(top) == []
        top.activateWindow()
        self._qtbot.waitUntil(lambda: top.isActiveWindow() or not top.isVisible())
        QApplication.processEvents()

    def resize(self, width, height):
        self.window.showNormal()
        self.window.resize(width, height)
        self.settle()

    @property
    def form(self):
        return QApplication.activeModalWidget()

    @property
    def page(self):
        return self.window.bridges.page

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.keyClick(QApplication.focusWidget() or self.window, key, modifier)
        self.settle()

    def shortcut(self, letter):
        self.press(letter, Qt.KeyboardModifier.ControlModifier)

    def type(self, text, into=None):
        """Tabs and new lines are the Tab and Enter keys. Typing `into` a field replaces its text."""
        if into is not None:
            into.setFocus()
            into.clear()
        for character in text:
            if character == "\n":
                self.press(Qt.Key.Key_Return)
            else:
                QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab if character == "\t" else character)

    def click(self, target):
        """A button or an action."""
        assert target.isEnabled()
        target.trigger() if hasattr(target, "trigger") else target.click()
        self.settle()

    def menu(self, text):
        actions = [action for menu in self.window.menuBar().actions() for action in menu.menu().actions()]
        self.click(next(action for action in actions if action.text().replace("&", "").startswith(text)))

    def answer(self, text):
        """A question that is open."""
        self.click(next(button for button in self.form.buttons() if button.text() == text))

    def pick(self, path):
        """In the file dialog that is open."""
        self.form.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        self.form.accept()
        self.settle()

    def save_as_pdf(self, path):
        """From the print preview that is open."""
        self.click(self.form.save_button)
        self.pick(path)

    def sees(self, label, text):
        self._qtbot.waitUntil(lambda: text in label.text())
