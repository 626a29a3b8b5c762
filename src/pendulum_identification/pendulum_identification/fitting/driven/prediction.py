"""What a model predicts for a recording, stretch by stretch."""

import math
from dataclasses import dataclass

import numpy as np

from pendulum_identification import ratios
from pendulum_identification.fitting.driven.course import Course
from pendulum_identification.ratios import Ratios
from pendulum_identification.reading.table import Floats
from pendulum_identification.signals.cleaning import noise_level
from pendulum_identification.signals.motion import Motion

MOST_POINTS = 12_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Prediction:
    """Angles are from upright. Predictions are NaN outside the stretches, and `predicted_base` is None
    where the base followed the recording. An error is RMS beyond white noise, as a share of the motion."""

    time: Floats
    angle: Floats
    predicted_angle: Floats
    base: Floats | None
    predicted_base: Floats | None
    stretches: list[slice]
    angle_rms_rad: float
    angle_error: float
    base_rms: float | None
    base_error: float | None


def predict(motion: Motion, model: Ratios, most_points: int = MOST_POINTS) -> Prediction | None:
    """Only each stretch's first state is fitted. None if the recording has no unbroken stretch.

    The input drives the model if it has a base of its own, and else the recorded base does.
    """
    is_pushed = ratios.BASE_GAIN in model and motion.input is not None and motion.base is not None
    course = Course.of(motion, model[ratios.GRAVITY], is_pushed)
    stretches = course.thinned(course.stretches, most_points)
    if not stretches:
        return None
    sizes, simulate = course.sizes(stretches), course.simulator(model)
    weights = np.array([is_pushed, 1.0]) / sizes
    predicted = np.full(course.measured.shape, np.nan)
    for stretch in stretches:
        predicted[stretch] = course.best_start(simulate, stretch, weights)[1]
    residual = (course.measured - predicted)[np.isfinite(predicted[:, 1])]
    base_rms, angle_rms = np.sqrt(np.mean(residual**2, axis=0)).tolist()
    base_error, angle_error = (
        math.sqrt(max(float(np.mean(values**2)) - noise_level(values) ** 2, 0.0)) / size
        for values, size in zip(residual.T, sizes.tolist(), strict=True)
    )
    return Prediction(
        time=course.time,
        angle=course.measured[:, 1],
        predicted_angle=predicted[:, 1],
        base=None if motion.base is None else course.measured[:, 0],
        predicted_base=predicted[:, 0] if is_pushed else None,
        stretches=stretches,
        angle_rms_rad=angle_rms,
        angle_error=angle_error,
        base_rms=base_rms if is_pushed else None,
        base_error=base_error if is_pushed else None,
    )
