"""The geometries whose K is one handbook formula."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from typing_extensions import override

from fli_app.charts.sketch import Pencil
from fli_app.common.errors import FliWarning
from fli_app.common.units import Units
from fli_app.fracture.surface_crack import SurfaceCrack
from fli_app.fracture.through_cracks import CentreCrack, CompactTension, EdgeCrack, HoleCrack
from fli_app.models.case_schema import section_for
from fli_app.models.crack_growth.details import RunDetails
from fli_app.models.crack_growth.geometries.interface import GeometrySection, open_hole_warnings
from fli_app.models.facts import Fact


def _sketch_pulled_plate(pencil: Pencil) -> None:
    pencil.plate((50, 15), width=200, height=96)
    for x in range(70, 240, 40):
        pencil.tension(x)
    pencil.text((246, 6), "σ")
    pencil.dimension((50, 36), (250, 36), "W", name_first=True)


def _sketch_centre_crack(pencil: Pencil, _table: Mapping[str, Any]) -> None:
    _sketch_pulled_plate(pencil)
    pencil.crack((105, 63), (195, 63))
    pencil.line((150, 52), (150, 84), "muted", width=0.6)
    pencil.dimension((150, 76), (195, 76), "a")


CENTRE_CRACK = section_for(CentreCrack, GeometrySection, _sketch_centre_crack)


def _sketch_edge_crack(pencil: Pencil, _table: Mapping[str, Any]) -> None:
    _sketch_pulled_plate(pencil)
    pencil.crack((50, 63), (115, 63))
    pencil.dimension((50, 76), (115, 76), "a")


EDGE_CRACK = section_for(EdgeCrack, GeometrySection, _sketch_edge_crack)


class _CompactTensionDetails(RunDetails):
    @override
    def warnings(self, units: Units) -> Iterator[FliWarning]:
        """Apply the size check of ASTM E647, to the crack as well as to the ligament."""
        problem = self.analysis.problem
        if not problem.yield_strength:
            return
        k_max = self.analysis.unit_intensities[0] * problem.loads.highest
        least_size = 4 / math.pi * (k_max / problem.yield_strength) ** 2
        lengths = self.analysis.growth.lengths
        is_too_plastic = np.minimum(lengths, problem.geometry.longest - lengths) < least_size
        if is_too_plastic.any():
            length = units.length.fine_text(float(lengths[is_too_plastic.argmax()]))
            yield FliWarning(
                "too_plastic",
                f"From a crack of {length} on, the specimen yields too much for K to be valid (ASTM E647).",
            )


class _CompactTensionSection(GeometrySection):
    details_type = _CompactTensionDetails


def _sketch_compact_tension(pencil: Pencil, _table: Mapping[str, Any]) -> None:
    pencil.plate((80, 4), width=150, height=118)
    pencil.rectangle((80, 60), width=50, height=6, fill="window")
    pencil.crack((130, 63), (170, 63))
    for pin_y, arrow_y in ((36, 9), (90, 117)):
        pencil.hole((110, pin_y), radius=9)
        pencil.arrow((110, pin_y), (110, arrow_y))
    pencil.text((97, 15), "P")
    pencil.dimension((110, 52), (230, 52), "W", name_first=True)
    pencil.dimension((110, 74), (170, 74), "a")


COMPACT_TENSION = section_for(CompactTension, _CompactTensionSection, _sketch_compact_tension)


class _HoleCrackDetails(RunDetails):
    @override
    def warnings(self, units: Units) -> Iterator[FliWarning]:
        return open_hole_warnings(self.analysis)


class _HoleCrackSection(GeometrySection):
    details_type = _HoleCrackDetails


def _sketch_hole_crack(pencil: Pencil, table: Mapping[str, Any]) -> None:
    _sketch_pulled_plate(pencil)
    left_end = 98 if table.get("two_cracks") else 150
    pencil.crack((left_end, 70), (202, 70))
    pencil.hole((150, 70), radius=22)
    pencil.dimension((128, 70), (172, 70), "D", name_first=True)
    pencil.dimension((172, 82), (202, 82), "a")


HOLE_CRACK = section_for(HoleCrack, _HoleCrackSection, _sketch_hole_crack)


class _SurfaceCrackDetails(RunDetails):
    @override
    def facts(self, units: Units) -> Iterator[Fact | str]:
        depth, half_length = self.analysis.growth.sizes[:, -1]
        yield Fact("Half length c at the end", units.length.fine_text(half_length))
        yield Fact("Shape a ÷ c at the end", f"{depth / half_length:.2f}")


class _SurfaceCrackSection(GeometrySection):
    details_type = _SurfaceCrackDetails


def _sketch_surface_crack(pencil: Pencil, _table: Mapping[str, Any]) -> None:
    pencil.plate((30, 26), width=230, height=52)
    pencil.crack_face((145, 78), width=110, height=60, start_degrees=0, span_degrees=180)
    pencil.dimension((30, 18), (260, 18), "W", name_first=True)
    pencil.dimension((270, 26), (270, 78), "t")
    pencil.dimension((145, 48), (145, 78), "a")
    pencil.dimension((145, 87), (200, 87), "c")
    pencil.text((150, 115), "The cross-section through the crack", "muted")


SURFACE_CRACK = section_for(SurfaceCrack, _SurfaceCrackSection, _sketch_surface_crack)
