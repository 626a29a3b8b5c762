# kernel: compiled with mypyc
"""Rolls the model forward under the supervisor to make a plan."""

import math
from typing import Final

from pendulum_common.wire import CAPACITY, to_float32
from pendulum_control.memory import Memory
from pendulum_control.phases.supervisor import Supervisor
from pendulum_description.dynamics import State

DEFAULT_HORIZON: Final = 32


class Planner:
    def __init__(self, supervisor: Supervisor, horizon: int) -> None:
        self.supervisor = supervisor
        self.model = supervisor.model
        self.horizon = horizon
        self.ahead = Memory()

    def expected(self, sent: list[float], index: int, velocity: float) -> float:
        """What the rig plays `index` ticks into the plan `sent`."""
        return sent[index] if index < len(sent) else self.model.actuator.resting_input(velocity)

    def plan(
        self, memory: Memory, state: State, load: float, first: float, sent: list[float], age: int, delay: int
    ) -> list[float]:
        """The inputs from `state` on. `first` is what the supervisor, with `memory`, has asked for now.

        For `delay` ticks it is too late to change anything, so those repeat the plan `sent` `age` ticks ago.
        There are none if any would not be finite.
        """
        if not abs(first) < math.inf:
            return []
        if self.horizon == 1:
            return [to_float32(first)] * min(CAPACITY, delay + DEFAULT_HORIZON)
        ahead, model, supervisor = self.ahead, self.model, self.supervisor
        ahead.copy_from(memory)
        length = min(CAPACITY, delay + self.horizon)
        inputs = [0.0] * length
        wanted = first
        for index in range(length):
            if index > 0:
                state = model.predict(state, wanted, load)
                wanted = supervisor.step(ahead, state, True)
                if not abs(wanted) < math.inf:
                    return []
            if index < delay:
                under_way = self.expected(sent, age + index, state[2])
                wanted = model.actuator.limit(under_way, state[0], state[2])[0]
            inputs[index] = to_float32(wanted)
        return inputs
