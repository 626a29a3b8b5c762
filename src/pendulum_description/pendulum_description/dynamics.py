# kernel: compiled with mypyc
"""The equations of motion. The pole's angle is 0 upright and positive toward the positive base direction."""

import math
from typing import Final

# base position, pole angle, base velocity, pole rate
State = tuple[float, float, float, float]

PI: Final = 3.141592653589793
TURN: Final = 6.283185307179586


def wrap(angle: float) -> float:
    """Into (-pi, pi]."""
    if -PI < angle <= PI:
        return angle
    return PI - (PI - angle) % TURN


def clamp(value: float, limit: float) -> float:
    return limit if value > limit else max(value, -limit)


def sine_and_cosine(angle: float) -> tuple[float, float]:
    """Near upright, where a run spends its time, the series is exact to rounding and beats the C library."""
    if abs(angle) > 0.1:
        return math.sin(angle), math.cos(angle)
    square = angle * angle
    fourth = square * square
    odd = (square * (1.0 / 120.0) - 1.0 / 6.0) + fourth * (square * (1.0 / 362880.0) - 1.0 / 5040.0)
    even = (square * (1.0 / 24.0) - 0.5) + fourth * (square * (1.0 / 40320.0) - 1.0 / 720.0)
    return angle + angle * square * odd, 1.0 + square * even


class Pole:
    """The pole of every rig, with each torque divided by the inertia about the hinge:

        angle'' = gravity sin + spin sin cos v^2 - coupling cos a + torque
                  - viscous rate - drag rate |rate| - coulomb sign(rate)

    where v and a are the base's velocity and acceleration. At rest it sticks until pushed beyond `stiction`.
    """

    def __init__(
        self, gravity: float, coupling: float, spin: float, viscous: float, coulomb: float, drag: float
    ) -> None:
        self.gravity = gravity
        self.coupling = coupling
        self.spin = spin
        self.viscous = viscous
        self.coulomb = coulomb
        self.stiction = coulomb
        self.drag = drag

    def drift(self, sine: float, cosine: float, velocity: float, rate: float) -> float:
        """angle'' without the drive and without Coulomb friction."""
        pull = sine * (self.gravity + self.spin * cosine * velocity * velocity)
        return pull - rate * (self.viscous + self.drag * abs(rate))

    def energy(self, angle: float, rate: float) -> float:
        """In units of m g l: 0 at rest upright and -2 at rest hanging."""
        return 0.5 * rate * rate / self.gravity + math.cos(angle) - 1.0


class Base:
    """The arm (spin 1) or the cart (spin 0), with each force divided by the pole's inertia about its hinge:

        (inertia + spin sin^2) a + coupling cos angle'' + 2 spin sin cos v rate - coupling sin rate^2
            = force - viscous v - coulomb sign(v)

    `viscous` includes a motor's back-EMF. At rest the base sticks until it is pushed beyond `stiction`.
    """

    def __init__(
        self, inertia: float, coupling: float, spin: float, viscous: float, coulomb: float, stiction: float
    ) -> None:
        self.inertia = inertia
        self.coupling = coupling
        self.spin = spin
        self.viscous = viscous
        self.coulomb = coulomb
        self.stiction = stiction

    def response(
        self, sine: float, cosine: float, velocity: float, rate: float, drift: float, stuck: bool
    ) -> tuple[float, float]:
        """(inertia, load) in  force = inertia a + load + Coulomb friction.

        `drift` is angle'' while a is 0. A pole that is `stuck` moves as one with the base.
        """
        inertia = self.inertia + self.spin * sine * sine
        load = self.viscous * velocity
        if stuck:
            return inertia, load
        lever = self.coupling * cosine
        load += lever * drift + sine * rate * (2.0 * self.spin * cosine * velocity - self.coupling * rate)
        return inertia - lever * lever, load

    def lightest(self) -> float:
        """The inertia that a sudden force meets with the pole upright or hanging."""
        return self.inertia - self.coupling * self.coupling

    def heaviest(self) -> float:
        """The inertia with the pole level."""
        return self.inertia + self.spin
