"""Cases from files: the user's, and the worked examples that come with the program."""

from functools import cache
from importlib.resources import files
from pathlib import Path

from fli_app.common.errors import FliError
from fli_app.exchange.cases.reading import CaseData, read_case_file
from fli_app.exchange.cases.writing import with_whole_paths
from fli_app.models.runs import checked_case

_GROUPS = {
    "crack_growth": "Crack growth",
    "joints": "Riveted joints",
    "components": "AVLB components",
    "panels": "Stiffened and welded panels",
}


def opened_case(path: Path) -> CaseData:
    """Whole and valid, so that a form can hold all of it."""
    if (data := read_case_file(path)).get("kind") == "rate-fit":
        raise FliError("This case is a rate fit. Run it with fli run, or import its data in the Lab tab.")
    checked_case(data, path.name)
    return with_whole_paths(data, path.parent)


@cache
def example_groups() -> dict[str, dict[str, Path]]:
    """By the title of their group, and by name."""
    folder = Path(str(files("fli_app.resources") / "examples"))
    found = {title: sorted((folder / name).glob("*.toml")) for name, title in _GROUPS.items()}
    return {title: {read_case_file(path)["name"]: path for path in paths} for title, paths in found.items()}


def examples() -> dict[str, Path]:
    return {name: path for group in example_groups().values() for name, path in group.items()}
