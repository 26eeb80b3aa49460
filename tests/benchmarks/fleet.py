"""Assessing a fleet with 40 readings a bridge, against plain sqlite3 reading the same rows, and then in the window.

`FLI_BENCHMARK_BRIDGES` gives one size of fleet in place of the usual three. `FLI_BENCHMARK_FLEETS` names a folder in
which the simulated databases are kept, so that the next run need not build them.
"""

import os
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from time import perf_counter

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer

from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import assess_all
from fli_app.solver.damage import Status
from tests.benchmarks.timing import medians, seconds
from tests.benchmarks.window import paint, shown_window
from tests.support import simulation

TICK_MS = 10
AFTERWARDS_MS = 1000  # the ticks go on for this long after the assessment, since its end can cause a pause too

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


def print_pauses(window, tab_name):
    """Time the ticks of a timer on the window's thread while the fleet is being assessed."""
    loop = QEventLoop()
    ticks = []
    ticks_while_running = []

    def tick():
        ticks.append(perf_counter())
        if window.state.fleet.running or not ticks_while_running:
            ticks_while_running.append(ticks[-1])
        elif ticks[-1] - ticks_while_running[-1] > AFTERWARDS_MS / 1e3:
            loop.quit()

    timer = QTimer(interval=TICK_MS)
    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    waits = 1e3 * np.diff(ticks)
    print(
        f"  with the {tab_name} tab open: {ticks_while_running[-1] - ticks[0]:.1f} s; "
        f"answers in {np.median(waits):.0f} ms, worst {waits.max():.0f} ms"
    )


def in_window(path):
    with tempfile.TemporaryDirectory() as folder:
        window = shown_window(Path(folder))
        window.load(Workspace(path))
        paint()
        print_pauses(window, "Bridges")
        window.open_fleet()
        paint()
        reloading = seconds(lambda: (window.state.reload(), paint()))
        print(f"  starting the assessment again: {reloading * 1e3:.0f} ms")
        print_pauses(window, "Fleet")
        print_sorts_and_filters(window)
        window.close()


def print_sorts_and_filters(window):
    header, status = window.open_fleet().table.horizontalHeader(), window.open_fleet().filters.status
    sorts = [seconds(lambda c=c: (header.setSortIndicator(c, Qt.SortOrder.AscendingOrder), paint())) for c in range(9)]
    filters = [seconds(lambda s=s: (status.choose(s), paint())) for s in (*Status, None)]
    print(f"  slowest sort {max(sorts) * 1e3:.0f} ms, slowest filter {max(filters) * 1e3:.0f} ms")


def simulated_fleet(folder, bridges):
    """Give the path of a database with this many bridges, which is built unless an earlier run has kept it."""
    path = folder / f"{bridges}.db"
    if not path.exists():
        unfinished = path.with_suffix(".unfinished")
        unfinished.unlink(missing_ok=True)
        simulation.fleet(0, bridges, 40, scatter=0.2).store(Workspace(unfinished))
        unfinished.rename(path)
    return path


def main(folder):
    folder = Path(os.environ.get("FLI_BENCHMARK_FLEETS", folder))
    folder.mkdir(parents=True, exist_ok=True)
    only_size = os.environ.get("FLI_BENCHMARK_BRIDGES")
    for bridges in [int(only_size)] if only_size else [1000, 3000, 10_000]:
        path = simulated_fleet(folder, bridges)
        plain, ours = medians(
            lambda path=path: plain_read(path), lambda path=path: assess_all(Workspace(path)), repeats=3
        )
        print(
            f"{bridges:,} bridges: {ours:.2f} s ({ours / bridges * 1e3:.2f} ms each), "
            f"sqlite3 {plain:.2f} s: {ours / plain:.1f} times",
            flush=True,
        )
    subprocess.run([sys.executable, "-c", MEMORY, str(path)], check=True)
