# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The loop over load cycles. Cython compiles this file, which also runs as it is.

The loop knows no geometry. Its caller gives each tip a short segment of growth, over which K is linear in the growth.
The rate, the tips and the loop share one file so that they call each other in C.

Throughout, `peak` and `valley` are the gross stresses of a cycle, and `k` is K under a stress of 1. A pass is one
trip through all the levels of the load.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import ceil, exp, floor, log, sqrt

COMPILED = cython.compiled

# Why `Stepper.advance` has returned.
GOING = 0  # it has used its budget of steps
ARRIVED = 1  # a tip has reached the end of its segment
ARRESTED = 2  # the crack has stopped growing
OUT_OF_CYCLES = 3
WAKE_DUE = 4  # the strip-yield model must be solved before the next cycle

_INFINITY = cython.declare(cython.double, np.inf)
_NO_GROWTH = cython.declare(cython.double, -1000.0)  # stands for the logarithm of a rate of 0
_MOST_LOG_RATE = cython.declare(cython.double, 100.0)  # keeps a rate finite
_MOST_RATE_CHANGE = cython.declare(cython.double, 0.003)  # relative, over half a step of an integration
_MOST_PASS_CHANGE = cython.declare(cython.double, 0.01)  # relative, of the growth in a pass, over a skip
_MOST_IDLE_PASSES = cython.declare(cython.int, 2)  # after more passes in a row without growth, the crack is arrested


@cython.final
@cython.cclass
class Rate:
    """A rate law in the form that the loop evaluates: ln(da/dN) from the law's `LawTerms`, which has the formula."""

    log_k: cython.double[:, ::1]
    log_rates: cython.double[::1]
    ratio_places: cython.double[::1]  # −ln(1 − R) of each row of `log_k`
    opening: cython.double[::1]
    is_paris: cython.bint
    has_closure: cython.bint
    intercept: float  # this and `slope` are those of a Paris law's line
    slope: float
    ratio_power: float
    threshold: float
    p: float
    toughness: float
    q: float

    def __init__(self, terms: Any) -> None:
        self.log_k = np.array(terms.log_k, float)
        self.log_rates = np.array(terms.log_rates, float)
        self.ratio_places = -np.log1p(-np.array(terms.ratios, float))
        self.opening = np.array(terms.opening or [0], float)
        self.has_closure = terms.opening is not None
        self.ratio_power = terms.ratio_power
        self.threshold = terms.threshold
        self.p = terms.p
        self.toughness = terms.toughness
        self.q = terms.q

        is_one_line = np.size(terms.log_k) == 2
        self.is_paris = is_one_line and not (terms.opening or self.ratio_power or self.threshold or self.q)
        self.slope = (terms.log_rates[1] - terms.log_rates[0]) / (terms.log_k[0][1] - terms.log_k[0][0])
        self.intercept = terms.log_rates[0] - self.slope * terms.log_k[0][0]

    @cython.ccall
    @cython.exceptval(check=False)
    def log_at(self, k_max: float, k_min: float, applied_k_max: float) -> float:
        """Return ln(da/dN) for a cycle of K from `k_min` to `k_max`.

        An interaction may have changed those two. It is `applied_k_max` that is set against the toughness.
        """
        delta_k: float = k_max - max(k_min, 0.0)
        if delta_k <= 0:
            return _NO_GROWTH
        if self.is_paris:
            return self.intercept + self.slope * log(delta_k)

        ratio: float = k_min / k_max
        law_range: float = k_max - k_min if self.has_closure else delta_k
        if law_range <= self.threshold:
            return _NO_GROWTH

        log_factors: float = 0
        if self.p:
            log_factors += self.p * log(1 - self.threshold / law_range)
        if self.q:
            log_factors -= self.q * log(max(1 - applied_k_max / self.toughness, 1e-9))
        if self.ratio_power:
            log_factors -= self.ratio_power * log(delta_k / k_max)

        # With closure, only the range above the opening K counts. Its share of Kmax is a line below R = 0, and a
        # cubic above.
        if self.has_closure and ratio < 0:
            delta_k = k_max * (1 - self.opening[0] - self.opening[1] * max(ratio, -2.0))
        elif self.has_closure:
            opening_share: float = self.opening[0] + ratio * (
                self.opening[1] + ratio * (self.opening[2] + ratio * self.opening[3])
            )
            delta_k = min(delta_k, k_max * max(1 - opening_share, 1e-16))
        return log_factors + self._line(log(delta_k), (k_max - k_min) / k_max)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _line(self, log_delta_k: float, one_less_ratio: float) -> float:
        """Read ln(da/dN) off the law's points, at this ln ΔK and this 1 − R."""
        # Find the rows on each side of the load ratio, and the share of the way from one to the next.
        row: cython.Py_ssize_t = 0
        next_row: cython.Py_ssize_t = 0
        share: float = 0
        if len(self.ratio_places) > 1:
            place: float = -log(one_less_ratio)
            while row + 2 < len(self.ratio_places) and self.ratio_places[row + 1] <= place:
                row += 1
            next_row = row + 1
            share = (place - self.ratio_places[row]) / (self.ratio_places[next_row] - self.ratio_places[row])
            share = min(max(share, 0.0), 1.0)

        # Bisect the blend of those two rows for the points on each side of ΔK.
        low: cython.Py_ssize_t = 0
        high: cython.Py_ssize_t = len(self.log_rates) - 1
        while high - low > 1:
            middle: cython.Py_ssize_t = (low + high) // 2
            if (1 - share) * self.log_k[row, middle] + share * self.log_k[next_row, middle] <= log_delta_k:
                low = middle
            else:
                high = middle

        left: float = (1 - share) * self.log_k[row, low] + share * self.log_k[next_row, low]
        right: float = (1 - share) * self.log_k[row, high] + share * self.log_k[next_row, high]
        rise: float = self.log_rates[high] - self.log_rates[low]
        return self.log_rates[low] + rise * (log_delta_k - left) / (right - left)


