"""A critical location of a bridge type."""

from collections.abc import Callable
from dataclasses import astuple

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.text import clean_name
from fli_app.common.units import Unit
from fli_app.records.shipped import preset_curves
from fli_app.solver.damage import Location, SNCurve
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.fields import ChoiceField, QuantityField
from fli_app.ui.widgets.form import Form
from fli_app.ui.widgets.text import Label

_OWN = "own"


class CurveFields:
    """An S-N curve: its first slope, and with `bends` a second slope and a cut-off."""

    def __init__(self, form: Form, *, bends: bool) -> None:
        stress = form.units.stress
        self.stress = QuantityField("The reference stress range", stress)
        self.cycles = QuantityField("The reference life", Unit("cycles"), grouped=True)
        self.exponent = QuantityField("The S-N exponent", hint="m in N = A / Δσ^m")
        self.knee = QuantityField("The stress range at the knee", stress, hint="optional")
        self.lower_exponent = QuantityField("The exponent below the knee", hint="optional")
        self.cutoff = QuantityField("The cut-off", stress, hint="optional; no damage below it")
        self.named = {
            "Reference stress range": self.stress,
            "Life at that stress": self.cycles,
            "S-N exponent": self.exponent,
            "Knee at": self.knee,
            "Exponent below the knee": self.lower_exponent,
            "Cut-off at": self.cutoff,
        }
        for name, field in list(self.named.items())[: None if bends else 3]:
            form.rows.addRow(name, field)

    def display(self, curve: SNCurve) -> None:
        for field, value in zip(self.named.values(), astuple(curve), strict=True):
            field.set_value(value)

    def value(self) -> SNCurve:
        bends = (field.optional() for field in (self.knee, self.lower_exponent, self.cutoff))
        return SNCurve(self.stress.value(), self.cycles.value(), self.exponent.value(), *bends)


class LocationForm(Form):
    """Hands the location to `keep`. The type's own form stores it."""

    def __init__(
        self,
        state: SharedState,
        parent: QWidget,
        location: Location | None,
        usual: SNCurve,
        keep: Callable[[Location], None],
    ) -> None:
        super().__init__(state, parent, "Critical location", "OK")
        self._usual, self._keep, presets = usual, keep, preset_curves()
        self.name = QLineEdit(location.name if location else "")
        self.ratio = QuantityField(
            "The stress factor", value=location.stress_factor if location else None, hint="here ÷ at the coupons"
        )
        curve = location and location.curve
        options = [("As the coupon site", None), *presets.items(), ("Its own", _OWN)]
        self.source = ChoiceField(options, curve if curve is None or curve in presets.values() else _OWN)
        for name, field in (("Name", self.name), ("Stress factor", self.ratio), ("S-N curve", self.source)):
            self.rows.addRow(name, field)
        self.curve = CurveFields(self, bends=True)
        self.curve.display(curve or usual)
        self.rows.addRow(Label("Take the ratio from strain gauges or a stress analysis of this type.", muted=True))
        self.source.currentIndexChanged.connect(self._source_changed)
        for field in self.curve.named.values():
            field.textEdited.connect(lambda: self.source.choose(_OWN))
        self.name.setFocus()

    def save(self) -> None:
        name, ratio = clean_name(self.name.text(), "The location's name"), self.ratio.value()
        self._keep(Location(name, ratio, self.source.value() and self.curve.value()))

    def _source_changed(self) -> None:
        if self.source.value() != _OWN:
            self.curve.display(self.source.value() or self._usual)
