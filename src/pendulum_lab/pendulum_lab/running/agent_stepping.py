# kernel: compiled with mypyc
"""One step of an environment: the lab's own loop, with the agent in the place of an external node."""

import math
from typing import Any, Final

from pendulum_control.laws.external import AnsweredLaw
from pendulum_control.loop import Loop
from pendulum_control.memory import FAULT
from pendulum_control.own.policy import Scales
from pendulum_description.dynamics import State, clamp, wrap
from pendulum_sim.plant import Plant

_NEAR_THE_STOP: Final = 0.9
_LONGEST_WAIT_TICKS: Final = 5000


class Stepping:
    """A step lasts until the controller has heard the next state, which on a perfect link is one tick."""

    def __init__(self, plant: Plant, loop: Loop, scales: Scales, fallen_angle: float) -> None:
        law = loop.planner.law
        assert isinstance(law, AnsweredLaw)
        self.plant = plant
        self.loop = loop
        self.law = law
        self.scales = scales
        self.fallen_angle = fallen_angle
        self.foreseen: State = (0.0, 0.0, 0.0, 0.0)
        self.reward = 0.0
        self.lost = False
        if plant.link.is_steady(0):
            loop.planner.link_delay = plant.link.delay

    def advance(self) -> Any:
        plant, loop = self.plant, self.loop
        for _ in range(_LONGEST_WAIT_TICKS):
            state = plant.sample()
            plan = None if state is None else loop.step(state)
            plant.advance(plan)
            if plan is not None:
                break
        plant.truth.clear()
        foreseen = self.law.foreseen
        self.foreseen = loop.estimator.state() if foreseen is None else foreseen
        return self.scales.observation(self.foreseen)

    def step(self, action: float) -> Any:
        scales = self.scales
        self.loop.take_command(scales.input_for(action, self.foreseen))
        observation = self.advance()
        position, angle, _, rate = self.plant.mechanics.state
        action, away = clamp(action, 1.0), (position - scales.reference) * scales.per_position
        calm = 1.0 / (1.0 + rate * rate * scales.per_rate * scales.per_rate)
        self.reward = (
            0.25 * (1.0 + math.cos(angle)) * (1.0 + calm) / (1.0 + away * away + 0.1 * action * action)
        )
        out = abs(position) * scales.per_position > _NEAR_THE_STOP
        self.lost = out or abs(wrap(angle)) > self.fallen_angle or self.loop.memory.phase == FAULT
        return observation
