# kernel: compiled with mypyc
"""The pole's rate as a filtered derivative of its angle."""

import math

from pendulum_control.estimators.estimator import Estimator
from pendulum_control.model import Model
from pendulum_description.dynamics import wrap


def tustin_pole(cutoff: float, period: float) -> float:
    """p in Tustin's s / (1 + s/cutoff):  y[k] = p y[k-1] + (1 - p) (x[k] - x[k-1]) / period."""
    return (2.0 - cutoff * period) / (2.0 + cutoff * period)


class FilteredDerivative(Estimator):
    """Under a velocity or a force it filters rate + coupling * velocity, or its lag would oscillate."""

    def __init__(self, model: Model, cutoff: float) -> None:
        super().__init__(model)
        self.memory = tustin_pole(cutoff, model.period)
        self.carry = model.pole.coupling if model.actuator.pushes else model.carry
        self.filtered = 0.0
        self.last_reading = 0.0
        self.carried = 0.0

    def _carried_rate(self) -> float:
        return self.carry * math.cos(self.angle) * self.velocity

    def reset(self, position: float, reading: float, velocity: float) -> None:
        super().reset(position, reading, velocity)
        self.filtered, self.last_reading, self.carried = self._carried_rate(), reading, 0.0

    def adopt(self, other: Estimator) -> None:
        super().adopt(other)
        self.filtered += other.rate

    def predict(self, applied: float, balancing: bool) -> None:
        before = self._carried_rate()
        super().predict(applied, balancing)
        self.carried += 0.5 * (before + self._carried_rate()) * self.model.period

    def turn(self, angle: float) -> None:
        super().turn(angle)
        self.last_reading += angle

    def correct_pole(self, reading: float, ticks: int) -> None:
        slope = (wrap(reading - self.last_reading) + self.carried) / (ticks * self.model.period)
        kept = math.pow(self.memory, ticks)
        self.filtered = kept * self.filtered + (1.0 - kept) * slope
        self.angle, self.last_reading, self.carried = reading, reading, 0.0
        self.rate = self.filtered - self._carried_rate()

    def snapshot(self) -> list[float]:
        return [*super().snapshot(), self.filtered, self.last_reading]

    def restore(self, values: list[float]) -> None:
        super().restore(values)
        self.filtered, self.last_reading = values[6:]
