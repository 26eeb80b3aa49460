"""The warning that a bridge's records may be split between two names."""

from collections.abc import Iterator

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import plural
from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.records.bridges import Bridge, Logbook, SimilarBridges


def similar_name_warnings(logbook: Logbook) -> Iterator[FliWarning]:
    """One warning for all the bridges that may be this one. It names the first."""
    if not logbook.similar:
        return
    message = likeness_text(logbook.similar[0])
    if len(logbook.similar) > 1:
        message += f" The same may hold for {plural(len(logbook.similar) - 1, 'more bridge')}."
    if have_one_name(logbook.similar[0]):
        advice = "Check the serial plate. Join them, or rename one."
    else:
        advice = "Check the serial plate. Join them, or mark them as different."
    yield FliWarning(
        "similar_name",
        f"{message} If so, its entries are split, and it has used more of its life than either shows. {advice}",
    )


def likeness_text(similar: SimilarBridges) -> str:
    """Say in one sentence that two bridges may be one, and why."""
    if have_one_name(similar):
        return f"Two bridges have the name {quoted(similar.bridge.name)}, and may be one bridge."
    first = name_with_former(similar.bridge, similar.name)
    second = name_with_former(similar.other, similar.other_name)
    return f"{first} and {second} may be one bridge under two names."


def have_one_name(similar: SimilarBridges) -> bool:
    """Whether the two have the very same name, which only changes on two laptops can bring about."""
    return name_key(similar.bridge.name) == name_key(similar.other.name)


def name_with_former(bridge: Bridge, matching_name: str) -> str:
    """Quote a bridge's name, and the name that matched if that is a former one."""
    if name_key(matching_name) == name_key(bridge.name):
        return quoted(bridge.name)
    return f"{quoted(bridge.name)} (formerly {quoted(matching_name)})"
