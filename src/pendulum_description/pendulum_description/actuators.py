# kernel: compiled with mypyc
"""What one tick's input does, and its limits. The rig enforces them and the controller predicts them."""

import math
from typing import Final

from pendulum_description.dynamics import Base, clamp

# Shares of the travel and of the acceleration that braking counts on. The rest is margin.
USABLE_TRAVEL: Final = 0.97
USABLE_BRAKING: Final = 0.9
# Beyond this share of the travel, a motor pushes its base back.
WALL: Final = 0.92
_STOPPING_MARGIN: Final = 1.5
# A motor's input fades out over the last fifth of a speed limit.
_SPEED_FADE: Final = 5.0


class Actuator:
    """Effort is a stepper's acceleration, and any other drive's input. One that `pushes` is a BaseMotor."""

    def __init__(self, period: float, max_effort: float) -> None:
        self.period = period
        self.max_effort = max_effort
        self.max_speed = 0.0
        self.max_acceleration = 0.0
        self.travel = 0.0
        self.torque_gain = 0.0
        self.force_gain = 0.0
        self.dead_zone = 0.0
        self.sets_velocity = False
        self.pushes = False

    def limit(self, wanted: float, position: float, velocity: float) -> tuple[float, bool]:
        """The nearest input that is allowed, and whether it brakes for a stop."""
        raise NotImplementedError

    def input_for(self, effort: float, velocity: float) -> float:
        return effort

    def acceleration(self, applied: float, velocity: float) -> float:
        """That which steps impose on the base, constant over the tick."""
        return 0.0

    def torque(self, applied: float) -> float:
        """On the pole, per inertia."""
        return 0.0

    def force(self, applied: float) -> float:
        """On the base, per pole inertia."""
        return self.force_gain * (applied - clamp(applied, self.dead_zone))

    def input_for_force(self, force: float) -> float:
        """Without the dead zone, and only where the drive `pushes`."""
        return force / self.force_gain

    def resting_input(self, velocity: float) -> float:
        """Stops the drive as quickly as it can."""
        return self.input_for(clamp(-velocity / self.period, self.max_effort), velocity)


class Stepper(Actuator):
    """The input is the base's acceleration."""

    def __init__(self, period: float, max_acceleration: float, max_speed: float, travel: float) -> None:
        super().__init__(period, max_acceleration)
        self.max_speed = max_speed
        self.max_acceleration = max_acceleration
        self.travel = travel
        self.rate = 1.0 / period
        self.stopping = 0.5 / (USABLE_BRAKING * max_acceleration)

    def acceleration(self, applied: float, velocity: float) -> float:
        return applied

    def limit(self, wanted: float, position: float, velocity: float) -> tuple[float, bool]:
        asked = self.acceleration(wanted, velocity)
        upcoming = velocity + clamp(asked, self.max_effort) * self.period
        speed = abs(upcoming)
        direction = 1.0 if upcoming > 0.0 else -1.0
        half = 0.5 * self.period
        # Ending the tick at speed s leaves enough room while  s period/2 + stopping s^2 <= room.
        room = USABLE_TRAVEL * self.travel - direction * (position + velocity * half)
        within_limits = speed <= self.max_speed and abs(asked) <= self.max_effort
        if within_limits and speed * (half + self.stopping * speed) <= room:
            return wanted, False
        safe = 0.0
        if room > 0.0:
            safe = (math.sqrt(half * half + 4.0 * self.stopping * room) - half) / (2.0 * self.stopping)
        speed = min(speed, self.max_speed)
        effort = clamp((direction * min(speed, safe) - velocity) * self.rate, self.max_effort)
        return self.input_for(effort, velocity), safe < speed


class VelocityStepper(Stepper):
    """The input is the base's velocity, reached by a ramp that takes the tick."""

    def __init__(self, period: float, max_acceleration: float, max_speed: float, travel: float) -> None:
        super().__init__(period, max_acceleration, max_speed, travel)
        self.sets_velocity = True

    def acceleration(self, applied: float, velocity: float) -> float:
        return (applied - velocity) * self.rate

    def input_for(self, effort: float, velocity: float) -> float:
        return velocity + effort * self.period

    def resting_input(self, velocity: float) -> float:
        return velocity - clamp(velocity, self.max_effort * self.period)


class Motor(Actuator):
    """The input is the voltage or torque of a motor that turns the pole itself."""

    def __init__(self, period: float, max_voltage: float, torque_gain: float, dead_zone: float) -> None:
        super().__init__(period, max_voltage)
        self.torque_gain = torque_gain
        self.dead_zone = dead_zone

    def limit(self, wanted: float, position: float, velocity: float) -> tuple[float, bool]:
        return clamp(wanted, self.max_effort), False

    def torque(self, applied: float) -> float:
        return self.torque_gain * (applied - clamp(applied, self.dead_zone))

    def resting_input(self, velocity: float) -> float:
        return 0.0


