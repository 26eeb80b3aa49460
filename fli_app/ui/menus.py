"""The entries of the window's menus. A tab or the file actions are loaded only when an entry needs them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox, QTabWidget, QWidget

from fli_app import __version__
from fli_app.ui.bridges.calculator import Calculator
from fli_app.ui.bridges.tab import BridgesTab
from fli_app.ui.bridges.type_form import TypeForm
from fli_app.ui.menu_bar import Menus
from fli_app.ui.recent_databases import RecentDatabases
from fli_app.ui.state import SharedState
from fli_app.ui.theme import THEMES
from fli_app.ui.toolbar import Tool
from fli_app.ui.widgets.text import message_box

if TYPE_CHECKING:
    from fli_app.ui.files.actions import FileActions
    from fli_app.ui.files.databases import DatabaseActions
    from fli_app.ui.lab.tab import LabTab
    from fli_app.ui.models.tab import ModelsTab

_BRIDGES_TAB_INDEX = 0
_UNDO_KEY = "Ctrl+Z"
_UNITS = {"in": "&Inches and ksi", "mm": "&Millimetres and MPa"}
_ABOUT = (
    f"FLI {__version__}\n\nThe fatigue life of a mobile bridge, from the cracks in its twin coupons.\n"
    "Method: Thomson and Samavedam, Bridge Fatigue Monitoring Device, 1990."
)


@dataclass(frozen=True)
class MenuTargets:
    """The parts of the window that the menus act on.

    `files`, `databases`, `open_lab` and `open_models` load their code when first called, so call them only from a
    chosen entry.
    """

    state: SharedState
    window: QWidget  # the parent of dialogs, and what Quit closes
    tabs: QTabWidget
    bridges: BridgesTab
    files: Callable[[], FileActions]
    databases: Callable[[], DatabaseActions]
    open_round: Callable[[], object]
    open_lab: Callable[[], LabTab]
    open_models: Callable[[], ModelsTab]
    open_help_on_tab: Callable[[], None]
    open_manual: Callable[[str], None]
    next_pane: Callable[[], None]
    search: Callable[[], None]
    set_theme: Callable[[str], None]


def fill_menus(menus: Menus, targets: MenuTargets) -> list[Tool]:
    """Add every entry to the window's empty menus, and return those that the toolbar has too."""
    files = targets.files
    open_database = _add_database_entries(menus.file, targets)
    import_readings = _add_table_entries(menus.file, targets)
    print_report = _add_print_entries(menus.file, targets)
    hand_over = _add_sharing_entries(menus.file, targets)
    undo = _fill_edit_menu(menus.edit, targets)
    _fill_bridge_menu(menus.bridge, targets)
    _fill_lab_menu(menus.lab, targets)
    _fill_models_menu(menus.models, targets)
    _fill_view_menu(menus.view, targets)
    _fill_tools_menu(menus.tools, targets)
    help_on_tab = _fill_help_menu(menus.help, targets)
    targets.state.import_asked.connect(lambda: files().import_file())
    targets.state.conflicts_asked.connect(lambda: files().settle_conflicts())
    return [
        Tool("Open", "folder-open", "Open another database", open_database),
        Tool("Import", "import", "Import readings from a spreadsheet or a text file", import_readings),
        Tool("Print", "printer", "Preview and print the report of what is in view", print_report),
        Tool("Undo", "undo-2", "Undo your last change to the records", undo),
        Tool("Record reading", "ruler", "Record the chosen bridge's two crack lengths", targets.bridges.record_action),
        Tool("Hand over", "send", "Write all your records to one file for the fleet engineer", hand_over),
        Tool("Help", "circle-question-mark", "Open the manual at the page for this tab", help_on_tab),
    ]


def _add_database_entries(menu: QMenu, targets: MenuTargets) -> QAction:
    """Add the entries that choose the database, and return the one that opens a file."""
    databases = targets.databases
    _add(menu, "&New database…", lambda: databases().ask_for_new())
    open_database = _add(menu, "&Open a database…", lambda: databases().ask_for_existing(), key="Ctrl+Shift+O")
    recent_menu = menu.addMenu("Recen&t databases")

    def list_recent() -> None:
        recent_menu.clear()
        for number, path in enumerate(RecentDatabases(targets.state.settings).paths, start=1):
            plain_path = str(path).replace("&", "&&")  # a single one would underline the next letter
            _add(recent_menu, f"&{number}  {plain_path}", partial(lambda chosen: databases().open(chosen), path))
        recent_menu.setEnabled(not recent_menu.isEmpty())

    list_recent()
    menu.aboutToShow.connect(list_recent)
    menu.addSeparator()
    return open_database


