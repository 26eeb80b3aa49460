"""The result of a rate fit, as `fli run` prints it."""

from dataclasses import dataclass

from typing_extensions import override

from fli_app.common.errors import FliWarning
from fli_app.common.json_values import JsonObject
from fli_app.common.units import METRIC, Units
from fli_app.fracture.specimen_fits import FitStudy
from fli_app.models.interface import Result, TextTable
from fli_app.models.rate_fit.json_output import study_as_json
from fli_app.services.lab import fits
from fli_app.services.lab.fit_warnings import study_warnings


@dataclass(frozen=True)
class RateFitResult(Result):
    """A fitted law. It is always given in m/cycle and MPa√m, whichever units are asked for."""

    study: FitStudy
    file_warnings: list[FliWarning]

    @override
    def text(self, units: Units) -> list[str | TextTable]:
        return [
            fits.formula_text(self.study.pooled, METRIC),
            TextTable(fits.CONSTANT_COLUMNS, fits.constant_rows(self.study.pooled, METRIC)),
            fits.basis_text(self.study, METRIC),
            TextTable(*fits.member_table(self.study, METRIC)),
        ]

    @override
    def warnings(self, units: Units) -> list[FliWarning]:
        return [*study_warnings(self.study, METRIC), *self.file_warnings]

    @override
    def as_json(self) -> JsonObject:
        return study_as_json(self.study)
