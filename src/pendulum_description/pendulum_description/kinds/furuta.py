"""The rotary pendulum. Under a stepper, the input is the arm's acceleration."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from pendulum_common.errors import InputError
from pendulum_common.sections import number
from pendulum_description.actuators import Stepper
from pendulum_description.geometry import BASE_JOINT, Joint, Link, pole_joint, rod_along_x
from pendulum_description.kinds.moving_base import MovingBase
from pendulum_description.parts import BaseSection, Body, Part


@dataclass(frozen=True, kw_only=True)
class ArmSection(BaseSection):
    """Either `parts`, or the `inertia` about the axis."""

    length: float = number(0.01, 10, unit="m")
    parts: tuple[Part, ...] = ()
    inertia: float | None = number(1e-8, 100, None, "kg·m²")
    travel_deg: float = number(5, 36000, unit="°")
    max_speed_steps_s: float | None = number(1, 1e6, None, "steps/s")
    max_acceleration_steps_s2: float | None = number(1, 1e8, None, "steps/s²")
    holding_torque: float | None = number(1e-4, 1000, None, "N·m")
    no_load_speed_steps_s: float | None = number(1, 1e7, None, "steps/s")

    def __post_init__(self) -> None:
        if not self.parts and self.inertia is None:
            raise InputError(
                "arm.parts is empty or missing. List at least the arm itself, or give arm.inertia."
            )
        if self.parts and self.inertia is not None:
            raise InputError("Give the arm either parts or inertia, not both.")

    @cached_property
    def body(self) -> Body:
        """An arm that is known only by its inertia counts as a uniform rod."""
        if self.inertia is None:
            return Body.of(self.parts)
        return Body.of((Part(mass=3 * self.inertia / self.length**2, start=0, end=self.length),))


@dataclass(frozen=True, kw_only=True)
class Furuta(MovingBase):
    base_unit = "rad"
    base_key = "arm"
    spin = 1.0
    stepper_keys = (
        "max_speed_steps_s",
        "max_acceleration_steps_s2",
        "holding_torque",
        "no_load_speed_steps_s",
    )

    arm: ArmSection

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.stepper and self.arm.max_speed is not None:
            raise InputError("arm.max_speed is for a motor. Remove it: a stepper has arm.max_speed_steps_s.")
        if not self.stepper and self.base_equation().lightest() < 1e-6 * self.base_equation().inertia:
            raise InputError("arm.parts give the arm no inertia about its axis. Check their start and end.")

    @property
    def base(self) -> ArmSection:
        return self.arm

    @property
    def travel(self) -> float:
        return math.radians(self.arm.travel_deg)

    @property
    def lever(self) -> float:
        return self.arm.length

    @property
    def base_per_rev(self) -> float:
        return math.tau

    @property
    def own_inertia(self) -> float:
        return self.arm.body.axis_inertia

    @property
    def own_moment(self) -> float:
        return self.arm.body.mass * self.arm.body.centre_of_mass

    @property
    def yaw_inertia(self) -> float:
        """About the motor's axis, with the pole upright."""
        return self.base_inertia

    def stepped(self) -> Stepper:
        arm, step = self.arm, self.step_size
        acceleration, speed = arm.max_acceleration_steps_s2 or 0.0, arm.max_speed_steps_s or 0.0
        return Stepper(self.period, acceleration * step, speed * step, self.travel)

    @property
    def torque_curve(self) -> tuple[float, float] | None:
        arm = self.arm
        if arm.holding_torque is None or arm.no_load_speed_steps_s is None:
            return None
        return arm.holding_torque, arm.no_load_speed_steps_s * self.step_size

    def joints(self) -> list[Joint]:
        forcing, body = self.forcing, self.arm.body
        body = replace(body, inertia=body.inertia + forcing.inertia)
        arm = Link("arm", body, "x", [rod_along_x(self.arm.length)])
        origin, most = (0, 0, self.pole.length * 1.3), self.arm.holding_torque or forcing.most
        yaw = Joint(BASE_JOINT, "revolute", arm, (0, 0, 1), origin, self.actuator(), [], most)
        return [yaw, pole_joint(self.pole, (self.arm.length, 0, 0))]
