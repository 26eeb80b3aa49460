"""A rate fit's data file as the logs of its tests, completed by what the case says about them."""

from dataclasses import replace

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress
from fli_app.exchange.growth_tests.reader import GrowthFile, GrowthOptions, growth_table, is_twin_log, read_growth
from fli_app.exchange.tables.table import Table
from fli_app.exchange.units import Measure
from fli_app.models.context import RunContext
from fli_app.models.rate_fit.case_keys import RateFitCase
from fli_app.records.lab import LabLog, LabTestKind, LoadBlock, LoadKind
from fli_app.services.lab import file_logs, load_checks
from fli_app.services.lab.specimens import COUPONS


def read_logs(case: RateFitCase, context: RunContext) -> tuple[list[LabLog], list[FliWarning]]:
    """Give a log for each test in the file, and the warnings about how the file was read."""
    table = growth_table(context.input_file(case.data), case.sheet, context.progress)
    if is_twin_log(table):
        return _read_assemblies(case, table)
    return _read_single_specimens(case, table, context.progress)


def _read_single_specimens(
    case: RateFitCase, table: Table, progress: Progress
) -> tuple[list[LabLog], list[FliWarning]]:
    if case.coupon:
        raise FliError(f"The case names a coupon, but {table.name} is no log of twin coupons.")
    options = GrowthOptions(
        length_unit=case.length_unit,
        sheet=case.sheet,
        cycles_column=case.cycles_column,
        length_column=case.length_column,
    )
    file = read_growth(table, options, progress)
    blocks: tuple[LoadBlock, ...] = ()
    if case.loading.type == "data":
        if not file.load:
            raise _no_loads(file)
        load_kind = file.load
        if case.loading.R is not None:
            blocks = (LoadBlock(start=0, load=None, ratio=case.loading.R),)
    else:
        load_kind, blocks = _loads_of_case(case)
    kind = LabTestKind(case.geometry.type)
    tip_to_tip = file.tip_to_tip if case.tip_to_tip is None else case.tip_to_tip
    specimens_are_numbered = all(name.isdigit() for name in file.curves)
    setup = LabLog(
        name="Specimen" if specimens_are_numbered else "",
        kind=kind,
        width=case.geometry.width,
        thickness=case.geometry.thickness,
        yield_strengths=(case.yield_strength,),
        tip_to_tip=bool(tip_to_tip),
        load=load_kind,
        precrack=_precrack_load(case, load_kind),
        blocks=blocks,
    )

    logs = file_logs.logs_of(file, setup)
    warnings = [*load_checks.load_warnings(file, logs, setup), *file.warnings]
    if file.wide:
        warnings.append(FliWarning("layout", file.layout))
    if kind is LabTestKind.CENTRE_CRACK and tip_to_tip is None:
        message = "The lengths were taken as half lengths. If they are not, give tip_to_tip = true."
        warnings.append(FliWarning("half_lengths", message))
    return logs, warnings


def _no_loads(file: GrowthFile) -> FliError:
    """Refuse a file that gives no loads, and name any column that comes near to giving them."""
    headings = [
        column.heading for stated in file.stated.values() for column in stated.columns if not column.is_in_title
    ]
    near_misses = [heading for heading in headings if heading.measure is not Measure.INTENSITY]
    if not near_misses:
        return FliError(f"The load is missing: {file.name} has no column of loads. Give it under [loading].")
    if file.wide:
        return FliError(
            f"The loads of {file.name} are read only from a row for each reading. Give them under [loading]."
        )
    return FliError(
        f"The load is missing: {file.name} has {quoted(near_misses[0].text)}, but no maximum or range with its unit, "
        "such as “Pmax (kN)”. Head the column so, or give the load under [loading]."
    )


def _read_assemblies(case: RateFitCase, table: Table) -> tuple[list[LabLog], list[FliWarning]]:
    if case.coupon is None:
        raise FliError(f"{table.name} is a log of twin coupons. Give coupon in the case file: {' or '.join(COUPONS)}.")
    if LabTestKind(case.geometry.type) is not LabTestKind.CENTRE_CRACK or case.tip_to_tip is False:
        raise FliError(f"{table.name} is a log of twin coupons, whose cracks are centre cracks measured tip to tip.")
    if case.length_unit not in (None, "in", "mm"):
        raise FliError("The lengths of twin coupons are in in or mm.")
    logs, warnings = file_logs.twin_logs(table, case.length_unit, table.name)
    return [_completed_assembly(log, case, table.name) for log in logs], warnings


def _completed_assembly(log: LabLog, case: RateFitCase, file_name: str) -> LabLog:
    load_ratio = case.loading.R
    if case.loading.type != "data":
        if any(block.load for block in log.blocks):
            raise FliError(f'{file_name} has stresses of its own. Write type = "data" under [loading].')
        load_kind, blocks = _loads_of_case(case)
        log = replace(log, load=load_kind, blocks=blocks)
    elif load_ratio is not None:
        log = replace(log, blocks=tuple(block._replace(ratio=load_ratio) for block in log.blocks))
    # The file's pre-crack load is a stress range, so it holds only while the test's loads are ranges too.
    precrack_in_file = log.precrack if log.load is LoadKind.STRESS_RANGE else None
    return replace(
        log,
        width=case.geometry.width or log.width,
        thickness=case.geometry.thickness,
        precrack=_precrack_load(case, log.load) or precrack_in_file,
        yield_strengths=(case.yield_strength, case.yield_strength),
    )


def _loads_of_case(case: RateFitCase) -> tuple[LoadKind, tuple[LoadBlock, ...]]:
    blocks = case.loading.as_blocks
    if len({block.peak.is_force for block in blocks}) > 1:
        raise FliError("The loads must be all forces or all stresses.")
    load_kind = LoadKind.MAXIMUM_FORCE if blocks[0].peak.is_force else LoadKind.MAXIMUM_STRESS
    return load_kind, tuple(LoadBlock(block.start, block.peak.value, block.R) for block in blocks)


def _precrack_load(case: RateFitCase, load_kind: LoadKind) -> float | None:
    """Give the case's maximum load of the pre-crack, which must be of the same kind as the test's loads."""
    precrack = case.loading.precrack
    if precrack is None:
        return None
    precrack_kind = LoadKind.MAXIMUM_FORCE if precrack.is_force else LoadKind.MAXIMUM_STRESS
    if precrack_kind is not load_kind:
        raise FliError(
            f"loading.precrack is a maximum of the same kind as the loads, and these are each a {load_kind}."
        )
    return precrack.value
