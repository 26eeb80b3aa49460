"""The whole `fli status B` process on one large bridge, against the same bridge at half the size."""

import subprocess
import sys

from fli_app.services.editing.workspace import Workspace
from tests.support.large_bridges import large_bridge, store, with_service, with_traffic

# Prints its own processor time and peak memory: getrusage would count the peak of the parent too.
MEASURED = """
import re, sys, time
from pathlib import Path
from fli_app.cli import main
main(sys.argv[1:], standalone_mode=False)
status = Path("/proc/self/status").read_text() if sys.platform == "linux" else "VmHWM: 0"
print(time.process_time(), int(re.search(r"VmHWM:\\s*(\\d+)", status)[1]) // 1024, file=sys.stderr)
"""

BRIDGES = {
    "readings on one pair": (20_000, lambda size: large_bridge(readings=size)),
    "readings, 4 on each pair": (20_000, lambda size: large_bridge(pairs=size // 4, readings=4)),
    "readings, 1 on each pair": (20_000, lambda size: large_bridge(pairs=size, readings=1)),
    "readings, each with service and traffic": (
        20_000,
        lambda size: with_service(with_traffic(large_bridge(pairs=size // 4, readings=4))),
    ),
    "locations, with 40 readings": (3000, lambda size: large_bridge(readings=40, locations=size)),
    "locations with a knee, with 40 readings": (3000, lambda size: large_bridge(1, 40, size, kneed=True)),
    "locations, with 250 pairs of 4 readings": (3000, lambda size: large_bridge(250, 4, locations=size)),
}


def status(path, *options):
    """Give the seconds of processor time, and the peak memory in MB."""
    command = [sys.executable, "-c", MEASURED, "status", *options, "--db", str(path)]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True)
    seconds, megabytes = done.stderr.split()
    return float(seconds), int(megabytes)


def main(folder):
    for number, (name, (size, make)) in enumerate(BRIDGES.items()):
        half = folder / f"half-{number}.db"
        whole = folder / f"whole-{number}.db"
        store(make(size // 2), Workspace(half))
        store(make(size), Workspace(whole))
        half_seconds, _ = status(half, "B")
        seconds, megabytes = status(whole, "B")
        _, json_megabytes = status(whole, "B", "--json")
        print(
            f"{size:,} {name}: {seconds:.1f} s, {megabytes} MB, or {json_megabytes} MB with --json; "
            f"half as many {half_seconds:.1f} s: {seconds / half_seconds:.1f} times",
            flush=True,
        )
