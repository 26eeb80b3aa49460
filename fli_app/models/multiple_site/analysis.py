"""The numbers of a finished multiple-site run, in inches and ksi. Its words, JSON and figures are made from these."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fli_app.common.arrays import FloatArray
from fli_app.fracture.materials import Material
from fli_app.joints.multiple_site import HolePopulation
from fli_app.joints.shakedown import LocalStress
from fli_app.models.multiple_site.case_keys import MultipleSiteCase


class BreakthroughChances(NamedTuple):
    """The probability that a hole has broken through: if it stays dry, if it pits, and over both kinds of hole."""

    dry: float
    pitted: float | None
    overall: float


class BreakthroughCurves(NamedTuple):
    """The `BreakthroughChances` at each of a run's counts of cycles. Without corrosion, `pitted` is None."""

    dry: FloatArray
    pitted: FloatArray | None
    overall: FloatArray

    def at(self, index: int) -> BreakthroughChances:
        pitted = None if self.pitted is None else float(self.pitted[index])
        return BreakthroughChances(float(self.dry[index]), pitted, float(self.overall[index]))


@dataclass(frozen=True)
class RowAnalysis:
    """How the holes of a row break through, in closed form and by Monte Carlo."""

    case: MultipleSiteCase
    material: Material
    local_stress: LocalStress
    holes: HolePopulation
    cycles: FloatArray  # rising, with the end of service among them
    closed_form: BreakthroughCurves
    simulated: BreakthroughCurves
    depths: FloatArray
    chance_of_exceeding: FloatArray  # each of the depths, at a dry hole at the end of service

    @property
    def closed_form_at_service(self) -> BreakthroughChances:
        return self.closed_form.at(self._end_of_service)

    @property
    def simulated_at_service(self) -> BreakthroughChances:
        return self.simulated.at(self._end_of_service)

    @property
    def _end_of_service(self) -> int:
        return int(np.searchsorted(self.cycles, self.case.service_cycles))
