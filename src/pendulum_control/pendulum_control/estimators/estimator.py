# kernel: compiled with mypyc
"""What the estimators share: the base, whose speed the stepper knows, and the model's prediction."""

import math
from typing import Final

from pendulum_control.model import Model
from pendulum_description.dynamics import State

# Gains per reading. Steps move the base exactly, so its encoder only has to stop drift.
_POSITION_GAIN: Final = 0.2
_FREE_POSITION_GAIN: Final = 0.5
_FREE_VELOCITY_GAIN: Final = 0.15


class Estimator:
    """Each state: `predict` once for every tick that passed, then `correct_base` and `correct_pole`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.position = 0.0
        self.angle = 0.0
        self.velocity = 0.0
        self.rate = 0.0
        self.offset = 0.0  # rad that the pole encoder reads too much
        self.load = 0.0  # rad/s^2 that the model lacks

    def state(self) -> State:
        return self.position, self.angle, self.velocity, self.rate

    def reset(self, position: float, reading: float, velocity: float) -> None:
        self.position, self.angle, self.velocity, self.rate = position, reading - self.offset, velocity, 0.0

    def adopt(self, other: "Estimator") -> None:
        """Carries on from where `other` is."""
        self.reset(other.position, other.angle + other.offset, other.velocity)
        self.rate = other.rate

    def predict(self, applied: float, balancing: bool) -> None:
        self.position, self.angle, self.velocity, self.rate = self.model.predict(
            self.state(), applied, self.load
        )

    def correct_base(self, position: float, drive_velocity: float, driver_on: bool, ticks: int) -> None:
        error = position - self.position
        if driver_on:
            self.position += _POSITION_GAIN * error
            change = drive_velocity - self.velocity
        else:
            self.position += _FREE_POSITION_GAIN * error
            change = _FREE_VELOCITY_GAIN * error / (ticks * self.model.period)
        # Whatever changed the base's speed unforeseen swung the pole too.
        self.velocity += change
        self.rate -= self.model.pole.coupling * math.cos(self.angle) * change

    def correct_pole(self, reading: float, ticks: int) -> None:
        raise NotImplementedError

    def snapshot(self) -> list[float]:
        return [self.position, self.angle, self.velocity, self.rate, self.offset, self.load]

    def restore(self, values: list[float]) -> None:
        self.position, self.angle, self.velocity, self.rate, self.offset, self.load = values[:6]
