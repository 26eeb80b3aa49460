"""Checks whether a window can open here. Qt aborts where it cannot, so this module looks before Qt is imported."""

import ctypes
import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

_DEBIAN_PACKAGES = (
    "libegl1 libgl1 libfontconfig1 libdbus-1-3 libglib2.0-0 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0 libxcb-shape0"
)


def open_window(location: str, *, demo: bool = False, screenshots: Path | None = None, is_default: bool = False) -> int:
    """Run the window, once `window_problem` has found none. For the demo, `location` is an empty folder.

    If the location `is_default`, nobody has asked for it, and the database that the user last chose opens instead.
    """
    from fli_app.ui.application import run

    return run(location, demo=demo, screenshots=screenshots, is_default=is_default)


def window_problem() -> str | None:
    """Return a message that says why no window can open, or None if one can."""
    on_x11 = _uses_x11()
    if on_x11 and not os.environ.get("DISPLAY"):
        return "There is no display to open the window on: neither DISPLAY nor WAYLAND_DISPLAY is set."
    missing = _missing_libraries(on_x11) if sys.platform == "linux" else []
    if missing:
        return (
            f"The window needs system libraries that are missing: {', '.join(missing)}. "
            f"On Debian or Ubuntu: sudo apt install {_DEBIAN_PACKAGES}"
        )
    if on_x11 and not _display_answers():
        return f"The display {os.environ['DISPLAY']}, which DISPLAY names, does not answer."
    try:
        importlib.import_module("PySide6.QtWidgets")
    except ImportError as error:
        return f"The window needs Qt, which cannot be loaded: {error}."
    return None


def _uses_x11() -> bool:
    """Whether Qt will use X11: it is asked for by name, or nothing is asked for and there is no Wayland display."""
    # The variable lists platforms with their options, as in "wayland:option;xcb".
    first_choice = os.environ.get("QT_QPA_PLATFORM", "").split(";")[0]
    platform = first_choice.split(":")[0]
    x11_by_default = not platform and not os.environ.get("WAYLAND_DISPLAY")
    return sys.platform == "linux" and (platform == "xcb" or x11_by_default)


def _missing_libraries(on_x11: bool) -> list[str]:
    """Return the names of the system libraries that Qt needs on Linux and cannot load."""
    spec = importlib.util.find_spec("PySide6")
    if spec is None or spec.origin is None:
        return []
    qt_folder = Path(spec.origin).parent / "Qt"
    qt_libraries = [qt_folder / "lib" / "libQt6Gui.so.6"]
    if on_x11:
        qt_libraries.append(qt_folder / "plugins" / "platforms" / "libqxcb.so")
    missing = []
    for library in qt_libraries:
        try:
            if library.exists():
                ctypes.CDLL(str(library))
        except OSError as error:
            # The loader's error names only the first that is missing. ldd names them all.
            named_by_loader = Path(str(error).partition(":")[0]).name
            missing += _missing_by_ldd(library) or [named_by_loader]
    return sorted(set(missing))


def _missing_by_ldd(library: Path) -> list[str]:
    if not shutil.which("ldd"):
        return []
    listing = subprocess.run(["ldd", library], capture_output=True, text=True, check=False).stdout
    return re.findall(r"(\S+) => not found", listing)


def _display_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # A working connection stays open: an X server may reset when its last client leaves.
    return not xcb.xcb_connection_has_error(connection)
