# kernel: compiled with mypyc
"""What the estimators share: the base's tracker, and the model's prediction."""

import math

from pendulum_control.estimators.base_tracker import BaseTracker
from pendulum_control.model import Model
from pendulum_description.dynamics import State, wrap


class Estimator:
    """Each state: `predict` once for every tick that passed, then `correct_base` and `correct_pole`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.base = BaseTracker(model)
        self.position = 0.0
        self.angle = 0.0
        self.velocity = 0.0
        self.rate = 0.0
        self.offset = 0.0  # rad that the pole encoder reads too much
        self.load = 0.0  # rad/s^2 that the model lacks
        self.tilt = 0.0  # rad by which the base, where it was just read, tilts the pole from the estimate
        self.expects_ringing = False
        self.doubts_readings = False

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

    def correct_base(self, position: float, drive_velocity: float, flags: int, ticks: int) -> None:
        error = position - self.position
        shift, change = self.base.correct(error, drive_velocity - self.velocity, flags, ticks)
        self.position += shift
        self.velocity += change
        # Whatever moved the base unforeseen swung the pole too.
        cosine = math.cos(self.angle)
        self.rate -= self.model.pole.coupling * cosine * change
        lever = self.base.lever * cosine
        self.tilt = lever * (error - shift)
        if lever != 0.0:
            self.turn(-lever * shift)

    def turn(self, angle: float) -> None:
        """Moves the estimate for a cause that says nothing about the pole's rate."""
        self.angle = wrap(self.angle + angle)

    def correct_pole(self, reading: float, ticks: int) -> None:
        raise NotImplementedError

    def snapshot(self) -> list[float]:
        return [self.position, self.angle, self.velocity, self.rate, self.offset, self.load]

    def restore(self, values: list[float]) -> None:
        self.position, self.angle, self.velocity, self.rate, self.offset, self.load = values[:6]
