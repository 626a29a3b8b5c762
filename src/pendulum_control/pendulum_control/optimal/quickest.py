"""Finds the quickest swing-up within a rig's limits, by single shooting and a sequence of quadratic
programmes.

It starts from what the energy swing-up does, and then drops one half swing after another while it can.
"""

import math
from collections.abc import Callable

import numpy as np

from pendulum_common.extras import import_extra
from pendulum_control.memory import Memory
from pendulum_control.model import Model, PushedModel
from pendulum_control.optimal import rollout
from pendulum_control.optimal.trajectory import Trajectory, greatest_effort
from pendulum_control.phases.swing_up import SwingUp
from pendulum_description.linear import Matrix

# Of each limit. The rest is for the feedback.
_DRIVE_SHARE = 0.85
_SPEED_SHARE = 0.95
_TRAVEL_SHARE = 0.75
_FINAL_TRAVEL_SHARE = 0.3
# Times are in 1/ω.
_KNOTS_PER_TIME = 2.5
_LONGEST = 70.0
_STROKE = 2.0
_FEWEST_KNOTS, _MOST_KNOTS = 14, 80
# It ends this far (rad) short of the top, coasting toward it.
_SHORT_OF_TOP = 0.12
_SMOOTHING = 0.02
_COST_OF_VIOLATION = 60.0
_ITERATIONS = 80
_TOLERANCE = 0.01
_NUDGE = 1e-6


class _Problem:
    """The unknowns are the knots, as shares of the greatest effort, and last the duration in 1/ω."""

    def __init__(self, model: Model) -> None:
        self.model, self.effort, self.omega = model, greatest_effort(model), model.natural_frequency
        self.side = 1.0  # of hanging, on which the pole comes up
        self._daqp = import_extra("daqp", "A planned swing-up")

    def trajectory(self, unknowns: Matrix) -> Trajectory:
        return Trajectory(float(unknowns[-1]) / self.omega, tuple((self.effort * unknowns[:-1]).tolist()))

    def points(self, unknowns: Matrix) -> Matrix:
        knots, duration_s = (self.effort * unknowns[:-1]).tolist(), float(unknowns[-1]) / self.omega
        return np.array(rollout.checkpoints(self.model, knots, duration_s)).reshape(-1, 5)

    def measures(self, unknowns: Matrix) -> Matrix:
        """Three that must end at 0, and then those that must stay within ±1."""
        position, angle, velocity, rate, inputs = self.points(unknowns).T
        model, actuator = self.model, self.model.actuator
        left, closing = math.pi - self.side * (angle[-1] - math.pi), self.side * rate[-1] / self.omega
        ends = [left - _SHORT_OF_TOP, closing - _SHORT_OF_TOP, velocity[-1] / (actuator.max_speed or 1.0)]
        if not actuator.travel:
            return np.array([*ends, 0.0])
        # A motor's guard allows for twice the stopping distance.
        stopping = (1.0 if actuator.pushes else 0.5) / actuator.max_acceleration
        reach = position + stopping * velocity * np.abs(velocity)
        bounded = [
            position[-1:] / (_FINAL_TRAVEL_SHARE * actuator.travel),
            reach / (_TRAVEL_SHARE * actuator.travel),
        ]
        if isinstance(model, PushedModel):
            usable = actuator.max_effort - actuator.dead_zone - actuator.input_for_force(model.base.coulomb)
            bounded.append(inputs / (_DRIVE_SHARE * usable))
        if top_speed := getattr(actuator, "speed_limit", actuator.max_speed):
            bounded.append(velocity / (_SPEED_SHARE * top_speed))
        return np.concatenate([ends, *bounded])

    def _step(self, unknowns: Matrix, measures: Matrix, slopes: Matrix, caution: float) -> Matrix:
        """The best change under the linearised measures, with one slack for them all."""
        size = unknowns.size
        changes = np.diff(np.eye(size - 1, size + 1), axis=0)
        bending = 2 * _SMOOTHING * changes.T @ changes
        hessian = bending + caution * np.diag([*np.ones(size - 1), 0.1, 0.1])
        slope = bending @ np.append(unknowns, 0.0) + [*np.zeros(size - 1), 1.0, _COST_OF_VIOLATION]
        allowed = np.where(np.arange(measures.size) < 3, 0.0, 1.0)
        rows = np.column_stack([np.vstack([slopes, -slopes]), -np.ones(2 * measures.size)])
        upper = [*(_DRIVE_SHARE - unknowns[:-1]), 1.0, 1e6, *(allowed - measures), *(allowed + measures)]
        lower = [*(-_DRIVE_SHARE - unknowns[:-1]), -0.2 * unknowns[-1], 0.0, *np.full(len(rows), -1e30)]
        found, _, status, _ = self._daqp.solve(hessian, slope, rows, np.array(upper), np.array(lower))
        return np.asarray(found[:-1] if status > 0 else np.zeros(size))

    def _violation(self, measures: Matrix) -> float:
        return float(max(np.abs(measures[:3]).max(), np.abs(measures[3:]).max() - 1))

    def _cost(self, unknowns: Matrix, measures: Matrix) -> float:
        bending = _SMOOTHING * float(np.sum(np.diff(unknowns[:-1]) ** 2))
        return float(unknowns[-1]) + bending + _COST_OF_VIOLATION * self._violation(measures)

    def _improved(self, unknowns: Matrix) -> Matrix:
        caution, measures = 3.0, self.measures(unknowns)
        for _ in range(_ITERATIONS):
            nudged = np.array([self.measures(point) for point in unknowns + _NUDGE * np.eye(unknowns.size)])
            slopes, cost = (nudged - measures).T / _NUDGE, self._cost(unknowns, measures)
            while caution < 1e4:
                step, trial = np.zeros(unknowns.size), measures
                # Each further round takes out the curvature that the one before has met.
                for _ in range(3):
                    step = self._step(unknowns, trial - slopes @ step, slopes, caution)
                    trial = self.measures(unknowns + step)
                if (gain := cost - self._cost(unknowns + step, trial)) > 0:
                    break
                caution *= 4
            else:
                break
            unknowns, measures, caution = unknowns + step, trial, max(caution / 2, 0.02)
            if gain < 2e-3:
                break
        return unknowns

    def solve(self, efforts: Matrix, duration: float) -> Trajectory | None:
        """From evenly spaced `efforts`. None if it found no way up."""
        count = min(max(round(_KNOTS_PER_TIME * duration), _FEWEST_KNOTS), _MOST_KNOTS)
        sums = np.concatenate([[0.0], np.cumsum(efforts)]) / self.effort
        edges = np.clip((np.arange(count + 1) - 0.5) * len(efforts) / count, 0, None)
        knots = np.diff(np.interp(edges, np.arange(sums.size), sums)) / np.diff(edges)
        start = np.append(knots.clip(-_DRIVE_SHARE, _DRIVE_SHARE), duration)
        found = self._improved(start)
        return self.trajectory(found) if self._violation(self.measures(found)) < _TOLERANCE else None


