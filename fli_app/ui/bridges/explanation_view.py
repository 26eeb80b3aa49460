"""How was this worked out?"""

from html import escape

from PySide6.QtWidgets import QTextBrowser, QWidget

from fli_app.services.detail import Detail
from fli_app.services.explanation import explain
from fli_app.ui.state import State
from fli_app.ui.widgets.form import Form


class ExplanationView(Form):
    def __init__(self, state: State, parent: QWidget, detail: Detail) -> None:
        super().__init__(state, parent, f"How was this worked out? – {detail.book.bridge.name}", verb=None)
        self.page = QTextBrowser()
        self.page.document().setDefaultStyleSheet("p { margin: 3px 0 } h3 { margin: 14px 0 2px 0 }")
        self.page.document().setDocumentMargin(12)
        self.page.setHtml(
            "".join(
                f"<h3>{escape(title)}</h3>" + "".join(f"<p>{escape(line)}</p>" for line in lines)
                for title, lines in explain(detail, self.units)
            )
        )
        self.rows.addRow(self.page)
        self.resize(860, 620)
