# kernel: compiled with mypyc
"""Adds to an input what the drive and the base's friction will take away."""

from typing import Final

from pendulum_control.model import PushedModel
from pendulum_description.dynamics import clamp

# Compensation comes in over this share of the dead zone, so that noise around zero does not flip all of it.
_RAMP: Final = 0.25
# Friction is met in the direction in which the base is wanted to move this much later.
_LOOK_AHEAD_S: Final = 0.02
_FRICTION_RAMP: Final = 0.1


class Compensation:
    def __init__(self, dead_zone: float) -> None:
        self.dead_zone = dead_zone

    def added_to(self, wanted: float, velocity: float) -> float:
        if self.dead_zone > 0.0:
            return wanted + clamp(wanted * (1.0 / _RAMP), self.dead_zone)
        return wanted


class BaseCompensation(Compensation):
    """`friction` and `unmodelled` are the shares of Coulomb friction and of the observed force to cancel."""

    def __init__(self, model: PushedModel, dead_zone: float, friction: float, unmodelled: float) -> None:
        super().__init__(dead_zone)
        self.model = model
        per_force = model.actuator.input_for_force(1.0)
        self.friction = friction * model.base.coulomb * per_force
        self.unmodelled = unmodelled * per_force
        self.per_velocity = model.base.lightest() * per_force / _LOOK_AHEAD_S

    def added_to(self, wanted: float, velocity: float) -> float:
        if self.friction > 0.0:
            wanted += clamp((wanted + self.per_velocity * velocity) * (1.0 / _FRICTION_RAMP), self.friction)
        return super().added_to(wanted - self.unmodelled * self.model.unmodelled, velocity)
