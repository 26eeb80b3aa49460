"""The columns of the fleet's two tables."""

from collections.abc import Callable
from datetime import date

from PySide6.QtGui import QColor

from fli_app.common.text import natural_key
from fli_app.common.units import Units, date_text
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.fleet.overview import FleetTask, TaskKind, life_of
from fli_app.services.presentation import wording
from fli_app.solver.damage import Status
from fli_app.solver.flags import Flag
from fli_app.ui.theme import colours, status_icon
from fli_app.ui.widgets.table import NAME_WIDTH, TableColumn

UNIT_COLUMN, TYPE_COLUMN, LIFE_COLUMN = 1, 2, 4
_URGENCY = {item: rank for kinds in (Status, TaskKind) for rank, item in enumerate(kinds)}


def bridge_columns(units: Units) -> list[TableColumn]:
    def stress(one: Assessment) -> str:
        return units.stress.number(one.stress_range.estimate) if one.stress_range else wording.UNKNOWN

    def column(
        title: str, text: Callable[[Assessment], str], key: Callable[[Assessment], object], right: bool = False
    ) -> TableColumn:
        return TableColumn(title, lambda row: text(row.assessment), lambda row: key(row.assessment), right)

    return [
        TableColumn(
            "Bridge", lambda row: wording.marked_name(row.assessment.bridge), lambda row: row.order, widest=NAME_WIDTH
        ),
        column("Unit", lambda one: one.bridge.unit, lambda one: natural_key(one.bridge.unit))._replace(widest=100),
        column("Type", lambda one: one.bridge_type.name, lambda one: one.bridge_type.name.casefold())._replace(
            widest=80
        ),
        column("Status", lambda one: one.status.label, lambda one: _URGENCY[one.status])._replace(
            icon=lambda row: status_icon(row.assessment.status)
        ),
        column("Life consumed", wording.life_with_band, life_of, right=True),
        column(
            f"Stress ({units.stress.symbol})",
            stress,
            lambda one: one.stress_range.estimate if one.stress_range else 0,
            right=True,
        ),
        TableColumn(
            "Life ends",
            lambda row: wording.limit_text(row.assessment, row.limit_dates),
            lambda row: row.limit_dates[0] if row.limit_dates else date.max,
        ),
        column("Next reading", _due_text, lambda one: one.next_reading or date.max)._replace(
            colour=lambda row: _alert(row.assessment.overdue)
        ),
        column("Flags", _flags_text, lambda one: (one.needs_attention, len(one.warnings)))._replace(
            colour=lambda row: _alert(row.assessment.needs_attention),
            tip=lambda row: "\n".join(warning.message for warning in row.assessment.warnings),
        ),
    ]


def task_columns() -> list[TableColumn]:
    def late(task: FleetTask) -> QColor | None:
        return _alert(task.due <= task.assessment.today)

    return [
        TableColumn("Due", lambda task: date_text(task.due), lambda task: (task.due, _URGENCY[task.job]), colour=late),
        TableColumn("To do", lambda task: task.job.value, lambda task: (_URGENCY[task.job], task.due)),
        TableColumn(
            "Bridge", lambda task: task.assessment.bridge.name, lambda task: natural_key(task.assessment.bridge.name)
        ),
        TableColumn("Why", lambda task: task.reason),
    ]


def _due_text(one: Assessment) -> str:
    return date_text(one.next_reading) + " !" * one.overdue if one.next_reading else wording.UNKNOWN


def _flags_text(one: Assessment) -> str:
    codes = [w.code for w in one.warnings if w.code != Flag.UNRESOLVED.code] + ["earlier_service_unknown"] * (
        not one.earlier_service_known
    )
    return ", ".join(dict.fromkeys(code.replace("_", " ") for code in codes))


def _alert(on: bool) -> QColor | None:
    return colours().named("life_used") if on else None
