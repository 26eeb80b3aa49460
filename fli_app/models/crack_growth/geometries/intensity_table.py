"""The geometry whose K, or whose geometry factor β, comes from the user's table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from typing_extensions import override

from fli_app.charts.sketch import Pencil
from fli_app.common.errors import FliWarning
from fli_app.common.progress import Progress
from fli_app.common.units import Units
from fli_app.exchange.cases.quantities import File, ForceOrStress, IntensityUnit, LengthUnit
from fli_app.exchange.curves.reader import read_pairs
from fli_app.exchange.units import Measure
from fli_app.fracture.geometry import Geometry
from fli_app.fracture.intensity_table import IntensityTable
from fli_app.fracture.through_cracks import CentreCrack
from fli_app.models.case_schema import labelled, section_for
from fli_app.models.context import RunContext
from fli_app.models.crack_growth.analysis import CrackAnalysis
from fli_app.models.crack_growth.details import RunDetails
from fli_app.models.crack_growth.geometries.interface import GeometrySection


class _IntensityTableSection(GeometrySection):
    file: File = labelled("File", "lengths, then K or β")
    length_unit: LengthUnit = labelled("Unit of the table's lengths")
    values: Literal["beta", "K"] = labelled("The table gives")
    k_unit: IntensityUnit | None = labelled("Unit of the table's K", "only for a table of K", None)
    reference_load: ForceOrStress | None = labelled("Load for the table's K", "only for a table of K", None)

    @override
    def problem(self) -> str | None:
        keys_of_k = [key for key in (self.k_unit, self.reference_load) if key is not None]
        if len(keys_of_k) != (2 if self.values == "K" else 0):
            return "needs k_unit and reference_load for a table of K, and takes neither for one of beta."
        return None

    @override
    def build(self, context: RunContext) -> Geometry:
        is_beta = self.values == "beta"
        path = context.input_file(self.file)
        curve = read_pairs(
            path,
            is_beta=is_beta,
            length_unit=self.length_unit,
            intensity_unit=self.k_unit,
            reference_load=self._reference_loads(),
        )
        context.input_warnings += curve.warnings
        lengths, values = curve.grid
        if self.k_unit and self.reference_load:
            plate = CentreCrack(**self.physics_arguments())  # only to turn a force into a stress
            values = values / self.k_unit / self.reference_load.gross_stress(plate)
        lengths = lengths / self.length_unit
        return IntensityTable(
            **self.physics_arguments(), lengths=tuple(lengths.tolist()), values=tuple(values.tolist()), is_beta=is_beta
        )

    def _reference_loads(self) -> dict[Measure, float]:
        """Give the reference load as the case does, and as a force and a stress if the case has the sizes for that."""
        load = self.reference_load
        if load is None:
            return {}
        plate = CentreCrack(**self.physics_arguments())
        if not (plate.width and plate.thickness):
            return {Measure.FORCE if load.is_force else Measure.STRESS: load.value}
        stress = load.gross_stress(plate)
        return {Measure.STRESS: stress, Measure.FORCE: stress * plate.width * plate.thickness}

    @override
    def details(self, analysis: CrackAnalysis, progress: Progress) -> RunDetails:
        table = analysis.problem.geometry
        assert isinstance(table, IntensityTable)
        return _IntensityTableDetails(analysis, table)


@dataclass(frozen=True)
class _IntensityTableDetails(RunDetails):
    table: IntensityTable

    @override
    def warnings(self, units: Units) -> Iterator[FliWarning]:
        if self.table.is_coarse(self.analysis.problem.start, self.analysis.final_length):
            message = "β changes by over a quarter between two rows of the table. Add rows there."
            yield FliWarning("coarse_table", message)


def _sketch(pencil: Pencil, _table: Mapping[str, Any]) -> None:
    pencil.arrow((70, 106), (250, 106))
    pencil.arrow((70, 106), (70, 8))
    pencil.text((246, 116), "a")
    pencil.text((42, 16), "K or β")
    points = [(90, 84), (120, 64), (155, 56), (195, 44), (225, 20)]
    pencil.polyline(points, "accent", width=1.6)
    for point in points:
        pencil.circle(point, radius=2.5, colour="accent", fill="accent", width=1.6)


INTENSITY_TABLE = section_for(IntensityTable, _IntensityTableSection, _sketch)
