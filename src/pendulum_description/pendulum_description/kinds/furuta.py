"""The rotary pendulum: a stepper turns an arm, and the input is the arm's acceleration."""

import math
from dataclasses import dataclass

import numpy as np

from pendulum_common.errors import InputError
from pendulum_common.sections import number
from pendulum_description.actuators import Actuator, Stepper
from pendulum_description.dynamics import Arm, Pole
from pendulum_description.geometry import BASE_JOINT, Joint, Link, pole_joint, rod_along_x
from pendulum_description.kinds.rig_base import StepperRig
from pendulum_description.linear import LinearModel
from pendulum_description.parts import Body, Part


@dataclass(frozen=True, kw_only=True)
class ArmSection:
    length: float = number(0.01, 10)
    parts: tuple[Part, ...]
    viscous_friction: float = number(0, 10, 0.0)
    travel_deg: float = number(5, 36000)
    max_speed_steps_s: float = number(1, 1e6)
    max_acceleration_steps_s2: float = number(1, 1e8)
    holding_torque: float = number(1e-4, 1000)
    no_load_speed_steps_s: float = number(1, 1e7)

    def __post_init__(self) -> None:
        if not self.parts:
            raise InputError("arm.parts is empty. List at least the arm itself.")


@dataclass(frozen=True, kw_only=True)
class Furuta(StepperRig):
    base_unit = "rad"
    input_unit = "rad/s²"

    arm: ArmSection

    @property
    def base_per_rev(self) -> float:
        return math.tau

    @property
    def yaw_inertia(self) -> float:
        """About the motor's axis, with the pole upright."""
        return Body.of(self.arm.parts).axis_inertia + self.pole.body.mass * self.arm.length**2

    def actuator(self) -> Actuator:
        arm, step = self.arm, self.step_size
        travel = math.radians(arm.travel_deg)
        return Stepper(
            self.period, arm.max_acceleration_steps_s2 * step, arm.max_speed_steps_s * step, travel
        )

    def pole_equation(self) -> Pole:
        return self._pole(lever=self.arm.length, spin=1.0)

    def arm_equation(self) -> Arm:
        arm, inertia = self.arm, self.hinge_inertia
        return Arm(
            self.yaw_inertia / inertia,
            self.pole_equation().coupling,
            arm.viscous_friction / inertia,
            arm.holding_torque / inertia,
            arm.no_load_speed_steps_s * self.step_size,
        )

    def linearise(self, mode: str = "position") -> LinearModel:
        pole = self.pole_equation()
        states = ("base_position", "pole_angle", "base_velocity", "pole_rate")
        a = np.array([[0, 0, 1, 0], [0, 0, 0, 1], [0, 0, 0, 0], [0, pole.gravity, 0, -pole.viscous]])
        model = LinearModel(
            states, a, np.array([0, 0, 1, -pole.coupling]), ("base_position", "base_velocity")
        )
        return model if mode == "position" else model.only(states[1:])

    def joints(self) -> list[Joint]:
        arm = Link("arm", Body.of(self.arm.parts), "x", [rod_along_x(self.arm.length)])
        yaw = Joint(BASE_JOINT, "revolute", arm, (0, 0, 1), (0, 0, self.pole.length * 1.3), self.actuator())
        return [yaw, pole_joint(self.pole, (self.arm.length, 0, 0))]
