"""The controls of the Fit pane, which say how each material is to be fitted."""

from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from fli_app.common.errors import FliError
from fli_app.common.text import name_key
from fli_app.common.units import Units
from fli_app.fracture.fitting import FITTED_LAWS
from fli_app.fracture.laws import Bilinear
from fli_app.fracture.specimen_fits import FitOptions
from fli_app.services.lab.specimens import COUPONS
from fli_app.ui.lab.pane import METHOD_OPTIONS, UNNAMED_MATERIAL
from fli_app.ui.widgets.fields import ChoiceField, QuantityField, make_check_box


class FitControls(QObject):
    """The choice of a material, and the fields of its `FitOptions`, for the owner to place.

    Each material keeps its own options, so that a calibration can take those of both coupons.
    """

    changed = Signal()

    def __init__(self, parent: QObject, units: Units) -> None:
        super().__init__(parent)
        self._units = units
        # By the name key of each material. 6061-T6 starts with a bilinear law, as in the 1990 report.
        self._kept_options = {name_key(COUPONS[1]): FitOptions(law=Bilinear.key)}
        # The name key and the units of the options on show. None at first, and while the fields are being set.
        self._on_show: tuple[str, Units] | None = None

        self.material = ChoiceField()
        self.law = ChoiceField([(law.title, law.key) for law in FITTED_LAWS])
        self.method = ChoiceField(METHOD_OPTIONS)
        self.pooling = ChoiceField([("One pooled fit", False), ("Also fit each specimen", True)])
        self.low = QuantityField("The lowest ΔK", units.intensity, hint="no limit")
        self.high = QuantityField("The highest ΔK", units.intensity, hint="no limit")
        self.transition = QuantityField("The transition ΔK", units.intensity, hint="best fit")
        self.keep_invalid = make_check_box("Use points that fail the validity checks", False)

        self.pooling.setAccessibleName("Pooled fit, or a fit of each specimen too")
        self.pooling.setMinimumContentsLength(16)
        for field in (self.low, self.high, self.transition):
            field.setMaximumWidth(9 * field.fontMetrics().height())
            field.textEdited.connect(self._option_changed)
        for choice in (self.law, self.method, self.pooling):
            choice.currentIndexChanged.connect(self._option_changed)
        self.keep_invalid.toggled.connect(self._option_changed)
        self.material.currentIndexChanged.connect(self._material_changed)

    @property
    def material_name(self) -> str:
        """The name of the chosen material. It is empty for an unnamed one, or if there is none to choose."""
        return self.material.value() or ""

    def offer(self, materials: list[str], units: Units) -> None:
        """Offer these materials, and show the options of the chosen one in these units."""
        self._units = units
        self.material.offer([(name or UNNAMED_MATERIAL, name) for name in materials], self.material.value())
        self._show_kept_options()

    def options_for(self, material: str) -> FitOptions:
        """A material's options. Those of the chosen one are read from the fields, which can raise `FliError`."""
        if name_key(material) != name_key(self.material_name):
            return self._kept_options.get(name_key(material), FitOptions())
        is_bilinear = self.law.value() == Bilinear.key
        return FitOptions(
            law=self.law.value(),
            method=self.method.value(),
            low=self.low.optional(),
            high=self.high.optional(),
            transition=self.transition.optional() if is_bilinear else None,
            by_specimen=self.pooling.value(),
            keep_invalid=self.keep_invalid.isChecked(),
        )

    def _show_kept_options(self) -> None:
        """Set the fields to the chosen material's options, unless that material is on show in the same units."""
        material_key = name_key(self.material_name)
        to_show = (material_key, self._units)
        if self._on_show == to_show:
            return
        options = self._kept_options.get(material_key, FitOptions())
        self._on_show = None
        self.law.choose(options.law)
        self.method.choose(options.method)
        self.pooling.choose(options.by_specimen)
        self.low.set_unit(self._units.intensity, options.low)
        self.high.set_unit(self._units.intensity, options.high)
        self.transition.set_unit(self._units.intensity, options.transition)
        self.keep_invalid.setChecked(options.keep_invalid)
        self.transition.setEnabled(options.law == Bilinear.key)
        self._on_show = to_show

    def _material_changed(self) -> None:
        self._show_kept_options()
        self.changed.emit()

    def _option_changed(self) -> None:
        if self._on_show is None:
            return
        material_key, _ = self._on_show
        self.transition.setEnabled(self.law.value() == Bilinear.key)
        with suppress(FliError):  # the pane says what is wrong
            self._kept_options[material_key] = self.options_for(self.material_name)
        self.changed.emit()
