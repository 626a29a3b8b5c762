"""Does what a user would before an emulated run: lifts the pole to its start, holds it there, and lets go."""

import math

from pendulum_common.parameters import Values
from pendulum_description.dynamics import PI
from pendulum_hardware.emulation.bench import Bench
from pendulum_sim.assembly import starting_angle

_LIFT_S = 0.5
_HOLD_S = 0.7
_PATIENCE_S = 3.0


class Hand:
    def __init__(self, bench: Bench, values: Values) -> None:
        self._bench, self._rate = bench, math.radians(values["initial.pole_rate_deg_s"])
        self._goal, self._waited_s = starting_angle(values), 0.0
        self._time_s = 0.0 if abs(self._goal - PI) > 0.01 else _LIFT_S + _HOLD_S

    def has_placed_pole(self) -> bool:
        """Call it once a tick."""
        self._time_s += self._bench.rig.period
        share = 0.5 - 0.5 * math.cos(PI * min(self._time_s / _LIFT_S, 1.0))
        self._bench.held_angle = PI + share * (self._goal - PI)
        return self._time_s >= _LIFT_S + _HOLD_S

    def is_tired(self) -> bool:
        """Call it once a tick while waiting."""
        self._waited_s += self._bench.rig.period
        return self._waited_s > _PATIENCE_S

    def let_go(self) -> None:
        self._bench.held_angle = None
        self._bench.mechanics.tap(self._rate)
