import sys
import tempfile
from importlib import import_module
from pathlib import Path

NAMES = (
    "inversion",
    "start",
    "redraw",
    "fleet",
    "one_bridge",
    "importing",
    "merging",
    "photos",
    "lots",
    "fitting",
    "engine",
    "joints",
)

for name in sys.argv[1:] or NAMES:
    with tempfile.TemporaryDirectory() as folder:
        import_module(f"tests.benchmarks.{name}").main(Path(folder))
