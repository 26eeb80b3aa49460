"""From a case file to a checked case, or to a refusal that names the key."""

import tomllib
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from fli_app.common.errors import FliError
from fli_app.common.parsing import quoted
from fli_app.common.text import printable
from fli_app.exchange.tables.decoding import UnreadableTextError, decode

_MOST_BYTES = 1_000_000
_Section = TypeVar("_Section", bound="CaseSection")
CaseData = dict[str, Any]  # a case, or one of its tables, as TOML holds it
KeyPath = tuple[str | int, ...]  # the way to a key, such as ("loading", "blocks", 0, "max")


class CaseError(FliError):
    """The refusal of a case. `problems` has the path of each key that is wrong, and the rest of a sentence about it."""

    def __init__(self, file_name: str, problems: list[tuple[KeyPath, str]]) -> None:
        lines = [f"{file_name}: {_path_text(path) or 'the case'} {problem}" for path, problem in problems]
        super().__init__("\n".join(lines))
        self.problems = problems


class CaseSection(BaseModel):
    """A case, or one of its tables. Each field is a key, and any other key is refused."""

    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _require_known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            for key in data:
                if key not in cls.model_fields:
                    nearest = nearest_name(key, cls.model_fields)
                    raise ValueError(f"has an unknown key, {quoted(key)}. The nearest is {nearest}.")
        return data

    @model_validator(mode="after")
    def _require_no_problem(self) -> Self:
        problem = self.problem()
        if problem:
            raise ValueError(problem)
        return self

    def problem(self) -> str | None:
        """Say what is wrong between the keys, as the rest of a sentence that begins with the table's name."""
        return None


def nearest_name(name: str, known_names: Iterable[str]) -> str:
    """Give, in quotation marks, the known name that is most like a misspelt one."""
    by_lower_case = {known.lower(): known for known in known_names}
    [nearest] = get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0)
    return quoted(by_lower_case[nearest])


def read_case_file(path: Path) -> CaseData:
    """Read a case file's TOML, without checking its keys."""
    file_name = printable(path.name)
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
        if len(content) > _MOST_BYTES:
            raise FliError(f"{file_name} is over 1 MB, and no case file.")
        return tomllib.loads(decode(content, file_name, None).text)
    except OSError as error:
        raise FliError(f"{path} cannot be read: {error.strerror}.") from error
    except UnreadableTextError:
        raise FliError(f"{file_name} is no text that FLI can read. Save it as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        may_be_windows_path = "\\" in str(error) or "hex" in str(error)
        hint = " Write a path with / or between single quotes." if may_be_windows_path else ""
        raise FliError(f"{file_name} is not valid TOML: {error}.{hint}") from error


def validate_case(data: CaseData, kinds: Mapping[str, type[_Section]], file_name: str) -> _Section:
    """Check a case against the keys of its `kind`, which must be one of the `kinds`."""
    file_name = printable(file_name)
    kind = data.get("kind")
    if not isinstance(kind, str) or kind not in kinds:
        problem = "has no kind" if kind is None else f"is of the kind {quoted(str(kind))}"
        raise FliError(f"{file_name} {problem}. The kinds that FLI runs are: {', '.join(kinds)}.")
    return validate_section(data, kinds[kind], file_name)


def validate_section(data: CaseData, section: type[_Section], file_name: str) -> _Section:
    """Check data against a section's keys, or raise a `CaseError` with all that is wrong."""
    try:
        return section.model_validate(data)
    except ValidationError as error:
        problems = [(details["loc"], _problem_text(details)) for details in error.errors()]
        raise CaseError(file_name, problems) from None


def _path_text(path: KeyPath) -> str:
    """Write a key's path as "loading.blocks.1.max". People count the rows of a list from 1."""
    return ".".join(str(step + 1) if isinstance(step, int) else step for step in path)


def _problem_text(error: ErrorDetails) -> str:
    if error["type"] == "missing":
        return "is missing."
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] == "model_type":
        return f"must be a table, written [{'.'.join(map(str, error['loc']))}]."
    return f"is {quoted(str(error['input']))}. {error['msg'].replace('Input', 'It')}."
