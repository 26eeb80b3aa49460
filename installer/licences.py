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
from typing import NamedTuple

NAME = "THIRD-PARTY-LICENCES.txt"
_LICENCE_FILE = re.compile(r"(?i)(licen[cs]e|copying|notice)[^/]*(?<!\.py)(?<!\.pyc)(?<!\.so)$|\.dist-info/licenses/")
_COMMON_LICENCES = Path("/usr/share/common-licenses")  # to which Debian's copyright files point
_ICON_LICENCE = Path(__file__).resolve().parent.parent / "resources" / "icons" / "lucide" / "LICENSE.txt"
_RULE = "=" * 100
_OPENING = """This folder holds the following works of others. Each is under its own licence.

Qt, PySide6 and Shiboken are used under the GNU Lesser General Public License, version 3. That text stands below
under psycopg, and the GNU General Public License, on which it builds, under numpy. Their libraries are separate
files in _internal, which you may replace. The Qt Project publishes their sources, by the versions given here.
"""


class _Work(NamedTuple):
    """A work of others: its title in the list, and the text of its licence."""

    title: str
    text: str


def write(path: Path, sources: Iterable[str]) -> None:
    """Write the list of works and then their licences. `sources` are the files from which the folder is made."""
    bundled = {_normalised(source) for source in sources}
    icons = _Work("Lucide icons 1.94.0: ISC, and MIT for those from Feather", _read(_ICON_LICENCE))
    works = [_python(), icons, *_packages(bundled), *_system_libraries(bundled)]
    titles = [work.title for work in works]
    sections = [f"\n{_RULE}\n{work.title}\n{_RULE}\n\n{work.text}" for work in works]
    path.write_text("\n".join([_OPENING, *titles, *sections]), encoding="utf-8")


def _python() -> _Work:
    folders = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    names = ("LICENSE.txt", "LICENSE_PYTHON.txt")  # the second is conda's
    for folder in folders:
        for name in names:
            if (folder / name).exists():
                return _Work(f"Python {sys.version.split()[0]}", _read(folder / name))
    sys.exit(f"Python's licence must go with the program, and there is no {names[0]} in {sys.base_prefix}.")


def _packages(bundled: set[str]) -> Iterator[_Work]:
    """Yield each installed package that has a `bundled` file, and PyInstaller, whose loader starts FLI."""
    for package in sorted(metadata.distributions(), key=lambda package: package.name.lower()):
        files = package.files or []
        is_bundled = any(_normalised(file.locate()) in bundled for file in files)
        if (is_bundled and package.name != "fli-app") or package.name.lower() == "pyinstaller":
            yield _package_work(package, files)


def _package_work(package: metadata.Distribution, files: list[metadata.PackagePath]) -> _Work:
    licence = _licence_name(package)
    on_one_line = " ".join(licence.split())
    title = f"{package.name} {package.version}: {on_one_line or 'see its text'}"
    texts = [_read(Path(file.locate())) for file in files if _LICENCE_FILE.search(file.as_posix())]
    text = "\n\n".join(dict.fromkeys(texts))  # each distinct text once
    return _Work(title, text or f"Licence: {licence}. The package has no text of its own.")


def _licence_name(package: metadata.Distribution) -> str:
    """Name a package's licence from its expression, or else its classifiers, or else the start of its licence field."""
    about = package.metadata.json
    classifiers = [line.split(" :: ")[-1] for line in about.get("classifier", []) if line.startswith("License")]
    return str(about.get("license_expression") or ", ".join(classifiers) or str(about.get("license", ""))[:60])


def _system_libraries(bundled: set[str]) -> Iterator[_Work]:
    """Yield the Debian package of each bundled library of the building system, and the common licences they cite."""
    libraries = sorted(file for file in bundled if file.startswith(("/lib", "/usr/lib")) and ".so" in Path(file).name)
    if not libraries:
        return
    if not shutil.which("dpkg"):
        sys.exit("The licences of the system's libraries are read from dpkg. Build on Debian or Ubuntu.")
    copyrights = {}
    for library in libraries:
        owners = subprocess.check_output(["dpkg", "--search", "*/" + Path(library).name], text=True)
        package = owners.partition(":")[0]
        copyrights[package] = _read(Path("/usr/share/doc") / package / "copyright")
    for package, text in sorted(copyrights.items()):
        yield _Work(package, text)
    for file in sorted(_COMMON_LICENCES.iterdir()):
        if any(str(file) in text for text in copyrights.values()):
            yield _Work(f"{file}, which the above cite", _read(file))


def _normalised(path: str | os.PathLike[str]) -> str:
    return os.path.normcase(os.path.normpath(path))


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace")
