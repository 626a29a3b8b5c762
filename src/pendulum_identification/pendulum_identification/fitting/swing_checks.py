"""Checks of a fitted swing: a forecast, the fit with viscous friction alone, and the check by stopwatch."""

import math
from dataclasses import replace

import numpy as np

from pendulum_identification.fitting.solver import cost, solve
from pendulum_identification.fitting.stretches import COULOMB, DRAG, HANGING, Stretches
from pendulum_identification.fitting.swing_fit import SwingFit, without
from pendulum_identification.reading.table import Floats
from pendulum_identification.signals.cleaning import noise_level
from pendulum_identification.signals.swings import Swing

_FORECAST_CYCLES = 6


def error_share(stretches: Stretches, residual: Floats, angle: Floats) -> float:
    """The residual beyond white noise, as a share of the swing (both RMS)."""
    beyond_noise = max(float(np.mean(residual**2)) - noise_level(residual) ** 2, 0.0)
    return math.sqrt(beyond_noise / float(np.mean((angle - stretches.parameters[HANGING]) ** 2)))


def forecast(fit: SwingFit) -> tuple[Floats, Floats, float]:
    """Fits anew without some cycles after the middle, and simulates on into them from what came before.

    Returns their times, the forecast angles and the error as a share of the swing.
    """
    stretches, cycles = fit.stretches, fit.cycles
    start, end = cycles.edges[[0, -1]]
    period = (end - start) / len(cycles.states)
    # The last cycles of a swing may be a few counts wide, so only the wide part counts.
    sizes = np.hypot(*(cycles.states / [1.0, cycles.frequency]).T)
    end = cycles.edges[np.flatnonzero(sizes >= 0.2 * sizes[0])[-1] + 1]
    middle = (start + end) / 2
    # The forecast starts where a stretch has had two cycles, or all of its length, to find its state.
    index = max(int(stretches.edges.searchsorted(middle - 2 * period)) - 1, 0)
    begin = min(middle, stretches.edges[index + 1])
    finish = begin + min(_FORECAST_CYCLES * period, (end - start) / 4)
    time = stretches.points.time[stretches.inside]
    unseen = (time >= begin) & (time < finish)
    if unseen.sum() < 2:
        return time[:0], time[:0], math.nan
    refit = solve(stretches, fit.free, (~unseen).astype(float), tolerance=1e-3)
    onward = replace(
        refit, edges=np.array([refit.edges[index], finish]), states=refit.states[index : index + 1]
    )
    predicted = onward.simulate()[0][-int(unseen.sum()) :]
    angle = stretches.points.angle[stretches.inside][unseen]
    return time[unseen], predicted, error_share(stretches, angle - predicted, angle)


def viscous_only(fit: SwingFit) -> tuple[Stretches, float]:
    """The best fit without Coulomb friction and drag, and its RMS residual."""
    free = [place for place in fit.free if place not in (COULOMB, DRAG)]
    plain = solve(without(fit.stretches, COULOMB, DRAG), free, tolerance=1e-3)
    return plain, math.sqrt(cost(plain))


def period_and_half_life(swing: Swing, start: float, end: float) -> tuple[float, float | None]:
    """Read off the peaks: the mean period, and the time in which the amplitude halves if it does."""
    inside = (swing.middles >= start) & (swing.middles <= end)
    times, travels = swing.middles[inside], swing.travels[inside]
    period = 2 * float(times[-1] - times[0]) / (times.size - 1)
    halved = np.flatnonzero(travels <= travels[0] / 2)
    if not halved.size:
        return period, None
    around = [halved[0], halved[0] - 1]
    return period, float(
        np.interp(math.log(travels[0] / 2), np.log(travels[around]), times[around]) - times[0]
    )
