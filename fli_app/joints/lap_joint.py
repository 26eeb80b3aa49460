"""A corner crack in the outer row of a riveted lap joint, whose stresses follow from its dimensions."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.fracture.geometry import require_modulus
from fli_app.fracture.keys import CaseKey
from fli_app.joints.corner_crack import CornerCrack
from fli_app.joints.fasteners import bending_factor, huth_flexibility, row_shares, swift_flexibility

_MOST_ROWS = 20


@dataclass(frozen=True, kw_only=True)
class LapJoint(CornerCrack):
    """One column of rivets, as a strip that is one pitch wide. The load is the gross stress in one sheet."""

    key, title = "lap-joint", "Riveted lap joint"
    formula = "A corner crack in the outer row, with that row's share of the load and the joint's secondary bending"

    width: Annotated[float, CaseKey("width", "Rivet pitch W", "length", "across the joint")]
    tension: float = 1.0
    bending: float = 0.0
    bearing: float = 0.0
    rows: Annotated[int, CaseKey("rows", "Rows")]
    row_spacing: Annotated[float, CaseKey("row_spacing", "Row spacing l", "length")]
    free_length: Annotated[float, CaseKey("free_length", "Free length L", "length", "outer row to support")]
    modulus: Annotated[float, CaseKey("modulus", "Sheet's modulus", "stress")]
    rivet_modulus: Annotated[float | None, CaseKey("rivet_modulus", "Rivet's modulus", "stress", "the sheet's")] = None
    flexibility: Annotated[Literal["huth", "swift"], CaseKey("flexibility", "Rivet flexibility by")] = "huth"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 2 <= self.rows <= _MOST_ROWS:
            raise FliError(f"A lap joint here has 2 to {_MOST_ROWS} rows.")
        require_modulus(self.modulus, self.rivet_modulus)
        if self.free_length < 2 * self.diameter:
            raise FliError("The free length must be at least two diameters. It runs to the sheet's support or grip.")
        if self.row_spacing <= self.diameter:
            raise FliError("The holes overlap: the rows must be more than one diameter apart.")

    @property
    def load_shares(self) -> FloatArray:
        sheet = self.thickness, self.modulus
        formula = huth_flexibility if self.flexibility == "huth" else swift_flexibility
        rivet = formula(self.diameter, self.rivet_modulus or self.modulus, sheet, sheet)
        return row_shares(self.rows, rivet, self.row_spacing / (self.modulus * self.width * self.thickness))

    def bending_factor(self, stress: Floats) -> FloatArray:
        return bending_factor(
            stress, self.modulus, self.thickness, (self.rows - 1) * self.row_spacing, self.free_length
        )

    def under(self, highest: float, progress: Progress) -> Self:
        share, bending = float(self.load_shares[0]), float(self.bending_factor(highest))
        return replace(self, tension=1 - share, bearing=share * self.width / self.diameter, bending=bending)

    @property
    def has_extra_part(self) -> bool:
        return True

    def extra_scale(self, loads: FloatArray) -> FloatArray:
        """Bending does not rise in step with the load. This is what it has beyond its share at the highest one."""
        return np.asarray(loads * (self.bending_factor(loads) - self.bending))
