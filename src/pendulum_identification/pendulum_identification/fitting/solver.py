"""Gauss-Newton for stretches. Their starting states are eliminated one by one, so the work is linear."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import lsq_linear

from pendulum_identification.fitting.stretches import HANGING, SCALE, Stretches
from pendulum_identification.reading.table import Floats

_NUDGE = 1e-7
_MAX_ITERATIONS = 25


@dataclass(frozen=True, eq=False)
class Linearised:
    """`columns` holds each point's slopes by its stretch's two states, by `free`, and the residual."""

    stretches: Stretches
    free: list[int]
    columns: Floats

    @classmethod
    def at(cls, stretches: Stretches, free: Sequence[int]) -> "Linearised":
        predicted, parameters = stretches.simulate()[0], stretches.parameters

        def slope(**changes: Floats) -> Floats:
            return np.asarray((replace(stretches, **changes).simulate()[0] - predicted) / _NUDGE)  # type: ignore[arg-type]

        columns = [slope(states=stretches.states + _NUDGE * unit) for unit in np.eye(2)]
        for place in free:
            if place == HANGING:
                columns.append(np.ones(predicted.size))
            elif place == SCALE:
                columns.append((predicted - parameters[HANGING]) / parameters[SCALE])
            else:
                columns.append(slope(parameters=parameters + _NUDGE * np.eye(parameters.size)[place]))
        residual = stretches.points.angle[stretches.inside] - predicted
        return cls(stretches, list(free), np.column_stack([*columns, residual]))

    def reduce(self, weights: Floats | None = None) -> tuple[Floats, Floats, Floats]:
        """The normal matrix and gradient for `free`, and each stretch's states in terms of their step."""
        weighted = self.columns if weights is None else self.columns * weights[:, None]
        products = self.stretches.sums(weighted[:, :, None] * self.columns[:, None, :])
        # The ridge leaves a stretch without points where it is.
        states = np.linalg.solve(products[:, :2, :2] + 1e-12 * np.eye(2), products[:, :2, 2:])
        reduced = (products[:, 2:, 2:] - products[:, 2:, :2] @ states).sum(axis=0)
        return reduced[:-1, :-1], reduced[:-1, -1], np.asarray(states, dtype=float)


def _sizes(normal: Floats) -> Floats:
    return np.sqrt(np.where(np.diag(normal) > 1e-100, np.diag(normal), 1.0))


def inverse(normal: Floats) -> Floats:
    """Scaled first, since the parameters differ by orders of magnitude."""
    sizes = _sizes(normal)
    scale = np.outer(sizes, sizes)
    return np.asarray(np.linalg.inv(normal / scale + 1e-12 * np.eye(len(normal))) / scale)


def bounded_step(normal: Floats, gradient: Floats, lowest: Floats) -> Floats:
    sizes = _sizes(normal)
    strengths, axes = np.linalg.eigh(normal / np.outer(sizes, sizes))
    roots = np.sqrt(np.maximum(strengths, 1e-12))
    target = axes.T @ (gradient / sizes) / roots
    size = float(np.linalg.norm(target)) or 1.0
    step = lsq_linear(
        roots[:, None] * axes.T, target / size, (lowest * sizes / size, np.inf), method="bvls"
    ).x
    return np.asarray(step * size / sizes)


def cost(stretches: Stretches, weights: Floats | None = None) -> float:
    try:
        with np.errstate(over="raise", invalid="raise"):
            return float(np.average(stretches.residual() ** 2, weights=weights))
    except (ValueError, ArithmeticError):  # a trial step so wild that the integration blew up
        return np.inf


def solve(
    stretches: Stretches, free: Sequence[int], weights: Floats | None = None, tolerance: float = 1e-5
) -> Stretches:
    """The least-squares fit of the states and the `free` parameters, with no friction below zero."""
    current = cost(stretches, weights)
    for _ in range(_MAX_ITERATIONS):
        normal, gradient, states = Linearised.at(stretches, free).reduce(weights)
        parameters = stretches.parameters
        floor = parameters * [0.5, 0, 0, 0, 0, 0.5]
        floor[HANGING] = -np.inf
        step = np.zeros(parameters.size)
        step[list(free)] = bounded_step(normal, gradient, (floor - parameters)[list(free)])
        state_step = states[:, :, -1] - states[:, :, :-1] @ step[list(free)]
        for share in (1.0, 0.5, 0.2, 0.05, 0.01):
            moved = np.maximum(parameters + share * step, floor)
            trial = replace(stretches, parameters=moved, states=stretches.states + share * state_step)
            if (reached := cost(trial, weights)) < current:
                break
        else:
            break
        stretches, gain, current = trial, 1 - reached / current, reached
        if gain < tolerance:
            break
    return stretches
