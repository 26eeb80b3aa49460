"""Prints what an import did, or would do."""

from fli_app.cli.text_output import print_bridge_warning, print_warnings, say
from fli_app.common.errors import FliWarning
from fli_app.common.formatting import plural
from fli_app.common.text import natural_key
from fli_app.exchange.readings.reader import ReadingsFile
from fli_app.records.bridges import BRIDGE, Bridge
from fli_app.services.transfer import importing
from fli_app.services.transfer.import_plan import ImportPlan

_LINE_WIDTH = 120  # characters of a line of names


def print_import(
    file: ReadingsFile, plan: ImportPlan, warnings: list[tuple[Bridge, FliWarning]], *, done: bool
) -> None:
    """Print what an import added and corrected, or what it would if it is not `done`, and its warnings."""
    say(importing.summary(plan, done=done))
    _print_names("bridge", "bridges", [bridge.name for bridge in plan.bridges if bridge.kind == BRIDGE])
    _print_names("assembly", "assemblies", [bridge.name for bridge in plan.bridges if bridge.kind != BRIDGE])
    if plan.corrects and plan.differences:
        say(importing.corrections_summary(plan, done=done))
        for difference in plan.differences:
            say(f"  {difference.correction_text}")
    print_warnings(importing.file_warnings(file, plan))
    _print_figures(plan)
    for bridge, warning in warnings:
        print_bridge_warning(bridge, warning)


def print_refused_differences(plan: ImportPlan) -> None:
    """Print how a file that is refused differs from the records."""
    if plan.corrects:
        return
    for difference in plan.differences:
        say(difference.text)
    for figures in plan.figures_of_differences:
        say(figures.text)


def _print_figures(plan: ImportPlan) -> None:
    """Print the figure either way of each bridge with differences, unless a warning has given it."""
    for figures in plan.figures_of_differences:
        if plan.corrects or not figures.looks_sounder_uncorrected:
            say(figures.text)
    if plan.differences and not plan.corrects:
        count = len(plan.differences)
        as_what = "it as a correction" if count == 1 else "them as corrections"
        say(
            f"The file has {plural(count, 'difference')} from the records. To take {as_what}, import it with --correct."
        )


def _print_names(singular: str, several: str, names: list[str]) -> None:
    """Print all the names of the new bridges or assemblies, as many on a line as fit. No name is split."""
    if not names:
        return
    first, *others = sorted(names, key=natural_key)
    line = f"New {several if others else singular}: {first}"
    for name in others:
        if len(line) + len(name) + len(", ,") > _LINE_WIDTH:
            say(f"{line},")
            line = f"  {name}"
        else:
            line += f", {name}"
    say(line)
