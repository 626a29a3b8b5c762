"""Finds the quickest swing-up within a rig's limits, by single shooting under SciPy's SLSQP.

It starts from what the energy swing-up does, and then drops one half swing after another while it can.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize

from pendulum_control.memory import Memory
from pendulum_control.model import Model, PushedModel
from pendulum_control.optimal import rollout
from pendulum_control.optimal.trajectory import Trajectory, greatest_effort
from pendulum_control.phases.swing_up import SwingUp
from pendulum_description.linear import Matrix

# Of each limit. The rest is for the feedback.
_DRIVE_SHARE = 0.9
_TRAVEL_SHARE = 0.8
_FINAL_TRAVEL_SHARE = 0.3
# Times are in 1/ω.
_KNOTS_PER_TIME = 2.5
_LONGEST = 70.0
_SETTLING = 1.5
_FEWEST_KNOTS, _MOST_KNOTS = 14, 80
_SMOOTHING = 0.02
_ITERATIONS = 60
_TOLERANCE = 3e-3
_NUDGE = 1e-6


class _Problem:
    """The unknowns are the knots, as shares of the greatest effort, and last the duration in 1/ω."""

    def __init__(self, model: Model) -> None:
        self.model, self.effort, self.omega = model, greatest_effort(model), model.natural_frequency
        self._at, self._found = b"", np.empty(0)
        self._slopes_at, self._slopes = b"", np.empty(0)
        self.top = 0.0

    def trajectory(self, unknowns: Matrix) -> Trajectory:
        return Trajectory(float(unknowns[-1]) / self.omega, tuple((self.effort * unknowns[:-1]).tolist()))

    def points(self, unknowns: Matrix) -> Matrix:
        knots, duration_s = (self.effort * unknowns[:-1]).tolist(), float(unknowns[-1]) / self.omega
        return np.array(rollout.checkpoints(self.model, knots, duration_s)).reshape(-1, 5)

    def _measures(self, unknowns: Matrix) -> Matrix:
        """Three that must end at 0, and then those that must stay within ±1."""
        position, angle, velocity, rate, inputs = self.points(unknowns).T
        model, actuator = self.model, self.model.actuator
        ends = [angle[-1] - self.top, rate[-1] / self.omega, velocity[-1] / (actuator.max_speed or 1.0)]
        if not actuator.travel:
            return np.array([*ends, 0.0])
        reach = position + 0.5 * velocity * np.abs(velocity) / actuator.max_acceleration
        bounded = [
            position[-1:] / (_FINAL_TRAVEL_SHARE * actuator.travel),
            reach / (_TRAVEL_SHARE * actuator.travel),
        ]
        if isinstance(model, PushedModel):
            usable = actuator.max_effort - actuator.dead_zone - actuator.input_for_force(model.base.coulomb)
            bounded.append(inputs / (_DRIVE_SHARE * usable))
        if top_speed := getattr(actuator, "speed_limit", actuator.max_speed):
            bounded.append(velocity / (_DRIVE_SHARE * top_speed))
        return np.concatenate([ends, *bounded])

    def measures(self, unknowns: Matrix) -> Matrix:
        if unknowns.tobytes() != self._at:
            self._at, self._found = unknowns.tobytes(), self._measures(unknowns)
        return self._found

    def slopes(self, unknowns: Matrix) -> Matrix:
        if unknowns.tobytes() != self._slopes_at:
            nudged = np.array([self._measures(point) for point in unknowns + _NUDGE * np.eye(unknowns.size)])
            self._slopes_at, self._slopes = unknowns.tobytes(), (nudged - self.measures(unknowns)).T / _NUDGE
        return self._slopes

    def solve(self, efforts: Matrix, duration: float) -> Trajectory | None:
        """From evenly spaced `efforts`. None if it found no way up."""
        count = min(max(round(_KNOTS_PER_TIME * duration), _FEWEST_KNOTS), _MOST_KNOTS)
        sums = np.concatenate([[0.0], np.cumsum(efforts)]) / self.effort
        edges = np.clip((np.arange(count + 1) - 0.5) * len(efforts) / count, 0, None)
        start = np.append(np.diff(np.interp(edges, np.arange(sums.size), sums)) / np.diff(edges), duration)
        angles = self.points(start)[:, 1] - math.pi
        last = angles[-max(1, round(len(angles) * (_SETTLING + 1) / duration)) :]
        self.top = math.pi + math.copysign(math.pi, last[0])
        ends = 3 if self.model.actuator.travel else 2

        def cost(unknowns: Matrix) -> tuple[float, Matrix]:
            steps = np.diff(unknowns[:-1])
            slope = -2 * _SMOOTHING * np.diff(steps, prepend=0.0, append=0.0)
            return float(unknowns[-1] + _SMOOTHING * steps @ steps), np.append(slope, 1.0)

        constraints = [
            {"type": "eq", "fun": lambda z: self.measures(z)[:ends], "jac": lambda z: self.slopes(z)[:ends]},
            {
                "type": "ineq",
                "fun": lambda z: 1 - np.abs(self.measures(z)[3:]),
                "jac": lambda z: -np.sign(self.measures(z)[3:, None]) * self.slopes(z)[3:],
            },
        ]
        bounds = [(-_DRIVE_SHARE, _DRIVE_SHARE)] * count + [(0.5 * duration, 1.3 * duration)]
        start[:-1] = start[:-1].clip(-_DRIVE_SHARE, _DRIVE_SHARE)
        options = {"maxiter": _ITERATIONS, "ftol": 1e-3}
        found = minimize(
            cost, start, jac=True, method="SLSQP", bounds=bounds, constraints=constraints, options=options
        ).x
        measures = np.abs(self.measures(found))
        is_kept = measures[:3].max() < _TOLERANCE and measures[3:].max() < 1 + 10 * _TOLERANCE
        return self.trajectory(found) if is_kept else None


def _by_energy(model: Model, swing_up: SwingUp) -> Matrix | None:
    """Each tick's effort until the pole can be caught."""
    memory, state, efforts = Memory(), rollout.HANGING, []
    for _ in range(round(_LONGEST / model.natural_frequency / model.period)):
        applied = swing_up.step(memory, state)
        after = model.predict(state, applied, 0.0)
        on_pole = model.actuator.torque(applied) / (model.actuator.torque_gain or 1.0)
        efforts.append(on_pole + (after[2] - state[2]) / model.period)
        state = after
        if swing_up.can_catch(state):
            return np.array(efforts + [0.0] * round(_SETTLING / model.natural_frequency / model.period))
    return None


def quickest(model: Model, swing_up: SwingUp, tell: Callable[[str], None] = lambda _: None) -> Trajectory:
    """`tell` hears of the progress. An empty trajectory means that none was found."""
    problem, best, misses = _Problem(model), Trajectory(), 0
    efforts = _by_energy(model, swing_up)
    duration = 0.0 if efforts is None else len(efforts) * model.period * problem.omega
    while efforts is not None and misses < (1 if best.knots else 4):
        found = problem.solve(efforts, duration)
        if found and (not best.knots or found.duration_s < 0.99 * best.duration_s):
            best, misses = found, 0
            efforts, duration = np.array(best.path(model)[1]), best.duration_s * problem.omega
            tell(f"Planning the swing-up: {best.duration_s:.2f} s so far.")
        else:
            misses += 1
        if duration < 2 * math.pi:
            break
        efforts, duration = efforts[round(len(efforts) * math.pi / duration) :], duration - math.pi
    if not best.knots:
        tell("No swing-up could be planned within this rig's limits, so it swings up by energy.")
    return best
