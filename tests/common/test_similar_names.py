from itertools import combinations

import pytest

from fli_app.common.similar_names import NameIndex, are_similar

SPELLINGS = [
    "AVLB-017",
    "AVLB 017",
    "AVLB-17",
    "AVLB017",
    "avlb17",
    "AVLB - 017",
    "AVLB\N{EN DASH}017",
    "AVLB\N{NON-BREAKING HYPHEN}017",
    "AVLB\N{MINUS SIGN}017",
    "AVLB_0017",
    "AVLB/17",
    "AVLB #17.",
    "A.V.L.B. (17)",
    "AVLB-0\N{ZERO WIDTH SPACE}17",
    "AVLB\N{NO-BREAK SPACE}017",
    "ＡＶＬＢ－０１７",
    "AVLB-٠١٧",
]


def test_every_spelling_of_a_name_is_like_every_other():
    assert [two for two in combinations(SPELLINGS, 2) if not are_similar(*two)] == []


@pytest.mark.parametrize(
    "names",
    [("017", "17"), ("SN 44-71", "SN4471"), ("B-1-07", "B 01/7"), ("B-1-07", "B107"), ("0", "000"), ("17 A", "17a")],
    ids=str,
)
def test_names_that_differ_only_in_punctuation_or_leading_zeros_are_found(names):
    index = NameIndex()
    index.add(names[0], "value")
    assert index.similar_to(names[1]) == [(names[0], "value")]


def test_different_serial_numbers_are_never_alike():
    names = ["AVLB-17", "AVLB-18", "AVLB-170", "AVLB-71", "AVLB-107", "AVLB-17A", "AVLB-17B", "AVLC-17", "17", "AVLB"]
    names += ["B-1-12", "B-11-2", "17-AVLB", "+", "-", "पुल 1", "पल 1"]
    assert [two for two in combinations(names, 2) if are_similar(*two)] == []


def test_a_fleet_of_consecutive_numbers_has_no_similar_names():
    index = NameIndex()
    names = [f"B{number:03}" for number in range(1200)] + [f"C-{a}-{b}" for a in range(30) for b in range(30)]
    for name in names:
        index.add(name, name)
    assert [name for name in names if index.similar_to(name) != [(name, name)]] == []
