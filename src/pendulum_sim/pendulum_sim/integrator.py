# kernel: compiled with mypyc
"""RK4 on the full nonlinear equations, with Coulomb friction that sticks."""

import math
from typing import Final

from pendulum_description.dynamics import Base, Pole, State, sine_and_cosine
from pendulum_sim.coupler import Coupler

# The pole and the base may each turn round once within a step.
_MOST_SPLITS: Final = 2


def against(speed: float, friction: float) -> float:
    return friction if speed > 0.0 else -friction if speed < 0.0 else 0.0


def _until_rest(span: float, before: float, after: float) -> float:
    """Infinite for a speed that does not reach zero."""
    return span * before / (before - after) if before != 0.0 and before * after <= 0.0 else math.inf


class Integrator:
    """Set `acceleration` (of the base) and `torque` (on the pole, per inertia), then `step`.

    While `free_base` is set, the base follows `force` (per pole inertia) and any `coupler` instead.
    """

    def __init__(self, pole: Pole) -> None:
        self.pole = pole
        self.acceleration = 0.0
        self.torque = 0.0
        self.free_base: Base | None = None
        self.force = 0.0
        self.coupler: Coupler | None = None
        self.elapsed = 0.0  # of a step that friction has split
        # What Coulomb friction does during the step under way.
        self.pole_friction = 0.0
        self.base_friction = 0.0
        self.pole_stuck = False
        self.base_stuck = False

    def _force(self, position: float, velocity: float, ahead: float) -> float:
        coupler = self.coupler
        if coupler is None:
            return self.force
        return self.force + coupler.force(position, velocity, self.elapsed + ahead)

    def _slope(
        self, position: float, angle: float, velocity: float, rate: float, ahead: float
    ) -> tuple[float, float]:
        """The base's acceleration, and the pole's if it is free to move."""
        sine, cosine = sine_and_cosine(angle)
        drift = self.pole.drift(sine, cosine, velocity, rate) + self.torque - self.pole_friction
        acceleration = self.acceleration
        base = self.free_base
        if base is not None:
            inertia, load = base.response(sine, cosine, velocity, rate, drift, self.pole_stuck)
            force = self._force(position, velocity, ahead)
            acceleration = 0.0 if self.base_stuck else (force - self.base_friction - load) / inertia
        return acceleration, drift - self.pole.coupling * cosine * acceleration

    def _rk4(self, state: State, span: float) -> State:
        position, angle, v1, r1 = state
        half = 0.5 * span
        turn = 0.0 if self.pole_stuck else span
        a1, p1 = self._slope(position, angle, v1, r1, 0.0)
        v2, r2 = v1 + half * a1, r1 + 0.5 * turn * p1
        a2, p2 = self._slope(position + half * v1, angle + half * r1, v2, r2, half)
        v3, r3 = v1 + half * a2, r1 + 0.5 * turn * p2
        a3, p3 = self._slope(position + half * v2, angle + half * r2, v3, r3, half)
        v4, r4 = v1 + span * a3, r1 + turn * p3
        a4, p4 = self._slope(position + span * v3, angle + span * r3, v4, r4, span)
        sixth = span / 6.0
        return (
            position + sixth * (v1 + 2.0 * (v2 + v3) + v4),
            angle + sixth * (r1 + 2.0 * (r2 + r3) + r4),
            v1 + sixth * (a1 + 2.0 * (a2 + a3) + a4),
            r1 + turn / 6.0 * (p1 + 2.0 * (p2 + p3) + p4),
        )

    def _choose_base_friction(self, state: State) -> None:
        position, angle, velocity, rate = state
        base = self.free_base
        self.base_stuck = False
        self.base_friction = 0.0 if base is None else against(velocity, base.coulomb)
        if base is not None and velocity == 0.0 and base.stiction > 0.0:
            sine, cosine = sine_and_cosine(angle)
            drift = self.pole.drift(sine, cosine, 0.0, rate) + self.torque - self.pole_friction
            load = base.response(sine, cosine, 0.0, rate, drift, self.pole_stuck)[1]
            push = self._force(position, 0.0, 0.0) - load
            self.base_stuck = abs(push) <= base.stiction
            self.base_friction = math.copysign(base.coulomb, push)

    def _choose_friction(self, state: State) -> None:
        """What is at rest stays so, unless holding it would take more than its stiction."""
        position, angle, velocity, rate = state
        pole = self.pole
        self.pole_friction = against(rate, pole.coulomb)
        self.pole_stuck = rate == 0.0 and pole.stiction > 0.0
        self._choose_base_friction(state)
        if self.pole_stuck:
            push = self._slope(position, angle, velocity, 0.0, 0.0)[1]
            if abs(push) > pole.stiction:
                self.pole_stuck, self.pole_friction = False, math.copysign(pole.coulomb, push)
                self._choose_base_friction(state)

    def step(self, state: State, span: float) -> State:
        """The state `span` seconds on. The angle is not wrapped."""
        base = self.free_base
        pole_rubs, base_rubs = self.pole.stiction > 0.0, base is not None and base.stiction > 0.0
        splits, self.elapsed = 0, 0.0
        while True:
            self._choose_friction(state)
            after = self._rk4(state, span)
            pole_rests = _until_rest(span, state[3], after[3]) if pole_rubs else math.inf
            base_rests = _until_rest(span, state[2], after[2]) if base_rubs else math.inf
            first = min(pole_rests, base_rests)
            if not first <= span or splits == _MOST_SPLITS:
                return after
            # Friction changes sign where a part turns round, so the step is split there.
            position, angle, velocity, rate = self._rk4(state, first)
            state = (position, angle, velocity, 0.0) if first == pole_rests else (position, angle, 0.0, rate)
            span -= first
            self.elapsed += first
            splits += 1
            if span <= 0.0:
                return state
