"""State-feedback gains for one input, with u = -K x. `a` is (n, n); `b` and K are (n,)."""

from dataclasses import replace

import numpy as np
from scipy.linalg import expm, solve_continuous_are, solve_discrete_are

from pendulum_common.errors import InputError
from pendulum_description.linear import POLE_STATES, LinearModel, Matrix

_NO_GAINS = "No stabilising LQR gains exist for these weights. Weight the slowest state."


def lqr(a: Matrix, b: Matrix, state_weights: Matrix, input_weight: float) -> Matrix:
    """Minimises the integral of x' diag(state_weights) x + input_weight u²."""
    try:
        cost = solve_continuous_are(a, b[:, None], np.diag(state_weights), [[input_weight]])
    except (np.linalg.LinAlgError, ValueError):
        raise InputError(_NO_GAINS) from None
    return np.asarray(b @ cost / input_weight)


def sampled(a: Matrix, b: Matrix, period: float) -> tuple[Matrix, Matrix]:
    """(A, B) in  x[k+1] = A x[k] + B u[k],  for an input that is held over each `period`."""
    tick = expm(np.vstack([np.column_stack([a, b]), np.zeros(len(b) + 1)]) * period)
    return tick[:-1, :-1], tick[:-1, -1]


def sampled_lqr(a: Matrix, b: Matrix, state_weights: Matrix, input_weight: float) -> tuple[Matrix, Matrix]:
    """(K, P) for a sampled `a` and `b`. K minimises the sum of `lqr`'s cost, which from x is then x' P x."""
    try:
        cost = solve_discrete_are(a, b[:, None], np.diag(state_weights), [[input_weight]])
    except (np.linalg.LinAlgError, ValueError):
        raise InputError(_NO_GAINS) from None
    return np.asarray(b @ cost @ a / (input_weight + b @ cost @ b)), np.asarray(cost)


def place(a: Matrix, b: Matrix, polynomial: Matrix) -> Matrix:
    """Gives a - b K the monic characteristic `polynomial`.

    By Ackermann's formula, because SciPy's place_poles refuses repeated poles such as ζ = 1.
    """
    powers = [np.linalg.matrix_power(a, power) for power in range(len(b) + 1)]
    reachable = np.column_stack([power @ b for power in powers[:-1]])
    evaluated = np.tensordot(polynomial[::-1], powers, 1)
    return np.asarray(np.linalg.solve(reachable, evaluated)[-1])


def second_order(omega: float, zeta: float) -> Matrix:
    return np.array([1.0, 2 * zeta * omega, omega**2])


def by_effort(linear: LinearModel) -> LinearModel:
    """The same rig, with the base's acceleration as its input where that is a state's derivative."""
    if "base_velocity" not in linear.states:
        return linear
    row = linear.states.index("base_velocity")
    b = linear.b / linear.b[row]
    return replace(linear, a=linear.a - np.outer(b, linear.a[row]), b=b)


def from_effort(linear: LinearModel, gains: Matrix) -> Matrix:
    """Gains that do on `linear` what `gains` do on `by_effort(linear)`."""
    if "base_velocity" not in linear.states:
        return gains
    row = linear.states.index("base_velocity")
    return np.asarray((gains + linear.a[row]) / linear.b[row])


def with_outer_loop(linear: LinearModel, pole_gains: Matrix, omega: float, zeta: float) -> Matrix:
    """Adds to gains on the pole alone a slow loop that holds the base at about (omega, zeta).

    The slow loop sees the fast one as its steady-state gain. That is negative: to go right, first lean right.
    """
    pole = linear.only(POLE_STATES)
    gains = dict(zip(POLE_STATES, pole_gains, strict=True))
    inverse_steady_gain = 1.0 - pole_gains @ np.linalg.solve(pole.a, pole.b)
    chain = linear.base_chain
    wanted = (omega**2, 2 * zeta * omega)[2 - len(chain) :]
    gains |= {state: gain * inverse_steady_gain for state, gain in zip(chain, wanted, strict=True)}
    return linear.vector(gains)
