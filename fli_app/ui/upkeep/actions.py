"""What the Bridge menu's entries for inspections, cracks, decisions and retirement do."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from fli_app.records.bridges import BRIDGE, Bridge, Logbook
from fli_app.records.upkeep import DecisionKind, Finding, Inspection
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.assessment.findings import FoundCrack, found_cracks
from fli_app.services.editing import changes, upkeep
from fli_app.ui.state import SharedState
from fli_app.ui.upkeep.decision_form import DecisionForm, blank_decision
from fli_app.ui.upkeep.inspection_form import InspectionForm, blank_inspection
from fli_app.ui.widgets.text import ask_to_confirm


class UpkeepActions:
    """Each method opens a dialog over `parent` and returns at once. `study` opens the study of a found crack."""

    def __init__(self, state: SharedState, parent: QWidget, study: Callable[[Logbook, FoundCrack], object]) -> None:
        self._state = state
        self._parent = parent
        self._study = study

    def record_inspection(self, detail: BridgeDetail) -> None:
        InspectionForm(self._state, self._parent, detail.logbook, blank_inspection(self._state, detail.logbook)).open()

    def record_decision(self, detail: BridgeDetail, kind: str = "") -> None:
        DecisionForm(self._state, self._parent, detail, blank_decision(self._state, detail.logbook, kind)).open()

    def study_crack(self, detail: BridgeDetail) -> None:
        """Study the open crack that stands worst. If there is none, have the user record the crack first."""
        verdicts = detail.assessment.cracks
        if verdicts:
            self._study(detail.logbook, max(verdicts, key=lambda verdict: verdict.state).crack)
            return
        blank = blank_inspection(self._state, detail.logbook, Finding.CRACK)
        InspectionForm(self._state, self._parent, detail.logbook, blank, then=self._study_if_crack).open()

    def retire_or_return(self, detail: BridgeDetail) -> None:
        """To retire a bridge is a decision, and so is to take that back. A lab assembly is simply put away."""
        bridge = detail.logbook.bridge
        if bridge.kind == BRIDGE and not bridge.retired:
            self.record_decision(detail, DecisionKind.RETIRE)
        elif upkeep.is_decided_to_retire(detail.logbook):
            self.record_decision(detail)
        elif bridge.retired:
            self._set_retired(bridge, retired=False)
        else:
            question = f"Retire {bridge.name}? It leaves the list. Its records stay."
            ask_to_confirm(self._parent, question, "Retire", partial(self._set_retired, bridge, retired=True))

    def _study_if_crack(self, inspection: Inspection) -> None:
        logbook = self._state.workspace.logbook(inspection.bridge_id)
        for crack in found_cracks(logbook):
            if inspection.id in crack.inspection_ids:
                self._study(logbook, crack)

    def _set_retired(self, bridge: Bridge, *, retired: bool) -> None:
        changes.save_bridge(self._state.workspace, bridge._replace(retired=retired))
        self._state.bridge_changed.emit(bridge.id)
        message = f"{bridge.name} is retired." if retired else f"{bridge.name} is back in service."
        self._state.status_message.emit(message)
