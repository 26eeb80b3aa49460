"""The cells of a round's table, and the note that stands under a row."""

from collections.abc import Sequence
from datetime import date
from enum import IntEnum
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from fli_app.common.formatting import date_text
from fli_app.common.units import Units
from fli_app.records.actions import ActionCode
from fli_app.records.pair_histories import date_of
from fli_app.services.assessment.bridge_assessment import Assessment
from fli_app.services.assessment.record_warnings import is_doubted
from fli_app.services.fleet.rounds import Round, RoundRow
from fli_app.services.presentation import wording
from fli_app.ui.theme import action_icon, colours
from fli_app.ui.widgets.text import tooltip

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_TEXT_ROLE = Qt.ItemDataRole.DisplayRole.value
_ICON_ROLE = Qt.ItemDataRole.DecorationRole.value
_COLOUR_ROLE = Qt.ItemDataRole.ForegroundRole.value
_TOOLTIP_ROLE = Qt.ItemDataRole.ToolTipRole.value
_DESCRIPTION_ROLE = Qt.ItemDataRole.AccessibleDescriptionRole.value
_ROLES = frozenset((_TEXT_ROLE, _ICON_ROLE, _COLOUR_ROLE, _TOOLTIP_ROLE, _DESCRIPTION_ROLE))
GONE = "This bridge is no longer in use, or was joined to another. Note the lengths, and then clear them."


class Column(IntEnum):
    BRIDGE = 0
    UNIT = 1
    PROGRESS = 2
    LAST_DATE = 3
    LAST_LENGTHS = 4
    AL2024 = 5
    AL6061 = 6
    LIFE = 7
    ACTION = 8


LENGTH_COLUMNS = (Column.AL2024, Column.AL6061)


class Note(NamedTuple):
    """Text that is shown in full, across the table, under its row."""

    text: str = ""
    is_alert: bool = False


def warning_lines(assessment: Assessment) -> list[str]:
    """Word each of a bridge's warnings, other than that its coupons are too young to resolve the stress."""
    return [f"! {warning.message}" for warning in assessment.warnings_to_act_on]


def action_lines(assessment: Assessment) -> list[str]:
    """Word what to do about a bridge and why, without the reasons that are warnings. There may be nothing to do."""
    action = assessment.action
    if action is None:
        return []
    # A bridge with no action has something to say if that rests on a decision, or if it has a crack.
    if action.code == ActionCode.NONE and not action.further_reasons:
        return []
    reasons = [reason.text for reason in action.reasons if not reason.is_warning]
    return [" ".join([f"{action.title.rstrip('.')}.", *reasons])]


class RoundModel(QAbstractTableModel):
    """Shows `rows`, which are the round's own or the results of a search."""

    def __init__(self, bridges: Round, units: Units, parent: QObject) -> None:
        super().__init__(parent)
        self._round = bridges
        self.units = units
        self.rows: Sequence[RoundRow] = ()
        self.typing_notes: dict[RoundRow, Note] = {}  # the preview or the refusal of what is typed

    def show_rows(self, rows: Sequence[RoundRow]) -> None:
        """Replace the rows. Where the new ones only add to the end, the view is not disturbed."""
        old_count = len(self.rows)
        if list(rows[:old_count]) != list(self.rows):
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
        elif len(rows) > old_count:
            self.beginInsertRows(_ROOT, old_count, len(rows) - 1)
            self.rows = rows
            self.endInsertRows()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(Column)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT_ROLE) -> Any:
        if role == _TEXT_ROLE and orientation == Qt.Orientation.Horizontal:
            return self.title(Column(section))
        return None

    def data(self, index: Index, role: int = _TEXT_ROLE) -> Any:
        if role not in _ROLES:
            return None
        row = self.rows[index.row()]
        column = Column(index.column())
        action = row.assessment.action if row.assessment and column == Column.ACTION else None
        if role == _TEXT_ROLE:
            return self.text(row, column)
        if role == _ICON_ROLE:
            return action_icon(action.code) if action else None
        if role == _COLOUR_ROLE:
            return self._colour(row, column)
        if role == _DESCRIPTION_ROLE:
            return self.note(row).text
        return tooltip(action.message if action else self.text(row, column))

    def title(self, column: Column) -> str:
        symbol = self.units.length.symbol
        titles = {
            Column.BRIDGE: "Bridge",
            Column.UNIT: "Unit",
            Column.PROGRESS: "Reading due\nor done",
            Column.LAST_DATE: "Last\nmeasured",
            Column.LAST_LENGTHS: f"Last lengths ({symbol})\n2024-T3 / 6061-T6",
            Column.AL2024: f"New 2024-T3\nlength ({symbol})",
            Column.AL6061: f"New 6061-T6\nlength ({symbol})",
            Column.LIFE: "Life consumed\n(90 % band)",
            Column.ACTION: "Action",
        }
        return titles[column]

    def text(self, row: RoundRow, column: Column) -> str:
        assessment = row.assessment
        if column == Column.BRIDGE:
            return wording.marked_name(row.bridge)
        if column == Column.UNIT:
            return row.bridge.unit
        if column == Column.PROGRESS:
            return self._progress_text(row)
        if column in LENGTH_COLUMNS:
            return row.typed[LENGTH_COLUMNS.index(column)].text
        if assessment is None:
            return ""
        if column == Column.LIFE:
            return wording.life_with_band(assessment)
        if column == Column.ACTION:
            return assessment.action.label if assessment.action else ""
        if row.past is None:
            return ""
        entry = row.past.last_entry
        if entry is None:
            return wording.UNKNOWN
        if column == Column.LAST_DATE:
            day = date_of(entry)
            return date_text(day) if day else wording.UNKNOWN
        lengths = " / ".join(wording.length_texts(entry, self.units.length.number))
        return f"{lengths} ! in doubt" if _has_doubted_lengths(row) else lengths

    def note(self, row: RoundRow) -> Note:
        """Give what saving the row would do or why it was refused, or else the outcome of a reading that is done."""
        if row.is_gone:
            return Note(GONE, is_alert=True)
        if row in self.typing_notes:
            return self.typing_notes[row]
        if row.assessment and (row.was_read_on(self._round.day) or _has_doubted_lengths(row)):
            lines = [*action_lines(row.assessment), *warning_lines(row.assessment)]
            return Note("\n".join(lines), is_alert=row.assessment.needs_attention)
        return Note()

    def _progress_text(self, row: RoundRow) -> str:
        today = date.today()
        if row.is_typed:
            return "Typed, not saved"
        if row.assessment is None:
            return "Not assessed yet"
        if row.was_read_on(self._round.day):
            return "✔ Read today" if self._round.day == today else f"✔ Read {date_text(self._round.day)}"
        if row.due is None:
            return "In storage" if row.assessment.in_storage else "No date is set"
        if row.due == today:
            return "Due today"
        return f"Overdue {date_text(row.due)}" if row.due < today else f"Due {date_text(row.due)}"

    def _colour(self, row: RoundRow, column: Column) -> QColor | None:
        if column == Column.LAST_LENGTHS and _has_doubted_lengths(row):
            return colours().named("life_used")
        if column != Column.PROGRESS:
            return None
        if row.is_typed:
            return colours().named("accent")
        is_overdue = row.due is not None and row.due < date.today() and not row.was_read_on(self._round.day)
        return colours().named("life_used") if is_overdue else None


def _has_doubted_lengths(row: RoundRow) -> bool:
    if row.assessment is None or row.past is None or row.past.last_entry is None:
        return False
    return is_doubted(row.past.last_entry, row.assessment.doubts)
