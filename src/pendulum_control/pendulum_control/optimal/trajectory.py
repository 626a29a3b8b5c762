"""A planned swing-up, and the time-varying LQR gains that keep a rig on it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from pendulum_control.gains import sampled_lqr
from pendulum_control.model import Model
from pendulum_control.optimal import rollout
from pendulum_description.dynamics import State
from pendulum_description.linear import Matrix

_NUDGE = 1e-6
_MOST_KNOTS = 1000


def greatest_effort(model: Model) -> float:
    actuator = model.actuator
    return actuator.max_acceleration or actuator.max_effort - actuator.dead_zone


@dataclass(frozen=True)
class Trajectory:
    """Efforts at evenly spaced `knots`. With none, no trajectory was found, and energy swing-up is used."""

    duration_s: float = 0.0
    knots: tuple[float, ...] = ()

    @classmethod
    def from_json(cls, data: Any) -> "Trajectory":
        found = cls(float(data["duration_s"]), tuple(map(float, data["knots"])))
        if len(found.knots) > _MOST_KNOTS or (found.knots and not 0 < found.duration_s < math.inf):
            raise ValueError("not a trajectory")
        return found

    @property
    def span(self) -> float:
        return self.duration_s / (len(self.knots) * rollout.STEPS_PER_KNOT)

    def path(self, model: Model) -> tuple[list[State], list[float]]:
        """The states, `span` apart, and the efforts between them."""
        efforts, states = rollout.efforts_of(list(self.knots)), [rollout.HANGING]
        for effort in efforts:
            states.append(rollout.after(model, states[-1], effort, self.span))
        return states, efforts

    def _slopes(self, model: Model, state: State, effort: float) -> tuple[Matrix, Matrix]:
        points = (np.array([*state, effort]) + _NUDGE * np.eye(6, 5, -1)).tolist()
        after = np.array([rollout.after(model, (x, a, v, r), e, self.span) for x, a, v, r, e in points])
        slopes = (after[1:] - after[0]).T / _NUDGE
        return slopes[:, :4], slopes[:, 4]

    def gains(self, model: Model) -> list[State]:
        """For each step, K in  effort = planned - K (state - planned state)."""
        actuator, omega = model.actuator, model.natural_frequency
        kept = [0, 1, 2, 3] if actuator.travel else [1, 3]
        # Bryson's rule, on errors that the reserve of effort can put right.
        errors = np.array([0.25 * actuator.travel, 0.25, 0.5 * actuator.max_speed, 0.5 * omega])[kept]
        weights, effort_weight = errors**-2, (0.4 * greatest_effort(model)) ** -2
        a, b = self._slopes(model, (0.0, 0.0, 0.0, 0.0), 0.0)
        cost = sampled_lqr(a[np.ix_(kept, kept)], b[kept], weights, effort_weight)[1]
        states, efforts = self.path(model)
        gains = np.zeros((len(efforts), 4))
        for step in reversed(range(len(efforts))):
            a, b = self._slopes(model, states[step], efforts[step])
            a, b = a[np.ix_(kept, kept)], b[kept]
            gains[step, kept] = gain = b @ cost @ a / (effort_weight + b @ cost @ b)
            cost = np.diag(weights) + a.T @ cost @ (a - np.outer(b, gain))
        return [(x, a, v, r) for x, a, v, r in gains.tolist()]
