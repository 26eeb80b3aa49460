"""Prints the results of the commands as text for people."""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Sequence

import click
from rich import box
from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.table import Table

from fli_app.common.errors import FliWarning
from fli_app.common.formatting import count_text, percent_text
from fli_app.common.units import INCH, Units
from fli_app.records.actions import ActionCode
from fli_app.records.bridges import BRIDGE, Bridge, Reading
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.bridge_detail import BridgeDetail, bridge_detail_of
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import action_sort_key, assess_all
from fli_app.services.presentation import forecast_wording, timeline, traffic_wording, wording

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_TABLE_BOX = box.SIMPLE_HEAD
_ROWS_PER_TABLE = 500  # that rich lays out at once. A longer table that must be folded is printed in parts
_WIDTH_WITHOUT_TERMINAL = 400  # characters; wide enough that a table in a file or a pipe is not folded
_FLEET_COLUMNS = (
    "Bridge",
    "Action",
    "Status",
    "Life consumed",
    "Today",
    "Stress range",
    "Crossings",
    "Readings",
    "Last",
    "Next",
)
_READING_COLUMNS = ("Reading", "2024-T3", "6061-T6", "Stress range", "Crossings", "Life consumed")
_LAB_TEST_COLUMNS = ("Assembly", "Stress range", "Cycles", "Life consumed")


def say(line: str) -> None:
    """Print one line. Control characters become spaces, so that a name from a file cannot steer the terminal."""
    click.echo(_CONTROL_CHARACTER.sub(" ", line))


