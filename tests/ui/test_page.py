"""Headings, verdicts, tables and formulas read the same in the window, in a PDF and in a terminal."""

from pypdf import PdfReader

from fli_app.common.blocks import Formula, Heading, Paragraph, Table, Verdict, plain_lines, sub, sup, symbol
from fli_app.records.actions import ActionCode
from fli_app.reports.blocks import add_blocks
from fli_app.reports.document import Document
from fli_app.ui.widgets.page import TextPage

MARKUP = "<b>A&B</b>"
LAW = Formula.of(symbol("C"), " ", symbol("K"), sub("max"), sup("1/"), sup("n", italic=True), MARKUP)
BLOCKS = [
    Heading(MARKUP),
    Verdict(MARKUP, ActionCode.STOP),
    Paragraph(MARKUP, "warning"),
    LAW,
    Table(("Name", "Value"), [(MARKUP, "1.5"), (Formula.of(symbol("n")), "12.25")], right={1}),
    Table(("Lot",), [(MARKUP,)]),
]


def test_a_terminal_gets_aligned_columns_and_marked_scripts():
    assert plain_lines(BLOCKS)[3:7] == [
        f"  C K_max^(1/n){MARKUP}",
        "  Name        Value",
        f"  {MARKUP}    1.5",
        "  n           12.25",
    ]


def test_the_window_sets_scripts_and_keeps_markup_as_text(qtbot):
    page = TextPage("Results")
    qtbot.addWidget(page)
    page.show_blocks(BLOCKS)
    assert page.toPlainText().count(MARKUP) == 6
    assert "vertical-align:sub" in page.toHtml()
    assert "vertical-align:super" in page.toHtml()


def test_a_pdf_keeps_markup_as_text(qtbot, tmp_path):
    document = Document("Results")
    add_blocks(document, BLOCKS)
    document.save(tmp_path / "results.pdf")
    text = PdfReader(tmp_path / "results.pdf").pages[0].extract_text()
    assert text.count(MARKUP) == 6
    assert "12.25" in text
