"""From a case file to its model, or to a refusal that names the key."""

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
_Case = TypeVar("_Case", bound="CaseSection")
CaseData = dict[str, Any]  # as TOML holds it
KeyPath = tuple[str | int, ...]


class CaseError(FliError):
    """`problems` has the place of each key that is wrong, and the rest of a sentence about it."""

    def __init__(self, name: str, problems: list[tuple[KeyPath, str]]) -> None:
        keys = (".".join(str(p + 1) if isinstance(p, int) else p for p in place) for place, _ in problems)
        lines = (f"{name}: {key or 'the case'} {rest}" for key, (_, rest) in zip(keys, problems, strict=True))
        super().__init__("\n".join(lines))
        self.problems = problems


class CaseSection(BaseModel):
    """A case, or one of its tables."""

    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _require_known_keys(cls, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                raise ValueError(
                    f"has an unknown key, {quoted(key)}. The nearest is {nearest_name(key, cls.model_fields)}."
                )
        return data

    @model_validator(mode="after")
    def _checked(self) -> Self:
        if problem := self.problem():
            raise ValueError(problem)
        return self

    def problem(self) -> str | None:
        """What is wrong between its keys, as the rest of a sentence about the table."""
        return None


def nearest_name(word: str, known: Iterable[str]) -> str:
    by_folded = {each.lower(): each for each in known}
    return quoted(by_folded[get_close_matches(word.lower(), by_folded, 1, 0)[0]])


def read_case_file(path: Path) -> CaseData:
    name = printable(path.name)
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
        if len(content) > _MOST_BYTES:
            raise FliError(f"{name} is over 1 MB, and no case file.")
        return tomllib.loads(decode(content, name, None)[0])
    except OSError as error:
        raise FliError(f"{path} cannot be read: {error.strerror}.") from error
    except UnreadableTextError:
        raise FliError(f"{name} is no text that FLI can read. Save it as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        hint = " Write a path with / or between single quotes." * ("\\" in str(error) or "hex" in str(error))
        raise FliError(f"{name} is not valid TOML: {error}.{hint}") from error


def validate_case(data: CaseData, kinds: Mapping[str, type[_Case]], name: str) -> _Case:
    name = printable(name)
    if not isinstance(kind := data.get("kind"), str) or kind not in kinds:
        said = "has no kind" if kind is None else f"is of the kind {quoted(str(kind))}"
        raise FliError(f"{name} {said}. The kinds that FLI runs are: {', '.join(kinds)}.")
    return validate_section(data, kinds[kind], name)


def validate_section(data: CaseData, section: type[_Case], name: str) -> _Case:
    try:
        return section.model_validate(data)
    except ValidationError as error:
        raise CaseError(name, [(each["loc"], _rest(each)) for each in error.errors()]) from None


def _rest(error: ErrorDetails) -> str:
    if error["type"] == "missing":
        return "is missing."
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] == "model_type":
        return f"must be a table, written [{'.'.join(map(str, error['loc']))}]."
    return f"is {quoted(str(error['input']))}. {error['msg'].replace('Input', 'It')}."
