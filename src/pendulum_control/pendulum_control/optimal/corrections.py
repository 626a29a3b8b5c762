"""The quadratic programme of `mpc`.

With u = -K x + c and K the sampled LQR's, the LQR's cost over all time is a constant plus a multiple of the
sum of c². So the programme finds the least corrections c that keep every limit, and c = 0 beyond the horizon.
"""

from dataclasses import dataclass
from types import ModuleType
from typing import Literal

import numpy as np

from pendulum_common.extras import import_extra
from pendulum_control.optimal.closed_tick import (
    POSITION,
    SIZE,
    TARGET,
    TARGET_VELOCITY,
    VELOCITY,
    ClosedTick,
)
from pendulum_control.optimal.limits import Limit
from pendulum_description.linear import Matrix

Verdict = Literal["free", "constrained", "infeasible", "unfinished"]

_KNOTS = 20
# The limits are also checked for a while after the last correction.
_CHECKED_BEYOND = (1.1, 1.25, 1.5)
# A moving setpoint is taken to go on this long. It slows by itself before it comes near a stop.
_MOVE_S = 0.3
# Slack on the drive's limits, and on the travel: the cost of using all of a limit again, and its slope at 0.
_SLACK_WEIGHTS = (1e5, 1e4)
_SLACK_SLOPES = (1e2, 1e1)
_SOLVED = 1


@dataclass(frozen=True)
class Horizon:
    """Margins are shares of a limit. They grow from nothing over `firming_s`: later ticks are less sure."""

    ticks: int
    period: float
    drive_margin: float
    travel_margin: float
    firming_s: float
    iterations: int


def _ticks_at(shares: Matrix, ticks: int) -> Matrix:
    """Dense at first, where the input is about to be played."""
    return np.unique(np.round(ticks * shares**2))


class Programme:
    """Minimises  v' hessian v / 2 + slope v  with  rows v <= bounds - per_state z.

    v holds the corrections at the knots, in units of `scale`, and then the two slacks.
    """

    def __init__(self, tick: ClosedTick, limits: list[Limit], horizon: Horizon, scale: float) -> None:
        self._daqp: ModuleType = import_extra("daqp", "The law mpc")
        self._horizon = horizon
        knots = _ticks_at(np.linspace(0.0, 1.0, _KNOTS + 1), horizon.ticks)
        times = np.arange(horizon.ticks)
        shapes = np.column_stack([np.interp(times, knots, peak) for peak in np.eye(len(knots))[:-1]])
        self.shapes = scale * shapes
        count = shapes.shape[1]
        self.hessian = np.diag(np.concatenate([np.zeros(count), _SLACK_WEIGHTS]))
        self.hessian[:count, :count] = shapes.T @ shapes * horizon.period
        self.slope = np.concatenate([np.zeros(count), _SLACK_SLOPES])
        self._constrain(tick, limits)

    def _constrain(self, tick: ClosedTick, limits: list[Limit]) -> None:
        horizon, count = self._horizon, self.shapes.shape[1]
        checked = set(_ticks_at(np.linspace(0.0, 1.0, 2 * _KNOTS + 1), horizon.ticks).tolist())
        checked |= {round(share * horizon.ticks) for share in _CHECKED_BEYOND}
        response = np.eye(SIZE, SIZE + count)  # of z, to its first value and to each knot
        rows, slacks, bounds = [], [], []
        for index in range(int(max(checked)) + 1):
            correction = np.zeros(SIZE + count)
            if index < horizon.ticks:
                correction[SIZE:] = self.shapes[index]
            if index in checked:
                time = index * horizon.period
                effort = tick.effort_z @ response + tick.effort_c * correction
                velocity = response[VELOCITY] + response[TARGET_VELOCITY]
                position = (
                    response[POSITION] + response[TARGET] + min(time, _MOVE_S) * response[TARGET_VELOCITY]
                )
                for limit in limits if index else limits[:1]:
                    rows.append(limit.effort * effort + limit.velocity * velocity + limit.position * position)
                    margin = horizon.travel_margin if limit.position else horizon.drive_margin
                    bounds.append(1.0 - margin * min(1.0, time / horizon.firming_s))
                    slacks.append((0.0, -1.0) if limit.position else (-1.0 if index else 0.0, 0.0))
            response = tick.a @ response + np.outer(tick.b, correction)
        both = np.vstack([rows, np.negative(rows)])
        positive_slacks = -np.eye(count + 2)[count:]
        self.rows = np.vstack([np.hstack([both[:, SIZE:], np.vstack([slacks, slacks])]), positive_slacks])
        self.per_state = np.vstack([both[:, :SIZE], np.zeros((2, SIZE))])
        self.bounds = np.concatenate([bounds, bounds, [0.0, 0.0]])

    def solve(self, z: list[float]) -> tuple[list[float], Verdict]:
        """The correction for each tick; none where the LQR is to act alone.

        It starts afresh each time and stops after a fixed number of iterations, so a replay repeats it.
        """
        room = self.bounds - self.per_state @ z
        if room.min() >= 0.0:
            return [], "free"
        horizon = self._horizon
        found, _, status, _ = self._daqp.solve(
            self.hessian, self.slope, self.rows, room, iter_limit=horizon.iterations
        )
        if status != _SOLVED or not np.isfinite(found).all():
            return [], "unfinished"
        within = found[-2] <= horizon.drive_margin + 1e-6 and found[-1] <= horizon.travel_margin + 1e-6
        return (self.shapes @ found[:-2]).tolist(), "constrained" if within else "infeasible"
