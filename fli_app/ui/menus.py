"""The entries of the window's menus. A tab or the file actions are loaded only when an entry needs them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from fli_app import __version__
from fli_app.ui.bridges.calculator import Calculator
from fli_app.ui.bridges.type_form import TypeForm
from fli_app.ui.state import SharedState
from fli_app.ui.theme import THEMES
from fli_app.ui.widgets.text import message_box

if TYPE_CHECKING:
    from fli_app.ui.main_window import MainWindow

_UNITS = {"in": "&Inches and ksi", "mm": "&Millimetres and MPa"}
_ABOUT = (
    f"FLI {__version__}\n\nThe fatigue life of a mobile bridge, from the cracks in its twin coupons.\n"
    "Method: Thomson and Samavedam, Bridge Fatigue Monitoring Device, 1990."
)
Entry = tuple[str, str, Callable[[], object]]  # its text, its key and what it does


def fill_menus(window: MainWindow, state: SharedState) -> None:
    file, bridge, lab, models, view, tools, help_ = window.menus
    bridge_report = _fill_file(file, window, state)
    bridges = window.bridges
    bridge.addActions(bridges.menu_actions)
    bridge.addSection("The chosen entry")
    bridge.addActions(bridges.page.log.entry_actions)
    for action in set(bridges.menu_actions) - {bridges.crack_action}:
        action.triggered.connect(lambda: window.tabs.setCurrentIndex(0))
    _, _, _, test_report, *_ = _add(
        lab,
        ("&New test…", "Ctrl+L", lambda: window.open_lab().new_test()),
        ("&Import tests…", "", lambda: window.open_lab().import_file()),
        ("&Paste tests…", "", lambda: window.open_lab().paste()),
        ("Test &report…", "", lambda: window.open_lab().write_report()),
        ("&Fit", "", lambda: (tab := window.open_lab()).open(tab.fit)),
        ("Release a &calibration…", "", lambda: window.open_lab().release()),
        ("&Lot trial", "", lambda: (tab := window.open_lab()).open(tab.trial)),
        ("&Design coupons", "", lambda: window.open_lab().design()),
    )
    _, _, save_case, _, run_report, _ = _add(
        models,
        ("&New case", "", lambda: window.open_models().cases().new()),
        ("&Open case…", "", lambda: window.open_models().cases().open_file()),
        ("&Save case…", "", lambda: window.open_models().cases().save_file()),
        ("&Run", "F9", lambda: window.open_models().cases().run()),
        ("Re&port…", "", lambda: window.open_models().cases().results.write_report()),
        ("&Verify", "", lambda: window.open_models().verify()),
    )
    _share_keys(
        window,
        (bridge_report, "Ctrl+P", ("Bridges", "Fleet")),
        (test_report, "Ctrl+P", ("Lab",)),
        (run_report, "Ctrl+P", ("Models",)),
        (save_case, "Ctrl+S", ("Models",)),
    )
    for index in range(window.tabs.count()):
        _add(view, (f"&{window.tabs.tabText(index)}", f"Ctrl+{index + 1}", partial(window.tabs.setCurrentIndex, index)))
    _add(view, ("Next &pane", "F6", window.next_pane), ("Fi&nd", "Ctrl+F", window.search))
    _add_choice(view, _UNITS, state.units.length.symbol, state.set_units)
    _add_choice(view, THEMES, state.settings.text("theme"), window.set_theme)
    _add(
        tools,
        ("&Calculator…", "Ctrl+K", lambda: Calculator(state, window).open()),
        ("Bridge &types…", "Ctrl+T", lambda: TypeForm(state, window, bridges.type_id).open()),
    )
    _add(
        help_,
        ("Help on this &tab", "F1", window.open_manual),
        ("&Field guide", "", partial(window.open_manual, "field-guide.md")),
        ("&Manual", "", partial(window.open_manual, "index.md")),
        ("&About FLI", "", lambda: message_box(window, _ABOUT, QMessageBox.Icon.Information).show()),
    )


def _fill_file(menu: QMenu, window: MainWindow, state: SharedState) -> QAction:
    """Gives the entry for a report on one bridge."""
    for group in (
        (
            ("&Import readings…", "Ctrl+O", lambda: window.files.import_file()),
            ("Past&e readings…", "Ctrl+Shift+V", lambda: window.files.paste()),
            ("&Undo an import…", "", lambda: window.files.undo_import()),
            ("Save a b&lank template…", "", lambda: window.files.template()),
            ("E&xport readings…", "", lambda: window.files.export()),
        ),
        (
            ("Re&port on this bridge…", "", lambda: window.files.bridge_report()),
            ("Report on the &fleet…", "Ctrl+Shift+P", lambda: window.files.fleet_report()),
            ("Field s&heet for this bridge…", "", lambda: window.files.field_sheet(window.bridges.subject)),
            ("Field sheet f&or the fleet…", "", lambda: window.files.field_sheet(None)),
        ),
        (
            ("&Merge another laptop…", "", lambda: window.files.merge()),
            ("Settle &conflicts…", "", lambda: window.files.settle_conflicts()),
            ("&Back up…", "", lambda: window.files.back_up()),
            ("Re&store a backup…", "", lambda: window.files.restore()),
        ),
    ):
        _add(menu, *group)
        menu.addSeparator()
    _add(menu, ("&Reload records", "F5", state.reload), ("&Quit", "Ctrl+Q", window.close))
    of_a_bridge = [action for action in menu.actions() if "this bridge" in action.text()]

    def enable() -> None:
        for action in of_a_bridge:
            action.setEnabled(window.bridges.subject is not None)

    enable()
    window.bridges.shown.connect(enable)
    state.import_asked.connect(lambda: window.files.import_file())
    state.conflicts_asked.connect(lambda: window.files.settle_conflicts())
    return of_a_bridge[0]


def _share_keys(window: MainWindow, *claims: tuple[QAction, str, tuple[str, ...]]) -> None:
    """Each action has its key only on its own tabs."""

    def hand_out() -> None:
        for action, key, tabs in claims:
            action.setShortcut(QKeySequence(key if window.tab_in_view in tabs else ""))

    hand_out()
    window.tabs.currentChanged.connect(hand_out)


def _add(menu: QMenu, *entries: Entry) -> list[QAction]:
    return [menu.addAction(text, QKeySequence(key), act) for text, key, act in entries]


def _add_choice(menu: QMenu, choices: dict[str, str], current: str, choose: Callable[[str], None]) -> None:
    menu.addSeparator()
    group = QActionGroup(menu)
    for key, text in choices.items():
        action = menu.addAction(text, partial(choose, key))
        action.setCheckable(True)
        group.addAction(action)
        action.setChecked(key == current or group.checkedAction() is None)
