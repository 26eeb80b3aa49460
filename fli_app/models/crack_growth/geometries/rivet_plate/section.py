"""The `[geometry]` table of a plate with rivet holes, with its sketch."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from typing_extensions import override

from fli_app.charts.sketch import Pencil
from fli_app.common.progress import Progress
from fli_app.joints.rivet_plate import RivetPlate
from fli_app.models.case_schema import section_for
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.crack_growth.details import RunDetails
from fli_app.models.crack_growth.geometries.interface import GeometrySection
from fli_app.models.crack_growth.geometries.rivet_plate.details import RivetPlateDetails
from fli_app.models.published_check import CheckGroup, PublishedCheck


def _element_checks() -> Iterator[PublishedCheck]:
    # Imported here, so that a run without finite elements does not wait for scikit-fem to load.
    from fli_app.models.crack_growth.geometries.rivet_plate import element_checks

    return element_checks.checks()


class _RivetPlateSection(GeometrySection):
    check_groups = (CheckGroup(_element_checks, position=50),)

    @override
    def details(self, analysis: CrackAnalysis, progress: Progress) -> RunDetails:
        plate = analysis.problem.geometry
        assert isinstance(plate, RivetPlate)
        length = float(np.clip(analysis.final_length, plate.solved_lengths[0], plate.solved_lengths[-1]))
        return RivetPlateDetails(analysis, plate, field_length=length, field=plate.solve(length).field())


def _sketch(pencil: Pencil, table: Mapping[str, Any]) -> None:
    pencil.plate((40, 22), width=230, height=82)
    if table.get("held"):
        pencil.line((40, 106), (270, 106), "muted", width=4)
    for y in (34, 63, 92):
        pencil.arrow((40, y), (24, y))
    pencil.text((13, 62), "σ")
    pencil.crack((155, 60), (155, 34))
    for number, x in enumerate((100, 155, 210), start=1):
        pencil.hole((x, 64), radius=10)
        pencil.text((x, 64), str(number))
    pencil.dimension((40, 16), (270, 16), "L", name_first=True)
    pencil.dimension((280, 22), (280, 104), "W")
    pencil.dimension((232, 22), (232, 64), "e")
    pencil.dimension((164, 34), (164, 54), "a")
    pencil.dimension((100, 82), (155, 82), "p")


RIVET_PLATE = section_for(RivetPlate, _RivetPlateSection, _sketch)
