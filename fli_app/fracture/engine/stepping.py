# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The loop over load cycles. Cython compiles this file, which also runs as it is.

It knows no geometry. Its caller gives each tip a short stretch, over which K is linear in the growth.
The rate, the tips and the loop share one file so that they call each other in C.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import ceil, exp, floor, log, sqrt

COMPILED = cython.compiled
GOING, ARRIVED, ARRESTED, OUT_OF_CYCLES, WAKE_DUE = range(5)
_INFINITY = cython.declare(cython.double, np.inf)
_NO_GROWTH = cython.declare(cython.double, -1000.0)  # a logarithm of 0
_RATE_CHANGE = cython.declare(cython.double, 0.003)  # at most, over half a step of an integration
_PASS_CHANGE = cython.declare(cython.double, 0.01)  # at most, of the growth in a pass over a skip


@cython.final
@cython.cclass
class Rate:
    """ln(da/dN) by a law's `Terms`."""

    log_k: cython.double[:, ::1]
    log_rates: cython.double[::1]
    places: cython.double[::1]
    opening: cython.double[::1]
    is_paris: cython.bint
    has_closure: cython.bint
    intercept: float
    slope: float
    ratio_power: float
    threshold: float
    p: float
    toughness: float
    q: float

    def __init__(self, terms: Any) -> None:
        self.log_k, self.log_rates = np.array(terms.log_k, float), np.array(terms.log_rates, float)
        self.places, self.opening = -np.log1p(-np.array(terms.ratios, float)), np.array(terms.opening or [0], float)
        self.has_closure, self.ratio_power = terms.opening is not None, terms.ratio_power
        self.threshold, self.p, self.toughness, self.q = terms.threshold, terms.p, terms.toughness, terms.q
        self.is_paris = np.size(terms.log_k) == 2 and not (
            terms.opening or self.ratio_power or self.threshold or self.q
        )
        self.slope = (terms.log_rates[1] - terms.log_rates[0]) / (terms.log_k[0][1] - terms.log_k[0][0])
        self.intercept = terms.log_rates[0] - self.slope * terms.log_k[0][0]

    @cython.ccall
    @cython.exceptval(check=False)
    def log_at(self, high: float, low: float, peak: float) -> float:
        """For a cycle of K from `low` to `high`. `peak` is the K that is set against the toughness."""
        delta: float = high - max(low, 0.0)
        if delta <= 0:
            return _NO_GROWTH
        if self.is_paris:
            return self.intercept + self.slope * log(delta)
        ratio: float = low / high
        whole: float = high - low if self.has_closure else delta
        total: float = 0
        if whole <= self.threshold:
            return _NO_GROWTH
        if self.p:
            total += self.p * log(1 - self.threshold / whole)
        if self.q:
            total -= self.q * log(max(1 - peak / self.toughness, 1e-9))
        if self.ratio_power:
            total -= self.ratio_power * log(delta / high)
        if self.has_closure and ratio < 0:
            delta = high * (1 - self.opening[0] - self.opening[1] * max(ratio, -2.0))
        elif self.has_closure:
            cubic: float = self.opening[0] + ratio * (
                self.opening[1] + ratio * (self.opening[2] + ratio * self.opening[3])
            )
            delta = min(delta, high * max(1 - cubic, 1e-16))
        return total + self._line(log(delta), (high - low) / high)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _line(self, x: float, one_less_ratio: float) -> float:
        one: cython.Py_ssize_t = 0
        other: cython.Py_ssize_t = 0
        share: float = 0
        if len(self.places) > 1:
            place: float = -log(one_less_ratio)
            while one + 2 < len(self.places) and self.places[one + 1] <= place:
                one += 1
            other = one + 1
            share = min(max((place - self.places[one]) / (self.places[other] - self.places[one]), 0.0), 1.0)
        low: cython.Py_ssize_t = 0
        high: cython.Py_ssize_t = len(self.log_rates) - 1
        while high - low > 1:
            middle: cython.Py_ssize_t = (low + high) // 2
            if (1 - share) * self.log_k[one, middle] + share * self.log_k[other, middle] <= x:
                low = middle
            else:
                high = middle
        left: float = (1 - share) * self.log_k[one, low] + share * self.log_k[other, low]
        right: float = (1 - share) * self.log_k[one, high] + share * self.log_k[other, high]
        return self.log_rates[low] + (self.log_rates[high] - self.log_rates[low]) * (x - left) / (right - left)


