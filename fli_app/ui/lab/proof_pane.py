"""The Proof pane: an assembly's inferred stress, cycles and damage against the applied ones."""

from fli_app.charts.chart import no_chart
from fli_app.charts.coupons import proof_charts
from fli_app.common.blocks import Paragraph, Verdict
from fli_app.common.errors import FliError
from fli_app.records.actions import ActionCode
from fli_app.records.pair_histories import pair_histories_of
from fli_app.services.editing.calibrations import all_calibrations
from fli_app.services.lab import log_wording, proof, proof_tables, stored_tests
from fli_app.ui.lab.pane import LabPane, LabSelection
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableView, text_columns
from fli_app.ui.widgets.text import Label

_NUMBER_COLUMN_COUNT = 9  # the remarks follow them


class ProofPane(LabPane):
    """Tests a calibration on the current assembly, from a chosen reading on."""

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.name = Label(elide=True, scale=1.2)
        self.calibration = ChoiceField()
        self.calibration.setMinimumContentsLength(24)
        self.start = ChoiceField()
        self.plots = [Plot() for _ in proof.QUANTITIES]
        self.table = TableView("Inferred against applied figures, at each reading")
        self.table.setMinimumHeight(150)
        self.page = TextPage("Result of the proof")
        self.page.setMinimumHeight(115)
        self.add_row((self.name, "Calibration", self.calibration, "Start at", self.start), shares=(1, 0, 0, 0, 0))
        self.add_row((self.page,), height=2)
        self.add_row(self.plots, shares=(1, 1, 1), height=5)
        self.add_row((self.table,), height=5)
        for choice in (self.calibration, self.start):
            choice.currentIndexChanged.connect(self.refresh)

    def display(self, selection: LabSelection) -> None:
        """Offer the calibrations and the readings to start from, and show the proof.

        The same test keeps its choices. Another assembly starts with its own calibration, and from its first reading.
        """
        test = selection.current
        previous_test = self.selection.current
        pair_histories = pair_histories_of(test.logbook) if test and test.logbook else []
        if test and previous_test and test.id == previous_test.id:
            calibration_id = self.calibration.value()
            start_cycles = self.start.value()
        else:
            calibration_id = pair_histories[0].pair.calibration_id if pair_histories else None
            start_cycles = None

        self._calibrations_by_id = {stored.id: stored for stored in all_calibrations(self.state.workspace)}
        calibration_options = [(stored.label, stored.id) for stored in self._calibrations_by_id.values()]
        self.calibration.offer(calibration_options, calibration_id)
        starts = proof.starts_of(test.log) if test and pair_histories else []
        self.start.offer([(f"{reading.cycles:,} cycles", reading.cycles) for reading in starts], start_cycles)
        for choice in (self.calibration, self.start):
            choice.setEnabled(bool(starts))
        super().display(selection)

    def refresh(self) -> None:
        test = self.selection.current
        if test is None:
            return
        chosen = self._calibrations_by_id[self.calibration.value()]
        self.name.setText(log_wording.marked_name(test.log))
        try:
            if test.logbook is None:
                raise FliError(
                    "A proof compares what two coupons show with the load that was applied, so it needs a twin-coupon "
                    "assembly. Choose one in the list."
                )
            stored_tests.require_undisputed([test])
            proofs = proof.prove(test.log, chosen.calibration, test.logbook.model, self.start.value() or 0)
        except FliError as error:
            self._show_refusal(error)
            return
        self._show_proofs(proofs)

        verdicts = [proof_tables.verdict(proofs)]
        if chosen.evidence and test.id in chosen.evidence.test_ids:
            verdicts.insert(
                0, Verdict("Not an independent test: this calibration was made from this assembly", ActionCode.CHECK)
            )
        note = Paragraph(f"{proof.basis_text(test.logbook, self.state.units)} {proof_tables.UNSAFE_SIDE}", "note")
        self.page.show_blocks([*verdicts, proof_tables.score_row(proofs), note])

    def _show_refusal(self, error: FliError) -> None:
        self.table.fill([], [])
        for plot, quantity in zip(self.plots, proof.QUANTITIES, strict=True):
            plot.draw(no_chart(quantity.capitalize(), ""))
        self.page.show_blocks([Paragraph(str(error))])

    def _show_proofs(self, proofs: list[proof.Proof]) -> None:
        units = self.state.units
        columns = [
            column._replace(right=index < _NUMBER_COLUMN_COUNT)
            for index, column in enumerate(text_columns(proof.columns(units)))
        ]
        self.table.fill(columns, [proof.row_of(reading_proof, units) for reading_proof in proofs])
        self.table.resizeColumnsToContents()  # the headings have two lines
        for plot, chart in zip(self.plots, proof_charts(proofs, units), strict=True):
            plot.draw(chart)
