# kernel: compiled with mypyc
"""Why a swing-up did not succeed, from how high the pole came."""

import math
from typing import Final

from pendulum_control.phases.swing_up import SwingUp
from pendulum_description.dynamics import PI

_HARDLY_MOVED: Final = 0.02


class Swings:
    """Watches one attempt, with all its failed catches."""

    def __init__(self) -> None:
        self.nearest = PI  # to upright
        self.furthest = 0.0
        self.lost_catch = ""

    def note(self, angle: float) -> None:
        self.nearest = min(self.nearest, abs(angle))
        self.furthest = max(self.furthest, abs(angle))

    def note_lost_catch(self, words: str) -> None:
        self.lost_catch = words

    def obstacle(self, swing_up: SwingUp) -> str:
        if self.lost_catch:
            return f"it was caught, but {self.lost_catch}"
        if self.furthest - self.nearest < _HARDLY_MOVED:
            return f"it never moved. Either it is held or its sensor is dead, or {swing_up.limit_at(PI)}"
        if self.nearest < swing_up.catch_angle:
            return (
                "it reached the top, but never slowly enough to catch. Check the pole's values in the "
                "rig file"
            )
        height = math.degrees(PI - self.nearest)
        return f"it rose to {height:.0f}° from hanging, where {swing_up.limit_at(self.nearest)}"