@cython.cclass
class Tip:
    """A crack tip that remembers no load. `k` is its K under a stress of 1, and `at` its length."""

    law: Rate
    start: float
    room: float
    pause: float  # a length at which the stepper must stop, after a whole cycle
    k_start: float
    own_slope: float
    other_slope: float
    shift: float
    peak_shift: float
    valley_shift: float
    in_pass: float
    in_last_pass: float
    renewed: cython.bint  # what it remembers, in this pass
    grown = cython.declare(cython.double, visibility="readonly")

    def __init__(self, terms: Any) -> None:
        self.law = Rate(terms)
        self.in_pass = self.in_last_pass = 0
        self.renewed = False
        self.pause = _INFINITY
        self.peak_shift = self.valley_shift = 0
        self.stretch(0, 0, 0, 0, 0, 0)

    def stretch(self, start: float, room: float, k: float, own_slope: float, other_slope: float, shift: float) -> None:
        """The slopes are those of `k` with this tip's growth, and with the other's. A `shift` adds to the loads."""
        self.shift = shift
        self.start, self.room, self.grown = start, room, 0
        self.k_start, self.own_slope, self.other_slope = k, own_slope, other_slope

    @cython.cfunc
    @cython.exceptval(check=False)
    def log_rate(self, peak: float, valley: float, k: float, at: float) -> float:
        return self.law.log_at(peak * k, valley * k, peak * k)

    @cython.cfunc
    @cython.exceptval(check=False)
    def remember(self, peak: float, valley: float, k: float, at: float) -> cython.void:
        """Take note of a cycle."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def carry(self, at: float, growth: float, scale: float) -> cython.void:
        """Move what it remembers along with the tip, while plastic zones grow by `scale`."""


@cython.cclass
class ZoneTip(Tip):
    """Remembers how far a plastic zone has reached. A zone is `zone` · K² long."""

    zone: float
    boundary: float

    def __init__(self, terms: Any, zone: float) -> None:
        Tip.__init__(self, terms)
        self.zone, self.boundary = zone, 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def remember(self, peak: float, valley: float, k: float, at: float) -> cython.void:
        reach: float = at + self.zone * (peak * k) * (peak * k)
        if peak > 0 and reach >= self.boundary:
            self.boundary, self.renewed = reach, True

    @cython.cfunc
    @cython.exceptval(check=False)
    def carry(self, at: float, growth: float, scale: float) -> cython.void:
        if self.renewed:
            self.boundary = max(self.boundary, at + growth + (self.boundary - at) * scale)


@cython.final
@cython.cclass
class WheelerTip(ZoneTip):
    exponent: float

    def __init__(self, terms: Any, zone: float, exponent: float) -> None:
        ZoneTip.__init__(self, terms, zone)
        self.exponent = exponent

    @cython.cfunc
    @cython.exceptval(check=False)
    def log_rate(self, peak: float, valley: float, k: float, at: float) -> float:
        high: float = peak * k
        own: float = self.zone * high * high
        plain: float = self.law.log_at(high, valley * k, high)
        return plain + self.exponent * log(own / (self.boundary - at)) if 0 < own < self.boundary - at else plain


@cython.final
@cython.cclass
class WillenborgTip(ZoneTip):
    shut_off: float
    threshold: float

    def __init__(self, terms: Any, zone: float, shut_off: float, threshold: float) -> None:
        ZoneTip.__init__(self, terms, zone)
        self.shut_off, self.threshold = shut_off, threshold

    @cython.cfunc
    @cython.exceptval(check=False)
    def log_rate(self, peak: float, valley: float, k: float, at: float) -> float:
        high: float = peak * k
        low: float = valley * k
        lack: float = sqrt(max(self.boundary - at, 0.0) / self.zone) - high
        if lack <= 0 or high <= self.threshold:
            return self.law.log_at(high, low, high)
        relief: float = lack * (1 - self.threshold / high) / (self.shut_off - 1)
        return self.law.log_at(high - relief, max(low - relief, min(low * (1 - relief / high), 0.0)), high)


@cython.final
@cython.cclass
class YuenTip(ZoneTip):
    """Overloads on a constant `base`. Each leaves a `boundary`, a nearer end of its `delay`, and its range of K.

    `earlier` is the farthest boundary of those before it. The `limit` is the overload of the net-section rule.
    """

    exponent: float
    delay_zone: float
    base_peak: float
    base_valley: float
    latest: float
    delay: float
    overload_range: float
    earlier: float
    limit: float
    limit_k: float
    limit_range: float

    def __init__(
        self, terms: Any, zones: tuple[float, float], exponent: float, base: tuple[float, float], limit: Any
    ) -> None:
        """`limit` is that overload's length, peak K and range of K."""
        ZoneTip.__init__(self, terms, zones[0])
        self.delay_zone, self.exponent = zones[1], exponent
        self.base_peak, self.base_valley = base
        self.limit, self.limit_k, self.limit_range = limit
        self.latest = self.delay = self.overload_range = self.earlier = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def log_rate(self, peak: float, valley: float, k: float, at: float) -> float:
        high: float = peak * k
        if peak > self.base_peak or self.boundary <= at:
            return self.law.log_at(high, valley * k, high)
        rate: float = self._after(high, valley * k, self.boundary - at, self.delay - at, self.overload_range, at)
        if self.latest <= self.limit:
            return rate
        square: float = self.limit_k * self.limit_k
        boundary: float = self.limit + self.zone * square - at
        delay: float = self.limit + self.delay_zone * square - at
        return max(rate, self._after(high, valley * k, boundary, delay, self.limit_range, at))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _after(self, high: float, low: float, boundary: float, delay: float, overload: float, at: float) -> float:
        """Yuen 2006, eq. 7-1 to 7-11. `boundary` and `delay` are distances ahead of the tip."""
        own: float = self.zone * high * high
        x: float = own / max(boundary, own)
        y: float = max(1.0, delay / (self.delay_zone * high * high))
        delta: float = high - max(low, 0.0)
        faster: float = 1 + (overload / delta - 1) * self._power(1 - 1 / y)
        least: float = self._power(own / max(self.earlier - at, own))
        interaction: float = 1 - (1 - least) * self._power(1 - x * y)
        plain: float = self.law.log_at(high * faster, low * faster, high)
        return plain + self.exponent * log(x * y) + log(max(interaction, 1e-300))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _power(self, share: float) -> float:
        return exp(self.exponent * log(share)) if share > 0 else 0.0

    @cython.cfunc
    @cython.exceptval(check=False)
    def remember(self, peak: float, valley: float, k: float, at: float) -> cython.void:
        if peak > self.base_peak:
            square: float = (peak * k) * (peak * k)
            self.earlier, self.latest = max(self.earlier, self.boundary), at
            self.boundary, self.delay = at + self.zone * square, at + self.delay_zone * square
            self.overload_range = (peak - max(self.base_valley, 0.0)) * k

    @cython.cfunc
    @cython.exceptval(check=False)
    def carry(self, at: float, growth: float, scale: float) -> cython.void:
        if self.earlier <= self.boundary:
            self.earlier = max(self.earlier, at + growth + (self.earlier - at) * scale)
        self.boundary = at + growth + (self.boundary - at) * scale
        self.delay = at + growth + (self.delay - at) * scale
        self.latest += growth
        self.overload_range *= sqrt(scale)


