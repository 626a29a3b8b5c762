"""A pole on the shaft of a DC motor. The input is the voltage, and there is no base."""

from dataclasses import dataclass, replace

import numpy as np

from pendulum_description.actuators import Actuator, Motor
from pendulum_description.dynamics import Pole
from pendulum_description.geometry import Joint, Shape, pole_joint
from pendulum_description.kinds.rig_base import Rig
from pendulum_description.linear import POLE_STATES, LinearModel
from pendulum_description.parts import MotorSection


@dataclass(frozen=True, kw_only=True)
class DcMotor(Rig):
    base_unit = ""
    input_unit = "V"
    modes = ("position",)
    tracked_state = "pole_angle"

    motor: MotorSection

    @property
    def motor_direction(self) -> int:
        return self.motor.direction

    @property
    def hinge_inertia(self) -> float:
        return self.pole.body.axis_inertia + self.motor.rotor_inertia

    def actuator(self) -> Actuator:
        motor = self.motor
        gain = motor.torque_constant / motor.resistance / self.hinge_inertia
        return Motor(self.period, motor.max_voltage, gain, motor.dead_zone)

    def pole_equation(self) -> Pole:
        motor = self.motor
        return self._pole(extra_viscous=motor.torque_constant * motor.back_emf_constant / motor.resistance)

    def linearise(self, mode: str = "position") -> LinearModel:
        pole = self.pole_equation()
        a = np.array([[0, 1], [pole.gravity, -pole.viscous]])
        return LinearModel(POLE_STATES, a, np.array([0, self.actuator().torque_gain]))

    def joints(self) -> list[Joint]:
        joint = pole_joint(self.pole, (0.05, 0, self.pole.length * 1.1), self.motor.rotor_inertia)
        return [replace(joint, fixtures=[Shape("box", (0.08, 0.05, 0.05), (-0.05, 0, 0))])]
