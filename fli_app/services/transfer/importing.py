"""Readings from a file into the database: all of them, or none."""

from collections.abc import Iterator

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.progress import Progress, collector_paused, in_steps, silent
from fli_app.common.text import name_key
from fli_app.common.units import Units, and_more, plural
from fli_app.exchange.readings.reader import ReadingsFile
from fli_app.exchange.readings.rows import RowProblem, questions_first
from fli_app.records.bridges import BRIDGE, IMPORTED, Bridge
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.bridge_assessment import warnings_of
from fli_app.services.assessment.logbooks import CHUNK, load
from fli_app.services.editing import backups
from fli_app.services.editing.changes import start_change, store_all
from fli_app.services.editing.workspace import Workspace
from fli_app.services.transfer.import_plan import ImportPlan, ImportPlanner
from fli_app.solver.calibration import standard_calibration, standard_calibration_id
from fli_app.store.folding import without_undone_imports
from fli_app.store.transaction import Transaction

_PROBLEMS_SHOWN = 20


class ImportRefusedError(FliError):
    def __init__(self, problems: list[RowProblem], hints: dict[str, str] | None = None) -> None:
        """`hints` says how to give each option."""
        lines = [f"Row {p.row}: {p.message}{(hints or {}).get(p.option, '')}" for p in problems[:_PROBLEMS_SHOWN]]
        if len(problems) > _PROBLEMS_SHOWN:
            lines.append(f"… and {len(problems) - _PROBLEMS_SHOWN:,} more. The window lists them all.")
        super().__init__("\n".join([f"Nothing was imported. The file has {plural(len(problems), 'problem')}:", *lines]))
        self.problems = problems


def preview(workspace: Workspace | None, file: ReadingsFile, progress: Progress = silent) -> ImportPlan:
    """What the file's sound rows would add, with every problem. Without a workspace: to a new database."""
    with collector_paused():
        if workspace is None:
            return _plan(None, file, progress)
        with workspace.database.reading() as store:
            return _plan(store, file, progress)


def import_readings(
    workspace: Workspace, file: ReadingsFile, planned: ImportPlan | None = None, progress: Progress = silent
) -> ImportPlan:
    """`planned` is the file's preview. It is stored as it is, unless the records have changed since."""
    with collector_paused(), workspace.database.writing() as store:
        fresh = planned is not None and planned.basis == _basis(store)
        result = require_sound(planned if planned is not None and fresh else _plan(store, file, progress))
        if result:
            if not store.is_empty():
                backups.take(workspace.database, "before import", progress)
            change = start_change(store, workspace, IMPORTED, file.name)
            for key, calibration in result.calibrations.items():
                store.add_calibration(change, key, calibration)
            for records in (
                result.types,
                result.bridges,
                result.pairs,
                result.readings,
                result.service,
                result.traffic,
            ):
                store.add(change, records, progress)
            store_all(store, change, result.revised)
    return result


def require_sound(result: ImportPlan) -> ImportPlan:
    if result.problems:
        raise ImportRefusedError(result.problems)
    return result


def summary(result: ImportPlan, *, done: bool) -> str:
    others = ""
    if result.service:
        others += f"; service entries: {len(result.service):,}"
    if result.traffic:
        others += f"; traffic entries: {len(result.traffic):,}"
    what = "assemblies" if result.books and all(book.bridge.kind != BRIDGE for book in result.books) else "bridges"
    return (
        f"{'Imported' if done else 'Would import'} {plural(len(result.readings), 'reading')} and "
        f"{plural(len(result.pairs), 'coupon pair')}{others}; new {what}: {len(result.bridges):,}; "
        f"rows recorded already: {len(result.sieve.wholly_there):,}."
    )


def notes_of(file: ReadingsFile, result: ImportPlan) -> list[FliWarning]:
    """About the file, as against its bridges."""
    found = [*file.notes, *result.notes]
    for code, rows, message in (
        (
            "counts_left_out",
            result.sieve.counts_left_out,
            "is recorded already, with another count, accuracy or stress. That was not taken: correct the entry in "
            "the window.",
        ),
        (
            "same_day",
            result.sieve.same_day,
            "has other lengths than the reading stored for that time. Both count. If the file corrects it, void "
            "the stored one.",
        ),
        (
            "traffic_recounted",
            result.sieve.recounted,
            "has another count than the traffic stored for that date and load. Both count. If the file corrects it, "
            "void the stored one.",
        ),
    ):
        if rows:
            found.append(FliWarning(code, f"Row {min(rows)}{and_more(len(rows))} {message}"))
    return found


def bridge_warnings(
    result: ImportPlan, units: Units, progress: Progress = silent
) -> Iterator[tuple[Bridge, FliWarning]]:
    """Of the file's bridges, as they are afterwards."""
    with collector_paused():
        for some in in_steps(result.books, CHUNK, "Checking the readings", progress):
            for book, warnings in zip(some, warnings_of(list(some), units), strict=True):
                yield from ((book.bridge, warning) for warning in warnings)


def _basis(store: Transaction | None) -> set[str]:
    return set() if store is None or store.is_empty() else store.change_ids()


def _plan(store: Transaction | None, file: ReadingsFile, progress: Progress) -> ImportPlan:
    if store is None:
        planner = ImportPlanner(
            file.rows,
            [standard_type()],
            standard_type(),
            {standard_calibration_id(): standard_calibration()},
            file.units,
        )
    else:
        planner = ImportPlanner(
            file.rows, store.bridge_types(), store.bridge_type(standard_type().id), store.calibrations(), file.units
        )
    known = {name_key(bridge.name): bridge.id for bridge in store.bridges()} if store else {}
    for keys in in_steps(list(planner.rows_of), CHUNK, "Comparing with the records", progress):
        ids = [known[key] for key in keys if key in known]
        books = dict(zip(ids, load(store, ids), strict=True)) if store and ids else {}
        past, taken_back = (store.past(ids), store.current.undone_imports) if store and ids else ({}, set())
        for key in keys:
            revisions = without_undone_imports(past.get(known.get(key, ""), []), taken_back)
            planner.plan(key, books.get(known.get(key, "")), [revision.record for revision in revisions])
    planner.result.problems = questions_first(file.problems + planner.result.problems)
    if lots := store.rows.lots() if store else ():
        planner.result.books = [book._replace(lots=lots) for book in planner.result.books]
    planner.result.basis = _basis(store)
    return planner.result
