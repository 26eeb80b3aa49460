"""The licences of everything in the stand-alone folder that is not FLI, gathered from what is installed."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

NAME = "THIRD-PARTY-LICENCES.txt"
_LICENCE_FILE = re.compile(r"(?i)(licen[cs]e|copying|notice)[^/]*(?<!\.py)(?<!\.pyc)(?<!\.so)$|\.dist-info/licenses/")
_COMMON = Path("/usr/share/common-licenses")  # to which Debian's copyright files point
_OPENING = """This folder holds the following works of others. Each is under its own licence.

Qt, PySide6 and Shiboken are used under the GNU Lesser General Public License, version 3. That text stands below
under psycopg, and the GNU General Public License, on which it builds, under numpy. Their libraries are separate
files in _internal, which you may replace. The Qt Project publishes their sources, by the versions given here.
"""


def write(path: Path, sources: Iterable[str]) -> None:
    """`sources` are the files from which the folder is made."""
    files = {os.path.normcase(os.path.normpath(source)) for source in sources}
    works = [_python(), *_packages(files), *_system_libraries(files)]
    parts = [_OPENING, *(title for title, _ in works)]
    parts += [f"\n{'=' * 100}\n{title}\n{'=' * 100}\n\n{text}" for title, text in works]
    path.write_text("\n".join(parts), encoding="utf-8")


def _python() -> tuple[str, str]:
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    names = ("LICENSE.txt", "LICENSE_PYTHON.txt")  # the second is conda's
    if not (found := [place / name for place in places for name in names if (place / name).exists()]):
        sys.exit(f"Python's licence must go with the program, and there is no {names[0]} in {sys.base_prefix}.")
    return f"Python {sys.version.split()[0]}", _read(found[0])


def _packages(files: set[str]) -> Iterator[tuple[str, str]]:
    for package in sorted(metadata.distributions(), key=lambda package: package.name.lower()):
        own = package.files or []
        used = any(os.path.normcase(os.path.normpath(file.locate())) in files for file in own)
        if (used and package.name != "fli-app") or package.name.lower() == "pyinstaller":  # its loader starts FLI
            about = package.metadata.json
            classes = [line.split(" :: ")[-1] for line in about.get("classifier", []) if line.startswith("License")]
            named = about.get("license_expression") or ", ".join(classes) or str(about.get("license", ""))[:60]
            texts = [_read(Path(file.locate())) for file in own if _LICENCE_FILE.search(file.as_posix())]
            title = f"{package.name} {package.version}: {' '.join(str(named).split()) or 'see its text'}"
            yield title, "\n\n".join(dict.fromkeys(texts)) or f"Licence: {named}. The package has no text of its own."


def _system_libraries(files: set[str]) -> Iterator[tuple[str, str]]:
    """Those of the Linux that builds it."""
    libraries = sorted(file for file in files if file.startswith(("/lib", "/usr/lib")) and ".so" in Path(file).name)
    if libraries and not shutil.which("dpkg"):
        sys.exit("The licences of the system's libraries are read from dpkg. Build on Debian or Ubuntu.")
    texts = {}
    for library in libraries:
        owners = subprocess.check_output(["dpkg", "--search", "*/" + Path(library).name], text=True)
        package = owners.partition(":")[0]
        texts[package] = _read(Path("/usr/share/doc") / package / "copyright")
    yield from sorted(texts.items())
    for file in sorted(_COMMON.iterdir()) if texts else ():
        if any(str(file) in text for text in texts.values()):
            yield f"{file}, which the above cite", _read(file)


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace")