def _by_energy(model: Model, swing_up: SwingUp) -> tuple[Matrix, float]:
    """Each tick's effort until the pole can be caught, and the side on which it comes up."""
    memory, state, efforts = Memory(), rollout.HANGING, []
    for _ in range(round(_LONGEST / model.natural_frequency / model.period)):
        applied = swing_up.step(memory, state)
        after = model.predict(state, applied, 0.0)
        on_pole = model.actuator.torque(applied) / (model.actuator.torque_gain or 1.0)
        efforts.append(on_pole + (after[2] - state[2]) / model.period)
        state = after
        if swing_up.can_catch(state):
            return np.array(efforts), -math.copysign(1.0, state[1])
    return np.empty(0), 1.0


def quickest(model: Model, swing_up: SwingUp, tell: Callable[[str], None] = lambda _: None) -> Trajectory:
    """`tell` hears of the progress. An empty trajectory means that none was found."""
    problem, best, misses = _Problem(model), Trajectory(), 0
    efforts, problem.side = _by_energy(model, swing_up)
    duration = len(efforts) * model.period * problem.omega
    while duration and misses < (2 if best.knots else 4):
        found = problem.solve(efforts, duration)
        if found and (not best.knots or found.duration_s < 0.99 * best.duration_s):
            best, misses = found, 0
            efforts, duration = np.array(best.path(model)[1]), best.duration_s * problem.omega
            tell(f"Planning the swing-up: {best.duration_s:.2f} s so far.")
        else:
            misses += 1
        if duration < 2 * math.pi:
            break
        # The first stroke is short. If dropping it does not help, the next try drops the second too.
        efforts, duration = efforts[round(len(efforts) * _STROKE / duration) :], duration - _STROKE
    if not best.knots:
        tell("No swing-up could be planned within this rig's limits, so it swings up by energy.")
    return best
