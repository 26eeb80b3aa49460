"""Finds the controls that a screen reader could not name."""

from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QCalendarWidget,
    QComboBox,
    QFileDialog,
    QHeaderView,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QTabBar,
    QTextEdit,
    QWidget,
)

CONTROLS = (QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit, QPlainTextEdit, QTextEdit)
BUILT_BY_QT = (*CONTROLS, QCalendarWidget, QFileDialog, QMessageBox, QPrintDialog, QTabBar)  # Qt names their parts


def is_part_of_another(widget):
    parent = widget.parentWidget()
    while parent and not isinstance(parent, BUILT_BY_QT):
        parent = parent.parentWidget()
    return parent is not None or isinstance(widget, QHeaderView) or widget.objectName().startswith("qt_")


def unnamed_controls(window):
    """A control is named by its accessible name, by its own text, or by a label whose buddy it is."""
    widgets = window.findChildren(QWidget)
    labelled = {label.buddy() for label in widgets if isinstance(label, QLabel) and label.text()}
    unnamed = []
    for widget in widgets:
        if not isinstance(widget, CONTROLS) or widget.accessibleName() or widget in labelled:
            continue
        has_text = isinstance(widget, QAbstractButton) and widget.text()
        if not has_text and not is_part_of_another(widget):
            text = widget.currentText() if isinstance(widget, QComboBox) else widget.property("placeholderText")
            unnamed.append(f"{type(widget).__name__} {text!r} in {type(widget.parentWidget()).__name__}")
    return unnamed
