"""The cart on a rail: a stepper pulls a belt, and the input is the cart's velocity."""

from dataclasses import dataclass

import numpy as np

from pendulum_common.sections import number
from pendulum_description.actuators import Actuator, VelocityStepper
from pendulum_description.dynamics import Pole
from pendulum_description.geometry import BASE_JOINT, Joint, Link, Shape, pole_joint
from pendulum_description.kinds.rig_base import StepperRig
from pendulum_description.linear import POLE_STATES, LinearModel
from pendulum_description.parts import Body


@dataclass(frozen=True, kw_only=True)
class CartSection:
    mass: float = number(1e-3, 1000)
    belt_per_rev: float = number(1e-4, 10)
    travel: float = number(0.02, 100)
    max_speed: float = number(0.01, 100)
    max_acceleration: float = number(0.1, 1000)


@dataclass(frozen=True, kw_only=True)
class Cart(StepperRig):
    base_unit = "m"
    input_unit = "m/s"

    cart: CartSection

    @property
    def base_per_rev(self) -> float:
        return self.cart.belt_per_rev

    def actuator(self) -> Actuator:
        return VelocityStepper(self.period, self.cart.max_acceleration, self.cart.max_speed, self.cart.travel)

    def pole_equation(self) -> Pole:
        return self._pole(lever=1.0)

    def linearise(self, mode: str = "position") -> LinearModel:
        pole = self.pole_equation()
        a = np.array([[0, 1, 0], [pole.gravity, -pole.viscous, 0], [0, 0, 0]])
        b = np.array([-pole.coupling, pole.viscous * pole.coupling, 1])
        model = LinearModel((*POLE_STATES, "base_position"), a, b, ("integral", "base_position"))
        return model.with_integral_of("base_position") if mode == "position" else model.only(POLE_STATES)

    def joints(self) -> list[Joint]:
        body = Body(self.cart.mass, 0.0, self.cart.mass * 1e-3)
        cart = Link("cart", body, "x", [Shape("box", (0.05, 0.09, 0.05))])
        rail = Shape("box", (0.02, 2 * self.cart.travel + 0.09, 0.02))
        origin = (0, 0, self.pole.length * 1.1)
        slide = Joint(BASE_JOINT, "prismatic", cart, (0, 1, 0), origin, self.actuator(), [rail])
        return [slide, pole_joint(self.pole, (0.04, 0, 0))]
