"""A driven pole's equation, fitted as a linear regression after the same low-pass filter on both sides.

The columns are the terms of `pendulum_description.dynamics.Pole`. Simulating would not do: upright is
unstable, and taps are inputs that nobody recorded.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.signal import oaconvolve

from pendulum_identification.fitting.solver import inverse
from pendulum_identification.fitting.uncertainty import jackknife_margins
from pendulum_identification.reading.table import Flags, Floats

# Places among the coefficients. TILT is zero once the upright angle is right, and EDGE once the dead zone is.
GRAVITY, GAIN, VISCOUS, COULOMB, TILT, EDGE = range(6)
_BLOCKS = 10
_ROUNDS = 6
_TAP_WIDTH_S = 0.05


@dataclass(frozen=True, eq=False)
class Motion:
    """Evenly sampled. `drive` is the base's position, or else the input of a motor on the pole's shaft."""

    step: float
    angle: Floats
    drive: Floats
    kind: str
    missing: Flags


@dataclass(frozen=True, eq=False)
class Regression:
    """`coefficients[EDGE]` holds the dead zone. `places` are the samples of `target` and `fitted`.

    `by_viscous` is how far each coefficient moves for 1/s of viscous friction, where that is left out.
    """

    coefficients: Floats
    margins: Floats
    by_viscous: Floats
    places: Floats
    target: Floats
    fitted: Floats
    r_squared: float
    held_out_r_squared: float


def _window(motion: Motion, width_s: float) -> Floats:
    window = np.hanning(2 * max(1, round(width_s / motion.step / 2)) + 3)[1:-1] ** 2
    return np.asarray(window / window.sum())


def _terms(motion: Motion, upright: float, dead_zone: float) -> Floats:
    """One column for each coefficient, and last the acceleration which they should add up to."""
    step, angle, drive = motion.step, motion.angle - upright, motion.drive
    sine, cosine, rate = np.sin(angle), np.cos(angle), np.gradient(angle, step)
    target = np.pad(np.diff(angle, 2), 1) / step**2
    direction = np.sign(oaconvolve(rate, _window(motion, _TAP_WIDTH_S), mode="same").round(9))
    if motion.kind == "dc_motor":
        # A second difference spans two ticks, each with the input held.
        beyond = (drive - drive.clip(-dead_zone, dead_zone), -np.sign(drive) * (np.abs(drive) > dead_zone))
        push, edge = ((column + np.roll(column, 1)) / 2 for column in beyond)
        return np.column_stack([sine, push, -rate, -direction, -cosine, edge, target])
    if motion.kind == "furuta":
        target -= sine * cosine * np.gradient(drive, step) ** 2
    push = -cosine * np.pad(np.diff(drive, 2), 1) / step**2
    return np.column_stack([sine, push, -rate, -direction, -cosine, target])


def _filtered(motion: Motion, terms: Floats, width_s: float) -> Floats:
    return np.asarray(oaconvolve(terms, _window(motion, width_s)[:, None], mode="same", axes=0))


def _least_squares(terms: Floats, weights: Floats) -> Floats:
    products = (terms * weights[:, None]).T @ terms
    return np.asarray(inverse(products[:-1, :-1]) @ products[:-1, -1])


def _robust(terms: Floats) -> Floats:
    """Least absolute deviations, which a tap cannot pull far."""
    terms = terms[:: len(terms) // 20_000 + 1]
    weights = np.ones(len(terms))
    least = 1e-3 * float(np.std(terms[:, -1])) + 1e-12
    for _ in range(12):
        coefficients = _least_squares(terms, weights)
        weights = 1 / np.maximum(np.abs(terms[:, -1] - terms[:, :-1] @ coefficients), least)
    return coefficients


def _clear_of(motion: Motion, bad: Flags, width_s: float) -> Flags:
    return np.asarray(~maximum_filter1d(bad, _window(motion, width_s).size + 2, mode="constant", cval=True))


def _outliers(terms: Floats, coefficients: Floats, usable: Flags, limit: float) -> Flags:
    """Measured by the residual where the pole moves, since a long rest would make any motion look wrong."""
    residual = terms[:, -1] - terms[:, :-1] @ coefficients
    sizes = np.abs(residual[usable])
    activity = np.abs(terms[usable, -1] - residual[usable])
    order = np.argsort(sizes)
    typical = sizes[order][np.cumsum(activity[order]).searchsorted(activity.sum() / 2)]
    return np.asarray(usable & (np.abs(residual) > limit * typical + 0.02 * activity.max()))


def _is_lively(motion: Motion, terms: Floats, clear: Flags, width_s: float) -> Flags:
    """Quiet spells hold only noise, which would pull every coefficient toward zero."""
    lean = np.abs(terms[:, GRAVITY]) * clear
    nearby = maximum_filter1d(lean, 2 * _window(motion, max(width_s, 0.3)).size)
    return np.asarray(nearby > 0.2 * np.quantile(nearby, 0.95))


def regress(motion: Motion, width_s: float, with_viscous: bool = True) -> Regression | None:
    """With a filter `width_s` long. None if too little of the recording is usable."""
    upright, dead_zone = float(np.angle(np.exp(1j * motion.angle).mean())), 0.0
    bad, usable = motion.missing, _clear_of(motion, motion.missing, _TAP_WIDTH_S)
    for turn in range(_ROUNDS):
        raw = _terms(motion, upright, dead_zone)
        terms, clear = _filtered(motion, raw, width_s), _clear_of(motion, bad, width_s)
        viscous = terms[:, VISCOUS].copy()
        if not with_viscous:
            terms[:, VISCOUS] = 0.0
        clear &= _is_lively(motion, terms, clear, width_s)
        if clear.sum() * motion.step < 2 * width_s or clear.sum() < 4 * _BLOCKS:
            return None
        coefficients = _robust(terms[clear])
        if turn == _ROUNDS - 1:
            break
        # A tap stands out most, and spoils least, under a short filter.
        bad = motion.missing | _outliers(_filtered(motion, raw, _TAP_WIDTH_S), coefficients, usable, 9.0)
        upright += math.atan2(coefficients[TILT], coefficients[GRAVITY])
        if motion.kind == "dc_motor" and coefficients[GAIN]:
            dead_zone += coefficients[EDGE] / coefficients[GAIN]
            dead_zone = float(np.clip(dead_zone, 0, 0.8 * np.abs(motion.drive).max()))
    clear &= ~_outliers(terms, coefficients, clear, 6.0)
    return _summary(terms[clear], viscous[clear], np.flatnonzero(clear).astype(float), dead_zone)


def _summary(terms: Floats, viscous: Floats, places: Floats, dead_zone: float) -> Regression:
    causes, target = terms[:, :-1], terms[:, -1]
    coefficients = _least_squares(terms, np.ones(target.size))
    fitted = causes @ coefficients
    # Blocks of equal activity, not of equal time: one tap in a long rest would fall into a single block.
    activity = np.cumsum(np.abs(fitted) + 1e-12)
    block_of = np.minimum(activity * _BLOCKS // activity[-1], _BLOCKS - 1).astype(int)
    left_out = np.array(
        [_least_squares(terms, (block_of != block).astype(float)) for block in range(_BLOCKS)]
    )
    unseen = np.sum(causes * left_out[block_of], axis=1)
    total, unexplained = float(target @ target) + 1e-300, float(np.sum((target - fitted) ** 2))
    # Noise in the causes, fed back by the controller, biases a coefficient by its noise-to-signal power.
    swamped = np.diag(inverse(causes.T @ causes)) * unexplained
    bias = np.minimum(swamped / np.maximum(np.abs(coefficients), 1e-30), np.sqrt(swamped))
    # While the pole sticks, friction is less than the equation says. That matters where it rivals gravity.
    lean = abs(coefficients[GRAVITY]) * float(np.std(causes[:, GRAVITY])) + 1e-30
    sticking = 0.1 * min(abs(coefficients[COULOMB]) / lean, 1.0) * coefficients
    margins = np.sqrt(jackknife_margins(left_out) ** 2 + bias**2 + sticking**2)
    if coefficients.size > EDGE:
        gain = coefficients[GAIN] or 1e-300
        coefficients[EDGE], margins[EDGE] = dead_zone + coefficients[EDGE] / gain, margins[EDGE] / abs(gain)
    held_out = 1 - float(np.sum((target - unseen) ** 2)) / total
    by_viscous = inverse(causes.T @ causes) @ causes.T @ viscous
    return Regression(
        coefficients, margins, by_viscous, places, target, fitted, 1 - unexplained / total, held_out
    )
