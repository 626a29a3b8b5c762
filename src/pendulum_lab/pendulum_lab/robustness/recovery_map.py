"""Which starting angles and rates of the pole a law recovers from."""

from dataclasses import dataclass

import numpy as np

from pendulum_lab.robustness.survival import recovers
from pendulum_lab.running.lab_setup import Setup

# The law must take over at once, which it does within 0.9 of the fallen angle.
_SHARE_OF_FALLEN = 0.88
# A pole at angle a coasts to upright if its rate is -ω a. The map reaches this much further.
_RATE_MARGIN = 1.5


@dataclass(frozen=True)
class Grid:
    angles_deg: tuple[float, ...]
    rates_deg_s: tuple[float, ...]


def grid_for(setup: Setup, points: int) -> Grid:
    schema, rig = setup.schema, setup.rig
    angle = _SHARE_OF_FALLEN * min(rig.fallen_angle_deg, schema["swing_up.catch_deg"].high)
    rate = min(_RATE_MARGIN * rig.natural_frequency * angle, schema["initial.pole_rate_deg_s"].high)
    shares = np.linspace(-1, 1, points)
    return Grid(tuple(np.round(shares * angle, 2).tolist()), tuple(np.round(shares * rate, 1).tolist()))


def recovered_row(setup: Setup, grid: Grid, rate_deg_s: float, duration_s: float) -> list[bool]:
    """For each of the grid's angles, with the base at rest and an estimator that knows nothing yet."""
    start = {
        "initial.scatter_deg": 0.0,
        "initial.pole_rate_deg_s": rate_deg_s,
        "swing_up.enabled": True,
        "swing_up.catch_deg": setup.schema["swing_up.catch_deg"].high,
    }
    return [
        recovers(setup, start | {"initial.pole_angle_deg": angle}, duration_s) for angle in grid.angles_deg
    ]
