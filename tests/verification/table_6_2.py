"""Table 6-2 of Thomson and Samavedam, Bridge Fatigue Monitoring Device, 1990. Inches and ksi."""

from typing import NamedTuple

from fli_app.models.published_check import published_table
from fli_app.models.verification.twin_coupon_checks import MISPRINTED_ROWS


class Row(NamedTuple):
    assembly: str
    start_cycles: int
    applied_cycles: int
    applied_stress: float
    lengths: tuple  # 2024-T3 start and end, 6061-T6 start and end
    printed_stress: float
    printed_cycles: int


_ROWS = [
    Row(*cells[:4], cells[4:8], *cells[8:]) for cells in (tuple(row.values()) for row in published_table("thomson_6_2"))
]
NOT_REPRODUCIBLE = [row for row in _ROWS if (row.assembly, row.applied_cycles) in MISPRINTED_ROWS]
REPRODUCIBLE = [row for row in _ROWS if row not in NOT_REPRODUCIBLE]
