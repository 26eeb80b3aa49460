"""The Designer pane, which sizes a pair of coupons for a bridge's stress range and design life."""

from PySide6.QtWidgets import QFormLayout

from fli_app.charts.chart import no_chart
from fli_app.charts.coupons import design_charts
from fli_app.common.errors import FliError
from fli_app.common.units import PERCENT, Unit, Units
from fli_app.records.shipped import standard_type
from fli_app.services.lab import design_wording, verdicts
from fli_app.services.lab.materials import all_materials
from fli_app.solver.coupon_design import CandidateMaterial, CouponDesign, DesignRequirements, design_coupons
from fli_app.ui.job import TypingPause
from fli_app.ui.lab.pane import LabPane, LabSelection
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, QuantityField
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.rows import WrappingRows
from fli_app.ui.widgets.table import TableView, text_columns

_PLOT_TITLES = ("Crack length", "Error")


class DesignerPane(LabPane):
    """Takes the requirements on the left, and shows the design on the right once the typing pauses.

    `materials` and `starts` hold a field for each of the two coupons.
    """

    needs_a_test = False

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self._pause = TypingPause(self, self.refresh)
        self._make_fields(state.units)
        self.add_row((self._build_form(), self._build_results()), shares=(1, 2), height=1)

    def _make_fields(self, units: Units) -> None:
        curve = standard_type().model.curve
        self.stress = QuantityField("The stress range", units.stress, curve.reference_stress_range)
        self.life = QuantityField("The design life", Unit("cycles"), curve.reference_cycles, grouped=True)
        self.materials = [ChoiceField(), ChoiceField()]
        self.starts = [
            QuantityField(f"The starting length of coupon {number}", units.length, hint="automatic")
            for number in (1, 2)
        ]
        self.reserve = QuantityField("The coupons' life", PERCENT, DesignRequirements.reserve)
        self.coupon_width = QuantityField("The width", units.length, DesignRequirements.width)
        self.accuracy = QuantityField("The reading accuracy", units.length, DesignRequirements.accuracy)
        self.lightest = QuantityField("The lightest stress to count", units.stress, hint="as working")
        self.load_ratio = QuantityField("The load ratio R", value=DesignRequirements.load_ratio)
        self.exponent = QuantityField("The S-N exponent", value=curve.exponent)

    def _build_form(self) -> QFormLayout:
        form = QFormLayout()
        labelled_fields: list[tuple[str, QuantityField | ChoiceField]] = [
            ("Working stress range", self.stress),
            ("Design life", self.life),
            ("Coupon 1: material", self.materials[0]),
            ("Coupon 1: starting 2a", self.starts[0]),
            ("Coupon 2: material", self.materials[1]),
            ("Coupon 2: starting 2a", self.starts[1]),
            ("Coupon life ÷ design life", self.reserve),
            ("Coupon width", self.coupon_width),
            ("Reading accuracy ±", self.accuracy),
            ("Lightest stress to count", self.lightest),
            ("Load ratio R", self.load_ratio),
            ("S-N exponent", self.exponent),
        ]
        for label, field in labelled_fields:
            form.addRow(label, field)
            if isinstance(field, ChoiceField):
                field.setAccessibleName(label)
                field.currentIndexChanged.connect(self._field_changed)
            else:
                field.textEdited.connect(self._field_changed)
        return form

    def _build_results(self) -> WrappingRows:
        self.plots = [Plot() for _ in _PLOT_TITLES]
        self.page = TextPage("The design")
        self.page.setMinimumSize(460, 165)
        self.table = TableView("Growth and errors")
        self.table.setMinimumHeight(130)
        results = WrappingRows()
        results.add_row((self.page,), height=4)
        results.add_row(self.plots, shares=(1, 1), height=6)
        results.add_row((self.table,), height=4)
        return results

    @property
    def busy(self) -> bool:
        """Whether the design on show is about to be replaced."""
        return self._pause.isActive()

    def display(self, selection: LabSelection) -> None:
        self._offer_materials()
        units = self.state.units
        for field in (*self.starts, self.coupon_width, self.accuracy):
            _convert(field, units.length)
        for field in (self.stress, self.lightest):
            _convert(field, units.stress)
        super().display(selection)

    def refresh(self) -> None:
        self._pause.stop()
        try:
            coupon_design = design_coupons(
                self._requirements(), (self._candidate(0), self._candidate(1)), self.state.units
            )
        except FliError as error:
            self._show_refusal(error)
        else:
            self._show_design(coupon_design)

    def _field_changed(self) -> None:
        self._pause.start()

    def _offer_materials(self) -> None:
        """Offer the library's materials. The coupons start out with the first two."""
        available = [entry for entry in all_materials(self.state.workspace) if not entry.removed]
        options = [(entry.material.name, entry) for entry in available]
        for coupon, choice in enumerate(self.materials):
            choice.offer(options, choice.value() or available[coupon])

    def _requirements(self) -> DesignRequirements:
        return DesignRequirements(
            stress_range=self.stress.value(),
            life=self.life.value(),
            exponent=self.exponent.value(),
            reserve=self.reserve.value(),
            width=self.coupon_width.value(),
            accuracy=self.accuracy.value(),
            load_ratio=self.load_ratio.value(),
            lightest=self.lightest.optional(),
        )

    def _candidate(self, coupon: int) -> CandidateMaterial:
        chosen = self.materials[coupon].value()
        return CandidateMaterial(chosen.material, chosen.useful_share, self.starts[coupon].optional())

    def _show_refusal(self, error: FliError) -> None:
        self.page.show_blocks(verdicts.refused("No coupons can be designed", str(error)))
        self.table.fill([], [])
        for plot, title in zip(self.plots, _PLOT_TITLES, strict=True):
            plot.draw(no_chart(title, "There is no design. The reason is above."))

    def _show_design(self, coupon_design: CouponDesign) -> None:
        units = self.state.units
        self.page.show_blocks(design_wording.answer(coupon_design, units))
        titles, rows = design_wording.table(coupon_design, units)
        self.table.fill([column._replace(right=True) for column in text_columns(titles)], rows)
        self.table.resizeColumnsToContents()  # some headings have two lines
        for plot, chart in zip(self.plots, design_charts(coupon_design, units), strict=True):
            plot.draw(chart)


def _convert(field: QuantityField, unit: Unit) -> None:
    """Show a field's value in this unit, if it is in another. Text that is not a number is then dropped."""
    if field.unit == unit:
        return
    try:
        value = field.optional()
    except FliError:
        value = None
    field.set_unit(unit, value)