@cython.cclass
class Tip:
    """A crack tip that remembers no load. Each load interaction is a subclass that remembers some."""

    law: Rate

    # The current segment of growth. See `begin_segment`.
    start: float
    room: float
    k_start: float
    k_slope: float
    k_cross_slope: float
    shift: float
    grown = cython.declare(cython.double, visibility="readonly")  # since the start of the segment

    pause: float  # a length at which the stepper must stop, after a whole cycle
    peak_shift: float  # the parts of `shift` that the current peak and valley get
    valley_shift: float
    pass_growth: float  # so far in this pass
    last_pass_growth: float
    renewed: cython.bint  # whether a load of this pass has renewed what the tip remembers

    def __init__(self, terms: Any) -> None:
        self.law = Rate(terms)
        self.pass_growth = self.last_pass_growth = 0
        self.renewed = False
        self.pause = _INFINITY
        self.peak_shift = self.valley_shift = 0
        self.begin_segment(start=0, room=0, k=0, k_slope=0, k_cross_slope=0, shift=0)

    def begin_segment(
        self, start: float, room: float, k: float, k_slope: float, k_cross_slope: float, shift: float
    ) -> None:
        """Let the tip grow by `room` from the length `start`, where its K under a stress of 1 is `k`.

        That K changes by `k_slope` with this tip's growth, and by `k_cross_slope` with the other tip's.
        `shift` is a stress that adds to the loads, and stands for the part of K that is not in step with them.
        """
        self.start = start
        self.room = room
        self.k_start = k
        self.k_slope = k_slope
        self.k_cross_slope = k_cross_slope
        self.shift = shift
        self.grown = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def log_rate(self, peak: float, valley: float, k: float, length: float) -> float:
        """Return ln(da/dN) under this cycle."""
        return self.law.log_at(peak * k, valley * k, peak * k)

    @cython.cfunc
    @cython.exceptval(check=False)
    def remember(self, peak: float, valley: float, k: float, length: float) -> cython.void:
        """Take note of a cycle."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def carry(self, length: float, growth: float, scale: float) -> cython.void:
        """Move what the tip remembers along with it over a skip of passes, while plastic zones grow by `scale`."""


@cython.cclass
class ZoneTip(Tip):
    """A tip that remembers how far a plastic zone has reached. A zone is `zone_scale` · K² long."""

    zone_scale: float
    boundary: float  # the crack length at which the farthest zone ends

    def __init__(self, terms: Any, zone_scale: float) -> None:
        Tip.__init__(self, terms)
        self.zone_scale = zone_scale
        self.boundary = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def remember(self, peak: float, valley: float, k: float, length: float) -> cython.void:
        reach: float = length + self.zone_scale * (peak * k) * (peak * k)
        if peak > 0 and reach >= self.boundary:
            self.boundary = reach
            self.renewed = True

    @cython.cfunc
    @cython.exceptval(check=False)
    def carry(self, length: float, growth: float, scale: float) -> cython.void:
        if self.renewed:
            self.boundary = max(self.boundary, length + growth + (self.boundary - length) * scale)


@cython.final
@cython.cclass
class WheelerTip(ZoneTip):
    """A tip under Wheeler's model: the rate is multiplied by (zone ÷ what is left of an earlier zone)^exponent."""

    exponent: float

    def __init__(self, terms: Any, zone_scale: float, exponent: float) -> None:
        ZoneTip.__init__(self, terms, zone_scale)
        self.exponent = exponent

    @cython.cfunc
    @cython.exceptval(check=False)
    def log_rate(self, peak: float, valley: float, k: float, length: float) -> float:
        k_max: float = peak * k
        zone: float = self.zone_scale * k_max * k_max
        unretarded: float = self.law.log_at(k_max, valley * k, k_max)
        to_boundary: float = self.boundary - length
        if 0 < zone < to_boundary:
            return unretarded + self.exponent * log(zone / to_boundary)
        return unretarded


