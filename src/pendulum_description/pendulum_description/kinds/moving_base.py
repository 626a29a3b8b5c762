"""What the mechanisms with a base share, whatever drives it."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from pendulum_common.errors import InputError
from pendulum_description.actuators import Actuator, BaseMotor, Stepper
from pendulum_description.drives import Forcing
from pendulum_description.dynamics import Base, Pole
from pendulum_description.kinds.rig_base import Rig
from pendulum_description.linear import LinearModel, by_acceleration, by_force, by_velocity
from pendulum_description.parts import BaseSection

# A stepper that is two electrical cycles from where it was sent has lost steps.
STALL_REVS = 8 / 200
GUARD_CONSTANTS = (
    "smoothing", "lead", "per_zone", "stopping", "damping", "gain",
    "decay", "sticking", "slack", "jump", "silence", "proof_speed",
)  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class MovingBase(Rig):
    """`spin` is 1 for a base that turns. `stepper_keys` are its section's that only a stepper needs."""

    spin: ClassVar[float]
    stepper_keys: ClassVar[tuple[str, ...]]

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.stepper:
            self._require(self.stepper_keys)
            return
        for key in self.stepper_keys:
            if key != "max_speed" and getattr(self.base, key) is not None:
                raise InputError(f"{self.base_key}.{key} is for a stepper, and this rig has none. Remove it.")
        if self.base_encoder is None:
            raise InputError("base_encoder is missing. Add it: a motor has no steps to count.")
        forcing, base, unit = self.forcing, self.base, self.force_unit
        if forcing.most <= base.breakaway:
            key = "static_friction" if base.static_friction > base.coulomb_friction else "coulomb_friction"
            raise InputError(
                f"the motor cannot overcome the {self.base_key}'s friction: "
                f"it gives {forcing.most:.3g} {unit} at {self.drive.limit_key}, "
                f"and {self.base_key}.{key} is {base.breakaway:g} {unit}. "
                f"Check that value and the {self.drive.key} section."
            )

    def _require(self, keys: tuple[str, ...]) -> None:
        for key in keys:
            if getattr(self.base, key) is None:
                raise InputError(f"{self.base_key}.{key} is missing. Add it.")

    @property
    @abstractmethod
    def base(self) -> BaseSection: ...

    @property
    @abstractmethod
    def travel(self) -> float:
        """From the centre to either stop."""

    @property
    @abstractmethod
    def lever(self) -> float: ...

    @property
    @abstractmethod
    def base_per_rev(self) -> float:
        """Base units per turn of the drive's output shaft."""

    @property
    @abstractmethod
    def own_inertia(self) -> float:
        """Without the pole and the rotor."""

    @property
    @abstractmethod
    def own_moment(self) -> float:
        """The force on the base alone, per m/s² of a pull along its way."""

    @abstractmethod
    def stepped(self) -> Stepper:
        """The mechanism's input and limits under a stepper."""

    @property
    def forcing(self) -> Forcing:
        return self.drive.forcing(self.shaft_ratio)

    @property
    def shaft_ratio(self) -> float:
        return math.tau / self.base_per_rev if self.drive.has_shaft else 0.0

    @property
    def base_moment(self) -> float:
        return self.own_moment + self.pole.body.mass * self.lever

    @property
    def base_inertia(self) -> float:
        return self.own_inertia + self.pole.body.mass * self.lever**2 + self.forcing.inertia

    def pole_equation(self) -> Pole:
        return self._pole(self.lever, self.spin)

    def base_equation(self) -> Base:
        base, inertia = self.base, self.hinge_inertia
        return Base(
            self.base_inertia / inertia,
            self.pole_equation().coupling,
            self.spin,
            (base.viscous_friction + self.forcing.damping) / inertia,
            base.coulomb_friction / inertia,
            base.breakaway / inertia,
        )

    def actuator(self) -> Actuator:
        if self.stepper or self.base_encoder is None:
            return self.stepped()
        forcing = self.forcing
        motor = BaseMotor(self.period, forcing.limit, self.base.max_speed or 0.0, self.travel)
        # An encoder with one broken wire still flickers by a count.
        slack = (1.5 + 6 * self.base_encoder.noise_counts) * abs(self.base_per_count)
        motor.fit(self.base_equation(), forcing.gain / self.hinge_inertia, forcing.dead_zone, slack)
        return motor

    def guard_constants(self) -> dict[str, float]:
        actuator = self.actuator()
        return {name: getattr(actuator, name) for name in GUARD_CONSTANTS} if actuator.pushes else {}

    def linearise(self, mode: str = "position") -> LinearModel:
        pole, actuator = self.pole_equation(), self.actuator()
        if actuator.pushes:
            return by_force(pole, self.base_equation(), actuator.force_gain, mode)
        return (by_velocity if actuator.sets_velocity else by_acceleration)(pole, mode)

    @property
    def input_unit(self) -> str:
        if self.stepper:
            return f"{self.base_unit}/s" if self.stepped().sets_velocity else f"{self.base_unit}/s²"
        return super().input_unit

    @property
    def step_size(self) -> float:
        return self.base_per_rev / self.stepper.steps_per_rev if self.stepper else 0.0

    @property
    def base_per_count(self) -> float:
        encoder = self.base_encoder
        if encoder is None:
            return self.step_size
        per_rev = encoder.travel_per_rev or self.base_per_rev / (
            self.drive.gearing if encoder.on_motor else 1
        )
        return encoder.direction * per_rev / encoder.counts_per_rev

    @property
    def stall_distance(self) -> float:
        return STALL_REVS * self.base_per_rev if self.stepper and self.base_encoder else 0.0
