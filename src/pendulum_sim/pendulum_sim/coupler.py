# kernel: compiled with mypyc
"""What holds a base to its drive where the two are not one: a rotor's magnetic spring, a belt,
loose gears.
"""

import math

from pendulum_description.dynamics import clamp


class Coupler:
    """A spring with `play` to each side, from an anchor that moves evenly through a step of the integrator.

    Forces are per pole inertia. Where `holding` is set, the force is a sine of that height, as a stepper's
    is.
    """

    def __init__(self, stiffness: float, damping: float, play: float, holding: float) -> None:
        self.stiffness = stiffness
        self.damping = damping
        self.play = play
        self.holding = holding
        self.strength = 1.0  # a stepper weakens with speed
        self.anchor = 0.0
        self.anchor_velocity = 0.0
        self.drive_velocity = 0.0  # without the jumps of whole steps

    def force(self, position: float, velocity: float, elapsed: float) -> float:
        stretch = self.anchor + self.anchor_velocity * elapsed - position
        if abs(stretch) < self.play:
            return 0.0
        spring = self.stiffness * (stretch - clamp(stretch, self.play))
        damper = self.damping * (self.drive_velocity - velocity)
        if self.holding > 0.0:
            return self.strength * (
                self.holding * math.sin(spring / self.holding) + clamp(damper, self.holding)
            )
        # Teeth can only push.
        return 0.0 if self.play > 0.0 and spring * (spring + damper) < 0.0 else spring + damper

    def follow_steps(self, position: float, velocity: float, step: float, span: float) -> None:
        """`position` is where the steps stand in the middle of `span`. A `step` of 0 is smooth."""
        self.drive_velocity = velocity
        if abs(velocity) * span < step:
            self.anchor, self.anchor_velocity = math.floor(position / step + 0.5) * step, 0.0
        else:
            self.anchor, self.anchor_velocity = position - 0.5 * span * velocity, velocity


class Rotor:
    """A DC motor's side of the play, in the base's units. `damping` is its back-EMF."""

    def __init__(self, inertia: float, damping: float) -> None:
        self.inertia = inertia
        self.damping = damping
        self.position = 0.0
        self.velocity = 0.0

    def push(self, force: float, span: float, connected: bool) -> None:
        slowing = 0.5 * span * self.damping / self.inertia if connected else 0.0
        self.velocity = (self.velocity * (1.0 - slowing) + span * force / self.inertia) / (1.0 + slowing)
