"""The import dialog's questions: how to read the file, and what each of its columns holds."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFormLayout, QFrame, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from fli_app.exchange.readings.columns import ReadingsColumn
from fli_app.exchange.readings.date_forms import SERIAL, YEAR_DAY
from fli_app.exchange.readings.rows import ReadingsOptions
from fli_app.exchange.tables.decoding import CODE_PAGES
from fli_app.exchange.tables.table import Table
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.text import Label

_AS_FILE = ("As the file says", None)
_DATE_ORDERS = (
    ("Day first: 30/06/2026", "dmy"),
    ("Month first: 06/30/2026", "mdy"),
    ("Year first: 26-06-30", "ymd"),
    ("Year, day, month: 2026-30-06", "ydm"),
    ("Year and day of year: 26181", YEAR_DAY),
    ("Spreadsheet day number: 46203", SERIAL),
)
_MOST_COLUMNS = 100  # after this many columns, only those whose heading was recognised get a field


class ImportOptions(QScrollArea):
    """The fields of a `ReadingsOptions`. The sheet and the encoding are shown only for a file that needs them."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.sheet = ChoiceField()
        encodings = [(name, codec) for codec, name in CODE_PAGES.items()]
        self.encoding = ChoiceField([("Best guess", None), *encodings])
        self.unit = ChoiceField([_AS_FILE, ("Inches", "in"), ("Millimetres", "mm")])
        self.date_order = ChoiceField([_AS_FILE, *_DATE_ORDERS])
        self.name = QLineEdit(placeholderText="if the file has no column for it")
        self.meanings: dict[int, ChoiceField] = {}  # the field that says what a column holds, by the column's index
        self._headings: list[str] = []
        self._detected_meanings: list[ReadingsColumn | None] = []
        self._mapped_by_user = False  # whether the user has changed the meaning of a column

        self._field_of_option: dict[str, QWidget] = {}
        self._question_rows = QFormLayout()
        self._column_rows = QFormLayout()
        for option, label, field in (
            ("sheet", "Sheet", self.sheet),
            ("encoding", "Text encoding", self.encoding),
            ("unit", "Unit of length", self.unit),
            ("date_order", "Date format", self.date_order),
            ("name", "Bridge", self.name),
        ):
            self._field_of_option[option] = field
            field.setAccessibleName(label)
            self._question_rows.addRow(Label(label), field)
            self._question_rows.setRowVisible(field, option not in ("sheet", "encoding"))
        self._columns_title = Label("Columns", scale=1)
        content = QWidget()
        self.setWidget(content)
        layout = QVBoxLayout(content)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.addLayout(self._question_rows)
        layout.addWidget(self._columns_title)
        layout.addLayout(self._column_rows)
        layout.addStretch()

        self.sheet.currentIndexChanged.connect(self.forget_columns)
        for choice in (self.encoding, self.unit, self.date_order):
            choice.currentIndexChanged.connect(self.changed)
        self.name.textChanged.connect(self.changed)

    def value(self) -> ReadingsOptions:
        """Return the answers. They give the columns' meanings only if the user has changed one."""
        columns = None
        if self._mapped_by_user:
            meanings = list(self._detected_meanings)
            for index, field in self.meanings.items():
                meanings[index] = field.value()
            columns = tuple(meanings)
        return ReadingsOptions(
            unit=self.unit.value(),
            name=self.name.text().strip() or None,
            date_order=self.date_order.value(),
            sheet=self.sheet.value(),
            encoding=self.encoding.value(),
            columns=columns,
            headings=tuple(self._headings) if self._mapped_by_user else None,
        )

    def reset(self) -> None:
        """Clear every answer, without a signal. An answer about one file is never taken for the next."""
        self.blockSignals(True)
        self.sheet.offer([])
        for choice in (self.encoding, self.unit, self.date_order):
            choice.choose(None)
        self.name.clear()
        self.blockSignals(False)
        self._question_rows.setRowVisible(self.sheet, False)
        self._question_rows.setRowVisible(self.encoding, False)
        self.mark_questions(set())
        self._show_columns(headings=[], meanings=[])

    def forget_columns(self) -> None:
        """Discard the meanings of the columns, so that the next check takes them from the headings."""
        self._show_columns(headings=[], meanings=[])
        self.changed.emit()

    def offer_sheets(self, names: list[str]) -> None:
        """Offer all of a workbook's sheets, or any one of them. The question is shown only if there are several."""
        options: list[tuple[str, str | None]] = [("Every sheet with readings", None)]
        options += [(name, name) for name in names]
        self.sheet.offer(options, self.sheet.value())
        self._question_rows.setRowVisible(self.sheet, len(names) > 1)

    def is_mapped_for_other_headings(self, tables: list[Table]) -> bool:
        """Whether the user chose the columns' meanings for other headings than these, as before the file was edited."""
        return self._mapped_by_user and all(table.header.headings != self._headings for table in tables)

    def display(self, table: Table, meanings: list[ReadingsColumn | None]) -> None:
        """Show the questions that apply to a table, and the meanings of its columns unless the user has set them.

        What the user says of these columns holds for every sheet that has the same headings.
        """
        self.offer_sheets(table.sheet_names)
        self._question_rows.setRowVisible(self.encoding, bool(table.guessed_encoding or self.encoding.value()))
        if not self._mapped_by_user:
            self._show_columns(table.header.headings, meanings)

    def mark_questions(self, options: set[str]) -> QWidget | None:
        """Mark the questions that need an answer, and return the field of the first.

        `options` has their names, which are those of the fields of `ReadingsOptions`.
        """
        for option, field in self._field_of_option.items():
            _mark_label(self._question_rows.labelForField(field), needs_answer=option in options)
        _mark_label(self._columns_title, needs_answer="columns" in options)

        for option, field in self._field_of_option.items():
            if option in options:
                return field
        if "columns" in options and self.meanings:
            return self.meanings[0]
        return None

    def _show_columns(self, headings: list[str], meanings: list[ReadingsColumn | None]) -> None:
        """Replace the columns' fields, which follow the other questions in the Tab order."""
        while self._column_rows.rowCount():
            self._column_rows.removeRow(0)
        self._headings = headings
        self._detected_meanings = meanings
        self._mapped_by_user = False
        self.meanings = {}
        self._columns_title.setVisible(bool(headings))
        previous: QWidget = self.name
        for index, (heading, meaning) in enumerate(zip(headings, meanings, strict=True)):
            if meaning or index < _MOST_COLUMNS:
                field = self._add_column_field(heading or f"column {index + 1}", meaning)
                self.meanings[index] = field
                self.setTabOrder(previous, field)
                previous = field

    def _add_column_field(self, heading: str, meaning: ReadingsColumn | None) -> ChoiceField:
        label = Label(heading, elide=True)
        label.setFixedWidth(130)
        known_meanings = [(column.value, column) for column in ReadingsColumn]
        field = ChoiceField([("not read", None), *known_meanings], current=meaning)
        field.setAccessibleName(f"What the column {label.text()} holds")
        field.currentIndexChanged.connect(self._use_chosen_meanings)
        self._column_rows.addRow(label, field)
        return field

    def _use_chosen_meanings(self) -> None:
        self._mapped_by_user = True
        self.changed.emit()


def _mark_label(label: QWidget, *, needs_answer: bool) -> None:
    label.setForegroundRole(QPalette.ColorRole.BrightText if needs_answer else QPalette.ColorRole.WindowText)
