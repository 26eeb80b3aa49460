"""What FLI asks of the computer that it is installed on."""

import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from installer import build

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def pip_takes_qt(version, platform):
    requirements = [Requirement(line) for line in PROJECT["dependencies"] if line.startswith("PySide6")]
    applying = [each for each in requirements if not each.marker or each.marker.evaluate({"sys_platform": platform})]
    return all(version in each.specifier for each in applying)


def test_an_installation_on_windows_takes_no_qt_that_has_dropped_windows_10():
    major, minor = build.LAST_QT_FOR_WINDOWS_10
    assert pip_takes_qt(f"{major}.{minor}.9", "win32")
    assert not pip_takes_qt(f"{major}.{minor + 1}.0", "win32")
    assert pip_takes_qt(f"{major}.{minor + 1}.0", "linux")


@pytest.mark.parametrize(
    ("version", "outcome"),
    [("6.12.9", "went on"), ("6.13.0", "does not support Windows 10"), ("7.0.0", "does not support Windows 10")],
)
def test_the_windows_build_stops_at_a_qt_that_was_upgraded_by_hand(monkeypatch, version, outcome):
    monkeypatch.setattr(build, "qVersion", lambda: version)
    monkeypatch.setattr(build.packing, "find_makensis", lambda: sys.exit("went on"))
    for module in (build.contact, build.rainflow_loops, build.stepping, build.stretch, build.strip):
        monkeypatch.setattr(module, "COMPILED", True)
    with monkeypatch.context() as on_windows:
        on_windows.setattr(sys, "platform", "win32")
        with pytest.raises(SystemExit, match=outcome):
            build.main()
