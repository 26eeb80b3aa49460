"""The material of the member that carries a bridge type's coupons."""

from fli_app.solver.damage import COUPON_MODULUS, STEEL_MODULUS
from fli_app.ui.widgets.fields import ChoiceField, QuantityField
from fli_app.ui.widgets.form import Form

_OTHER = "other"


class MemberFields:
    """A choice of material, and a row for the modulus of any other."""

    def __init__(self, form: Form) -> None:
        self._form = form
        self._stated: float | None = None
        self.material = ChoiceField(
            [("Aluminium", COUPON_MODULUS), ("Steel", STEEL_MODULUS), ("Another material", _OTHER)]
        )
        self.modulus = QuantityField("The member's modulus", form.units.stress, grouped=True)
        form.rows.addRow("Coupons are bolted to", self.material)
        form.rows.addRow("Its modulus", self.modulus)
        self.material.currentIndexChanged.connect(self._show_modulus)

    def display(self, modulus: float | None) -> None:
        self._stated = modulus
        is_listed = modulus in (None, COUPON_MODULUS, STEEL_MODULUS)
        self.material.choose(modulus if is_listed else _OTHER)
        self.modulus.set_value(None if is_listed else modulus)
        self._show_modulus()

    def value(self) -> float | None:
        """None for aluminium that has only ever been assumed."""
        chosen = self.material.value()
        if chosen == _OTHER:
            return self.modulus.value()
        if chosen == COUPON_MODULUS and self._stated is None:
            return None
        return float(chosen)

    def _show_modulus(self) -> None:
        self._form.rows.setRowVisible(self.modulus, self.material.value() == _OTHER)
