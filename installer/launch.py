"""Set FLI up in `.venv` beside the sources, then run, test or build it. Needs only Python 3.11 or later.

python installer/launch.py demo     any arguments of the `fli` command; none opens the window
python installer/launch.py test     the tests; further arguments go to pytest
python installer/launch.py build    the stand-alone program and its installer, in dist
"""

# An older Python must be able to parse this file, so that `main` can say which version is needed.

import hashlib
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
ENGINE = ROOT / "fli_app" / "fracture" / "engine"
COMPILED_FILES = ("contact.py", "rainflow_loops.py", "stepping.py", "stretch.py", "strip.py")
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PIP = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]


def set_up(extras: str) -> None:
    """Install the project with these extras, such as "[test]", unless it is installed and up to date."""
    stamp = ENVIRONMENT / f"installed{extras}"
    fingerprint = installation_fingerprint()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == fingerprint:
        return
    print(f"Setting up in {ENVIRONMENT}. This takes a few minutes, once.", file=sys.stderr, flush=True)
    ensure_environment()
    remove_compiled_modules()
    if subprocess.call([*PIP, "install", "--quiet", "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr) != 0:
        sys.exit("pip could not install FLI; its message is above. The first run needs a network connection.")
    stamp.write_text(fingerprint)


def installation_fingerprint() -> str:
    """Hash what an installation depends on: the project's folder, pyproject.toml, and the sources that are compiled."""
    fingerprint = hashlib.sha256(os.fsencode(ROOT))
    fingerprint.update((ROOT / "pyproject.toml").read_bytes())
    for name in COMPILED_FILES:
        fingerprint.update((ENGINE / name).read_bytes())
    return fingerprint.hexdigest()


def ensure_environment() -> None:
    """Make a new virtual environment, unless there is one whose pip works."""
    if PYTHON.exists() and subprocess.call([*PIP, "--version"], stdout=subprocess.DEVNULL) == 0:
        return
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]) != 0:
        sys.exit("Python could not make a virtual environment. On Debian or Ubuntu, install python3-venv.")


def remove_compiled_modules() -> None:
    """Remove the engine's compiled modules, because an old one would hide a changed source."""
    for compiled in (*ENGINE.glob("*.so"), *ENGINE.glob("*.pyd")):
        with suppress(OSError):
            compiled.unlink()


def main(arguments: "list[str]") -> int:
    """Set up what the arguments need, run it, and return its exit status."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what an older Python would be given
        sys.exit(f"FLI needs Python 3.11 or later. This is Python {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        set_up("[test]")
        return subprocess.call([str(PYTHON), "-m", "pytest", *arguments[1:]], cwd=ROOT)
    if arguments == ["build"]:
        set_up("[build]")
        return subprocess.call([str(PYTHON), "-m", "installer.build"], cwd=ROOT)
    set_up("")
    return subprocess.call([str(PYTHON), "-m", "fli_app", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
