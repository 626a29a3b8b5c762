# kernel: compiled with mypyc
"""Watches a base that a force drives, through its encoder alone. The firmware's core does the same in C.

It must hold when the rig file's motor and pole are only guesses, so it leans on what needs no model.
"""

from typing import Final

from pendulum_common import wire
from pendulum_description.actuators import WALL, BaseMotor
from pendulum_description.dynamics import clamp

# How many times stronger or weaker than the rig file says the drive may turn out to be.
MODEL_DOUBT: Final = 10.0
_WORK_MARGIN: Final = 1.3
_MOST_SKIPPED: Final = 2
_STILL_S: Final = 0.1
LONGEST_REST_S: Final = 1.0
# An encoder that has proved itself may be silent for longer: a swinging pole can hold the base still.
_TRUSTED_SILENCE: Final = 5.0
_TRUSTED_STILL_S: Final = 0.15


class Guard:
    """Each tick: `observe`, then `limit` or `resting_input`."""

    def __init__(self, motor: BaseMotor) -> None:
        self.motor = motor
        self.started = False
        self.position = 0.0
        self.velocity = 0.0
        self.push = 0.0  # the input, smoothed as the velocity is
        self.skipped = 0
        self.work = 0.0  # put into this stroke, as a distance at full input
        self.wall = 0.0
        self.anchor = 0.0  # where the base was last seen to move
        self.still_time = 0.0
        self.stopped_dead = False  # from a speed at which no base can
        self.rest_time = 0.0
        self.unseen_velocity = 0.0
        self.unseen_distance = 0.0
        self.top_speed = 0.0
        self.trust = 0.0  # speed gained along the input, less that gained against it
        self.blind = False

    def observe(self, measured: float, applied: float, driver_on: bool, playing: bool) -> int:
        """Takes the encoder's position after a tick of `applied`. Returns a fault that has just shown."""
        motor = self.motor
        self._follow(measured)
        self.push += motor.smoothing * (applied - self.push)
        self.rest_time = 0.0 if playing or not driver_on else min(self.rest_time + motor.period, 2.0)
        # A base that is switched on beyond the wall is kept from going further, but not thrown back.
        out = max(WALL * motor.travel, abs(self.position))
        self.wall = min(self.wall, out) if driver_on and self.wall > 0.0 else out
        # Friction only takes energy away, so the work that sped the base up is enough to stop it.
        self.work += _WORK_MARGIN * motor.period / motor.max_effort * self.push * self.velocity
        self.work = max(0.0, min(self.work, MODEL_DOUBT * motor.stopping * self.velocity * self.velocity))
        silent = self._is_silent(applied)
        backwards = self._is_backwards(playing)
        if self.blind or not (silent or backwards):
            return wire.FAULT_NONE
        self.blind, self.trust = True, 0.0
        self.unseen_velocity = self.unseen_distance = 0.0
        return wire.FAULT_NO_MOTION if silent else wire.FAULT_REVERSED

    def _follow(self, measured: float) -> None:
        motor = self.motor
        if not self.started:
            self.started, self.position, self.anchor = True, measured, measured
        expected = self.position + self.velocity * motor.period
        if abs(measured - expected) > motor.jump and self.skipped < _MOST_SKIPPED:
            self.skipped += 1
            self.position = expected
            return
        self.velocity += motor.smoothing * motor.rate * clamp(measured - expected, motor.jump)
        if abs(self.velocity) < 1e-6:
            self.velocity = 0.0
        self.skipped, self.position = 0, measured

    def _is_silent(self, applied: float) -> bool:
        """Reckons how far the input would have taken the base since the encoder last moved."""
        motor = self.motor
        trusted = self.trust >= motor.proof_speed
        if abs(self.position - self.anchor) > motor.slack:
            self.anchor, self.still_time, self.unseen_distance = self.position, 0.0, 0.0
            self.unseen_velocity = self.velocity if trusted else 0.0
            self.stopped_dead = motor.stopping * self.velocity * self.velocity > 4.0 * motor.slack
            return False
        self.still_time = min(self.still_time + motor.period, 2.0)
        if trusted and not self.stopped_dead and self.still_time < _TRUSTED_STILL_S:
            return False
        per_input = motor.gain * motor.period
        velocity = self.unseen_velocity + per_input * applied
        self.unseen_velocity = motor.decay * (velocity - clamp(velocity, per_input * motor.sticking))
        self.unseen_distance += abs(self.unseen_velocity) * motor.period
        return self.unseen_distance > motor.silence * (_TRUSTED_SILENCE if trusted else 1.0)

    def _is_backwards(self, playing: bool) -> bool:
        """Only new top speeds count: a pole or a hand has shown its own while nothing drove the base.

        The wiring is judged once, because a pole that has been swung up can overpower the motor.
        """
        motor = self.motor
        if self.trust >= motor.proof_speed:
            return False
        gained = abs(self.velocity) - self.top_speed
        if gained > 0.0:
            self.top_speed += gained
            if playing or abs(self.push) > 0.5 * motor.max_effort:
                along = self.push if self.velocity > 0.0 else -self.push
                self.trust += clamp(3.0 * motor.gain * motor.period * along, gained)
        elif not playing:
            self.top_speed *= 1.0 - motor.period
        return self.trust < -2.0 * motor.proof_speed

    def limit(self, wanted: float) -> tuple[float, bool]:
        """The nearest input that is allowed, and whether it brakes for a stop."""
        if self.blind:
            return 0.0, False
        return self.motor.limit_within(wanted, self.position, self.velocity, self.wall, self.work)

    def resting_input(self) -> float:
        """Feedback from an encoder that may be reversed would start the base instead of stopping it."""
        damps = self.trust > 0.25 * self.motor.proof_speed and self.still_time < _STILL_S
        return self.limit(self.motor.resting_input(self.velocity) if damps else 0.0)[0]

    def is_at_rest(self) -> bool:
        """Or as near as a swinging pole lets it come."""
        return self.still_time >= _STILL_S or self.rest_time >= LONGEST_REST_S
