"""A file of crack lengths, or a pasted table, as the logs of tests."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean

from fli_app.common.errors import FliError, FliWarning, QuestionError
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.exchange.growth_tests.columns import GrowthColumnRole
from fli_app.exchange.growth_tests.reader import GrowthFile, GrowthOptions, growth_table, is_twin_log, read_growth
from fli_app.exchange.growth_tests.specimen_cells import SpecimenReading
from fli_app.exchange.readings.columns import COUPONS, column_of, units_in
from fli_app.exchange.readings.rows import ReadingsOptions, ReadingsRow
from fli_app.exchange.tables.table import PastedText, Table
from fli_app.records.lab import LabLog, LabTestKind, LoadBlock, LoadKind, Measurement
from fli_app.services.lab import assemblies
from fli_app.services.transfer.import_rows import checked as checked_rows
from fli_app.services.transfer.import_rows import reading_of

LOADS = {
    GrowthColumnRole.STRESS_RANGE: LoadKind.STRESS_RANGE,
    GrowthColumnRole.MAXIMUM_STRESS: LoadKind.MAXIMUM_STRESS,
    GrowthColumnRole.MAXIMUM_FORCE: LoadKind.MAXIMUM_FORCE,
}
_SAME_LOAD, _SAME_RATIO = 0.02, 0.01  # a test machine holds its load within 2 %


def logs_of(file: GrowthFile, setup: LabLog) -> list[LabLog]:
    """Each is named for the `setup` and its specimen. The file's own loads stand where the setup has none.

    A file that has loads but no R takes that from the setup's blocks.
    """
    if file.tip_to_tip not in (None, setup.tip_to_tip):
        said = "tip to tip (2a)" if file.tip_to_tip else "a, from the centre"
        raise FliError(f"{file.name} says that its lengths are {said}. Say the same, or mend its header.")
    logs = []
    for name, readings in file.curves.items():
        log = replace(
            setup,
            name=f"{setup.name} {name}".strip() or file.name,
            readings=tuple(Measurement(reading.cycles, (reading.length,)) for reading in readings),
        )
        if file.load and not any(block.load for block in setup.blocks):
            if setup.precrack and LOADS[file.load] is not setup.load:
                raise FliError(
                    f"The loads of {file.name} are each a {LOADS[file.load]}. Give the pre-crack as one too."
                )
            log = replace(log, load=LOADS[file.load], blocks=_blocks(readings, setup.blocks, file.name))
        elif file.load:
            raise FliError(f"{file.name} has loads of its own. Use those, or leave their column out.")
        logs.append(log)
    return logs


def twin_logs(table: Table, unit: str | None, name: str) -> tuple[list[LabLog], list[FliWarning]]:
    """The assemblies of a file of readings. `name` is for a file that names none."""
    file = checked_rows(table, ReadingsOptions(unit=unit))
    if any(problem.option == "name" for problem in file.problems):
        file = checked_rows(table, ReadingsOptions(unit=unit, name=name))
    if file.problems:
        raise FliError(f"Row {file.problems[0].row} of {file.name}: {file.problems[0].message}")
    if not all(row.lab for row in file.rows):
        raise FliError(f"{file.name} has readings of a bridge. A lab's log has the columns assembly and cycles.")
    if all(row.cycles is None for row in file.rows):
        raise FliError(f"{file.name} has no readings below its header.")
    by_name: dict[str, list[ReadingsRow]] = defaultdict(list)
    for row in sorted((row for row in file.rows if row.cycles is not None), key=lambda row: row.cycles or 0):
        by_name[name_key(row.name)].append(row)
    return [
        replace(
            assemblies.blank_assembly(),
            name=rows[0].name,
            precrack=rows[0].precrack_stress,
            blocks=assemblies.blocks_of([(row.cycles or 0, row.applied_stress) for row in rows]),
            readings=tuple(assemblies.measurement_of(reading_of(row)) for row in rows),
        )
        for rows in by_name.values()
    ], file.notes


def pasted_log(pasted: PastedText, shape: LabLog, units: Units) -> tuple[LabLog, list[FliWarning]]:
    """The one test in a table that was pasted into a log's grid. Lengths with no unit are in the grid's.

    `shape` has the log's kind and measure, and in its blocks the values of R that were typed.
    """
    table, unit = growth_table(pasted), units.length.symbol
    if is_twin_log(table):
        logs, notes = twin_logs(table, None if any(map(units_in, _coupon_headings(table))) else unit, pasted.name)
        logs = [replace(own, blocks=assemblies.blocks_of(_applied(own), shape.blocks)) for own in logs]
    else:
        try:
            file = read_growth(table, GrowthOptions())
        except QuestionError as error:
            if error.option != "length_unit":
                raise FliError(f"{error} Import it to choose them, or paste the cells without their header.") from None
            file = read_growth(table, GrowthOptions(unit))
        single = shape if shape.kind is not LabTestKind.ASSEMBLY else LabLog("", LabTestKind.CENTRE_CRACK)
        measure = single.tip_to_tip if file.tip_to_tip is None else file.tip_to_tip
        logs, notes = logs_of(file, replace(single, tip_to_tip=measure)), file.notes
        if file.load and shape.kind is LabTestKind.COMPACT and LOADS[file.load] is not shape.load:
            raise FliError(f"The pasted loads are each a {LOADS[file.load]}, but a compact specimen's is a force.")
    if len(logs) > 1:
        raise FliError(f"The pasted table has {len(logs):,} tests. Close this form, and use Lab ▸ Paste tests.")
    return replace(logs[0], name=logs[0].name * (logs[0].name != pasted.name)), notes


def _applied(log: LabLog) -> list[tuple[int, float | None]]:
    cycles = [reading.cycles for reading in log.readings]
    return [(last, assemblies.stress_between(log.blocks, first, last)) for first, last in pairwise([0, *cycles])]


def _coupon_headings(table: Table) -> list[str]:
    return [heading for heading in table.header.headings if column_of(heading) in COUPONS]


def _blocks(readings: list[SpecimenReading], given: Sequence[LoadBlock], name: str) -> tuple[LoadBlock, ...]:
    """A run of nearly equal loads is one block, at their mean."""
    runs: list[tuple[int, list[float], list[float]]] = []
    for before, (cycles, _, load, own_ratio) in pairwise(readings):
        if load is None or cycles == before.cycles:
            continue
        usual_ratio = next((block.ratio for block in given[::-1] if block.start <= before.cycles), None)
        if (ratio := usual_ratio if own_ratio is None else own_ratio) is None:
            raise FliError(f"{name} has loads but no load ratio from {before.cycles:,} cycles. Give R.")
        if not (
            runs and abs(load - runs[-1][1][0]) <= _SAME_LOAD * load and abs(ratio - runs[-1][2][0]) <= _SAME_RATIO
        ):
            runs.append((before.cycles, [], []))
        runs[-1][1].append(load)
        runs[-1][2].append(ratio)
    return tuple(LoadBlock(start, fmean(loads), round(fmean(ratios), 6)) for start, loads, ratios in runs)
