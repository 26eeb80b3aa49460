"""Turns a file of crack lengths, or a pasted table, into the logs of tests."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from fli_app.common.errors import FliError, FliWarning, QuestionError
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.exchange.growth_tests.reader import GrowthFile, GrowthOptions, growth_table, is_twin_log, read_growth
from fli_app.exchange.readings.columns import COUPONS, column_of, units_in
from fli_app.exchange.readings.rows import ReadingsOptions, ReadingsRow
from fli_app.exchange.tables.table import PastedText, Table
from fli_app.records.lab import LabLog, LabTestKind, LoadBlock, Measurement
from fli_app.services.lab import assemblies, load_checks
from fli_app.services.transfer import import_rows

_SAME_LOAD = 0.02  # a test machine holds its load within 2 %
_SAME_LOAD_RATIO = 0.01
_LEAST_LOAD_RATIO = -1e6  # keeps their mean finite; a log has a closer limit


def logs_of(file: GrowthFile, setup: LabLog) -> list[LabLog]:
    """Make a log for each single specimen in a file. `setup` has what they share, such as the kind and the sizes.

    Each is named for the setup and its specimen. The file's own loads stand where the setup has none. A file that has
    loads but no R takes that from the setup's blocks. Where both have loads, they must agree.
    """
    if file.tip_to_tip not in (None, setup.tip_to_tip):
        measure = "tip to tip (2a)" if file.tip_to_tip else "a, from the centre"
        raise FliError(f"{file.name} says that its lengths are {measure}. Choose the same, or correct its header.")
    logs = []
    for specimen_name, readings in file.curves.items():
        log = replace(
            setup,
            name=f"{setup.name} {specimen_name}".strip() or file.name,
            readings=tuple(Measurement(reading.cycles, (reading.length,)) for reading in readings),
        )
        if any(block.load for block in setup.blocks):
            load_checks.require_same_loads(file, specimen_name, log)
        elif file.load:
            if file.load_refusal:
                raise FliError(file.load_refusal)
            if setup.precrack and file.load is not setup.load:
                raise FliError(
                    f"The loads of {file.name} are each a {file.load}. Enter the pre-crack load in that form too."
                )
            log = replace(log, load=file.load, blocks=_load_blocks(file, specimen_name, setup.blocks))
        logs.append(log)
    return logs


class _SteadyRun(NamedTuple):
    """The loads and the load ratios of successive steps, all near those of the first step."""

    start: int  # cycles
    loads: list[float]
    load_ratios: list[float]

    def is_continued_by(self, load: float, load_ratio: float) -> bool:
        same_load = abs(load - self.loads[0]) <= _SAME_LOAD * load
        return same_load and abs(load_ratio - self.load_ratios[0]) <= _SAME_LOAD_RATIO


def _load_blocks(file: GrowthFile, specimen_name: str, setup_blocks: Sequence[LoadBlock]) -> tuple[LoadBlock, ...]:
    """Make a block of each run of nearly equal loads, at their mean. A reading's load held since the one before."""
    stated = file.stated[specimen_name]
    runs: list[_SteadyRun] = []
    for before, reading in pairwise(file.curves[specimen_name]):
        if reading.load is None or reading.cycles == before.cycles:
            continue
        load_ratio = reading.load_ratio
        if load_ratio is None:
            load_ratio = next((block.ratio for block in reversed(setup_blocks) if block.start <= before.cycles), None)
        if reading.load <= 0 or not _LEAST_LOAD_RATIO < (load_ratio or 0) < 1:
            row_number = stated.row_numbers[int(np.argmax(stated.cycles == reading.cycles))]
            raise FliError(
                f"Row {row_number} of {file.name}: Its load must be a tension, with a minimum below it. Correct that "
                "row, or take it out."
            )
        if load_ratio is None:
            raise FliError(f"{file.name} has loads but no load ratio from {before.cycles:,} cycles. Enter R.")
        load = reading.load / (1 - load_ratio) if file.has_force_ranges else reading.load
        if not runs or not runs[-1].is_continued_by(load, load_ratio):
            runs.append(_SteadyRun(before.cycles, loads=[], load_ratios=[]))
        runs[-1].loads.append(load)
        runs[-1].load_ratios.append(load_ratio)
    return tuple(LoadBlock(run.start, fmean(run.loads), round(fmean(run.load_ratios), 6)) for run in runs)


