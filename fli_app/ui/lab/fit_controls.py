"""How each material is to be fitted."""

from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from fli_app.common.errors import FliError
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.fracture.fitting import FITTED_LAWS
from fli_app.fracture.laws import Bilinear
from fli_app.fracture.specimen_fits import FitOptions
from fli_app.services.lab.specimens import COUPONS
from fli_app.ui.lab.rates_pane import METHODS
from fli_app.ui.widgets.fields import ChoiceField, QuantityField, tick


class FitControls(QObject):
    """Each material keeps its own options, so that a calibration can take those of both coupons."""

    changed = Signal()

    def __init__(self, parent: QObject, units: Units) -> None:
        super().__init__(parent)
        self._kept = {name_key(COUPONS[1]): FitOptions(Bilinear.key)}  # as the report has it
        self._shown: tuple[str, Units] | None = None
        self._units = units
        self.material, self.law = ChoiceField(), ChoiceField([(law.title, law.key) for law in FITTED_LAWS])
        self.method, self.pooling = ChoiceField(METHODS), ChoiceField([("Pooled", False), ("By specimen", True)])
        self.low, self.high, self.transition = self._quantities = [
            QuantityField(what, units.intensity, hint=hint)
            for what, hint in (("The lowest ΔK", "lowest"), ("The highest ΔK", "highest"), ("The transition", "best"))
        ]
        self.keep_invalid = tick("Use invalid points", False)
        for field in self._quantities:
            field.setMaximumWidth(9 * field.fontMetrics().height())
            field.textEdited.connect(self._keep)
        for choice in (self.law, self.method, self.pooling):
            choice.currentIndexChanged.connect(self._keep)
        self.keep_invalid.toggled.connect(self._keep)
        self.material.currentIndexChanged.connect(self._switch)

    def offer(self, materials: list[str], units: Units) -> None:
        self._units = units
        self.material.offer([(name or "not named", name) for name in materials], self.material.value())
        self._show()

    def options_for(self, material: str) -> FitOptions:
        if name_key(material) != name_key(self.material.value() or ""):
            return self._kept.get(name_key(material), FitOptions())
        bilinear = self.law.value() == Bilinear.key
        return FitOptions(
            self.law.value(),
            self.method.value(),
            self.low.optional(),
            self.high.optional(),
            self.transition.optional() if bilinear else None,
            self.pooling.value(),
            self.keep_invalid.isChecked(),
        )

    def _show(self) -> None:
        if self._shown == (shown := (name_key(self.material.value() or ""), self._units)):
            return
        options, self._shown = self._kept.get(shown[0], FitOptions()), None
        for choice, value in (
            (self.law, options.law),
            (self.method, options.method),
            (self.pooling, options.by_specimen),
        ):
            choice.choose(value)
        for field, number in zip(self._quantities, (options.low, options.high, options.transition), strict=True):
            field.set_unit(self._units.intensity, number)
        self.keep_invalid.setChecked(options.keep_invalid)
        self.transition.setEnabled(options.law == Bilinear.key)
        self._shown = shown

    def _switch(self) -> None:
        self._show()
        self.changed.emit()

    def _keep(self) -> None:
        if self._shown:
            self.transition.setEnabled(self.law.value() == Bilinear.key)
            with suppress(FliError):  # the pane says what is wrong
                self._kept[self._shown[0]] = self.options_for(self.material.value() or "")
            self.changed.emit()
