"""The library of materials, and adding one's own."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.errors import FliError
from fli_app.common.text import name_key
from fli_app.exchange.cases.reading import validate_section
from fli_app.models.crack_growth.charts import law_chart
from fli_app.models.rate_laws.case_keys import OwnMaterial
from fli_app.models.rate_laws.material import own_material
from fli_app.services.lab import materials
from fli_app.ui.models.case_form import SectionForm
from fli_app.ui.pane import Pane
from fli_app.ui.plots.plot import Plot
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.fields import SearchField
from fli_app.ui.widgets.form import Form, ReasonForm, sign_as
from fli_app.ui.widgets.frames import scrolling
from fli_app.ui.widgets.page import TextPage
from fli_app.ui.widgets.table import TableColumn, TableView


class OwnMaterialForm(Form):
    def __init__(self, state: SharedState, parent: QWidget, added: Callable[[str], object]) -> None:
        super().__init__(state, parent, "Add a material")
        self._added = added
        self.form = SectionForm(OwnMaterial, state, self.problem.hide)
        self.form.put({})
        self.who = QLineEdit(state.workspace.author)
        self.rows.addRow(scrolling(self.form))
        self.rows.addRow("Your name", self.who)
        self.form.editors["name"].setFocus()
        self.resize(520, 600)

    def save(self) -> None:
        sign_as(self.state, self.who)
        self._name = materials.add_material(
            self.state.workspace, own_material(validate_section(self.form.get(), OwnMaterial, ""))
        )

    def refuse(self, error: FliError) -> None:
        super().refuse(error)
        self.problem.setText(self.form.point_at(error))

    def saved(self) -> None:
        self.state.lab_changed.emit()
        self.state.said.emit("The material is saved.")
        self._added(self._name)


class MaterialsPane(Pane):
    chosen = Signal(str)

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.search, self.add = (
            SearchField("name or source"),
            button("&Add your own…", lambda: OwnMaterialForm(state, self, self._point_at).open()),
        )
        self.use, self.withdraw = button("&Use in the case", self._use), button("&Withdraw…", self._withdraw)
        self.add_row((self.search, None, self.use, self.add, self.withdraw), (1, 0, 0, 0, 0))
        self.table = TableView("Materials", "No material matches.", lambda own: own.material.name)
        self.page, self.plot = TextPage("The material", 8), Plot()
        self.search.lead_to(self.table)
        self.add_row((self.table,), (1,), 3)
        self.add_row((self.page, self.plot), (3, 2), 2)
        self.share_room()
        self.table.selected.connect(self._describe)
        self.table.opened.connect(self._use)
        for signal in (state.reloaded, state.lab_changed, state.look_changed, self.search.textChanged):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        units, sought = self.state.units, name_key(self.search.text())
        columns = [
            TableColumn("Material", lambda own: own.material.name),
            TableColumn("Law", lambda own: own.material.law.title),
            TableColumn("Measured over ΔK", lambda own: materials.range_texts(own.material, units)[0]),
            TableColumn("At R", lambda own: materials.range_texts(own.material, units)[1]),
            TableColumn("Source", lambda own: own.material.source),
        ]
        offered = (own for own in materials.all_materials(self.state.workspace) if not own.removed)
        self.table.fill(columns, [o for o in offered if sought in name_key(f"{o.material.name} {o.material.source}")])
        if self.table.current() is None:
            self.table.select_row(0)
        self._describe()

    def _point_at(self, name: str) -> None:
        self.search.clear()
        self.table.select(name)

    def _describe(self) -> None:
        own, units = self.table.current(), self.state.units
        self.use.setEnabled(bool(own))
        self.withdraw.setEnabled(bool(own and own.saved))
        self.page.show_sections([(own.material.name, materials.material_lines(own.material, units))] if own else [])
        self.plot.draw(law_chart(own.material if own else None, units))

    def _use(self) -> None:
        self.chosen.emit(self.table.current().material.name)

    def _withdraw(self) -> None:
        own = self.table.current()
        text = f"Withdraw: {own.material.name}. The Lab tab's library can offer it again."
        act = partial(materials.set_removed, self.state.workspace, own, True)
        ReasonForm(self.state, self, "Withdraw", text, act, reason_needed=True).open()
