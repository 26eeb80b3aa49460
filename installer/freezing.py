"""What goes into the stand-alone folder, and what stays out. `fli.spec` hands this to PyInstaller."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports

ROOT = Path(__file__).resolve().parent.parent
Entry = tuple[str, str, str]  # PyInstaller's: the name in the folder, the source, and the kind

DATA = [
    (str(ROOT / "resources"), "fli_app/resources"),
    (str(ROOT / "docs"), "fli_app/manual"),
    (str(ROOT / "fli_app" / "store" / "migrations"), "fli_app/store/migrations"),  # Alembic reads them as files
]
# Imported by name, or only by a compiled module or a migration.
HIDDEN = [
    *("psycopg", "sqlalchemy.dialects.postgresql.psycopg", "sqlalchemy.dialects.sqlite"),
    *("fli_app.fracture.engine.contact", "fli_app.fracture.engine.strip_mesh"),
]
# Without Cython the kernel cannot run as plain Python, so a build that runs a case has the compiled one.
EXCLUDED = [
    *("Cython", "cython", "pyximport", "setuptools", "pkg_resources", "distutils", "pip"),
    *("pytest", "_pytest", "hypothesis", "mypy"),
    *("tkinter", "readline", "curses", "IPython", "matplotlib", "pandas", "numba", "PIL", "h5py", "lxml", "yaml"),
    *("PySide6.QtNetwork", "PySide6.QtDBus", "PySide6.QtUiTools", "pyqtgraph.opengl", "pyqtgraph.examples"),
    *("scipy.stats", "scipy.signal", "scipy.io", "scipy.ndimage", "scipy.integrate", "scipy.cluster"),
]
_UNUSED = re.compile(
    r"__pycache__|PySide6/(Qt/)?translations/|opengl32sw|pyqtgraph/colors/maps/"
    r"|plugins/(egldeviceintegrations|generic|networkinformation|tls|xcbglintegrations|wayland-graphics[\w-]*)/"
    r"|plugins/platformthemes/libqgtk|plugins/platforms/(lib)?q(eglfs|linuxfb|minimal|vk|vnc|direct2d)"
    r"|plugins/imageformats/(?!(lib)?qsvg)|virtualkeyboard"
)


def trimmed(entries: Iterable[Entry]) -> list[Entry]:
    return [entry for entry in entries if not _UNUSED.search(entry[0].replace("\\", "/"))]


def still_needed(binaries: list[Entry]) -> list[Entry]:
    """Without the libraries that only trimmed plugins wanted."""
    if sys.platform != "linux":  # Windows loads some by name, and needs its C runtime in several folders
        return binaries
    wanted = [e for e in binaries if e[2] == "EXTENSION" or re.search("plugins|python|[.]libs", e[0], re.IGNORECASE)]
    for _, source, _ in wanted:  # which grows meanwhile
        names = {Path(name).name for name, _ in get_imports(source)}
        wanted += [entry for entry in binaries if Path(entry[0]).name in names and entry not in wanted]
    return wanted


def without_broken_links(data: list[Entry], binaries: list[Entry]) -> list[Entry]:
    kept = {name for name, _, _ in (*data, *binaries)}
    return [entry for entry in data if entry[2] != "SYMLINK" or entry[1] in kept]
