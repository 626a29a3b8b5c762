"""A rig's links and joints. The hinge lies along x, the base moves toward y, and z is up."""

from dataclasses import dataclass, field, replace

from pendulum_description.actuators import Actuator
from pendulum_description.parts import Body, PoleSection

Vector = tuple[float, float, float]

BASE_JOINT = "base_joint"
POLE_JOINT = "pole_joint"
ROD_RADIUS = 0.004


@dataclass(frozen=True)
class Shape:
    """A box (x, y, z), a sphere (radius) or a cylinder (radius, length) that points `along` a direction."""

    form: str
    size: tuple[float, ...]
    centre: Vector = (0, 0, 0)
    along: Vector = (0, 0, 1)


@dataclass(frozen=True)
class Link:
    """A slender `body` that lies `along` "x" or "z"."""

    name: str
    body: Body
    along: str
    shapes: list[Shape]


@dataclass(frozen=True)
class Joint:
    """`fixtures` are drawn at the joint's origin and do not move with it."""

    name: str
    form: str
    link: Link
    axis: Vector
    origin: Vector
    actuator: Actuator | None = None
    fixtures: list[Shape] = field(default_factory=list)
    max_effort: float = 0


def rod_along_x(length: float) -> Shape:
    return Shape("cylinder", (1.5 * ROD_RADIUS, length), (length / 2, 0, 0), (1, 0, 0))


def pole_joint(pole: PoleSection, origin: Vector, rotor_inertia: float = 0.0) -> Joint:
    shapes = [Shape("cylinder", (ROD_RADIUS, pole.length), (0, 0, pole.length / 2))]
    shapes += [Shape("sphere", (3 * ROD_RADIUS,), (0, 0, p.start)) for p in pole.parts if p.start == p.end]
    body = replace(pole.body, inertia=pole.body.inertia + rotor_inertia)
    return Joint(POLE_JOINT, "continuous", Link("pole", body, "z", shapes), (-1, 0, 0), origin)
