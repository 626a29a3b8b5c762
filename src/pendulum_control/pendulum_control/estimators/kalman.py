# kernel: compiled with mypyc
"""An extended Kalman filter for the pole's angle, its rate and one bias."""

import math
from typing import Final

from pendulum_control.estimators.estimator import Estimator
from pendulum_control.model import Model
from pendulum_description.dynamics import clamp, wrap

_UNKNOWN_RATE_VARIANCE: Final = 1.0
_MAX_OFFSET: Final = 0.1
# One standard deviation (rad), as a lean. With more, a push in the first 0.2 s passes for a zero error.
_FIRST_BIAS: Final = 0.014
# The model's acceleration, averaged over this time, is taken to be wrong by this share. Without the average,
# noise in the input would raise the doubt, and the doubt the noise.
_DOUBT_TIME_S: Final = 0.05
_DOUBT: Final = 0.1
# A reading this many standard deviations off is taken for a tap.
_SURPRISE: Final = 4.0
_MOST_WILD: Final = 2
_LOAD_PER_JUMP: Final = 30.0  # 1/s; the surprise may as well be a new load
# A base that rings on its spring gives errors of either sign in turn. A tap gives far more of one.
_RINGING_MEMORY_S: Final = 0.15
_BEYOND_RINGING: Final = 2.0
_SCATTER_GAIN: Final = 0.02
_SCATTER_CLIP: Final = 9.0


