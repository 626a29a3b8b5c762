# kernel: compiled with mypyc
"""Swing-up along a planned trajectory, under time-varying LQR. Off it, swing-up by energy takes over."""

from typing import Final

from pendulum_control.memory import Memory
from pendulum_control.phases.swing_up import SwingUp
from pendulum_description.dynamics import State, clamp, wrap

# The pole has left once its angle, or its rate in units of ω, is this far off.
_ASTRAY: Final = 0.7
_ASTRAY_AT_START: Final = 0.15
_FOLLOWING: Final = 5.0
_SLOW: Final = 0.1


class PlannedSwingUp(SwingUp):
    """`states` are `span` seconds apart, and each of `efforts` and `gains` holds from one to the next."""

    def __init__(
        self, fallback: SwingUp, span: float, states: list[State], efforts: list[float], gains: list[State]
    ) -> None:
        super().__init__(
            fallback.model, fallback.compensation, fallback.effort, 1.0, 0.0, fallback.catch_angle
        )
        self.catch_lean = fallback.catch_lean
        self.fallback = fallback
        self.span = span
        self.states = states
        self.efforts = efforts
        self.gains = gains

    def holds_on(self, memory: Memory) -> bool:
        return 0.0 <= memory.trajectory_time < self.span * len(self.efforts)

    def limit_at(self, angle: float) -> str:
        return self.fallback.limit_at(angle)

    def _lead(self, angle: float, rate: float, before: State, after: State) -> float:
        """The trajectory's clock follows the pole, since no drive can make a pole keep another's period."""
        omega = self.model.natural_frequency
        turning, speeding = (
            (after[1] - before[1]) / (self.span * omega),
            (after[3] - before[3]) / (self.span * omega**2),
        )
        ahead = (angle * turning + rate / omega * speeding) / (
            turning * turning + speeding * speeding + _SLOW
        )
        return clamp(_FOLLOWING * ahead, 0.5)

    def step(self, memory: Memory, state: State) -> float:
        if memory.swing_time == 0.0:
            memory.trajectory_time = 0.0
        if not self.holds_on(memory):
            memory.trajectory_time = -1.0
            return self.fallback.step(memory, state)
        place = memory.trajectory_time / self.span
        index = min(int(place), len(self.efforts) - 1)
        share, before, after = place - index, self.states[index], self.states[index + 1]
        position = state[0] - before[0] - share * (after[0] - before[0])
        angle = wrap(state[1] - before[1] - share * (after[1] - before[1]))
        velocity = state[2] - before[2] - share * (after[2] - before[2])
        rate = state[3] - before[3] - share * (after[3] - before[3])
        astray = _ASTRAY_AT_START if memory.swing_time == 0.0 else _ASTRAY
        if abs(angle) > astray or abs(rate) > astray * self.model.natural_frequency:
            memory.trajectory_time = -1.0
            return self.fallback.step(memory, state)
        memory.trajectory_time += self.model.period * (1.0 + self._lead(angle, rate, before, after))
        gain, actuator = self.gains[index], self.model.actuator
        middle = min(int(place + 0.5 * self.model.period / self.span), len(self.efforts) - 1)
        effort = (
            self.efforts[middle] - gain[0] * position - gain[1] * angle - gain[2] * velocity - gain[3] * rate
        )
        return self.input_for(effort if actuator.pushes else clamp(effort, actuator.max_effort), state)
