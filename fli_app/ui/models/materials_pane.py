"""The library of materials, and adding one's own."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.common.blocks import Heading
from fli_app.common.errors import FliError
from fli_app.common.text import name_key
from fli_app.exchange.cases.reading import validate_section
from fli_app.fracture.materials import Material
from fli_app.models.material_page import material_blocks
from fli_app.models.rate_laws.case_keys import NewMaterialSection
from fli_app.models.rate_laws.charts import law_chart
from fli_app.models.rate_laws.material import new_material
from fli_app.services.lab import materials
from fli_app.services.lab.materials import LibraryMaterial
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


class NewMaterialForm(Form):
    """The form that adds a material to the library. It calls `added` with the material's name once that is saved."""

    def __init__(self, state: SharedState, parent: QWidget, added: Callable[[str], object]) -> None:
        super().__init__(state, parent, "Add a material")
        self._added = added
        self._saved_name = ""
        self.form = SectionForm(NewMaterialSection, state, self.problem.hide)
        self.form.put({})
        self.who = QLineEdit(state.workspace.author)
        self.rows.addRow(scrolling(self.form))
        self.rows.addRow("Your name", self.who)
        self.form.editors["name"].setFocus()
        self.resize(520, min(600, parent.window().height()))

    def save(self) -> None:
        sign_as(self.state, self.who)
        section = validate_section(self.form.get(), NewMaterialSection, file_name="")
        self._saved_name = materials.add_material(self.state.workspace, new_material(section))

    def refuse(self, error: FliError) -> None:
        super().refuse(error)
        self.problem.setText(self.form.point_at(error))

    def saved(self) -> None:
        self.state.lab_changed.emit()
        self.state.status_message.emit("The material is saved.")
        self._added(self._saved_name)


class MaterialsPane(Pane):
    """The table of materials, with the chosen one described and plotted. `chosen` names one to use in the case."""

    chosen = Signal(str)

    def __init__(self, state: SharedState) -> None:
        super().__init__(state)
        self.search = SearchField("name or source")
        self.add = button("&Add your own…", lambda: NewMaterialForm(state, self, self._select).open())
        self.use = button("&Use in the case", self._use)
        self.withdraw = button("&Withdraw…", self._withdraw)
        self.add_row((self.search, None, self.use, self.add, self.withdraw), (1, 0, 0, 0, 0))
        self.table = TableView("Materials", "No material matches.", identity=_name_of)
        self.page = TextPage("The material", 8)
        self.plot = Plot()
        self.search.lead_to(self.table)
        self.add_row((self.table,), (1,), 3)
        self.add_row((self.page, self.plot), (3, 2), 3)
        self.share_room()

        self.table.selected.connect(self._describe)
        self.table.opened.connect(self._use)
        for signal in (state.reloaded, state.lab_changed, state.appearance_changed, self.search.textChanged):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        units = self.state.units
        columns = [
            _column("Material", lambda material: material.name),
            _column("Law", lambda material: material.law.title),
            _column("Tested range of ΔK", lambda material: materials.range_texts(material, units)[0]),
            _column("Tested load ratio R", lambda material: materials.range_texts(material, units)[1]),
            _column("Source", lambda material: material.source),
        ]
        sought = name_key(self.search.text())
        rows = [
            listed
            for listed in materials.all_materials(self.state.workspace)
            if not listed.removed and sought in name_key(f"{listed.material.name} {listed.material.source}")
        ]
        self.table.fill(columns, rows)
        if self.table.current() is None:
            self.table.select_row(0)
        self._describe()

    def _select(self, name: str) -> None:
        self.search.clear()
        self.table.select(name)

    def _describe(self) -> None:
        listed: LibraryMaterial | None = self.table.current()
        material = listed.material if listed else None
        units = self.state.units
        self.use.setEnabled(listed is not None)
        self.withdraw.setEnabled(bool(listed and listed.saved_id))
        if material:
            self.page.show_blocks([Heading(material.name), *material_blocks(material, units)])
        else:
            self.page.show_blocks([])
        self.plot.draw(law_chart(material, units))

    def _use(self) -> None:
        self.chosen.emit(_name_of(self.table.current()))

    def _withdraw(self) -> None:
        listed = self.table.current()
        text = f"Withdraw {_name_of(listed)} from the library. You can restore it in the Lab tab's library."
        withdraw = partial(materials.set_removed, self.state.workspace, listed, True)
        ReasonForm(self.state, self, "Withdraw", text, withdraw, reason_needed=True).open()


def _name_of(listed: LibraryMaterial) -> str:
    return listed.material.name


def _column(title: str, text_of: Callable[[Material], str]) -> TableColumn:
    def text(listed: LibraryMaterial) -> str:
        return text_of(listed.material)

    return TableColumn(title, text)
