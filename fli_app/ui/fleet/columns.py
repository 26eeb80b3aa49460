"""The columns of the Fleet tab's two tables: the bridges, and what there is to do."""

from datetime import date

from PySide6.QtGui import QColor

from fli_app.common.formatting import date_text, percent_text
from fli_app.common.text import natural_key
from fli_app.common.units import Units
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.reasons import Action
from fli_app.services.fleet.overview import FleetRow, FleetTask, action_sort_key, life_sort_key
from fli_app.services.presentation import wording
from fli_app.services.presentation.warning_names import warning_name
from fli_app.solver.damage import Status
from fli_app.ui.theme import action_icon, colours, status_icon
from fli_app.ui.widgets.table import NAME_WIDTH, TableColumn

# Indices into `bridge_columns`.
ACTION_COLUMN = 1
UNIT_COLUMN = 7
TYPE_COLUMN = 8
# An index into `task_columns`.
DUE_COLUMN = 0

_LEAST_WRAPPED_WIDTH = 170  # pixels, for the last column of each table
_STATUS_RANK = {status: rank for rank, status in enumerate(Status)}  # the least urgent first


def bridge_columns(units: Units) -> list[TableColumn]:
    """Return the columns of the table of bridges, whose rows are `FleetRow`s."""

    def stress_range_text(row: FleetRow) -> str:
        stress_range = row.assessment.stress_range
        return units.stress.number(stress_range.estimate) if stress_range else wording.UNKNOWN

    return [
        TableColumn(
            "Bridge",
            text=lambda row: wording.marked_name(row.assessment.bridge),
            key=lambda row: row.name_order,
            max_width=NAME_WIDTH,
        ),
        TableColumn(
            "Action",
            text=lambda row: _action_of(row).label,
            key=lambda row: action_sort_key(row.assessment),
            icon=lambda row: action_icon(_action_of(row).code),
            tip=lambda row: _action_of(row).message,
        ),
        TableColumn(
            "Status at the\nlast reading",
            text=lambda row: row.assessment.status.label,
            key=lambda row: _STATUS_RANK[row.assessment.status],
            icon=lambda row: status_icon(row.assessment.status.value),
        ),
        TableColumn(
            "Life consumed\n(90 % band)",
            text=lambda row: wording.life_with_band(row.assessment),
            key=lambda row: life_sort_key(row.assessment),
            right=True,
        ),
        TableColumn(
            "Life consumed\nby today",
            text=lambda row: _life_today_text(row.assessment),
            key=lambda row: row.assessment.life_today.estimate if row.assessment.life_today else -1,
            right=True,
            tip=lambda _row: "The life consumed, projected from the last reading to today",
        ),
        TableColumn(
            "Next reading\nis due",
            text=lambda row: _next_reading_text(row.assessment),
            key=lambda row: row.assessment.next_reading or date.max,
            colour=lambda row: _alert_colour_if(row.assessment.overdue),
        ),
        TableColumn(
            "Expected\nend of life",
            text=lambda row: wording.limit_text(row.assessment, row.limit_dates),
            key=_expected_end_of_life,
        ),
        TableColumn(
            "Unit",
            text=lambda row: row.assessment.bridge.unit,
            key=lambda row: natural_key(row.assessment.bridge.unit),
            max_width=100,
        ),
        TableColumn(
            "Bridge\ntype",
            text=lambda row: row.assessment.bridge_type.name,
            key=lambda row: row.assessment.bridge_type.name.casefold(),
            max_width=80,
        ),
        TableColumn(
            f"Stress\nrange ({units.stress.symbol})",
            text=stress_range_text,
            key=lambda row: row.assessment.stress_range.estimate if row.assessment.stress_range else 0,
            right=True,
        ),
        TableColumn(
            "Warnings",
            text=lambda row: _warnings_text(row.assessment),
            key=lambda row: (row.assessment.needs_attention, len(row.assessment.warnings)),
            colour=lambda row: _alert_colour_if(row.assessment.needs_attention),
            tip=lambda row: "\n".join(warning.message for warning in row.assessment.warnings),
            max_width=_LEAST_WRAPPED_WIDTH,
        ),
    ]


def task_columns() -> list[TableColumn]:
    """Return the columns of the to-do table, whose rows are `FleetTask`s."""

    def due_colour(task: FleetTask) -> QColor | None:
        return _alert_colour_if(task.due <= task.assessment.today)

    return [
        TableColumn(
            "Due on",
            text=lambda task: date_text(task.due),
            key=lambda task: task.order,
            colour=due_colour,
        ),
        TableColumn(
            "To do",
            text=lambda task: task.kind.value,
            key=lambda task: (task.rank, task.due),
        ),
        TableColumn(
            "Bridge",
            text=lambda task: task.assessment.bridge.name,
            key=lambda task: natural_key(task.assessment.bridge.name),
        ),
        TableColumn(
            "Bridge's action",
            text=lambda task: _action_of(task).label,
            key=lambda task: task.assessment.severity,
            icon=lambda task: action_icon(_action_of(task).code),
        ),
        TableColumn("Why", text=lambda task: task.reason, max_width=_LEAST_WRAPPED_WIDTH),
    ]


def _action_of(row: FleetRow | FleetTask) -> Action:
    assert row.assessment.action is not None  # the table has no lab assemblies
    return row.assessment.action


def _life_today_text(assessment: Assessment) -> str:
    return percent_text(assessment.life_today.estimate) if assessment.life_today else wording.UNKNOWN


def _expected_end_of_life(row: FleetRow) -> date:
    """Return the date to sort by. A bridge whose date is not known sorts last."""
    if not row.limit_dates:
        return date.max
    expected, _earliest = row.limit_dates
    return expected


def _next_reading_text(assessment: Assessment) -> str:
    if not assessment.next_reading:
        return wording.UNKNOWN
    if assessment.in_storage and not assessment.overdue:
        return "In storage"
    text = date_text(assessment.next_reading)
    return f"{text}, overdue" if assessment.overdue else text


def _warnings_text(assessment: Assessment) -> str:
    """Name each of a bridge's warnings once."""
    codes = [warning.code for warning in assessment.warnings_to_act_on]
    if not assessment.earlier_service_known:
        codes.append("earlier_service_unknown")
    return "; ".join(dict.fromkeys(map(warning_name, codes)))


def _alert_colour_if(condition: bool) -> QColor | None:
    return colours().named("life_used") if condition else None
