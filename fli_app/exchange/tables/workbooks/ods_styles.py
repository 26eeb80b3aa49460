"""The styles of an ODS workbook. Each number format is rewritten as Excel's code for it, and understood as that is."""

import re
from dataclasses import dataclass, field
from functools import cached_property, partial

from fli_app.exchange.tables.workbooks.book import MOST_STYLES, Book
from fli_app.exchange.tables.workbooks.markup import Attributes, XmlReader, without_prefixes
from fli_app.exchange.tables.workbooks.number_formats import NumberFormat, parse_format, struck

_KINDS_OF_DATA_STYLE = ("number-style", "percentage-style", "currency-style", "text-style", "boolean-style")
_KINDS_OF_PROPERTIES = ("table-properties", "table-row-properties", "table-column-properties")
_NO_SIZE = re.compile(r"[0.]+[a-z]*")  # "0in" or "0.000cm"
_LINE_THROUGH = "text-line-through-style"
_MOST_DIGITS = 30
_MOST_PARENTS = 20
_LONGEST_CODE = 1000  # characters


@dataclass
class _DataStyle:
    """A number format. For values that meet a condition, it may name another."""

    is_percentage: bool = False
    code: str = ""
    alternatives: list[tuple[str, str]] = field(default_factory=list)  # each a condition such as ">=0", and a name