@cython.final
@cython.cclass
class WillenborgTip(ZoneTip):
    """A tip under the generalised Willenborg model: inside an earlier zone, Kmax and Kmin are lowered alike."""

    shut_off: float
    threshold: float

    def __init__(self, terms: Any, zone_scale: float, shut_off: float, threshold: float) -> None:
        ZoneTip.__init__(self, terms, zone_scale)
        self.shut_off = shut_off
        self.threshold = threshold

    @cython.cfunc
    @cython.exceptval(check=False)
    def log_rate(self, peak: float, valley: float, k: float, length: float) -> float:
        k_max: float = peak * k
        k_min: float = valley * k
        k_to_boundary: float = sqrt(max(self.boundary - length, 0.0) / self.zone_scale)
        shortfall: float = k_to_boundary - k_max
        if shortfall <= 0 or k_max <= self.threshold:
            return self.law.log_at(k_max, k_min, k_max)
        relief: float = shortfall * (1 - self.threshold / k_max) / (self.shut_off - 1)
        least_k_min: float = min(k_min * (1 - relief / k_max), 0.0)  # the relief adds no compression
        return self.law.log_at(k_max - relief, max(k_min - relief, least_k_min), k_max)


@cython.final
@cython.cclass
class YuenTip(ZoneTip):
    """A tip under Yuen's modified Wheeler model, which is for overloads on a constant base load.

    Each overload leaves a plastic zone, and a shorter delay zone that is `delay_scale` · K² long.
    """

    exponent: float
    delay_scale: float
    base_peak: float
    base_valley: float

    # The latest overload. Its plastic zone ends at `boundary`.
    overload_length: float
    overload_range: float  # of K
    delay_boundary: float
    earlier_boundary: float  # the farthest boundary of the overloads before it

    # The overload of the net-section rule. None that comes at a greater length retards more than this one would.
    limit_length: float
    limit_k_max: float
    limit_range: float

    def __init__(
        self, terms: Any, zone_scale: float, delay_scale: float, exponent: float, base: tuple[float, float], limit: Any
    ) -> None:
        """`base` is the base load's peak and valley, and `limit` is a `NetSectionOverload`."""
        ZoneTip.__init__(self, terms, zone_scale)
        self.delay_scale = delay_scale
        self.exponent = exponent
        self.base_peak, self.base_valley = base
        self.limit_length = limit.length
        self.limit_k_max = limit.k_max
        self.limit_range = limit.k_range
        self.overload_length = self.overload_range = self.delay_boundary = self.earlier_boundary = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def log_rate(self, peak: float, valley: float, k: float, length: float) -> float:
        k_max: float = peak * k
        k_min: float = valley * k
        if peak > self.base_peak or self.boundary <= length:
            return self.law.log_at(k_max, k_min, k_max)

        to_boundary: float = self.boundary - length
        to_delay_end: float = self.delay_boundary - length
        after_latest: float = self._after_overload(k_max, k_min, to_boundary, to_delay_end, self.overload_range, length)
        if self.overload_length <= self.limit_length:
            return after_latest

        k_squared: float = self.limit_k_max * self.limit_k_max
        to_boundary = self.limit_length + self.zone_scale * k_squared - length
        to_delay_end = self.limit_length + self.delay_scale * k_squared - length
        after_limit: float = self._after_overload(k_max, k_min, to_boundary, to_delay_end, self.limit_range, length)
        return max(after_latest, after_limit)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _after_overload(
        self, k_max: float, k_min: float, to_boundary: float, to_delay_end: float, overload_range: float, length: float
    ) -> float:
        """Return ln(da/dN) of a base cycle after an overload (Yuen 2006, eq. 7-1 to 7-11).

        `to_boundary` and `to_delay_end` are the distances from the tip to the ends of the overload's two zones.
        """
        zone: float = self.zone_scale * k_max * k_max
        zone_share: float = zone / max(to_boundary, zone)
        delay: float = max(1.0, to_delay_end / (self.delay_scale * k_max * k_max))
        delta_k: float = k_max - max(k_min, 0.0)
        acceleration: float = 1 + (overload_range / delta_k - 1) * self._power(1 - 1 / delay)
        least_interaction: float = self._power(zone / max(self.earlier_boundary - length, zone))
        interaction: float = 1 - (1 - least_interaction) * self._power(1 - zone_share * delay)
        unretarded: float = self.law.log_at(k_max * acceleration, k_min * acceleration, k_max)
        return unretarded + self.exponent * log(zone_share * delay) + log(max(interaction, 1e-300))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _power(self, share: float) -> float:
        """Raise a share to the model's exponent. A share that is not positive gives 0."""
        return exp(self.exponent * log(share)) if share > 0 else 0.0

    @cython.cfunc
    @cython.exceptval(check=False)
    def remember(self, peak: float, valley: float, k: float, length: float) -> cython.void:
        if peak > self.base_peak:
            k_squared: float = (peak * k) * (peak * k)
            self.earlier_boundary = max(self.earlier_boundary, self.boundary)
            self.overload_length = length
            self.boundary = length + self.zone_scale * k_squared
            self.delay_boundary = length + self.delay_scale * k_squared
            self.overload_range = (peak - max(self.base_valley, 0.0)) * k

    @cython.cfunc
    @cython.exceptval(check=False)
    def carry(self, length: float, growth: float, scale: float) -> cython.void:
        if self.earlier_boundary <= self.boundary:
            carried: float = length + growth + (self.earlier_boundary - length) * scale
            self.earlier_boundary = max(self.earlier_boundary, carried)
        self.boundary = length + growth + (self.boundary - length) * scale
        self.delay_boundary = length + growth + (self.delay_boundary - length) * scale
        self.overload_length += growth
        self.overload_range *= sqrt(scale)


