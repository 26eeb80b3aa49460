"""The manual against the readers of files."""

import re
from pathlib import Path

from fli_app.exchange.tables import limits

ROOT = Path(__file__).parents[2]


def text_of(folder, pattern):
    return "".join(path.read_text(encoding="utf-8") for path in (ROOT / folder).rglob(pattern))


def test_the_manual_has_every_warning_about_a_file():
    codes = set(re.findall(r'FliWarning\(\s*"(\w+)"', text_of("fli_app/exchange", "*.py")))
    manual = text_of("docs", "*.md")
    assert len(codes) > 20
    assert {code for code in codes if f"`{code}`" not in manual} == set()


def test_the_manual_states_the_limits():
    stated = text_of("docs", "files.md").partition("### Limits")[2].partition("###")[0]
    for limit in (limits.MOST_COLUMNS, limits.LONGEST_CELL, limits.LONGEST_VALUE, limits.HEADER_ROWS):
        assert f" {limit:,} " in stated
    for limit in (limits.MOST_ROWS, limits.MOST_CELLS, limits.LONGEST_LINE):
        assert f" {limit // 10**6} million" in stated
    assert f" {limits.MOST_BYTES // 10**6} MB" in stated