class BaseMotor(Actuator):
    """The input is a voltage or a force that pushes the base. `speed_limit` is 0 for none.

    The attributes from `smoothing` on are those that the rig's guard works with: see `fit`.
    """

    def __init__(self, period: float, max_input: float, speed_limit: float, travel: float) -> None:
        super().__init__(period, max_input)
        self.pushes = True
        self.speed_limit = speed_limit
        self.travel = travel
        self.rate = 1.0 / period
        self.smoothing = 0.0  # the newest reading's share in the velocity
        self.lead = 0.0  # s until braking takes hold
        self.per_zone = 0.0  # 1 / the distance over which the input fades before the wall
        self.stopping = 0.0  # distance to stop, per speed squared
        self.damping = 0.0  # resting input per velocity
        self.gain = 0.0  # acceleration per input
        self.decay = 0.0  # the share of its speed that a coasting base keeps over a tick
        self.sticking = 0.0  # friction may hold the base against this input
        self.slack = 0.0  # a smaller change of the reading is no motion
        self.jump = 0.0  # a reading further than this from the expected one is wild
        self.silence = 0.0  # how far the base may be pushed with no sign from its encoder
        self.proof_speed = 0.0  # gaining this speed shows which way the encoder counts

    def fit(self, base: Base, force_gain: float, dead_zone: float, slack: float) -> None:
        """Works out the rest from the base's equation, and from how far its encoder's reading wanders."""
        self.force_gain, self.dead_zone, self.slack = force_gain, dead_zone, slack
        period, most = self.period, self.max_effort
        force = self.force(most)
        self.max_acceleration = force / base.heaviest()
        self.max_speed = math.sqrt(2.0 * self.max_acceleration * self.travel)
        if base.viscous * self.max_speed > force - base.coulomb > 0.0:
            self.max_speed = (force - base.coulomb) / base.viscous
        if self.speed_limit > 0.0:
            self.max_speed = min(self.max_speed, self.speed_limit)

        self.gain = force_gain / base.lightest()
        self.decay = math.exp(-period * base.viscous / base.lightest())
        self.smoothing = min(0.5, period / (period + 0.006))
        self.lead = period * (1.0 / self.smoothing + 1.0)
        self.stopping = 0.5 / self.max_acceleration
        quickest = self.gain * most
        zone = max(0.05 * self.travel, min(quickest * self.lead**2, 2.0 * self.max_speed * self.lead))
        self.per_zone = 1.0 / min(zone, 0.3 * self.travel)
        # Slow enough to stay stable on a drive that is ten times as strong.
        self.damping = 1.0 / (self.gain * 5.0 * self.lead)
        self.sticking = min(3.0 * (dead_zone + base.stiction / force_gain) + 0.04 * most, 0.7 * most)
        self.jump = 10.0 * quickest * period * self.lead + 4.0 * slack
        span = min(self.travel, self.max_speed * 1.0)  # or what the base covers in a second
        self.silence = max(0.04 * span, 10.0 * slack)
        noise = slack * self.smoothing * self.rate
        self.proof_speed = max(min(0.25 * span, 0.1 * self.max_speed), 2.0 * noise)

    def limit(self, wanted: float, position: float, velocity: float) -> tuple[float, bool]:
        return self.limit_within(wanted, position, velocity, WALL * self.travel, 0.0)

    def limit_within(
        self, wanted: float, position: float, velocity: float, wall: float, least_stop: float
    ) -> tuple[float, bool]:
        """As `limit`, with the wall at `wall`, for a base that needs at least `least_stop` to stop in."""
        most = self.max_effort
        allowed = clamp(wanted, most)
        if self.speed_limit > 0.0:
            share = velocity / self.speed_limit
            fade = _SPEED_FADE * most
            allowed = clamp(max(min(allowed, fade * (1.0 - share)), -fade * (1.0 + share)), most)
        stop = max(least_stop, _STOPPING_MARGIN * self.stopping * velocity * velocity)
        ahead = position + self.lead * velocity + (stop if velocity > 0.0 else -stop)
        side = 1.0 if ahead > 0.0 else -1.0
        outward = max((wall - side * ahead) * self.per_zone, -1.0) * most
        if side * allowed > outward:
            return side * outward, True
        return allowed, False

    def resting_input(self, velocity: float) -> float:
        return clamp(-self.damping * velocity, self.max_effort)
