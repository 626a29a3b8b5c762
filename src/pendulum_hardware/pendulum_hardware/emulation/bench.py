"""What is wired to a board's pins: a simulated rig that sees only step pulses, PWM and the servo's pulse."""

import math
from dataclasses import replace

from pendulum_common.parameters import Values
from pendulum_description.dynamics import PI, wrap
from pendulum_description.rig import Rig
from pendulum_sim.assembly import build_plant, configure_plant

SERVO_TAP_RAD_S = math.radians(40)
_STRIKING_ABOVE_US = 1650
# End switches are pressed this near to the stops.
_SWITCH_TRAVEL = 0.985


class Bench:
    """`rig` is the true wiring, which the firmware's rig file may get wrong. The pole starts hanging.

    `values` are the simulation's parameters. A hand may set `held_angle`, `blocked`, `switch_open` and
    `unplugged` at any time.
    """

    def __init__(self, rig: Rig, values: Values, slices: int) -> None:
        self.rig, self._sliced = rig, replace(rig, rate_hz=rig.rate_hz * slices)
        hanging = {"start": "hanging", "initial.pole_angle_deg": 0.0, "initial.pole_rate_deg_s": 0.0}
        self.plant = build_plant(self._sliced, values | hanging | {"initial.scatter_deg": 0.0})
        self.mechanics = self.plant.mechanics
        self.configure(values)
        self.held_angle: float | None = None
        self.blocked = self.switch_open = self.unplugged = self._striking = False
        self.steps = 0

    def configure(self, values: Values) -> None:
        """Pins give whole steps anyway, so the base always hangs on the rotor's spring."""
        configure_plant(self.plant, self._sliced, values | {"plant.whole_steps": bool(self.rig.stepper)})
        self.mechanics.step = 0.0

    @property
    def pole_angle(self) -> float:
        return wrap(self.mechanics.state[1] + self.mechanics.lean())

    @property
    def base_position(self) -> float:
        return self.mechanics.state[0]

    @property
    def presses_switch(self) -> bool:
        return self.switch_open or 0 < _SWITCH_TRAVEL * self.mechanics.travel < abs(self.base_position)

    def counts(self) -> tuple[int, int]:
        """Of the pole's encoder and the base's."""
        plant, sensor = self.plant, self.rig.base_sensor
        pole = plant.pole_encoder.read(self.mechanics.state[1] - PI)
        if plant.base_encoder is None or sensor is None:
            return pole, 0
        position = self.mechanics.shaft_position() if plant.reads_shaft else self.base_position
        return pole, plant.base_encoder.read(position) + sensor.zero_count

    def tap(self, rate_change: float, reaction: float = 0.0) -> None:
        self.mechanics.tap(rate_change, reaction)
        self.plant.taps += 1

    def advance(self, steps: int, duty: float, driver_on: bool, servo_us: float) -> None:
        """One slice. `steps` and `duty` are positive with DIR or the bridge's first input high."""
        mechanics, direction = self.mechanics, self.rig.motor_direction
        striking = servo_us > _STRIKING_ABOVE_US
        if striking and not self._striking:
            self.tap(SERVO_TAP_RAD_S)
        self._striking = striking
        self.steps += direction * steps
        velocity = direction * steps * self.rig.step_size / mechanics.period if driver_on else 0.0
        before = mechanics.state[0]
        mechanics.sent_velocity = self.plant.motor_sign * velocity
        applied = 0.0 if self.rig.stepper or not driver_on else direction * duty * self.rig.forcing.limit
        self.plant.move(velocity, applied, driver_on and not self.blocked)
        position, angle, velocity, rate = mechanics.state
        if self.blocked:
            position, velocity = before, 0.0
        if self.held_angle is not None:
            # A hand on the pole steadies the base too.
            angle, rate, velocity = self.held_angle - mechanics.lean(), 0.0, velocity if driver_on else 0.0
        mechanics.state = (position, angle, velocity, rate)
