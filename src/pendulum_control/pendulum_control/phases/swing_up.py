# kernel: compiled with mypyc
"""Swing-up by energy shaping."""

import math
from typing import Final

from pendulum_control.memory import Memory
from pendulum_control.model import Model
from pendulum_control.phases.compensation import Compensation
from pendulum_description.dynamics import Pole, State, clamp

# A pole with less energy than this, in m g l above hanging, has no swing to push along with yet.
AT_REST: Final = 0.002
_CENTRING_ZETA: Final = 0.8
# How far from the path that coasts to upright a catch may start, as a share of the catch angle.
_CATCH_WIDTH: Final = 0.5
# A pole stands while its rate adds less than this share of the catch angle to its lean.
_SLOW: Final = 0.1
_NEARLY_ENOUGH: Final = 0.03
_TRIM_GAIN: Final = 0.8
_MOST_TRIM: Final = 0.6


def missing_energy(memory: Memory, pole: Pole, angle: float, cosine: float, rate: float) -> float:
    """With m g l / J a few percent off, the model misjudges the energy below. Each apex corrects it."""
    gap = 0.5 * memory.energy_trim * (1.0 - cosine) - pole.energy(angle, rate)
    climbing = angle * rate < 0.0
    if memory.climbing and not climbing and cosine > 0.0:
        if memory.least_gap < _NEARLY_ENOUGH:
            memory.energy_trim = clamp(memory.energy_trim + _TRIM_GAIN * gap, _MOST_TRIM)
        memory.least_gap = 2.0
    if cosine < 0.0:
        memory.least_gap = min(memory.least_gap, gap)
    memory.climbing = climbing
    return gap


class SwingUp:
    """Energy grows as  effect * effort * rate,  so the effort takes the sign that closes the gap to upright.

    A spring of frequency `centring` keeps the base near the middle.
    """

    def __init__(
        self,
        model: Model,
        compensation: Compensation,
        effort: float,
        gain: float,
        centring: float,
        catch_angle: float,
    ) -> None:
        self.model = model
        self.compensation = compensation
        self.effort = effort
        self.gain = gain / (model.natural_frequency * abs(model.effect(1.0)))
        self.stiffness = centring * centring
        self.damping = 2.0 * _CENTRING_ZETA * centring
        self.catch_angle = catch_angle
        self.catch_lean = _CATCH_WIDTH * catch_angle

    def can_catch(self, state: State) -> bool:
        _, angle, _, rate = state
        lean = angle + rate / self.model.natural_frequency
        return abs(angle) < self.catch_angle and abs(lean) < self.catch_lean

    def holds_on(self, memory: Memory) -> bool:
        """Whether it keeps a pole that could be caught already."""
        return False

    def is_standing(self, state: State) -> bool:
        """Near upright and hardly moving, which is worth a try even where `can_catch` would wait."""
        _, angle, _, rate = state
        is_slow = abs(rate) < _SLOW * self.catch_angle * self.model.natural_frequency
        return self.can_catch(state) or (is_slow and abs(angle) < self.catch_angle)

    def kick(self, state: State, effect: float) -> float:
        """The effort that starts a pole at rest."""
        position, _, _, rate = state
        return self.effort if rate * effect > 0.0 or (rate == 0.0 and position <= 0.0) else -self.effort

    def input_for(self, acceleration: float, state: State) -> float:
        wanted = self.compensation.added_to(self.model.input_for(acceleration, state), state[2])
        return self.model.actuator.limit(wanted, state[0], state[2])[0]

    def limit_at(self, angle: float) -> str:
        """What keeps a pole that swings up to `angle` from going higher, and the cure."""
        if self.effort < 0.75 * self.model.actuator.max_effort or self.model.actuator.travel > 0.0:
            return "swing_up.effort is too low for its friction. Raise it"
        return "the drive's input limit is too low for its friction"

    def step(self, memory: Memory, state: State) -> float:
        position, angle, velocity, rate = state
        model, pole, actuator = self.model, self.model.pole, self.model.actuator
        cosine = math.cos(angle)
        gap = missing_energy(memory, pole, angle, cosine, rate)
        effect = model.effect(cosine)
        effort = self.effort * clamp(self.gain * gap * rate * effect, 1.0)
        if gap - memory.energy_trim > 2.0 - AT_REST:
            effort = self.kick(state, effect)
        effort -= self.stiffness * position + self.damping * velocity
        if actuator.torque_gain > 0.0:
            # A motor on the hinge can cancel its own back-EMF and dead zone.
            effort += pole.viscous * rate / actuator.torque_gain
            effort += math.copysign(actuator.dead_zone, effort)
            return actuator.limit(effort, position, velocity)[0]
        return self.input_for(effort, state)
