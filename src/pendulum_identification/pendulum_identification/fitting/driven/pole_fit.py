"""The best of several regressions of a driven pole, as named estimates."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from pendulum_identification import ratios
from pendulum_identification.fitting.driven.pole_terms import (
    COULOMB,
    COUNT,
    DEAD_ZONE,
    GAIN,
    GRAVITY,
    LAG,
    OFF_COSINE,
    OFF_SINE,
    VISCOUS,
    PoleTerms,
    delayed,
    true_angle,
)
from pendulum_identification.fitting.driven.regression import Regression, regress
from pendulum_identification.fitting.uncertainty import Estimate
from pendulum_identification.reading.table import Floats
from pendulum_identification.signals.motion import Motion

# The widest relative margins of a good estimate, and of one worth giving at all.
GOOD_MARGIN, USEFUL_MARGIN = 0.05, 0.1
_FILTER_WIDTHS_S = (0.16, 0.08, 0.32, 0.64)
_LEAST_R_SQUARED = 0.7
_USUAL_VISCOUS_PER_S = 0.3
# Shares of each coefficient that differences between samples may cost. Sticking hides Coulomb friction.
_SAMPLING_ERROR = np.array([0.003, 0.003, 0.01, 0.5, 0.0, 0.01, 0.05, 0.03, 0.03])


@dataclass(frozen=True)
class SensorSpread:
    """How large the sensor's faults usually are. At 0 a fault is not fitted."""

    lag_s: float = 0.0
    off_centre_rad: float = 0.0


MAGNETIC = SensorSpread(0.01, 0.03)
OPTICAL = SensorSpread(0.01, 0.005)


@dataclass(frozen=True, eq=False)
class PoleFit:
    """`margins` allow for more than the regression's own."""

    motion: Motion
    regression: Regression
    margins: Floats

    def estimate(self, place: int, lowest: float = -math.inf) -> Estimate:
        return Estimate.around(max(self.regression.coefficients[place], lowest), self.margins[place], lowest)

    def is_clear(self, place: int) -> bool:
        fit = self.regression
        is_narrow = self.margins[place] < USEFUL_MARGIN * abs(fit.coefficients[place])
        return bool(is_narrow and fit.held_out_r_squared > _LEAST_R_SQUARED and fit.coefficients[GRAVITY] > 0)

    @property
    def vagueness(self) -> float:
        places = [GRAVITY, GAIN] if self.regression.coefficients[GAIN] else [GRAVITY]
        return float(np.sum(self.margins[places] / (np.abs(self.regression.coefficients[places]) + 1e-300)))

    @property
    def estimates(self) -> dict[str, Estimate]:
        """Only those that the motion tells."""
        clear = {ratios.GRAVITY: GRAVITY, ratios.GAIN: GAIN}
        found = {name: self.estimate(place) for name, place in clear.items() if self.is_clear(place)}
        if ratios.GAIN in found and self.motion.kind == "dc_motor":
            found[ratios.DEAD_ZONE] = self.estimate(DEAD_ZONE, 0.0)
        if ratios.GRAVITY not in found:
            return found
        if self.regression.margins[VISCOUS]:
            found |= {
                ratios.VISCOUS: self.estimate(VISCOUS, 0.0),
                ratios.COULOMB: self.estimate(COULOMB, 0.0),
            }
        if ratios.GAIN in found and self.margins[LAG]:
            found[ratios.LAG] = self.estimate(LAG)
        if self.margins[OFF_SINE]:
            error = -complex(*self.regression.coefficients[[OFF_SINE, OFF_COSINE]])
            margin = float(np.hypot(*self.margins[[OFF_SINE, OFF_COSINE]]))
            found[ratios.ECCENTRICITY] = Estimate.around(abs(error), margin, 0.0)
            if abs(error) > margin:
                phase = math.atan2(error.imag, error.real)
                found[ratios.ECCENTRICITY_PHASE] = Estimate.around(phase, math.asin(margin / abs(error)))
        return found

    def corrected(self) -> Motion:
        """With the angle from upright, as a faultless sensor would read it, and with taps marked as gaps."""
        fit, motion = self.regression, self.motion
        angle = true_angle(motion.angle, fit.upright, fit.coefficients)
        angle = delayed(angle, -fit.coefficients[LAG] / motion.step) if motion.base is not None else angle
        return replace(motion, angle=angle, missing=fit.disturbed)


def fit_pole(motion: Motion, sensor: SensorSpread | None = None) -> PoleFit | None:
    """None if the run is too short. Without `sensor`, its faults are fitted only where they are plain."""
    pole = PoleTerms(motion)
    if sensor:
        return _best(pole, sensor)
    # A row's input may be the one about to act, or an earlier or later one.
    plain = _best(pole, SensorSpread(motion.step if motion.kind == "dc_motor" else 0.0))
    faulty = plain and _best(pole, MAGNETIC)
    if not plain or not faulty or not faulty.is_clear(GRAVITY):
        return plain
    is_plain = np.abs(faulty.regression.coefficients[LAG:]) > 1.5 * faulty.margins[LAG:] + [
        0.001,
        0.005,
        0.005,
    ]
    return faulty if is_plain.any() and faulty.is_clear(GAIN) >= plain.is_clear(GAIN) else plain


def _spreads(motion: Motion, sensor: SensorSpread) -> Floats:
    spreads = np.full(COUNT, np.inf)
    turns_pole = motion.kind == "dc_motor" and motion.input is not None
    spreads[DEAD_ZONE] = 0.3 * np.abs(motion.input).max() if turns_pole and motion.input is not None else 0.0
    spreads[LAG:] = sensor.lag_s, sensor.off_centre_rad, sensor.off_centre_rad
    return spreads


def _choices(pole: PoleTerms, spreads: Floats, start: Regression | None = None) -> list[PoleFit]:
    """A fit for each filter, with margins that include its disagreement with a neighbouring filter."""
    by_width = {}
    for width in _FILTER_WIDTHS_S:
        if width > 3 * pole.motion.step and (fit := regress(pole, width, spreads, start)):
            by_width[width] = fit
            start = start or fit
    choices = []
    for pair in itertools.pairwise(by_width[width] for width in sorted(by_width)):
        for fit, other in (pair, pair[::-1]):
            apart, sampling = fit.coefficients - other.coefficients, _SAMPLING_ERROR * fit.coefficients
            choices.append(PoleFit(pole.motion, fit, np.sqrt(fit.margins**2 + apart**2 + sampling**2)))
    return choices


def _best(pole: PoleTerms, sensor: SensorSpread) -> PoleFit | None:
    """The fit with the narrowest margins."""
    spreads = _spreads(pole.motion, sensor)
    full = min(_choices(pole, spreads), key=lambda fit: fit.vagueness, default=None)
    if full is None or pole.motion.kind == "dc_motor" or full.margins[VISCOUS] < _USUAL_VISCOUS_PER_S:
        return full
    # Under feedback the base's acceleration is nearly a sum of angle and rate, so that a free viscous term
    # can stand in for the gain. A free hinge has little of it: leave it out, and allow for it instead.
    allowance = max(full.regression.coefficients[VISCOUS] - full.margins[VISCOUS] / 2, _USUAL_VISCOUS_PER_S)
    spreads[VISCOUS] = 0.0
    without = [
        replace(fit, margins=np.hypot(fit.margins, fit.regression.by_viscous * allowance))
        for fit in _choices(pole, spreads)
    ]
    return min([full, *without], key=lambda fit: fit.vagueness)
