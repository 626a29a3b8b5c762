# kernel: compiled with mypyc
"""Why the pole was lost, from what the rig reported just before."""

import math
from typing import Any, Final

from pendulum_common import wire
from pendulum_control.model import Model

# A limit that was last met this many time constants of the pole ago is no longer to blame.
_MEMORY: Final = 6.0
_NEAR_THE_STOP: Final = 0.9
_LIMITS: Final = wire.FLAG_SATURATED | wire.FLAG_BRAKING | wire.FLAG_STARVED
_MOST_KEPT: Final = 32

_WORDS: Final = {
    "unstable": "because the design is unstable",
    "sensor": "while a sensor gave wild readings: check its wires, its magnet and its supply",
    "link": "after plans stopped reaching the rig",
    "delay": "with more delay in the link than the law can bear",
    "drift": "when the base ran out of travel: the design is marginal, and lets the base drift",
    "travel": "when the base ran out of travel",
    "input": "with the drive's input at its limit",
    "law_range": "and the law gives up there",
    "push": "with no limit reached: it was pushed too hard, the law is too soft, or the rig file is wrong",
}


class Falls:
    """`kept` holds the tick, cause and words of each loss of balance."""

    def __init__(self, model: Model) -> None:
        self.period = model.period
        self.travel = model.actuator.travel
        self.time_constant = 1.0 / model.natural_frequency
        self.stability = "stable"
        self.bearable_delay = self.time_constant
        self.rigs_fallen_angle = math.pi
        self.doubts_sensor = False
        self.limit_flags = 0
        self.since_limit = 0.0
        self.kept: list[dict[str, Any]] = []

    def note(self, flags: int, position: float, ticks: int) -> None:
        """`ticks` have passed since the state before; 0 for the first."""
        elapsed = float(ticks) * self.period
        limits = flags & _LIMITS
        if ticks > 1 and elapsed > self.time_constant:
            limits |= wire.FLAG_STARVED
        if 0.0 < _NEAR_THE_STOP * self.travel < abs(position):
            limits |= wire.FLAG_BRAKING
        self.since_limit = 0.0 if limits else self.since_limit + elapsed
        self.limit_flags = self.limit_flags | limits if self.since_limit < _MEMORY * self.time_constant else 0

    def forget_limits(self) -> None:
        """A swing-up lives at the limits, which says nothing about the balance after it."""
        self.limit_flags &= wire.FLAG_STARVED

    def _cause(self, fallen_angle: float, delay_ticks: int) -> str:
        """The earliest link of the chain: an unstable loop, for one, ends at a limit too."""
        if self.stability == "unstable":
            return "unstable"
        if self.doubts_sensor:
            return "sensor"
        if self.limit_flags & wire.FLAG_STARVED:
            return "link"
        if delay_ticks * self.period > self.bearable_delay:
            return "delay"
        if self.limit_flags & wire.FLAG_BRAKING:
            return "drift" if self.stability == "marginal" else "travel"
        if self.limit_flags & wire.FLAG_SATURATED:
            return "input"
        return "law_range" if fallen_angle < self.rigs_fallen_angle else "push"

    def record(self, tick: int, fallen_angle: float, delay_ticks: int) -> str:
        """Keeps the first falls and the latest, and returns this one in words."""
        cause = self._cause(fallen_angle, delay_ticks)
        words = f"the pole fell past {math.degrees(fallen_angle):.0f}° {_WORDS[cause]}"
        if cause == "travel" and self.limit_flags & wire.FLAG_SATURATED:
            words += ", after the drive's input was at its limit"
        self.kept = [*self.kept[: _MOST_KEPT - 1], {"tick": tick, "cause": cause, "words": words}]
        return words
