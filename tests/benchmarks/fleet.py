"""Assessing a fleet with 40 readings a bridge, against plain sqlite3 reading the same rows."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from time import perf_counter

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer

from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import assess_all
from fli_app.solver.damage import Status
from tests.benchmarks.timing import medians, seconds
from tests.benchmarks.window import paint, shown_window
from tests.support import simulation

# The peak of this process alone: getrusage would count that of the parent too.
MEMORY = """
import re, sys
from pathlib import Path
from tests.benchmarks import fleet
fleet.in_window(Path(sys.argv[1]))
if sys.platform == "linux":
    print("  peak memory:", int(re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]) // 1024, "MB")
"""


def plain_read(path):
    with closing(sqlite3.connect(path)) as connection:
        return [connection.execute(f"SELECT * FROM {name}").fetchall() for name in ("bridges", "pairs", "readings")]


def in_window(path):
    window, loop, ticks = shown_window(path.parent), QEventLoop(), []
    window.load(Workspace(path))
    window.open_fleet()
    paint()
    timer = QTimer(interval=10)
    timer.timeout.connect(lambda: (ticks.append(perf_counter()), window.state.fleet.running or loop.quit()))
    timer.start()
    loop.exec()
    timer.stop()
    waits = 1e3 * np.diff(ticks)
    print(
        f"  in the window: {waits.sum() / 1e3:.1f} s; answers in {np.median(waits):.0f} ms, worst {waits.max():.0f} ms"
    )
    header, status = window.open_fleet().table.horizontalHeader(), window.open_fleet().filters.status
    sorts = [seconds(lambda c=c: (header.setSortIndicator(c, Qt.SortOrder.AscendingOrder), paint())) for c in range(9)]
    filters = [seconds(lambda s=s: (status.choose(s), paint())) for s in (*Status, None)]
    print(f"  slowest sort {max(sorts) * 1e3:.0f} ms, slowest filter {max(filters) * 1e3:.0f} ms")
    window.close()


def main(folder):
    for bridges in (1000, 3000, 10_000):
        path = folder / f"{bridges}.db"
        simulation.fleet(0, bridges, 40, scatter=0.2).store(Workspace(path))
        plain, ours = medians(
            lambda path=path: plain_read(path), lambda path=path: assess_all(Workspace(path)), repeats=3
        )
        print(
            f"{bridges:,} bridges: {ours:.2f} s ({ours / bridges * 1e3:.2f} ms each), "
            f"sqlite3 {plain:.2f} s: {ours / plain:.1f} times",
            flush=True,
        )
    subprocess.run([sys.executable, "-c", MEMORY, str(path)], check=True)
