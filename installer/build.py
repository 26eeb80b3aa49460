"""Freeze FLI, try the result, and pack it for this platform. `python installer/launch.py build` runs this."""

import shutil
import subprocess
import sys
from pathlib import Path

from PySide6.QtCore import qVersion

from fli_app import __version__
from fli_app.fracture.engine import contact, rainflow_loops, stepping, stretch, strip
from installer import licences, packing, smoke
from installer.icon import write_icon

ROOT = packing.INSTALLER_FOLDER.parent
WORK = ROOT / "build"
DIST = ROOT / "dist"
LAST_QT_FOR_WINDOWS_10 = (6, 12)  # pyproject.toml holds an installation on Windows to it


def freeze() -> Path:
    """Run PyInstaller, and return the stand-alone folder that it makes."""
    WORK.mkdir(exist_ok=True)
    write_icon(WORK / "fli.ico")
    options = ["--noconfirm", "--clean", "--log-level=WARN", f"--workpath={WORK}", f"--distpath={DIST}"]
    spec = packing.INSTALLER_FOLDER / "fli.spec"
    if subprocess.call([sys.executable, "-m", "PyInstaller", *options, str(spec)]) != 0:
        sys.exit("PyInstaller failed; its message is above.")
    folder = DIST / "fli"
    if shutil.which("strip") and sys.platform == "linux":
        _strip_debug_symbols(folder / "_internal")
    shutil.copy(WORK / licences.NAME, folder)
    return folder


def _strip_debug_symbols(internal: Path) -> None:
    """Strip only Python's libraries and FLI's, because `strip` can damage those of wheels."""
    libraries = [*internal.glob("libpython*"), *internal.rglob("lib-dynload/*.so"), *internal.glob("fli_app/**/*.so")]
    subprocess.run(["strip", "--strip-debug", *libraries], check=True)


def require_qt_for_windows_10(qt_version: str) -> None:
    """Exit if this Qt does not support Windows 10. A build with it would pass the smoke test on Windows 11."""
    major, minor = map(int, qt_version.split(".")[:2])
    if (major, minor) > LAST_QT_FOR_WINDOWS_10:
        sys.exit(f"Qt {qt_version} does not support Windows 10. Delete .venv, and build again.")


def main() -> None:
    """Build the Windows installer or the Linux archive, in dist."""
    if sys.platform not in ("linux", "win32"):
        sys.exit("FLI is built on Windows and on Linux only.")
    if not all(module.COMPILED for module in (contact, rainflow_loops, stepping, stretch, strip)):
        sys.exit("The crack-growth loop is not compiled. Install a C compiler, delete .venv, and build again.")
    on_windows = sys.platform == "win32"
    if on_windows:
        require_qt_for_windows_10(qVersion())
        packing.find_makensis()  # if it is missing, stop before the long work
    print("Freezing. This takes a few minutes.", flush=True)
    folder = freeze()
    smoke.try_out(folder)
    pack = packing.windows_installer if on_windows else packing.linux_archive
    package = pack(folder, __version__, DIST)
    print(f"Built {package}, of {package.stat().st_size / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()