@cython.final
@cython.cclass
class ClosureTip(Tip):
    """A tip under the strip-yield model, which gives it an opening stress.

    Only the part of a cycle above the opening stress counts, and it is read off the law at the law's own R.
    """

    law_ratio: float
    law_open_share: float  # the share of the maximum over which the crack was open, in the law's tests
    opening: float

    # The loads for which `opening` holds.
    floor: float
    ceiling: float
    least_peak: float
    most_valley: float

    # The loads since `open_at`. Each is infinite until there is such a load.
    lowest_peak = cython.declare(cython.double, visibility="readonly")
    highest_peak = cython.declare(cython.double, visibility="readonly")
    highest_valley = cython.declare(cython.double, visibility="readonly")
    # The lowest valleys before and after the highest peak last came.
    valley_before = cython.declare(cython.double, visibility="readonly")
    valley_after = cython.declare(cython.double, visibility="readonly")

    def __init__(self, terms: Any, law_ratio: float, law_opening: float) -> None:
        """`law_opening` is the opening stress over the maximum, under constant amplitude at `law_ratio`."""
        Tip.__init__(self, terms)
        self.law_ratio = law_ratio
        self.law_open_share = 1 - law_opening
        self.open_at(opening=0, floor=0, ceiling=0, pause=0)

    @property
    def length(self) -> float:
        return self.start + self.grown

    @property
    def unit_intensity(self) -> float:
        """K under a stress of 1."""
        return _unit_intensity(self, self.grown, 0.0)

    def open_at(self, opening: float, floor: float, ceiling: float, pause: float) -> None:
        """Set the opening stress. It holds up to the length `pause`, and for loads from `floor` to `ceiling`."""
        self.opening = opening
        self.floor = floor
        self.ceiling = ceiling
        self.pause = pause
        self.highest_peak = self.highest_valley = self.least_peak = -_INFINITY
        self.lowest_peak = self.valley_before = self.valley_after = self.most_valley = _INFINITY

    def expect_level(self, least_peak: float, most_valley: float) -> None:
        """Tie the opening stress to one level of load, so that it does not hold for a smaller cycle either."""
        self.least_peak = least_peak
        self.most_valley = most_valley

    @cython.ccall
    @cython.exceptval(check=False)
    def is_due(self, peak: float, valley: float) -> cython.bint:
        """Whether the wake must be solved before this cycle. A peak above the ceiling gets a solution to itself."""
        if self.start + self.grown >= self.pause or valley < self.floor or self.highest_peak > self.ceiling:
            return True
        if peak < self.least_peak or valley > self.most_valley:
            return True
        return peak > self.ceiling and self.highest_peak > -_INFINITY

    @cython.cfunc
    @cython.exceptval(check=False)
    def log_rate(self, peak: float, valley: float, k: float, length: float) -> float:
        # The Kmax of a cycle of the law's tests that has the same range above its opening stress.
        law_k_max: float = (peak - max(self.opening, valley)) * k / self.law_open_share
        if law_k_max > 0:
            return self.law.log_at(law_k_max, law_k_max * self.law_ratio, peak * k)
        return _NO_GROWTH

    @cython.cfunc
    @cython.exceptval(check=False)
    def remember(self, peak: float, valley: float, k: float, length: float) -> cython.void:
        self.lowest_peak = min(self.lowest_peak, peak)
        self.highest_valley = max(self.highest_valley, valley)
        if peak >= self.highest_peak:
            self.highest_peak = peak
            self.valley_before = min(self.valley_before, self.valley_after, valley)
            self.valley_after = _INFINITY
        else:
            self.valley_after = min(self.valley_after, valley)


