"""How a model defines its keys: tables whose keys depend on their `type`, and what a form needs to know of each key."""

from collections.abc import Iterable, Iterator
from dataclasses import MISSING, dataclass, fields
from functools import cache
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    ClassVar,
    Literal,
    NamedTuple,
    TypeVar,
    Union,
    get_args,
    get_origin,
    get_type_hints,
)

from pydantic import Field, GetCoreSchemaHandler, create_model
from pydantic_core import CoreSchema, core_schema

from fli_app.charts.sketch import Sketch
from fli_app.common.parsing import quoted
from fli_app.exchange.cases.quantities import Area, FieldKind, Force, Intensity, Length, Stress
from fli_app.exchange.cases.reading import CaseSection, nearest_name
from fli_app.fracture.keys import CaseKey, keys_of

_QUANTITY_OF_MEASURE: dict[str | None, Any] = {
    "length": Length,
    "area": Area,
    "force": Force,
    "stress": Stress,
    "intensity": Intensity,
}
_KIND_OF_PLAIN_TYPE: dict[Any, str] = {bool: "tick", int: "count", float: "number", str: "text"}
# How the form shows a choice. One that is not listed is shown as it is written in a case file.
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
_Section = TypeVar("_Section", bound="TypedSection")


class NamedSection(CaseSection):
    """One of several alternatives: a kind of case, or a type of one of its tables.

    `key` names it in a case file and `label` in the form, which shows the `sketch` and the `about` text under it.
    """

    key: ClassVar[str]
    label: ClassVar[str]
    about: ClassVar[str] = ""
    sketch: ClassVar[Sketch | None] = None


class TypedSection(NamedSection):
    """A table of a case that says its `type`, such as `[law]` with `type = "paris"`.

    One that `section_for` has made has the keys of its `physics_class`.
    """

    physics_class: ClassVar[Any] = None

    type: str = ""

    def physics_arguments(self) -> dict[str, Any]:
        """Give this table's values by the names of the `physics_class`'s fields."""
        return {field_name: getattr(self, key.name) for field_name, key in keys_of(self.physics_class).items()}

    def physics_object(self, **more_arguments: Any) -> Any:
        """Make the geometry, load interaction or the like that this table describes."""
        return self.physics_class(**self.physics_arguments(), **more_arguments)


@dataclass(frozen=True)
class SectionChoices:
    """Annotates a field whose table is one of several `options`. The table's key `tag` says which."""

    options: tuple[type[NamedSection], ...]
    default: str | None = None
    tag: str = "type"

    def __get_pydantic_core_schema__(self, _source: Any, _handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self._validate)

    def named(self, key: str | None) -> type[NamedSection]:
        """Give the option with this key, or the default one without a key. Failing that, give the first option."""
        for option in self.options:
            if option.key == (key or self.default):
                return option
        return self.options[0]

    def _validate(self, table: Any) -> NamedSection:
        if not isinstance(table, dict):
            raise ValueError("must be a table, with its name between square brackets.")
        options = {option.key: option for option in self.options}
        listed = ", ".join(options)
        key = table.get(self.tag, self.default)
        if key is None:
            known_keys = {name for option in self.options for name in option.model_fields}
            unknown_keys = [name for name in table if name not in known_keys]
            hint = f" It has an unknown key, {quoted(unknown_keys[0])}." if unknown_keys else ""
            raise ValueError(f"needs its type: one of {listed}.{hint}")
        if not isinstance(key, str) or key not in options:
            nearest = nearest_name(str(key), options)
            raise ValueError(f"has the type {quoted(str(key))}. The nearest is {nearest}, of: {listed}.")
        return options[key].model_validate(table)


class FormEntry(NamedTuple):
    """One key of a case, as a form shows it.

    `kind` is that of a `FieldKind`, or one of "tick", "count", "number", "text", "choice", "types" and "rows".
    With "types" the key is a table of one of the `types`, and with "rows" a list of tables that each have the keys
    of `rows`. A key that takes `many` values is a list of them.
    """

    key: str
    label: str
    hint: str = ""
    default: Any = None
    kind: str = ""
    choices: tuple[str, ...] = ()
    many: bool = False
    types: SectionChoices | None = None
    rows: type[CaseSection] | None = None

    def text_of(self, value: Any) -> str:
        return _CHOICE_TEXTS.get(value, value) if self.kind == "choice" else str(value)


