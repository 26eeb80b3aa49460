"""Importing a readings file into the database: all of it, or none.

An import has three steps. `import_rows.read_readings` reads and checks the file, `preview` plans what it adds to the
records, and `import_readings` stores that plan.
"""

from collections.abc import Iterator

from fli_app.common.errors import FliError, FliWarning
from fli_app.common.formatting import plural
from fli_app.common.progress import Progress, collector_paused, in_steps, silent
from fli_app.common.units import Units
from fli_app.exchange.readings.reader import ReadingsFile
from fli_app.exchange.readings.rows import RowProblem, place_text, questions_first
from fli_app.records.bridges import BRIDGE, IMPORTED, Bridge
from fli_app.records.shipped import standard_type
from fli_app.services.assessment.bridge_assessment import warnings_of
from fli_app.services.assessment.logbooks import BRIDGES_PER_CHUNK, load_logbooks
from fli_app.services.editing import backups
from fli_app.services.editing.changes import save_revised, start_change
from fli_app.services.editing.workspace import Workspace, shared_name_text
from fli_app.services.transfer.import_plan import ImportPlan
from fli_app.services.transfer.import_planner import ImportPlanner
from fli_app.services.transfer.name_plan import NameAnswers, NamePlan
from fli_app.services.transfer.past_records import PastRecords
from fli_app.solver.calibration import standard_calibration, standard_calibration_id
from fli_app.store.transaction import Transaction

_MOST_PROBLEMS_LISTED = 20


class ImportRefusedError(FliError):
    """The refusal of a file that has `problems`. Its message lists the first of them.

    `hints` says how to give each option, in words that follow the message of a problem which that option would end.
    `plan` is the plan that was refused, if the file got that far.
    """

    def __init__(
        self, problems: list[RowProblem], hints: dict[str, str] | None = None, plan: ImportPlan | None = None
    ) -> None:
        lines = [f"Nothing was imported. The file has {plural(len(problems), 'problem')}:"]
        for problem in problems[:_MOST_PROBLEMS_LISTED]:
            hint = hints.get(problem.option, "") if hints else ""
            lines.append(f"{place_text(problem.place)}: {problem.message}{hint}")
        if len(problems) > _MOST_PROBLEMS_LISTED:
            lines.append(f"… and {len(problems) - _MOST_PROBLEMS_LISTED:,} more. The window lists them all.")
        super().__init__("\n".join(lines))
        self.problems = problems
        self.plan = plan


def preview(
    workspace: Workspace | None,
    file: ReadingsFile,
    progress: Progress = silent,
    *,
    correct: bool = False,
    name_answers: NameAnswers | None = None,
) -> ImportPlan:
    """Plan what the file's sound rows would add, and list every problem. Without a workspace, plan a new database.

    With `correct`, the rows that differ from the records are taken as corrections. `name_answers` answer the
    `name_questions` of an earlier plan.
    """
    with collector_paused():
        if workspace is None:
            return _plan(None, file, progress, correct=correct, name_answers=name_answers or {})
        with workspace.database.reading() as store:
            return _plan(store, file, progress, correct=correct, name_answers=name_answers or {})


def import_readings(
    workspace: Workspace, file: ReadingsFile, planned: ImportPlan | None = None, progress: Progress = silent
) -> ImportPlan:
    """Store what a file adds as one change, after a backup, and return its plan. A file with a problem is refused.

    `planned` is the file's preview. It is stored as it is, unless the records have changed since. Corrections are taken
    only from a preview, and only those that it showed.
    """
    with collector_paused(), workspace.database.writing() as store:
        plan = planned
        if plan is None or plan.basis != _change_ids(store):
            choices = ImportPlan() if planned is None else planned
            plan = _plan(store, file, progress, correct=choices.corrects, name_answers=choices.name_answers)
            if planned is not None and plan.corrects and not set(plan.differences) <= set(planned.differences):
                raise FliError("The records have changed since the file was compared with them. Read it again.")
        require_sound(plan)
        if plan:
            if not store.is_empty():
                backups.take(workspace.database, "before import", progress)
            change_id = start_change(store, workspace, IMPORTED, file.name)
            for calibration_id, calibration in plan.calibrations.items():
                store.add_calibration(change_id, calibration_id, calibration)
            for records in plan.new_records:
                store.add(change_id, records, progress)
            save_revised(store, change_id, plan.revised)
    return plan


def require_sound(plan: ImportPlan) -> ImportPlan:
    """Refuse a plan that has problems, and otherwise return it."""
    if plan.problems:
        raise ImportRefusedError(plan.problems, plan=plan)
    return plan


