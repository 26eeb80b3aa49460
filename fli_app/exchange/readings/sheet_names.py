"""Taking a bridge's name from its sheet: from a title such as "Bridge: AVLB-017", or from the sheet's own name.

A wrong name would add a bridge, and leave the real one without its readings. So a doubtful name is never taken.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fli_app.common.parsing import quoted
from fli_app.common.text import name_key
from fli_app.exchange.readings.titles import has_remark, name_in_titles
from fli_app.exchange.tables.limits import LONGEST_VALUE
from fli_app.exchange.tables.table import Table
from fli_app.exchange.tables.vocabulary import words_in

# These patterns apply to a `name_key`, or to one of its words.
# A word for a sheet, a time or a version: "sheet", "tabelle", "june" or "copy".
_GENERIC_WORD = re.compile(
    r"(work)?sheet|tab|table|tabelle|blatt|feuille?|hoja|foglio|blad|planilha|folha|arkusz|list|лист|ark|taul|page"
    r"|シート|工作表|book|mappe|data|daten|données|datos|readings?|log|inspections?|measurements?|messung(en)?|results?"
    r"|records?|export|import|input|raw|main|all|fleet|bridges|traffic|cracks?|coupons?|pair|set|notes?|misc|other"
    r"|untitled|copy|kopie|copie|old|new|backup|archive|cont|continued|final|draft|part|year|quarter|month|week|fy"
    r"|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sept?(ember)?|oct(ober)?|nov(ember)?"
    r"|dec(ember)?|spring|summer|autumn|fall|winter|total|field|survey|version|rev|csv|xlsx?"
    r"|query|abfrage|requête|consulta|output|temp|tmp|work(ing|ings)?|plots?|report|service|prior|history|extra"
)
# A small number, a year, a date or a quarter: "3", "2025", "2025-06-30", "30.06.25", "2024-25" or "q1 2025".
_NUMBER_OR_TIME = re.compile(
    r"[1-9]\d?|(19|20)\d\d([-._ ]?\d\d?){0,2}|(\d\d?[-._ ]){1,2}(19|20)?\d\d|((19|20)\d\d[- ]?)?q[1-4]([- ]?\d{2,4})?"
)
# The end of the name of a copy, of a page, or of one year's sheet: "avlb-017 (2)", "avlb-017 p2" or "avlb-017 2025".
_COPY_OR_YEAR = re.compile(r"\(\d+\)$|\d[-_ ]\(?(19|20)\d\d\)?$|\d[-_ ]+(p|pg|pt|v)\.? ?\d+$")
# What follows a bridge's name on a further sheet of it: " east", "_2" or ".2". "B7-A" may be a bridge of its own.
_ADDED_TO_A_NAME = re.compile(r"[ _]|[-.(]\d")
# What a sheet holds, beside the name of its bridge: "AVLB-017 readings" or "Log AVLB-017".
_KIND_OF_RECORDS = re.compile(
    r"^(readings|log|data|traffic|service|inspections)[-_ ]+|[-_ ]+(readings|log|data|traffic|service|inspections)$",
    re.IGNORECASE,
)
# A word for a sheet that repeats other sheets, or that only shows how to fill them in.
_WORD_FOR_NO_RECORDS = re.compile(
    r"summary|overview|status|latest|dashboard|totals|index|template|blank|example|instructions"
    r"|charts?|graphs?|calcs?|calculations?|pivot|lookup|helper|scratch|analysis|diagramm|berechnung|graphique|calculs?"
    r"|übersicht|zusammenfassung|vorlage|beispiel|résumé|synthèse|modèle|exemple|resumen|plantilla|ejemplo"
)


class SheetName(NamedTuple):
    """The name that a sheet gives its bridge, or else why it gives none. All are empty for most text files."""

    name: str = ""
    objection: str = ""
    doubtful_name: str = ""  # the sheet's own name, where its title has another


def names_of_sheets(tables: Sequence[Table]) -> list[SheetName]:
    """Find the bridge of each of the tables that are imported together. It counts where a table names none itself."""
    titles = [name_in_titles(table) for table in tables]
    tabs = [_bare_tab(table.sheet.name) for table in tables]
    tabs_by_title = Counter(name_key(title) for title, _tab in set(zip(titles, tabs, strict=True)))
    names = []
    for title, tab in zip(titles, tabs, strict=True):
        if title:
            names.append(_name_from_title(title, tab, is_shared=tabs_by_title[name_key(title)] > 1))
        else:
            names.append(_name_from_tab(tab, tabs))
    return names


def is_summary_or_template(sheet_name: str) -> bool:
    return any(map(_WORD_FOR_NO_RECORDS.fullmatch, _words_of(sheet_name)))


def may_be_a_name(text: str) -> bool:
    """Say whether a sheet's name or a line of text may name a bridge, as "Sheet1", "2025" and "Pair 2" do not."""
    key = name_key(text)
    words = _words_of(text)
    if not words or words in (["bridge"], ["assembly"]) or _NUMBER_OR_TIME.fullmatch(key) or _COPY_OR_YEAR.search(key):
        return False
    return not is_summary_or_template(text) and not any(map(_GENERIC_WORD.fullmatch, words))


