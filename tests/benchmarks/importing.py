"""`fli import` as a whole process, against a bare `csv` and `sqlite3` load of the same file."""

import csv
import os
import subprocess
import sys
from statistics import median
from time import perf_counter

from tests.support import simulation
from tests.support.records import HEADER

BARE = """
import csv, sqlite3, sys
with open(sys.argv[1], newline="") as file, sqlite3.connect(sys.argv[2]) as connection:
    rows = csv.reader(file)
    next(rows)
    connection.execute("CREATE TABLE readings (a TEXT, b TEXT, c TEXT, d REAL, e REAL, f INTEGER, g TEXT, h TEXT)")
    connection.executemany("INSERT INTO readings VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)
"""
# Started by a small process, since a child's peak memory counts that of its parent at the start.
MEASURE = """
import os, subprocess, sys
child = subprocess.Popen([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(os.waitstatus_to_exitcode(status), usage.ru_maxrss // 1024)
"""


def write_file(path, rows):
    """Simulated bridges, each with an installation and 39 readings."""
    with path.open("w", newline="") as file:
        file.write(HEADER)
        writer = csv.writer(file)
        for book in simulation.fleet(0, rows // 40, 39, scatter=0.2).logbooks():
            name = book.bridge.name
            writer.writerow([name, book.pairs[0].installed_on, "install", 0.5, 0.5, "", "", "simulated"])
            writer.writerows([name, r.taken_on, "reading", r.al2024, r.al6061, r.cycles, "", ""] for r in book.readings)


def process(*arguments, status=0):
    """Seconds and peak MB."""
    start = perf_counter()
    ended, peak = map(int, subprocess.check_output([sys.executable, "-c", MEASURE, *map(str, arguments)]).split())
    assert ended == status, arguments
    return perf_counter() - start, peak


def fli(database, *arguments, status=0):
    return process("-m", "fli_app", "--db", database, *arguments, status=status)


def main(folder):
    for rows in (40_000, 130_000, 400_000):
        write_file(path := folder / f"{rows}.csv", rows)
        runs = [
            (
                process("-c", BARE, path, folder / f"bare {rows} {n}.db")[0],
                *fli(folder / f"{rows} {n}.db", "import", path),
            )
            for n in range(3)
        ]
        bare, ours, peak = map(median, zip(*runs, strict=True))
        print(f"{rows:,} rows: {ours:.2f} s, {peak} MB; bare {bare:.2f} s: {ours / bare:.1f} times", flush=True)
    print("the same file again: {:.1f} s, {} MB".format(*fli(folder / f"{rows} 0.db", "import", path)), flush=True)
    (folder / "long.csv").write_text(HEADER + "B,2026-01-01,,0.6,0.6,,,\n" * 2_000_001)
    os.truncate(path, 200_000_001)
    for what, big in (("2,000,001 rows", folder / "long.csv"), ("200 MB", path)):
        print(f"refusing {what}: {fli(folder / 'none.db', 'import', big, status=1)[0]:.1f} s")
