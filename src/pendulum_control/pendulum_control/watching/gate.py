# kernel: compiled with mypyc
"""Keeps wild readings from the estimator, and lets real pushes through."""

import math
from typing import Final

from pendulum_description.dynamics import wrap

# A reading is suspect beyond this many standard deviations, plus what the last errors and the model explain.
_SIGMAS: Final = 4.0
_ECHO: Final = 1.5
_ECHO_DECAY: Final = 0.7
_MODEL_DOUBT: Final = 0.3
_RATE_GAIN: Final = 0.5
_SCATTER_GAIN: Final = 0.02
# Two wild readings can look like the start of a push. Three cannot, unless they lie on a line.
_WAIT: Final = 2
# A sensor is given up when more than a third of its readings are refused, and they add up to this time.
_RELIEF: Final = 0.5
_PATIENCE_S: Final = 0.1
_LEAST_PATIENCE: Final = 8.0


class Gate:
    """Follows one sensor closely, whatever the estimator believes. Each tick `advance`, then `admit`.

    Errors under `floor` always pass. A lasting step of more than `leap` is not believed while the rig is
    driven.
    """

    def __init__(self, floor: float, leap: float, wraps: bool, period: float) -> None:
        self.floor = floor
        self.leap = leap
        self.wraps = wraps
        self.period = period
        self.patience = max(_LEAST_PATIENCE, _PATIENCE_S / period)
        self.value = 0.0
        self.rate = 0.0
        self.scatter = 0.0  # the variance of the errors
        self.echo = 0.0
        self.speed_change = 0.0  # that the model has predicted since the last admitted reading
        self.ticks = 0  # since then
        self.held = 0  # readings since then
        self.held_ticks = 0
        self.held_error = 0.0
        self.held_slope = 0.0
        self.strain = 0.0
        self.rejected = 0
        self.error = 0.0  # of the latest reading if it was ordinary, and otherwise 0

    def reset(self, reading: float, rate: float) -> None:
        self.value, self.rate, self.speed_change, self.error = reading, rate, 0.0, 0.0
        self.ticks, self.held = 0, 0
        # The rate is only a guess, so the next readings may be far off.
        self.echo = self.leap

    def advance(self, rate_change: float) -> None:
        self.value += (self.rate + 0.5 * rate_change) * self.period
        self.rate += rate_change
        self.speed_change += abs(rate_change)
        self.ticks += 1

    def has_failed(self) -> bool:
        return self.strain > self.patience

    def is_troubled(self) -> bool:
        return self.strain > _WAIT + 1.0

    def admit(self, reading: float, driving: bool) -> int:
        """The ticks since the last reading that was admitted, or 0 to do without this one."""
        error = wrap(reading - self.value) if self.wraps else reading - self.value
        ticks = float(self.ticks)
        noise = max(self.floor, min(_SIGMAS * math.sqrt(self.scatter), 2.0 * self.leap))
        tolerance = noise + _ECHO * self.echo + _MODEL_DOUBT * self.speed_change * ticks * self.period
        if abs(error) <= tolerance * (1.0 + _RATE_GAIN * (ticks - 1.0 - float(self.held))):
            self.rejected += min(self.held, _WAIT)
            self.error = error if self.ticks == 1 and abs(error) < 2.0 * noise else 0.0
            self.scatter += _SCATTER_GAIN * (
                min(error * error / (ticks * ticks), noise * noise) - self.scatter
            )
            self.echo = max(_ECHO_DECAY * self.echo, min(abs(error) / ticks, noise))
            return self._accept(reading, _RATE_GAIN * error / ticks)
        self.error = 0.0
        return self._judge_suspect(reading, error, tolerance, driving)

    def _judge_suspect(self, reading: float, error: float, tolerance: float, driving: bool) -> int:
        gap = float(self.ticks - self.held_ticks) if self.held > 0 else 1.0
        slope = (error - self.held_error) / gap
        if self.held >= _WAIT:
            in_line = abs(slope - self.held_slope) <= tolerance + 0.25 * abs(slope)
            explained = 1.25 * abs(slope) * self.ticks if in_line else 0.0
            if abs(error) <= self.leap + tolerance + explained or not driving:
                if not in_line:
                    # The sensor is noisier than was thought.
                    self.scatter = max(4.0 * self.scatter, 0.25 * self.floor * self.floor)
                self.echo = min(tolerance, self.leap)
                return self._accept(reading, slope if in_line else 0.0)
            self.rejected += 1
        self.held, self.held_ticks, self.held_error, self.held_slope = self.held + 1, self.ticks, error, slope
        self.strain = self.strain + 1.0 if driving else 0.0
        return 0

    def _accept(self, reading: float, slope: float) -> int:
        ticks = self.ticks
        self.value = reading
        self.rate += slope / self.period
        self.speed_change, self.ticks, self.held = 0.0, 0, 0
        self.strain = max(0.0, self.strain - _RELIEF)
        return ticks

    def snapshot(self) -> list[float]:
        track = [self.value, self.rate, self.scatter, self.echo, self.speed_change, self.strain]
        counts = [float(self.ticks), float(self.held), float(self.held_ticks), float(self.rejected)]
        return [*track, self.held_error, self.held_slope, *counts]

    def restore(self, values: list[float]) -> None:
        self.value, self.rate, self.scatter, self.echo, self.speed_change, self.strain = values[:6]
        self.held_error, self.held_slope = values[6:8]
        self.ticks, self.held, self.held_ticks, self.rejected = [int(value) for value in values[8:]]
