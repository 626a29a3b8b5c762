# kernel: compiled with mypyc
"""Which phase the controller is in, and so which input it asks for."""

from typing import Final

from pendulum_control.memory import BALANCE, FAULT, IDLE, SWING_UP, Memory
from pendulum_control.model import Model
from pendulum_control.phases.balance import Balance
from pendulum_control.phases.swing_up import SwingUp
from pendulum_description.dynamics import State

# A raised pole engages once it has been within 5° of upright and 1° of one place this long.
_STILL_ANGLE: Final = 0.0873
_STILL_WOBBLE: Final = 0.0175
STILL_TIME_S: Final = 0.5
# A pole that is lost this soon after a catch goes back to swinging. A bad catch can last 2 s.
_CATCH_TIME_S: Final = 2.5
SWING_UP_TIMEOUT_S: Final = 30.0


class Supervisor:
    def __init__(
        self, model: Model, balance: Balance, swing_up: SwingUp, swings: bool, fallen_angle: float
    ) -> None:
        self.model = model
        self.period = model.period
        self.balance = balance
        self.swing_up = swing_up
        self.swings = swings
        self.fallen_angle = fallen_angle

    def step(self, memory: Memory, state: State, enabled: bool) -> float:
        """Moves `memory` on by one tick, and returns that tick's input."""
        if memory.phase == BALANCE:
            self._from_balance(memory, state)
        elif memory.phase == SWING_UP:
            self._from_swing_up(memory, state)
        elif memory.phase == IDLE:
            self._from_idle(memory, state, enabled)
        else:
            memory.still_time = 0.0
        if memory.phase == BALANCE:
            return self.balance.step(memory, state)
        if memory.phase == SWING_UP:
            if self.balance.law.swings_up(memory):
                return self.balance.swing(memory, state)
            return self.swing_up.step(memory, state)
        return self.model.actuator.resting_input(state[2])

    def engage_if_up(self, memory: Memory, state: State) -> None:
        """Lets the law try a pole that leans too far to count as held, however poor its chance."""
        if _STILL_ANGLE <= abs(state[1]) <= self.fallen_angle:
            memory.still_time = 0.0
            self._engage(memory, state)

    def _engage(self, memory: Memory, state: State) -> None:
        memory.phase = BALANCE
        memory.balance_time = 0.0
        self.balance.start(memory, state)

    def _from_idle(self, memory: Memory, state: State, enabled: bool) -> None:
        # By the angle alone, because a hand is in no model and misleads every estimate of the rate.
        if abs(state[1]) < _STILL_ANGLE and abs(state[1] - memory.still_angle) < _STILL_WOBBLE:
            memory.still_time = min(memory.still_time + self.period, STILL_TIME_S)
        else:
            memory.still_time, memory.still_angle = 0.0, state[1]
        if not enabled:
            return
        memory.swing_time = 0.0
        if memory.still_time >= STILL_TIME_S or (self.swings and self.swing_up.is_standing(state)):
            self._engage(memory, state)
        elif self.swings:
            memory.phase = SWING_UP

    def _from_swing_up(self, memory: Memory, state: State) -> None:
        memory.swing_time += self.period
        if not self.swings:
            memory.phase = IDLE
        elif self.swing_up.can_catch(state) and not self.swing_up.holds_on(memory):
            self._engage(memory, state)
        elif memory.swing_time > SWING_UP_TIMEOUT_S:
            memory.phase = FAULT

    def _from_balance(self, memory: Memory, state: State) -> None:
        memory.balance_time += self.period
        if abs(state[1]) > self.fallen_angle:
            # Unless it was held still, the pole may only have been swinging past.
            just_caught = memory.still_time < STILL_TIME_S and memory.balance_time < _CATCH_TIME_S
            memory.phase = SWING_UP if self.swings and just_caught else FAULT
            memory.swing_time += memory.balance_time
