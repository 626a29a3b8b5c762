# kernel: compiled with mypyc
"""Moves the setpoint to the reference along a trapezoid, pausing while the pole is disturbed."""

import math
from typing import Final

from pendulum_control.laws.base import Setpoint
from pendulum_control.memory import Memory
from pendulum_description.dynamics import State, clamp

# The share of the travel that references may use. The rest is for balancing.
REFERENCE_TRAVEL: Final = 0.8
_APPROACH_PER_S: Final = 1.0


class PositionMove:
    """The reference is the base's position."""

    def __init__(
        self,
        goal: float,
        speed: float,
        acceleration: float,
        gate_angle: float,
        gate_rate: float,
        period: float,
    ) -> None:
        self.goal = goal
        self.speed = speed
        self.acceleration = acceleration
        self.gate_angle = gate_angle
        self.gate_rate = gate_rate
        self.period = period
        self.reach = 0.0

    def start(self, memory: Memory, state: State) -> None:
        memory.target, memory.target_velocity = state[0], 0.0

    def setpoint(self, memory: Memory) -> Setpoint:
        return memory.target, 0.0, memory.target_velocity, memory.integral

    def tracked(self, memory: Memory) -> float:
        return memory.target

    def advance(self, memory: Memory, state: State) -> float:
        """One tick along the move. Returns the error that integral action sums."""
        self._approach(memory, abs(state[1]), state[3])
        return state[0] - memory.target

    def _stoppable_speed(self, distance: float) -> float:
        return min(self.speed, math.sqrt(2.0 * self.acceleration * distance)) if distance > 0.0 else 0.0

    def _ramp(self, memory: Memory, wanted: float, lean: float, rate: float) -> None:
        if lean > self.gate_angle or abs(rate) > self.gate_rate:
            wanted = 0.0
        memory.target_velocity += clamp(wanted - memory.target_velocity, self.acceleration * self.period)

    def _approach(self, memory: Memory, lean: float, rate: float) -> None:
        left = self.goal - memory.target
        nudge = 2.0 * self.acceleration * self.period
        if abs(left) <= nudge * self.period and abs(memory.target_velocity) <= nudge:
            memory.target, memory.target_velocity = self.goal, 0.0
            return
        speed = self._stoppable_speed(abs(left) - abs(memory.target_velocity) * self.period)
        self._ramp(memory, speed if left > 0.0 else -speed, lean, rate)
        memory.target += memory.target_velocity * self.period


class VelocityMove(PositionMove):
    """The reference is the base's velocity, until the base is `reach` from the centre."""

    def setpoint(self, memory: Memory) -> Setpoint:
        return 0.0, 0.0, memory.target_velocity, 0.0

    def tracked(self, memory: Memory) -> float:
        return memory.target_velocity

    def advance(self, memory: Memory, state: State) -> float:
        wanted = min(max(self.goal, -self._fastest(-state[0])), self._fastest(state[0]))
        self._ramp(memory, wanted, abs(state[1]), state[3])
        return 0.0

    def _fastest(self, outward: float) -> float:
        """Beyond the reach it is negative, which brings the base back."""
        room = self.reach - outward
        return min(self._stoppable_speed(room), _APPROACH_PER_S * room)


class LeanMove(PositionMove):
    """The reference is the pole's own angle."""

    def start(self, memory: Memory, state: State) -> None:
        memory.target, memory.target_velocity = 0.0, 0.0

    def setpoint(self, memory: Memory) -> Setpoint:
        return 0.0, memory.target, 0.0, memory.integral

    def advance(self, memory: Memory, state: State) -> float:
        self._approach(memory, abs(state[1] - memory.target), state[3])
        return state[1] - memory.target
