# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""A strip-yield model of crack closure, after Dugdale 1960 and Newman 1981. Cython compiles this file.

The crack is a centre crack in an infinite sheet. Lengths are shares of its half length, stresses are shares of the flow
stress, and the modulus is 1. Material yields at `constraint` in tension and at −1 in compression. What it has stretched
stays behind the tip as a wake, and props the crack's faces apart.
"""

import math
from typing import Any

import cython
import numpy as np

from fli_app.fracture.engine.contact import Contact
from fli_app.fracture.engine.stretch import Stretch, dugdale_stretch, plastic_zone
from fli_app.fracture.engine.strip_mesh import graded_mesh

COMPILED = cython.compiled
INCREMENT = 0.003  # of the plastic zone: the growth between two solutions, while the loads or the opening change
STEADY_INCREMENTS = 10  # the same in increments, while they do not
WIDENING = 0.3  # of each element over the one before it
_ELEMENTS_IN_INCREMENT = 4  # at the tip
_FINEST_ELEMENT = 2e-8  # rounding errors would swamp the compliance of a finer one
_POINTS_IN_ELEMENT = 4  # at which the stretch is known
_SMALLEST_ZONE = 0.05  # of an earlier zone that the tip is still in. A smaller one is not resolved any finer
_SPARE_ELEMENTS = 14  # a mesh with more than these to spare is replaced
_SETTLING_ROUNDS = 4  # in which a strip gets the wake of constant amplitude
_SETTLING_GROWTH = 1.5  # plastic zones of growth in each round
_LONGEST_STEP = 0.05  # of the plastic zone. More growth is solved in several steps
_MOST_STEPS = 50  # after so many, the wake is steady
_SAME_VALLEY = 0.002  # of the range: a valley that is higher by less counts as the same
_MOST_TRIALS = 12  # for the thickness of the newest wake


@cython.final
@cython.cclass
class Strip:
    """The yielded strip ahead of a crack's tip and the wake behind it, which together give the opening stress.

    A new strip has no wake.
    """

    constraint: float
    increment: float
    widening: float
    ahead: Any  # the `Stretch` ahead of the tip
    wake: Any  # the `Stretch` behind it
    valley: float  # the last valley
    at_tip: float  # the stretch that it left at the tip
    scale: float  # what lengths have been multiplied by since then
    zone = cython.declare(cython.double, visibility="readonly")  # the plastic zone that the elements are sized for
    solutions = cython.declare(cython.long, visibility="readonly")  # how often it has been solved

    mesh: Any
    contact: Any
    behind: cython.Py_ssize_t  # the number of elements behind the tip
    size: cython.Py_ssize_t  # the number on both sides
    edges_behind: cython.double[::1]
    middles_behind: cython.double[::1]
    unit_openings: cython.double[::1]
    contact_weights: cython.double[::1]
    # A value for each element. `uncut` is the stretch before the new wake is cut down to its line.
    uncut: cython.double[::1]
    stretches: cython.double[::1]
    free_gaps: cython.double[::1]
    stresses: cython.double[::1]
    gaps: cython.double[::1]
    openings: cython.double[::1]
    crushed: cython.double[::1]
    bearing_shares: cython.double[::1]
    # Parts of the same arrays, as the arguments of the methods that fill them in or read them.
    contact_arrays: tuple[Any, ...]
    wake_arrays: tuple[Any, ...]
    ahead_arrays: tuple[Any, ...]
    bearing_arrays: tuple[Any, ...]
    sample_arrays: tuple[Any, ...]

    def __init__(self, constraint: float, increment: float = INCREMENT, widening: float = WIDENING) -> None:
        self.constraint = constraint
        self.increment = increment
        self.widening = widening
        self.ahead = Stretch()
        self.wake = Stretch(0.0, 1.0)
        self.valley = self.at_tip = math.inf
        self.scale = 1
        self.zone = 0
        self.solutions = 0
        self.behind = self.size = 0

    @property
    def tip_stretch(self) -> float:
        """Half the thickness of the material at the tip."""
        return self.ahead.at_tip

    @property
    def reversed_zone(self) -> float:
        """How far ahead of the tip the last unloading made the strip yield in compression."""
        is_crushed = np.asarray(self.gaps)[self.behind :] < 0
        crushed_in_a_row = np.logical_and.accumulate(is_crushed).sum()
        return float(self.mesh.edges_ahead[crushed_in_a_row])

    def rescale(self, factor: float) -> None:
        """Multiply every distance and stretch, as when the half length that they are measured in has changed."""
        self.ahead.rescale(factor)
        self.wake.rescale(factor)
        self.scale *= factor

    def leap(self, growth: float, factor: float) -> None:
        """Grow without solving, while the loads stay the same and their plastic zones grow by `factor`.

        The surroundings of the tip only change their scale. The older wake falls behind.
        """
        self.wake.leap(2 * self.ahead.reach, factor, growth)
        self.ahead.rescale(factor)
        self.scale *= factor

    def grow(self, growth: float, peak: float, valley: float) -> float:
        """Grow by so much under cycles between this peak and this valley. Returns the opening stress after them."""
        longest: float = _LONGEST_STEP * self.zone
        if growth <= longest:
            return self._step(growth, peak, valley)
        steps: cython.int = min(math.ceil(growth / longest), _MOST_STEPS)
        for _ in range(steps - 1):
            self._step(min(growth / steps, longest), peak, valley)
        return self._step(min(growth / steps, longest), peak, valley)

    def load(self, peak: float) -> None:
        """Stretch the material ahead of the tip, wherever this peak opens the strip further than earlier ones."""
        zone: float = plastic_zone(peak, self.constraint)
        self.ahead.reach_to(zone)
        self.zone = max(zone, _SMALLEST_ZONE * self.ahead.reach)
        self._fit_mesh()
        spacing: float = self.widening / _POINTS_IN_ELEMENT
        offset: float = self.edges_behind[1] / self.widening
        self.wake.space_points(spacing, offset)
        self.ahead.space_points(spacing, offset)
        self.ahead.yield_to(zone, self.constraint)

    def unload(self, valley: float, growth: float = 0.0, at_old_tip: float = 0.0) -> float:
        """Unload to this valley, and return the opening stress.

        That is the remote stress whose K cancels the K of the contact between the faces.
        `growth` is the length of wake that is new since the last unloading, which left a stretch of `at_old_tip`.
        """
        element: cython.Py_ssize_t
        self.solutions += 1
        self.wake.bearing(*self.bearing_arrays)
        for element in range(self.behind):  # the new wake is about to be cut to a line, which has no steps
            if self.edges_behind[element] < growth:
                self.bearing_shares[element] = 1
        self.ahead.sample(*self.sample_arrays)
        if growth > self.edges_behind[1]:
            self.at_tip = self._new_wake(valley, growth, at_old_tip)
            self.wake.cut_to_line(growth, self.at_tip, at_old_tip)
        else:
            self._solve(valley, 0.0, 0.0, 0.0)
            self.at_tip = (self.stretches[0] + self.gaps[0] + self.stretches[self.behind] + self.gaps[self.behind]) / 2

        for element in range(self.size):
            self.openings[element] = self.stretches[element] + self.gaps[element]
            self.crushed[element] = -self.gaps[element] * self.bearing_shares[element]
        self.wake.crush(*self.wake_arrays)
        self.valley = valley
        self.scale = 1

        opening: float = valley
        for element in range(self.behind):
            opening -= self.contact_weights[element] * self.stresses[element]
        return opening

    def settle(self, peak: float, valley: float) -> float:
        """Give the strip the wake of a crack that has always grown under this cycle. Returns the opening stress."""
        self.load(peak)
        step = STEADY_INCREMENTS * self.increment
        growth = step * min(self.zone, 1.0)
        # The wake of such a crack is a wedge. Each round starts from one as thick as the last round left at the tip.
        for _ in range(_SETTLING_ROUNDS):
            self.wake = Stretch(min(self.tip_stretch, self.at_tip), 1.0)
            opening = self.unload(valley)
            for _ in range(round(_SETTLING_GROWTH / step)):
                self.rescale(1 - growth)
                opening = self.grow(growth, peak, valley)
        return opening

    @cython.cfunc
    def _step(self, growth: float, peak: float, valley: float) -> float:
        """Move the tip forward, and solve one cycle there. Returns the opening stress."""
        at_old_tip: float = min(self.ahead.at_tip, self.at_tip * self.scale)
        if valley > self.valley + _SAME_VALLEY * (peak - valley):
            self._keep_crush_ahead()
        if growth > 0:
            least: float = dugdale_stretch(0.0, plastic_zone(peak, self.constraint), self.constraint)
            self.ahead.break_off(growth, self.wake, least)
        self.load(peak)
        return self.unload(valley, growth, at_old_tip)

    @cython.cfunc
    def _keep_crush_ahead(self) -> cython.void:
        """Record what the last valley crushed ahead of the tip.

        That is needed only before a higher valley. Any other crushes it all again, and more exactly, because the
        elements there grow finer as the tip comes near.
        """
        self.ahead.rescale(1 / self.scale)
        self.ahead.crush(*self.ahead_arrays)
        self.ahead.rescale(self.scale)

    @cython.cfunc
    def _new_wake(self, valley: float, growth: float, at_old_tip: float) -> float:
        """Solve for the stretch that the valley leaves at the tip, and return it.

        Each point of the new wake has been at the tip, and was crushed there. So the new wake runs straight from the
        stretch at the old tip to that at the new one, which in turn depends on how the new wake props the faces.
        The secant method finds the stretch at which the two agree.
        """
        share_of_old: float = self.middles_behind[0] / growth
        tolerance: float = 1e-3 * self.edges_behind[1]
        trial: float = min(at_old_tip, self.uncut[0])
        earlier_trial: float = 0
        earlier_misfit: float = 0
        for attempt in range(_MOST_TRIALS):
            self._solve(valley, growth, trial, at_old_tip)
            line: float = trial + share_of_old * (at_old_tip - trial)
            misfit: float = self.stretches[0] + min(self.gaps[0], 0.0) - line
            if abs(misfit) <= tolerance or attempt == _MOST_TRIALS - 1 or (attempt > 0 and misfit == earlier_misfit):
                break
            change: float = misfit / (1 - share_of_old)
            if attempt > 0:
                change = misfit * (trial - earlier_trial) / (earlier_misfit - misfit)
            earlier_trial = trial
            earlier_misfit = misfit
            trial = max(trial + change, 0.0)
        return trial

    @cython.cfunc
    def _solve(self, valley: float, growth: float, at_tip: float, at_old_tip: float) -> cython.void:
        """Find the stresses, with the new wake cut down to a line. The element at the tip is left for them to crush."""
        element: cython.Py_ssize_t
        for element in range(self.size):
            self.stretches[element] = self.uncut[element]
        for element in range(1, self.behind):
            start: float = self.edges_behind[element]
            if start >= growth:
                break
            end: float = min(self.edges_behind[element + 1], growth)
            line: float = at_tip + (at_old_tip - at_tip) * (start + end) / (2 * growth)
            self.stretches[element] = min(self.uncut[element], line)
        for element in range(self.size):
            self.free_gaps[element] = valley * self.unit_openings[element] - self.stretches[element]
        self.contact.solve(*self.contact_arrays)

    @cython.cfunc
    def _fit_mesh(self) -> cython.void:
        """Keep the mesh, unless it is too coarse or too short, or has many elements to spare."""
        finest: float = max(self.increment * min(self.zone, 1.0) / _ELEMENTS_IN_INCREMENT, _FINEST_ELEMENT)
        log_ratio: float = math.log1p(self.widening)
        behind: cython.Py_ssize_t = math.ceil(math.log1p(self.widening / finest) / log_ratio)
        if behind <= self.behind <= behind + _SPARE_ELEMENTS:
            behind = self.behind
        ahead: cython.Py_ssize_t = math.ceil(math.log1p(self.ahead.reach * math.expm1(behind * log_ratio)) / log_ratio)
        if behind != self.behind or not ahead <= self.size - self.behind <= ahead + _SPARE_ELEMENTS:
            self._use_mesh(behind, ahead + 1)

    def _use_mesh(self, behind: int, ahead: int) -> None:
        """Change to a mesh with so many elements on each side of the tip, and make the arrays that go with it."""
        mesh = self.mesh = graded_mesh(self.widening, behind, ahead)
        self.behind = behind
        self.size = behind + ahead
        self.edges_behind = mesh.edges_behind
        self.middles_behind = mesh.middles_behind
        self.unit_openings = mesh.unit_openings
        self.contact_weights = mesh.contact_weights
        bearing_shares = np.ones(self.size)
        self.bearing_shares = bearing_shares
        tensile_limits = np.repeat([0.0, self.constraint], [behind, ahead])
        self.contact = Contact(mesh.compliance, tensile_limits, compressive_limits=bearing_shares)

        uncut, stretches, free_gaps, stresses, gaps, openings, crushed = np.zeros((7, self.size))
        self.uncut = uncut
        self.stretches = stretches
        self.free_gaps = free_gaps
        self.stresses = stresses
        self.gaps = gaps
        self.openings = openings
        self.crushed = crushed
        elements_behind = (mesh.edges_behind, mesh.middles_behind, openings[:behind])
        self.bearing_arrays = (*elements_behind, uncut[:behind], bearing_shares[:behind])
        self.sample_arrays = (mesh.middles_ahead, uncut[behind:])
        self.contact_arrays = (free_gaps, stresses, gaps)
        self.wake_arrays = (*elements_behind, crushed[:behind])
        self.ahead_arrays = (mesh.edges_ahead, mesh.middles_ahead, openings[behind:], crushed[behind:])
