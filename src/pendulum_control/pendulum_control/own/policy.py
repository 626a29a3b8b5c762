# kernel: compiled with mypyc
"""What a trained policy sees and does. The Gymnasium environments and the law both go through this."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, Final

import numpy as np

from pendulum_control.laws.base import Setpoint
from pendulum_control.laws.external import AnsweredLaw
from pendulum_control.memory import Memory
from pendulum_control.model import Model
from pendulum_control.own.blame import where_it_failed
from pendulum_control.own.function_law import as_number
from pendulum_description.dynamics import State, clamp

OBSERVATION: Final = ("base_position", "cos_pole_angle", "sin_pole_angle", "base_velocity", "pole_rate")
OBSERVATION_LIMIT: Final = 20.0


class Scales:
    """Brings every rig's numbers near 1. The base's position counts from `reference`."""

    def __init__(self, model: Model, reference: float) -> None:
        self.actuator = actuator = model.actuator
        self.reference = reference
        self.per_position = 1.0 / actuator.travel if actuator.travel > 0.0 else 0.0
        self.per_velocity = 1.0 / actuator.max_speed if actuator.travel > 0.0 else 0.0
        self.per_rate = 1.0 / model.natural_frequency

    def observation(self, state: State) -> Any:
        position, angle, velocity, rate = state
        values = [
            clamp((position - self.reference) * self.per_position, OBSERVATION_LIMIT),
            math.cos(angle),
            math.sin(angle),
            clamp(velocity * self.per_velocity, OBSERVATION_LIMIT),
            clamp(rate * self.per_rate, OBSERVATION_LIMIT),
        ]
        return np.array(values, np.float32)

    def input_for(self, action: float, state: State) -> float:
        """An action is a share of a stepper's greatest acceleration, or of a motor's greatest input."""
        return self.actuator.input_for(clamp(action, 1.0) * self.actuator.max_effort, state[2])


class PolicyLaw(AnsweredLaw):
    """It answers each state that a plan foresees, as an external node would."""

    def adopt(self, policy: Callable[[Any], Any], scales: Scales, path: Path) -> None:
        self.policy = policy
        self.scales = scales
        self.path = path

    def foresee(self, memory: Memory, state: State, setpoint: Setpoint) -> None:
        memory.answer, memory.answer_age, self.failure = math.nan, 0, ""
        try:
            action = as_number(self.policy(self.scales.observation(state)))
        except (Exception, SystemExit) as error:  # noqa: BLE001 - whatever it is, the rig must stop
            self.failure = f"the policy failed: {where_it_failed(self.path, error)}"
            return
        if abs(action) < math.inf:
            memory.answer = self.scales.input_for(action, state)
