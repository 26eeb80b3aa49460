"""Walking through XML with little memory, whatever prefixes it gives to its namespaces."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NoReturn
from xml.parsers import expat

from fli_app.common.errors import FliError
from fli_app.exchange.tables import limits
from fli_app.exchange.tables.workbooks.book import Book

Attributes = dict[str, str]

_BYTES_AT_ONCE = 500_000
_LONGEST_TAG = 2_000_000  # bytes
_DEEPEST_NESTING = 1000
_MOST_NAMES = 10_000  # different ones, of elements and attributes
_MOST_TAGS_PASSED_OVER = 3_000_000
_MOST_ELEMENTS_LISTED = 500_000
_OTHER_ENCODING = re.compile(rb"""encoding\s*=\s*["'](?!utf-8)""", re.IGNORECASE)  # encoding="ISO-8859-1"


class XmlReader:
    """Reads a document by calling the handlers in `on_start` and `on_end`, which go by names without a prefix.

    While `keeps_text` is set, the document's text is added to `text`. That stops soon after the limit on a cell.
    """

    def __init__(self, book: Book) -> None:
        self.book = book
        self.on_start: dict[str, Callable[[Attributes], None]] = {}
        self.on_end: dict[str, Callable[[], None]] = {}
        self.keeps_text = False
        self.text = ""
        self.depth = 0
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self.add_text
        self._parser.EntityDeclHandler = self._refuse_entity
        self._parser.AttlistDeclHandler = self._refuse_entity
        self._bytes_read = 0
        self._tags_passed_over = 0

    @property
    def unhandled_bytes(self) -> int:
        """How much the parser holds back, because it has not seen the end of a tag or a comment."""
        return self._bytes_read - self._parser.CurrentByteIndex

    def read(self, xml: bytes | memoryview, *, is_last: bool = True) -> None:
        """Read a whole document, or its next piece."""
        for start in range(0, len(xml), _BYTES_AT_ONCE):
            piece = xml[start : start + _BYTES_AT_ONCE]
            self._parser.Parse(piece, False)
            self._bytes_read += len(piece)
            self.book.require_at_most(self.unhandled_bytes, _LONGEST_TAG, "bytes in a tag")
            self.book.require_at_most(self.depth, _DEEPEST_NESTING, "levels of XML")
            self.book.require_at_most(len(self._parser.intern), _MOST_NAMES, "names in its XML")
            self.book.require_at_most(self._tags_passed_over, _MOST_TAGS_PASSED_OVER, "tags without data")
        if is_last:
            self._parser.Parse(b"", True)

    def add_text(self, text: str) -> None:
        if self.keeps_text and len(self.text) <= limits.LONGEST_CELL:
            self.text += text

    def _start(self, name: str, attributes: Attributes) -> None:
        self.depth += 1
        handler = self.on_start.get(local_name(name))
        if handler:
            handler(attributes)
        else:
            self._tags_passed_over += 1

    def _end(self, name: str) -> None:
        self.depth -= 1
        handler = self.on_end.get(local_name(name))
        if handler:
            handler()

    def _refuse_entity(self, *_declaration: object) -> NoReturn:
        raise FliError(
            f"{self.book.name} declares XML entities, which no spreadsheet does, and which could unpack to more than "
            f"the limit of {limits.MOST_BYTES // 10**6} MB."
        )


@lru_cache(maxsize=1024)
def local_name(name: str) -> str:
    """Turn "table:table-row" into "table-row"."""
    return name.rpartition(":")[2]


def without_prefixes(attributes: Attributes) -> Attributes:
    return {local_name(name): value for name, value in attributes.items()}


def is_utf8(xml: bytes) -> bool:
    start = xml[:100]
    return b"\0" not in start and not _OTHER_ENCODING.search(start)


def is_true(value: str | None) -> bool:
    return value is not None and value.strip().lower() in ("1", "true")


def elements_named(xml: bytes, names: tuple[str, ...], book: Book) -> list[tuple[str, Attributes]]:
    """List a small document's elements of these names, in order, each with its attributes."""
    elements: list[tuple[str, Attributes]] = []

    def lister(name: str) -> Callable[[Attributes], None]:
        def add(attributes: Attributes) -> None:
            elements.append((name, without_prefixes(attributes)))
            book.require_at_most(len(elements), _MOST_ELEMENTS_LISTED, "styles and parts")

        return add

    reader = XmlReader(book)
    reader.on_start = {name: lister(name) for name in names}
    if xml:
        reader.read(xml)
    return elements