@cython.final
@cython.cclass
class ClosureTip(Tip):
    """Only the part of a cycle above the `opening` stress counts, and it is read off the law at the law's own R.

    It notes the loads since `open_at`: the lowest and the highest peak, the highest valley, and the lowest valleys
    before and after the highest peak last came. They are infinite until there is such a load.
    """

    law_ratio: float
    law_open_share: float
    opening: float
    floor: float
    ceiling: float
    least_peak: float
    most_valley: float
    lowest = cython.declare(cython.double, visibility="readonly")
    highest = cython.declare(cython.double, visibility="readonly")
    highest_valley = cython.declare(cython.double, visibility="readonly")
    before = cython.declare(cython.double, visibility="readonly")
    after = cython.declare(cython.double, visibility="readonly")

    def __init__(self, terms: Any, law_ratio: float, law_opening: float) -> None:
        """`law_opening` is the opening stress over the maximum, under constant amplitude at `law_ratio`."""
        Tip.__init__(self, terms)
        self.law_ratio, self.law_open_share = law_ratio, 1 - law_opening
        self.open_at(0, 0, 0, 0)

    @property
    def length(self) -> float:
        return self.start + self.grown

    @property
    def unit_intensity(self) -> float:
        """K under a stress of 1."""
        return _k(self, self.grown, 0.0)

    def open_at(self, opening: float, floor: float, ceiling: float, pause: float) -> None:
        """This opening stress holds up to the length `pause`, and for loads from `floor` to `ceiling`."""
        self.opening, self.floor, self.ceiling, self.pause = opening, floor, ceiling, pause
        self.highest = self.highest_valley = self.least_peak = -_INFINITY
        self.lowest = self.before = self.after = self.most_valley = _INFINITY

    def expect_level(self, least_peak: float, most_valley: float) -> None:
        """The opening stress no longer holds for a smaller cycle either."""
        self.least_peak, self.most_valley = least_peak, most_valley

    @cython.ccall
    @cython.exceptval(check=False)
    def is_due(self, peak: float, valley: float) -> cython.bint:
        """Whether the wake must be solved before this cycle. A peak above the ceiling gets a solution to itself."""
        if self.start + self.grown >= self.pause or valley < self.floor or self.highest > self.ceiling:
            return True
        if peak < self.least_peak or valley > self.most_valley:
            return True
        return peak > self.ceiling and self.highest > -_INFINITY

    @cython.cfunc
    @cython.exceptval(check=False)
    def log_rate(self, peak: float, valley: float, k: float, at: float) -> float:
        high: float = (peak - max(self.opening, valley)) * k / self.law_open_share
        return self.law.log_at(high, high * self.law_ratio, peak * k) if high > 0 else _NO_GROWTH

    @cython.cfunc
    @cython.exceptval(check=False)
    def remember(self, peak: float, valley: float, k: float, at: float) -> cython.void:
        self.lowest = min(self.lowest, peak)
        self.highest_valley = max(self.highest_valley, valley)
        if peak >= self.highest:
            self.highest, self.before, self.after = peak, min(self.before, self.after, valley), _INFINITY
        else:
            self.after = min(self.after, valley)


