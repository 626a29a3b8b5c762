"""A pole on the shaft of a motor, with no base."""

from dataclasses import dataclass, replace

import numpy as np

from pendulum_common.errors import InputError
from pendulum_description.actuators import Actuator, Motor
from pendulum_description.drives import Forcing
from pendulum_description.dynamics import Pole
from pendulum_description.geometry import Joint, Shape, pole_joint
from pendulum_description.kinds.rig_base import Rig
from pendulum_description.linear import POLE_STATES, LinearModel


@dataclass(frozen=True, kw_only=True)
class DcMotor(Rig):
    base_unit = ""
    modes = ("position",)
    tracked_state = "pole_angle"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.stepper:
            raise InputError("a stepper cannot balance a pole on its own shaft. Use motor or ideal_drive.")
        if self.base_encoder:
            raise InputError("base_encoder is for a furuta or a cart, and this rig has no base. Remove it.")

    @property
    def forcing(self) -> Forcing:
        return self.drive.forcing(1.0)

    @property
    def hinge_inertia(self) -> float:
        return self.pole.body.axis_inertia + self.forcing.inertia

    def actuator(self) -> Actuator:
        forcing = self.forcing
        return Motor(self.period, forcing.limit, forcing.gain / self.hinge_inertia, forcing.dead_zone)

    def pole_equation(self) -> Pole:
        return self._pole(extra_viscous=self.forcing.damping)

    def linearise(self, mode: str = "position") -> LinearModel:
        pole = self.pole_equation()
        a = np.array([[0, 1], [pole.gravity, -pole.viscous]])
        return LinearModel(POLE_STATES, a, np.array([0, self.actuator().torque_gain]))

    def joints(self) -> list[Joint]:
        joint = pole_joint(self.pole, (0.05, 0, self.pole.length * 1.1), self.forcing.inertia)
        return [replace(joint, fixtures=[Shape("box", (0.08, 0.05, 0.05), (-0.05, 0, 0))])]
