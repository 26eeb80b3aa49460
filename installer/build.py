"""Freeze FLI, try the result, and pack it for this platform. `python installer/launch.py build` runs this."""

import shutil
import subprocess
import sys
from pathlib import Path

from fli_app import __version__
from fli_app.fracture.engine import contact, counting, stepping, stretch, strip
from installer import licences, packing, smoke
from installer.icon import write_icon

ROOT = packing.HERE.parent
WORK, DIST = ROOT / "build", ROOT / "dist"


def freeze() -> Path:
    WORK.mkdir(exist_ok=True)
    write_icon(WORK / "fli.ico")
    options = ["--noconfirm", "--clean", "--log-level=WARN", f"--workpath={WORK}", f"--distpath={DIST}"]
    if subprocess.call([sys.executable, "-m", "PyInstaller", *options, str(packing.HERE / "fli.spec")]):
        sys.exit("PyInstaller failed; its message is above.")
    if shutil.which("strip") and sys.platform == "linux":  # Python's own files only: it can damage those of wheels
        inside = DIST / "fli" / "_internal"
        files = [*inside.glob("libpython*"), *inside.rglob("lib-dynload/*.so"), *inside.glob("fli_app/**/*.so")]
        subprocess.run(["strip", "--strip-debug", *files], check=True)
    shutil.copy(WORK / licences.NAME, DIST / "fli")
    return DIST / "fli"


def main() -> None:
    if sys.platform not in ("linux", "win32"):
        sys.exit("FLI is built on Windows and on Linux only.")
    if not all(module.COMPILED for module in (contact, counting, stepping, stretch, strip)):
        sys.exit("The crack-growth loop is not compiled. Install a C compiler, delete .venv, and build again.")
    on_windows = sys.platform == "win32"
    if on_windows:
        packing.nsis()
    print("Freezing. This takes a few minutes.", flush=True)
    folder = freeze()
    smoke.try_out(folder)
    packed = (packing.windows_installer if on_windows else packing.linux_archive)(folder, __version__, DIST)
    print(f"Built {packed}, of {packed.stat().st_size / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()
