"""What users are given, made round a stand-in for the frozen program. `installer/smoke.py` tries the real one."""

import os
import shutil
import subprocess
import sys
import tarfile
import time
from pathlib import Path

import numpy as np
import psycopg
import PySide6
import pytest
from PySide6.QtGui import QImageReader

from installer import icon, licences, packing

needs_nsis = pytest.mark.skipif(not shutil.which("makensis"), reason="needs NSIS")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="is for Linux")
# A Windows program that runs until its file "running" is deleted.
STAND_IN = r"""
Target x86-unicode
RequestExecutionLevel user
SilentInstall silent
OutFile "stand-in.exe"
Section
  FileOpen $0 "$EXEDIR\running" w
  FileClose $0
  Sleep 100
  IfFileExists "$EXEDIR\running" -1
SectionEnd
"""


def folder_of(place, files):
    for name, content in files.items():
        (place / name).parent.mkdir(parents=True, exist_ok=True)
        (place / name).write_bytes(content)
    return place


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_icon_has_every_size(tmp_path, qapp):
    icon.write_icon(tmp_path / "fli.ico")
    reader = QImageReader(str(tmp_path / "fli.ico"))
    images = [reader.read() for index in range(reader.imageCount()) if reader.jumpToImage(index)]
    assert [image.width() for image in images] == list(icon.SIZES)
    assert images[-1].pixelColor(128, 128).name() == "#1d3b57"


def test_the_licences_are_those_of_what_is_in_the_folder(tmp_path):
    licences.write(tmp_path / "out.txt", [np.__file__, psycopg.__file__, PySide6.__file__])
    text = (tmp_path / "out.txt").read_text(encoding="utf-8")
    wanted = ("PYTHON SOFTWARE FOUNDATION", "NumPy Developers", "PySide6_Essentials", "GNU LESSER GENERAL PUBLIC")
    assert [part for part in (*wanted, "GNU GENERAL PUBLIC LICENSE") if part not in text] == []
    assert "Lucide Icons and Contributors" in text
    assert "\nSQLAlchemy " not in text


@on_linux
def test_the_linux_archive_adds_itself_to_the_menu_and_leaves_it(tmp_path):
    folder = folder_of(tmp_path / "fli", {"fli-window": b"#!/bin/sh\n", "_internal/lib.so.1": b"library"})
    (folder / "fli-window").chmod(0o700)
    (folder / "_internal" / "lib.so").symlink_to("lib.so.1")
    with tarfile.open(packing.linux_archive(folder, "1.2", tmp_path)) as archive:
        assert {(member.uid, member.mode & 0o066) for member in archive} == {(0, 0o044)}
        subprocess.run(["tar", "xf", archive.name, "--one-top-level=my programs"], cwd=tmp_path, check=True)
    top, entry = tmp_path / "my programs" / "fli-1.2", tmp_path / "home" / "applications" / "fli.desktop"
    assert (top / "_internal" / "lib.so").readlink() == Path("lib.so.1")
    assert os.access(top / "fli-window", os.X_OK)
    subprocess.run([top / "add-to-menu.sh"], check=True)
    assert {f'Exec="{top}/fli-window"', f"Icon={top}/fli.svg"} < set(entry.read_text().splitlines())
    if shutil.which("desktop-file-validate"):
        subprocess.run(["desktop-file-validate", entry], check=True)
    subprocess.run([top / "add-to-menu.sh", "--remove"], check=True)
    assert not entry.exists()


@needs_nsis
def test_the_windows_installer_compiles_and_asks_for_no_administrator(tmp_path, qapp):
    folder = folder_of(tmp_path / "fli", {"fli.exe": b"", "_internal/a $b é.dll": b""})
    setup = packing.windows_installer(folder, "1.2", tmp_path).read_bytes()
    assert setup.startswith(b"MZ")
    assert b'level="asInvoker"' in setup


class Wine:
    """A Windows of its own, in a temporary folder."""

    def __init__(self, folder):
        self.environment = os.environ | {"WINEPREFIX": str(folder / "wine"), "HOME": str(folder), "WINEDEBUG": "-all"}
        self.environment |= {
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
            "DISPLAY": "",
            "LANG": "C.UTF-8",
        }
        assert self.run("wineboot") == 0
        self.drive = folder / "wine" / "drive_c"
        [self.user] = [path for path in (self.drive / "users").iterdir() if path.name != "Public"]

    def start(self, *command):
        return subprocess.Popen(["wine", *command], env=self.environment, stdout=subprocess.DEVNULL)

    def run(self, *command):
        return self.start(*command).wait(200)

    def lists(self, version):
        key = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\FLI"
        query = ["wine", "reg", "query", key, "/v", "DisplayVersion"]
        return (
            version in subprocess.run(query, env=self.environment, capture_output=True, text=True, check=False).stdout
        )


def wait_until(condition):
    for _ in range(600):
        if condition():
            return
        time.sleep(0.1)
    raise TimeoutError


@pytest.fixture
def wine(tmp_path):
    if not (os.environ.get("FLI_TEST_WINE") and shutil.which("wine")):
        pytest.skip("needs Wine for 32 and 64 bits, and FLI_TEST_WINE=1")
    yield (windows := Wine(tmp_path))
    windows.run("wineboot", "--kill")


@needs_nsis
def test_installing_upgrading_and_removing_leave_the_users_files(wine, tmp_path, qapp):
    subprocess.run(["makensis", "-V1", "-"], input=STAND_IN.encode(), cwd=tmp_path, check=True)
    programs = dict.fromkeys(("fli.exe", "fli-window.exe"), (tmp_path / "stand-in.exe").read_bytes())
    old = programs | {"_internal/both.dll": b"old", "_internal/gone/a $b é.dll": b"old"}
    new = programs | {"_internal/both.dll": b"new", "_internal/examples/case.toml": b"new"}
    first, second = (
        packing.windows_installer(folder_of(tmp_path / version, files), version, tmp_path)
        for version, files in (("1.0", old), ("2.0", new))
    )
    local = wine.user / "AppData" / "Local"
    home, records = local / "Programs" / "FLI", {"fli.db": b"records", "backups/1.db": b"older"}
    shortcut = wine.user / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/FLI.lnk"
    folder_of(local / "FLI", records)

    def installed(folder=home):
        return {name: content for name, content in files_in(folder).items() if name != "uninstall-fli.exe"}

    assert wine.run(first, "/S") == 0
    assert (installed(), wine.lists("1.0")) == (old, True)
    assert b"Programs\\FLI\\fli-window.exe" in shortcut.read_bytes()

    users_files = {"mine.db": b"mine", "_internal/examples/mine.toml": b"mine"}
    folder_of(home, users_files)
    running = wine.start(home / "fli-window.exe")
    wait_until((home / "running").exists)
    assert wine.run(second, "/S") == 2
    (home / "running").unlink()
    running.wait(60)
    assert installed() == old | users_files

    assert wine.run(second, "/S") == 0
    assert (installed(), wine.lists("2.0")) == (new | users_files, True)

    assert wine.run(home / "uninstall-fli.exe", "/S") == 0
    wait_until(lambda: not wine.lists("2.0"))
    assert (files_in(home), shortcut.exists()) == (users_files, False)

    # Even into the folder of the records itself.
    assert wine.run(second, "/S", f"/D=C:\\users\\{wine.user.name}\\AppData\\Local\\FLI") == 0
    assert installed(local / "FLI") == new | records
    assert wine.run(local / "FLI" / "uninstall-fli.exe", "/S") == 0
    wait_until(lambda: not wine.lists("2.0"))
    assert files_in(local / "FLI") == records
