"""The ratios of a base that a motor or a force moves, for a pole that is already known.

A base sticks, and no regression can follow that. So a regression gives only the first guess, and the
fit is least squares on the simulation of short stretches.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import minimum_filter1d
from scipy.optimize import lsq_linear
from scipy.signal import oaconvolve

from pendulum_identification import ratios
from pendulum_identification.fitting.driven.course import INPUT_LAG, STEADY_PULL, Course
from pendulum_identification.fitting.driven.pole_terms import delayed, second_difference, window
from pendulum_identification.fitting.solver import bounded_step, inverse
from pendulum_identification.fitting.uncertainty import Estimate, jackknife_margins
from pendulum_identification.ratios import Ratios
from pendulum_identification.reading.table import Floats
from pendulum_identification.signals.cleaning import noise_level, quantum
from pendulum_identification.signals.motion import Motion

# Places among the parameters. STICKING is what static friction has above Coulomb friction.
GAIN, VISCOUS, COULOMB, COUPLING, DEAD_ZONE, STICKING, LAG, PULL = range(8)
_GUESS_WIDTH_S = 0.08
_MOST_POINTS = 1600
_MOST_ROUNDS = 10
_BLOCKS = 10
# The product of the two couplings: the share of the base's inertia that swings free with the pole.
_LEAST_SHARE, _MOST_SHARE = 1e-4, 0.95
# Errors of the model last through a good part of a stretch, so it counts as this many samples.
_SAMPLES_PER_STRETCH = 6
_NUDGES = np.array([1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 0.05, 0.01, 1e-3])
_SAMPLING_ERROR = 0.005


@dataclass(frozen=True)
class BaseFit:
    """`estimates` lacks what the motion cannot tell. `model` has everything, as `predict` takes it."""

    estimates: dict[str, Estimate]
    model: dict[str, float]
    error: float


@dataclass(frozen=True, eq=False)
class _Trial:
    """`scales` are the parameters' sizes, and `spreads` how far each may be from zero without evidence."""

    course: Course
    pole: Ratios
    stretches: list[slice]
    starts: list[Floats]
    parameters: Floats
    scales: Floats
    spreads: Floats

    @property
    def model(self) -> dict[str, float]:
        return _model(self.pole, self.parameters)

    def outcomes(self) -> list[Floats]:
        simulate = self.course.simulator(self.model)
        return [simulate(*pair) for pair in zip(self.stretches, self.starts, strict=True)]

    def residuals(self, outcomes: list[Floats]) -> list[Floats]:
        return [
            self.course.measured[one] - found for one, found in zip(self.stretches, outcomes, strict=True)
        ]


def _model(pole: Ratios, parameters: Floats) -> dict[str, float]:
    gain, viscous, coulomb, coupling, dead_zone, sticking, lag, pull = parameters.tolist()
    return dict(pole) | {
        ratios.BASE_GAIN: gain,
        ratios.BASE_VISCOUS: viscous,
        # At exactly zero the integrator does not split its steps, and a slope would see that jump.
        ratios.BASE_COULOMB: max(coulomb, 1e-30),
        ratios.BASE_COUPLING: coupling,
        ratios.DEAD_ZONE: dead_zone,
        ratios.BASE_STATIC: coulomb + sticking,
        INPUT_LAG: lag,
        STEADY_PULL: pull,
    }


def fit_base(motion: Motion, pole: Ratios) -> BaseFit | None:
    """`motion` has its angle from upright, and `pole` a positive gain. None if the base hardly moved."""
    trial = _first_trial(motion, pole)
    if trial is None:
        return None
    trial, margins = _solved(trial)
    if margins[DEAD_ZONE] > trial.spreads[DEAD_ZONE] / 2:
        # One size of input cannot tell it from the gain.
        kept = np.arange(trial.spreads.size) != DEAD_ZONE
        parameters = trial.parameters * kept
        parameters[GAIN] *= 1 - trial.parameters[DEAD_ZONE] / trial.scales[DEAD_ZONE]
        trial, margins = _solved(
            replace(trial, parameters=parameters, spreads=np.where(kept, trial.spreads, 0))
        )
    model = trial.model
    margins[STICKING] = math.hypot(margins[STICKING], margins[COULOMB])
    names = {ratios.BASE_VISCOUS: VISCOUS, ratios.BASE_COULOMB: COULOMB, ratios.BASE_COUPLING: COUPLING}
    if trial.spreads[DEAD_ZONE]:
        names[ratios.DEAD_ZONE] = DEAD_ZONE
    if margins[STICKING] < trial.parameters[STICKING]:
        names[ratios.BASE_STATIC] = STICKING
    estimates = {ratios.BASE_GAIN: Estimate.around(model[ratios.BASE_GAIN], margins[GAIN])}
    estimates |= {
        name: Estimate.around(round(model[name], 20), margins[place], 0.0) for name, place in names.items()
    }
    estimates[INPUT_LAG] = Estimate.around(model[INPUT_LAG], margins[LAG])
    left = np.concatenate(trial.residuals(trial.outcomes()))[:, 0]
    beyond_noise = math.sqrt(max(float(np.mean(left**2)) - noise_level(left) ** 2, 0.0))
    return BaseFit(estimates, model, beyond_noise / float(trial.course.sizes(trial.stretches)[0]))


