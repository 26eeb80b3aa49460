"""From a new process to a painted window, against a bare PySide6 window with one pyqtgraph plot."""

import os
import subprocess
import sys
import time
from statistics import median

from fli_app.services.demo import create_demo

WATCHER = """
import os, time
from PySide6.QtCore import QTimer

def watch(kind, then):
    paint = kind.paintEvent
    def painted(widget, event):
        paint(widget, event)
        kind.paintEvent = paint
        QTimer.singleShot(0, lambda: (print(time.time(), flush=True), then()))
    kind.paintEvent = painted
"""
BARE = """
from PySide6.QtWidgets import QApplication, QMainWindow
import pyqtgraph as pg
class Plot(pg.PlotWidget): pass
watch(Plot, lambda: os._exit(0))
application, window = QApplication([]), QMainWindow()
window.setCentralWidget(Plot())
window.resize(1366, 768)
window.show()
application.exec()
"""
FLI = """
from fli_app.cli import main
from fli_app.ui.main_window import MainWindow
paint, load, times = MainWindow.paintEvent, MainWindow.load, []
def painted(window, event):
    paint(window, event)
    times or times.append(print(time.time()))
def loaded(*arguments, **options):
    from fli_app.ui.widgets.table import Table
    watch(Table, lambda: os._exit(0))
    load(*arguments, **options)
MainWindow.paintEvent, MainWindow.load = painted, loaded
main()
"""


def main(folder):
    environment = os.environ | {"FLI_DB": str(create_demo(folder).database.path), "XDG_CONFIG_HOME": str(folder)}

    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its modules compiled

    def run(script):
        start = time.time()
        output = subprocess.check_output([sys.executable, "-c", WATCHER + script], env=environment, text=True)
        return [float(line) - start for line in output.split()]

    bare, first, ready = map(median, zip(*(run(BARE) + run(FLI) for _ in range(9)), strict=True))
    print(
        f"Start: bare window {bare:.2f} s; first paint {first:.2f} s ({first / bare:.2f} times); "
        f"a bridge with its plots {ready:.2f} s ({ready / bare:.2f} times)"
    )
