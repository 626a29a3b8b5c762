"""The last seconds of the controller's status, and the taps and changes among them."""

import itertools
import math
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pendulum_description.display_units import DEGREES_PER_RAD, base_scale
from pendulum_description.rig import Rig

# The ten seconds that the plots show, at the densest that a controller sends its status.
MOST_SAMPLES = 800
_MOST_MARKS = 1000
_SIGNALS = ("pole_angle", "pole_rate", "base_position", "base_velocity", "input", "reference")


@dataclass(frozen=True)
class Channel:
    """One plot. `scale` turns SI into `unit`, and the axis spans at least ±`least` of that."""

    signal: str
    title: str
    unit: str
    least: float
    scale: float = 1.0


def channels(rig: Rig, mode: str) -> list[Channel]:
    actuator = rig.actuator()
    if not actuator.travel:
        second = Channel("pole_rate", "Pole rate", "°/s", 20, DEGREES_PER_RAD)
    else:
        scale, unit = base_scale(rig)
        span = scale * min(actuator.travel, 2)
        second = Channel("base_position", "Base position", unit, span / 20, scale)
        if mode == "velocity":
            second = Channel("base_velocity", "Base velocity", f"{unit}/s", span / 10, scale)
    most_input = actuator.max_speed if actuator.sets_velocity else actuator.max_effort
    return [
        Channel("pole_angle", "Pole angle", "°", 1, DEGREES_PER_RAD),
        second,
        Channel("input", "Input", rig.input_unit, most_input / 10),
    ]


class Trace:
    """`run` counts the times that the rig's ticks began again, and `count` the samples since then."""

    def __init__(self) -> None:
        self.run = 0
        self.count = 0
        self._samples: deque[dict[str, Any]] = deque(maxlen=MOST_SAMPLES)
        self._marks: deque[dict[str, Any]] = deque(maxlen=_MOST_MARKS)

    def add(self, status: Mapping[str, Any], tracked: str) -> None:
        """`tracked` names the signal that follows the reference, if one does."""
        if self._samples and status["tick"] < self._samples[-1]["tick"]:
            self.restart()
        # JSON has no NaN.
        signals = {name: status[name] if math.isfinite(status[name]) else None for name in _SIGNALS}
        self._samples.append({"tick": status["tick"], "tracked": tracked, **signals})
        self.count += 1

    def restart(self) -> None:
        self.run, self.count = self.run + 1, 0
        self._samples.clear()
        self._marks.clear()

    def mark(self, kind: str, tick: int, text: str, direction: int = 0) -> None:
        self._marks.append({"kind": kind, "tick": tick, "text": text, "direction": direction})

    def since(self, count: int) -> list[dict[str, Any]]:
        """The samples after the first `count`, as far as they are still kept."""
        return list(itertools.islice(self._samples, max(0, len(self._samples) - (self.count - count)), None))

    def marks(self) -> list[dict[str, Any]]:
        """Those among the samples. A scheduled tap is announced before its tick."""
        if not self._samples:
            return []
        first, last = self._samples[0]["tick"], self._samples[-1]["tick"]
        return [mark for mark in self._marks if first <= mark["tick"] <= last]
