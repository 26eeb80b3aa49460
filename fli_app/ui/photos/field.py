"""The field of a form in which photos are chosen and given captions, before the form is saved."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.services.editing.photos import LONGEST_CAPTION, MOST_PHOTOS_AT_ONCE, NewPhoto
from fli_app.ui.job import JobDialog
from fli_app.ui.photos.thumbnails import ThumbnailStrip
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.form import Form
from fli_app.ui.widgets.text import Label, abridged_message

_NAME_FILTERS = "Photos (*.jpg *.jpeg *.png *.tif *.tiff *.bmp *.gif *.webp *.heic *.heif);;All files (*)"
_MORE_REFUSALS_SHOWN = 2


class _PreparedFiles(NamedTuple):
    photos: list[NewPhoto]
    refusals: list[str]


class PhotoField(QWidget):
    """Takes image files, and shows them with their captions. The form stores `photos` when it is saved.

    Until it has a photo it is only a button. Add it to the form with `form.rows.addRow("Photos", field)`.
    """

    def __init__(self, form: Form) -> None:
        super().__init__()
        self._form = form
        self.photos: list[NewPhoto] = []
        self.add_button = button("Add &photos…", self.ask_for_files)
        self.remove_button = button("Remove", self._remove_chosen)
        self.thumbnails = ThumbnailStrip()
        self.caption = QLineEdit(placeholderText="Caption of the chosen photo", maxLength=LONGEST_CAPTION)
        self.caption.setAccessibleName("Caption of the chosen photo")
        self.refusals = Label(wrap=True, alert=True)
        self.refusals.hide()

        buttons = QHBoxLayout()
        buttons.addWidget(self.add_button)
        buttons.addWidget(self.remove_button)
        buttons.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(buttons)
        for widget in (self.thumbnails, self.caption, self.refusals):
            layout.addWidget(widget)

        self.thumbnails.currentRowChanged.connect(self._show_chosen)
        self.caption.textEdited.connect(self._keep_caption)
        self._show_chosen()

    @property
    def focus_chain(self) -> list[QWidget]:
        """Its parts, in the order in which Tab should reach them."""
        return [self.add_button, self.remove_button, self.thumbnails, self.caption]

    def ask_for_files(self) -> None:
        """Open a dialog in which several files can be chosen."""
        dialog = QFileDialog(self, "Add photos", self._form.state.folder, _NAME_FILTERS)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        dialog.accepted.connect(lambda: self.add_files([Path(name) for name in dialog.selectedFiles()]))
        dialog.open()

    def add_files(self, paths: list[Path]) -> None:
        """Prepare these files off the window's thread. Those that will do are added, and the others are named."""
        if len(self.photos) + len(paths) > MOST_PHOTOS_AT_ONCE:
            self._show_refusals([f"At most {MOST_PHOTOS_AT_ONCE} photos can be added at once. Choose fewer."])
            return
        self._form.state.remember_folder(paths[0])
        JobDialog(
            self,
            "Add photos",
            partial(_prepare_files, paths),
            done=self._take,
            refused=lambda error: self._show_refusals([str(error)]),
        )

    def _take(self, prepared: _PreparedFiles) -> None:
        refusals = list(prepared.refusals)
        first_new_row = len(self.photos)
        for photo in prepared.photos:
            if any(photo.jpeg == chosen.jpeg for chosen in self.photos):
                refusals.append(f"{photo.file_name} is here already.")
            else:
                self.photos.append(photo)
                self.thumbnails.append(photo.jpeg, photo.file_name)
        if len(self.photos) > first_new_row:
            self.thumbnails.setCurrentRow(first_new_row)
            self.caption.setFocus()
        self._show_refusals(refusals)

    def _show_refusals(self, refusals: list[str]) -> None:
        if refusals:
            self.refusals.setText(abridged_message(refusals[0], refusals[1:], most=_MORE_REFUSALS_SHOWN))
        self.refusals.setVisible(bool(refusals))
        self._form.grow_to_fit()

    def _remove_chosen(self) -> None:
        row = self.thumbnails.currentRow()
        self.thumbnails.takeItem(row)
        del self.photos[row]
        if not self.photos:
            self.add_button.setFocus()
        self._show_chosen()

    def _keep_caption(self, caption: str) -> None:
        row = self.thumbnails.currentRow()
        self.photos[row] = self.photos[row]._replace(caption=caption)

    def _show_chosen(self) -> None:
        row = self.thumbnails.currentRow()
        self.caption.setText(self.photos[row].caption if row >= 0 else "")
        for widget in (self.remove_button, self.thumbnails, self.caption):
            widget.setVisible(bool(self.photos))


def _prepare_files(paths: list[Path], progress: Progress) -> _PreparedFiles:
    from fli_app.services.editing.photo_files import prepare_photo  # the window starts without Pillow

    prepared = _PreparedFiles(photos=[], refusals=[])
    for done, path in enumerate(paths):
        progress("Reading the photos", done, len(paths))
        try:
            prepared.photos.append(prepare_photo(path))
        except FliError as error:
            prepared.refusals.append(str(error))
    return prepared
