"""The forms that record an engineer's decision, and that what it ordered has been done."""

from datetime import date
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit, QVBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.common.formatting import date_text
from fli_app.common.units import PERCENT, TONS
from fli_app.records.bridges import Logbook
from fli_app.records.upkeep import DECISIONS_ON_USE, DECISIONS_ON_WORK, Decision, DecisionKind, Finding, Inspection
from fli_app.services.assessment.bridge_detail import BridgeDetail
from fli_app.services.assessment.decisions import BridgeDecisions
from fli_app.services.assessment.findings import unanswered_findings
from fli_app.services.assessment.upkeep_names import DECISION_NAMES, signed
from fli_app.services.editing import upkeep
from fli_app.services.presentation import upkeep_wording, wording
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, CountField, DateField, QuantityField, make_check_box
from fli_app.ui.widgets.form import Form, Signature, sign_as
from fli_app.ui.widgets.panel import Panel
from fli_app.ui.widgets.text import Label, tooltip

_MEANINGS: dict[str, str] = {
    DecisionKind.CONTINUE: "The bridge stays in use, although its status is Review or an overload is logged.",
    DecisionKind.RESTRICT: (
        "The bridge may be used only within these limits, until an engineer decides otherwise. If it is past 100 % "
        "of its life, also enter the percentage at which this decision ends."
    ),
    DecisionKind.REPAIR: "The bridge is out of use until the repair is done. That closes the findings that you tick.",
    DecisionKind.REPLACE_PART: "The bridge is out of use until that is done. Then this location's life starts again.",
    DecisionKind.EXTEND: "The bridge stays in use beyond 100 % of its life. Life consumed does not change.",
    DecisionKind.STORE: "The bridge is not used, so FLI assumes no more crossings and puts off its readings.",
    DecisionKind.RETIRE: "The bridge leaves the fleet and its to-do list. Its records stay.",
}
_RETIRED = "The bridge is retired. To bring it back, choose Continue in use, Restrict or Extend the life."
_NOT_COMPLETE = "Fill in the form to see the action that would follow."
_SIDE_WIDTH = 330  # pixels
_FINDING_WIDTH = 360  # pixels


def blank_decision(state: SharedState, logbook: Logbook, kind: str = "") -> Decision:
    return Decision(logbook.bridge.id, kind, date.today(), engineer=state.person, reason="")


