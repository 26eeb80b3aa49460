"""Two records of one bridge, and the laptops that hold them."""

import shutil
from itertools import count

from fli_app.services.editing import changes
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import assess_all
from fli_app.services.merging.merge_file import merge_file
from tests.support.records import imported

LENGTHS = ["0.532,0.549", "0.569,0.603", "0.611,0.663", "0.66,0.729"]  # the last is 54 % of the life
FIRST_YEAR = ["2022-01-15", "2022-04-16", "2022-07-16", "2022-10-15", "2023-01-14"]
SECOND_YEAR = ["2023-01-14", "2023-04-15", "2023-07-15", "2023-10-14", "2024-01-13"]


def one_pair(name, days):
    """The rows of an installation and its four readings."""
    readings = [f"{name},{day},reading,{lengths}\n" for day, lengths in zip(days[1:], LENGTHS, strict=True)]
    return f"{name},{days[0]},install,0.5,0.5\n" + "".join(readings)


def under_two_names(workspace, first="AVLB-017", second="AVLB 017"):
    """One bridge at 108 % of its life, recorded as two at 54 %. Return their ids."""
    imported(workspace, one_pair(first, FIRST_YEAR))
    imported(workspace, one_pair(second, SECOND_YEAR))
    return workspace.bridge_named(first).id, workspace.bridge_named(second).id


def fleet_of(workspace):
    """Each bridge's life in per cent, and the codes of its warnings, by its name."""
    return {
        one.bridge.name: (round(100 * one.life.estimate) if one.life else None, [w.code for w in one.warnings])
        for one in assess_all(workspace)
    }


def laptop_maker(folder):
    """A function that makes a new database, or a copy of one."""
    numbers = count()
    blank = Workspace(folder / "blank.db")
    return lambda of=blank: Workspace(shutil.copy(of.database.path, folder / f"laptop {next(numbers)}.db"))


def merged(into, *others):
    for other in others:
        result = merge_file(into, other.database.path)
    return result


def rename(workspace, old, new):
    changes.save_bridge(workspace, workspace.bridge_named(old)._replace(name=new))
