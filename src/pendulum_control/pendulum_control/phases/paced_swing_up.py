# kernel: compiled with mypyc
"""Swing-up by energy, paced so that the base stays within its travel, speed and acceleration."""

import math
from typing import Final

from pendulum_control.memory import Memory
from pendulum_control.model import Model
from pendulum_control.phases.compensation import Compensation
from pendulum_control.phases.swing_up import AT_REST, SwingUp, missing_energy
from pendulum_description.dynamics import PI, State, clamp

# Shares of the limits that the path is sized for, and of the travel at which the base is stopped.
_TRAVEL_SHARE: Final = 0.7
_SPEED_SHARE: Final = 0.9
_WALL: Final = 0.85
_BRAKING: Final = 0.7
# Small swings may grow by e^(π/2) in each half, if the limits allow.
_MOST_PUMPING: Final = 1.0
_OVERDRIVE: Final = 1.5
_LEAST_WORK: Final = 0.01
_CATCH_SHARE: Final = 0.3
_STALLED: Final = 0.93
_OVERDRIVE_PER_TRIM: Final = 4.0
_ZETA: Final = 0.8
# A swing that is still under 18° after three periods shows a base that sticks more than the model says.
_SMALL_SWING: Final = 0.05
_PATIENCE_RAD: Final = 6.0 * PI


class PacedSwingUp(SwingUp):
    """The base moves with  v = k sin(angle) / B,  which acts on the pole as negative damping, k cos²(angle).

    Its position then follows the pole's rate and its acceleration is k rate cos(angle) / B, so each limit
    caps k in closed form, and a pole that arrives at the top finds the base near the centre and at rest.
    Below the caps, k is just what brings the missing energy, and what friction will take, by the next top.
    """

    def __init__(
        self, model: Model, compensation: Compensation, effort: float, centring: float, catch_angle: float
    ) -> None:
        super().__init__(model, compensation, effort, 1.0, centring, catch_angle)
        actuator, pole, omega = model.actuator, model.pole, model.natural_frequency
        self.damping = 2.0 * _ZETA * centring
        self.by_speed = pole.coupling * _SPEED_SHARE * actuator.max_speed
        self.by_travel = pole.gravity * pole.coupling * _TRAVEL_SHARE * actuator.travel
        self.by_effort = pole.coupling * _OVERDRIVE * effort
        self.braking = _BRAKING * actuator.max_acceleration
        self.catch_lean = min(self.catch_lean, _CATCH_SHARE * model.recoverable_lean())
        self.most_pumping = _MOST_PUMPING * omega + pole.viscous

    def _caps(self, energy: float) -> tuple[float, float]:
        """The most k that the speed allows, and the pole's rate at the bottom, for `energy` above hanging."""
        widest = math.sqrt(energy * (2.0 - energy)) if energy < 1.0 else 1.0
        return self.by_speed / widest, self.model.natural_frequency * math.sqrt(2.0 * energy)

    def _needed(self, gap: float, angle: float, cosine: float, rate: float) -> float:
        """Integrates along the path that coasts to upright, on which s = sin(half the angle from hanging)."""
        pole, omega = self.model.pole, self.model.natural_frequency
        rising = angle * rate < 0.0
        s = math.sqrt(0.5 + 0.5 * cosine) * (1.0 if rising else -1.0)
        to_go = abs(angle) if rising else 2.0 * PI - abs(angle)
        cube = s * s * s
        work = 4.0 * omega * ((1.0 - s) - (1.0 - cube) * (4.0 / 3.0) + (1.0 - cube * s * s) * 0.8)
        lost = 4.0 * omega * pole.viscous * (1.0 - s) + pole.coulomb * to_go
        if pole.drag > 0.0:
            lost += 2.0 * pole.gravity * pole.drag * (to_go - math.sin(to_go))
        return (pole.gravity * gap + lost) / max(work, _LEAST_WORK * omega)

    def _off_the_stops(self, acceleration: float, position: float, velocity: float) -> float:
        """Slows the base to the speed from which it can still stop."""
        model, side = self.model, 1.0 if velocity > 0.0 else -1.0
        room = _WALL * model.actuator.travel - side * (position + 2.0 * velocity * model.period)
        safe = math.sqrt(2.0 * self.braking * room) if room > 0.0 else 0.0
        return side * min(side * acceleration, (safe - abs(velocity)) * 0.5 / model.period)

    def _note_top(self, memory: Memory, gap: float) -> None:
        """A swing that came no higher than the last shows losses that the model lacks."""
        if gap > _STALLED * memory.last_gap > 0.0:
            memory.least_gap = 0.0
        memory.last_gap = gap

    def step(self, memory: Memory, state: State) -> float:
        position, angle, velocity, rate = state
        pole = self.model.pole
        sine, cosine = math.sin(angle), math.cos(angle)
        if memory.climbing and angle * rate >= 0.0 and cosine > 0.0:
            self._note_top(memory, -pole.energy(angle, rate))
        gap = missing_energy(memory, pole, angle, cosine, rate)
        energy = max(2.0 + pole.energy(angle, rate), 0.0)
        if energy < _SMALL_SWING and memory.swing_time * self.model.natural_frequency > _PATIENCE_RAD:
            acceleration = self.kick(state, -cosine)
        elif energy < AT_REST:
            acceleration = self.kick(state, -cosine) * 0.5
        else:
            by_speed, fastest = self._caps(energy)
            # A motor that the pole overpowers gains most by pushing as hard as it can.
            overdrive = 1.0 + _OVERDRIVE_PER_TRIM * max(memory.energy_trim, 0.0)
            by_rate = min(self.by_travel, overdrive * self.by_effort) / fastest
            by_limits = min(by_speed, by_rate)
            most = min(self.most_pumping, by_limits)
            gap += 0.25 * pole.spin * velocity * velocity * sine * sine / pole.gravity
            needed = self._needed(gap, angle, cosine, rate)
            reach = -clamp(needed, most) / pole.coupling
            acceleration = reach * cosine * rate + self.damping * (reach * sine - velocity)
            momentum = rate + pole.coupling * cosine * velocity
            acceleration += self.stiffness * (reach * momentum / pole.gravity - position)
        return self.input_for(
            self._off_the_stops(clamp(acceleration, self.effort), position, velocity), state
        )

    def limit_at(self, angle: float) -> str:
        by_speed, fastest = self._caps(max(1.0 + math.cos(angle), AT_REST))
        actuator = self.model.actuator
        speed, push = "the base's top speed", "the base's acceleration limit"
        if actuator.pushes:
            push = "the drive's input limit"
            speed = f"the base's top speed at {push}"
        if self.effort < 0.75 * actuator.max_acceleration:
            push = "swing_up.effort"
        caps = [
            (self.by_travel / fastest, "the base's travel is too short"),
            (by_speed, f"{speed} is too low"),
            (self.by_effort / fastest, f"{push} is too low"),
        ]
        return f"{min(caps)[1]} to make up for its friction"
