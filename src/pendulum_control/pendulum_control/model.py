# kernel: compiled with mypyc
"""The controller's picture of the rig: one tick ahead, cheaply."""

import math
from typing import Final

from pendulum_description.actuators import Actuator
from pendulum_description.dynamics import Base, Pole, State, clamp, sine_and_cosine, wrap
from pendulum_description.linear import LinearModel

# Below this rate (rad/s) an estimate cannot tell which way the pole slides, so Coulomb friction fades out.
SLIDING_RATE: Final = 0.2


class Model:
    """For a drive that imposes the base's motion or turns the pole. `linear` is for position mode."""

    def __init__(self, pole: Pole, actuator: Actuator, linear: LinearModel) -> None:
        self.linear = linear
        self.pole = pole
        self.actuator = actuator
        self.period = actuator.period
        self.natural_frequency = math.sqrt(pole.gravity)
        # With a velocity input, laws feed back rate + carry * velocity, which does not jump with it.
        self.carry = pole.coupling if actuator.sets_velocity else 0.0
        # The input that keeps the base moving, per unit of its velocity.
        self.input_per_velocity = 1.0 if actuator.sets_velocity else 0.0
        self.damping_factor = 1.0 / (1.0 + 0.5 * pole.viscous * self.period)

    def effect(self, cosine: float) -> float:
        """The pole's acceleration per unit of effort."""
        return self.actuator.torque_gain - self.pole.coupling * cosine

    def input_for(self, effort: float, state: State) -> float:
        """The input, before compensation, for an `effort`: the base's acceleration, where there is a base."""
        return self.actuator.input_for(effort, state[2])

    def sliding_friction(self, rate: float) -> float:
        return self.pole.coulomb * clamp(rate * (1.0 / SLIDING_RATE), 1.0)

    def recoverable_lean(self) -> float:
        """Beyond this angle + rate / ω, one of the base's limits loses the pole whatever the law."""
        actuator, omega = self.actuator, self.natural_frequency
        reach = min(actuator.travel, actuator.max_speed / omega, actuator.max_acceleration / (omega * omega))
        return self.pole.coupling * reach

    def predict(self, state: State, applied: float, load: float) -> State:
        """A leapfrog step: second order, for one evaluation of the pole's equation."""
        position, angle, velocity, rate = state
        pole, period = self.pole, self.period
        half = 0.5 * period
        acceleration = self.actuator.acceleration(applied, velocity)
        mid_angle, mid_velocity = angle + half * rate, velocity + half * acceleration
        sine, cosine = sine_and_cosine(mid_angle)
        push = self.actuator.torque(applied) + load - self.sliding_friction(rate)
        push += pole.drift(sine, cosine, mid_velocity, rate) - pole.coupling * cosine * acceleration
        rate += period * self.damping_factor * push
        return (
            position + period * mid_velocity,
            wrap(mid_angle + half * rate),
            velocity + period * acceleration,
            rate,
        )


class PushedModel(Model):
    """For a base that a force drives, so that the pole pushes back. Forces are per pole inertia.

    `unmodelled` is the force on the base that the estimator finds this model to lack.
    """

    def __init__(self, pole: Pole, actuator: Actuator, linear: LinearModel, base: Base) -> None:
        super().__init__(pole, actuator, linear)
        self.base = base
        self.unmodelled = 0.0
        self.input_per_velocity = actuator.input_for_force(base.viscous)
        # Viscous friction acts on the tick's mean velocity, which is as if the base were this much heavier.
        self.lag_inertia = 0.5 * base.viscous * self.period
        self.rate_hz = 1.0 / self.period

    def input_for(self, effort: float, state: State) -> float:
        _, angle, velocity, rate = state
        sine, cosine = sine_and_cosine(angle)
        drift = self.pole.drift(sine, cosine, velocity, rate)
        inertia, load = self.base.response(sine, cosine, velocity, rate, drift, False)
        return self.actuator.input_for_force(inertia * effort + load)

    def predict(self, state: State, applied: float, load: float) -> State:
        position, angle, velocity, rate = state
        base, period = self.base, self.period
        half = 0.5 * period
        mid_angle = angle + half * rate
        sine, cosine = sine_and_cosine(mid_angle)
        drift = self.pole.drift(sine, cosine, velocity, rate) - self.sliding_friction(rate)
        inertia, resisted = base.response(sine, cosine, velocity, rate, drift, False)
        inertia += self.lag_inertia
        force = self.actuator.force(applied) + self.unmodelled - resisted
        if base.coulomb > 0.0:
            # Friction stops the base within the tick if it can, and never turns it round.
            force -= clamp(force + inertia * velocity * self.rate_hz, base.coulomb)
        change = period * force / inertia
        rate += self.damping_factor * (period * drift - self.pole.coupling * cosine * change)
        return (
            position + period * velocity + half * change,
            wrap(mid_angle + half * rate),
            velocity + change,
            rate,
        )