def _add_table_entries(menu: QMenu, targets: MenuTargets) -> QAction:
    """Add the entries that read and write tables, and return the one that imports a file."""
    files = targets.files
    import_readings = _add(menu, "&Import readings…", lambda: files().import_file(), key="Ctrl+O")
    _add(menu, "Past&e readings…", lambda: files().paste(), key="Ctrl+Shift+V")
    _add(menu, "Save a b&lank template for readings…", lambda: files().save_template())
    _add(menu, "E&xport readings…", lambda: files().export())
    _add(menu, "Export inspections and &decisions…", lambda: files().export_upkeep())
    menu.addSeparator()
    return import_readings


def _add_print_entries(menu: QMenu, targets: MenuTargets) -> QAction:
    """Add the entries that preview a report, and return the one that prints whatever is in view."""
    files = targets.files
    bridges = targets.bridges
    tabs = targets.tabs
    print_on_tab: dict[str, Callable[[], object]] = {
        "Bridges": lambda: files().print_bridge_report(),
        "Fleet": lambda: files().print_fleet_report(),
        "Lab": lambda: targets.open_lab().write_report(),
        "Models": lambda: targets.open_models().cases().results.write_report(),
    }
    print_report = _add(menu, "&Print…", lambda: print_on_tab[_title_in_view(tabs)](), key="Ctrl+P")
    bridge_report = _add(menu, "Report on this brid&ge…", print_on_tab["Bridges"])
    _add(menu, "Report on the &fleet…", print_on_tab["Fleet"], key="Ctrl+Shift+P")
    field_sheet = _add(menu, "Field s&heet for this bridge…", lambda: files().print_field_sheet(bridges.subject))
    _add(menu, "Field sheet for the fleet…", lambda: files().print_field_sheet(bridge=None))
    menu.addSeparator()

    def enable_entries() -> None:
        has_bridge = bridges.subject is not None
        bridge_report.setEnabled(has_bridge)
        field_sheet.setEnabled(has_bridge)
        print_report.setEnabled(has_bridge or tabs.currentIndex() != _BRIDGES_TAB_INDEX)

    enable_entries()
    bridges.subject_changed.connect(enable_entries)  # a change of tab emits this too
    return print_report


def _add_sharing_entries(menu: QMenu, targets: MenuTargets) -> QAction:
    """Add the entries for other laptops and for backups, and the last two. Return the one that hands over."""
    files = targets.files
    hand_over = _add(menu, "H&and over to the fleet engineer…", lambda: files().hand_over())
    _add(menu, "&Merge another laptop's records…", lambda: files().merge())
    _add(menu, "Settle &conflicts between laptops…", lambda: files().settle_conflicts())
    _add(menu, "Chec&k similar names of bridges…", lambda: files().check_similar_names())
    _add(menu, "&Back up the database…", lambda: files().back_up())
    _add(menu, "Re&store a backup…", lambda: files().restore())
    menu.addSeparator()
    _add(menu, "&Reload records", targets.state.reload, key="F5")
    _add(menu, "&Quit", targets.window.close, key="Ctrl+Q")
    return hand_over


def _fill_edit_menu(menu: QMenu, targets: MenuTargets) -> QAction:
    """Add the ways to undo, and return the entry that undoes the last change."""
    files = targets.files
    undo = _UndoAction(menu)
    undo.triggered.connect(lambda: files().undo_last_change())
    menu.addAction(undo)
    menu.addSeparator()
    _add(menu, "Undo an &import…", lambda: files().undo_import())
    _add(menu, "Undo a &join, a parting or a move…", lambda: files().undo_join_or_move())
    return undo


class _UndoAction(QAction):
    """The entry that undoes the last change. It gives up its key while a grid with its own Undo has the keyboard.

    Qt would otherwise trigger neither. A text field needs no such care, since it takes the key first.
    """

    def __init__(self, menu: QMenu) -> None:
        super().__init__("&Undo the last change…", menu)
        self.setShortcut(QKeySequence(_UNDO_KEY))
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)

    def _follow_focus(self) -> None:
        focused = QApplication.focusWidget()
        key = QKeySequence(_UNDO_KEY)
        own_actions = [action for action in focused.actions() if action is not self] if focused else []
        has_own_undo = any(action.shortcut() == key for action in own_actions)
        self.setShortcut(QKeySequence() if has_own_undo else key)


def _fill_bridge_menu(menu: QMenu, targets: MenuTargets) -> None:
    bridges = targets.bridges
    menu.addActions(bridges.menu_actions)
    _add(menu, "Start a r&ound of readings", targets.open_round, key="Ctrl+Shift+R")
    menu.addSection("For the entry that is chosen in the table")
    menu.addActions(bridges.page.log.entry_actions)
    for action in bridges.menu_actions:
        # A crack is studied on the Models tab, and a reading can be recorded without leaving the Fleet tab.
        if action not in (bridges.crack_action, bridges.record_action):
            action.triggered.connect(lambda: targets.tabs.setCurrentIndex(_BRIDGES_TAB_INDEX))


