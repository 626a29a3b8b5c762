"""The terms of `pendulum_description.dynamics.Pole` as columns, as the pole's sensor would read them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.signal import oaconvolve

from pendulum_identification.reading.table import Floats
from pendulum_identification.signals.motion import Motion

# Places among the coefficients. TILT is zero once the upright angle is right. The sensor reads
#     upright + angle + OFF_SINE sin(angle) + OFF_COSINE (1 + cos(angle)),   LAG seconds behind the drive.
GRAVITY, GAIN, VISCOUS, COULOMB, TILT, DEAD_ZONE, LAG, OFF_SINE, OFF_COSINE = range(9)
COUNT = 9
TAP_WIDTH_S = 0.05


def window(step: float, width_s: float) -> Floats:
    weights = np.hanning(2 * max(1, round(width_s / step / 2)) + 3)[1:-1] ** 2
    return np.asarray(weights / weights.sum())


def second_difference(values: Floats, step: float) -> Floats:
    return np.pad(np.diff(values, 2), 1) / step**2


def delayed(values: Floats, samples: float) -> Floats:
    places = np.arange(values.size)
    return np.interp(places - samples, places, values) if samples else values


def beyond(values: Floats, dead_zone: float) -> Floats:
    return np.asarray(values - values.clip(-dead_zone, dead_zone))


def true_angle(reading: Floats, upright: float, coefficients: Floats) -> Floats:
    """From upright, less the error of an off-centre sensor."""
    angle = reading - upright
    off_sine, off_cosine = coefficients[[OFF_SINE, OFF_COSINE]]
    for _ in range(3 if off_sine or off_cosine else 0):
        angle = reading - upright - off_sine * np.sin(angle) - off_cosine * (1 + np.cos(angle))
    return angle


@dataclass(frozen=True, eq=False)
class PoleTerms:
    motion: Motion

    @cached_property
    def _own(self) -> tuple[Floats, Floats, Floats]:
        """The reading's rate, direction and acceleration."""
        step, angle = self.motion.step, self.motion.angle
        rate = np.gradient(angle, step)
        direction = np.sign(oaconvolve(rate, window(step, TAP_WIDTH_S), mode="same").round(9))
        return rate, direction, second_difference(angle, step)

    @cached_property
    def _base(self) -> tuple[Floats, Floats]:
        """Its acceleration, and on an arm the square of its velocity."""
        motion = self.motion
        base = np.zeros(motion.angle.size) if motion.base is None else motion.base
        return second_difference(base, motion.step), np.gradient(base, motion.step) ** 2 * (
            motion.kind == "furuta"
        )

    def at(self, upright: float, known: Floats) -> Floats:
        """One column for each coefficient, and last the acceleration which they should add up to.

        The equation is not linear in the coefficients after TILT, so their columns are slopes at `known`.
        """
        motion, (rate, direction, target) = self.motion, self._own
        angle, lag = true_angle(motion.angle, upright, known), known[LAG] / motion.step
        sine, cosine = np.sin(angle), np.cos(angle)
        terms = np.zeros((COUNT + 1, angle.size))
        stiffness, spin = known[GRAVITY] * cosine, np.zeros(angle.size)
        if motion.kind == "dc_motor" and motion.input is not None:
            # A second difference spans two ticks, each with the input held.
            push = delayed(beyond(motion.input, known[DEAD_ZONE]), lag + 0.5)
            edge = -np.sign(motion.input) * (np.abs(motion.input) > known[DEAD_ZONE])
            terms[DEAD_ZONE] = known[GAIN] * delayed(edge, lag + 0.5)
            terms[LAG] = -known[GAIN] * np.gradient(push, motion.step)
        else:
            acceleration, squared = (delayed(values, lag) for values in self._base)
            push, spin = -cosine * acceleration, sine * cosine * squared
            terms[LAG] = known[GAIN] * cosine * np.gradient(acceleration, motion.step)
            stiffness += (2 * cosine**2 - 1) * squared + known[GAIN] * sine * acceleration
        # The equation is scaled to the reading, and not the reading to the angle: a fit that could shrink
        # the reading would do so to shrink its noise.
        slope = 1 + known[OFF_SINE] * cosine - known[OFF_COSINE] * sine
        terms[: TILT + 1] = slope * np.array([sine, push, -rate / slope, -direction, -cosine])
        pull = known[GRAVITY] * sine + known[GAIN] * push + spin
        turning = (rate / slope) ** 2
        terms[OFF_SINE] = cosine * pull - sine * (stiffness + turning)
        terms[OFF_COSINE] = -sine * pull - (1 + cosine) * stiffness - cosine * turning
        bend = -(known[OFF_SINE] * sine + known[OFF_COSINE] * cosine) * turning
        terms[COUNT] = target - slope * spin - bend + known[DEAD_ZONE:] @ terms[DEAD_ZONE:COUNT]
        return terms.T
