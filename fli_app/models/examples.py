"""The cases that the Models tab can start from: an empty one, and the worked examples."""

from functools import cache
from importlib.resources import files
from pathlib import Path

from fli_app.exchange.cases.reading import CaseData, read_case_file
from fli_app.models.registry import DEFAULT_MODEL

# The first groups of the Examples menu, by their folder in `resources/examples`. Any other folder follows them,
# with its own name as its title.
_GROUP_TITLES = {
    "crack_growth": "Crack growth",
    "joints": "Riveted joints",
    "components": "AVLB components",
    "panels": "Stiffened and welded panels",
}


def empty_case() -> CaseData:
    return {"kind": DEFAULT_MODEL.kind}


@cache
def example_groups() -> dict[str, dict[str, Path]]:
    """Give the file of each worked example, by the title of its group and then by its name."""
    folder = Path(str(files("fli_app.resources") / "examples"))
    titles = dict(_GROUP_TITLES)
    for path in sorted(folder.glob("*/*.toml")):
        titles.setdefault(path.parent.name, path.parent.name.replace("_", " ").capitalize())
    groups = {}
    for folder_name, title in titles.items():
        paths = sorted((folder / folder_name).glob("*.toml"))
        groups[title] = {read_case_file(path).get("name", path.stem): path for path in paths}
    return groups


def examples() -> dict[str, Path]:
    """Give the file of each worked example, by its name."""
    return {name: path for group in example_groups().values() for name, path in group.items()}
