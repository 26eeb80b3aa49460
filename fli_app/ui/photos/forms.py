"""The small forms that add photos to a stored entry, correct a caption, and void or restore a photo."""

from PySide6.QtWidgets import QLineEdit, QWidget

from fli_app.records.upkeep import Photo
from fli_app.services.editing import photos
from fli_app.ui.photos.field import PhotoField
from fli_app.ui.state import SharedState
from fli_app.ui.widgets.form import Form, Signature, sign_as
from fli_app.ui.widgets.text import Label

_VOID_TEXT = "A voided photo is left out of PDF reports. Its picture stays in the database, and it can be restored."
_RESTORE_TEXT = "The photo will be listed and printed again."


class AddPhotosForm(Form):
    """Adds photos to a reading or an inspection that is stored."""

    def __init__(self, state: SharedState, parent: QWidget, bridge_id: str, subject: photos.Subject) -> None:
        super().__init__(state, parent, "Add photos")
        self._bridge_id = bridge_id
        self._subject = subject
        self.photo_field = PhotoField(self)
        self.who = QLineEdit(state.workspace.author)
        self.rows.addRow("Photos", self.photo_field)
        self.rows.addRow("Your name", self.who)

    def save(self) -> None:
        sign_as(self.state, self.who)
        photos.add_photos(self.state.workspace, self._bridge_id, self._subject, self.photo_field.photos)


class CaptionForm(Form):
    """Corrects a photo's caption."""

    def __init__(self, state: SharedState, parent: QWidget, photo: Photo) -> None:
        super().__init__(state, parent, "Correct a caption")
        self._photo = photo
        self.caption = QLineEdit(photo.caption)
        self.rows.addRow("Caption", self.caption)
        self.signature = Signature(self, reason_needed=True)
        self.caption.setFocus()

    def save(self) -> None:
        photos.correct_caption(self.state.workspace, self._photo, self.caption.text(), self.signature.sign())


class VoidPhotoForm(Form):
    """Voids a photo, or restores one that is voided."""

    def __init__(self, state: SharedState, parent: QWidget, photo: Photo) -> None:
        verb = "Restore" if photo.voided else "Void"
        super().__init__(state, parent, f"{verb} a photo", verb=verb)
        self._photo = photo
        self.rows.addRow(Label(_RESTORE_TEXT if photo.voided else _VOID_TEXT, wrap=True))
        self.signature = Signature(self, reason_needed=True)
        self.signature.why.setFocus()

    def save(self) -> None:
        change = photos.restore_photo if self._photo.voided else photos.void_photo
        change(self.state.workspace, self._photo, self.signature.sign())
