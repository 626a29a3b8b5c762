# kernel: compiled with mypyc
"""Balancing: a law with its reference, integral action, compensation and smooth retuning."""

import math
from typing import Final

from pendulum_control.laws.base import Law
from pendulum_control.memory import Memory
from pendulum_control.model import Model
from pendulum_control.phases.compensation import Compensation
from pendulum_control.phases.reference import PositionMove
from pendulum_description.dynamics import State, clamp

_BLEND_TIME_S: Final = 0.1
_FLAT_OUT: Final = 0.99


class Balance:
    """`integral_gain` acts beside the law. `integrates` is true also if the law uses the integral."""

    def __init__(
        self,
        model: Model,
        law: Law,
        move: PositionMove,
        integral_gain: float,
        integrates: bool,
        compensation: Compensation,
    ) -> None:
        self.actuator = model.actuator
        self.law = law
        self.move = move
        self.integral_gain = integral_gain
        self.integral_step = model.period if integrates else 0.0
        self.compensation = compensation
        self.giving_way = 0.0  # the share of the base's motion at top speed that the setpoint follows
        self.period = model.period
        self.blend_decay = math.exp(-model.period / _BLEND_TIME_S)

    def start(self, memory: Memory, state: State) -> None:
        """A law that has swung the pole up itself just carries on."""
        if memory.swing_time > 0.0 and self.law.swings_up(memory):
            return
        self.move.start(memory, state)
        memory.integral = 0.0
        memory.blend = 0.0
        memory.kept = {}

    def _ask(self, memory: Memory, state: State) -> float:
        command = self.law.step(memory, state, self.move.setpoint(memory))
        if self.law.is_exact:
            memory.integral, memory.blend = 0.0, 0.0
        return command - self.integral_gain * memory.integral + memory.blend

    def wanted(self, memory: Memory, state: State) -> float:
        """What `step` would ask for, with `memory` unchanged. NaN for a law that cannot be asked twice."""
        if self.law.once_a_tick:
            return math.nan
        copy = Memory()
        copy.copy_from(memory)
        return self._ask(copy, state)

    def blend_from(self, before: float, memory: Memory, state: State) -> None:
        """Takes over from a tuning that `wanted` the input `before`, without a step where that is known."""
        step = before - self.wanted(memory, state)
        if abs(step) < math.inf:
            memory.blend += step

    def swing(self, memory: Memory, state: State) -> float:
        """`step`, for a law that swings the pole up itself. It does so about the centre of the travel."""
        if memory.swing_time == 0.0:
            self.start(memory, state)
        memory.target, memory.target_velocity, memory.integral = 0.0, 0.0, 0.0
        return self.step(memory, state)

    def _give_way(self, memory: Memory, state: State) -> None:
        """To bring back a base that has run far, a linear law asks for a lean that no speed could undo."""
        if state[2] * (state[0] - memory.target) > 0.0:
            moved = memory.target + self.giving_way * state[2] * self.period
            memory.target = clamp(moved, self.move.reach)

    def step(self, memory: Memory, state: State) -> float:
        wanted = self._ask(memory, state)
        if not abs(wanted) < math.inf:
            return math.nan  # the limits would turn it into a full-scale input
        if not self.law.is_exact:
            wanted = self.compensation.added_to(wanted, state[2])
        allowed = self.actuator.limit(wanted, state[0], state[2])[0]
        error = self.move.advance(memory, state)
        if self.giving_way > 0.0 and abs(state[2]) > _FLAT_OUT * self.actuator.max_speed:
            self._give_way(memory, state)
        # Anti-windup: while the drive is at a limit, the integral may only shrink.
        if allowed == wanted or error * memory.integral < 0.0:
            memory.integral += error * self.integral_step
        if memory.blend != 0.0:
            memory.blend = memory.blend * self.blend_decay if abs(memory.blend) > 1e-9 else 0.0
        return allowed
