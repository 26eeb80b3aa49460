# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The stresses in a row of rigid-plastic elements between two crack faces. Cython compiles this file.

An element either fills the gap between the faces exactly, or its stress is at a limit. The problem is solved by
principal pivoting. The pivoted matrix is kept, because few elements change their state from one load to the next.
"""

from typing import Any

import cython
import numpy as np

from fli_app.common.errors import FliError

COMPILED = cython.compiled
_CRUSHED = cython.declare(cython.int, -1)  # at its limit in compression
_FILLING = cython.declare(cython.int, 0)  # it fills its gap, at a stress between the limits
_PULLED = cython.declare(cython.int, 1)  # at its limit in tension, which is zero behind the crack's tip
_STRESS_TOLERANCE = cython.declare(cython.double, 1e-7)
_BLOCK_ATTEMPTS = cython.declare(cython.int, 12)  # after so many, elements change their state one at a time
_PIVOTS_BEFORE_RESTART = cython.declare(cython.int, 20_000)  # so that rounding errors cannot build up


@cython.final
@cython.cclass
class Contact:
    """Solves for the stresses in one row of elements, under one load after another.

    Stresses are shares of the flow stress, and positive in tension.
    `compliance[i, j]` is how far a unit stress in element j closes the faces at element i.
    """

    compliance: cython.double[:, ::1]
    tensile_limits: cython.double[::1]
    compressive_limits: cython.double[::1]
    states: cython.int[::1]
    # The tableau turns what is known of each element into what is not: the stress of an element at a limit into how
    # far the faces are closed there, and the other way round for an element that fills its gap.
    # It has a row for each known value, so that the inner loops run along its rows.
    tableau: cython.double[:, ::1]
    known: cython.double[::1]
    unknown: cython.double[::1]
    size: cython.Py_ssize_t
    pivots: cython.int

    def __init__(self, compliance: Any, tensile_limits: Any, compressive_limits: Any) -> None:
        """The compressive limits are sizes, and the caller may change them between two solutions."""
        self.compliance = np.ascontiguousarray(compliance)
        self.tensile_limits = tensile_limits
        self.compressive_limits = compressive_limits
        self.size = len(tensile_limits)
        self.states = np.full(self.size, _FILLING, dtype=np.intc)
        self.known = np.zeros(self.size)
        self.unknown = np.zeros(self.size)
        self._restart()

    def solve(self, free_gaps: cython.double[::1], stresses: cython.double[::1], gaps: cython.double[::1]) -> None:
        """Fill in the `stresses`, and the `gaps` that they leave of the `free_gaps`. Crushing makes a gap negative.

        Elements change their state all at once, and later one at a time, which cannot go round in a circle
        (Murty 1974).
        """
        attempt: cython.Py_ssize_t
        element: cython.Py_ssize_t
        if self.pivots > _PIVOTS_BEFORE_RESTART:
            self._restart()
        for attempt in range(20 * self.size):
            self._evaluate(free_gaps, stresses, gaps)
            changed: cython.bint = False
            for element in range(self.size):
                state: cython.int = self._right_state(element, stresses[element], gaps[element])
                if state != self.states[element]:
                    self._pivot(element)
                    self.states[element] = state
                    changed = True
                    if attempt >= _BLOCK_ATTEMPTS:
                        break
            if not changed:
                return
        raise FliError("Strip yield found no solution for the contact of the faces. Choose another interaction.")

    @cython.cfunc
    def _restart(self) -> cython.void:
        """Build the tableau anew from the compliance, for the present states of the elements."""
        element: cython.Py_ssize_t
        self.pivots = 0
        self.tableau = np.array(np.transpose(self.compliance), order="C")
        for element in range(self.size):
            if self.states[element] == _FILLING:
                self._pivot(element)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _right_state(self, element: cython.Py_ssize_t, stress: float, gap: float) -> cython.int:
        """Return the state that an element should be in, given the stress and the gap that its present state gives."""
        state: cython.int = self.states[element]
        if state != _FILLING:
            is_consistent: cython.bint = gap * state >= -_STRESS_TOLERANCE * self.compliance[element, element]
            return state if is_consistent else _FILLING
        if stress < -self.compressive_limits[element] - _STRESS_TOLERANCE:
            return _CRUSHED
        if stress > self.tensile_limits[element] + _STRESS_TOLERANCE:
            return _PULLED
        return _FILLING

    @cython.cfunc
    @cython.exceptval(check=False)
    def _evaluate(
        self, free_gaps: cython.double[::1], stresses: cython.double[::1], gaps: cython.double[::1]
    ) -> cython.void:
        """Fill in the stresses and gaps that follow if every element is in the right state."""
        element: cython.Py_ssize_t
        for element in range(self.size):
            if self.states[element] == _FILLING:
                self.known[element] = free_gaps[element]
            elif self.states[element] == _CRUSHED:
                self.known[element] = -self.compressive_limits[element]
            else:
                self.known[element] = self.tensile_limits[element]
        self._multiply()
        for element in range(self.size):
            if self.states[element] == _FILLING:
                stresses[element] = self.unknown[element]
                gaps[element] = 0
            else:
                stresses[element] = self.known[element]
                gaps[element] = free_gaps[element] - self.unknown[element]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _multiply(self) -> cython.void:
        """Work out the unknown values from the known ones. Uncompiled, numpy is faster than the loops."""
        if not cython.compiled:
            self.unknown = self.known @ self.tableau
            return
        row: cython.Py_ssize_t
        column: cython.Py_ssize_t
        for column in range(self.size):
            self.unknown[column] = 0
        for row in range(self.size):
            factor: float = self.known[row]
            if factor != 0:
                for column in range(self.size):
                    self.unknown[column] += factor * self.tableau[row, column]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _pivot(self, element: cython.Py_ssize_t) -> cython.void:
        """Exchange what is known of one element with what is not."""
        row: cython.Py_ssize_t
        column: cython.Py_ssize_t
        self.pivots += 1
        diagonal: float = self.tableau[element, element]
        self.tableau[element, element] = 1
        for column in range(self.size):
            self.tableau[element, column] /= diagonal
        for row in range(self.size):
            if row == element:
                continue
            factor: float = self.tableau[row, element]
            self.tableau[row, element] = 0
            if cython.compiled:
                for column in range(self.size):
                    self.tableau[row, column] -= factor * self.tableau[element, column]
            else:
                self.tableau[row] -= factor * self.tableau[element]
