"""Try a stand-alone folder as a user would get it: elsewhere, with no Python on the path, and with no records yet.

python installer/smoke.py FOLDER
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

_KEPT_VARIABLES = (
    "SYSTEMROOT",
    "WINDIR",
    "TEMP",
    "TMP",
    "USERNAME",
    "DISPLAY",
    "XAUTHORITY",
    "WAYLAND_DISPLAY",
    "XDG_RUNTIME_DIR",
    "LANG",
)
_READINGS = """bridge,date,event,2024-T3 (in),6061-T6 (in)
Brücke 17,2020-01-12,install,0.500,0.500
Brücke 17,2020-06-30,reading,0.648,0.699
"""


class Trial:
    """A copy of the stand-alone folder at `program`, with an empty `home` and a bare environment to run it in."""

    def __init__(self, program: Path, home: Path) -> None:
        self.program = program
        self.home = home
        self.environment = {name: os.environ[name] for name in _KEPT_VARIABLES if name in os.environ}
        self.environment |= dict.fromkeys(("PATH", "HOME", "USERPROFILE"), str(home))
        self.environment["FLI_DB"] = str(home / "records.db")

    def run(self, *arguments: str | Path, name: str = "fli", status: int = 0, needs_screen: bool = False) -> str:
        """Run the program of this `name`, and require that it exits with this `status` and prints no traceback.

        Return its output. If it is meant to fail, that includes its error output.
        """
        command = [str(self.program / name), *map(str, arguments)]
        environment = self.environment
        has_display = "DISPLAY" in environment or "WAYLAND_DISPLAY" in environment
        if needs_screen and sys.platform == "linux" and not has_display:
            require(shutil.which("xvfb-run"), "there is neither a display nor xvfb-run to open the window on")
            # xvfb-run needs the real path. `env` takes it away again for the program.
            command = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24", "env", f"PATH={self.home}", *command]
            environment = environment | {"PATH": os.environ["PATH"]}
        result = subprocess.run(command, cwd=self.home, env=environment, capture_output=True, timeout=600, check=False)
        output = result.stdout.decode(errors="replace")
        all_output = output + result.stderr.decode(errors="replace")
        require(
            result.returncode == status and "Traceback" not in all_output,
            f"{command} gave {result.returncode}:\n{all_output}",
        )
        return output if status == 0 else all_output

    def json(self, *arguments: str | Path) -> Any:
        """Run `fli` with `--json`, and parse what it prints."""
        return json.loads(self.run(*arguments, "--json"))

    def example(self, name: str) -> Path:
        """Return the path of an example that ships in the folder."""
        return self.program / "_internal" / "fli_app" / "resources" / "examples" / name


def require(condition: object, failure: str) -> None:
    """Exit with this description of the failure, unless the condition holds."""
    if not condition:
        sys.exit(f"The smoke test failed: {failure}")


def opens_the_window(trial: Trial) -> None:
    if sys.platform == "win32":
        runtime = trial.program / "_internal" / "VCRUNTIME140.dll"  # this computer may have it, and a laptop not
        require(runtime.exists(), f"{runtime.name} is missing")
    trial.run("demo", "--screenshots", "shots", name="fli-window", needs_screen=True)
    shots = sorted(path.stem for path in (trial.home / "shots").glob("*.png"))
    require(shots == ["bridges", "fleet", "lab", "manual", "models"], f"the window gave only {shots}")


def imports_readings(trial: Trial) -> None:
    (trial.home / "readings.csv").write_text(_READINGS, encoding="cp1252")
    trial.run("import", "readings.csv", "--encoding", "cp1252")
    trial.run("export", "readings.xlsx")
    trial.run("import", "readings.xlsx", "--db", "other.db")
    trial.run("merge", "other.db")
    bridges = [(row["bridge"], row["readings"], round(row["life_consumed"], 2)) for row in trial.json("status")]
    require(bridges == [("Brücke 17", 1, 0.5)], f"half a life was imported, and fli status gives {bridges}")


def writes_a_pdf(trial: Trial) -> None:
    trial.run("report", "Brücke 17", "-o", "report.pdf")
    written = (trial.home / "report.pdf").read_bytes()
    require(written.startswith(b"%PDF") and b"/FontFile" in written, "the report is no PDF with text")


def has_the_libraries_for_photos(trial: Trial) -> None:
    """Look for Pillow, which reads people's files, and for the plugin with which Qt shows and prints a JPEG."""
    for pattern in ("_imaging.*", "*qjpeg.*"):
        require(any(trial.program.rglob(pattern)), f"the folder has no file {pattern}")


def runs_a_compiled_case(trial: Trial) -> None:
    kernel = [path.name for path in trial.program.rglob("stepping*")]
    require(kernel and all(name.endswith((".so", ".pyd")) for name in kernel), f"the kernel is {kernel}")
    cycles = trial.json("run", trial.example("crack_growth/02_wheeler.toml"))["cycles"]
    require(abs(cycles / 316_000 - 1) < 0.01, f"Yuen's 316,000 cycles came out as {cycles}")
    stop = trial.json("run", trial.example("crack_growth/05_strip_yield.toml"))["stop_reason"]
    require(stop == "final_crack", f"the strip-yield example ended by {stop}")


def runs_finite_elements(trial: Trial) -> None:
    result = trial.json("run", trial.example("components/01_doubler.toml"))
    require(result["finite_elements"] and 29_000 < result["cycles"] < 46_600, f"the doubler gave {result['cycles']}")


def runs_other_examples(trial: Trial) -> None:
    for name in ("crack_growth/04_calibrated", "crack_growth/11_strain", "joints/05_pitting", "panels/03_diffraction"):
        trial.run("run", trial.example(f"{name}.toml"), "-o", "case.pdf")


def has_the_driver_for_a_server(trial: Trial) -> None:
    """Load the PostgreSQL driver by giving it an option that it refuses before it connects to anything."""
    message = trial.run("status", "--db", f"postgresql:///fli?host={trial.home.as_posix()}&sslmode=none", status=1)
    require("invalid sslmode" in message, f"the driver did not load: {message}")


def passes_verification(trial: Trial) -> None:
    results = {check["result"] for check in trial.json("verify")}
    require("pass" in results and "fail" not in results, f"fli verify gave {results}")


_STEPS = (
    opens_the_window,
    imports_readings,
    writes_a_pdf,
    has_the_libraries_for_photos,
    runs_a_compiled_case,
    runs_finite_elements,
    runs_other_examples,
    has_the_driver_for_a_server,
    passes_verification,
)


def try_out(folder: Path) -> None:
    """Copy the folder to a path with a space and an umlaut, and take it through each step. Exit if one fails."""
    with tempfile.TemporaryDirectory(prefix="fli ", ignore_cleanup_errors=True) as temporary:
        home = Path(temporary) / "home"
        home.mkdir()
        program = shutil.copytree(folder, Path(temporary) / "prögram", symlinks=True)
        trial = Trial(program, home)
        for step in _STEPS:
            step(trial)
            print(f"Passed: {step.__name__}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try_out(Path(sys.argv[1]).resolve())
