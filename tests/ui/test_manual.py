import re
from collections import Counter
from pathlib import Path

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt, QUrl
from PySide6.QtTest import QTest

import fli_app
from fli_app.reports.manual_page import write_manual_page
from fli_app.services import manual
from fli_app.services.assessment import record_warnings
from fli_app.solver.flags import Flag

SOURCE = Path(fli_app.__file__).parent


def listed(tree):
    """The titles in the Help window's list: each top-level one, with those under it."""
    tops = [tree.topLevelItem(index) for index in range(tree.topLevelItemCount())]
    return {top.text(0): [top.child(index).text(0) for index in range(top.childCount())] for top in tops}


def test_no_two_files_of_the_manual_share_a_name():
    """Help finds a page or a picture by its file name alone, and Windows ignores the case of a name."""
    paths = [path for path in manual.FOLDER.rglob("*") if path.is_file() and "__pycache__" not in path.parts]
    counts = Counter(path.name.casefold() for path in paths)
    assert manual.CONTENTS in counts
    assert [name for name, count in counts.items() if count > 1] == []


def test_the_contents_list_each_page_under_the_section_of_its_folder():
    folders = {
        section.title: {
            manual.path_of(name).parent.relative_to(manual.FOLDER).as_posix() for name in section.page_names
        }
        for section in manual.sections()
    }
    assert list(folders.items()) == [
        ("Getting started", {"."}),
        ("How-to guides for maintainers", {"how-to/maintainer"}),
        ("How-to guides for lab technicians", {"how-to/lab"}),
        ("How-to guides for fleet engineers", {"how-to/engineer"}),
        ("Reference", {"reference"}),
        ("Explanation", {"explanation"}),
    ]


def test_the_contents_list_every_page():
    assert sorted(manual.page_names()) == sorted(path.name for path in manual.FOLDER.rglob("*.md"))


@pytest.mark.parametrize("name", manual.page_names())
def test_every_link_and_picture_is_in_the_manual(name):
    for target, anchor in re.findall(r'(?:href|src)="([^"#]*)#?([^"]*)"', manual.page(name).html):
        assert (manual.path_of(name).parent / (target or name)).is_file()
        assert not anchor or f'name="{anchor}"' in manual.page(target or name).html


def test_the_field_guide_quotes_the_program_and_every_warning_has_its_rule():
    worded = "".join(
        (SOURCE / name).read_text("utf-8") for name in ("solver/delta_k_limits.py", "solver/single_inversion.py")
    )
    ours = "".join(path.read_text("utf-8") for path in (SOURCE / "services/assessment").glob("*_warnings.py"))
    quotes = re.findall(r'"([^"]+)"', manual.page("field-guide.md").text)
    assert [quote for quote in quotes if quote not in re.sub(r'"\s+f?"', "", ours + worded)] == []
    assert all(any(quote in text for quote in quotes) for text in record_warnings._DOUBTS.values())
    codes = {flag.code for flag in Flag} | set(re.findall(r'FliWarning\(\s*"(\w+)"', ours))
    assert {code for code in codes if code not in manual.page("warnings.md").text} == set()


@pytest.mark.parametrize(("name", "last"), [("field-guide.md", "choose the right version"), ("lab.md", "width factor")])
def test_a_page_prints_whole_and_the_field_guide_on_one_sheet(name, last, tmp_path, qapp):
    write_manual_page(name, tmp_path / "page.pdf")
    sheets = PdfReader(tmp_path / "page.pdf").pages
    assert (len(sheets) == 1) == (name == "field-guide.md")
    assert last in " ".join(sheets[-1].extract_text().split())


def test_help_opens_the_page_of_the_tab_and_follows_links(user):
    user.start().shortcut("3")
    user.press(Qt.Key.Key_F1)
    shown = user.window.manual
    assert (shown.isVisible(), shown.pages.current(), shown.back.isEnabled()) == (True, "lab.md", False)
    shown.text.verticalScrollBar().setValue(200)
    shown.text.anchorClicked.emit(QUrl("models.md#materials"))
    assert shown.text.cursorForPosition(shown.text.rect().topLeft()).block().text() == "Materials"
    shown.back.click()
    assert (shown.name, shown.text.verticalScrollBar().value()) == ("lab.md", 200)


def test_help_lists_the_pages_by_section_and_opens_the_chosen_one(user):
    user.start().menu("Manual")
    shown = user.window.manual
    assert list(listed(shown.pages)) == ["Contents", *(section.title for section in manual.sections())]
    assert "Glossary" in listed(shown.pages)["Reference"]
    assert shown.pages.names == manual.page_names()

    QTest.keyClick(shown.pages, Qt.Key.Key_Down)  # to a heading, which is no page
    assert shown.name == "index.md"
    QTest.keyClick(shown.pages, Qt.Key.Key_Down)
    assert shown.name == "getting-started.md"

    shown.search.setText("no page says this")
    assert (listed(shown.pages), shown.nothing_found.isVisible()) == ({}, True)
    shown.search.clear()
    assert (shown.pages.current(), shown.nothing_found.isVisible()) == ("getting-started.md", False)
    shown.back.click()
    assert (shown.name, shown.back.isEnabled()) == ("index.md", False)


def test_the_manual_is_searched_and_saved(user, tmp_path):
    user.start().menu("Manual")
    shown = user.window.manual
    shown.search.setText("ACETONE")
    assert listed(shown.pages) == {"How-to guides for maintainers": ["Field guide"]}
    QTest.keyClick(shown.search, Qt.Key.Key_Return)
    assert shown.text.textCursor().selectedText() == "acetone"
    user.click(shown.save)
    user.pick(tmp_path / "guide.pdf")
    assert "Mount" in PdfReader(tmp_path / "guide.pdf").pages[0].extract_text()


def test_the_manual_opens_from_a_form_and_on_the_screen(user):
    user.start().shortcut("n")
    user.press(Qt.Key.Key_F1)
    shown = user.window.manual
    assert (shown.isVisible(), shown.name, shown.parent()) == (True, "recording.md", None)
    assert shown.screen().availableGeometry().contains(shown.frameGeometry())


def test_every_menu_entry_that_the_manual_names_is_in_the_window(user):
    menus = {
        title.text().replace("&", ""): [action.text().replace("&", "") for action in title.menu().actions()]
        for title in user.start().window.menuBar().actions()
    }
    source = " ".join(" ".join(path.read_text("utf-8").split()) for path in manual.FOLDER.rglob("*.md"))
    named = [(menu, entry) for menu, entry in re.findall(r"\*\*(\w+) ▸ ([^*]+)\*\*", source) if menu in menus]
    assert len(named) > 20
    assert [(menu, entry) for menu, entry in named if not any(text.startswith(entry) for text in menus[menu])] == []
