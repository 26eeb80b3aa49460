"""The coupon designer."""

from contextlib import suppress

from PySide6.QtWidgets import QFormLayout

from fli_app.charts.chart import no_chart
from fli_app.charts.coupons import design_charts
from fli_app.common.errors import FliError
from fli_app.common.units import PERCENT, Unit
from fli_app.records.shipped import standard_type
from fli_app.services.lab import design_wording
from fli_app.services.lab.materials import all_materials
from fli_app.solver.coupon_design import CandidateMaterial, DesignRequirements, design
from fli_app.ui.job import Pause
from fli_app.ui.lab.pane import Bench, LabPane
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, QuantityField
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.rows import WrappingRows
from fli_app.ui.widgets.table import TableView, text_columns


class DesignerPane(LabPane):
    needs_a_test = False

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        curve, length, stress = standard_type().model.curve, state.units.length, state.units.stress
        self.stress = QuantityField("The stress range", stress, curve.reference_stress_range)
        self.life = QuantityField("The design life", Unit("cycles"), curve.reference_cycles, grouped=True)
        self.materials = [ChoiceField(), ChoiceField()]
        self.starts = [QuantityField("The starting length", length, hint="find it") for _ in self.materials]
        self.reserve = QuantityField("The coupons' life", PERCENT, DesignRequirements.reserve)
        self.coupon_width = QuantityField("The width", length, DesignRequirements.width)
        self.accuracy = QuantityField("The reading accuracy", length, DesignRequirements.accuracy)
        self.lightest = QuantityField("The lightest traffic", stress, hint="the same")
        self.ratio = QuantityField("The load ratio R", value=DesignRequirements.ratio)
        self.exponent = QuantityField("The S-N exponent", value=curve.exponent)
        self.plots, self.page, self.table = [Plot(), Plot()], TextPage("The design"), TableView("Growth and errors")
        self._pause = Pause(self, self.refresh)
        form, right = QFormLayout(), WrappingRows()
        for label, field in (
            *(("Stress range", self.stress), ("Design life", self.life)),
            *(("First coupon", self.materials[0]), ("Its starting 2a", self.starts[0])),
            *(("Second coupon", self.materials[1]), ("Its starting 2a", self.starts[1])),
            *(("Coupons last", self.reserve), ("Width", self.coupon_width), ("Accuracy ±", self.accuracy)),
            *(("Lightest traffic", self.lightest), ("R", self.ratio), ("S-N exponent", self.exponent)),
        ):
            form.addRow(label, field)
            (field.currentIndexChanged if isinstance(field, ChoiceField) else field.textEdited).connect(
                lambda: self._pause.start()
            )
        self.page.setMinimumHeight(110)
        self.table.setMinimumHeight(130)
        right.add_row((self.page,), height=3)
        right.add_row(self.plots, (1, 1), 6)
        right.add_row((self.table,), height=4)
        self.add_row((form, right), (2, 7), 1)

    @property
    def busy(self) -> bool:
        return self._pause.isActive()

    def display(self, bench: Bench) -> None:
        units = self.state.units
        offered = [(own.material.name, own) for own in all_materials(self.state.workspace) if not own.removed]
        for index, choice in enumerate(self.materials):
            choice.offer(offered, choice.value() or offered[index][1])
        lengths = (*self.starts, self.coupon_width, self.accuracy)
        for fields, unit in ((lengths, units.length), ((self.stress, self.lightest), units.stress)):
            for field in (field for field in fields if field.unit != unit):
                value = None
                with suppress(FliError):
                    value = field.optional()
                field.set_unit(unit, value)
        super().display(bench)

    def refresh(self) -> None:
        self._pause.stop()
        units = self.state.units
        try:
            fields = (self.stress, self.life, self.exponent, self.reserve, self.coupon_width, self.accuracy, self.ratio)
            brief = DesignRequirements(*(field.value() for field in fields), lightest=self.lightest.optional())  # type: ignore[misc]
            first, second = (
                CandidateMaterial(m.value().material, m.value().useful_share, s.optional())
                for m, s in zip(self.materials, self.starts, strict=True)
            )
            result = design(brief, (first, second), units)
        except FliError as error:
            self.page.show_lines(warnings=[str(error)])
            self.table.fill([], [])
            for plot, title in zip(self.plots, ("Crack length", "Error"), strict=True):
                plot.draw(no_chart(title, "There is no design."))
            return
        self.page.show_lines(design_wording.answer(result, units), design_wording.cautions(result, units))
        titles, rows = design_wording.table(result, units)
        self.table.fill([column._replace(right=True) for column in text_columns(titles)], rows)
        for plot, chart in zip(self.plots, design_charts(result, units), strict=True):
            plot.draw(chart)