def may_be_the_same(name: str, other_name: str) -> bool:
    """Say whether one name may be short for the other, as "17" and "Bridge 17" may be for "AVLB-017"."""
    words, other_words = ({word.lstrip("0") for word in _words_of(text)} - {"bridge"} for text in (name, other_name))
    return words <= other_words or other_words <= words


def are_alike(text: str, name: str) -> bool:
    """Say whether a text differs from a name only in its numbers, as "AVLB-018" does from "AVLB-017"."""
    if not text or not name or max(len(text), len(name)) > LONGEST_VALUE:
        return False
    return _shape_of(text) == _shape_of(name) and (len(_shape_of(text)) > 1 or may_be_a_name(text))


def _shape_of(name: str) -> list[str]:
    return ["0" if word.isdigit() else word for word in words_in(name_key(name))]


def sheet_named_for_another(tab: str, names: set[str], all_tabs: Sequence[str]) -> str:
    """Give a name in a sheet's column of bridges that seems left over from the sheet that it was copied from."""
    tab = _bare_tab(tab)
    if not may_be_a_name(tab):
        return ""
    tab_keys = {name_key(_bare_tab(other)) for other in all_tabs}
    for name in sorted(names):
        if may_be_the_same(name, tab):
            continue
        has_own_sheet = name_key(name) in tab_keys
        if are_alike(name, tab) and (has_own_sheet or len(names) == 1):
            return name
        if has_own_sheet and len(names) == 1 and _has_digit(name) == _has_digit(tab):
            return name
    return ""


def _bare_tab(tab: str) -> str:
    """Turn "AVLB-017 readings" into "AVLB-017". "Log A" stays, since its letter only counts the logs."""
    bare = _KIND_OF_RECORDS.sub("", tab.strip())
    return bare if len(bare) > 1 else tab.strip()


def _words_of(name: str) -> list[str]:
    return words_in(name_key(name).replace("_", " "))


def _name_from_title(title: str, tab: str, *, is_shared: bool) -> SheetName:
    """Take a title's name, unless it seems to be left over from the sheet that this one was copied from."""
    if has_remark(title):
        return SheetName(objection=f"Its title {quoted(title)} seems to hold more than a name.")
    names_another = may_be_a_name(tab) and not may_be_the_same(title, tab)
    if names_another and (is_shared or _has_digit(tab)):
        return SheetName(
            objection=f"Its title says {quoted(title)}, but the sheet's name is {quoted(tab)}.", doubtful_name=tab
        )
    return SheetName(title)


def _name_from_tab(tab: str, all_tabs: list[str]) -> SheetName:
    if not tab:
        return SheetName()
    # A workbook's only sheet is often named for its file or its subject, so it needs a number too.
    if not may_be_a_name(tab) or (len(all_tabs) == 1 and not _has_digit(tab)):
        return SheetName(objection=f"The sheet's name {quoted(tab)} is not taken for a bridge's.")
    key = name_key(tab)
    for other in all_tabs:
        other_key = name_key(other)
        adds_to_other = key.startswith(other_key) and _ADDED_TO_A_NAME.match(key.removeprefix(other_key))
        if adds_to_other and _has_digit(other) and may_be_a_name(other):
            return SheetName(objection=f"The sheet {quoted(tab)} may hold more readings of {quoted(other)}.")
    return SheetName(tab)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
