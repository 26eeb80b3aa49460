"""A PDF whose tables show each action and status with its colour and its symbol."""

from fli_app.charts.action_looks import ACTION_LOOKS, STATUS_LOOKS, ActionLook
from fli_app.common.progress import Progress
from fli_app.painting.colours import LIGHT
from fli_app.painting.fonts import TextStyle
from fli_app.records.actions import ActionCode
from fli_app.reports.document import Document
from fli_app.services.assessment.reasons import label_of
from fli_app.solver.damage import Status


class MarkedDocument(Document):
    """A document that colours each line of a cell that `action_mark` or `status_mark` has worded."""

    def __init__(self, title: str, progress: Progress) -> None:
        self._style_of_mark: dict[str, TextStyle] = {}
        super().__init__(title, progress)

    def action_mark(self, code: ActionCode) -> str:
        return self._mark(label_of(code), ACTION_LOOKS[code])

    def status_mark(self, status: Status) -> str:
        return self._mark(status.label, STATUS_LOOKS[status])

    def _mark(self, word: str, look: ActionLook) -> str:
        text = f"{look.glyph} {word}"
        if text not in self._style_of_mark:
            size = self._cell_style.font.pixelSize()
            self._style_of_mark[text] = TextStyle(size, colour=getattr(LIGHT, look.colour))
        return text

    def _add_text(self, text: str, style: TextStyle, *, x: float, top: float, align: float = 0) -> None:
        super()._add_text(text, self._style_of_mark.get(text, style), x=x, top=top, align=align)
