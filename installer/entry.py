"""The script that both stand-alone programs, `fli` and `fli-window`, run."""

import os
import sys
from pathlib import Path

from fli_app.cli import main

for stream in ("stdout", "stderr"):
    if getattr(sys, stream) is None:  # a windowed program on Windows has neither
        setattr(sys, stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115 - it stays open

if sys.platform == "linux":
    # Undo PyInstaller's library path, or a PDF viewer that FLI opens would load FLI's libraries.
    os.environ.pop("LD_LIBRARY_PATH", None)
    original_path = os.environ.pop("LD_LIBRARY_PATH_ORIG", "")
    if original_path:
        os.environ["LD_LIBRARY_PATH"] = original_path

main(prog_name="fli")
