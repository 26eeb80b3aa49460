"""A fleet with 5,000 photos, against the same fleet without them. It needs Linux, and about 4 GB of free disk.

Each piece of work is a new process, and gives its processor time and its peak memory.
"""

import os
import shutil
import subprocess
import sys
from statistics import median

from fli_app.services.editing import backups, changes, photos
from fli_app.services.editing.workspace import Workspace
from tests.support import simulation
from tests.support.photos import new_photo, photograph
from tests.support.records import site_of

BRIDGES = 200
PHOTOS = 5000
PHOTOS_PER_CHANGE = 2
REPEATS = 15
REPORT = """
import os, re, sys, time
from pathlib import Path
def report():
    peak_kb = re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]
    print("\\n", time.process_time(), int(peak_kb) / 1024, flush=True)
    os._exit(0)
"""
START = """
from fli_app.cli import main
from fli_app.ui.main_window import MainWindow
load = MainWindow.load
def loaded(window, *arguments):
    load(window, *arguments)
    assert "%" in window.bridges.page.cards.life.value.text()
    report()
MainWindow.load = loaded
main()
"""
ASSESS = """
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import assess_all
workspace = Workspace(os.environ["FLI_DB"])
assess_all(workspace)
clock, before = time.process_time, time.process_time()
time.process_time = lambda: clock() - before
assess_all(workspace)
report()
"""
DAILY = """
from fli_app.services.editing import backups
from fli_app.services.editing.workspace import Workspace
backups.take_daily(Workspace(os.environ["FLI_DB"]).database)
report()
"""
COMMAND = """
from fli_app.cli import main
try:
    main()
except SystemExit as end:
    assert not end.code
report()
"""


def add_photos(workspace):
    """Spread the photos evenly over the readings. They are a few real JPEGs, each made different by its last bytes."""
    samples = [new_photo(seed, size=(1600, 1200), grain=grain) for seed, grain in enumerate((22, 30, 40))]
    for logbook in workspace.logbooks([bridge.id for bridge in workspace.bridges()]):
        with workspace.database.writing() as store:
            for number in range(PHOTOS // BRIDGES):
                if number % PHOTOS_PER_CHANGE == 0:
                    change_id = changes.start_change(store, workspace, "attached", "")
                reading = logbook.readings[number]
                sample = samples[number % len(samples)]
                photo = sample._replace(jpeg=sample.jpeg + reading.id.encode(), caption="Simulated")
                photos.attach_photos(store, change_id, logbook.bridge.id, reading.id, [photo])
    return [len(sample.jpeg) // 1000 for sample in samples]


def measure(script, database, *arguments):
    """The processor time in seconds, and the peak memory in MB."""
    environment = os.environ | {"FLI_DB": str(database), "XDG_CONFIG_HOME": str(database.parent)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its modules compiled
    command = [sys.executable, "-c", REPORT + script, *map(str, arguments)]
    seconds, megabytes = subprocess.check_output(command, env=environment, text=True).split()[-2:]
    return float(seconds), float(megabytes)


def show(name, script, database, *arguments):
    seconds, megabytes = measure(script, database, *arguments)
    print(f"  {name}: {seconds:.1f} s, in {megabytes:.0f} MB", flush=True)


def megabytes_in(folder):
    return sum(file.stat().st_size for file in folder.rglob("*")) / 1e6


def main(folder):
    plain, full = folder / "plain.db", folder / "photos.db"
    simulation.fleet(0, BRIDGES, 40, scatter=0.2).store(Workspace(plain))
    workspace = Workspace(shutil.copy(plain, full))
    sizes = add_photos(workspace)
    print(f"{PHOTOS:,} photos of {sizes} kB on {BRIDGES} bridges: {full.stat().st_size / 1e6:,.0f} MB", flush=True)

    for name, script in (("The start, to a bridge's figures", START), ("The fleet's assessment", ASSESS)):
        runs = [(measure(script, plain)[0], measure(script, full)[0]) for _ in range(REPEATS)]
        without, with_photos = map(median, zip(*runs, strict=True))
        ratio = median(second / first for first, second in runs)
        print(f"  {name}: {with_photos:.2f} s; without photos {without:.2f} s: {ratio:.2f} times", flush=True)

    backups_folder = backups.folder_of(full)
    show("The first daily backup", DAILY, full)
    size_before = megabytes_in(backups_folder)
    photograph(site_of(workspace, workspace.bridges()[0].name), 9, size=(1600, 1200), grain=30)
    backups.take(workspace.database, "before import")
    added = megabytes_in(backups_folder) - size_before
    print(f"  The backups: {size_before:,.0f} MB; each further one adds {added:.0f} MB", flush=True)
    show("A later daily backup", DAILY, full)

    whole, depot = folder / "whole.db", folder / "depot.db"
    show("fli backup", COMMAND, full, "backup", whole)
    show("The preview of a merge", COMMAND, depot, "merge", whole, "--dry-run")
    show("Merging all of them", COMMAND, depot, "merge", whole)
    show("Merging again", COMMAND, depot, "merge", whole)
    depot.unlink()
    automatic = backups.automatic_backups(full)[0].path
    show("Restoring an automatic backup", COMMAND, full, "restore", automatic)
    show("The same, with no database left", COMMAND, depot, "restore", automatic)
