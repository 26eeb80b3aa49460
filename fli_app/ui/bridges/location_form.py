"""The form for a critical location of a bridge type, and the fields of an S-N curve."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.text import clean_name
from fli_app.common.units import Unit
from fli_app.records.shipped import preset_curves
from fli_app.solver.damage import Location
from fli_app.solver.sn_curve import SNCurve
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import ChoiceField, QuantityField
from fli_app.ui.widgets.form import Form

_CUSTOM_CURVE = "custom"
_SOURCE_HEIGHT = 52  # pixels


class CurveFields:
    """The fields of an S-N curve, as rows of a form.

    The knee and the cut-off get rows only `with_knee`. Without, their fields still keep the values displayed.
    """

    def __init__(self, form: Form, *, with_knee: bool) -> None:
        stress_unit = form.units.stress
        self.stress = QuantityField("The reference stress range", stress_unit)
        self.cycles = QuantityField("The reference life", Unit("cycles"), grouped=True)
        self.exponent = QuantityField("The S-N exponent", hint="slope of the S-N curve")
        self.knee = QuantityField("The stress range at the knee", stress_unit, hint="optional")
        self.lower_exponent = QuantityField("The exponent below the knee", hint="optional")
        self.cutoff = QuantityField("The cut-off", stress_unit, hint="optional; no damage below it")
        self.fields = [self.stress, self.cycles, self.exponent, self.knee, self.lower_exponent, self.cutoff]
        form.rows.addRow("Reference stress range", self.stress)
        form.rows.addRow("Life at that stress", self.cycles)
        form.rows.addRow("S-N exponent", self.exponent)
        if with_knee:
            form.rows.addRow("Stress range at the knee", self.knee)
            form.rows.addRow("Exponent below the knee", self.lower_exponent)
            form.rows.addRow("Cut-off stress range", self.cutoff)

    def display(self, curve: SNCurve) -> None:
        self.stress.set_value(curve.reference_stress_range)
        self.cycles.set_value(curve.reference_cycles)
        self.exponent.set_value(curve.exponent)
        self.knee.set_value(curve.knee_stress_range)
        self.lower_exponent.set_value(curve.lower_exponent)
        self.cutoff.set_value(curve.cutoff_stress_range)

    def value(self) -> SNCurve:
        return SNCurve(
            reference_stress_range=self.stress.value(),
            reference_cycles=self.cycles.value(),
            exponent=self.exponent.value(),
            knee_stress_range=self.knee.optional(),
            lower_exponent=self.lower_exponent.optional(),
            cutoff_stress_range=self.cutoff.optional(),
        )


class LocationForm(Form):
    """Edits a critical location or, given none, adds one.

    It only hands the result to `keep`. The form of the bridge type stores it.
    """

    def __init__(
        self,
        state: SharedState,
        parent: QWidget,
        location: Location | None,
        *,
        coupon_site_curve: SNCurve,
        member_modulus: float | None,
        keep: Callable[[Location], None],
    ) -> None:
        super().__init__(state, parent, "Critical location", verb="OK")
        self._coupon_site_curve = coupon_site_curve
        self._member_modulus = member_modulus
        self._keep = keep
        curve = location.curve if location else None

        self.name = QLineEdit(location.name if location else "")
        self.stress_factor = QuantityField(
            "The stress factor",
            value=location.stress_factor if location else None,
            hint="stress here ÷ stress at the coupons",
        )
        self.curve_choice = _curve_choice(curve)
        self.rows.addRow("Name", self.name)
        self.rows.addRow("Stress factor", self.stress_factor)
        self.rows.addRow("S-N curve", self.curve_choice)
        self.curve = CurveFields(self, with_knee=True)
        self.curve.display(curve or coupon_site_curve)
        self._add_source_fields(location.source if location else "")

        self.curve_choice.currentIndexChanged.connect(self._show_chosen_curve)
        for field in self.curve.fields:
            field.textEdited.connect(lambda: self.curve_choice.choose(_CUSTOM_CURVE))
        self.resize(560, self.sizeHint().height())
        self.name.setFocus()

    def _add_source_fields(self, source: str) -> None:
        self.source = QPlainTextEdit(source, tabChangesFocus=True)
        self.source.setPlaceholderText("such as a strain survey or a stress analysis, with its date")
        self.source.setFixedHeight(_SOURCE_HEIGHT)
        self.measure = button("Work out the factor from a strain record…", self._open_strain_record_form)
        self.rows.addRow("Source of the factor", self.source)
        self.rows.addRow("", self.measure)

    def save(self) -> None:
        from fli_app.services.editing.measured_factors import require_source_to_fit  # the start does not need it

        location = Location(
            name=clean_name(self.name.text(), "The location's name"),
            stress_factor=self.stress_factor.value(),
            curve=self.curve.value() if self.curve_choice.value() else None,
            source=self.source.toPlainText().strip(),
        )
        require_source_to_fit(location)
        self._keep(location)

    def _show_chosen_curve(self) -> None:
        if self.curve_choice.value() != _CUSTOM_CURVE:
            self.curve.display(self.curve_choice.value() or self._coupon_site_curve)

    def _open_strain_record_form(self) -> None:
        from fli_app.ui.bridges.strain_record_form import StrainRecordForm  # the start does not need its readers

        try:
            exponent = self.curve.value().exponent
        except FliError as error:
            self.refuse(error)
            return
        StrainRecordForm(
            self.state, self, exponent=exponent, member_modulus=self._member_modulus, keep=self._show_measured_factor
        ).open()

    def _show_measured_factor(self, factor: float, source: str) -> None:
        self.stress_factor.set_value(factor)
        self.source.setPlainText(source)
        self.problem.hide()


def _curve_choice(curve: SNCurve | None) -> ChoiceField:
    """A choice of the coupon site's curve (None), a preset or a custom curve, which starts at `curve`."""
    presets = preset_curves()
    options = [("The same as at the coupon site", None), *presets.items(), ("A curve of its own", _CUSTOM_CURVE)]
    is_listed = curve is None or curve in presets.values()
    return ChoiceField(options, curve if is_listed else _CUSTOM_CURVE)
