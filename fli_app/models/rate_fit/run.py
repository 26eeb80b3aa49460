"""Running a case of the kind `rate-fit`."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fli_app.common.errors import FliError, FliWarning, QuestionError
from fli_app.common.parsing import quoted
from fli_app.common.progress import Progress, collector_paused, silent
from fli_app.common.text import name_key
from fli_app.common.units import METRIC
from fli_app.exchange.growth_tests.reader import GrowthOptions, growth_table, is_twin_log, read_growth
from fli_app.exchange.tables.table import Table
from fli_app.fracture.reduction import ReductionMethod
from fli_app.fracture.specimen_fits import FitOptions, FitStudy, fit_specimens
from fli_app.models.rate_fit.case_keys import RateFitCase
from fli_app.records.lab import LabLog, LabTestKind, LeftOut, LoadBlock, LoadKind
from fli_app.services.lab import file_logs
from fli_app.services.lab.fit_warnings import study_warnings
from fli_app.services.lab.specimens import COUPONS, require_log, specimen_of


class RateFitResult(NamedTuple):
    study: FitStudy
    warnings: list[FliWarning]


def run_rate_fit(case: RateFitCase, folder: Path, progress: Progress = silent) -> RateFitResult:
    """`folder` is the case file's. The data are read, and the fit is made, as the Lab tab does."""
    with collector_paused():
        try:
            table = growth_table(folder / case.data, case.sheet, progress)
            logs, notes = (_assemblies if is_twin_log(table) else _single_specimens)(case, table, progress)
        except QuestionError as error:
            raise FliError(f"{error} Give {error.option} in the case file.") from None
        crack = COUPONS.index(case.coupon) if case.coupon else 0
        specimens = []
        for log in _with_left_out(case, _chosen(case, logs), crack):
            require_log(log, METRIC)
            specimens.append(specimen_of(log, crack))
        fit = case.fit
        options = FitOptions(
            fit.law,
            ReductionMethod(fit.method),
            fit.delta_k_min,
            fit.delta_k_max,
            fit.transition,
            fit.by_specimen,
            fit.keep_invalid,
        )
        result = fit_specimens(specimens, options, progress)
        return RateFitResult(result, [*study_warnings(result, METRIC), *notes])


def _single_specimens(case: RateFitCase, table: Table, progress: Progress) -> tuple[list[LabLog], list[FliWarning]]:
    if case.coupon:
        raise FliError(f"The case names a coupon, but {table.name} is no log of twin coupons.")
    file = read_growth(
        table, GrowthOptions(case.length_unit, case.sheet, case.cycles_column, case.length_column), progress
    )
    if case.loading.type == "data" and not file.load:
        raise FliError(f"The load is missing: {table.name} has no column of loads. Give it under [loading].")
    if file.load and case.loading.type != "data":
        raise FliError(
            f'{table.name} has loads of its own. Write type = "data" under [loading], or leave their column out.'
        )
    kind, tip_to_tip = LabTestKind(case.geometry.type), file.tip_to_tip if case.tip_to_tip is None else case.tip_to_tip
    ratios = () if case.loading.R is None else (LoadBlock(0, None, case.loading.R),)
    load, blocks = (file_logs.LOADS[file.load], ratios) if file.load else _loads(case)
    setup = LabLog(
        "Specimen" * all(name.isdigit() for name in file.curves),
        kind,
        width=case.geometry.width,
        thickness=case.geometry.thickness,
        yield_strengths=(case.yield_strength,),
        tip_to_tip=bool(tip_to_tip),
        load=load,
        precrack=_precrack(case, load),
        blocks=blocks,
    )
    notes = [*file.notes, *[FliWarning("layout", file.layout)] * file.wide]
    if kind is LabTestKind.CENTRE_CRACK and tip_to_tip is None:
        notes.append(
            FliWarning(
                "half_lengths", "The lengths were taken as half lengths. If they are not, give tip_to_tip = true."
            )
        )
    return file_logs.logs_of(file, setup), notes


def _assemblies(case: RateFitCase, table: Table, _progress: Progress) -> tuple[list[LabLog], list[FliWarning]]:
    if case.coupon is None:
        raise FliError(f"{table.name} is a log of twin coupons. Give coupon in the case file: {' or '.join(COUPONS)}.")
    if LabTestKind(case.geometry.type) is not LabTestKind.CENTRE_CRACK or case.tip_to_tip is False:
        raise FliError(f"{table.name} is a log of twin coupons, whose cracks are centre cracks measured tip to tip.")
    if case.length_unit not in (None, "in", "mm"):
        raise FliError("The lengths of twin coupons are in in or mm.")
    logs, ratio = [], case.loading.R
    read, notes = file_logs.twin_logs(table, case.length_unit, table.name)
    for log in read:
        if case.loading.type != "data":
            if any(block.load for block in log.blocks):
                raise FliError(f'{table.name} has stresses of its own. Write type = "data" under [loading].')
            load, blocks = _loads(case)
            log = replace(log, load=load, blocks=blocks)
        elif ratio is not None:
            log = replace(log, blocks=tuple(block._replace(ratio=ratio) for block in log.blocks))
        log = replace(log, width=case.geometry.width or log.width, thickness=case.geometry.thickness)
        precrack = _precrack(case, log.load) or (log.precrack if log.load is LoadKind.STRESS_RANGE else None)
        logs.append(replace(log, precrack=precrack, yield_strengths=(case.yield_strength,) * 2))
    return logs, notes


def _loads(case: RateFitCase) -> tuple[LoadKind, tuple[LoadBlock, ...]]:
    given = case.loading.given
    if len({block.peak.is_force for block in given}) > 1:
        raise FliError("The loads must be all forces or all stresses.")
    blocks = tuple(LoadBlock(b.start, b.peak.value, b.R) for b in given)
    return LoadKind.MAXIMUM_FORCE if given[0].peak.is_force else LoadKind.MAXIMUM_STRESS, blocks


def _precrack(case: RateFitCase, load: LoadKind) -> float | None:
    """The case gives a maximum."""
    if (precrack := case.loading.precrack) is None:
        return None
    if precrack.is_force != (load is LoadKind.MAXIMUM_FORCE) or load is LoadKind.STRESS_RANGE:
        raise FliError(f"loading.precrack is a maximum of the same kind as the loads, and these are each a {load}.")
    return precrack.value


def _named(logs: list[LabLog], name: str) -> LabLog:
    for log in logs:
        if name_key(log.name) in (name_key(name), name_key(f"Specimen {name}"), name_key(f"Assembly {name}")):
            return log
    raise FliError(f"The data have no specimen {quoted(name)}. They have: {', '.join(log.name for log in logs[:12])}.")


def _chosen(case: RateFitCase, logs: list[LabLog]) -> list[LabLog]:
    return list(dict.fromkeys(_named(logs, name) for name in case.specimens)) if case.specimens else logs


def _with_left_out(case: RateFitCase, logs: list[LabLog], crack: int) -> list[LabLog]:
    left_out: dict[str, list[LeftOut]] = {}
    for own in case.leave_out:
        if own.specimen is None and len(logs) > 1:
            raise FliError("Each leave_out needs its specimen, since the data have several.")
        log = logs[0] if own.specimen is None else _named(logs, own.specimen)
        if not any(reading.cycles == own.cycles and reading.lengths[crack] for reading in log.readings):
            raise FliError(f"{log.name} has no reading at {own.cycles:,} cycles to leave out.")
        left_out.setdefault(log.name, []).append(LeftOut(crack, own.cycles, own.whole_reading, own.reason))
    return [replace(log, left_out=tuple(left_out.get(log.name, ()))) for log in logs]
