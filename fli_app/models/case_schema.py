"""What a form needs to know of a case's keys, and tables whose keys depend on their `type`."""

from collections.abc import Iterable, Iterator
from dataclasses import MISSING, dataclass, fields
from functools import cache
from types import UnionType
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Union, get_args, get_origin, get_type_hints

from pydantic import Field, GetCoreSchemaHandler, create_model
from pydantic_core import CoreSchema, core_schema

from fli_app.common.parsing import quoted
from fli_app.exchange.cases.quantities import Area, FieldKind, Force, Intensity, Length, Stress
from fli_app.exchange.cases.reading import CaseSection, nearest_name
from fli_app.fracture.keys import keys_of

_MEASURES: dict[str | None, Any] = {
    "length": Length,
    "area": Area,
    "force": Force,
    "stress": Stress,
    "intensity": Intensity,
}
_CHOICE_TEXTS = {
    "between": "Between two stiffeners",
    "on-intact": "On an intact stiffener",
    "on-broken": "On a broken stiffener",
    "huth": "Huth",
    "swift": "Swift",
    "in-order": "In order",
    "rainflow": "Rainflow",
    "beta": "β",
    "whole-range": "The whole range",
    "tensile-part": "The tensile part",
}
_PLAIN: dict[Any, str] = {bool: "tick", int: "count", float: "number", str: "text"}


class NamedSection(CaseSection):
    """One kind of case, or one type of a table."""

    key: ClassVar[str]
    label: ClassVar[str]
    about: ClassVar[str] = ""


class TypedSection(NamedSection):
    """If it was made from a `model`, it has that one's keys."""

    model: ClassVar[Any] = None

    type: str = ""

    def arguments(self) -> dict[str, Any]:
        return {name: getattr(self, key.name) for name, key in keys_of(self.model).items()}


@dataclass(frozen=True)
class SectionChoices:
    """Annotates a table that is one of these. Its key `tag` says which."""

    options: tuple[type[NamedSection], ...]
    default: str | None = None
    tag: str = "type"

    def __get_pydantic_core_schema__(self, _source: Any, _handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self._validated)

    def named(self, key: str | None) -> type[NamedSection]:
        """Failing that, the default or the first."""
        return next((own for own in self.options if own.key == (key or self.default)), self.options[0])

    def _validated(self, data: Any) -> NamedSection:
        known = {option.key: option for option in self.options}
        if not isinstance(data, dict):
            raise ValueError("must be a table, with its name between square brackets.")
        if (key := data.get(self.tag, self.default)) is None:
            stray = [name for name in data if not any(name in option.model_fields for option in self.options)]
            instead = f" It has an unknown key, {quoted(stray[0])}." if stray else ""
            raise ValueError(f"needs its type: one of {', '.join(known)}.{instead}")
        if not isinstance(key, str) or key not in known:
            close = nearest_name(str(key), known)
            raise ValueError(f"has the type {quoted(str(key))}. The nearest is {close}, of: {', '.join(known)}.")
        return known[key].model_validate(data)


class FormEntry(NamedTuple):
    """One key. Its `kind` is that of a `FieldKind`, or tick, number, text, choice, `types` or `rows` of a section."""

    key: str
    label: str
    hint: str
    default: Any
    kind: str
    choices: tuple[str, ...] = ()
    many: bool = False
    types: SectionChoices | None = None
    rows: type[CaseSection] | None = None

    @property
    def name(self) -> str:
        """The label, where it does not stand under the one that it is an alternative to."""
        label = self.label.removeprefix("or ")
        return label if label == self.label else label[0].upper() + label[1:]

    def text_of(self, value: Any) -> str:
        return _CHOICE_TEXTS.get(value, value) if self.kind == "choice" else str(value)


def labelled(label: str, hint: str = "", default: Any = ..., **limits: Any) -> Any:
    """A field of a section. The `hint` stands in the form while the field is empty."""
    return Field(default, title=label, description=hint, **limits)


def section_for(model: Any, base: type[TypedSection] = TypedSection) -> type[TypedSection]:
    """The table for a rate law, a geometry or a load interaction."""
    hints, defaults = get_type_hints(model), {field.name: field.default for field in fields(model)}
    made: dict[str, Any] = {}
    for name, own in keys_of(model).items():
        plain = get_args(hints[name])[0] if isinstance(hints[name], UnionType) else hints[name]
        plain = Annotated[plain, Field(gt=0)] if plain in (int, float) and not own.signed else plain
        kind = _MEASURES.get(own.measure, plain)
        default = ... if defaults[name] is MISSING else defaults[name]
        made[own.name] = (kind | None if default is None else kind, labelled(own.label, own.hint, default))
    section = create_model(model.__name__, __base__=base, **made)
    section.key, section.label, section.about, section.model = model.key, model.title, model.formula, model
    return section


@cache
def form_entries(section: type[CaseSection]) -> list[FormEntry]:
    """Those that have a label, in the order of a form."""
    own = {model_key.name for model_key in keys_of(model).values()} if (model := getattr(section, "model", 0)) else ()
    found = [
        _entry(
            FormEntry(name, field.title, field.description or "", None if field.is_required() else field.default, ""),
            [*field.metadata, *_parts(field.annotation)],
        )
        for name, field in section.model_fields.items()
        if field.title
    ]
    return sorted(found, key=lambda entry: entry.key not in own)


def _entry(entry: FormEntry, parts: Iterable[Any]) -> FormEntry:
    for part in parts:
        if part is list:
            entry = entry._replace(many=True)
        elif isinstance(part, SectionChoices):
            return entry._replace(kind="types", types=part)
        elif isinstance(part, FieldKind):
            return entry._replace(kind=part.kind, choices=part.choices)
        elif get_origin(part) is Literal:
            return entry._replace(kind="choice", choices=get_args(part))
        elif isinstance(part, type):
            return (
                entry._replace(kind="rows", rows=part)
                if issubclass(part, CaseSection)
                else entry._replace(kind=_PLAIN[part])
            )
    raise TypeError(f"A form cannot show {entry.key}.")


def _parts(annotation: Any) -> Iterator[Any]:
    """From the outside in."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin in (Annotated, Union, UnionType, list):
        yield from inner[1:] if origin is Annotated else [list] * (origin is list)
        yield from _parts(inner[0])
    else:
        yield annotation
