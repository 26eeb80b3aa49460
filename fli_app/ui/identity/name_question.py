"""The question that the form of a bridge asks when the typed name is like another bridge's."""

from collections.abc import Callable

from PySide6.QtWidgets import QMessageBox, QWidget

from fli_app.common.parsing import quoted
from fli_app.records.bridges import NameLike
from fli_app.services.assessment.identity_warnings import name_with_former
from fli_app.ui.widgets.text import message_box


def ask_whether_same(
    parent: QWidget, name: str, match: NameLike, *, is_new: bool, same: Callable[[], None], another: Callable[[], None]
) -> None:
    """Ask whether the bridge of the typed `name` is the one that it resembles, and call `same` or `another`.

    Enter and Escape both go back to the form.
    """
    question = f"Is {quoted(name)} the bridge {name_with_former(match.bridge, match.name)}?"
    if is_new:
        effect = "If it is, record on that bridge. Under two names, each would show too little life consumed."
    else:
        effect = "If it is, join the two. Under two names, each shows too little life consumed."
    box = message_box(parent, f"{question}\n\n{effect}", QMessageBox.Icon.Question)
    box.setStandardButtons(QMessageBox.StandardButton.Cancel)
    yes = box.addButton("Yes, open it" if is_new else "Yes, join them", QMessageBox.ButtonRole.YesRole)
    no = box.addButton("No, it is another bridge", QMessageBox.ButtonRole.NoRole)
    box.setDefaultButton(QMessageBox.StandardButton.Cancel)

    def act_on_answer() -> None:
        if box.clickedButton() is yes:
            same()
        elif box.clickedButton() is no:
            another()

    box.finished.connect(act_on_answer)
    box.open()
