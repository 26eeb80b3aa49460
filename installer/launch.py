"""Set FLI up in `.venv` beside the sources, then run, test or build it. Needs only Python 3.11 or later.

python installer/launch.py demo     any arguments of the `fli` command; none opens the window
python installer/launch.py test     the tests; further arguments go to pytest
python installer/launch.py build    the stand-alone program and its installer, in dist
"""

import hashlib
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
ENGINE = ROOT / "fli_app" / "fracture" / "engine"
COMPILED_FILES = ("contact.py", "counting.py", "stepping.py", "stretch.py", "strip.py")
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def set_up(extras: str) -> None:
    """Install the project, unless this environment already holds it as it is described now."""
    stamp = ENVIRONMENT / f"installed{extras}"
    described = (ROOT / "pyproject.toml", *(ENGINE / name for name in COMPILED_FILES))
    wanted = hashlib.sha256(os.fsencode(ROOT) + b"".join(file.read_bytes() for file in described)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up in {ENVIRONMENT}. This takes a few minutes, once.", file=sys.stderr, flush=True)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
    usable = PYTHON.exists() and subprocess.call([*pip, "--version"], stdout=subprocess.DEVNULL) == 0
    if not usable and subprocess.call([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]):
        sys.exit("Python could not make a virtual environment. On Debian or Ubuntu, install python3-venv.")
    for compiled in (*ENGINE.glob("*.so"), *ENGINE.glob("*.pyd")):  # an old one would hide a changed source
        with suppress(OSError):
            compiled.unlink()
    if subprocess.call([*pip, "install", "--quiet", "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("pip could not install FLI; its message is above. The first run needs a network connection.")
    stamp.write_text(wanted)


def main(arguments: "list[str]") -> int:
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
