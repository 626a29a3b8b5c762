"""A driven pole's equation, fitted as a regression after the same low-pass filter on both sides.

It needs no first guess. Simulating would not do: upright is unstable, and nobody recorded the taps.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.signal import oaconvolve

from pendulum_identification.fitting.driven.pole_terms import (
    COULOMB,
    COUNT,
    DEAD_ZONE,
    GAIN,
    GRAVITY,
    LAG,
    OFF_SINE,
    TAP_WIDTH_S,
    TILT,
    VISCOUS,
    PoleTerms,
    window,
)
from pendulum_identification.fitting.solver import inverse
from pendulum_identification.fitting.uncertainty import jackknife_margins
from pendulum_identification.reading.table import Flags, Floats
from pendulum_identification.signals.motion import Motion

_BLOCKS = 10
_DEAD_ZONES_TRIED = 9
_FIRST_ROUNDS, _LATER_ROUNDS = 7, 3
# Samples are averaged down to this before they are filtered, so that the work depends on the time alone.
_COARSE_STEP_S = 0.0101
_MOST_LAG_S, _MOST_OFF_CENTRE_RAD = 0.05, 0.25


@dataclass(frozen=True, eq=False)
class Regression:
    """`places` are the samples of `target` and `fitted`. `disturbed` marks taps and gaps among all samples.

    `by_viscous` is how far each coefficient moves for 1/s of viscous friction, where that is left out.
    """

    coefficients: Floats
    margins: Floats
    upright: float
    by_viscous: Floats
    disturbed: Flags
    places: Floats
    target: Floats
    fitted: Floats
    r_squared: float
    held_out_r_squared: float


@dataclass(frozen=True)
class _Grid:
    """Blocks of `size` samples, each `step` seconds long."""

    size: int
    step: float

    @classmethod
    def of(cls, motion: Motion) -> "_Grid":
        size = max(1, int(_COARSE_STEP_S / motion.step))
        return cls(size, size * motion.step)

    def means(self, values: Floats) -> Floats:
        """Weighted over two blocks, since a plain mean keeps the noise of a second difference."""
        if self.size == 1:
            return values
        count = len(values) // self.size
        blocks = values[: count * self.size].reshape(count, self.size, -1)
        rising = (np.arange(self.size) + 0.5) / self.size**2
        return np.asarray(np.roll(rising @ blocks, 1, axis=0) + rising[::-1] @ blocks)

    def any(self, flags: Flags) -> Flags:
        return np.asarray(flags[: flags.size // self.size * self.size].reshape(-1, self.size).any(axis=1))

    def filtered(self, terms: Floats, width_s: float) -> Floats:
        return np.asarray(oaconvolve(terms, window(self.step, width_s)[:, None], mode="same", axes=0))

    def clear_of(self, bad: Flags, width_s: float) -> Flags:
        reach = window(self.step, width_s).size + 4
        return np.asarray(~maximum_filter1d(bad, reach, mode="constant", cval=True))


def _least_squares(terms: Floats, weights: Floats, restraint: Floats) -> Floats:
    products = (terms * weights[:, None]).T @ terms
    return np.asarray(inverse(products[:-1, :-1] + np.diag(restraint)) @ products[:-1, -1])


def _restraint(residual: Floats, spreads: Floats, samples_per_window: float) -> Floats:
    """What holds a coefficient near zero until the data say otherwise, by the size that is usual for it."""
    variance = float(np.mean(residual**2)) * max(samples_per_window / 4, 1.0)
    return np.asarray(variance / np.where(spreads > 0, spreads, np.inf) ** 2)


def _robust(terms: Floats, spreads: Floats, samples_per_window: float) -> Floats:
    """Least absolute deviations, which a tap cannot pull far."""
    stride = len(terms) // 4000 + 1
    terms = terms[::stride]
    weights, residual = np.ones(len(terms)), 0.1 * terms[:, -1]
    least = 1e-3 * float(np.std(terms[:, -1])) + 1e-12
    for _ in range(10):
        restraint = _restraint(residual * np.sqrt(weights), spreads, samples_per_window / stride)
        coefficients = _least_squares(terms, weights, restraint)
        residual = terms[:, -1] - terms[:, :-1] @ coefficients
        weights = 1 / np.maximum(np.abs(residual), least)
    return coefficients


def _outliers(terms: Floats, coefficients: Floats, usable: Flags, limit: float) -> Flags:
    """Measured by the residual where the pole moves, since a long rest would make any motion look wrong."""
    if not usable.any():
        return usable
    residual = terms[:, -1] - terms[:, :-1] @ coefficients
    sizes = np.abs(residual[usable])
    activity = np.abs(terms[usable, -1] - residual[usable])
    order = np.argsort(sizes)
    typical = sizes[order][np.cumsum(activity[order]).searchsorted(activity.sum() / 2)]
    # A drive that starts hard flexes, and that is no tap.
    allowed = limit * typical + 0.02 * activity.max() + 0.25 * np.abs(terms[:, GAIN] * coefficients[GAIN])
    return np.asarray(usable & (np.abs(residual) > allowed))


def _is_lively(grid: _Grid, terms: Floats, clear: Flags, width_s: float) -> Flags:
    """Quiet spells hold only noise, which would pull every coefficient toward zero."""
    lean = np.abs(terms[:, GRAVITY]) * clear
    nearby = maximum_filter1d(lean, 2 * window(grid.step, max(width_s, 0.3)).size)
    return np.asarray(nearby > 0.2 * np.quantile(nearby, 0.95))


def _within_reason(coefficients: Floats, motion: Motion) -> Floats:
    known = coefficients.copy()
    if motion.input is not None:
        known[DEAD_ZONE] = np.clip(known[DEAD_ZONE], 0, 0.8 * np.abs(motion.input).max())
    known[LAG] = np.clip(known[LAG], -_MOST_LAG_S, _MOST_LAG_S)
    known[OFF_SINE:] = known[OFF_SINE:].clip(-_MOST_OFF_CENTRE_RAD, _MOST_OFF_CENTRE_RAD)
    return known


def _with_likeliest_dead_zone(pole: PoleTerms, grid: _Grid, upright: float, usable: Flags) -> Floats:
    """Near balance the input hardly leaves the dead zone, and a fit that starts from none goes astray."""
    assert pole.motion.input is not None
    spreads = np.where(np.arange(COUNT) < DEAD_ZONE, np.inf, 0.0)

    def tried(dead_zone: float) -> tuple[float, Floats]:
        known = np.where(np.arange(COUNT) == DEAD_ZONE, dead_zone, 0.0)
        terms = grid.filtered(grid.means(pole.at(upright, known)), TAP_WIDTH_S)[usable]
        terms[:, DEAD_ZONE:COUNT] = 0.0
        found = _robust(terms, spreads, TAP_WIDTH_S / grid.step)
        return float(np.abs(terms[:, -1] - terms[:, :-1] @ found).mean()), known + found

    low, high = 0.0, float(np.quantile(np.abs(pole.motion.input), 0.8))
    for _ in range(2):
        sizes, step = np.linspace(low, high, _DEAD_ZONES_TRIED, retstep=True)
        best = min(map(tried, sizes), key=lambda one: one[0])[1]
        low, high = max(best[DEAD_ZONE] - step, 0.0), best[DEAD_ZONE] + step
    return best


def regress(
    pole: PoleTerms, width_s: float, spreads: Floats, start: Regression | None = None
) -> Regression | None:
    """With a filter `width_s` long. None if too little of the recording is usable.

    `spreads` are the coefficients' usual sizes: infinite where nothing is known, and 0 to leave one out.
    """
    motion, grid = pole.motion, _Grid.of(pole.motion)
    upright, known = float(np.angle(np.exp(1j * motion.angle).mean())), np.zeros(COUNT)
    bad = missing = grid.any(motion.missing)
    if start:
        upright, bad = start.upright, grid.any(start.disturbed)
        known = _within_reason(start.coefficients * (spreads > 0), motion)
    usable, in_use = grid.clear_of(missing, TAP_WIDTH_S), np.append(spreads > 0, True)
    if not start and spreads[DEAD_ZONE] and usable.any():
        known = _with_likeliest_dead_zone(pole, grid, upright, usable)
        bad = missing | _outliers(
            grid.filtered(grid.means(pole.at(upright, known)), TAP_WIDTH_S), known, usable, 9.0
        )
    per_window = width_s / grid.step
    for rounds_left in reversed(range(_LATER_ROUNDS if start else _FIRST_ROUNDS)):
        raw = grid.means(pole.at(upright, known))
        terms, clear = grid.filtered(raw, width_s), grid.clear_of(bad, width_s)
        viscous = terms[:, VISCOUS].copy()
        terms *= in_use
        if spreads[DEAD_ZONE] and rounds_left >= _LATER_ROUNDS:
            terms[:, LAG:COUNT] = 0.0  # until the dead zone is known, these would stand in for it
        clear &= _is_lively(grid, terms, clear, width_s)
        if clear.sum() * grid.step < 2 * width_s or clear.sum() < 4 * _BLOCKS:
            return None
        coefficients = _robust(terms[clear], spreads, per_window)
        if rounds_left:
            # A tap stands out most, and spoils least, under a short filter.
            bad = missing | _outliers(grid.filtered(raw, TAP_WIDTH_S), coefficients, usable, 9.0)
            upright += math.atan2(coefficients[TILT], coefficients[GRAVITY])
            known = _within_reason(coefficients, motion)
            if known[GRAVITY] < 0:  # what was taken for upright is hanging
                known = np.zeros(COUNT)
    clear &= ~_outliers(terms, coefficients, clear, 6.0)
    residual = terms[clear, -1] - terms[clear, :-1] @ coefficients
    disturbed = np.pad(np.repeat(bad, grid.size), (0, motion.angle.size % grid.size))
    places = np.flatnonzero(clear).astype(float) * grid.size
    restraint = _restraint(residual, spreads, per_window)
    # A base may push only once in a long swing. A motor on the pole may let it lean only once.
    rare = [GRAVITY, GAIN] if motion.kind == "dc_motor" else [GAIN]
    return _summary(terms[clear], viscous[clear], restraint, spreads, rare, (upright, disturbed, places))


def _summary(
    terms: Floats,
    viscous: Floats,
    restraint: Floats,
    spreads: Floats,
    rare: list[int],
    found: tuple[float, Flags, Floats],
) -> Regression:
    causes, target = terms[:, :-1], terms[:, -1]
    coefficients = _least_squares(terms, np.ones(target.size), restraint)
    fitted = causes @ coefficients
    # Blocks of equal activity, not of equal time: one tap in a long rest would fall into a single block.
    # So would the one moment that tells a term in `rare`.
    parts = np.column_stack([np.abs(fitted), causes[:, rare] ** 2]) + 1e-12
    activity = np.cumsum((parts / parts.sum(axis=0)).sum(axis=1))
    block_of = np.minimum(activity * _BLOCKS // activity[-1], _BLOCKS - 1).astype(int)
    left_out = np.array(
        [_least_squares(terms, (block_of != block).astype(float), restraint) for block in range(_BLOCKS)]
    )
    unseen = np.sum(causes * left_out[block_of], axis=1)
    total, unexplained = float(target @ target) + 1e-300, float(np.sum((target - fitted) ** 2))
    covariance = inverse(causes.T @ causes + np.diag(restraint))
    # Noise in the causes, fed back by the controller, biases a coefficient by its noise-to-signal power.
    swamped = np.diag(covariance) * unexplained
    bias = np.minimum(swamped / np.maximum(np.abs(coefficients), 1e-30), np.sqrt(swamped))
    bias[DEAD_ZONE:] = 0.0
    # While the pole sticks, friction is less than the equation says. That matters where it rivals gravity.
    lean = abs(coefficients[GRAVITY]) * float(np.std(causes[:, GRAVITY])) + 1e-30
    sticking = 0.1 * min(abs(coefficients[COULOMB]) / lean, 1.0) * coefficients
    # What was held near zero for want of data may be anything within its usual size.
    held = np.sum((covariance * restraint * 2 * np.where(np.isfinite(spreads), spreads, 0.0)) ** 2, axis=1)
    margins = np.sqrt(jackknife_margins(left_out) ** 2 + bias**2 + sticking**2 + held)
    upright, disturbed, places = found
    return Regression(
        coefficients,
        np.where(spreads > 0, margins, 0.0),
        upright,
        covariance @ causes.T @ viscous,
        disturbed,
        places,
        target,
        fitted,
        1 - unexplained / total,
        1 - float(np.sum((target - unseen) ** 2)) / total,
    )
