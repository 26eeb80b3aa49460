"""An assembly's inferred stress, cycles and damage against the applied ones."""

from fli_app.charts.chart import no_chart
from fli_app.charts.coupons import proof_charts
from fli_app.common.errors import FliError
from fli_app.records.pair_histories import pair_histories_of
from fli_app.services.editing.calibrations import all_calibrations
from fli_app.services.lab import log_wording, proof, stored_tests
from fli_app.ui.lab.pane import Bench, LabPane
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField
from fli_app.ui.widgets.table import TableView, text_columns
from fli_app.ui.widgets.text import Label


class ProofPane(LabPane):
    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.name, self.calibration, self.start = Label(elide=True, scale=1.2), ChoiceField(), ChoiceField()
        self.calibration.setMinimumContentsLength(24)
        self.plots, self.table = [Plot() for _ in proof.QUANTITIES], TableView("Proof")
        self.score, self.basis = Label(wrap=True), Label(muted=True, wrap=True)
        self.add_row((self.name, "Calibration", self.calibration, "From", self.start), (1, 0, 0, 0, 0))
        self.add_row(self.plots, (1, 1, 1), 1)
        self.add_row((self.table,), height=1)
        self.add_row((self.score,))
        self.add_row((self.basis,))
        for choice in (self.calibration, self.start):
            choice.currentIndexChanged.connect(self.refresh)

    def display(self, bench: Bench) -> None:
        """Another assembly starts with its own calibration, and from its first reading."""
        test, before = bench.current, self.bench.current
        same = bool(test and before and test.id == before.id)
        mounts = pair_histories_of(test.book) if test and test.book else []
        self._held = {held.id: held for held in all_calibrations(self.state.workspace)}
        chosen = self.calibration.value() if same else mounts[0].pair.calibration_id if mounts else None
        self.calibration.offer([(held.label, key) for key, held in self._held.items()], chosen)
        starts = proof.starts_of(test.log) if test and mounts else []
        self.start.offer([(f"{r.cycles:,} cycles", r.cycles) for r in starts], self.start.value() if same else None)
        for choice in (self.calibration, self.start):
            choice.setEnabled(bool(starts))
        super().display(bench)

    def refresh(self) -> None:
        if (test := self.bench.current) is None:
            return
        units, held = self.state.units, self._held[self.calibration.value()]
        self.name.setText(log_wording.marked_name(test.log))
        try:
            if test.book is None:
                raise FliError("A proof needs a twin-coupon assembly. Choose one in the list.")
            stored_tests.require_undisputed([test])
            proofs = proof.prove(test.log, held.calibration, test.book.model, self.start.value() or 0)
        except FliError as error:
            self.table.empty_text = str(error)
            self.table.fill([], [])
            for plot, name in zip(self.plots, proof.QUANTITIES, strict=True):
                plot.draw(no_chart(name.capitalize(), ""))
            self.score.clear()
            self.basis.clear()
            return
        columns = [column._replace(right=index < 9) for index, column in enumerate(text_columns(proof.columns(units)))]
        self.table.fill(columns, [proof.row_of(row, units) for row in proofs])
        for plot, chart in zip(self.plots, proof_charts(proofs, units), strict=True):
            plot.draw(chart)
        self.score.setText(proof.score_text(proof.score(proofs)))
        fitted = bool(held.evidence and test.id in held.evidence.test_ids)
        self.basis.setText(
            f"{proof.basis_text(test.book, units)} A negative error in damage is on the unsafe side."
            + " The calibration was fitted to this assembly, so this is no independent test." * fitted
        )