class Kalman(Estimator):
    """Near upright a zero error and a steady load look alike, so there is one bias.

    With a base it is the encoder's zero error: the pole is upright where the base need not accelerate.
    With a motor on the hinge nothing shows where upright is, so it is the load. It is learnt only in balance.
    """

    def __init__(self, model: Model, reading_noise: float, rate_noise: float, bias_drift: float) -> None:
        super().__init__(model)
        self.bias_is_load = model.pole.coupling == 0.0
        scale = model.pole.gravity if self.bias_is_load else 1.0
        self.reading_variance = reading_noise * reading_noise
        self.rate_density = rate_noise * rate_noise
        self.bias_density = bias_drift * scale * bias_drift * scale
        # The covariance of angle (a), rate (r) and bias (b).
        self.aa = self.reading_variance
        self.ar = 0.0
        self.ab = 0.0
        self.rr = _UNKNOWN_RATE_VARIANCE
        self.rb = 0.0
        self.bb = _FIRST_BIAS * scale * _FIRST_BIAS * scale
        self.learning = False
        self.acceleration = 0.0
        self.scatter = self.reading_variance  # the readings' variance as it turns out to be
        self.last_error = 0.0
        self.surprised_ticks = 0
        self.highest_error = 0.0
        self.lowest_error = 0.0
        self.ringing_decay = math.exp(-model.period / _RINGING_MEMORY_S)

    def reset(self, position: float, reading: float, velocity: float) -> None:
        super().reset(position, reading, velocity)
        self.aa, self.ar, self.ab, self.rr, self.rb = (
            self.reading_variance,
            0.0,
            0.0,
            _UNKNOWN_RATE_VARIANCE,
            0.0,
        )
        self.learning = False

    def _learn(self, learning: bool) -> None:
        """Outside balance, `aa` is the doubt about the reading's own angle, as if the bias were known."""
        self.learning = learning
        if not self.bias_is_load:
            self.aa += self.bb if learning else 2.0 * self.ab + self.bb
            self.ar += self.rb
        self.ab = -self.bb if learning and not self.bias_is_load else 0.0
        self.rb = 0.0

    def predict(self, applied: float, balancing: bool) -> None:
        """P = F P F' + Q, with F = [[f, T, T g/2], [s, d, g], [0, 0, 1]]."""
        if balancing != self.learning:
            self._learn(balancing)
        pole, period, rate = self.model.pole, self.model.period, self.rate
        cosine = math.cos(self.angle)
        s = pole.gravity * cosine * period
        f, d = 1.0 + 0.5 * s * period, 1.0 + (0.5 * s - pole.viscous) * period
        g = period if balancing and self.bias_is_load else 0.0
        h = 0.5 * period * g
        super().predict(applied, balancing)
        a_a = f * self.aa + period * self.ar + h * self.ab
        a_r = f * self.ar + period * self.rr + h * self.rb
        a_b = f * self.ab + period * self.rb + h * self.bb
        r_a = s * self.aa + d * self.ar + g * self.ab
        r_r = s * self.ar + d * self.rr + g * self.rb
        r_b = s * self.ab + d * self.rb + g * self.bb
        self.acceleration += (self.rate - rate - self.acceleration * period) / (_DOUBT_TIME_S + period)
        doubt = _DOUBT * self.acceleration
        noise = (self.rate_density + doubt * doubt * _DOUBT_TIME_S) * period
        self.aa = f * a_a + period * a_r + h * a_b + noise * period * period / 3.0
        self.ar = s * a_a + d * a_r + g * a_b + noise * period / 2.0
        self.rr = s * r_a + d * r_r + g * r_b + noise
        self.ab, self.rb = a_b, r_b
        if balancing:
            self.bb += self.bias_density * period

    def _reading_variance(self, error: float) -> float:
        """Unannounced noise must not pass for taps. It shows in how the error jumps between readings."""
        known = max(self.reading_variance, self.scatter)
        jump = error - self.last_error
        self.last_error = error
        self.scatter += _SCATTER_GAIN * (min(0.5 * jump * jump, _SCATTER_CLIP * known) - self.scatter)
        return known

    def _is_ringing(self, error: float) -> bool:
        self.highest_error = max(self.highest_error * self.ringing_decay, error)
        self.lowest_error = min(self.lowest_error * self.ringing_decay, error)
        opposite = -self.lowest_error if error > 0.0 else self.highest_error
        return self.expects_ringing and abs(error) < _BEYOND_RINGING * opposite

    def _waits(self, surprising: bool, ticks: int) -> bool:
        """Wild readings that are too small for the gate look like a tap, until the next ones have come."""
        self.surprised_ticks = self.surprised_ticks + ticks if surprising else 0
        return self.doubts_readings and 0 < self.surprised_ticks <= _MOST_WILD

    def correct_pole(self, reading: float, ticks: int) -> None:
        seen = 1.0 if self.learning and not self.bias_is_load else 0.0
        error = wrap(reading - self.offset - self.angle)
        variance = self.aa + seen * (2.0 * self.ab + self.bb) + self._reading_variance(error)
        surprising = not self._is_ringing(error) and error * error > _SURPRISE * _SURPRISE * variance
        if self._waits(surprising, ticks):
            return
        if surprising:
            # Doubting the rate at once follows a tap quickly, and keeps it out of the zero error.
            jump = error / (max(2.0, 0.5 * ticks) * self.model.period)
            self.aa += error * error
            self.ar += 0.7 * error * jump
            self.rr += jump * jump
            if self.bias_is_load and self.learning:
                self.bb += jump * jump * _LOAD_PER_JUMP * _LOAD_PER_JUMP
            variance += error * error
        a, r, b = self.aa + seen * self.ab, self.ar + seen * self.rb, self.ab + seen * self.bb
        weight = 1.0 / variance
        self.angle = wrap(self.angle + a * weight * error)
        self.rate += r * weight * error
        if self.bias_is_load:
            self.load = clamp(self.load + b * weight * error, self.model.pole.gravity)
        else:
            self.offset = clamp(self.offset + b * weight * error, _MAX_OFFSET)
        self.aa -= a * a * weight
        self.ar -= a * r * weight
        self.ab -= a * b * weight
        self.rr -= r * r * weight
        self.rb -= r * b * weight
        self.bb -= b * b * weight

    def snapshot(self) -> list[float]:
        covariance = [self.aa, self.ar, self.ab, self.rr, self.rb, self.bb]
        noise = [self.acceleration, self.scatter, self.last_error]
        later = [self.highest_error, self.lowest_error, float(self.surprised_ticks)]
        return [*super().snapshot(), *covariance, *noise, 1.0 if self.learning else 0.0, *later]

    def restore(self, values: list[float]) -> None:
        super().restore(values)
        self.aa, self.ar, self.ab, self.rr, self.rb, self.bb = values[6:12]
        self.acceleration, self.scatter, self.last_error = values[12:15]
        self.learning = values[15] != 0.0
        self.highest_error, self.lowest_error, surprised = values[16:] or [0.0, 0.0, 0.0]
        self.surprised_ticks = int(surprised)
