"""The manual's pages, from the Markdown that ships with the program."""

import re
from functools import cache
from html import escape
from importlib.resources import files
from itertools import pairwise
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token

CONTENTS = "index.md"
FOLDER = Path(str(files("fli_app.manual")))
_MARKDOWN = MarkdownIt("commonmark").enable("table")
_LINK_TO_PAGE = re.compile(r"\]\((?:[\w-]+/)*([\w-]+\.md)\)")  # captures the file name, without its folders


class ManualPage(NamedTuple):
    """One page of the manual, to show and to search."""

    title: str
    html: str  # in the subset that Qt lays out
    text: str  # without markup


class ManualSection(NamedTuple):
    """One division of the manual, such as "Reference"."""

    title: str
    page_names: list[str]


@cache
def path_of(name: str) -> Path:
    """Find a page or a picture by its file name, or by a link to it. No two files of the manual have the same name."""
    return next(FOLDER.rglob(PurePosixPath(name).name))


@cache
def page(name: str) -> ManualPage:
    """Render the page with this file name. Its title is its first heading, and each heading gets an anchor."""
    tokens = _MARKDOWN.parse(path_of(name).read_text(encoding="utf-8"))
    headings = []
    for previous, token in pairwise(tokens):
        if previous.type == "heading_open" and token.children:
            heading = _plain_text(token)
            headings.append(heading)
            token.children.insert(0, _anchor_for(heading))
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    html = html.replace("<table>", '<table width="100%" cellspacing="0">')
    html = html.replace("\n</code></pre>", "</code></pre>")
    return ManualPage(title=headings[0], html=html, text="\n".join(map(_plain_text, tokens)))


def sections() -> list[ManualSection]:
    """Read the manual's division from the contents page: each second-level heading, and the pages linked below it."""
    contents = path_of(CONTENTS).read_text(encoding="utf-8")
    _introduction, *parts = contents.split("\n## ")
    found = []
    for part in parts:
        title, _, body = part.partition("\n")
        found.append(ManualSection(title, _LINK_TO_PAGE.findall(body)))
    return found


def page_names() -> list[str]:
    """List the file names of the contents page, then of the pages in the order in which it links to them."""
    names = [CONTENTS]
    for section in sections():
        names += section.page_names
    return names


def pages_with(words: str) -> list[str]:
    """List the file names of the pages that have this phrase, in any case."""
    return [name for name in page_names() if words.casefold() in page(name).text.casefold()]


def _anchor_for(heading: str) -> Token:
    """Make the target of links to a heading. "Merge laptops" is reached as #merge-laptops."""
    name = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
    return Token(type="html_inline", tag="", nesting=0, content=f'<a name="{escape(name)}"></a>')


def _plain_text(token: Token) -> str:
    if not token.children:
        return token.content
    parts = []
    for child in token.children:
        if child.type == "softbreak":
            parts.append(" ")
        elif "html" not in child.type:
            parts.append(child.content)
    return "".join(parts)
