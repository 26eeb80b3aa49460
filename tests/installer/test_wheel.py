"""The program as users get it: from a wheel, outside the sources, in a process of its own."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BUILT = ("*.c", "*.so", "*.pyd")
# Runs `fli` as its script does, prints the bridge on show once the window has it, and closes the window.
WATCHED = """
import sys
from PySide6.QtCore import QTimer
from fli_app.cli import main
from fli_app.ui.main_window import MainWindow

load = MainWindow.load
def watched(window, *arguments, **options):
    load(window, *arguments, **options)
    print(sys.modules["fli_app"].__file__, window.bridges.page.name.text(), window.bridges.page.cards.life.value.text())
    QTimer.singleShot(0, window.close)
MainWindow.load = watched
main()
"""


def run(*command, status=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300, check=False, **options)
    assert done.returncode == status, done.stderr
    return done


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    for name in ("fli_app", "resources", "docs"):
        shutil.copytree(ROOT / name, folder / "source" / name, ignore=shutil.ignore_patterns("__pycache__", *BUILT))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder / "source")
    quick = os.environ | {"CFLAGS": "-O0"}
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, folder / "source", env=quick)
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--target",
        folder / "site",
        *folder.glob("*.whl"),
    )
    return folder / "site"


@pytest.fixture
def outside(installed, tmp_path):
    return {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(installed)}}


def test_the_wheel_holds_every_module_and_resource(installed):
    def names(folder):
        files = (p for p in folder.rglob("*") if p.is_file() and not any(map(p.match, BUILT)))
        return {p.relative_to(folder) for p in files if "__pycache__" not in p.parts}

    assert names(installed / "fli_app") == names(ROOT / "fli_app") | {
        "resources" / name for name in names(ROOT / "resources")
    } | {"manual" / name for name in names(ROOT / "docs")}


def test_the_installed_commands_work(installed, outside):
    example = installed / "fli_app" / "resources" / "examples" / "lab_assemblies.csv"
    run(sys.executable, "-m", "fli_app", "import", example, "--db", "x.db", **outside)
    assert (
        len(json.loads(run(sys.executable, "-m", "fli_app", "status", "--json", "--db", "x.db", **outside).stdout)) == 6
    )


def test_the_installed_demo_opens_and_closes_cleanly(installed, outside):
    done = run(sys.executable, "-c", WATCHED, "demo", **outside)
    assert done.stdout.startswith(str(installed))
    assert done.stdout.endswith("SIM-10 44 %\n")
    assert "Traceback" not in done.stderr


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="needs a virtual screen")
def test_the_demo_opens_on_a_real_screen(outside):
    outside["env"]["QT_QPA_PLATFORM"] = "xcb"
    done = run("xvfb-run", "-a", sys.executable, "-c", WATCHED, "demo", **outside)
    if "needs system libraries" in done.stderr:
        pytest.skip("needs Qt's libraries for X11")
    assert done.stdout.endswith("SIM-10 44 %\n")


def test_the_installed_demo_takes_its_screenshots(outside, tmp_path):
    run(sys.executable, "-m", "fli_app", "demo", "--screenshots", "new/shots", **outside)
    shots = {path.stem: path.read_bytes() for path in (tmp_path / "new" / "shots").iterdir()}
    assert sorted(shots) == ["bridges", "fleet", "lab", "manual", "models"]
    assert len(set(shots.values())) == 5


def test_the_window_refuses_a_foreign_file(outside, tmp_path):
    (tmp_path / "x.db").write_text("hello")
    done = run(sys.executable, "-m", "fli_app", "--db", "x.db", status=1, **outside)
    assert "not an FLI database" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="Qt shows a message of its own there, and waits")
def test_a_qt_platform_that_cannot_start_is_a_message_and_no_abort(outside):
    outside["env"]["QT_QPA_PLATFORM"] = "nonsense"
    assert "window cannot open" in run(sys.executable, "-m", "fli_app", "--db", "x.db", status=1, **outside).stderr
