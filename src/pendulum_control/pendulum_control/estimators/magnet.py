# kernel: compiled with mypyc
"""The error of a pole sensor whose magnet is off centre, and how a swing reveals it."""

import math
from typing import Final

from pendulum_control.model import SLIDING_RATE, Model
from pendulum_description.dynamics import clamp, wrap

_ANGLE: Final = 0
_RATE: Final = 1
_ZERO: Final = 2
_SINE: Final = 3
_COSINE: Final = 4
# What the rig file has wrong is learnt too, and used for nothing but to keep it out of the sensor's error.
_GRAVITY: Final = 5
_COUPLING: Final = 6
_VISCOUS: Final = 7
_COULOMB: Final = 8
_SIZE: Final = 9
# One standard deviation of each before a swing. Time counts in 1/ω, and the last four are shares of A or B.
_DOUBTS: Final = [0.2, 2.0, 0.02, 0.04, 0.04, 0.15, 0.15, 0.05, 0.02]
_MOST_ERROR: Final = 0.15
_RATE_NOISE: Final = 0.01
_SURPRISE: Final = 5.0


class Magnet:
    """The sensor reads  angle + zero - sine * sin(angle) - cosine * (1 + cos(angle)).

    A true swing is symmetric about the vertical, and keeps its energy. An extended Kalman filter finds the
    three terms that make the measured one so. `eccentricity` and `phase` (rad) are what the rig file knows
    already.
    """

    def __init__(self, model: Model, eccentricity: float, phase: float, reading_noise: float) -> None:
        self.model = model
        self.reading_variance = reading_noise * reading_noise
        self.mean = [0.0] * _SIZE
        self.covariance: list[float] = []  # by rows; empty between swing-ups
        self.zero = 0.0
        self.sine = eccentricity * math.cos(phase)
        self.cosine = eccentricity * math.sin(phase)

    def error(self, angle: float) -> float:
        return self.zero - self.sine * math.sin(angle) - self.cosine * (1.0 + math.cos(angle))

    def corrected(self, reading: float) -> float:
        if self.zero == 0.0 and self.sine == 0.0 and self.cosine == 0.0:
            return reading
        return wrap(reading - self.error(reading - self.error(reading)))

    def rest(self) -> None:
        if self.covariance:
            self.covariance = []

    def _start(self, reading: float) -> None:
        self.mean = [self.corrected(reading), 0.0, self.zero, self.sine, self.cosine, 0.0, 0.0, 0.0, 0.0]
        self.covariance = [0.0] * (_SIZE * _SIZE)
        for index, doubt in enumerate(_DOUBTS):
            self.covariance[index * (_SIZE + 1)] = doubt * doubt

    def learn(self, reading: float, velocity: float, velocity_change: float, ticks: int) -> None:
        """In the `ticks` since the last reading, the base's speed changed by that much, to `velocity`."""
        if not self.covariance:
            self._start(reading)
            return
        change = velocity_change / ticks
        for left in range(ticks, 0, -1):
            self._predict(velocity - (left - 0.5) * change, change)
        self._correct(reading)

    def _predict(self, velocity: float, velocity_change: float) -> None:
        mean, pole, omega = self.mean, self.model.pole, self.model.natural_frequency
        span, rate = omega * self.model.period, mean[_RATE]
        middle = mean[_ANGLE] + 0.5 * span * rate
        sine, cosine = math.sin(middle), math.cos(middle)
        sliding = clamp(rate * omega / SLIDING_RATE, 1.0)
        jerk = pole.coupling * velocity_change / omega
        # How the rate's change over the tick depends on each state.
        slopes = [0.0] * _SIZE
        slopes[_GRAVITY], slopes[_COUPLING] = span * sine, -jerk * cosine
        slopes[_VISCOUS], slopes[_COULOMB] = -span * rate, -span * sliding
        known = pole.drift(sine, cosine, velocity, rate * omega) - pole.coulomb * sliding
        change = span * known / pole.gravity - jerk * cosine
        for index in range(_GRAVITY, _SIZE):
            change += slopes[index] * mean[index]
        slopes[_ANGLE] = span * cosine * (1.0 + mean[_GRAVITY]) + jerk * sine
        slopes[_RATE] = 0.5 * span * slopes[_ANGLE] - span * (pole.viscous / omega + mean[_VISCOUS])
        mean[_ANGLE], mean[_RATE] = wrap(middle + 0.5 * span * (rate + change)), rate + change
        self._spread(slopes, span, _SIZE, 1)
        self._spread(slopes, span, 1, _SIZE)
        self.covariance[_SIZE + 1] += _RATE_NOISE * _RATE_NOISE * span

    def _spread(self, slopes: list[float], span: float, down: int, across: int) -> None:
        """P = F P, or with the strides swapped P = P F'. Only F's first two rows differ from the identity."""
        covariance = self.covariance
        for column in range(_SIZE):
            first, change = column * across, 0.0
            for row in range(_SIZE):
                change += slopes[row] * covariance[first + row * down]
            covariance[first] += span * (covariance[first + down] + 0.5 * change)
            covariance[first + down] += change

    def _correct(self, reading: float) -> None:
        mean, covariance, angle = self.mean, self.covariance, self.mean[_ANGLE]
        sine, cosine = math.sin(angle), math.cos(angle)
        error = wrap(reading - angle - self.error(angle))
        seen = [1.0 - self.sine * cosine + self.cosine * sine, 0.0, 1.0, -sine, -1.0 - cosine]
        shared, variance = [0.0] * _SIZE, self.reading_variance
        for row in range(_SIZE):
            total = 0.0
            for column in range(_GRAVITY):
                total += covariance[row * _SIZE + column] * seen[column]
            shared[row] = total
            variance += total * seen[row] if row < _GRAVITY else 0.0
        if error * error > _SURPRISE * _SURPRISE * variance:
            # A tap or a hand says nothing about the sensor.
            jump = error / (self.model.natural_frequency * self.model.period)
            mean[_ANGLE] = wrap(angle + error)
            covariance[0] += error * error
            covariance[_SIZE + 1] += jump * jump
            return
        for row in range(_SIZE):
            gain = shared[row] / variance
            mean[row] += gain * error
            for column in range(_SIZE):
                covariance[row * _SIZE + column] -= gain * shared[column]
        for index in range(_ZERO, _GRAVITY):
            mean[index] = clamp(mean[index], _MOST_ERROR)
        self.zero, self.sine, self.cosine = mean[_ZERO], mean[_SINE], mean[_COSINE]

    def snapshot(self) -> list[float]:
        return [self.zero, self.sine, self.cosine, *self.mean, *self.covariance]

    def restore(self, values: list[float]) -> None:
        self.zero, self.sine, self.cosine = values[:3]
        self.mean, self.covariance = values[3 : 3 + _SIZE], values[3 + _SIZE :]