def summary(plan: ImportPlan, *, done: bool) -> str:
    """Say in one sentence what an import added or, if it is not `done`, would add."""
    verb = "Imported" if done else "Would import"
    parts = [f"{verb} {plural(len(plan.readings), 'reading')} and {plural(len(plan.pairs), 'coupon pair')}"]
    if plan.service:
        parts.append(f"service entries: {len(plan.service):,}")
    if plan.traffic:
        parts.append(f"traffic entries: {len(plan.traffic):,}")
    only_lab = plan.logbooks and all(logbook.bridge.kind != BRIDGE for logbook in plan.logbooks)
    parts.append(f"new {'assemblies' if only_lab else 'bridges'}: {len(plan.bridges):,}")
    parts.append(f"rows recorded already: {len(plan.already_recorded):,}")
    return "; ".join(parts) + "."


def corrections_summary(plan: ImportPlan, *, done: bool) -> str:
    """Say in one sentence how many differences an import took or would take. Without any, the text is empty."""
    if not (plan.corrects and plan.differences):
        return ""
    return f"{'Made' if done else 'Would make'} {plural(len(plan.differences), 'correction')}."


def file_warnings(file: ReadingsFile, plan: ImportPlan) -> list[FliWarning]:
    """List the warnings about the file and its rows. Those about its bridges come from `bridge_warnings`."""
    return [*file.warnings, *plan.warnings]


def bridge_warnings(plan: ImportPlan, units: Units, progress: Progress = silent) -> Iterator[tuple[Bridge, FliWarning]]:
    """Give each warning about a new reading's date, and each that the file's bridges have after the import."""
    yield from plan.date_warnings
    with collector_paused():
        for logbooks in in_steps(plan.logbooks, BRIDGES_PER_CHUNK, "Checking the readings", progress):
            for logbook, warnings in zip(logbooks, warnings_of(list(logbooks), units), strict=True):
                for warning in warnings:
                    yield logbook.bridge, warning


def _change_ids(store: Transaction | None) -> set[str]:
    """Return the changes that a database holds. A new database counts as holding none."""
    if store is None or store.is_empty():
        return set()
    return store.change_ids()


def _plan(
    store: Transaction | None, file: ReadingsFile, progress: Progress, *, correct: bool, name_answers: NameAnswers
) -> ImportPlan:
    """Compare the file with the records, a chunk of bridges at a time."""
    names = NamePlan(store, file.rows, name_answers)
    planner = _planner(store, file._replace(rows=names.rows), correct=correct)
    for keys in in_steps(list(planner.rows_by_bridge), BRIDGES_PER_CHUNK, "Comparing with the records", progress):
        stored_ids = {key: names.stored[key].id for key in keys if key in names.stored}
        bridge_ids = list(stored_ids.values())
        logbooks = load_logbooks(store, bridge_ids) if store and bridge_ids else []
        logbook_by_key = dict(zip(stored_ids, logbooks, strict=True))
        past = PastRecords(store, bridge_ids) if store else None
        for key in keys:
            if past and key in logbook_by_key:
                planner.plan_stored_bridge(key, logbook_by_key[key], past)
            else:
                planner.plan_new_bridge(key)
        planner.work_out_figures()

    plan = planner.finished_plan()
    _add_names(plan, names, name_answers)
    plan.problems = questions_first(file.problems + plan.problems)
    lots = store.rows.lots() if store else ()
    if lots:
        plan.logbooks = [logbook._replace(lots=lots) for logbook in plan.logbooks]
    plan.basis = _change_ids(store)
    return plan


def _add_names(plan: ImportPlan, names: NamePlan, name_answers: NameAnswers) -> None:
    """Add the questions about the file's names to its plan, with what follows from their answers."""
    for row in names.ambiguous_rows:
        plan.refuse(row, shared_name_text(row.name))
    plan.name_answers = name_answers
    plan.name_questions = names.questions
    plan.second_names, plan.decisions = names.records_of_answers(plan.bridges)
    plan.logbooks = names.with_similar_bridges(plan.logbooks, plan.bridges)


def _planner(store: Transaction | None, file: ReadingsFile, *, correct: bool) -> ImportPlanner:
    """Start a plan with the database's types and calibrations, or with those that a new database would have."""
    if store is None:
        types = [standard_type()]
        default_type = standard_type()
        calibrations = {standard_calibration_id(): standard_calibration()}
    else:
        types = store.bridge_types()
        default_type = store.bridge_type(standard_type().id)
        calibrations = store.calibrations()
    return ImportPlanner(file, types=types, default_type=default_type, calibrations=calibrations, corrects=correct)
