"""The rig file's drives. Each knows only how far its output shaft turns for a unit of the base's motion."""

from dataclasses import dataclass
from typing import ClassVar

from pendulum_common.errors import InputError
from pendulum_common.sections import number
from pendulum_description.parts import check_direction


@dataclass(frozen=True)
class Forcing:
    """force = gain (input less the dead zone) - damping velocity, on a load that is heavier by `inertia`."""

    limit: float = 0.0
    gain: float = 0.0
    damping: float = 0.0
    inertia: float = 0.0
    dead_zone: float = 0.0

    @property
    def most(self) -> float:
        """From rest."""
        return self.gain * (self.limit - self.dead_zone)


@dataclass(frozen=True, kw_only=True)
class DriveSection:
    """`key` names the section, and `limit_key` its largest input. No `input_unit` means the mechanism's."""

    key: ClassVar[str]
    limit_key: ClassVar[str] = ""
    input_unit: ClassVar[str] = ""
    has_shaft: ClassVar[bool] = True

    direction: int = number(-1, 1, 1)

    def __post_init__(self) -> None:
        check_direction(self.direction)

    @property
    def gearing(self) -> float:
        """Turns of the motor for one of the output shaft."""
        return 1.0

    def forcing(self, shaft_ratio: float) -> Forcing:
        """`shaft_ratio` is in radians of the output shaft per base unit. Steps impose a motion instead."""
        return Forcing()


@dataclass(frozen=True, kw_only=True)
class StepperSection(DriveSection):
    key = "stepper"

    steps_per_rev: int = number(4, 1_000_000)
    full_steps_per_rev: int = number(4, 10_000, 200)
    holding_torque: float = number(1e-4, 1000, 0.4, "N·m")
    whole_steps: bool = False
    damping_ratio: float = number(0, 1, 0.0)


@dataclass(frozen=True, kw_only=True)
class MotorSection(DriveSection):
    """A DC motor whose inductance is negligible. The constants are at its own shaft, before the gears."""

    key = "motor"
    limit_key = "motor.max_voltage"
    input_unit = "V"

    torque_constant: float = number(1e-4, 100, unit="N·m/A")
    back_emf_constant: float = number(0, 100, unit="V·s")
    resistance: float = number(0.01, 1000, unit="Ω")
    rotor_inertia: float = number(0, 10, 0.0, "kg·m²")
    gear_ratio: float = number(0.01, 10_000, 1.0)
    dead_zone: float = number(0, 50, 0.0, "V")
    max_voltage: float = number(0.1, 100, unit="V")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.dead_zone >= self.max_voltage:
            raise InputError("motor.dead_zone must be less than motor.max_voltage.")

    @property
    def gearing(self) -> float:
        return self.gear_ratio

    def forcing(self, shaft_ratio: float) -> Forcing:
        ratio = self.gear_ratio * shaft_ratio
        return Forcing(
            self.max_voltage,
            ratio * self.torque_constant / self.resistance,
            ratio**2 * self.torque_constant * self.back_emf_constant / self.resistance,
            ratio**2 * self.rotor_inertia,
            self.dead_zone,
        )


@dataclass(frozen=True, kw_only=True)
class IdealSection(DriveSection):
    """The input is the force or torque itself."""

    key = "ideal_drive"
    limit_key = "ideal_drive.limit"
    has_shaft = False

    limit: float = number(1e-4, 100_000)

    def forcing(self, shaft_ratio: float) -> Forcing:
        return Forcing(self.limit, 1.0)
