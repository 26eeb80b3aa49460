"""The cases that the Models tab can start from: an empty one, and the worked examples."""

from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from fli_app.charts.sketch import Sketch
from fli_app.exchange.cases.reading import CaseData, read_case_file
from fli_app.models.case_schema import form_entries
from fli_app.models.registry import DEFAULT_MODEL, MODELS

# The first groups of the gallery, by their folder in `resources/examples`. Any other folder follows them,
# with its own name as its title.
_GROUP_TITLES = {
    "crack_growth": "Crack growth",
    "joints": "Riveted joints",
    "components": "AVLB components",
    "panels": "Stiffened and welded panels",
}


class Example(NamedTuple):
    """A worked example. Its `summary` is the comment on the first line of its file."""

    name: str
    summary: str
    path: Path
    sketch: Sketch | None
    sketched_table: CaseData  # the table of the case that the sketch is drawn from


def empty_case() -> CaseData:
    return {"kind": DEFAULT_MODEL.kind}


@cache
def example_groups() -> dict[str, list[Example]]:
    """Give the worked examples, by the title of their group."""
    folder = Path(str(files("fli_app.resources") / "examples"))
    titles = dict(_GROUP_TITLES)
    for path in sorted(folder.glob("*/*.toml")):
        titles.setdefault(path.parent.name, path.parent.name.replace("_", " ").capitalize())
    groups = {}
    for folder_name, title in titles.items():
        paths = sorted((folder / folder_name).glob("*.toml"))
        groups[title] = [_read_example(path) for path in paths]
    return groups


def examples() -> dict[str, Path]:
    """Give the file of each worked example, by its name."""
    return {example.name: example.path for group in example_groups().values() for example in group}


def _read_example(path: Path) -> Example:
    data = read_case_file(path)
    first_line, _, _ = path.read_text(encoding="utf-8").partition("\n")
    summary = first_line.removeprefix("#").strip() if first_line.startswith("#") else ""
    return Example(data.get("name", path.stem), summary, path, *_first_sketch(data))


def _first_sketch(data: CaseData) -> tuple[Sketch | None, CaseData]:
    """Give the sketch of the case, or else of its first table that has one. Checking the case would take too long."""
    case_type = next(model.case_type for model in MODELS if model.kind == data["kind"])
    if case_type.sketch:
        return case_type.sketch, data
    for entry in form_entries(case_type):
        if entry.types:
            table = data.get(entry.key, {})
            sketch = entry.types.named(table.get("type")).sketch
            if sketch:
                return sketch, table
    return None, {}
