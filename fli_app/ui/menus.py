"""The entries of the window's menus. A tab or the file actions are loaded only when an entry needs them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox, QTabWidget, QWidget

from fli_app import __version__
from fli_app.ui.bridges.calculator import Calculator
from fli_app.ui.bridges.tab import BridgesTab
from fli_app.ui.bridges.type_form import TypeForm
from fli_app.ui.menu_bar import Menus
from fli_app.ui.state import SharedState
from fli_app.ui.theme import THEMES
from fli_app.ui.widgets.text import message_box

if TYPE_CHECKING:
    from fli_app.ui.files.actions import FileActions
    from fli_app.ui.lab.tab import LabTab
    from fli_app.ui.models.tab import ModelsTab

_BRIDGES_TAB_INDEX = 0
_UNITS = {"in": "&Inches and ksi", "mm": "&Millimetres and MPa"}
_ABOUT = (
    f"FLI {__version__}\n\nThe fatigue life of a mobile bridge, from the cracks in its twin coupons.\n"
    "Method: Thomson and Samavedam, Bridge Fatigue Monitoring Device, 1990."
)


@dataclass(frozen=True)
class MenuTargets:
    """The parts of the window that the menus act on.

    `files`, `open_lab` and `open_models` load their code when first called, so call them only from a chosen entry.
    """

    state: SharedState
    window: QWidget  # the parent of dialogs, and what Quit closes
    tabs: QTabWidget
    bridges: BridgesTab
    files: Callable[[], FileActions]
    open_lab: Callable[[], LabTab]
    open_models: Callable[[], ModelsTab]
    open_help_on_tab: Callable[[], None]
    open_manual: Callable[[str], None]
    next_pane: Callable[[], None]
    search: Callable[[], None]
    set_theme: Callable[[str], None]


class _TabShortcut(NamedTuple):
    """A key that triggers an action only while one of these tabs is in view, so that tabs can share the key."""

    action: QAction
    key: str
    tab_titles: tuple[str, ...]


def fill_menus(menus: Menus, targets: MenuTargets) -> None:
    """Add every entry to the window's empty menus."""
    file_shortcuts = _fill_file_menu(menus.file, targets)
    _fill_bridge_menu(menus.bridge, targets)
    lab_shortcuts = _fill_lab_menu(menus.lab, targets)
    models_shortcuts = _fill_models_menu(menus.models, targets.open_models)
    _switch_shortcuts_with_tab(targets.tabs, file_shortcuts + lab_shortcuts + models_shortcuts)
    _fill_view_menu(menus.view, targets)
    _fill_tools_menu(menus.tools, targets)
    _fill_help_menu(menus.help, targets)


def _fill_file_menu(menu: QMenu, targets: MenuTargets) -> list[_TabShortcut]:
    files = targets.files
    bridges = targets.bridges
    _add(menu, "&Import readings…", lambda: files().import_file(), key="Ctrl+O")
    _add(menu, "Past&e readings…", lambda: files().paste(), key="Ctrl+Shift+V")
    _add(menu, "&Undo an import…", lambda: files().undo_import())
    _add(menu, "Save a b&lank template…", lambda: files().save_template())
    _add(menu, "E&xport readings…", lambda: files().export())
    _add(menu, "Export inspections and &decisions…", lambda: files().export_upkeep())
    menu.addSeparator()
    bridge_report = _add(menu, "Re&port on this bridge…", lambda: files().save_bridge_report())
    _add(menu, "Report on the &fleet…", lambda: files().save_fleet_report(), key="Ctrl+Shift+P")
    bridge_field_sheet = _add(menu, "Field s&heet for this bridge…", lambda: files().save_field_sheet(bridges.subject))
    _add(menu, "Field sheet f&or the fleet…", lambda: files().save_field_sheet(bridge=None))
    menu.addSeparator()
    _add(menu, "H&and over…", lambda: files().hand_over())
    _add(menu, "&Merge another laptop…", lambda: files().merge())
    _add(menu, "Settle &conflicts…", lambda: files().settle_conflicts())
    _add(menu, "Check similar &names…", lambda: files().check_similar_names())
    _add(menu, "Undo a &join, a parting or a move…", lambda: files().undo_join_or_move())
    _add(menu, "&Back up…", lambda: files().back_up())
    _add(menu, "Re&store a backup…", lambda: files().restore())
    menu.addSeparator()
    _add(menu, "&Reload records", targets.state.reload, key="F5")
    _add(menu, "&Quit", targets.window.close, key="Ctrl+Q")

    def enable_bridge_actions() -> None:
        has_bridge = bridges.subject is not None
        bridge_report.setEnabled(has_bridge)
        bridge_field_sheet.setEnabled(has_bridge)

    enable_bridge_actions()
    bridges.subject_changed.connect(enable_bridge_actions)
    targets.state.import_asked.connect(lambda: files().import_file())
    targets.state.conflicts_asked.connect(lambda: files().settle_conflicts())
    return [_TabShortcut(bridge_report, "Ctrl+P", ("Bridges", "Fleet"))]


