"""Whether a linear loop settles, drifts or runs away."""

from typing import Literal

import numpy as np
from scipy.linalg import schur

from pendulum_description.linear import Matrix

Stability = Literal["stable", "marginal", "unstable"]
# 1/s. A base that no loop holds has poles at exactly 0, which rounding moves a little.
GROWTH_TOLERANCE = 1e-3
_LEAST_SHARE = 1e-3


def stability_of(matrix: Matrix) -> Stability:
    """Of x' = matrix x."""
    growth = np.linalg.eigvals(matrix).real.max()
    return "unstable" if growth > GROWTH_TOLERANCE else "stable" if growth < -GROWTH_TOLERANCE else "marginal"


def drifting_states(matrix: Matrix, states: tuple[str, ...]) -> tuple[str, ...]:
    """Those that take part in a motion that neither dies away nor grows exponentially."""
    _, basis, count = schur(matrix, output="complex", sort=lambda pole: abs(pole.real) <= GROWTH_TOLERANCE)
    shares = np.linalg.norm(basis[:, :count], axis=1)
    return tuple(state for state, share in zip(states, shares, strict=True) if share > _LEAST_SHARE)