def _first_trial(motion: Motion, pole: Ratios) -> _Trial | None:
    if motion.base is None or motion.input is None or not np.ptp(motion.input):
        return None
    course = Course.of(motion, pole[ratios.GRAVITY], is_pushed=True)
    reaches = [float(np.ptp(course.measured[stretch, 0])) for stretch in course.stretches]
    least = max(0.03 * max(reaches, default=0.0), 8 * quantum(motion.base), 12 * noise_level(motion.base))
    moving = [stretch for stretch, reach in zip(course.stretches, reaches, strict=True) if reach > least]
    guess = _first_guess(motion, motion.base, motion.input, pole[ratios.GAIN]) if moving else None
    if guess is None:
        return None
    stretches, widest = course.thinned(moving, _MOST_POINTS), float(np.abs(motion.input).max())
    push = abs(guess[GAIN]) * widest
    scales = np.array(
        [abs(guess[GAIN]), guess[VISCOUS] + 1, push, 1 / pole[ratios.GAIN], widest, push / 2, 0.01, push]
    )
    spreads = np.array(
        [
            *[np.inf] * DEAD_ZONE,
            0.15 * widest,
            guess[COULOMB] / 2 + 0.02 * push,
            0.005 + motion.step,
            0.02 * push,
        ]
    )
    simulate, weights = course.simulator(_model(pole, guess)), 1 / course.sizes(stretches)
    starts = [course.best_start(simulate, stretch, weights)[0] for stretch in stretches]
    return _Trial(course, pole, stretches, starts, guess, scales, spreads)


def _first_guess(motion: Motion, base: Floats, drive: Floats, coupling: float) -> Floats | None:
    """By regression while the base slides: what the input adds to the momentum of base and pole."""
    step, sine, velocity = motion.step, np.sin(motion.angle), np.gradient(base, motion.step)
    weights = window(step, max(_GUESS_WIDTH_S, 4 * step))
    smooth = oaconvolve(velocity, weights, mode="same")
    reaction = second_difference(sine, step)
    if motion.kind == "furuta":
        reaction += np.gradient(sine**2 * velocity, step) / coupling
    raw = [delayed(drive, 0.5), -velocity, -np.sign(smooth), -reaction, second_difference(base, step)]
    terms = oaconvolve(np.column_stack(raw), weights[:, None], mode="same", axes=0)
    usable = minimum_filter1d(~(motion.missing | motion.unpowered), weights.size + 2, mode="constant")
    terms = terms[usable & (np.abs(smooth) > 0.05 * np.abs(smooth * usable).max())]
    if len(terms) < 2 * weights.size or not terms[:, 0].any():
        return None
    sizes = np.linalg.norm(terms, axis=0) + 1e-300
    lowest = np.array([-np.inf, 0, 0, _LEAST_SHARE / coupling])
    highest = np.array([np.inf, np.inf, np.inf, 0.9 * _MOST_SHARE / coupling])
    factors = sizes[:-1] / sizes[-1]
    scaled = terms / sizes
    found = lsq_linear(scaled[:, :-1], scaled[:, -1], (lowest * factors, highest * factors), method="bvls").x
    return np.concatenate([found / factors, np.zeros(4)]) if found[GAIN] else None


def _linearised(
    trial: _Trial, outcomes: list[Floats], weights: list[Floats]
) -> tuple[list[Floats], list[Floats]]:
    """For each stretch, the slopes by the parameters and last the residual, less what its start can explain;
    and how that start moves with each of those."""
    course, simulate = trial.course, trial.course.simulator(trial.model)
    nudges = _NUDGES * trial.scales
    moved = [
        replace(trial, parameters=trial.parameters + nudges * unit).outcomes() if spread else outcomes
        for unit, spread in zip(np.eye(nudges.size), trial.spreads, strict=True)
    ]
    reduced: list[Floats] = []
    by_start: list[Floats] = []
    for index, (stretch, outcome) in enumerate(zip(trial.stretches, outcomes, strict=True)):
        slopes = [(others[index] - outcome) / nudge for others, nudge in zip(moved, nudges, strict=True)]
        columns = np.stack([*slopes, course.measured[stretch] - outcome], axis=-1)
        states = course.state_slopes(simulate, stretch, trial.starts[index], outcome)
        columns, states = (
            (part * weights[index][:, None]).reshape(outcome.size, -1) for part in (columns, states)
        )
        by_start.append(np.linalg.lstsq(states, columns, rcond=1e-9)[0].astype(float))
        reduced.append(columns - states @ by_start[-1])
    return reduced, by_start