def _fill_bridge_menu(menu: QMenu, targets: MenuTargets) -> None:
    bridges = targets.bridges
    menu.addActions(bridges.menu_actions)
    menu.addSection("The chosen entry")
    menu.addActions(bridges.page.log.entry_actions)
    for action in bridges.menu_actions:
        if action is not bridges.crack_action:  # which goes to the Models tab instead
            action.triggered.connect(lambda: targets.tabs.setCurrentIndex(_BRIDGES_TAB_INDEX))


def _fill_lab_menu(menu: QMenu, targets: MenuTargets) -> list[_TabShortcut]:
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
    test_report = _add(menu, "Test &report…", lambda: open_lab().write_report())
    _add(menu, "&Fit", open_fit)
    _add(menu, "Release a &calibration…", lambda: open_lab().release())
    _add(menu, "Calibration c&ertificate…", lambda: open_lab().save_certificate())
    _add(menu, "&Lot trial", open_lot_trial)
    _add(menu, "Lots and their &bridges…", open_lots)
    _add(menu, "&Design coupons", lambda: open_lab().design())
    return [_TabShortcut(test_report, "Ctrl+P", ("Lab",))]


def _fill_models_menu(menu: QMenu, open_models: Callable[[], ModelsTab]) -> list[_TabShortcut]:
    _add(menu, "&New case", lambda: open_models().cases().new())
    _add(menu, "&Open case…", lambda: open_models().cases().open_file())
    save_case = _add(menu, "&Save case…", lambda: open_models().cases().save_file())
    _add(menu, "&Run", lambda: open_models().cases().run(), key="F9")
    run_report = _add(menu, "Re&port…", lambda: open_models().cases().results.write_report())
    _add(menu, "&Verify", lambda: open_models().verify())
    return [_TabShortcut(run_report, "Ctrl+P", ("Models",)), _TabShortcut(save_case, "Ctrl+S", ("Models",))]


def _fill_view_menu(menu: QMenu, targets: MenuTargets) -> None:
    tabs = targets.tabs
    state = targets.state
    for index in range(tabs.count()):
        _add(menu, f"&{tabs.tabText(index)}", partial(tabs.setCurrentIndex, index), key=f"Ctrl+{index + 1}")
    _add(menu, "Next &pane", targets.next_pane, key="F6")
    _add(menu, "Fi&nd", targets.search, key="Ctrl+F")
    _add_choices(menu, _UNITS, current=state.units.length.symbol, choose=state.set_units)
    _add_choices(menu, THEMES, current=state.settings.text("theme"), choose=targets.set_theme)


def _fill_tools_menu(menu: QMenu, targets: MenuTargets) -> None:
    state = targets.state
    window = targets.window
    _add(menu, "&Calculator…", lambda: Calculator(state, window).open(), key="Ctrl+K")
    _add(menu, "Bridge &types…", lambda: TypeForm(state, window, targets.bridges.type_id).open(), key="Ctrl+T")


def _fill_help_menu(menu: QMenu, targets: MenuTargets) -> None:
    _add(menu, "Help on this &tab", targets.open_help_on_tab, key="F1")
    _add(menu, "&Field guide", partial(targets.open_manual, "field-guide.md"))
    _add(menu, "&Manual", partial(targets.open_manual, "index.md"))
    _add(menu, "&About FLI", lambda: message_box(targets.window, _ABOUT, QMessageBox.Icon.Information).show())


def _switch_shortcuts_with_tab(tabs: QTabWidget, shortcuts: list[_TabShortcut]) -> None:
    """Give each action its key while one of its tabs is in view, and take the key away on any other."""

    def assign_keys() -> None:
        title_in_view = tabs.tabText(tabs.currentIndex())
        for shortcut in shortcuts:
            key = shortcut.key if title_in_view in shortcut.tab_titles else ""
            shortcut.action.setShortcut(QKeySequence(key))

    assign_keys()
    tabs.currentChanged.connect(assign_keys)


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
