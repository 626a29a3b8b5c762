# kernel: compiled with mypyc
"""The moving parts of a simulated rig: pole, base, stops, and a stepper that can lose steps."""

import math

from pendulum_description.dynamics import Base, Pole, State, sine_and_cosine
from pendulum_sim.coupler import Coupler, Rotor
from pendulum_sim.integrator import Integrator, against


class Mechanics:
    """Forces are per pole inertia. A base follows its steps, unless it is `pushed` by a motor.

    `base` is its equation, and `loose` the same with the driver off. A stepper whose `holding_force` is 0
    never loses a step. With a `coupler` the base hangs on the steps, or on a `rotor`, by a spring.
    The pole's angle counts from the stand's own vertical, which leans by `tilt` toward the positive
    direction.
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
        self.coupler: Coupler | None = None
        self.rotor: Rotor | None = None
        self.step = 0.0  # of a stepper that moves in whole ones
        self.sent = 0.0  # where the steps have been sent
        self.sent_velocity = 0.0
        self.tilt = 0.0
        self.weight = 0.0  # on the base along its way, per unit of the slope's sine

    def lean(self) -> float:
        """From the stand's vertical to the true one, in the plane in which the pole now swings."""
        base = self.base
        return 0.0 if self.tilt == 0.0 or base is None else self.tilt * math.cos(base.spin * self.state[0])

    def shaft_position(self) -> float:
        rotor = self.rotor
        return self.state[0] if rotor is None else rotor.position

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
        coupler = self.coupler
        force = force if driver_on else 0.0
        if self.pushed or coupler is not None:
            integrator.free_base = self.base if driver_on else self.loose
        else:
            force = self._follow_steps(step_velocity, driver_on)
        self.hit_stop = False
        span = self.period / self.substeps
        state = self.state
        acceleration = (step_velocity - self.sent_velocity) / self.period
        for _ in range(self.substeps):
            integrator.torque, integrator.force = torque, force
            if self.tilt != 0.0:
                self._add_slope(state)
            if coupler is None:
                state = integrator.step(state, span)
            elif self.pushed:
                state = self._step_with_rotor(coupler, state, span, force, driver_on)
            else:
                state = self._step_on_spring(coupler, state, span, acceleration, driver_on)
            if 0.0 < self.travel < abs(state[0]):
                state = self._stopped(state)
        if integrator.free_base is None and not self.hit_stop:
            # Without this, rounding would leave a base at rest creeping.
            state = (state[0], state[1], step_velocity, state[3])
        if coupler is None or not driver_on:
            self.sent = state[0]
        self.state, self.sent_velocity = state, step_velocity

    def _add_slope(self, state: State) -> None:
        integrator, base, downhill = self.integrator, self.base, math.sin(self.tilt)
        spin, gravity = 0.0 if base is None else base.spin, integrator.pole.gravity
        sine, along, across = math.sin(state[1]), math.cos(spin * state[0]), math.sin(spin * state[0])
        integrator.torque += gravity * (
            downhill * along * math.cos(state[1]) + (math.cos(self.tilt) - 1.0) * sine
        )
        integrator.force += downhill * (self.weight * along - gravity * sine * across)

    def _step_on_spring(
        self, coupler: Coupler, state: State, span: float, acceleration: float, driver_on: bool
    ) -> State:
        velocity = self.sent_velocity + 0.5 * span * acceleration
        coupler.follow_steps(self.sent + 0.5 * span * velocity, velocity, self.step, span)
        self.sent += span * velocity
        self.sent_velocity += span * acceleration
        coupler.strength = 1.0 if driver_on else 0.0
        if self.holding_force > 0.0:
            coupler.strength *= self.pull_out_force(velocity) / self.holding_force
        return self.integrator.step(state, span)

    def _step_with_rotor(
        self, coupler: Coupler, state: State, span: float, force: float, driver_on: bool
    ) -> State:
        """The rotor gets half of its push before the base's step, and half after."""
        rotor = self.rotor
        assert rotor is not None
        self.integrator.force -= force
        coupler.anchor, coupler.drive_velocity = rotor.position, rotor.velocity
        rotor.push(force - coupler.force(state[0], state[2], 0.0), 0.5 * span, driver_on)
        coupler.anchor_velocity = rotor.velocity
        coupler.drive_velocity = rotor.velocity
        state = self.integrator.step(state, span)
        rotor.position += span * rotor.velocity
        rotor.push(force - coupler.force(state[0], state[2], span), 0.5 * span, driver_on)
        return state

    def _follow_steps(self, step_velocity: float, driver_on: bool) -> float:
        """Returns the force on a base that cannot."""
        integrator, base = self.integrator, self.base
        integrator.acceleration = (step_velocity - self.state[2]) / self.period
        integrator.free_base = None
        if base is not None and self.holding_force > 0.0:
            available = self.pull_out_force(step_velocity) if driver_on else 0.0
            needed = self.needed_force(base, integrator.acceleration)
            if not driver_on or abs(needed) > available:
                integrator.free_base = base
                return math.copysign(available, needed)
        return 0.0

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
