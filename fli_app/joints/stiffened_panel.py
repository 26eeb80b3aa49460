"""A centre crack in a stiffened panel: its K, the loads on stiffeners and rivets, and arrest (Yuen 2006, chapter 5)."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np

from fli_app.common.arrays import FloatArray, Floats
from fli_app.common.errors import FliError
from fli_app.common.progress import Progress
from fli_app.common.units import MPA_PER_KSI
from fli_app.fracture.engine.strength import FailureCriterion, ResidualStrength
from fli_app.fracture.geometry import NEAR_EDGE, MiddleCrack, beyond, require_modulus
from fli_app.fracture.keys import CaseKey
from fli_app.joints.fasteners import swift_flexibility
from fli_app.joints.stiffeners import StiffenerResponse, Stiffening, respond

_BAYS = 3  # a crack is followed over so many pitches from its middle
_WELD_PITCH = 0.01  # of the stiffeners' pitch: a weld is rivets this close
_PASCALS_PER_KSI = MPA_PER_KSI * 1e6


class CrackArrest(NamedTuple):
    """Of a crack that has begun to run. It stops at `length`, if at all. `strength` is the most that any stop holds."""

    length: float | None
    strength: float


@dataclass(frozen=True, kw_only=True)
class StiffenedPanel(MiddleCrack):
    """The load is the sheet's stress far from the crack. A `table` has lengths, and the stiffeners' factor at each."""

    key, title, length_name = "stiffened-panel", "Stiffened panel", "half length a"
    formula = "K = C σ √(π a sec(π a / W)), with the stiffeners' C by displacement compatibility or from your table"

    thickness: Annotated[float, CaseKey("thickness", "Thickness t", "length")]
    modulus: Annotated[float, CaseKey("modulus", "Sheet's modulus", "stress")]
    pitch: Annotated[float, CaseKey("pitch", "Stiffener pitch b", "length")]
    centre: Annotated[Literal["between", "on-intact", "on-broken"], CaseKey("centre", "The crack's middle is")] = (
        "between"
    )
    area: Annotated[float, CaseKey("area", "Stiffener's area", "area")]
    stiffener_modulus: Annotated[float | None, CaseKey("stiffener_modulus", "Its modulus", "stress", "the sheet's")] = (
        None
    )
    offset: Annotated[float | None, CaseKey("offset", "Its centroid's offset", "length", "a flat strap")] = None
    gyration: Annotated[float | None, CaseKey("gyration", "Its radius of gyration", "length", "a flat strap")] = None
    tensile_strength: Annotated[
        float | None, CaseKey("tensile_strength", "Its tensile strength", "stress", "not checked")
    ] = None
    rivet_pitch: Annotated[float | None, CaseKey("rivet_pitch", "Rivet pitch p", "length", "welded")] = None
    rivet_diameter: Annotated[float | None, CaseKey("rivet_diameter", "Rivet diameter", "length", "welded")] = None
    flange: Annotated[float | None, CaseKey("flange", "Flange thickness", "length", "rigid rivets")] = None
    rivet_strength: Annotated[
        float | None, CaseKey("rivet_strength", "Rivet's shear strength", "force", "not checked")
    ] = None
    density: Annotated[float | None, CaseKey("density", "Density, kg/m³", hint="for the crack's speed")] = None
    table: tuple[tuple[float, ...], tuple[float, ...]] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_modulus(self.modulus, self.stiffener_modulus)
        if (self.offset is None) != (self.gyration is None):
            raise FliError("A stiffener that stands off the sheet needs both its offset and its radius of gyration.")
        if (self.rivet_pitch is None) != (self.rivet_diameter is None):
            raise FliError("Rivets need both their pitch and their diameter. Leave both out for a welded stiffener.")
        if not self.rivet_pitch and (self.flange or self.rivet_strength):
            raise FliError("A flange thickness and a rivet's strength are for rivets. Give their pitch and diameter.")
        if self.rivet_pitch and (self.rivet_diameter or 0) >= min(self.rivet_pitch, self.pitch):
            raise FliError("The rivet holes overlap: their diameter must be below both pitches.")
        if self.rivet_pitch and not self.pitch / 200 <= self.rivet_pitch <= 2 * self.pitch:
            raise FliError("The rivet pitch must be from 1/200 of the stiffener pitch to twice that. Check the units.")
        if not self.places.size:
            raise FliError("No stiffener lies within the panel. Check the width and the pitch.")
        lengths, factors = self.table or ((0, 1), (1, 1))
        if len(lengths) < 2 or lengths[0] < 0 or any(a >= b for a, b in pairwise(lengths)) or not 0 < min(factors) <= 5:
            raise FliError("A table of C needs two rows or more, with rising lengths and each C a factor such as 0.8.")

    @cached_property
    def places(self) -> FloatArray:
        """Of the stiffeners on one side that bear on the crack."""
        places = self.pitch * (np.arange(_BAYS + 2) + 0.5 * (self.centre == "between"))
        return places[places <= self.half_width]

    @property
    def longest(self) -> float:
        return min(self.half_width, self.table[0][-1] if self.table else _BAYS * self.pitch)

    @property
    def shortest(self) -> float:
        return self.table[0][0] if self.table else 0.0

    @property
    def reach(self) -> tuple[float, ...]:
        return (min(self.longest, NEAR_EDGE * self.half_width),)

    @property
    def knots(self) -> tuple[float, ...]:
        return (self.table[0] if self.table else (self.longest,)) if self.longest < self.half_width else ()

    @property
    def modulus_ratio(self) -> float:
        return (self.stiffener_modulus or self.modulus) / self.modulus

    @property
    def effective_area(self) -> float:
        return self.area / (1 + ((self.offset or 0) / (self.gyration or 1)) ** 2)

    @property
    def stiffening_ratio(self) -> float:
        """μ: the stiffeners' share of the panel's stiffness."""
        return 1 / (1 + self.pitch * self.thickness / (self.effective_area * self.modulus_ratio))

    @cached_property
    def response(self) -> StiffenerResponse:
        """A rivet's force is that under a stress of 1."""
        pitch = self.rivet_pitch or _WELD_PITCH * self.pitch
        lengths = self._lengths(pitch)
        if not self.table:
            return self._compatible(pitch, lengths)
        lengths = np.union1d(lengths[lengths >= self.shortest], [own for own in self.table[0] if own <= lengths[-1]])
        factor = np.interp(lengths, *self.table)
        if self.centre == "on-broken":  # C alone says nothing of the load that a broken stiffener sheds
            return self._compatible(pitch, np.maximum(lengths, 1e-3 * pitch))._replace(factor=factor)
        # Yuen's estimates from C, eq. 5-11 as corrected. `carried` multiplies them by the width factor.
        extra = math.sqrt(2) * lengths * self.thickness * np.maximum(1 - factor, 0)
        return StiffenerResponse(lengths, factor, 1 + extra / self.area, 0.6 * extra)

    @property
    def efficiency(self) -> float:
        """One over the least C at the first stiffener that the crack meets."""
        lengths, factor = self.response[:2]
        first = self.pitch * (0.5 if self.centre == "between" else 1)
        return 1 / float(factor[lengths <= max(first + self.pitch / 2, lengths[0])].min())

    def _compatible(self, rivet_pitch: float, lengths: FloatArray) -> StiffenerResponse:
        diameter, ratio, t = self.rivet_diameter or rivet_pitch / math.pi, self.modulus_ratio, self.thickness
        slip = t * swift_flexibility(diameter, 1, (t, 1), (self.flange, ratio)) if self.flange else 0
        rigidity, load = self.effective_area * ratio / t, self.area * ratio / t
        stiffening = Stiffening(
            self.places, rigidity, load, rivet_pitch, diameter / 2, slip, self.centre == "on-broken"
        )
        found = respond(stiffening, lengths)
        return found._replace(rivet_force=found.rivet_force * t)

    def under(self, highest: float, progress: Progress) -> Self:
        progress("Sharing the load with the stiffeners", 0, 0)
        assert self.response
        return self

    def factor(self, length: Floats) -> FloatArray:
        return np.asarray(np.interp(length, self.response.lengths, self.response.factor))

    def intensity(self, stress: Floats, length: Floats) -> FloatArray:
        return np.asarray(stress * self.factor(length) * np.sqrt(math.pi * length) * self.width_effect(length))

    def carried(self, length: Floats) -> tuple[FloatArray, FloatArray]:
        """The highest stress in a stiffener, and force on a rivet, under a load of 1."""
        lengths, _, concentration, force = self.response
        more = self.width_effect(length)
        stress = self.modulus_ratio * (1 + more * (np.interp(length, lengths, concentration) - 1))
        return np.asarray(stress), np.asarray(more * np.interp(length, lengths, force))

    def other_limits(self, sizes: FloatArray) -> dict[str, FloatArray]:
        limits = zip(
            (FailureCriterion.STIFFENER, FailureCriterion.RIVET),
            (self.tensile_strength, self.rivet_strength),
            self.carried(sizes[0]),
            strict=True,
        )
        return {name: strength / np.maximum(load, 1e-12) for name, strength, load in limits if strength}

    def yield_share(self, sizes: FloatArray) -> FloatArray:
        """The sheet also carries what a broken stiffener sheds."""
        shed = self.area * self.modulus_ratio * (self.centre == "on-broken") / (2 * self.half_width * self.thickness)
        return np.asarray(super().yield_share(sizes) / (1 + shed))

    def gross_stress(self, force: float) -> float:
        sheet = super().gross_stress(force)
        count = 2 * math.floor(self.half_width / self.pitch + 0.5 * (self.centre == "between")) + (
            self.centre != "between"
        )
        return sheet / (1 + count * self.area * self.modulus_ratio / (2 * self.half_width * self.thickness))

    def outside_range(self, sizes: FloatArray) -> list[str]:
        """The stiffeners' factor is that of an infinite sheet."""
        return beyond("2a/W", sizes / self.half_width, 0, 0.95 if self.table else 0.6) + super().outside_range(sizes)

    def arrest(self, strength: ResidualStrength, start: float, stress: float) -> CrackArrest:
        """The crack's kinetic energy is neglected. It stops only while the stiffeners and the rivets hold.

        It is not followed past a weld, whose stiffener it would cut.
        """
        welds = self.places[(self.places > start) & (not (self.rivet_pitch or self.table))]
        lengths = np.linspace(start, min([self.reach[0], *welds]), 3000)[None, 1:]
        found = strength.by_criterion(lengths)
        sheet = [found.pop(own) for own in (FailureCriterion.TOUGHNESS, FailureCriterion.FEDDERSEN) if own in found]
        held = np.min([*sheet, *map(np.minimum.accumulate, found.values())], axis=0)
        return CrackArrest(
            float(lengths[0, (held > stress).argmax()]) if held.max() > stress else None, float(held.max())
        )

    def crack_speed(self, critical: float, length: float) -> float | None:
        """Of a running crack, in m/s."""
        return self.density and 0.38 * math.sqrt(self.modulus * _PASCALS_PER_KSI / self.density) * (
            1 - critical / length
        )

    def _lengths(self, rivet_pitch: float) -> FloatArray:
        """They crowd round each stiffener."""
        end, lengths = self.reach[0], [1e-3 * rivet_pitch]
        while lengths[-1] < end:
            nearest = float(np.abs(self.places - lengths[-1]).min())
            lengths.append(lengths[-1] + min(0.08 * (nearest + rivet_pitch / 2), self.pitch / 40))
        return np.append(lengths[:-1], end)
