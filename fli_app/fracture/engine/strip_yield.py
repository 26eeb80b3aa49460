"""Strip-yield closure as a load interaction. Any through crack is taken as a centre crack with its length and K."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from typing_extensions import override

from fli_app.common.errors import FliError
from fli_app.fracture.closure import CONSTRAINT
from fli_app.fracture.engine.interaction import Interaction, LoadMemory, require_proportional
from fli_app.fracture.engine.loads import Loads
from fli_app.fracture.engine.strip import INCREMENT, WIDENING
from fli_app.fracture.engine.strip_memory import StripMemory, StripSettings
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.keys import CaseKey
from fli_app.fracture.laws import RateLaw


@dataclass(frozen=True)
class StripYield(Interaction):
    """The strip-yield model of crack closure: Dugdale's strip with a plastic wake (Newman 1981)."""

    key = "strip-yield"
    title = "Strip-yield closure"
    formula = "Only the part of each cycle above the opening stress grows the crack. The plastic wake sets that stress"

    constraint: Annotated[float, CONSTRAINT]
    flow_stress: Annotated[float, CaseKey("flow_stress", "Flow stress", "stress", "mean of yield and ultimate")]
    law_ratio: Annotated[float, CaseKey("law_R", "Load ratio R of the rate law's tests", signed=True)]

    # How finely the model is solved. Tests of its convergence change these in a subclass.
    increment: ClassVar[float] = INCREMENT
    widening: ClassVar[float] = WIDENING

    def __post_init__(self) -> None:
        if not (1 <= self.constraint <= 3 and 0 <= self.law_ratio <= 0.9):
            raise FliError("Strip yield needs an alpha from 1 to 3, and a law that was measured at an R from 0 to 0.9.")

    @override
    def memory(self, law: RateLaw, geometry: Geometry, loads: Loads, start: float) -> LoadMemory:
        if len(geometry.reach) > 1:
            raise FliError("The strip-yield model is for through cracks. Choose Wheeler or Willenborg for this one.")
        require_proportional(self, geometry)
        if not loads.levels.ranges.any():  # no cycle opens the crack, so there is no wake to follow
            return super().memory(law, geometry, loads, start)
        settings = StripSettings(
            constraint=self.constraint,
            flow_stress=self.flow_stress,
            law_ratio=self.law_ratio,
            increment=self.increment,
            widening=self.widening,
        )
        return StripMemory(settings, law, loads, length=start, k=float(geometry.intensity(1.0, start)))
