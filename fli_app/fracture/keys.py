"""How a rate law, a geometry or a load interaction names its inputs. Case files and the form are made from these."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Annotated, Literal, NamedTuple, get_args, get_origin, get_type_hints


class CaseKey(NamedTuple):
    """Annotates a field of a dataclass. `name` is the one in case files, and `measure` that of a unit in `Units`.

    A law's coefficient has the `power` of ΔK that it multiplies, as a function of the fields.
    A number is above zero, unless it is `signed`.
    """

    name: str
    label: str
    measure: Literal["length", "area", "force", "stress", "intensity"] | None = None
    hint: str = ""
    power: Callable[[Mapping[str, float]], float] | None = None
    signed: bool = False


@cache
def keys_of(model: type) -> dict[str, CaseKey]:
    """By the name of the field."""
    hints = get_type_hints(model, include_extras=True)
    return {name: get_args(hint)[1] for name, hint in hints.items() if get_origin(hint) is Annotated}
