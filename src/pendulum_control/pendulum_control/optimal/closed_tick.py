"""One tick of a rig under a linear law plus a correction, as matrices."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm

from pendulum_control.laws.base import LinearLaw
from pendulum_control.model import Model
from pendulum_description.linear import Matrix

# The five errors from the setpoint, then the setpoint and the input that holds it, which stay as they are.
POSITION, ANGLE, VELOCITY, RATE, INTEGRAL, TARGET, TARGET_VELOCITY, HOLDING = range(8)
SIZE = 8
_PLACES = {"base_position": POSITION, "pole_angle": ANGLE, "base_velocity": VELOCITY, "pole_rate": RATE}


@dataclass(frozen=True)
class ClosedTick:
    """z+ = a z + b c and effort = effort_z z + effort_c c, where c is added to the law's input."""

    a: Matrix
    b: Matrix
    effort_z: Matrix
    effort_c: float


def _open_tick(model: Model) -> tuple[Matrix, Matrix]:
    """For an effort that is held over the tick, and the pole's plain rate."""
    linear = model.linear
    kept = [index for index, state in enumerate(linear.states) if state in _PLACES]
    places = [_PLACES[linear.states[index]] for index in kept]
    slopes = np.zeros((SIZE + 1, SIZE + 1))
    slopes[np.ix_(places, places)] = linear.a[np.ix_(kept, kept)]
    slopes[INTEGRAL, POSITION] = 1.0
    if model.actuator.sets_velocity:
        slopes[places, VELOCITY], slopes[VELOCITY, SIZE] = linear.b[kept], 1.0
        carried = np.eye(SIZE + 1)
        carried[RATE, VELOCITY] = model.carry
        slopes[:] = np.linalg.solve(carried, slopes @ carried)
    else:
        slopes[places, SIZE] = linear.b[kept]
    tick = expm(slopes * model.period)
    return tick[:SIZE, :SIZE], tick[:SIZE, SIZE]


def closed_tick(model: Model, law: LinearLaw) -> ClosedTick:
    a, b = _open_tick(model)
    effort = -np.array([law.position, law.angle, law.velocity, law.rate, law.integral, 0.0, 0.0, 0.0])
    per_input = 1.0
    if model.actuator.sets_velocity:
        per_input = 1.0 / model.period
        effort[VELOCITY] -= 1.0
    effort *= per_input
    a = a + np.outer(b, effort)
    if not model.actuator.sets_velocity:
        effort[HOLDING] = 1.0
    return ClosedTick(a, b * per_input, effort, per_input)
