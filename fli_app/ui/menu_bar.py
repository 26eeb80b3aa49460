"""The titles on the menu bar. They are painted at the start, and `menus` adds their entries once the records load."""

from typing import NamedTuple

from PySide6.QtWidgets import QMenu, QMenuBar


class Menus(NamedTuple):
    """The window's menus, from left to right."""

    file: QMenu
    edit: QMenu
    bridge: QMenu
    lab: QMenu
    models: QMenu
    view: QMenu
    tools: QMenu
    help: QMenu


def add_empty_menus(bar: QMenuBar) -> Menus:
    """Put the titles on a menu bar, and return their menus."""
    return Menus(
        file=bar.addMenu("&File"),
        edit=bar.addMenu("&Edit"),
        bridge=bar.addMenu("&Bridge"),
        lab=bar.addMenu("&Lab"),
        models=bar.addMenu("&Models"),
        view=bar.addMenu("&View"),
        tools=bar.addMenu("&Tools"),
        help=bar.addMenu("&Help"),
    )
