"""The cart on a rail. Under a stepper, the input is the cart's velocity."""

import math
from dataclasses import dataclass

from pendulum_common.errors import InputError
from pendulum_common.sections import number
from pendulum_description.actuators import Stepper, VelocityStepper
from pendulum_description.geometry import BASE_JOINT, Joint, Link, Shape, pole_joint
from pendulum_description.kinds.moving_base import MovingBase
from pendulum_description.parts import BaseSection, Body


@dataclass(frozen=True, kw_only=True)
class CartSection(BaseSection):
    mass: float = number(1e-3, 1000, unit="kg")
    belt_per_rev: float | None = number(1e-4, 10, None, "m")
    pinion_radius: float | None = number(1e-4, 1, None, "m")
    travel: float = number(0.02, 100, unit="m")
    max_speed: float | None = number(0.01, 100, None, "m/s")
    max_acceleration: float | None = number(0.1, 1000, None, "m/s²")

    def __post_init__(self) -> None:
        if self.belt_per_rev is not None and self.pinion_radius is not None:
            raise InputError("Give the cart either belt_per_rev or pinion_radius, not both.")


@dataclass(frozen=True, kw_only=True)
class Cart(MovingBase):
    base_unit = "m"
    force_unit = "N"
    base_key = "cart"
    spin = 0.0
    stepper_keys = ("max_speed", "max_acceleration")

    cart: CartSection

    def __post_init__(self) -> None:
        if len(self._drives) == 1 and not self.base_per_rev:
            if self.drive.has_shaft:
                raise InputError("cart.belt_per_rev is missing. Add it, or cart.pinion_radius.")
            if self.base_encoder and self.base_encoder.travel_per_rev is None:
                raise InputError("base_encoder.travel_per_rev is missing. Add it, or cart.belt_per_rev.")
        super().__post_init__()

    @property
    def base(self) -> CartSection:
        return self.cart

    @property
    def travel(self) -> float:
        return self.cart.travel

    @property
    def lever(self) -> float:
        return 1.0

    @property
    def base_per_rev(self) -> float:
        return self.cart.belt_per_rev or math.tau * (self.cart.pinion_radius or 0.0)

    @property
    def own_inertia(self) -> float:
        return self.cart.mass

    @property
    def own_moment(self) -> float:
        return self.cart.mass

    def stepped(self) -> Stepper:
        cart = self.cart
        return VelocityStepper(self.period, cart.max_acceleration or 0.0, cart.max_speed or 0.0, cart.travel)

    def joints(self) -> list[Joint]:
        # URDF has no place for a rotor, so the cart carries its share of the inertia as mass.
        forcing = self.forcing
        body = Body(self.cart.mass + forcing.inertia, 0.0, self.cart.mass * 1e-3)
        cart = Link("cart", body, "x", [Shape("box", (0.05, 0.09, 0.05))])
        rail = Shape("box", (0.02, 2 * self.cart.travel + 0.09, 0.02))
        origin = (0, 0, self.pole.length * 1.1)
        slide = Joint(BASE_JOINT, "prismatic", cart, (0, 1, 0), origin, self.actuator(), [rail], forcing.most)
        return [slide, pole_joint(self.pole, (0.04, 0, 0))]