def print_table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a table of plain text, or nothing if it has no rows."""
    if not rows:
        return
    width = None if sys.stdout.isatty() else _WIDTH_WITHOUT_TERMINAL
    console = Console(markup=False, emoji=False, highlight=False, width=width)
    cells = [[_CONTROL_CHARACTER.sub(" ", cell) for cell in row] for row in rows]
    if len(cells) > _ROWS_PER_TABLE:
        lines = _unfolded_lines(columns, cells, rule=_TABLE_BOX.substitute(console.options).head_row_horizontal)
        if cell_len(lines[0]) <= console.width:
            click.echo("\n".join(lines))
            return
    for start in range(0, len(cells), _ROWS_PER_TABLE):
        table = Table(box=_TABLE_BOX, pad_edge=False)
        for column in columns:
            table.add_column(column, overflow="fold")
        for row in cells[start : start + _ROWS_PER_TABLE]:
            table.add_row(*row)
        console.print(table)


def _unfolded_lines(columns: Sequence[str], rows: Sequence[Sequence[str]], rule: str) -> list[str]:
    """Lay out a table as rich does where no cell is folded, without its time and memory for each cell."""
    widths = [max(map(cell_len, column)) for column in zip(columns, *rows, strict=True)]

    def line_of(cells: Sequence[str]) -> str:
        padded = [set_cell_size(cell, width) for cell, width in zip(cells, widths, strict=True)]
        return f" {'   '.join(padded)} "

    heading = line_of(columns)
    inner_width = cell_len(heading) - 2
    blank = " " * (inner_width + 2)
    return [blank, heading, f" {rule * inner_width} ", *map(line_of, rows), blank]


def print_warnings(warnings: Iterable[FliWarning]) -> None:
    """Print each warning on a line, with its code."""
    for warning in warnings:
        say(f"Warning ({warning.code}): {warning.message}")


def print_fleet(fleet: list[Assessment], units: Units) -> None:
    """Print a row for each bridge, then the actions and the warnings. A note that several have is printed once."""
    if not fleet:
        say("The database has no bridges yet.")
        return
    print_table(_FLEET_COLUMNS, [_fleet_row(assessment, units) for assessment in fleet])
    _print_actions(fleet)
    for assessment in fleet:
        for warning in assessment.warnings:
            print_bridge_warning(assessment.bridge, warning)
    note_counts = Counter(note.message for assessment in fleet for note in wording.notes(assessment))
    for message, count in note_counts.items():
        if count == len(fleet):
            say(f"Note: {message}")
        else:
            say(f"Note on {count:,} of {len(fleet):,}: {message}")


def _print_actions(fleet: list[Assessment]) -> None:
    """Print what to do about each bridge, the most severe first. In a fleet, those with no action are left out."""
    for assessment in sorted(fleet, key=action_sort_key, reverse=True):
        action = assessment.action
        if action is None or (len(fleet) > 1 and (action.code == ActionCode.NONE or assessment.bridge.retired)):
            continue
        say(f"Action for {assessment.bridge.name} ({action.code}): {action.title}. {action.reason}")
        for reason in action.further_reasons:
            say(f"  Also: {reason.text}")


def print_detail(detail: BridgeDetail, units: Units) -> None:
    """Print one bridge in full: its headlines, readings, traffic, upkeep, periods, locations and forecast."""
    assessment = detail.assessment
    print_fleet([assessment], units)
    if assessment.life:
        allowance = wording.allowance_text(assessment.high_without_allowance or 0, assessment.life)
        if allowance:
            say(f"Of the band, {allowance}.")
    print_table(_READING_COLUMNS, _reading_rows(detail, units))
    print_table(traffic_wording.COLUMNS, traffic_wording.rows(detail.logbook, units))
    print_table(timeline.COLUMNS, [event.cells for event in timeline.upkeep_events(detail, units)])
    print_table(wording.PERIOD_COLUMNS, wording.period_rows(detail, units))
    if len(detail.life_by_location) > 1:
        print_table(wording.LOCATION_COLUMNS, wording.location_rows(detail, units))
    print_table(forecast_wording.FORECAST_COLUMNS, forecast_wording.forecast_rows(assessment))
    say(forecast_wording.forecast_basis(assessment, units))


def print_demo(workspace: Workspace) -> None:
    """Print the results of the sample data, for a computer on which the window cannot open."""
    lab_test_rows = _lab_test_rows(workspace)
    say("Lab tests of Thomson and Samavedam 1990 at the last reading of both coupons, inferred / applied:")
    print_table(_LAB_TEST_COLUMNS, lab_test_rows)
    say("A simulated fleet:")
    print_fleet([assessment for assessment in assess_all(workspace) if assessment.bridge.kind == BRIDGE], INCH)


def print_bridge_warning(bridge: Bridge, warning: FliWarning) -> None:
    say(f"Warning on {bridge.name} ({warning.code}): {warning.message}")


def _fleet_row(assessment: Assessment, units: Units) -> list[str]:
    stress_range = assessment.stress_range
    crossings = assessment.crossings
    next_reading = str(assessment.next_reading or wording.UNKNOWN)
    if assessment.overdue:
        next_reading += " overdue"
    return [
        wording.marked_name(assessment.bridge),
        assessment.action.label if assessment.action else wording.UNKNOWN,
        assessment.status.label if assessment.action else wording.UNKNOWN,  # a lab assembly has neither
        wording.life_with_band(assessment),
        percent_text(assessment.life_today.estimate) if assessment.life_today else wording.UNKNOWN,
        units.stress.text(stress_range.estimate) if stress_range else wording.UNKNOWN,
        count_text(crossings.estimate) if crossings else wording.UNKNOWN,
        f"{assessment.readings:,}",
        str(assessment.last_reading or wording.UNKNOWN),
        next_reading,
    ]


def _reading_rows(detail: BridgeDetail, units: Units) -> list[list[str]]:
    return [
        [
            wording.when_text(point.record, detail.logbook.bridge.kind),
            *wording.length_texts(point.record, units.length.text),
            units.stress.text(point.stress_range) if point.stress_range else wording.UNKNOWN,
            count_text(point.crossings) if point.crossings else wording.UNKNOWN,
            wording.point_life(point),
        ]
        for point in detail.points
        if isinstance(point.record, Reading)
    ]


def _lab_test_rows(workspace: Workspace) -> list[list[str]]:
    """Set the inferred figures beside the applied ones, at each lab assembly's last reading of both coupons."""
    assemblies = [bridge for bridge in workspace.bridges() if bridge.kind != BRIDGE]
    rows = []
    for assembly in assemblies:
        points = bridge_detail_of(workspace.logbook(assembly.id)).points
        with_both_coupons = [point for point in points if None not in (point.record.al2024, point.record.al6061)]
        last = with_both_coupons[-1]
        if last.applied and last.stress_range and last.crossings:
            rows.append(
                [
                    assembly.name,
                    f"{INCH.stress.number(last.stress_range)} / {INCH.stress.text(last.applied.stress_range)}",
                    f"{count_text(last.crossings)} / {wording.when_text(last.record, assembly.kind)}",
                    f"{percent_text(last.life.estimate)} / {percent_text(last.applied.life)}",
                ]
            )
    return rows
