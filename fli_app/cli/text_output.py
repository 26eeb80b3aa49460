"""Results as text for people."""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Sequence

import click
from rich import box
from rich.console import Console
from rich.table import Table

from fli_app.common.errors import FliWarning
from fli_app.common.units import INCH, Units, count_text, percent_text, plural
from fli_app.exchange.readings.reader import ReadingsFile
from fli_app.records.bridges import BRIDGE, Bridge, Reading
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.bridge_detail import BridgeDetail, describe
from fli_app.services.editing.workspace import Workspace
from fli_app.services.fleet.overview import assess_all
from fli_app.services.merging.conflicts import options_of
from fli_app.services.merging.merge_file import MergeResult
from fli_app.services.presentation import traffic_wording, wording
from fli_app.services.transfer import importing
from fli_app.services.transfer.import_plan import ImportPlan

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_CONFLICTS_SHOWN = 50


def print_fleet(fleet: list[Assessment], units: Units) -> None:
    if not fleet:
        say("The database has no bridges yet.")
        return
    print_table(
        ["Bridge", "Status", "Life consumed", "Stress range", "Crossings", "Readings", "Last", "Next"],
        [
            [
                wording.marked_name(one.bridge),
                one.status.label,
                wording.life_with_band(one),
                units.stress.text(one.stress_range.estimate) if one.stress_range else wording.UNKNOWN,
                count_text(one.crossings.estimate) if one.crossings else wording.UNKNOWN,
                f"{one.readings:,}",
                str(one.last_reading or wording.UNKNOWN),
                f"{one.next_reading or wording.UNKNOWN}{' overdue' * one.overdue}",
            ]
            for one in fleet
        ],
    )
    _print_warnings((one.bridge, warning) for one in fleet for warning in one.warnings)
    notes = Counter(note.message for one in fleet for note in wording.notes(one))
    for message, count in notes.items():
        say(f"Note{'' if count == len(fleet) else f' on {count:,} of {len(fleet):,}'}: {message}")


def print_detail(detail: BridgeDetail, units: Units) -> None:
    one, kind = detail.assessment, detail.book.bridge.kind
    print_fleet([one], units)
    allowance = wording.allowance_text(one.high_without_allowance or 0, one.life) if one.life else ""
    if allowance:
        say(f"Of the band, {allowance}.")
    print_table(
        ["Reading", "2024-T3", "6061-T6", "Stress range", "Crossings", "Life consumed"],
        [
            [
                wording.when_text(point.record, kind),
                *wording.length_texts(point.record, units.length.text),
                units.stress.text(point.stress_range) if point.stress_range else wording.UNKNOWN,
                count_text(point.crossings) if point.crossings else wording.UNKNOWN,
                wording.point_life(point),
            ]
            for point in detail.points
            if isinstance(point.record, Reading)
        ],
    )
    print_table(traffic_wording.COLUMNS, traffic_wording.rows(detail.book, units))
    print_table(wording.PERIOD_COLUMNS, wording.period_rows(detail, units))
    if len(detail.site_life) > 1:
        print_table(wording.SITE_COLUMNS, wording.site_rows(detail, units))
    print_table(wording.FORECAST_COLUMNS, wording.forecast_rows(one))
    say(wording.forecast_basis(one, units))


def print_import(
    file: ReadingsFile, result: ImportPlan, warnings: list[tuple[Bridge, FliWarning]], *, done: bool
) -> None:
    say(importing.summary(result, done=done))
    print_warnings(importing.notes_of(file, result))
    _print_warnings(warnings)


def print_merge(workspace: Workspace, merged: MergeResult, units: Units) -> None:
    say(merged.summary)
    print_warnings(FliWarning("figure_lowered", caution) for caution in merged.cautions)
    for case in merged.cases[:_CONFLICTS_SHOWN]:
        say(f"Conflict on {case.place}, about {case.subject}:")
        for option in options_of(workspace, case, units):
            say(f"  - {option.text}" + (f" ({wording.signed(option.change)})" if option.change else ""))
    if merged.cases:
        say(f"{plural(len(merged.cases), 'conflict')} to settle in the window, under File. Both sides are kept.")


def print_warnings(warnings: Iterable[FliWarning]) -> None:
    for warning in warnings:
        say(f"Warning ({warning.code}): {warning.message}")


def print_demo(workspace: Workspace) -> None:
    rows = []
    for bridge in workspace.bridges():
        if bridge.kind != BRIDGE:
            points = describe(workspace.logbook(bridge.id)).points
            point = [point for point in points if None not in (point.record.al2024, point.record.al6061)][-1]
            if point.applied and point.stress_range and point.crossings:
                rows.append(
                    [
                        bridge.name,
                        f"{INCH.stress.number(point.stress_range)} / {INCH.stress.text(point.applied.stress_range)}",
                        f"{count_text(point.crossings)} / {wording.when_text(point.record, bridge.kind)}",
                        f"{percent_text(point.life.estimate)} / {percent_text(point.applied.life)}",
                    ]
                )
    say("Lab tests of Thomson and Samavedam 1990 at the last reading of both coupons, inferred / applied:")
    print_table(["Assembly", "Stress range", "Cycles", "Life consumed"], rows)
    say("A simulated fleet:")
    print_fleet([one for one in assess_all(workspace) if one.bridge.kind == BRIDGE], INCH)


def _print_warnings(warnings: Iterable[tuple[Bridge, FliWarning]]) -> None:
    for bridge, warning in warnings:
        say(f"Warning on {bridge.name} ({warning.code}): {warning.message}")


def say(line: str) -> None:
    click.echo(_CONTROL.sub(" ", line))


def print_table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    if rows:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
        for column in columns:
            table.add_column(column, overflow="fold")
        for row in rows:
            table.add_row(*(_CONTROL.sub(" ", cell) for cell in row))
        Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 400).print(table)
