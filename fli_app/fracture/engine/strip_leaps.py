"""When a solved step of the strip-yield model may stand for several. That pays where the plastic zone is small."""

from typing import NamedTuple

_STEADY_ZONES = 5  # plastic zones of growth under the same loads, after which the wake only changes its scale
_ZONE_SHARE = 0.03  # of the crack's length: the most growth that one plastic zone of solved growth may stand for
_PASS_SHARE = 0.002  # the same for one solved pass of the loads


class Leap(NamedTuple):
    """How often a step is repeated without solving, and whether those cycles come out of the current level."""

    repeats: float
    in_level: bool


class Leaps:
    """Watches for a wake that has become steady, either within one level or over whole passes of the loads."""

    def __init__(self, pass_cycles: float) -> None:
        self._pass_cycles = pass_cycles
        self._solved_growth = 0.0
        self._level_growth = 0.0
        self._pass_repeats = 0.0
        # Since the repeats over passes were last chosen:
        self._recent_cycles = 0.0
        self._recent_growth = 0.0

    def after_step(self, cycles: float, growth: float, length: float, zone: float, same_level: bool) -> Leap:
        """Take note of a solved step, and return the leap that may follow it.

        `zone` is the plastic zone of the highest load.
        """
        most_repeats = _ZONE_SHARE * length / zone - 1
        self._solved_growth += growth
        self._level_growth = self._level_growth + growth if same_level else 0.0

        # Every part of a pass must be repeated equally often, so that number changes only after a whole pass.
        self._recent_cycles += cycles
        self._recent_growth += growth
        if self._recent_cycles >= self._pass_cycles and self._recent_growth > 0:
            pass_growth = self._recent_growth * self._pass_cycles / self._recent_cycles
            if self._solved_growth > _STEADY_ZONES * zone:
                self._pass_repeats = min(most_repeats, _PASS_SHARE * length / pass_growth - 1)
            self._recent_cycles = self._recent_growth = 0.0

        if self._pass_repeats > 0:
            return Leap(self._pass_repeats, in_level=False)
        if self._level_growth > _STEADY_ZONES * zone:
            return Leap(most_repeats, in_level=True)
        return Leap(0.0, in_level=True)
