"""The sections that rig files share. Units are SI; docs/rig-files.md describes each key."""

from dataclasses import dataclass
from functools import cached_property

from pendulum_common.errors import InputError
from pendulum_common.sections import choice, number


def check_direction(direction: int) -> None:
    if direction == 0:
        raise InputError("direction must be 1 or -1, not 0.")


@dataclass(frozen=True, kw_only=True)
class Part:
    """A thin rod between two distances from the axis, or a point mass if they are equal."""

    name: str = ""
    mass: float = number(1e-5, 100, unit="kg")
    start: float = number(-10, 10, unit="m")
    end: float = number(-10, 10, unit="m")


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

    length: float = number(0.01, 10, unit="m")
    parts: tuple[Part, ...] = ()
    mass: float | None = number(1e-4, 100, None, "kg")
    centre_of_mass: float | None = number(1e-3, 10, None, "m")
    inertia: float | None = number(0, 100, None, "kg·m²")
    viscous_friction: float = number(0, 10, 0.0, "N·m·s")
    coulomb_friction: float = number(0, 10, 0.0, "N·m")
    static_friction: float = number(0, 10, 0.0, "N·m")
    drag: float = number(0, 10, 0.0, "N·m·s²")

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
class BaseSection:
    """What an arm and a cart have in common. Units are those of the base: N and m, or N·m and rad."""

    viscous_friction: float = number(0, 10_000, 0.0)
    coulomb_friction: float = number(0, 10_000, 0.0)
    static_friction: float = number(0, 10_000, 0.0)
    max_speed: float | None = number(0.01, 1000, None)
    backlash: float = number(0, 0.5, 0.0)
    stiffness: float = number(0, 1e8, 0.0)

    @property
    def breakaway(self) -> float:
        return max(self.static_friction, self.coulomb_friction)


@dataclass(frozen=True, kw_only=True)
class EncoderSection:
    """`zero_count` is the sensor's reading with the pole hanging, or with the base at its centre."""

    sensor: str = choice("quadrature", "as5600")
    counts_per_rev: int = number(4, 1_000_000)
    direction: int = number(-1, 1, 1)
    zero_count: int = number(-1_000_000, 1_000_000, 0)
    index_pulse: bool = False
    noise_counts: float = number(0, 100, 0.0, "counts")
    eccentricity_deg: float = number(-20, 20, 0.0, "°")
    eccentricity_phase_deg: float = number(-360, 360, 57.3, "°")
    lag_ms: float = number(0, 100, 0.0, "ms")
    wild_per_s: float = number(0, 1000, 0.0, "1/s")

    def __post_init__(self) -> None:
        check_direction(self.direction)


@dataclass(frozen=True, kw_only=True)
class BaseEncoderSection(EncoderSection):
    """It turns with the drive's output shaft, unless it is `on_motor` or has a wheel of its own."""

    travel_per_rev: float | None = number(1e-5, 100, None)
    on_motor: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.on_motor and self.travel_per_rev is not None:
            raise InputError("Give base_encoder either on_motor or travel_per_rev, not both.")
