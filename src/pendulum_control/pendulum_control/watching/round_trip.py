# kernel: compiled with mypyc
"""How many ticks a plan takes to reach the rig, from what the rig reports."""

import math
from typing import Final

from pendulum_common.wire import CAPACITY

_MOST: Final = CAPACITY - 4
_DECAY: Final = 0.04
# A longer run of missing states than loss would explain.
_STALL_TICKS: Final = 4


class RoundTrip:
    """Rises quickly and sinks slowly, so it stays near the top of the jitter.

    Allowing too much only slows the reaction. With too little, corrections arrive too late ever to play.
    """

    def __init__(self) -> None:
        self.level = 0.0
        self.heard = False
        self.excused = 0

    def ticks(self) -> int:
        return min(_MOST, math.ceil(self.level - 0.5))

    def unanswered(self, ticks: int) -> None:
        """Until the first plan lands, the round trip is at least the time since it was sent."""
        if not self.heard:
            self.level = min(self.level + ticks, float(_MOST))

    def observe(self, reported: int, ticks: int) -> None:
        """`ticks` have passed since the state before this one."""
        gap = float(reported) - self.level
        if ticks > _STALL_TICKS:
            # The plans that a stall held up say nothing about the next ones.
            self.excused = self.ticks() + 3
        if not self.heard:
            self.level, self.heard = float(reported), True
        elif gap < 0.0:
            self.level -= min(-gap, _DECAY * max(1.0, -gap))
        elif self.excused == 0 or reported < self.level + 0.5 * _STALL_TICKS:
            self.level += min(gap, float(ticks))
        self.excused = max(0, self.excused - 1)