@cython.final
@cython.cclass
class Stepper:
    """Takes one tip or two through levels of load, over and over. A level is so many cycles from valley to peak.

    A level of many cycles is integrated. If `may_skip`, so are passes that each grow the crack by almost the same.
    """

    peaks: cython.const[cython.double][:]
    valleys: cython.const[cython.double][:]
    counts: cython.const[cython.double][:]
    peak_scales: cython.const[cython.double][:]
    valley_scales: cython.const[cython.double][:]
    has_shifts: cython.bint
    first: Tip
    second: Tip  # the same object as `first`, if there is only one tip
    has_two_tips: cython.bint
    closure_tip: ClosureTip | None  # the first tip, if it has a wake
    may_skip: cython.bint
    most_cycles: float
    pass_cycles: float

    level: cython.Py_ssize_t  # the index of the current level
    level_cycles: float  # the cycles of that level that are done
    stride: float  # the cycles in the last step of an integration
    skipped_passes: float  # in the last skip
    idle_passes: cython.int  # in a row, without growth
    cycles = cython.declare(cython.double, visibility="readonly")

    def __init__(self, levels: Any, scales: Any, tips: Any, most_cycles: float, may_skip: bool) -> None:
        """`scales` is None, or two arrays that say how much of a tip's shift each peak and each valley gets."""
        self.peaks, self.valleys, self.counts = levels
        self.has_shifts = scales is not None
        # Without shifts the scales are never read, so any arrays will do.
        self.peak_scales, self.valley_scales = scales or (levels.peaks, levels.valleys)
        self.first = tips[0]
        self.second = tips[len(tips) - 1]  # negative indices are turned off in this file
        self.has_two_tips = len(tips) > 1
        self.closure_tip = tips[0] if isinstance(tips[0], ClosureTip) else None
        self.may_skip = may_skip
        self.most_cycles = most_cycles
        self.pass_cycles = float(levels.counts.sum())
        self.level = self.idle_passes = 0
        self.cycles = self.level_cycles = self.skipped_passes = 0
        self.stride = most_cycles

    @property
    def next_valley(self) -> float:
        """The valley of the cycle before which `advance` has stopped, because the wake is due."""
        return self.valleys[self.level]

    def leap(self, cycles: float, growth: float, in_level: cython.bint) -> float:
        """Add whole cycles, and their share of this growth of a single tip, as far as they fit. Returns that growth.

        They are taken from the current level if they are `in_level`. Otherwise they stand for parts of whole passes.
        """
        fitting: float = min(cycles, cycles * (self.first.room - self.first.grown) / growth)
        fitting = min(fitting, self.most_cycles - self.cycles)
        if in_level:
            fitting = min(fitting, self.counts[self.level] - self.level_cycles - 1) if self.level_cycles > 0 else 0.0
        fitting = max(floor(fitting), 0.0)
        if in_level:
            self.level_cycles += fitting
        self.cycles += fitting
        self.first.grown += growth * fitting / cycles
        return growth * fitting / cycles

    def advance(self, budget: cython.Py_ssize_t, strict: cython.bint) -> int:
        """Grow the crack until a tip has used its room, or for `budget` steps. Returns why it stopped.

        Unless `strict`, a skip of passes may go a little beyond the room.
        """
        for _ in range(budget):
            if self.has_shifts and self.level < len(self.peaks):
                self.scale_shifts(self.peak_scales[self.level], self.valley_scales[self.level])

            if self.level == len(self.peaks):  # a pass has ended
                self.level = 0
                if self.first.pass_growth or self.second.pass_growth:
                    self.idle_passes = 0
                else:
                    self.idle_passes += 1
                if self.idle_passes > _MOST_IDLE_PASSES:
                    return ARRESTED
                self._skip_passes(strict)
            elif self.closure_tip is not None and self.closure_tip.is_due(
                self.peaks[self.level], self.valleys[self.level]
            ):
                return WAKE_DUE
            elif self.counts[self.level] == 1:
                self.apply(self.peaks[self.level], self.valleys[self.level])
                self.level += 1
            else:
                self._integrate(self.peaks[self.level], self.valleys[self.level], self.counts[self.level])

            if self.first.grown >= self.first.room or self.second.grown >= self.second.room:
                return ARRIVED
            if self.cycles >= self.most_cycles:
                return OUT_OF_CYCLES
        return GOING

    @cython.ccall
    @cython.exceptval(check=False)
    def scale_shifts(self, at_peak: float, at_valley: float) -> cython.void:
        """Say how much of each tip's shift the next peak and the next valley get."""
        self.first.peak_shift = self.first.shift * at_peak
        self.first.valley_shift = self.first.shift * at_valley
        self.second.peak_shift = self.second.shift * at_peak
        self.second.valley_shift = self.second.shift * at_valley

    @cython.ccall
    @cython.exceptval(check=False)
    def apply(self, peak: float, valley: float) -> cython.void:
        """Apply one cycle."""
        first_rate: float = _rate(self.first, peak, valley, self.first.grown, self.second.grown)
        second_rate: float = 0.0
        if self.has_two_tips:
            second_rate = _rate(self.second, peak, valley, self.second.grown, self.first.grown)
        self._remember(peak, valley)
        self._grow(first_rate, second_rate, 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _integrate(self, peak: float, valley: float, count: float) -> cython.void:
        """Take one step of the midpoint rule through a level, short enough for the rates to change little."""
        first_rate: float = _rate(self.first, peak, valley, self.first.grown, self.second.grown)
        second_rate: float = 0.0
        if self.has_two_tips:
            second_rate = _rate(self.second, peak, valley, self.second.grown, self.first.grown)

        if self.level_cycles == 0 and count > 1:  # a level's first cycle can change what the rest meet
            self.level_cycles = min(1.0, self._times_in_room(first_rate, second_rate))
            self.stride = self.most_cycles
            self._remember(peak, valley)
            self._grow(first_rate, second_rate, self.level_cycles)
            return

        cycles_to_pause: float = max(ceil(self._times_to_pause(first_rate)), 1.0)
        cycles_left: float = min(count - self.level_cycles, self.most_cycles - self.cycles, cycles_to_pause)
        cycles: float = min(cycles_left, self._times_in_room(first_rate, second_rate), 2 * self.stride)
        least_cycles: float = max(1.0, 1e-9 * cycles)
        while cycles > least_cycles:  # halve the step until the rates at its middle are near those at its start
            first_halfway: float = self.first.grown + first_rate * cycles / 2
            second_halfway: float = self.second.grown + second_rate * cycles / 2
            first_middle_rate: float = _rate(self.first, peak, valley, first_halfway, second_halfway)
            second_middle_rate: float = 0.0
            if self.has_two_tips:
                second_middle_rate = _rate(self.second, peak, valley, second_halfway, first_halfway)
            change: float = abs(first_middle_rate - first_rate) + abs(second_middle_rate - second_rate)
            if change <= _MOST_RATE_CHANGE * (first_rate + second_rate):
                if cycles >= self._times_in_room(first_rate, second_rate):
                    cycles *= 1.01  # so that a step to the segment's end still gets there at the middle's rates
                first_rate = first_middle_rate
                second_rate = second_middle_rate
                cycles = min(cycles_left, self._times_in_room(first_rate, second_rate), cycles)
                break
            cycles /= 2

        self.stride = max(cycles, least_cycles) if first_rate + second_rate > 0 else self.most_cycles
        last_cycle: float = min(cycles, 1.0)
        self._grow(first_rate, second_rate, cycles - last_cycle)
        self._remember(peak, valley)  # the last cycle leaves its mark before it grows the crack
        self._grow(first_rate, second_rate, last_cycle)
        self.level_cycles += cycles
        if self.level_cycles >= count * (1 - 1e-15):
            self.level += 1
            self.level_cycles = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _skip_passes(self, strict: cython.bint) -> cython.void:
        """Carry the last pass's growth on over many passes, with the trend that it has had since the last skip."""
        passes_between: float = self.skipped_passes + 1  # from the end of one stepped pass to the end of the next
        first_per_pass: float = self.first.pass_growth
        first_trend: float = (first_per_pass - self.first.last_pass_growth) / passes_between
        second_per_pass: float = 0.0
        second_trend: float = 0.0
        if self.has_two_tips:
            second_per_pass = self.second.pass_growth
            second_trend = (second_per_pass - self.second.last_pass_growth) / passes_between

        passes: float = min(
            4 * passes_between,  # a trend is trusted only a few times as far as it was measured
            _MOST_PASS_CHANGE * (first_per_pass + second_per_pass) / max(abs(first_trend) + abs(second_trend), 1e-300),
            self._times_in_room(first_per_pass, second_per_pass) * (0.9 if strict else 1.02),
            self._times_to_pause(first_per_pass) - 1,  # a whole pass is stepped next, so that the tip meets every load
            (self.most_cycles - self.cycles) / self.pass_cycles,
        )
        passes = floor(passes) if self.may_skip and passes >= 2 else 0.0
        self.skipped_passes = passes
        if passes:
            first_growth: float = passes * (first_per_pass + first_trend * (passes + 1) / 2)
            second_growth: float = passes * (second_per_pass + second_trend * (passes + 1) / 2)
            _carry(self.first, first_growth, self.second.grown, second_growth)
            if self.has_two_tips:
                _carry(self.second, second_growth, self.first.grown, first_growth)
            first_rate: float = first_growth / passes / self.pass_cycles
            second_rate: float = second_growth / passes / self.pass_cycles
            self._grow(first_rate, second_rate, passes * self.pass_cycles)

        self.second.last_pass_growth = second_per_pass
        self.first.last_pass_growth = first_per_pass  # last, because a single tip is both
        self.first.pass_growth = self.second.pass_growth = 0
        self.first.renewed = self.second.renewed = False

    @cython.cfunc
    @cython.exceptval(check=False)
    def _times_in_room(self, first_growth: float, second_growth: float) -> float:
        """How often these growths fit into the rooms that are left; a hair more, so that one is used up."""
        first_times: float = (self.first.room - self.first.grown) / max(first_growth, 1e-200)
        second_times: float = (self.second.room - self.second.grown) / max(second_growth, 1e-200)
        return (1 + 1e-12) * min(first_times, second_times)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _times_to_pause(self, growth: float) -> float:
        """How often this growth fits before the first tip's pause."""
        return min(self.first.pause - self.first.start - self.first.grown, 1e100) / max(growth, 1e-200)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _remember(self, peak: float, valley: float) -> cython.void:
        """Have each tip take note of a cycle."""
        k: float
        length: float
        if self.has_two_tips:
            k = _unit_intensity(self.second, self.second.grown, self.first.grown)
            length = self.second.start + self.second.grown
            self.second.remember(peak + self.second.peak_shift, valley + self.second.valley_shift, k, length)
        k = _unit_intensity(self.first, self.first.grown, self.second.grown)
        length = self.first.start + self.first.grown
        self.first.remember(peak + self.first.peak_shift, valley + self.first.valley_shift, k, length)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _grow(self, first_rate: float, second_rate: float, cycles: float) -> cython.void:
        self.cycles += cycles
        self.first.grown += first_rate * cycles
        self.first.pass_growth += first_rate * cycles
        if self.has_two_tips:
            self.second.grown += second_rate * cycles
            self.second.pass_growth += second_rate * cycles


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _unit_intensity(tip: Tip, grown: float, other_grown: float) -> float:
    """Return a tip's K under a stress of 1, once it and the other tip have grown so far into their segments."""
    return max(tip.k_start + tip.k_slope * grown + tip.k_cross_slope * other_grown, 1e-100)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _rate(tip: Tip, peak: float, valley: float, grown: float, other_grown: float) -> float:
    """Return a tip's da/dN under a cycle, once it and the other tip have grown so far into their segments."""
    k: float = _unit_intensity(tip, grown, other_grown)
    log_rate: float = tip.log_rate(peak + tip.peak_shift, valley + tip.valley_shift, k, tip.start + grown)
    return exp(min(log_rate, _MOST_LOG_RATE))


@cython.cfunc
@cython.exceptval(check=False)
def _carry(tip: Tip, growth: float, other_grown: float, other_growth: float) -> cython.void:
    """Move what a tip remembers over a skip of passes. Plastic zones grow as K², and at most fourfold."""
    k_before: float = _unit_intensity(tip, tip.grown, other_grown)
    k_after: float = _unit_intensity(tip, tip.grown + growth, other_grown + other_growth)
    rise: float = min(k_after / k_before, 2.0)
    tip.carry(tip.start + tip.grown, growth, rise * rise)
