"""The sections that rig files share. Units are SI; docs/rig-files.md describes each key."""

from dataclasses import dataclass
from functools import cached_property

from pendulum_common.errors import InputError
from pendulum_common.sections import choice, number


def _check_direction(direction: int) -> None:
    if direction == 0:
        raise InputError("direction must be 1 or -1, not 0.")


@dataclass(frozen=True, kw_only=True)
class Part:
    """A thin rod between two distances from the axis, or a point mass if they are equal."""

    name: str = ""
    mass: float = number(1e-5, 100)
    start: float = number(-10, 10)
    end: float = number(-10, 10)


@dataclass(frozen=True)
class Body:
    """`inertia` is about the centre of mass."""

    mass: float
    centre_of_mass: float
    inertia: float

    @classmethod
    def of(cls, parts: tuple[Part, ...]) -> "Body":
        mass = sum(part.mass for part in parts)
        centre = sum(part.mass * (part.start + part.end) / 2 for part in parts) / mass
        inertia = sum(
            part.mass * ((part.end - part.start) ** 2 / 12 + ((part.start + part.end) / 2 - centre) ** 2)
            for part in parts
        )
        return cls(mass, centre, inertia)

    @property
    def axis_inertia(self) -> float:
        return self.inertia + self.mass * self.centre_of_mass**2


@dataclass(frozen=True, kw_only=True)
class PoleSection:
    """Either `parts`, or the measured `mass`, `centre_of_mass` and `inertia`."""

    length: float = number(0.01, 10)
    parts: tuple[Part, ...] = ()
    mass: float | None = number(1e-4, 100, None)
    centre_of_mass: float | None = number(1e-3, 10, None)
    inertia: float | None = number(0, 100, None)
    viscous_friction: float = number(0, 10, 0.0)
    coulomb_friction: float = number(0, 10, 0.0)
    drag: float = number(0, 10, 0.0)

    def __post_init__(self) -> None:
        measured = [value is not None for value in (self.mass, self.centre_of_mass, self.inertia)]
        if any(measured) if self.parts else not all(measured):
            raise InputError("Give the pole either as parts, or as mass, centre_of_mass and inertia.")
        if self.body.centre_of_mass < 1e-3:
            raise InputError(
                "pole.parts put the centre of mass within 1 mm of the hinge or behind it. Check them."
            )

    @cached_property
    def body(self) -> Body:
        if self.mass is None or self.centre_of_mass is None or self.inertia is None:
            return Body.of(self.parts)
        return Body(self.mass, self.centre_of_mass, self.inertia)


@dataclass(frozen=True, kw_only=True)
class EncoderSection:
    """`zero_count` is the sensor's reading with the pole hanging, or with the base at its centre."""

    sensor: str = choice("quadrature", "as5600")
    counts_per_rev: int = number(16, 1_000_000)
    direction: int = number(-1, 1, 1)
    zero_count: int = number(-1_000_000, 1_000_000, 0)
    index_pulse: bool = False
    noise_counts: float = number(0, 100, 0.0)

    def __post_init__(self) -> None:
        _check_direction(self.direction)


@dataclass(frozen=True, kw_only=True)
class StepperSection:
    steps_per_rev: int = number(4, 1_000_000)
    direction: int = number(-1, 1, 1)

    def __post_init__(self) -> None:
        _check_direction(self.direction)


@dataclass(frozen=True, kw_only=True)
class MotorSection:
    torque_constant: float = number(1e-4, 100)
    back_emf_constant: float = number(0, 100)
    resistance: float = number(0.01, 1000)
    rotor_inertia: float = number(0, 10)
    dead_zone: float = number(0, 50)
    max_voltage: float = number(0.1, 100)
    direction: int = number(-1, 1, 1)

    def __post_init__(self) -> None:
        _check_direction(self.direction)
        if self.dead_zone >= self.max_voltage:
            raise InputError("motor.dead_zone must be less than motor.max_voltage.")
