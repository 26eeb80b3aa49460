"""What a crack study stores of its result. Stresses are in ksi, at the coupon site."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

_Stress = Annotated[float, Field(gt=0)]
_Crossings = Annotated[float, Field(ge=0)]


class StudyResult(BaseModel):
    """A crack's life under the traffic of the day, and under lighter and heavier traffic.

    The table of lives lets the interval follow the bridge's traffic on any laptop, at once, without the case's files
    and whatever later versions of the models do. `lives[i][j]` is the crossings left at `stress_ranges[j]`, if the part
    must stand `heaviest_stresses[i]` at any time.
    """

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    headlines: tuple[str, ...]  # as the engineer saw them
    warnings: tuple[str, ...]
    location: str | None  # the critical location that gave the stress factor, if one did
    stress_factor: float = Field(gt=0)
    inspection_factor: float = Field(ge=1)
    interval_crossings: (
        _Crossings  # as the engineer saw it. Other traffic can shorten the interval, but not lengthen it
    )
    interval_days: Annotated[float, Field(ge=0)] | None  # the same; None if the pace of use was not known
    stated_heaviest_stress: _Stress | None  # that of the case's heaviest vehicle, if it names one
    stress_ranges: tuple[_Stress, ...] = Field(min_length=2)
    heaviest_stresses: tuple[_Stress, ...] = Field(min_length=1)
    lives: tuple[tuple[_Crossings, ...], ...]

    @model_validator(mode="after")
    def _require_whole_table(self) -> Self:
        for stresses in (self.stress_ranges, self.heaviest_stresses):
            if any(lower >= higher for lower, higher in pairwise(stresses)):
                raise ValueError("the stresses do not rise")
        if [len(row) for row in self.lives] != [len(self.stress_ranges)] * len(self.heaviest_stresses):
            raise ValueError("the table of lives does not match its stresses")
        return self


def read_study_result(text: str) -> StudyResult | None:
    """Read a stored result, or return None if it cannot be read."""
    try:
        return StudyResult.model_validate_json(text)
    except ValueError:
        return None
