"""Packing the stand-alone folder into what users are given: a Windows installer, or a Linux archive."""

import os
import platform
import shutil
import stat
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path, PureWindowsPath

from installer.icon import DRAWING, write_icon

INSTALLER_FOLDER = Path(__file__).resolve().parent


def find_makensis() -> str:
    """Find NSIS's compiler on the path or in its usual folder, or exit if it is not installed."""
    usual_folder = Path(os.environ.get("PROGRAMFILES(X86)", "")) / "NSIS"
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual_folder)
    if not makensis:
        sys.exit("The Windows installer is compiled by NSIS 3, whose makensis was not found. Install NSIS.")
    return makensis


def windows_installer(folder: Path, version: str, into: Path) -> Path:
    """Compile `fli.nsi` into an installer of the stand-alone folder, and return its path."""
    output = into / f"fli-{version}-windows-setup.exe"
    with tempfile.TemporaryDirectory() as work:
        icon = Path(work) / "fli.ico"
        write_icon(icon)
        removals = Path(work) / "removals.nsh"
        removals.write_text(_removal_script(folder), encoding="utf-8")
        values = {"VERSION": version, "SOURCE": folder, "ICON": icon, "REMOVALS": removals, "OUTPUT": output}
        defines = [f"-D{name}={value}" for name, value in values.items()]
        subprocess.run([find_makensis(), "-V2", "-WX", *defines, str(INSTALLER_FOLDER / "fli.nsi")], check=True)
    return output


def _removal_script(folder: Path) -> str:
    """Write the NSIS lines that uninstall the folder.

    They remove each file by name, and each folder only if it is then empty, so that what a user put there stays.
    """
    lines = []
    for path in sorted(folder.rglob("*"), reverse=True):  # a folder comes after what is in it
        command = "RMDir" if path.is_dir() else "Delete"
        name = str(PureWindowsPath(path.relative_to(folder))).replace("$", "$$")
        lines.append(f'{command} "$INSTDIR\\{name}"\n')
    return "".join(lines)


def linux_archive(folder: Path, version: str, into: Path) -> Path:
    """Pack the stand-alone folder, with the files that add it to the desktop's menu, and return the archive's path."""
    output = into / f"fli-{version}-linux-{platform.machine()}.tar.gz"
    top_folder = f"fli-{version}"
    with tarfile.open(output, "w:gz", compresslevel=6) as archive:
        archive.add(folder, top_folder, filter=_for_any_user)
        for file in (INSTALLER_FOLDER / "fli.desktop", INSTALLER_FOLDER / "add-to-menu.sh", DRAWING):
            archive.add(file, f"{top_folder}/{file.name}", filter=_for_any_user)
    return output


def _for_any_user(member: tarfile.TarInfo) -> tarfile.TarInfo:
    """Take the builder's name off a member of the archive, and let anyone read it and, if it is a program, run it."""
    is_executable = member.isdir() or member.mode & stat.S_IXUSR or member.name.endswith(".sh")
    member.mode = 0o755 if is_executable else 0o644
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member
