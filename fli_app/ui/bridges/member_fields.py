"""The fields for the material of a member of a bridge."""

from fli_app.solver.damage import COUPON_MODULUS, STEEL_MODULUS
from fli_app.ui.widgets.fields import ChoiceField, QuantityField
from fli_app.ui.widgets.form import Form

_OTHER_MATERIAL = "other"


class MemberFields:
    """A choice of aluminium, steel or another material, and a row for the Young's modulus of that other."""

    def __init__(self, form: Form, label: str = "Coupons are bolted to") -> None:
        self._form = form
        self._stated_modulus: float | None = None
        self.material = ChoiceField(
            [("Aluminium", COUPON_MODULUS), ("Steel", STEEL_MODULUS), ("Another material", _OTHER_MATERIAL)]
        )
        self.modulus = QuantityField("The member's modulus", form.units.stress, grouped=True)
        form.rows.addRow(label, self.material)
        form.rows.addRow("Young's modulus", self.modulus)
        self.material.currentIndexChanged.connect(self._show_modulus_row)

    def display(self, modulus: float | None) -> None:
        """Show a modulus in ksi. None, for a type that has never stated one, shows as aluminium."""
        self._stated_modulus = modulus
        is_listed = modulus in (None, COUPON_MODULUS, STEEL_MODULUS)
        self.material.choose(modulus if is_listed else _OTHER_MATERIAL)
        self.modulus.set_value(None if is_listed else modulus)
        self._show_modulus_row()

    def value(self) -> float | None:
        """The member's modulus in ksi, or None for aluminium that has only ever been assumed."""
        chosen = self.material.value()
        if chosen == _OTHER_MATERIAL:
            return self.modulus.value()
        if chosen == COUPON_MODULUS and self._stated_modulus is None:
            return None
        return float(chosen)

    def _show_modulus_row(self) -> None:
        self._form.rows.setRowVisible(self.modulus, self.material.value() == _OTHER_MATERIAL)
