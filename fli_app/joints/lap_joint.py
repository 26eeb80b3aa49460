"""A corner crack in the outer row of a riveted lap joint, whose stresses follow from its dimensions."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

import numpy as np
from typing_extensions import override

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
    """One column of a lap joint's rivets, as a strip that is one pitch wide. The load is one sheet's gross stress."""

    key = "lap-joint"
    title = "Riveted lap joint"
    formula = "A corner crack in the outer row, with that row's share of the load and the joint's secondary bending"

    width: Annotated[float, CaseKey("width", "Rivet pitch W", "length", hint="across the joint")]
    # These three are not inputs, so they have no case keys. `prepared_for` works them out.
    tension: float = 1.0
    bending: float = 0.0
    bearing: float = 0.0
    rows: Annotated[int, CaseKey("rows", "Rows of rivets")]
    row_spacing: Annotated[float, CaseKey("row_spacing", "Row spacing l", "length")]
    free_length: Annotated[float, CaseKey("free_length", "Free length L", "length", hint="outer row to support")]
    modulus: Annotated[float, CaseKey("modulus", "Sheet's modulus", "stress")]
    rivet_modulus: Annotated[
        float | None,
        CaseKey("rivet_modulus", "Rivet's modulus", "stress", hint="if empty: as the sheet"),
    ] = None
    flexibility: Annotated[Literal["huth", "swift"], CaseKey("flexibility", "Rivet flexibility formula")] = "huth"

    @override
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
        """The share of the load that each row transfers from one sheet to the other."""
        sheet = (self.thickness, self.modulus)
        formula = huth_flexibility if self.flexibility == "huth" else swift_flexibility
        rivet_flexibility = formula(self.diameter, self.rivet_modulus or self.modulus, sheet, sheet)
        sheet_flexibility = self.row_spacing / (self.modulus * self.width * self.thickness)
        return row_shares(self.rows, rivet_flexibility, sheet_flexibility)

    def bending_factor(self, stress: Floats) -> FloatArray:
        """Return the secondary bending over the tension at the outer row, under this gross stress."""
        return bending_factor(
            stress,
            modulus=self.modulus,
            thickness=self.thickness,
            overlap=(self.rows - 1) * self.row_spacing,
            free_length=self.free_length,
        )

    @override
    def prepared_for(self, highest_load: float, progress: Progress) -> Self:
        """Return the joint with the outer row's tension and bearing, and with its bending at the highest load."""
        outer_row_share = float(self.load_shares[0])
        return replace(
            self,
            tension=1 - outer_row_share,
            bearing=outer_row_share * self.width / self.diameter,
            bending=float(self.bending_factor(highest_load)),
        )

    @property
    @override
    def has_extra_part(self) -> bool:
        return True  # bending does not rise in step with the load

    @override
    def extra_scale(self, loads: FloatArray) -> FloatArray:
        """Return the bending stress under each load, less what the bending factor of the highest load would give."""
        return np.asarray(loads * (self.bending_factor(loads) - self.bending))