class StyleReader(XmlReader):
    """Reads the styles in one part of the workbook. They are added to those of the `earlier` part."""

    def __init__(self, book: Book, earlier: "StyleReader | None" = None) -> None:
        super().__init__(book)
        self._data_styles: dict[str, _DataStyle] = earlier._data_styles if earlier else {}
        self._styles: dict[str, Attributes] = earlier._styles if earlier else {}
        # The styles that hide a sheet, or give a row or a column no size.
        self.hiding_styles: set[str] = earlier.hiding_styles if earlier else set()
        self._style_name = ""
        self._style: Attributes = {}  # the one that is being read
        self._formats: dict[str, NumberFormat | None] = {}
        self._current = _DataStyle()
        self._number: Attributes = {}
        self._inserts: dict[int, str] = {}  # by how many digits follow
        self._insert_position = 0
        self.on_start = {
            **{kind: partial(self._start_data_style, kind) for kind in _KINDS_OF_DATA_STYLE},
            "style": self._read_style,
            **dict.fromkeys(_KINDS_OF_PROPERTIES, self._read_properties),
            "text-properties": self._read_font,
            "map": self._read_alternative,
            "number": self._start_number,
            "embedded-text": self._start_insert,
            "text": self._start_literal,
            "scientific-number": partial(self._read_placeholder, "0"),
            "fraction": partial(self._read_placeholder, "0"),
            "boolean": partial(self._read_placeholder, '"TRUE";"TRUE";"FALSE"'),
            "text-content": partial(self._read_placeholder, "@"),
        }
        self.on_end = {
            **dict.fromkeys(_KINDS_OF_DATA_STYLE, self._end_data_style),
            "style": self._end_style,
            "number": self._end_number,
            "embedded-text": self._end_insert,
            "text": self._end_literal,
        }

    @cached_property
    def has_formats(self) -> bool:
        """Whether any cell's style has a format that is not plain. Ask only when all styles have been read."""
        return any(map(self.format_of, self._styles))

    def format_of(self, style_name: str) -> NumberFormat | None:
        """Find the format of a cell's style, which may come from a parent. A plain format gives None."""
        if style_name not in self._formats:
            number_format = parse_format(self._code_of(style_name))
            self._formats[style_name] = struck(number_format) if self.is_struck(style_name) else number_format
        return self._formats[style_name]

    def is_struck(self, style_name: str) -> bool:
        """Say whether the style of a cell, or of a part of its text, is struck through."""
        return self._inherited(style_name, _LINE_THROUGH) not in ("", "none")

    def _inherited(self, style_name: str, attribute: str) -> str:
        style = self._styles.get(style_name, {})
        for _parent in range(_MOST_PARENTS):
            if attribute not in style:
                style = self._styles.get(style.get("parent-style-name", ""), {})
        return style.get(attribute, "")

    def _code_of(self, style_name: str) -> str:
        data_style = self._data_styles.get(self._inherited(style_name, "data-style-name"), _DataStyle())
        sections = []
        for condition, name in data_style.alternatives[:3]:
            sections.append(f"[{condition}]{self._data_styles.get(name, _DataStyle()).code}")
        return ";".join([*sections, data_style.code])

    def _read_style(self, attributes: Attributes) -> None:
        style = without_prefixes(attributes)
        self._style_name = style.get("name", "")
        if style.get("family") in ("table-cell", "text"):
            self._styles[self._style_name] = style
            self._style = style
        self.book.require_at_most(len(self._styles) + len(self.hiding_styles), MOST_STYLES, "styles")

    def _end_style(self) -> None:
        self._style = {}

    def _read_font(self, attributes: Attributes) -> None:
        font = without_prefixes(attributes)
        line = font.get(_LINE_THROUGH) or font.get("text-line-through-type")  # LibreOffice may write only the second
        if line:
            self._style[_LINE_THROUGH] = line

    def _read_properties(self, attributes: Attributes) -> None:
        properties = without_prefixes(attributes)
        size = properties.get("row-height") or properties.get("column-width", "")
        has_no_size = _NO_SIZE.fullmatch(size) and properties.get("use-optimal-row-height") != "true"
        if properties.get("display") == "false" or has_no_size:
            self.hiding_styles.add(self._style_name)

    def _start_data_style(self, kind: str, attributes: Attributes) -> None:
        self._current = _DataStyle(is_percentage=kind == "percentage-style")
        self._data_styles[without_prefixes(attributes).get("name", "")] = self._current
        self.book.require_at_most(len(self._data_styles), MOST_STYLES, "styles")

    def _end_data_style(self) -> None:
        self._current = _DataStyle()  # the styles of dates have elements of the same names, which go nowhere

    def _add_code(self, code: str) -> None:
        if len(self._current.code) < _LONGEST_CODE:
            self._current.code += code

    def _read_alternative(self, attributes: Attributes) -> None:
        alternative = without_prefixes(attributes)
        condition = alternative.get("condition", "").removeprefix("value()").replace("!=", "<>")
        self._current.alternatives.append((condition, alternative.get("apply-style-name", "")))

    def _read_placeholder(self, code: str, _attributes: Attributes) -> None:
        self._add_code(code)

    def _start_number(self, attributes: Attributes) -> None:
        self._number = without_prefixes(attributes)
        self._inserts = {}

    def _end_number(self) -> None:
        least_digits = min(int(self._number.get("min-integer-digits", 1)), _MOST_DIGITS)
        digit_count = max(least_digits, min(max(self._inserts, default=0), _MOST_DIGITS) + 1, 1)
        for following_digits in reversed(range(digit_count)):
            self._add_code("0" if following_digits < least_digits else "#")
            self._add_code(_escaped(self._inserts.get(following_digits, "")))
        divisor = self._number.get("display-factor", "1").partition(".")[0]
        self._add_code("," * (divisor.count("0") // 3))

    def _start_insert(self, attributes: Attributes) -> None:
        self._insert_position = int(without_prefixes(attributes).get("position", 0))
        self._start_literal(attributes)

    def _end_insert(self) -> None:
        self.keeps_text = False
        self._inserts[self._insert_position] = self.text

    def _start_literal(self, _attributes: Attributes) -> None:
        self.text = ""
        self.keeps_text = True

    def _end_literal(self) -> None:
        self.keeps_text = False
        code = _escaped(self.text)
        if self._current.is_percentage and "%" not in self._current.code:
            code = code.replace("\\%", "%", 1)
        self._add_code(code)


def _escaped(text: str) -> str:
    return "".join(f"\\{character}" for character in text[:_LONGEST_CODE])
