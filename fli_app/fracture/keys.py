"""How a rate law, a geometry or a load interaction names its inputs. Case files and the form are made from these."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Annotated, Literal, NamedTuple, get_args, get_origin, get_type_hints


class CaseKey(NamedTuple):
    """Marks a field of a dataclass as an input, with its `name` in case files and its `label` and `hint` in the form.

    `measure` names a unit of `Units`. A number must be above zero, unless it is `signed`.
    The unit of a rate law's coefficient depends on the power of ΔK that it multiplies, so its `power` is a function
    that finds that power from the law's fields.
    """

    name: str
    label: str
    measure: Literal["length", "area", "force", "stress", "intensity"] | None = None
    hint: str = ""
    power: Callable[[Mapping[str, float]], float] | None = None
    signed: bool = False


@cache
def keys_of(model: type) -> dict[str, CaseKey]:
    """Return the `CaseKey` of each field of a dataclass that has one, by the name of the field."""
    hints = get_type_hints(model, include_extras=True)
    return {name: get_args(hint)[1] for name, hint in hints.items() if get_origin(hint) is Annotated}