def _fill_lab_menu(menu: QMenu, targets: MenuTargets) -> None:
    open_lab = targets.open_lab

    def show_bridge(bridge_id: str) -> None:
        targets.tabs.setCurrentIndex(_BRIDGES_TAB_INDEX)
        targets.bridges.open(bridge_id)

    def open_lots() -> None:
        from fli_app.ui.lab.lots_form import open_lots_form

        open_lots_form(targets.state, targets.window, show_bridge)

    def open_fit() -> None:
        lab = open_lab()
        lab.open(lab.fit)

    def open_lot_trial() -> None:
        lab = open_lab()
        lab.open(lab.trial)

    _add(menu, "&New test…", lambda: open_lab().new_test(), key="Ctrl+L")
    _add(menu, "&Import tests…", lambda: open_lab().import_file())
    _add(menu, "&Paste tests…", lambda: open_lab().paste())
    _add(menu, "Test &report…", lambda: open_lab().write_report())
    _add(menu, "&Fit a growth law to the chosen tests", open_fit)
    _add(menu, "Release a &calibration…", lambda: open_lab().release())
    _add(menu, "Calibration c&ertificate…", lambda: open_lab().save_certificate())
    _add(menu, "&Lot trial", open_lot_trial)
    _add(menu, "Lots and their &bridges…", open_lots)
    _add(menu, "&Design coupons", lambda: open_lab().design())


def _fill_models_menu(menu: QMenu, targets: MenuTargets) -> None:
    open_models = targets.open_models
    _add(menu, "&New case", lambda: open_models().cases().new())
    _add(menu, "&Open case…", lambda: open_models().cases().open_file())
    save_case = _add(menu, "&Save case…", lambda: open_models().cases().save_file())
    _add(menu, "&Run the case", lambda: open_models().cases().run(), key="F9")
    _add(menu, "Re&port on the run…", lambda: open_models().cases().results.write_report())
    _add(menu, "&Verify against published results", lambda: open_models().verify())

    def assign_save_key() -> None:
        save_case.setShortcut(QKeySequence("Ctrl+S" if _title_in_view(targets.tabs) == "Models" else ""))

    assign_save_key()
    targets.tabs.currentChanged.connect(assign_save_key)


def _fill_view_menu(menu: QMenu, targets: MenuTargets) -> None:
    tabs = targets.tabs
    state = targets.state
    for index in range(tabs.count()):
        _add(menu, f"&{tabs.tabText(index)}", partial(tabs.setCurrentIndex, index), key=f"Ctrl+{index + 1}")
    _add(menu, "Next &pane of this tab", targets.next_pane, key="F6")
    _add(menu, "Fi&nd in this tab", targets.search, key="Ctrl+F")
    _add_choices(menu, _UNITS, current=state.units.length.symbol, choose=state.set_units)
    _add_choices(menu, THEMES, current=state.settings.text("theme"), choose=targets.set_theme)


def _fill_tools_menu(menu: QMenu, targets: MenuTargets) -> None:
    state = targets.state
    window = targets.window
    _add(menu, "&Calculator…", lambda: Calculator(state, window).open(), key="Ctrl+K")
    _add(menu, "Bridge &types…", lambda: TypeForm(state, window, targets.bridges.type_id).open(), key="Ctrl+T")


def _fill_help_menu(menu: QMenu, targets: MenuTargets) -> QAction:
    """Add the ways into the manual, and return the entry that opens the page for the tab in view."""
    help_on_tab = _add(menu, "Help on this &tab", targets.open_help_on_tab, key="F1")
    _add(menu, "&Field guide", partial(targets.open_manual, "field-guide.md"))
    _add(menu, "&Manual", partial(targets.open_manual, "index.md"))
    _add(menu, "&About FLI", lambda: message_box(targets.window, _ABOUT, QMessageBox.Icon.Information).show())
    return help_on_tab


def _title_in_view(tabs: QTabWidget) -> str:
    return tabs.tabText(tabs.currentIndex())


def _add(menu: QMenu, text: str, act: Callable[[], object], key: str = "") -> QAction:
    return menu.addAction(text, QKeySequence(key), act)


def _add_choices(menu: QMenu, choices: dict[str, str], current: str, choose: Callable[[str], None]) -> None:
    """Add a group of entries of which one is ticked: `current` if it is among them, and otherwise the first.

    `choices` maps the value that `choose` is given to the text of its entry.
    """
    menu.addSeparator()
    group = QActionGroup(menu)
    for value, text in choices.items():
        action = menu.addAction(text, partial(choose, value))
        action.setCheckable(True)
        group.addAction(action)
        action.setChecked(value == current or group.checkedAction() is None)
