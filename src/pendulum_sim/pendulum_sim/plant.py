# kernel: compiled with mypyc
"""A whole simulated rig behind its link, one tick at a time."""

from pendulum_common.wire import EncoderState, Plan, signed32
from pendulum_description.dynamics import PI, wrap
from pendulum_sim.drive import Drive
from pendulum_sim.encoder import Encoder
from pendulum_sim.link import Link
from pendulum_sim.mechanics import Mechanics


class Plant:
    """Each tick: `sample`, then `advance` with the newest plan, if one came."""

    def __init__(
        self,
        mechanics: Mechanics,
        drive: Drive,
        link: Link,
        pole_encoder: Encoder,
        base_encoder: Encoder | None,
        base_per_count: float,
    ) -> None:
        self.mechanics = mechanics
        self.drive = drive
        self.link = link
        self.pole_encoder = pole_encoder
        self.base_encoder = base_encoder
        self.base_per_count = base_per_count
        self.reads_shaft = False
        self.rig_id = 0
        self.motor_sign = 1.0
        self.input_scale = 1.0
        self.load = 0.0
        self.now = 0  # ticks so far; unlike the drive's tick, it never wraps
        self.taps = 0
        self.pending_taps: list[tuple[int, float, float]] = []
        self.measured_position = 0.0
        # Each tick's values, in the order of truth.COLUMNS, until someone takes them.
        self.truth: list[float] = []

    def schedule_tap(self, tick: int, rate_change: float, reaction: float = 0.0) -> None:
        self.pending_taps.append((self.now + signed32(tick - self.drive.tick), rate_change, reaction))
        self.pending_taps.sort(reverse=True)

    def sample(self) -> EncoderState | None:
        """Reads the encoders, and returns the state that reaches the controller now."""
        position, angle, _, _ = self.mechanics.state
        state = EncoderState()
        self.drive.report(state)
        state.rig_id = self.rig_id
        state.pole_count = self.pole_encoder.read(angle - PI)
        state.index_count = self.pole_encoder.index_count
        state.index_pulses = self.pole_encoder.index_pulses
        if self.base_encoder is not None:
            state.base_count = self.base_encoder.read(
                self.mechanics.shaft_position() if self.reads_shaft else position
            )
            self.measured_position = float(state.base_count) * self.base_per_count
        elif self.base_per_count != 0.0:
            self.measured_position = self.drive.position
            state.base_count = round(self.measured_position / self.base_per_count)
        state.taps = self.taps & 0xFF
        return self.link.carry_state(state, self.now)

    def deliver(self, plan: Plan | None) -> None:
        arrived = self.link.carry_plan(plan, self.now)
        if arrived is not None:
            self.drive.receive(arrived)

    def advance(self, plan: Plan | None) -> None:
        drive, mechanics = self.drive, self.mechanics
        self.deliver(plan)
        drive.advance(self.measured_position)
        while self.pending_taps and self.pending_taps[-1][0] <= self.now:
            _, rate_change, reaction = self.pending_taps.pop()
            mechanics.tap(rate_change, reaction)
            self.taps += 1
        self._note_truth()
        self.move(drive.velocity, drive.applied, drive.driver_on)
        self.now += 1

    def move(self, step_velocity: float, applied: float, driver_on: bool) -> None:
        """One tick of the mechanics under a motor's input, or a stepper's speed at the tick's end."""
        actuator, scale = self.drive.actuator, self.motor_sign * self.input_scale
        torque, force = scale * actuator.torque(applied) + self.load, scale * actuator.force(applied)
        self.mechanics.advance(self.motor_sign * step_velocity, torque, driver_on, force)

    def _note_truth(self) -> None:
        position, angle, velocity, _ = self.mechanics.state
        truth = self.truth
        truth.append(float(self.now) * self.mechanics.period)
        truth.append(wrap(angle + self.mechanics.lean()))
        truth.append(position)
        truth.append(velocity)
        truth.append(self.drive.applied)
        truth.append(float(self.drive.flags))
