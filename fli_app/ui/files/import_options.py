"""The import dialog's questions: how to read the file, and what each of its columns holds."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFormLayout, QFrame, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from fli_app.exchange.readings.columns import ReadingsColumn
from fli_app.exchange.readings.rows import ReadingsOptions
from fli_app.exchange.tables.decoding import CODE_PAGES
from fli_app.exchange.tables.table import Table
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.text import Label

_AS_FILE = ("As the file says", None)
_MOST_COLUMNS = 100  # of those with no meaning, that can be given one


class ImportOptions(QScrollArea):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.sheet = ChoiceField()
        self.encoding = ChoiceField([("Best guess", None), *((name, codec) for codec, name in CODE_PAGES.items())])
        self.unit = ChoiceField([_AS_FILE, ("Inches", "in"), ("Millimetres", "mm")])
        self.date_order = ChoiceField([_AS_FILE, ("Day first: 30/06/2026", "dmy"), ("Month first: 06/30/2026", "mdy")])
        self.name = QLineEdit(placeholderText="if the file has no column for it")
        self.meanings: dict[int, ChoiceField] = {}
        self._found: list[ReadingsColumn | None] = []
        self._headings: list[str] = []
        self._mapped = False
        self._fields: dict[str, QWidget] = {}
        self._questions, self._columns = QFormLayout(), QFormLayout()
        for option, label, field in (
            ("sheet", "Sheet", self.sheet),
            ("encoding", "Letters", self.encoding),
            ("unit", "Lengths in", self.unit),
            ("date_order", "Dates", self.date_order),
            ("name", "Bridge", self.name),
        ):
            self._fields[option] = field
            self._questions.addRow(Label(label), field)
            self._questions.setRowVisible(field, option not in ("sheet", "encoding"))
        self.sheet.currentIndexChanged.connect(self.forget_columns)
        for choice in (self.encoding, self.unit, self.date_order):
            choice.currentIndexChanged.connect(self.changed)
        self.name.textChanged.connect(self.changed)
        self._title = Label("Columns", scale=1)
        self.setWidget(inner := QWidget())
        layout = QVBoxLayout(inner)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.addLayout(self._questions)
        layout.addWidget(self._title)
        layout.addLayout(self._columns)
        layout.addStretch()

    def value(self) -> ReadingsOptions:
        columns = [self.meanings[i].value() if i in self.meanings else found for i, found in enumerate(self._found)]
        return ReadingsOptions(
            self.unit.value(),
            self.name.text().strip() or None,
            self.date_order.value(),
            self.sheet.value(),
            self.encoding.value(),
            tuple(columns) if self._mapped else None,
        )

    def reset(self) -> None:
        """An answer about one file is never taken for the next."""
        self.blockSignals(True)
        self.sheet.offer([])
        for choice in (self.encoding, self.unit, self.date_order):
            choice.choose(None)
        self.name.clear()
        self.blockSignals(False)
        self._questions.setRowVisible(self.sheet, False)
        self._questions.setRowVisible(self.encoding, False)
        self.ask(set())
        self._show_columns([], [])

    def offer_sheets(self, names: list[str], chosen: str | None) -> None:
        self.sheet.offer([*[("Choose one", None)] * (chosen is None), *((name, name) for name in names)], chosen)
        self._questions.setRowVisible(self.sheet, len(names) > 1)

    def is_mapped_for_others(self, table: Table) -> bool:
        """Whether the columns were chosen for other headings, as before the file was edited."""
        return self._mapped and table.header.headings != self._headings

    def display(self, table: Table, meanings: list[ReadingsColumn | None]) -> None:
        self.offer_sheets(table.sheet_names, table.sheet.name or None)
        self._questions.setRowVisible(self.encoding, bool(table.guessed_encoding or self.encoding.value()))
        if not self._mapped:
            self._show_columns(table.header.headings, meanings)

    def ask(self, options: set[str]) -> QWidget | None:
        """Mark the questions that need an answer. Gives the field of the first."""
        labels = {option: self._questions.labelForField(field) for option, field in self._fields.items()}
        for option, label in (labels | {"columns": self._title}).items():
            label.setForegroundRole(
                QPalette.ColorRole.BrightText if option in options else QPalette.ColorRole.WindowText
            )
        fields = self._fields | ({"columns": self.meanings[0]} if self.meanings else {})
        return next((field for option, field in fields.items() if option in options), None)

    def _show_columns(self, headings: list[str], meanings: list[ReadingsColumn | None]) -> None:
        while self._columns.rowCount():
            self._columns.removeRow(0)
        self._headings, self._found, self._mapped, self.meanings = headings, meanings, False, {}
        self._title.setVisible(bool(headings))
        before: QWidget = self.name
        for index, (heading, meaning) in enumerate(zip(headings, meanings, strict=True)):
            if meaning or index < _MOST_COLUMNS:
                label = Label(heading or f"column {index + 1}", elide=True)
                label.setFixedWidth(130)
                choice = self.meanings[index] = ChoiceField(
                    [("not read", None), *((c.value, c) for c in ReadingsColumn)], meaning
                )
                choice.setAccessibleName(f"What the column {label.text()} holds")
                choice.currentIndexChanged.connect(self._remap)
                self._columns.addRow(label, choice)
                self.setTabOrder(before, before := choice)

    def _remap(self) -> None:
        self._mapped = True
        self.changed.emit()

    def forget_columns(self) -> None:
        self._show_columns([], [])
        self.changed.emit()
