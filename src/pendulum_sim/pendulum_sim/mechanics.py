# kernel: compiled with mypyc
"""The moving parts of a simulated rig: pole, base, stops, and a stepper that can lose steps."""

import math

from pendulum_description.dynamics import Base, Pole, State, sine_and_cosine
from pendulum_sim.integrator import Integrator, against


class Mechanics:
    """Forces are per pole inertia. A base follows its steps, unless it is `pushed` by a motor.

    `base` is its equation, and `loose` the same with the driver off. A stepper whose `holding_force` is 0
    never loses a step.
    """

    def __init__(self, pole: Pole, base: Base | None, travel: float, period: float, substeps: int) -> None:
        self.integrator = Integrator(pole)
        self.base = base
        self.loose = base
        self.pushed = False
        self.holding_force = 0.0
        self.no_load_speed = 0.0
        self.travel = travel
        self.period = period
        self.substeps = substeps
        self.state: State = (0.0, 0.0, 0.0, 0.0)
        self.hit_stop = False

    def tap(self, rate_change: float, reaction: float = 0.0) -> None:
        """`reaction` is the impulse on a held base with the pole upright. A motor gives way to it."""
        position, angle, velocity, rate = self.state
        base, gained, cosine = self.base, 0.0, math.cos(angle)
        if self.pushed and base is not None:
            gained = reaction * cosine / base.response(math.sin(angle), cosine, 0.0, 0.0, 0.0, False)[0]
            rate -= base.coupling * cosine * gained
        self.state = (position, angle, velocity + gained, rate + rate_change)

    def advance(self, step_velocity: float, torque: float, driver_on: bool, force: float = 0.0) -> None:
        """One tick, at whose end the steps come at `step_velocity`, with `torque` on the pole."""
        integrator = self.integrator
        integrator.torque = torque
        if self.pushed:
            integrator.free_base = self.base if driver_on else self.loose
            integrator.force = force if driver_on else 0.0
        else:
            self._follow_steps(step_velocity, driver_on)
        self.hit_stop = False
        span = self.period / self.substeps
        state = self.state
        for _ in range(self.substeps):
            state = integrator.step(state, span)
            if 0.0 < self.travel < abs(state[0]):
                state = self._stopped(state)
        if integrator.free_base is None and not self.hit_stop:
            # Without this, rounding would leave a base at rest creeping.
            state = (state[0], state[1], step_velocity, state[3])
        self.state = state

    def _follow_steps(self, step_velocity: float, driver_on: bool) -> None:
        integrator, base = self.integrator, self.base
        integrator.acceleration = (step_velocity - self.state[2]) / self.period
        integrator.free_base = None
        if base is not None and self.holding_force > 0.0:
            available = self.pull_out_force(step_velocity) if driver_on else 0.0
            needed = self.needed_force(base, integrator.acceleration)
            if not driver_on or abs(needed) > available:
                integrator.free_base = base
                integrator.force = math.copysign(available, needed)

    def pull_out_force(self, step_velocity: float) -> float:
        return self.holding_force * max(0.0, 1.0 - abs(step_velocity) / self.no_load_speed)

    def needed_force(self, base: Base, acceleration: float) -> float:
        _, angle, velocity, rate = self.state
        sine, cosine = sine_and_cosine(angle)
        drift = self.integrator.pole.drift(sine, cosine, velocity, rate)
        inertia, load = base.response(sine, cosine, velocity, rate, drift, False)
        return inertia * acceleration + load + against(velocity, base.coulomb)

    def _stopped(self, state: State) -> State:
        """The base stops dead, and the pole keeps its momentum."""
        position, angle, velocity, rate = state
        self.hit_stop = True
        rate += self.integrator.pole.coupling * math.cos(angle) * velocity
        return math.copysign(self.travel, position), angle, 0.0, rate
