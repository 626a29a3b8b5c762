"""What every kind of rig provides."""

import math
import zlib
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar

from pendulum_common.errors import InputError
from pendulum_common.sections import number
from pendulum_description.actuators import Actuator, BaseMotor
from pendulum_description.decoder import Decoder
from pendulum_description.drives import DriveSection, Forcing, IdealSection, MotorSection, StepperSection
from pendulum_description.dynamics import Base, Pole, clamp
from pendulum_description.geometry import Joint
from pendulum_description.linear import LinearModel
from pendulum_description.parts import BaseEncoderSection, BaseSection, EncoderSection, PoleSection

MIN_RATE_HZ = 20.0
MAX_RATE_HZ = 2000.0


@dataclass(frozen=True, kw_only=True)
class Rig(ABC):
    """A rig file, and everything that follows from it: a mechanism, which is the subclass, with one drive.

    `text` is the file as read, and `origin` its name. `base_key` names the base's section, if there is one.
    """

    base_unit: ClassVar[str]
    force_unit: ClassVar[str] = "N·m"
    base_key: ClassVar[str] = ""
    modes: ClassVar[tuple[str, ...]] = ("position", "velocity")
    tracked_state: ClassVar[str] = "base_position"

    format_version: int = number(1, 1)
    name: str
    kind: str
    rate_hz: float = number(MIN_RATE_HZ, MAX_RATE_HZ, unit="Hz")
    gravity: float = number(0.1, 100, 9.81, "m/s²")
    fallen_angle_deg: float = number(5, 90, 30.0, "°")
    tilt_deg: float = number(-15, 15, 0.0, "°")
    pole: PoleSection
    pole_encoder: EncoderSection
    base_encoder: BaseEncoderSection | None = None
    stepper: StepperSection | None = None
    motor: MotorSection | None = None
    ideal_drive: IdealSection | None = None
    wiring: dict[str, Any] = field(default_factory=dict, hash=False)
    tuning: dict[str, Any] = field(default_factory=dict, hash=False)
    text: str = field(default="", init=False, repr=False, compare=False)
    origin: str = field(default="", init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        keys = [drive.key for drive in self._drives]
        if not keys:
            raise InputError("the rig has no drive. Add one of the sections stepper, motor and ideal_drive.")
        if len(keys) > 1:
            count = "two" if len(keys) == 2 else "three"
            raise InputError(f"the rig has {count} drives, {' and '.join(keys)}. Keep only one of them.")

    @abstractmethod
    def actuator(self) -> Actuator: ...

    @abstractmethod
    def pole_equation(self) -> Pole: ...

    @abstractmethod
    def linearise(self, mode: str = "position") -> LinearModel: ...

    @abstractmethod
    def joints(self) -> list[Joint]:
        """From the stand to the pole, each with the link that it carries."""

    @property
    @abstractmethod
    def forcing(self) -> Forcing:
        """What the drive does to the base, or without a base to the pole."""

    @property
    def _drives(self) -> list[DriveSection]:
        return [drive for drive in (self.stepper, self.motor, self.ideal_drive) if drive is not None]

    @property
    def drive(self) -> DriveSection:
        return self._drives[0]

    @property
    def motor_direction(self) -> int:
        return self.drive.direction

    @property
    def input_unit(self) -> str:
        return self.drive.input_unit or self.force_unit

    @property
    def base(self) -> BaseSection | None:
        """The `arm` or `cart` section."""
        return None

    def base_equation(self) -> Base | None:
        return None

    @property
    def base_inertia(self) -> float:
        """kg or kg·m², with the rotor, and with the pole locked upright."""
        return 0.0

    @property
    def lever(self) -> float:
        """The hinge's travel in metres per base unit."""
        return 0.0

    @property
    def shaft_ratio(self) -> float:
        """Radians of the drive's output shaft per base unit."""
        return 1.0

    @property
    def base_moment(self) -> float:
        """The force on the base and all that it carries, per m/s² of a pull along its way."""
        return 0.0

    @property
    def torque_curve(self) -> tuple[float, float] | None:
        """A stepper's force at rest and the speed at which it has none, where the rig file gives them."""
        return None

    @property
    def force_per_input(self) -> float:
        return self.forcing.gain

    @property
    def base_sensor(self) -> BaseEncoderSection | None:
        """None where the base's position is known only by counting steps."""
        return self.base_encoder

    @property
    def step_size(self) -> float:
        """Base units per motor step; 0 without a stepper."""
        return 0.0

    @property
    def base_per_count(self) -> float:
        """Signed base units per `base_count`."""
        return self.step_size

    @property
    def stall_distance(self) -> float:
        """How far the base may be from its steps; 0 where that cannot be seen."""
        return 0.0

    @property
    def period(self) -> float:
        return 1.0 / self.rate_hz

    @property
    def hinge_inertia(self) -> float:
        return self.pole.body.axis_inertia

    @property
    def pole_per_count(self) -> float:
        """Signed radians per `pole_count`."""
        return self.pole_encoder.direction * math.tau / self.pole_encoder.counts_per_rev

    @property
    def natural_frequency(self) -> float:
        """rad/s, of small swings with the base held."""
        return math.sqrt(self.pole_equation().gravity)

    def efforts(self, applied: float, base_velocity: float, pole_rate: float) -> list[float]:
        """The drive's force or torque on each of the joints. None is known of a stepper."""
        forcing = self.forcing
        push = forcing.gain * (applied - clamp(applied, forcing.dead_zone))
        if self.base is None:
            return [push - forcing.damping * pole_rate]
        return [] if self.stepper else [push - forcing.damping * base_velocity, 0.0]

    def decoder(self) -> Decoder:
        encoder = self.pole_encoder
        return Decoder(self.pole_per_count, encoder.counts_per_rev, encoder.zero_count, self.base_per_count)

    def _pole(self, lever: float = 0.0, spin: float = 0.0, extra_viscous: float = 0.0) -> Pole:
        """`lever` is the hinge's travel in metres per base unit."""
        pole, inertia = self.pole, self.hinge_inertia
        moment = pole.body.mass * pole.body.centre_of_mass / inertia
        viscous = (pole.viscous_friction + extra_viscous) / inertia
        coulomb, drag = pole.coulomb_friction / inertia, pole.drag / inertia
        equation = Pole(moment * self.gravity, moment * lever, spin, viscous, coulomb, drag)
        equation.stiction = max(coulomb, pole.static_friction / inertia)
        return equation

    def guard_constants(self) -> dict[str, float]:
        """For a base that a force drives. They may be far off, so they are no part of `rig_id`."""
        return {}

    def firmware_constants(self) -> dict[str, bool | int | float | str]:
        """All that firmware needs. The pole and its calibration are the host's, and need no flash."""
        actuator, base = self.actuator(), self.base_sensor
        constants: dict[str, bool | int | float | str] = {
            "kind": self.kind,
            "rate_hz": self.rate_hz,
            "sets_velocity": actuator.sets_velocity,
            "max_effort": actuator.max_effort,
            "max_speed": actuator.max_speed,
            "travel": actuator.travel,
            "step_size": self.step_size,
            "stall_distance": self.stall_distance,
            "motor_direction": self.motor_direction,
            "pole_sensor": self.pole_encoder.sensor,
            "pole_index_pulse": self.pole_encoder.index_pulse,
            "base_sensor": base.sensor if base else "none",
            "base_per_count": self.base_per_count,
            "base_zero_count": base.zero_count if base else 0,
        }
        if isinstance(actuator, BaseMotor):
            # Not the speed that the motor can reach, which calibration changes.
            constants["max_speed"] = actuator.speed_limit
        if actuator.pushes or self.ideal_drive:
            constants["drive"] = self.drive.key
        return constants

    @property
    def rig_id(self) -> int:
        constants = self.firmware_constants().items()
        words = (
            f"{key}={value:.6g}" if isinstance(value, float) else f"{key}={value}" for key, value in constants
        )
        return zlib.crc32(";".join(words).encode())
