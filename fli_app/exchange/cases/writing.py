"""Writing a case as a file that can be moved together with the files that it names."""

import os
from collections.abc import Callable
from pathlib import Path

import tomli_w

from fli_app.common.file_writing import replacing
from fli_app.common.text import require_text
from fli_app.exchange.cases.reading import CaseData


def with_whole_paths(data: CaseData, folder: Path) -> CaseData:
    """Give a case whose `file` keys, which are relative to this folder, are whole paths."""
    return _with_changed_paths(data, lambda name: os.path.normpath(folder.resolve() / name))


def write_case(data: CaseData, path: Path) -> None:
    """Write a case that has whole paths. In the file they are relative to it, unless they are on another drive."""

    def relative(name: str) -> str:
        try:
            return Path(os.path.relpath(name, path.parent.resolve())).as_posix()
        except ValueError:
            return name

    text = tomli_w.dumps(_with_changed_paths(data, relative))
    require_text(text, "The case")
    with replacing(path) as unfinished:
        unfinished.write_text(text, encoding="utf-8")


def _with_changed_paths(data: CaseData, change: Callable[[str], str]) -> CaseData:
    changed = dict(data)
    for key, value in data.items():
        if isinstance(value, dict):
            changed[key] = _with_changed_paths(value, change)
        elif key == "file":
            changed[key] = change(value)
    return changed
