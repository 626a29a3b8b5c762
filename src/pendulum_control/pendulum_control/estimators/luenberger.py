# kernel: compiled with mypyc
"""A Luenberger observer of the pole, on the nonlinear model with fixed gains."""

from pendulum_control.estimators.estimator import Estimator
from pendulum_control.model import Model
from pendulum_description.dynamics import wrap


class Luenberger(Estimator):
    """The gains are per reading: x += gain (reading - angle)."""

    def __init__(self, model: Model, angle_gain: float, rate_gain: float) -> None:
        super().__init__(model)
        self.angle_gain = angle_gain
        self.rate_gain = rate_gain

    def correct_pole(self, reading: float, ticks: int) -> None:
        error = wrap(reading - self.angle)
        # After a gap one reading stands in for the missed ones, but never overshoots.
        weight = min(float(ticks), 1.0 / max(self.angle_gain, 1e-9))
        self.angle = wrap(self.angle + weight * self.angle_gain * error)
        self.rate += min(weight * self.rate_gain, 1.0 / (ticks * self.model.period)) * error
