"""The grey-box fit of a free swing, from short stretches to long ones."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import median_filter

from pendulum_identification.fitting.solver import Linearised, cost, solve
from pendulum_identification.fitting.stretches import (
    COULOMB,
    DRAG,
    GRAVITY,
    HANGING,
    SCALE,
    VISCOUS,
    Points,
    Stretches,
)
from pendulum_identification.fitting.uncertainty import Estimate, margins
from pendulum_identification.reading.table import Floats
from pendulum_identification.signals.angle_units import period_stretch
from pendulum_identification.signals.swings import Swing

_USUAL_CYCLES = 5
_LONG_CYCLES = 40
_MANY_BLOCKS, _FEW_BLOCKS = 20, 6
_DRAG_PROOF = {_MANY_BLOCKS: 2.0, _FEW_BLOCKS: 1.3}
# Radians of phase to a step of the integrator, whose error in frequency is the fourth power of it over 120.
_ROUGH_STEP, _FINE_STEP = 0.3, 0.07
# What the integration and the averaging of samples may be off by, as shares of each parameter.
_NUMERICAL_ERROR = np.array([1e-5, 1e-4, 1e-4, 1e-4, 0.0, 0.0])


@dataclass(frozen=True, eq=False)
class SwingFit:
    """`cycles` has a stretch for each cycle; `stretches` is the final fit of the parameters `free`."""

    cycles: Stretches
    stretches: Stretches
    free: list[int]
    estimates: dict[int, Estimate]
    was_trimmed: bool


def fit_swing(time: Floats, angle: Floats, swing: Swing, free_scale: bool = False) -> SwingFit:
    """`time` in seconds and `angle` in radians, or with `free_scale` in roughly radians."""
    free = [GRAVITY, VISCOUS, COULOMB, HANGING, *[SCALE] * free_scale]
    whole = solve(_first_guess(time, angle, swing), [*free, DRAG], tolerance=1e-2)
    cycles = _undisturbed(whole, [*free, DRAG])
    stretches, blocks = _lengthened(cycles, [*free, DRAG])
    estimates = _estimates(stretches, [*free, DRAG], blocks)
    # Drag that is not there would take its share from the two frictions, so the proof must be strong.
    if estimates[DRAG].value > _DRAG_PROOF[blocks] * estimates[DRAG].margin:
        free.append(DRAG)
    else:
        stretches = solve(without(stretches, DRAG), free)
        estimates = _estimates(stretches, free, blocks)
    return SwingFit(cycles, stretches, free, estimates, len(cycles.states) < len(whole.states))


def without(stretches: Stretches, *frictions: int) -> Stretches:
    """With these frictions at zero, and viscous friction taking the energy that they took."""
    parameters = stretches.parameters.copy()
    speed = np.abs(np.gradient(stretches.simulate()[0], stretches.points.time[stretches.inside]))
    for place in frictions:
        power = 1 if place == COULOMB else 3
        parameters[VISCOUS] += parameters[place] * np.sum(speed**power) / max(np.sum(speed**2), 1e-300)
        parameters[place] = 0.0
    return replace(stretches, parameters=parameters)


def _first_guess(time: Floats, angle: Floats, swing: Swing) -> Stretches:
    """The frequency from the periods, the damping from the peaks, and each state from its swing's energy."""
    count, travels = swing.middles.size, swing.travels
    inside = (time >= swing.start) & (time <= swing.end)
    points = Points.of(time[inside], angle[inside], count / 2)
    frequency = math.pi / float(np.median(np.diff(swing.middles) / period_stretch(swing.amplitudes)))
    viscous = max(2 * math.log(travels[0] / travels[-1]) / (swing.middles[-1] - swing.middles[0]), 0.0)
    halves = np.arange(0, count - 2, 2)
    starts = np.concatenate([[swing.start], swing.middles[halves[1:]]])
    angles = np.interp(starts, time, angle) - swing.centre
    heights = np.maximum(np.cos(angles) - np.cos(np.minimum(travels[halves] / 2, math.pi)), 0.0)
    rates = np.sign(np.diff(swing.peaks)[halves]) * frequency * np.sqrt(2 * heights)
    parameters = np.array([frequency**2, viscous, 0.0, 0.0, swing.centre, 1.0])
    edges = np.append(starts, swing.end)
    return Stretches(points, edges, np.column_stack([angles, rates]), parameters, _ROUGH_STEP / frequency)


def _undisturbed(cycles: Stretches, free: list[int]) -> Stretches:
    """The best run of cycles in which none fits far worse than its neighbours, as one with a touch does."""
    for _ in range(4):
        if len(cycles.states) < 5:
            break
        predicted, ends = cycles.simulate()
        sizes = np.maximum(np.diff(cycles.bounds), 1)
        misfit = np.sqrt(cycles.sums((cycles.points.angle[cycles.inside] - predicted) ** 2) / sizes)
        # A touch at the very edge of a stretch shows only as a jump to the next one.
        jumps = np.hypot(*((ends[:-1] - cycles.states[1:]) / [1.0, cycles.frequency]).T)
        misfit[:-1] = np.maximum(misfit[:-1], jumps / 4)
        amplitude = np.hypot(*(cycles.states / [1.0, cycles.frequency]).T)
        usual = np.maximum(median_filter(misfit, 7, mode="mirror"), np.median(misfit))
        touched = np.flatnonzero((misfit > 4 * usual) & (misfit > 0.006 * amplitude))
        runs = [(before + 1, after) for before, after in itertools.pairwise([-1, *touched, misfit.size])]
        first, last = max(runs, key=lambda run: amplitude[run[0] : run[1]].sum())
        if not touched.size or last - first < 2:
            break
        cycles = solve(cycles.part(first, last), free, tolerance=1e-2)
    return cycles


def _lengthened(cycles: Stretches, free: list[int]) -> tuple[Stretches, int]:
    """The fit on the longest stretches that the model follows, and the blocks for its intervals."""
    count, step = len(cycles.states), _FINE_STEP / cycles.frequency
    usual = solve(
        replace(cycles.joined(max(1, round(count / _USUAL_CYCLES))), max_step=step), free, tolerance=1e-3
    )
    long = usual
    if len(usual.states) > 1:
        long = solve(usual.joined(math.ceil(count / _LONG_CYCLES)), free, tolerance=1e-3)
    points = cycles.inside.stop - cycles.inside.start

    def variance(stretches: Stretches) -> float:
        return cost(stretches) / max(points - stretches.states.size - len(free), 1)

    floor = (1e-5 * np.abs(cycles.states[0] / [1.0, cycles.frequency]).max()) ** 2 / points
    if variance(long) < 1.5 * variance(cycles) + floor:
        return solve(long, free), _MANY_BLOCKS
    # The model drifts from the data, so errors last for many cycles: few, long blocks.
    return solve(usual, free), _FEW_BLOCKS


def _estimates(stretches: Stretches, free: list[int], blocks: int) -> dict[int, Estimate]:
    parameters = stretches.parameters
    widths = np.hypot(margins(Linearised.at(stretches, free), blocks), (_NUMERICAL_ERROR * parameters)[free])
    return {
        place: Estimate.around(parameters[place], width, -math.inf if place == HANGING else 0.0)
        for place, width in zip(free, widths, strict=True)
    }