def twin_logs(table: Table, unit: str | None, default_name: str) -> tuple[list[LabLog], list[FliWarning]]:
    """Make a log for each twin-coupon assembly in a file of readings. Returns them with the notes on the file.

    `unit` is that of the lengths, or None to take it from the file. `default_name` is for a file that names no
    assembly.
    """
    file = import_rows.check_readings_table(table, ReadingsOptions(unit=unit))
    if any(problem.option == "name" for problem in file.problems):
        file = import_rows.check_readings_table(table, ReadingsOptions(unit=unit, name=default_name))
    if file.problems:
        raise FliError(f"Row {file.problems[0].row} of {file.name}: {file.problems[0].message}")
    if not all(row.lab for row in file.rows):
        raise FliError(f"{file.name} has readings of a bridge. A lab's log has the columns assembly and cycles.")
    rows_with_cycles = [row for row in file.rows if row.cycles is not None]
    if not rows_with_cycles:
        raise FliError(f"{file.name} has no readings below its header.")
    by_name: dict[str, list[ReadingsRow]] = defaultdict(list)
    for row in sorted(rows_with_cycles, key=lambda row: row.cycles or 0):
        by_name[name_key(row.name)].append(row)
    return [_assembly_log(rows) for rows in by_name.values()], file.warnings


def _assembly_log(rows: list[ReadingsRow]) -> LabLog:
    return replace(
        assemblies.blank_assembly(),
        name=rows[0].name,
        precrack=rows[0].precrack_stress,
        blocks=assemblies.blocks_of([(row.cycles or 0, row.applied_stress) for row in rows]),
        readings=tuple(assemblies.measurement_of(import_rows.reading_of(row)) for row in rows),
    )


def pasted_log(pasted: PastedText, setup: LabLog, units: Units) -> tuple[LabLog, list[FliWarning]]:
    """Read the one test in a table that was pasted into a log's grid. Returns it with the notes on the table.

    `setup` has the log's kind, whether its lengths are tip to tip, and in its blocks the values of R that were typed.
    Lengths with no unit are in the grid's `units`. The name is empty unless the table gives one.
    """
    table = growth_table(pasted)
    if is_twin_log(table):
        logs, notes = _pasted_assemblies(table, pasted.name, setup, units)
    else:
        logs, notes = _pasted_specimens(table, setup, units)
    if len(logs) > 1:
        raise FliError(f"The pasted table has {len(logs):,} tests. Close this form, and use Lab ▸ Paste tests.")
    log = logs[0]
    if log.name == pasted.name:
        log = replace(log, name="")
    return log, notes


def _pasted_assemblies(
    table: Table, default_name: str, setup: LabLog, units: Units
) -> tuple[list[LabLog], list[FliWarning]]:
    coupon_headings = [heading for heading in table.header.headings if column_of(heading) in COUPONS]
    table_has_unit = any(units_in(heading) for heading in coupon_headings)
    logs, notes = twin_logs(table, None if table_has_unit else units.length.symbol, default_name)
    return [_with_planned_blocks(log, setup.blocks) for log in logs], notes


def _with_planned_blocks(log: LabLog, planned: Sequence[LoadBlock]) -> LabLog:
    """An assembly's log with the load ratios of the planned blocks, and with their loads where it has none."""
    counts = [0, *(reading.cycles for reading in log.readings)]
    applied = [(last, assemblies.stress_between(log.blocks, first, last)) for first, last in pairwise(counts)]
    return replace(log, blocks=assemblies.blocks_of(applied, planned))


def _pasted_specimens(table: Table, setup: LabLog, units: Units) -> tuple[list[LabLog], list[FliWarning]]:
    try:
        file = read_growth(table, GrowthOptions())
    except QuestionError as error:
        if error.option != "length_unit":
            raise FliError(f"{error} Import it to choose them, or paste the cells without their header.") from None
        file = read_growth(table, GrowthOptions(length_unit=units.length.symbol))
    if setup.kind is LabTestKind.ASSEMBLY:
        setup = LabLog(name="", kind=LabTestKind.CENTRE_CRACK)
    if file.tip_to_tip is not None:
        setup = replace(setup, tip_to_tip=file.tip_to_tip)
    logs = logs_of(file, setup)
    if file.load and setup.kind is LabTestKind.COMPACT and file.load is not setup.load:
        raise FliError(f"The pasted loads are each a {file.load}, but a compact specimen's is a force.")
    return logs, [*load_checks.load_warnings(file, logs, setup), *file.warnings]
