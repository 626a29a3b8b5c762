# kernel: compiled with mypyc
"""Rolls the model forward under the supervisor to make a plan."""

import math
from typing import Final

from pendulum_common.wire import CAPACITY, to_float32
from pendulum_control.memory import BALANCE, Memory
from pendulum_control.phases.supervisor import Supervisor
from pendulum_description.dynamics import State

DEFAULT_HORIZON: Final = 32


class Planner:
    def __init__(self, supervisor: Supervisor, horizon: int) -> None:
        self.supervisor = supervisor
        self.model = supervisor.model
        self.law = supervisor.balance.law
        self.horizon = horizon
        self.ahead = Memory()
        self.link_delay = -1  # ticks, where every plan is sure to come after just so long

    def expected(self, sent: list[float], index: int, velocity: float) -> float:
        """What the rig plays `index` ticks into the plan `sent`."""
        return sent[index] if index < len(sent) else self.model.actuator.resting_input(velocity)

    def begin(self, delay: int) -> None:
        """Before the supervisor's step for the present tick."""
        self.law.begin_plan()
        self.law.tick_in_plan = 0 if self.horizon == 1 else -delay

    def plan(
        self, memory: Memory, state: State, load: float, first: float, sent: list[float], age: int, delay: int
    ) -> list[float]:
        """The inputs from `state` on. `first` is what the supervisor, with `memory`, has asked for now.

        For `delay` ticks it is too late to change anything, so those repeat the plan `sent` `age` ticks ago.
        There are none if any would not be finite.
        """
        law = self.law
        length = min(CAPACITY, delay + (DEFAULT_HORIZON if self.horizon == 1 else self.horizon))
        if self.link_delay >= 0 and law.is_tame:
            # The next plan replaces all that comes later.
            length = min(length, max(delay, self.link_delay) + (2 if law.looks_ahead else 1))
        if not abs(first) < math.inf:
            inputs: list[float] = []
        elif self.horizon == 1 or (law.once_a_tick and not law.looks_ahead and memory.phase == BALANCE):
            self._tell_law(memory, memory, state)
            inputs = [to_float32(first)] * length
        else:
            law.predicting = True
            inputs = self._roll_out(memory, state, load, first, sent, age, delay, length)
        law.tick_in_plan, law.predicting = -1, False
        return inputs

    def _roll_out(
        self,
        memory: Memory,
        state: State,
        load: float,
        wanted: float,
        sent: list[float],
        age: int,
        delay: int,
        length: int,
    ) -> list[float]:
        ahead, model, supervisor, law = self.ahead, self.model, self.supervisor, self.law
        ahead.copy_from(memory)
        inputs = [0.0] * length
        for index in range(length):
            if index > 0:
                state = model.predict(state, wanted, load)
                if law.looks_ahead and index == delay + 1:
                    self._tell_law(memory, ahead, state)
                law.tick_in_plan = index - delay
                wanted = supervisor.step(ahead, state, True)
                if not abs(wanted) < math.inf:
                    return []
            if index < delay:
                under_way = self.expected(sent, age + index, state[2])
                wanted = model.actuator.limit(under_way, state[0], state[2])[0]
            inputs[index] = to_float32(wanted)
        return inputs

    def _tell_law(self, memory: Memory, then: Memory, state: State) -> None:
        if self.law.looks_ahead:
            setpoint = self.supervisor.balance.move.setpoint(then)
            self.law.foresee(memory, state, setpoint)

    def preview(
        self, memory: Memory, state: State, load: float, sent: list[float], delay: int, ticks: int
    ) -> list[tuple[float, float, float]]:
        """Base position, pole angle and input for up to `ticks`, from the plan just `sent`. Only for show."""
        ahead, law, failure = self.ahead, self.law, self.law.failure
        if law.once_a_tick and not law.looks_ahead and memory.phase == BALANCE:
            ticks = min(ticks, delay + 1)
        ahead.copy_from(memory)
        law.predicting = law.previewing = True
        path: list[tuple[float, float, float]] = []
        for index in range(ticks if sent else 0):
            law.tick_in_plan = index - delay
            wanted = self.supervisor.step(ahead, state, True) if index > 0 else 0.0
            if index <= delay:
                wanted = self.expected(sent, index, state[2])
            if not abs(wanted) < math.inf:
                break
            path.append((state[0], state[1], wanted))
            state = self.model.predict(state, wanted, load)
        law.tick_in_plan, law.predicting, law.previewing, law.failure = -1, False, False, failure
        return path
