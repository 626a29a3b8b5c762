"""What every kind of rig provides."""

import math
import zlib
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar

from pendulum_common.sections import number
from pendulum_description.actuators import Actuator
from pendulum_description.decoder import Decoder
from pendulum_description.dynamics import Arm, Pole
from pendulum_description.geometry import Joint
from pendulum_description.linear import LinearModel
from pendulum_description.parts import EncoderSection, PoleSection, StepperSection

MIN_RATE_HZ = 20.0
MAX_RATE_HZ = 2000.0
# A stepper that is two electrical cycles from where it was sent has lost steps.
STALL_REVS = 8 / 200


@dataclass(frozen=True, kw_only=True)
class Rig(ABC):
    """A rig file, and everything that follows from it. `text` is the file as read, and `origin` its name."""

    base_unit: ClassVar[str]
    input_unit: ClassVar[str]
    modes: ClassVar[tuple[str, ...]] = ("position", "velocity")
    tracked_state: ClassVar[str] = "base_position"

    format_version: int = number(1, 1)
    name: str
    kind: str
    rate_hz: float = number(MIN_RATE_HZ, MAX_RATE_HZ)
    gravity: float = number(0.1, 100, 9.81)
    fallen_angle_deg: float = number(5, 90, 30.0)
    pole: PoleSection
    pole_encoder: EncoderSection
    tuning: dict[str, Any] = field(default_factory=dict, hash=False)
    text: str = field(default="", init=False, repr=False, compare=False)
    origin: str = field(default="", init=False, repr=False, compare=False)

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
    def motor_direction(self) -> int: ...

    def arm_equation(self) -> Arm | None:
        """Only where the rig file holds enough for a torque model."""
        return None

    @property
    def base_sensor(self) -> EncoderSection | None:
        """None where the base's position is known only by counting steps."""
        return None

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

    def decoder(self) -> Decoder:
        encoder = self.pole_encoder
        return Decoder(self.pole_per_count, encoder.counts_per_rev, encoder.zero_count, self.base_per_count)

    def _pole(self, lever: float = 0.0, spin: float = 0.0, extra_viscous: float = 0.0) -> Pole:
        """`lever` is the hinge's travel in metres per base unit."""
        pole, inertia = self.pole, self.hinge_inertia
        moment = pole.body.mass * pole.body.centre_of_mass / inertia
        viscous = (pole.viscous_friction + extra_viscous) / inertia
        coulomb, drag = pole.coulomb_friction / inertia, pole.drag / inertia
        return Pole(moment * self.gravity, moment * lever, spin, viscous, coulomb, drag)

    def firmware_constants(self) -> dict[str, bool | int | float | str]:
        """All that firmware needs. The pole and its calibration are the host's, and need no flash."""
        actuator, base = self.actuator(), self.base_sensor
        return {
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

    @property
    def rig_id(self) -> int:
        constants = self.firmware_constants().items()
        words = (
            f"{key}={value:.6g}" if isinstance(value, float) else f"{key}={value}" for key, value in constants
        )
        return zlib.crc32(";".join(words).encode())


@dataclass(frozen=True, kw_only=True)
class StepperRig(Rig):
    """A rig whose base is moved by a stepper."""

    stepper: StepperSection
    base_encoder: EncoderSection | None = None

    @property
    @abstractmethod
    def base_per_rev(self) -> float:
        """Base units per turn of the motor, and of the base encoder on its shaft."""

    @property
    def motor_direction(self) -> int:
        return self.stepper.direction

    @property
    def base_sensor(self) -> EncoderSection | None:
        return self.base_encoder

    @property
    def step_size(self) -> float:
        return self.base_per_rev / self.stepper.steps_per_rev

    @property
    def base_per_count(self) -> float:
        if self.base_encoder is None:
            return self.step_size
        return self.base_encoder.direction * self.base_per_rev / self.base_encoder.counts_per_rev

    @property
    def stall_distance(self) -> float:
        return STALL_REVS * self.base_per_rev if self.base_encoder else 0.0