def _weights(trial: _Trial, residuals: list[Floats]) -> list[Floats]:
    """Of the two signals in each stretch. One that fits far worse than the rest, as at an end stop, counts
    less.
    """
    squares = np.array([np.mean(residual**2, axis=0) for residual in residuals])
    usual = np.median(squares, axis=0) + (1e-4 * trial.course.sizes(trial.stretches)) ** 2
    excess = np.maximum((squares / usual).mean(axis=1) / 4, 1.0)
    return [
        np.sqrt(_SAMPLES_PER_STRETCH / len(residual) / usual / factor)
        for residual, factor in zip(residuals, excess, strict=True)
    ]


def _restarted(trial: _Trial, moves: list[Floats], weights: list[Floats]) -> tuple[_Trial, list[Floats]]:
    """Where a base sticks, the slopes by its start mislead. So each start moves only as far as helps."""
    simulate, starts, outcomes = trial.course.simulator(trial.model), [], []
    for stretch, start, move, weight in zip(trial.stretches, trial.starts, moves, weights, strict=True):
        tried = [start + share * move for share in (1.0, 0.3, 0.0)]
        found = [simulate(stretch, one) for one in tried]
        best = int(
            np.argmin([np.sum(((trial.course.measured[stretch] - one) * weight) ** 2) for one in found])
        )
        starts.append(tried[best])
        outcomes.append(found[best])
    return replace(trial, starts=starts), outcomes


def _solved(trial: _Trial) -> tuple[_Trial, Floats]:
    """Gauss-Newton with the stretches' starts eliminated. Also returns the parameters' 95% margins."""
    restraint = 1 / np.where(trial.spreads > 0, trial.spreads, 1e-6 * trial.scales) ** 2
    coupling = trial.pole[ratios.GAIN]
    lowest = np.array([-np.inf, 0, 0, _LEAST_SHARE / coupling, 0, 0, -np.inf, -np.inf])
    highest = np.array(
        [
            np.inf,
            np.inf,
            np.inf,
            _MOST_SHARE / coupling,
            0.8 * trial.scales[DEAD_ZONE],
            np.inf,
            np.inf,
            np.inf,
        ]
    )

    def cost(candidate: _Trial, outcomes: list[Floats], weights: list[Floats]) -> float:
        parts = zip(candidate.residuals(outcomes), weights, strict=True)
        return float(
            sum(np.sum((left * weight) ** 2) for left, weight in parts) + restraint @ candidate.parameters**2
        )

    outcomes = trial.outcomes()
    for _ in range(_MOST_ROUNDS):
        weights = _weights(trial, trial.residuals(outcomes))
        reduced, by_start = _linearised(trial, outcomes, weights)
        rows = np.concatenate(reduced)
        products, before = rows.T @ rows, cost(trial, outcomes, weights)
        normal = products[:-1, :-1] + np.diag(restraint)
        step = bounded_step(
            normal, products[:-1, -1] - restraint * trial.parameters, lowest - trial.parameters
        )
        step = (trial.parameters + step * (trial.spreads > 0)).clip(lowest, highest) - trial.parameters
        for share in (1.0, 0.4, 0.1):
            moves = [share * by @ np.append(-step, 1) for by in by_start]
            candidate = replace(trial, parameters=trial.parameters + share * step)
            candidate, found = _restarted(candidate, moves, weights)
            if (after := cost(candidate, found, weights)) < before:
                trial, outcomes = candidate, found
                break
        if after > 0.97 * before:
            break
    return trial, _margins(trial, rows, restraint)


def _margins(trial: _Trial, rows: Floats, restraint: Floats) -> Floats:
    """From leaving out blocks of time, and at least what so few independent samples allow."""
    block_of = np.arange(len(rows)) * _BLOCKS // len(rows)
    steps = []
    for block in range(_BLOCKS):
        products = rows[block_of != block].T @ rows[block_of != block]
        gradient = products[:-1, -1] - restraint * trial.parameters
        steps.append(inverse(products[:-1, :-1] + np.diag(restraint)) @ gradient)
    posterior = 2 * np.sqrt(np.diag(inverse(rows[:, :-1].T @ rows[:, :-1] + np.diag(restraint))))
    return np.asarray(
        np.hypot(
            np.maximum(jackknife_margins(np.array(steps)), posterior), _SAMPLING_ERROR * trial.parameters
        )
    )