class DecisionForm(Form):
    """Corrects a decision that is stored, or records one that is only begun. It shows the action that would follow."""

    def __init__(self, state: SharedState, parent: QWidget, detail: BridgeDetail, decision: Decision) -> None:
        is_correction = bool(decision.revision)
        title = "Correct a decision" if is_correction else "Record a decision"
        super().__init__(state, parent, f"{title} – {detail.logbook.bridge.name}")
        self._detail = detail
        self._decision = decision
        self._decisions = BridgeDecisions(detail.logbook, date.today())

        kinds = [(name, kind) for kind, name in DECISION_NAMES.items()]
        self.kind = ChoiceField([("Choose…", ""), *kinds], decision.kind)
        self.kind.setEnabled(not is_correction)  # what it replaced depends on its kind
        self.meaning = Label(muted=True, wrap=True)
        self.rows.addRow("Decision", self.kind)
        self.rows.addRow(self.meaning)
        self._add_terms()
        self._add_findings()
        self.reason = QLineEdit(decision.reason, placeholderText="its users will read this")
        self.engineer = QLineEdit(decision.engineer)
        self.day = DateField(decision.decided_on)
        self.rows.addRow("Why", self.reason)
        self.rows.addRow("Engineer", self.engineer)
        self.rows.addRow("Decided on", self.day)
        self.signature = Signature(self, hint="for this correction", reason_needed=True) if is_correction else None
        self._add_side()

        self.kind.currentIndexChanged.connect(self._show_rows_of_kind)
        self.location.currentIndexChanged.connect(self._preview)
        for field in self.findChildren(QLineEdit):
            field.textChanged.connect(self._preview)
        self.resize(940, 420)
        self._show_rows_of_kind()
        first_field = self.reason if decision.kind else self.kind
        first_field.setFocus()

    def _add_terms(self) -> None:
        decision = self._decision
        names = [location.name for location in self._detail.logbook.model.locations]
        if decision.location and decision.location not in names:
            names.append(decision.location)
        self.location = ChoiceField([("Choose…", ""), *((name, name) for name in names)], decision.location)
        self.tons = QuantityField("The heaviest vehicle's weight", TONS, decision.vehicle_tons, hint="no limit")
        self.crossings = CountField("The number of crossings", decision.crossings, hint="no limit")
        self.until = DateField(decision.valid_until)
        self.allowed_life = QuantityField("The allowed life", PERCENT, decision.allowed_life)
        self.done_on = DateField(decision.done_on)
        self.done_on.setPlaceholderText("not yet")
        self._field_of_term: dict[str, ChoiceField | QuantityField | CountField | DateField] = {
            "location": self.location,
            "vehicle_tons": self.tons,
            "crossings": self.crossings,
            "valid_until": self.until,
            "allowed_life": self.allowed_life,
            "done_on": self.done_on,
        }
        self._until_label = Label()
        self._done_label = Label()
        self.rows.addRow("Critical location", self.location)
        self.rows.addRow("Heaviest vehicle allowed", self.tons)
        self.rows.addRow("Most crossings allowed", self.crossings)
        self.rows.addRow(self._until_label, self.until)
        self.rows.addRow("Ends when life used reaches", self.allowed_life)
        self.rows.addRow(self._done_label, self.done_on)
        self._until_label.setBuddy(self.until)
        self._done_label.setBuddy(self.done_on)

    def _add_findings(self) -> None:
        """Add a check box for each finding that is open, or that is named already."""
        logbook = self._detail.logbook
        # A new decision starts with the findings of those that it may replace.
        naming = [self._decision] if self._decision.revision else self._decisions.on_use
        named_ids = {note for decision in naming for note in decision.findings.split()}
        findings = [verdict.crack.latest for verdict in self._detail.assessment.cracks]
        life = self._detail.assessment.life
        unanswered = unanswered_findings(logbook, self._decisions, life.estimate if life else 0)
        findings += unanswered
        findings += [inspection for inspection in logbook.inspections if inspection.id in named_ids]
        self.findings: dict[Inspection, QCheckBox] = {}
        self._offered_notes = {note for finding in findings for note in (finding.id, *finding.revision.split())}
        self._finding_boxes = QVBoxLayout()
        for finding in dict.fromkeys(findings):
            text = f"{date_text(finding.inspected_on)}: {upkeep_wording.finding_text(finding, self.units)}"
            shown = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, _FINDING_WIDTH)
            box = make_check_box(shown.replace("&", "&&"), ticked=finding.id in named_ids and finding not in unanswered)
            box.setToolTip(tooltip(text))
            box.toggled.connect(self._preview)
            self.findings[finding] = box
            self._finding_boxes.addWidget(box)
        self.rows.addRow("Findings dealt with", self._finding_boxes)

    def _add_side(self) -> None:
        """Add the figures that the decision is made on, and the action that would follow from it."""
        assessment = self._detail.assessment
        figures = f"Status: {assessment.status.label}\nLife used: {wording.life_with_band(assessment)}"
        if assessment.life_today:
            figures += f"\nBy today: {wording.band_text(assessment.life_today)}"
        self.replaced = Label(wrap=True)
        self.action_title = Label(wrap=True, scale=1)
        self.action_reasons = Label(wrap=True)
        side = Panel(margins=(10, 8, 10, 8))
        side.setFixedWidth(_SIDE_WIDTH)
        side.column.setSpacing(6)
        for label in (Label("The bridge now", muted=True), Label(figures, wrap=True), self.replaced):
            side.column.addWidget(label)
        for label in (Label("With this decision", muted=True), self.action_title, self.action_reasons):
            side.column.addWidget(label)
        side.column.addStretch()
        self.body.addWidget(side)

    def save(self) -> None:
        decision = self._typed_decision()
        if self.signature:
            reason = self.signature.sign()
        else:
            reason = ""
            self.state.sign_as(self.engineer.text())
        upkeep.save_decision(self.state.workspace, decision, reason, seen=self._detail.logbook)

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._decision.bridge_id)
        self.state.status_message.emit("The decision is saved.")

    def _typed_decision(self) -> Decision:
        """Read the form. A field that the chosen kind hides is not read, so that it cannot be refused."""
        kind = self.kind.value()
        terms: dict[str, Any] = {}
        for term in upkeep.TERMS_OF_DECISION.get(kind, ()):
            field = self._field_of_term[term]
            terms[term] = field.value() if isinstance(field, ChoiceField) else field.optional()
        ticked = [finding for finding, box in self.findings.items() if box.isChecked() and self._can_deal_with(finding)]
        notes = {finding.id for finding in ticked}
        # What the form has no box for stays, such as the overloads that a decision has answered.
        notes.update(note for note in self._decision.findings.split() if note not in self._offered_notes)
        return self._decision._replace(
            kind=str(kind),
            decided_on=self.day.value(),
            engineer=self.engineer.text(),
            reason=self.reason.text(),
            findings=" ".join(sorted(notes)),
            **terms,
        )

    def _can_deal_with(self, finding: Inspection) -> bool:
        """Only work can close a crack, and storage deals with nothing."""
        kind = self.kind.value()
        return kind in DECISIONS_ON_WORK or (kind in DECISIONS_ON_USE and finding.finding != Finding.CRACK)

    def _show_rows_of_kind(self) -> None:
        kind = self.kind.value()
        self.meaning.setText(_MEANINGS.get(kind, _RETIRED if self._detail.logbook.bridge.retired else ""))
        for term, field in self._field_of_term.items():
            self.rows.setRowVisible(field, term in upkeep.TERMS_OF_DECISION.get(kind, ()))
        self._until_label.setText("To be done by" if kind in DECISIONS_ON_WORK else "Until")
        self._done_label.setText("Done on" if kind in DECISIONS_ON_WORK else "Back in use on")
        must_end = kind in (DecisionKind.CONTINUE, DecisionKind.EXTEND)
        self.until.setPlaceholderText("YYYY-MM-DD" if must_end else "optional")
        self.allowed_life.setPlaceholderText("" if must_end else "optional")

        self.rows.setRowVisible(self._finding_boxes, any(map(self._can_deal_with, self.findings)))
        for finding, box in self.findings.items():
            box.setVisible(self._can_deal_with(finding))

        is_new_on_use = kind in DECISIONS_ON_USE and not self._decision.revision
        replaced = self._decisions.on_use if is_new_on_use else []
        lines = [f"This replaces: {upkeep_wording.terms_text(one)}, decided {signed(one)}." for one in replaced]
        self.replaced.setText("\n".join(lines))
        self.replaced.setVisible(bool(lines))
        self._preview()

    def _preview(self) -> None:
        try:
            action = upkeep.action_with(self._detail.logbook, self._typed_decision(), self.units)
        except FliError:
            self.action_title.setText("")
            self.action_reasons.setText(_NOT_COMPLETE)
        else:
            self.action_title.setText(action.title)
            self.action_reasons.setText(action.reason)
        self.action_title.setVisible(bool(self.action_title.text()))
        self.grow_to_fit()


class DoneForm(Form):
    """Records the day on which ordered work was done, or on which a stored bridge went back into use."""

    def __init__(self, state: SharedState, parent: QWidget, logbook: Logbook, decision: Decision) -> None:
        is_storage = decision.kind == DecisionKind.STORE
        title = "End the storage" if is_storage else "Record the work as done"
        super().__init__(state, parent, f"{title} – {logbook.bridge.name}")
        self._decision = decision
        self.day = DateField(date.today())
        self.note = QLineEdit(placeholderText="optional")
        self.who = QLineEdit(state.person)
        self.rows.addRow(Label(upkeep_wording.record_text(decision, logbook.bridge.kind, self.units), wrap=True))
        self.rows.addRow("Back in use on" if is_storage else "Done on", self.day)
        self.rows.addRow("Notes", self.note)
        self.rows.addRow("Your name", self.who)

    def save(self) -> None:
        sign_as(self.state, self.who)
        upkeep.record_done(self.state.workspace, self._decision, self.day.value(), self.note.text())

    def saved(self) -> None:
        self.state.bridge_changed.emit(self._decision.bridge_id)
