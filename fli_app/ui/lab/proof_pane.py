"""The Proof pane: an assembly's inferred stress, cycles and damage against the applied ones."""

from fli_app.charts.chart import no_chart
from fli_app.charts.coupons import proof_charts
from fli_app.common.errors import FliError
from fli_app.records.pair_histories import pair_histories_of
from fli_app.services.editing.calibrations import all_calibrations
from fli_app.services.lab import log_wording, proof, stored_tests
from fli_app.ui.lab.pane import LabPane, LabSelection
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField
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
        self.table = TableView("Proof")
        self.score = Label(wrap=True)
        self.basis = Label(muted=True, wrap=True)
        self.add_row((self.name, "Calibration", self.calibration, "From", self.start), shares=(1, 0, 0, 0, 0))
        self.add_row(self.plots, shares=(1, 1, 1), height=1)
        self.add_row((self.table,), height=1)
        self.add_row((self.score,))
        self.add_row((self.basis,))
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
                raise FliError("A proof needs a twin-coupon assembly. Choose one in the list.")
            stored_tests.require_undisputed([test])
            proofs = proof.prove(test.log, chosen.calibration, test.logbook.model, self.start.value() or 0)
        except FliError as error:
            self._show_refusal(error)
            return
        self._show_proofs(proofs)

        basis = f"{proof.basis_text(test.logbook, self.state.units)} A negative error in damage is on the unsafe side."
        if chosen.evidence and test.id in chosen.evidence.test_ids:
            basis += " The calibration was fitted to this assembly, so this is no independent test."
        self.basis.setText(basis)

    def _show_refusal(self, error: FliError) -> None:
        self.table.empty_text = str(error)
        self.table.fill([], [])
        for plot, quantity in zip(self.plots, proof.QUANTITIES, strict=True):
            plot.draw(no_chart(quantity.capitalize(), ""))
        self.score.clear()
        self.basis.clear()

    def _show_proofs(self, proofs: list[proof.Proof]) -> None:
        units = self.state.units
        columns = [
            column._replace(right=index < _NUMBER_COLUMN_COUNT)
            for index, column in enumerate(text_columns(proof.columns(units)))
        ]
        self.table.fill(columns, [proof.row_of(reading_proof, units) for reading_proof in proofs])
        for plot, chart in zip(self.plots, proof_charts(proofs, units), strict=True):
            plot.draw(chart)
        self.score.setText(proof.score_text(proof.score(proofs)))
