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
# PyInstaller cannot see these: they are imported by name, or only by a compiled module or a migration.
HIDDEN = [
    "psycopg",
    "sqlalchemy.dialects.postgresql.psycopg",
    "sqlalchemy.dialects.sqlite",
    "fli_app.fracture.engine.contact",
    "fli_app.fracture.engine.strip_mesh",
]

# Without Cython the kernel cannot run as plain Python, so a build that runs a case has the compiled one.
_BUILD_TOOLS = ("Cython", "cython", "pyximport", "setuptools", "pkg_resources", "distutils", "pip")
_TEST_TOOLS = ("pytest", "_pytest", "hypothesis", "mypy")
_UNUSED_STANDARD_MODULES = ("tkinter", "readline", "curses")
_UNUSED_PACKAGES = ("IPython", "matplotlib", "pandas", "numba", "h5py", "lxml", "yaml")
_UNUSED_QT = ("PySide6.QtNetwork", "PySide6.QtDBus", "PySide6.QtUiTools", "pyqtgraph.opengl", "pyqtgraph.examples")
_UNUSED_SCIPY = ("scipy.stats", "scipy.signal", "scipy.io", "scipy.ndimage", "scipy.integrate", "scipy.cluster")
EXCLUDED = [*_BUILD_TOOLS, *_TEST_TOOLS, *_UNUSED_STANDARD_MODULES, *_UNUSED_PACKAGES, *_UNUSED_QT, *_UNUSED_SCIPY]

_UNUSED_FILES = re.compile(
    r"__pycache__|PySide6/(Qt/)?translations/|opengl32sw|pyqtgraph/colors/maps/"
    r"|plugins/(egldeviceintegrations|generic|networkinformation|tls|xcbglintegrations|wayland-graphics[\w-]*)/"
    r"|plugins/platformthemes/libqgtk|plugins/platforms/(lib)?q(eglfs|linuxfb|minimal|vk|vnc|direct2d)"
    r"|plugins/imageformats/(?!(lib)?q(svg|jpeg))|virtualkeyboard"
)
# Like the extension modules, these binaries are kept whether or not another links to them.
_ALWAYS_KEPT = re.compile("plugins|python|[.]libs", re.IGNORECASE)


def trimmed(entries: Iterable[Entry]) -> list[Entry]:
    """Drop the files that FLI never uses, such as Qt's translations and most of its plugins."""
    return [(name, source, kind) for name, source, kind in entries if not _UNUSED_FILES.search(name.replace("\\", "/"))]


def still_needed(binaries: list[Entry]) -> list[Entry]:
    """Drop the libraries that only the trimmed plugins needed."""
    if sys.platform != "linux":  # Windows loads some by name, and needs its C runtime in several folders
        return binaries
    needed = [
        (name, source, kind) for name, source, kind in binaries if kind == "EXTENSION" or _ALWAYS_KEPT.search(name)
    ]
    # The list grows during the loop, so the libraries that are added have their own libraries added in turn.
    for _, source, _ in needed:
        linked = {Path(library).name for library, _ in get_imports(source)}
        needed += [entry for entry in binaries if _file_name(entry) in linked and entry not in needed]
    return needed


def without_broken_links(data: list[Entry], binaries: list[Entry]) -> list[Entry]:
    """Drop the symbolic links to files that have been dropped. The source of a link is the name of its target."""
    kept = {name for name, _, _ in (*data, *binaries)}
    return [(name, source, kind) for name, source, kind in data if kind != "SYMLINK" or source in kept]


def _file_name(entry: Entry) -> str:
    name, _, _ = entry
    return Path(name).name
