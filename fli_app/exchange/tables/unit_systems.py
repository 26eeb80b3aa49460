"""Finding a title that names a whole system of units, such as "English units" or "Units: SI"."""

import re
from collections.abc import Iterable
from typing import NamedTuple

_METRIC = r"S\.?I\b\.?|metric|metrische?|mks"  # "S.I."
# "English", "US customary", "U.S." or "inch-pound"
_INCH = r"english|imperial|british|(?:U\.?S\.? )?customary|USCS?|U\.?S\b\.?|inch.pound|IPS"
_SYSTEM = rf"\b(?:(?P<metric>{_METRIC})|{_INCH})(?![a-z])"
_MENTIONS = (
    re.compile(rf"{_SYSTEM}\)?[ -](?:engineering |standard )?(?:units?|einheiten|system)\b", re.I),  # "SI units"
    # "Units: US customary", or the two cells "Unit system" and "Metric"
    re.compile(rf"\b(?:units?|einheiten)(?: system| are| is| in| used)*[\s:=,;(-]{{1,9}}{_SYSTEM}", re.I),
)
_FORMER = re.compile(r"\b(from|original\w*|not|were)( in| the)? $", re.I)  # before the system in "converted from SI"


class UnitSystem(NamedTuple):
    """The system of units that a title names."""

    title: str
    is_metric: bool


def system_of_units(titles: Iterable[str]) -> UnitSystem | None:
    """Find the system that the titles name. Give None if they name none, or both."""
    title_of_system = {}
    for title in titles:
        for mention in _MENTIONS:
            for found in mention.finditer(title):
                if not _FORMER.search(title[: found.start()]):
                    title_of_system[bool(found["metric"])] = title
    if len(title_of_system) != 1:
        return None
    is_metric, title = title_of_system.popitem()
    return UnitSystem(" ".join(title.split()), is_metric)
