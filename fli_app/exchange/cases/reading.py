"""From a case file to a checked case, or to a refusal that names the key."""

import tomllib
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from itertools import islice
from pathlib import Path
from textwrap import shorten
from typing import Any, Self, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails, PydanticCustomError

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.text import printable
from fli_app.exchange.cases import limits
from fli_app.exchange.cases.unlikely_units import KeyPath as KeyPath
from fli_app.exchange.cases.unlikely_units import unlikely_units
from fli_app.exchange.tables.decoding import UnreadableTextError, decode

_MOST_PROBLEMS_LISTED = 20
_MOST_HINTS = 3
_ENTRIES_AT_ONCE = 100  # of a long list
_LONGEST_NAME_COMPARED = 100  # characters
_LONGEST_PARSER_MESSAGE = 160  # characters
_Section = TypeVar("_Section", bound="CaseSection")
CaseData = dict[str, Any]  # a case, or one of its tables, as TOML holds it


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
                    # The search for the nearest key is slow, so it waits until this problem is listed.
                    raise PydanticCustomError("unknown_key", "unknown key", {"key": key, "section": cls})
        return data

    @field_validator("*", mode="before")
    @classmethod
    def _stop_at_bad_entries(cls, value: Any, info: ValidationInfo) -> Any:
        """Cut a long list off behind its first bad entries. Those refuse the case, and the others would take long."""
        if not isinstance(value, list) or len(value) <= _ENTRIES_AT_ONCE:
            return value
        annotation: Any = cls.model_fields[str(info.field_name)].annotation
        adapter = TypeAdapter(annotation)
        for end in range(_ENTRIES_AT_ONCE, len(value), _ENTRIES_AT_ONCE):
            try:
                adapter.validate_python(value[end - _ENTRIES_AT_ONCE : end])
            except ValidationError:
                return value[:end]
        return value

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
    [nearest] = get_close_matches(name[:_LONGEST_NAME_COMPARED].lower(), by_lower_case, n=1, cutoff=0)
    return quoted(by_lower_case[nearest])


def read_case_file(path: Path) -> CaseData:
    """Read a case file's TOML, without checking its keys."""
    file_name = printable(path.name)
    try:
        with path.open("rb") as file:
            content = file.read(limits.MOST_BYTES + 1)
        limits.require_size(file_name, len(content))
        text = decode(content, file_name, None).text
        limits.require_simple_structure(file_name, text)
        return tomllib.loads(text)
    except OSError as error:
        raise FliError(f"{path} cannot be read: {error.strerror}.") from error
    except UnreadableTextError:
        raise FliError(f"{file_name} is no text that FLI can read. Save it as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        may_be_windows_path = "\\" in str(error) or "hex" in str(error)
        hint = " Write a path with / or between single quotes." if may_be_windows_path else ""
        cause = shorten(str(error), _LONGEST_PARSER_MESSAGE, placeholder="…")  # it may quote a whole key
        raise FliError(f"{file_name} is not valid TOML: {cause}.{hint}") from error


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
        errors = error.errors(include_url=False)
    problems = [(details["loc"], _problem_text(details)) for details in errors[:_MOST_PROBLEMS_LISTED]]
    if len(errors) > _MOST_PROBLEMS_LISTED:
        problems.append(((), "has more problems than these."))
    problems += islice(unlikely_units(data), _MOST_HINTS)  # such a unit may be the cause
    raise CaseError(file_name, problems)


def unit_warnings(data: CaseData) -> list[FliWarning]:
    """Warn of the first few keys of a case whose unit was probably not meant."""
    doubts = islice(unlikely_units(data), _MOST_HINTS)
    return [FliWarning("unlikely_unit", f"{_path_text(path)} {doubt}") for path, doubt in doubts]


def _path_text(path: KeyPath) -> str:
    """Write a key's path as "loading.blocks.1.max". People count the rows of a list from 1."""
    return ".".join(str(step + 1) if isinstance(step, int) else step[:_LONGEST_NAME_COMPARED] for step in path)


def _problem_text(error: ErrorDetails) -> str:
    if error["type"] == "missing":
        return "is missing."
    if error["type"] == "unknown_key":
        key = error["ctx"]["key"]
        nearest = nearest_name(key, error["ctx"]["section"].model_fields)
        return f"has an unknown key, {quoted(key)}. The nearest is {nearest}."
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] == "model_type":
        return f"must be a table, written [{'.'.join(step for step in error['loc'] if isinstance(step, str))}]."
    return f"is {quoted(str(error['input']))}. {error['msg'].replace('Input', 'It')}."