def labelled(label: str, hint: str = "", default: Any = ..., **limits: Any) -> Any:
    """Define a key that the form shows. The `hint` stands in its field while that is empty.

    A key without a `default` is required. The `limits` are those of pydantic's `Field`, such as `gt=0`.
    """
    return Field(default, title=label, description=hint, **limits)


def section_for(physics_class: Any, base: type[_Section], sketch: Sketch | None = None) -> type[_Section]:
    """Make the table for a rate law, a geometry or the like, from the `CaseKey`s of that dataclass's fields.

    The table also has the keys and the methods of `base`.
    """
    annotations = get_type_hints(physics_class)
    defaults = {field.name: field.default for field in fields(physics_class)}
    definitions: dict[str, Any] = {}
    for field_name, key in keys_of(physics_class).items():
        annotation = annotations[field_name]
        value_type = _value_type(annotation, key)
        default = defaults[field_name]
        # A subclass that narrows an optional field, such as a geometry's width, still inherits its default of None.
        is_required = default is MISSING or (default is None and NoneType not in get_args(annotation))
        if is_required:
            default = ...
        elif default is None:
            value_type = value_type | None
        definitions[key.name] = (value_type, labelled(key.label, key.hint, default))
    section = create_model(physics_class.__name__, __base__=base, **definitions)
    section.key = physics_class.key
    section.label = physics_class.title
    section.about = physics_class.formula
    section.physics_class = physics_class
    section.sketch = sketch
    return section


def _value_type(annotation: Any, key: CaseKey) -> Any:
    """Give the type that checks a key's value: a quantity with its unit, a positive number, or the field's own type."""
    if key.measure in _QUANTITY_OF_MEASURE:
        return _QUANTITY_OF_MEASURE[key.measure]
    if isinstance(annotation, UnionType):  # such as `float | None`
        annotation = get_args(annotation)[0]
    if annotation in (int, float) and not key.signed:
        return Annotated[annotation, Field(gt=0)]
    return annotation


@cache
def form_entries(section: type[CaseSection]) -> list[FormEntry]:
    """Give the keys that have a label, in the order of the form: those of the physics class, then the others."""
    entries = []
    for key, field in section.model_fields.items():
        if field.title:
            default = None if field.is_required() else field.default
            entry = FormEntry(key, label=field.title, hint=field.description or "", default=default)
            entries.append(_with_kind(entry, [*field.metadata, *_annotation_parts(field.annotation)]))
    physics_class = getattr(section, "physics_class", None)
    physics_keys = {key.name for key in keys_of(physics_class).values()} if physics_class else set()
    return sorted(entries, key=lambda entry: entry.key not in physics_keys)


def _with_kind(entry: FormEntry, annotation_parts: Iterable[Any]) -> FormEntry:
    """Take an entry's kind from the first part of its annotation that says one."""
    for part in annotation_parts:
        if part is list:
            entry = entry._replace(many=True)
        elif isinstance(part, SectionChoices):
            return entry._replace(kind="types", types=part)
        elif isinstance(part, FieldKind):
            return entry._replace(kind=part.kind, choices=part.choices)
        elif get_origin(part) is Literal:
            return entry._replace(kind="choice", choices=get_args(part))
        elif isinstance(part, type) and issubclass(part, CaseSection):
            return entry._replace(kind="rows", rows=part)
        elif isinstance(part, type):
            return entry._replace(kind=_KIND_OF_PLAIN_TYPE[part])
    raise TypeError(f"A form cannot show {entry.key}.")


def _annotation_parts(annotation: Any) -> Iterator[Any]:
    """Unwrap an annotation from the outside in: `list[Annotated[float, x]] | None` gives `list`, `x` and `float`."""
    origin = get_origin(annotation)
    if origin not in (Annotated, Union, UnionType, list):
        yield annotation
        return
    inner, *metadata = get_args(annotation)
    if origin is Annotated:
        yield from metadata
    elif origin is list:
        yield list
    yield from _annotation_parts(inner)
