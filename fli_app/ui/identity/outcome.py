"""Tells the user what a join, a parting, a move or an undo has done."""

from PySide6.QtWidgets import QWidget

from fli_app.services.identity.outcome import Outcome
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.text import abridged_message, message_box


def show_outcome(state: SharedState, parent: QWidget | None, outcome: Outcome) -> None:
    """Read the records again, show the first of the bridges, and put any warnings in a message box."""
    state.reload()
    listed_ids = {bridge.id for bridge in state.fleet.bridges}
    if outcome.bridge_ids and outcome.bridge_ids[0] in listed_ids:
        state.bridge_changed.emit(outcome.bridge_ids[0])
    state.status_message.emit(outcome.summary)
    if outcome.warnings:
        message_box(parent, abridged_message(outcome.summary, [warning.message for warning in outcome.warnings])).open()
