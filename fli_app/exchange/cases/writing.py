"""A case as a file that can be moved together with its data."""

import os
from collections.abc import Callable
from pathlib import Path

import tomli_w

from fli_app.common.file_writing import replacing
from fli_app.common.text import require_text
from fli_app.exchange.cases.reading import CaseData


def with_whole_paths(data: CaseData, folder: Path) -> CaseData:
    return _with_paths(data, lambda name: os.path.normpath(folder.resolve() / name))


def write_case(data: CaseData, path: Path) -> None:
    """`data` has whole paths. In the file they are relative to it, unless they are on another drive."""

    def relative(name: str) -> str:
        try:
            return Path(os.path.relpath(name, path.parent.resolve())).as_posix()
        except ValueError:
            return name

    require_text(text := tomli_w.dumps(_with_paths(data, relative)), "The case")
    with replacing(path) as part:
        part.write_text(text, encoding="utf-8")


def _with_paths(data: CaseData, change: Callable[[str], str]) -> CaseData:
    return {
        key: _with_paths(value, change) if isinstance(value, dict) else change(value) if key == "file" else value
        for key, value in data.items()
    }
