# kernel: compiled with mypyc
"""How a reading of the base corrects its position and velocity."""

import math
from typing import Final

from pendulum_common import wire
from pendulum_control.model import Model, PushedModel
from pendulum_description.dynamics import clamp

# Gains per reading. Steps move the base exactly, so its encoder only has to stop drift.
_POSITION_GAIN: Final = 0.2
_FREE_POSITION_GAIN: Final = 0.5
_FREE_VELOCITY_GAIN: Final = 0.15
# The encoder's noise makes the jolts seem to tilt the pole less than they do.
_EAGER: Final = 1.6
_JOLT_MEMORY: Final = 0.005
_MOST_UNMODELLED: Final = 0.5  # of the drive's force


class BaseTracker:
    """For a stepper, which reports its speed.

    Whole steps and the rotor's spring move the base a little off its smooth path, and each such jolt tilts
    the pole by -coupling times as much without moving its mass. Noise in the base's encoder tilts nothing.
    `lever` is the tilt per unit of such an error, as the two sensors show it.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.lever = 0.0
        self.jolts = 0.0  # mean square
        self.tilts = 0.0  # mean product with the pole's

    def correct(self, error: float, velocity_error: float, flags: int, ticks: int) -> tuple[float, float]:
        """The changes to position and velocity. `velocity_error` is against what the rig reports."""
        if flags & wire.FLAG_DRIVER_ON:
            return _POSITION_GAIN * error, velocity_error
        return _FREE_POSITION_GAIN * error, _FREE_VELOCITY_GAIN * error / (ticks * self.model.period)

    def note_jolt(self, jolt: float, tilt: float) -> None:
        self.jolts += _JOLT_MEMORY * (jolt * jolt - self.jolts)
        self.tilts += _JOLT_MEMORY * (-jolt * tilt - self.tilts)
        if self.jolts > 1e-16:
            self.lever = min(max(_EAGER * self.tilts / self.jolts, 0.0), self.model.pole.coupling)

    def snapshot(self) -> list[float]:
        return [self.lever, self.jolts, self.tilts]

    def restore(self, values: list[float]) -> None:
        self.lever, self.jolts, self.tilts = values


class PushedBaseTracker(BaseTracker):
    """For a base that a force drives: an observer of its position, its velocity and the force that the model
    lacks, with three poles at -`omega`. Every move that it did not foresee is real, and tilts the pole.
    """

    def __init__(self, model: PushedModel, omega: float) -> None:
        super().__init__(model)
        self.pushed = model
        self.lever = model.pole.coupling
        self.fading = math.exp(-omega * model.period)
        self.most_force = _MOST_UNMODELLED * model.actuator.force(model.actuator.max_effort)

    def correct(self, error: float, velocity_error: float, flags: int, ticks: int) -> tuple[float, float]:
        model, span = self.pushed, ticks * self.pushed.period
        kept = self.fading if ticks == 1 else math.pow(self.fading, ticks)
        fresh = 1.0 - kept
        force = model.unmodelled + fresh * fresh * fresh * error * model.base.lightest() / (span * span)
        # Between plans the force would be a hand's, which is gone when the next plan plays.
        model.unmodelled = clamp(force, self.most_force) if flags & wire.FLAG_PLAYING else 0.0
        return (1.0 - kept * kept * kept) * error, 1.5 * fresh * fresh * (1.0 + kept) * error / span

    def note_jolt(self, jolt: float, tilt: float) -> None:
        pass

    def snapshot(self) -> list[float]:
        return [self.pushed.unmodelled]

    def restore(self, values: list[float]) -> None:
        self.pushed.unmodelled = values[0]
