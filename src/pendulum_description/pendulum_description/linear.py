"""A rig's linear model about upright."""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pendulum_description.dynamics import Base, Pole

Matrix: TypeAlias = NDArray[np.float64]

POLE_STATES = ("pole_angle", "pole_rate")
STATES = ("base_position", "pole_angle", "base_velocity", "pole_rate")


@dataclass(frozen=True)
class LinearModel:
    """x' = a x + b u, with `a` (n, n) and `b` (n,).

    `states` are among base_position, pole_angle, base_velocity, pole_rate and integral. Where the input is a
    velocity v, `pole_rate` stands for rate + coupling v, which does not jump when v does.
    `base_chain` names the integrators between the input and the tracked quantity, slowest first.
    """

    states: tuple[str, ...]
    a: Matrix
    b: Matrix
    base_chain: tuple[str, ...] = ()

    def only(self, states: tuple[str, ...]) -> "LinearModel":
        kept = [self.states.index(state) for state in states]
        chain = tuple(state for state in self.base_chain if state in states)
        return LinearModel(states, self.a[np.ix_(kept, kept)], self.b[kept], chain)

    def with_integral_of(self, state: str) -> "LinearModel":
        a = np.pad(self.a, (0, 1))
        a[-1, self.states.index(state)] = 1.0
        return LinearModel((*self.states, "integral"), a, np.append(self.b, 0.0), self.base_chain)

    def vector(self, values: dict[str, float]) -> Matrix:
        """`values` in state order, with 0 for those not named."""
        return np.array([values.get(state, 0.0) for state in self.states])


def by_velocity(pole: Pole, mode: str) -> LinearModel:
    """The input is the base's velocity."""
    a = np.array([[0, 1, 0], [pole.gravity, -pole.viscous, 0], [0, 0, 0]])
    b = np.array([-pole.coupling, pole.viscous * pole.coupling, 1])
    model = LinearModel((*POLE_STATES, "base_position"), a, b, ("integral", "base_position"))
    return model.with_integral_of("base_position") if mode == "position" else model.only(POLE_STATES)


def by_acceleration(pole: Pole, mode: str) -> LinearModel:
    """The input is the base's acceleration."""
    a = np.array([[0, 0, 1, 0], [0, 0, 0, 1], [0, 0, 0, 0], [0, pole.gravity, 0, -pole.viscous]])
    model = LinearModel(STATES, a, np.array([0, 0, 1, -pole.coupling]), ("base_position", "base_velocity"))
    return model if mode == "position" else model.only(STATES[1:])


def by_force(pole: Pole, base: Base, force_gain: float, mode: str) -> LinearModel:
    """The input pushes the base, whose acceleration then depends on the state too."""
    driven = by_acceleration(pole, mode)
    drift = driven.a[driven.states.index("pole_rate")]
    load = base.coupling * drift + driven.vector({"base_velocity": base.viscous})
    per_force = driven.b / base.lightest()
    return replace(driven, a=driven.a - np.outer(per_force, load), b=per_force * force_gain)
