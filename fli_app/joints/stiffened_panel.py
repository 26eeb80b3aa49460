"""A centre crack in a stiffened panel: its K, the loads on stiffeners and rivets, and arrest (Yuen 2006, chapter 5).

Every length of the crack here is its half length. C is the stiffeners' factor: K over that of the bare sheet.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from typing_extensions import override

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.common.units import MPA_PER_KSI
from fli_app.fracture.engine.strength import FailureCriterion, ResidualStrength
from fli_app.fracture.geometry import NEAR_EDGE, describe_out_of_range, require_modulus
from fli_app.fracture.intensity_table import are_table_lengths
from fli_app.fracture.keys import CaseKey
from fli_app.fracture.through_cracks import MiddleCrack
from fli_app.joints.fasteners import swift_flexibility
from fli_app.joints.stiffeners import StiffenerResponse, Stiffening, stiffener_response

_BAYS = 3  # a crack is followed over so many pitches from its middle
_WELD_PITCH = 0.01  # of the stiffeners' pitch: a weld is taken as rivets this close
_SHORTEST_CRACK = 1e-3  # of the rivet pitch: the first length that is solved
_ARREST_SCAN_POINTS = 3000
_PASCALS_PER_KSI = MPA_PER_KSI * 1e6


class CrackArrest(NamedTuple):
    """What becomes of a crack that has begun to run.

    It stops at `length`, which is None if it does not stop. `strength` is the highest stress at which it can stop.
    """

    length: float | None
    strength: float


@dataclass(frozen=True, kw_only=True)
class StiffenedPanel(MiddleCrack):
    """A sheet with evenly spaced stiffeners across its crack, which are welded unless they have a `rivet_pitch`.

    The load is the sheet's stress far from the crack. C comes from displacement compatibility, or else from a `table`
    of half lengths and the C at each.
    """

    key = "stiffened-panel"
    title = "Stiffened panel"
    length_name = "half length a"
    formula = "K = C σ √(π a sec(π a / W)), with the stiffeners' C by displacement compatibility or from your table"

    thickness: Annotated[float, CaseKey("thickness", "Thickness t", "length")]
    modulus: Annotated[float, CaseKey("modulus", "Sheet's modulus", "stress")]
    pitch: Annotated[float, CaseKey("pitch", "Stiffener pitch b", "length")]
    centre: Annotated[
        Literal["between", "on-intact", "on-broken"],
        CaseKey("centre", "The crack's middle is"),
    ] = "between"
    area: Annotated[float, CaseKey("area", "Stiffener's area", "area")]
    stiffener_modulus: Annotated[
        float | None, CaseKey("stiffener_modulus", "Stiffener's modulus", "stress", hint="if empty: as the sheet")
    ] = None
    offset: Annotated[
        float | None, CaseKey("offset", "Offset of the stiffener's centroid", "length", hint="if empty: a flat strap")
    ] = None
    gyration: Annotated[
        float | None,
        CaseKey("gyration", "Stiffener's radius of gyration", "length", hint="if empty: a flat strap"),
    ] = None
    tensile_strength: Annotated[
        float | None,
        CaseKey("tensile_strength", "Stiffener's tensile strength", "stress", hint="if empty: not checked"),
    ] = None
    rivet_pitch: Annotated[float | None, CaseKey("rivet_pitch", "Rivet pitch p", "length", hint="if empty: welded")] = (
        None
    )
    rivet_diameter: Annotated[
        float | None, CaseKey("rivet_diameter", "Rivet diameter", "length", hint="if empty: welded")
    ] = None
    flange: Annotated[float | None, CaseKey("flange", "Flange thickness", "length", hint="if empty: rigid rivets")] = (
        None
    )
    rivet_strength: Annotated[
        float | None, CaseKey("rivet_strength", "Rivet's shear strength", "force", hint="if empty: not checked")
    ] = None
    density: Annotated[float | None, CaseKey("density", "Density, kg/m³", hint="optional: gives crack speed")] = None
    table: tuple[tuple[float, ...], tuple[float, ...]] | None = None

    @override
    def __post_init__(self) -> None:
        super().__post_init__()
        require_modulus(self.modulus, self.stiffener_modulus)
        if (self.offset is None) != (self.gyration is None):
            raise FliError("A stiffener that stands off the sheet needs both its offset and its radius of gyration.")
        self._check_rivets()
        if not self.stiffener_positions.size:
            raise FliError("No stiffener lies within the panel. Check the width and the pitch.")
        if self.table:
            lengths, factors = self.table
            if not (are_table_lengths(lengths) and 0 < min(factors) <= 5):
                raise FliError(
                    "A table of C needs two rows or more, with rising lengths and each C a factor such as 0.8."
                )

    def _check_rivets(self) -> None:
        if (self.rivet_pitch is None) != (self.rivet_diameter is None):
            raise FliError("Rivets need both their pitch and their diameter. Leave both out for a welded stiffener.")
        if not self.rivet_pitch and (self.flange or self.rivet_strength):
            raise FliError("A flange thickness and a rivet's strength are for rivets. Give their pitch and diameter.")
        if self.rivet_pitch and (self.rivet_diameter or 0) >= min(self.rivet_pitch, self.pitch):
            raise FliError("The rivet holes overlap: their diameter must be below both pitches.")
        if self.rivet_pitch and not self.pitch / 200 <= self.rivet_pitch <= 2 * self.pitch:
            raise FliError("The rivet pitch must be from 1/200 of the stiffener pitch to twice that. Check the units.")

    @cached_property
    def stiffener_positions(self) -> FloatArray:
        """The distances from the crack's middle to the stiffeners on one side that bear on the crack."""
        first = 0.5 if self.centre == "between" else 0.0  # in pitches
        places = self.pitch * (np.arange(_BAYS + 2) + first)
        return places[places <= self.half_width]

    @property
    @override
    def longest(self) -> float:
        if self.table:
            lengths, _ = self.table
            return min(self.half_width, lengths[-1])
        return min(self.half_width, _BAYS * self.pitch)

    @property
    @override
    def shortest(self) -> float:
        if self.table:
            lengths, _ = self.table
            return lengths[0]
        return 0.0

    @property
    @override
    def reach(self) -> tuple[float, ...]:
        return (min(self.longest, NEAR_EDGE * self.half_width),)

    @property
    @override
    def knots(self) -> tuple[float, ...]:
        """The table's lengths, or the end of the last bay. There are none if C is known up to the panel's edge."""
        if self.longest >= self.half_width:
            return ()
        if self.table:
            lengths, _ = self.table
            return lengths
        return (self.longest,)

    @property
    def modulus_ratio(self) -> float:
        """The stiffeners' modulus over the sheet's."""
        return (self.stiffener_modulus or self.modulus) / self.modulus

    @property
    def effective_area(self) -> float:
        """The area of a flat strap that is as stiff as the stiffener, which bends if it stands off the sheet."""
        eccentricity = (self.offset or 0) / (self.gyration or 1)
        return self.area / (1 + eccentricity**2)

    @property
    def stiffening_ratio(self) -> float:
        """μ, the stiffeners' share of the panel's stiffness."""
        return 1 / (1 + self.pitch * self.thickness / (self.effective_area * self.modulus_ratio))

    @cached_property
    def response(self) -> StiffenerResponse:
        """C and the loads on the stiffeners and the rivets, in an infinite sheet under a stress of 1."""
        rivet_pitch = self.rivet_pitch or _WELD_PITCH * self.pitch
        lengths = self._lengths_to_solve(rivet_pitch)
        if not self.table:
            return self._by_compatibility(rivet_pitch, lengths)

        table_lengths, table_factors = self.table
        rows_in_reach = [length for length in table_lengths if length <= lengths[-1]]
        lengths = np.union1d(lengths[lengths >= self.shortest], rows_in_reach)
        factor = np.interp(lengths, table_lengths, table_factors)
        if self.centre == "on-broken":  # C alone says nothing of the load that a broken stiffener sheds
            computed = self._by_compatibility(rivet_pitch, np.maximum(lengths, _SHORTEST_CRACK * rivet_pitch))
            return computed._replace(factor=factor)
        # Yuen's estimates from C, eq. 5-11 as corrected.
        # `stiffener_and_rivet_loads` multiplies them by the width factor.
        extra_force = math.sqrt(2) * lengths * self.thickness * np.maximum(1 - factor, 0)
        return StiffenerResponse(
            lengths, factor, concentration=1 + extra_force / self.area, rivet_force=0.6 * extra_force
        )

    @property
    def efficiency(self) -> float:
        """One over the least C, up to half a pitch past the first stiffener that the crack meets."""
        response = self.response
        first_stiffener = self.pitch / 2 if self.centre == "between" else self.pitch
        end = max(first_stiffener + self.pitch / 2, response.lengths[0])
        return 1 / float(response.factor[response.lengths <= end].min())

    @override
    def prepared_for(self, highest_load: float, progress: Progress) -> Self:
        progress("Sharing the load with the stiffeners", 0, 0)
        _ = self.response  # the long work, which is cached
        return self

    def stiffener_factor(self, length: Floats) -> FloatArray:
        """Return C at this half length."""
        return np.asarray(np.interp(length, self.response.lengths, self.response.factor))

    @override
    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        return np.asarray(
            stress * self.stiffener_factor(length) * np.sqrt(math.pi * length) * self.finite_width_factor(length)
        )

    def stiffener_and_rivet_loads(self, length: Floats) -> tuple[FloatArray, FloatArray]:
        """Return the highest stress in a stiffener, and the highest force on a rivet, under a load of 1."""
        response = self.response
        width_factor = self.finite_width_factor(length)
        concentration = np.interp(length, response.lengths, response.concentration)
        stiffener_stress = self.modulus_ratio * (1 + width_factor * (concentration - 1))
        rivet_force = width_factor * np.interp(length, response.lengths, response.rivet_force)
        return np.asarray(stiffener_stress), np.asarray(rivet_force)

    @override
    def other_limits(self, sizes: FloatArray) -> dict[str, FloatArray]:
        stiffener_stress, rivet_force = self.stiffener_and_rivet_loads(sizes[0])
        limits: dict[str, FloatArray] = {}
        if self.tensile_strength:
            limits[FailureCriterion.STIFFENER] = self.tensile_strength / np.maximum(stiffener_stress, 1e-12)
        if self.rivet_strength:
            limits[FailureCriterion.RIVET] = self.rivet_strength / np.maximum(rivet_force, 1e-12)
        return limits

    @override
    def yield_share(self, sizes: FloatArray) -> FloatArray:
        of_bare_sheet = super().yield_share(sizes)
        if self.centre != "on-broken":
            return of_bare_sheet
        # The sheet also carries what the broken stiffener sheds.
        shed_share = self.area * self.modulus_ratio / self._sheet_area
        return np.asarray(of_bare_sheet / (1 + shed_share))

    @override
    def gross_stress(self, force: float) -> float:
        """Turn a force on the whole panel into the sheet's stress. The stiffeners carry their share."""
        on_bare_sheet = super().gross_stress(force)
        if self.centre == "between":
            stiffener_count = 2 * math.floor(self.half_width / self.pitch + 0.5)
        else:
            stiffener_count = 2 * math.floor(self.half_width / self.pitch) + 1
        return on_bare_sheet / (1 + stiffener_count * self.area * self.modulus_ratio / self._sheet_area)

    @override
    def out_of_range_phrases(self, sizes: FloatArray) -> list[str]:
        highest = 0.95 if self.table else 0.6  # the C that is worked out is that of an infinite sheet
        return describe_out_of_range("2a/W", sizes / self.half_width, 0, highest) + super().out_of_range_phrases(sizes)

    def arrest(self, strength: ResidualStrength, start: float, stress: float) -> CrackArrest:
        """Find where a crack that runs from the half length `start`, under this stress, can stop.

        Its kinetic energy is neglected. It stops only while the stiffeners and the rivets hold. It is not followed past
        a weld, whose stiffener it would cut.
        """
        end = self.reach[0]
        if not (self.rivet_pitch or self.table):
            welds_ahead = self.stiffener_positions[self.stiffener_positions > start]
            end = min([end, *welds_ahead])
        lengths = np.linspace(start, end, _ARREST_SCAN_POINTS)[1:]

        limits = []
        for criterion, limit in strength.by_criterion(lengths[None]).items():
            if criterion in (FailureCriterion.TOUGHNESS, FailureCriterion.FEDDERSEN):
                limits.append(limit)  # the sheet's resistance to fracture can recover as the crack runs
            else:
                limits.append(np.minimum.accumulate(limit))  # what has failed on the way stays failed
        arrest_strengths = np.min(limits, axis=0)

        highest = float(arrest_strengths.max())
        if highest > stress:
            first_stop = (arrest_strengths > stress).argmax()
            return CrackArrest(length=float(lengths[first_stop]), strength=highest)
        return CrackArrest(length=None, strength=highest)

    def crack_speed(self, critical: float, length: float) -> float | None:
        """Return the speed in m/s of a crack that has run from its `critical` length, or None without a density."""
        if not self.density:
            return None
        sound_speed = math.sqrt(self.modulus * _PASCALS_PER_KSI / self.density)
        return 0.38 * sound_speed * (1 - critical / length)

    @property
    def _sheet_area(self) -> float:
        return 2 * self.half_width * self.thickness

    def _by_compatibility(self, rivet_pitch: float, lengths: FloatArray) -> StiffenerResponse:
        """Scale the panel to a sheet whose modulus and thickness are 1, solve it, and scale the rivets' force back."""
        thickness = self.thickness
        diameter = self.rivet_diameter or rivet_pitch / math.pi  # the second is for the rivets that stand for a weld
        rivet_flexibility = 0.0
        if self.flange:
            sheet = (thickness, 1)
            flange = (self.flange, self.modulus_ratio)
            rivet_modulus = 1  # the sheet's
            rivet_flexibility = thickness * swift_flexibility(diameter, rivet_modulus, sheet, flange)
        stiffening = Stiffening(
            places=self.stiffener_positions,
            rigidity=self.effective_area * self.modulus_ratio / thickness,
            load=self.area * self.modulus_ratio / thickness,
            rivet_pitch=rivet_pitch,
            rivet_radius=diameter / 2,
            flexibility=rivet_flexibility,
            broken=self.centre == "on-broken",
        )
        response = stiffener_response(stiffening, lengths)
        return response._replace(rivet_force=response.rivet_force * thickness)

    def _lengths_to_solve(self, rivet_pitch: float) -> FloatArray:
        """Return half lengths from near 0 to the crack's reach, which crowd round each stiffener."""
        end = self.reach[0]
        longest_step = self.pitch / 40
        lengths = [_SHORTEST_CRACK * rivet_pitch]
        while lengths[-1] < end:
            to_nearest_stiffener = float(np.abs(self.stiffener_positions - lengths[-1]).min())
            step = min(0.08 * (to_nearest_stiffener + rivet_pitch / 2), longest_step)
            lengths.append(lengths[-1] + step)
        return np.append(lengths[:-1], end)