@cython.final
@cython.cclass
class Stepper:
    """Takes one tip or two through levels of load, over and over. A level is so many cycles from valley to peak.

    A level of many cycles is integrated. If it `skips`, so are passes that each grow the crack by almost the same.
    """

    peaks: cython.const[cython.double][:]
    valleys: cython.const[cython.double][:]
    counts: cython.const[cython.double][:]
    peak_scales: cython.const[cython.double][:]
    valley_scales: cython.const[cython.double][:]
    shifted: cython.bint
    first: Tip
    second: Tip
    closure: ClosureTip | None  # the first tip, if it has a wake
    two: cython.bint
    skips: cython.bint
    most_cycles: float
    pass_cycles: float
    level: cython.Py_ssize_t
    done: float  # cycles of the current level
    stride: float  # cycles in the last step of an integration
    skipped: float  # passes in the last skip
    idle: cython.int  # passes in a row without growth
    cycles = cython.declare(cython.double, visibility="readonly")

    def __init__(self, levels: Any, scales: Any, tips: Any, most_cycles: float, skips: bool) -> None:
        """The `scales`, if any, say how much of a tip's shift each peak and each valley gets."""
        self.shifted = scales is not None
        self.peak_scales, self.valley_scales = scales or levels[:2]
        self.peaks, self.valleys, self.counts = levels
        self.first, self.second, self.two = tips[0], tips[len(tips) - 1], len(tips) > 1
        self.closure = tips[0] if isinstance(tips[0], ClosureTip) else None
        self.most_cycles, self.pass_cycles, self.skips = most_cycles, float(levels[2].sum()), skips
        self.level = self.idle = 0
        self.cycles = self.done = self.skipped = 0
        self.stride = most_cycles

    @property
    def next_valley(self) -> float:
        """That of the cycle before which `advance` has stopped, because the wake is due."""
        return self.valleys[self.level]

    def leap(self, cycles: float, growth: float, in_level: cython.bint) -> float:
        """Add whole cycles, and their share of this growth of a single tip, as far as they fit. Returns that growth.

        They are taken from the current level if they are `in_level`. Otherwise they stand for parts of whole passes.
        """
        fitting: float = min(cycles, cycles * (self.first.room - self.first.grown) / growth)
        fitting = min(fitting, self.most_cycles - self.cycles)
        if in_level:
            fitting = min(fitting, self.counts[self.level] - self.done - 1) if self.done > 0 else 0.0
        fitting = max(floor(fitting), 0.0)
        if in_level:
            self.done += fitting
        self.cycles += fitting
        self.first.grown += growth * fitting / cycles
        return growth * fitting / cycles

    def advance(self, budget: cython.Py_ssize_t, strict: cython.bint) -> int:
        """Until a tip has used its room, or for `budget` steps. Unless `strict`, a skip may go a little beyond."""
        for _ in range(budget):
            if self.shifted and self.level < len(self.peaks):
                self.scale_shifts(self.peak_scales[self.level], self.valley_scales[self.level])
            if self.level == len(self.peaks):
                self.level = 0
                self.idle = 0 if self.first.in_pass or self.second.in_pass else self.idle + 1
                if self.idle > 2:
                    return ARRESTED
                self._skip(strict)
            elif self.closure is not None and self.closure.is_due(self.peaks[self.level], self.valleys[self.level]):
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
        self.first.peak_shift, self.first.valley_shift = self.first.shift * at_peak, self.first.shift * at_valley
        self.second.peak_shift, self.second.valley_shift = self.second.shift * at_peak, self.second.shift * at_valley

    @cython.ccall
    @cython.exceptval(check=False)
    def apply(self, peak: float, valley: float) -> cython.void:
        """One cycle."""
        one: float = _rate(self.first, peak, valley, self.first.grown, self.second.grown)
        other: float = _rate(self.second, peak, valley, self.second.grown, self.first.grown) if self.two else 0.0
        self._remember(peak, valley)
        self._grow(one, other, 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _integrate(self, peak: float, valley: float, count: float) -> cython.void:
        """One step of the midpoint rule, short enough for the rates to change little."""
        one: float = _rate(self.first, peak, valley, self.first.grown, self.second.grown)
        other: float = _rate(self.second, peak, valley, self.second.grown, self.first.grown) if self.two else 0.0
        if self.done == 0 and count > 1:  # a level's first cycle can change what the rest meet
            self.done, self.stride = min(1.0, self._fitting(one, other)), self.most_cycles
            self._remember(peak, valley)
            self._grow(one, other, self.done)
            return
        left: float = min(count - self.done, self.most_cycles - self.cycles, max(ceil(self._to_pause(one)), 1.0))
        cycles: float = min(left, self._fitting(one, other), 2 * self.stride)
        least: float = max(1.0, 1e-9 * cycles)
        while cycles > least:
            ahead: float = self.first.grown + one * cycles / 2
            beside: float = self.second.grown + other * cycles / 2
            middle: float = _rate(self.first, peak, valley, ahead, beside)
            other_middle: float = _rate(self.second, peak, valley, beside, ahead) if self.two else 0.0
            if abs(middle - one) + abs(other_middle - other) <= _RATE_CHANGE * (one + other):
                landing: cython.bint = cycles >= self._fitting(one, other)
                one, other = middle, other_middle
                cycles = min(left, self._fitting(one, other), cycles * (1.01 if landing else 1.0))
                break
            cycles /= 2
        self.stride = max(cycles, least) if one + other > 0 else self.most_cycles
        self._grow(one, other, cycles - min(cycles, 1.0))
        self._remember(peak, valley)  # the last cycle leaves its mark before it grows the crack
        self._grow(one, other, min(cycles, 1.0))
        self.done += cycles
        if self.done >= count * (1 - 1e-15):
            self.level, self.done = self.level + 1, 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _skip(self, strict: cython.bint) -> cython.void:
        """Carry the last pass's growth on over many passes, with the trend that it has had since the last skip."""
        one: float = self.first.in_pass
        other: float = self.second.in_pass if self.two else 0.0
        trend: float = (one - self.first.in_last_pass) / (self.skipped + 1)
        other_trend: float = (other - self.second.in_last_pass) / (self.skipped + 1) if self.two else 0.0
        passes: float = min(
            4 * (self.skipped + 1),
            _PASS_CHANGE * (one + other) / max(abs(trend) + abs(other_trend), 1e-300),
            self._fitting(one, other) * (0.9 if strict else 1.02),
            self._to_pause(one) - 1,  # a whole pass is stepped after the skip, so that the tip meets every load
            (self.most_cycles - self.cycles) / self.pass_cycles,
        )
        self.skipped = floor(passes) if self.skips and passes >= 2 else 0.0
        if self.skipped:
            growth: float = self.skipped * (one + trend * (self.skipped + 1) / 2)
            other_growth: float = self.skipped * (other + other_trend * (self.skipped + 1) / 2)
            _carry(self.first, growth, self.second.grown, other_growth)
            if self.two:
                _carry(self.second, other_growth, self.first.grown, growth)
            self._grow(
                growth / self.skipped / self.pass_cycles,
                other_growth / self.skipped / self.pass_cycles,
                self.skipped * self.pass_cycles,
            )
        self.second.in_last_pass, self.second.in_pass = other, 0
        self.first.in_last_pass, self.first.in_pass = one, 0
        self.first.renewed = self.second.renewed = False

    @cython.cfunc
    @cython.exceptval(check=False)
    def _fitting(self, one: float, other: float) -> float:
        """How often these growths fit into the rooms that are left; a hair more, so that one is used up."""
        times: float = (self.first.room - self.first.grown) / max(one, 1e-200)
        return (1 + 1e-12) * min(times, (self.second.room - self.second.grown) / max(other, 1e-200))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _to_pause(self, growth: float) -> float:
        """How often this growth fits before the first tip's pause."""
        return min(self.first.pause - self.first.start - self.first.grown, 1e100) / max(growth, 1e-200)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _remember(self, peak: float, valley: float) -> cython.void:
        if self.two:
            other_k: float = _k(self.second, self.second.grown, self.first.grown)
            at: float = self.second.start + self.second.grown
            self.second.remember(peak + self.second.peak_shift, valley + self.second.valley_shift, other_k, at)
        k: float = _k(self.first, self.first.grown, self.second.grown)
        self.first.remember(
            peak + self.first.peak_shift, valley + self.first.valley_shift, k, self.first.start + self.first.grown
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def _grow(self, one: float, other: float, cycles: float) -> cython.void:
        self.cycles += cycles
        self.first.grown += one * cycles
        self.first.in_pass += one * cycles
        if self.two:
            self.second.grown += other * cycles
            self.second.in_pass += other * cycles


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _k(tip: Tip, own: float, other: float) -> float:
    return max(tip.k_start + tip.own_slope * own + tip.other_slope * other, 1e-100)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _rate(tip: Tip, peak: float, valley: float, own: float, other: float) -> float:
    peak, valley = peak + tip.peak_shift, valley + tip.valley_shift
    return exp(min(tip.log_rate(peak, valley, _k(tip, own, other), tip.start + own), 100.0))


@cython.cfunc
@cython.exceptval(check=False)
def _carry(tip: Tip, growth: float, other: float, other_growth: float) -> cython.void:
    rise: float = _k(tip, tip.grown + growth, other + other_growth) / _k(tip, tip.grown, other)
    tip.carry(tip.start + tip.grown, growth, min(rise, 2.0) * min(rise, 2.0))
