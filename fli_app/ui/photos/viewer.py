"""The dialog that shows the photos of one reading or inspection."""

from pathlib import Path

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QDialogButtonBox, QVBoxLayout, QWidget

from fli_app.common.errors import FliError
from fli_app.common.file_writing import replacing
from fli_app.painting.photos import MISSING_PICTURE, decoded, draw_centred
from fli_app.records.bridges import Bridge
from fli_app.records.upkeep import Photo
from fli_app.services.editing import photos
from fli_app.services.presentation import wording
from fli_app.ui.photos.forms import AddPhotosForm, CaptionForm, VoidPhotoForm
from fli_app.ui.photos.thumbnails import ThumbnailStrip
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.buttons import button
from fli_app.ui.widgets.file_dialogs import ask_to_save
from fli_app.ui.widgets.form import Form
from fli_app.ui.widgets.text import Label

_NO_PHOTOS = "There are no photos yet."
_MISSING = f"{MISSING_PICTURE} Merge a backup that has it, restore one, or add the same file again."


class _PictureView(QWidget):
    """Shows an image as large as fits or, without one, a text."""

    def __init__(self) -> None:
        super().__init__()
        self.image: QImage | None = None
        self.text = ""
        self.setMinimumHeight(160)

    def display(self, image: QImage | None, text: str) -> None:
        self.image = image
        self.text = "" if image else text
        self.setAccessibleName(self.text or "The chosen photo")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.image is None:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.text)
            else:
                draw_centred(painter, QRectF(self.rect()), self.image)


class PhotoViewer(Form):
    """Shows an entry's photos large, and adds, saves, captions, voids and restores them.

    `subject_name` is what a sentence calls the entry, such as "reading of 4 Mar 2026". After each change, the dialog
    emits the state's `bridge_changed`.
    """

    def __init__(
        self, state: SharedState, parent: QWidget, bridge: Bridge, subject: photos.Subject, subject_name: str
    ) -> None:
        super().__init__(state, parent, f"Photos of the {subject_name} – {bridge.name}", verb=None)
        self._bridge = bridge
        self._subject = subject
        self._subject_name = subject_name
        self._photos: list[Photo] = []
        self._jpeg: bytes | None = None  # of the chosen photo

        self.picture = _PictureView()
        self.caption = Label(wrap=True)
        self.last_change = Label(muted=True, elide=True)
        self.thumbnails = ThumbnailStrip()
        column = QVBoxLayout()
        column.addWidget(self.picture, stretch=1)
        for widget in (self.caption, self.last_change, self.thumbnails):
            column.addWidget(widget)
        self.body.removeItem(self.rows)
        self.body.addLayout(column)

        self.add_button = button("&Add photos…", self._add)
        self.caption_button = button("C&orrect the caption…", self._correct_caption)
        self.void_button = button("&Void…", self._void_or_restore)
        self.export_button = button("&Save to a file…", self._ask_where_to_save)
        for action_button in (self.add_button, self.caption_button, self.void_button, self.export_button):
            self.buttons.addButton(action_button, QDialogButtonBox.ButtonRole.ResetRole)

        self.thumbnails.currentRowChanged.connect(self._show_chosen)
        self.resize(860, 700)
        self._list_photos()
        (self.thumbnails if self._photos else self.add_button).setFocus()

    @property
    def _chosen(self) -> Photo:
        return self._photos[self.thumbnails.currentRow()]

    def _list_photos(self) -> None:
        """Read the photos afresh. Choose the first new one or, if none is new, the same as before."""
        row_before = max(self.thumbnails.currentRow(), 0)
        ids_before = {photo.id for photo in self._photos}
        workspace = self.state.workspace
        self.thumbnails.clear()
        try:
            self._photos = photos.photos_of(workspace, self._subject)
            for number, photo in enumerate(self._photos, start=1):
                text = "Voided" if photo.voided else photo.caption or f"Photo {number}"
                self.thumbnails.append(photos.read_picture(workspace, photo), text)
        except FliError as error:
            self.refuse(error)
        new_rows = [row for row, photo in enumerate(self._photos) if photo.id not in ids_before]
        self.thumbnails.setVisible(bool(self._photos))
        self.thumbnails.setCurrentRow(new_rows[0] if new_rows else row_before)
        if self.thumbnails.currentRow() < 0:
            self._show_chosen()

    def _show_chosen(self) -> None:
        is_chosen = self.thumbnails.currentRow() >= 0
        self._jpeg = None
        self.caption.setText("")
        self.last_change.setText("")
        if is_chosen:
            self._read_chosen()
        self.picture.display(decoded(self._jpeg), _MISSING if is_chosen else _NO_PHOTOS)
        is_voided = is_chosen and self._chosen.voided
        self.add_button.setEnabled(not self._subject.voided)
        self.caption_button.setEnabled(is_chosen and not is_voided)
        self.void_button.setEnabled(is_chosen)
        self.void_button.setText("&Restore…" if is_voided else "&Void…")
        self.export_button.setEnabled(self._jpeg is not None)

    def _read_chosen(self) -> None:
        photo = self._chosen
        self.caption.setText(f"Voided. {photo.caption}" if photo.voided else photo.caption)
        try:
            self._jpeg = photos.read_picture(self.state.workspace, photo)
            revisions = self.state.workspace.revisions(photo)
        except FliError as error:
            self.refuse(error)
            return
        if revisions:
            last_change, _photo = revisions[-1]
            self.last_change.setText(wording.change_text(last_change))

    def _add(self) -> None:
        form = AddPhotosForm(self.state, self, self._bridge.id, self._subject)
        self._open_form(form)
        form.photo_field.ask_for_files()

    def _correct_caption(self) -> None:
        self._open_form(CaptionForm(self.state, self, self._chosen))

    def _void_or_restore(self) -> None:
        self._open_form(VoidPhotoForm(self.state, self, self._chosen))

    def _open_form(self, form: Form) -> None:
        form.accepted.connect(self._show_change)
        form.open()

    def _show_change(self) -> None:
        self.problem.hide()
        self._list_photos()
        self.state.bridge_changed.emit(self._bridge.id)

    def _ask_where_to_save(self) -> None:
        name = f"{self._bridge.name} {self._subject_name} {self.thumbnails.currentRow() + 1}"
        kinds = {".jpg": "JPEG", ".jpeg": "JPEG"}
        ask_to_save(self, "Save the photo", name, kinds, chosen=self._save_to, folder=self.state.folder)

    def _save_to(self, path: Path) -> None:
        assert self._jpeg is not None
        try:
            self.state.workspace.database.require_other_file(path)
            with replacing(path) as unfinished:
                unfinished.write_bytes(self._jpeg)
        except FliError as error:
            self.refuse(error)
            return
        self.problem.hide()
        self.state.remember_folder(path)
        self.state.status_message.emit(f"The photo is saved as {path}.")
