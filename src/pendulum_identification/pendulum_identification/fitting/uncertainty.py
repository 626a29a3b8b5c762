"""95% intervals that do not take the residual for white noise."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from pendulum_identification.fitting.solver import Linearised, inverse
from pendulum_identification.reading.table import Floats


@dataclass(frozen=True)
class Estimate:
    """A value and its 95% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def around(cls, value: float, margin: float, lowest: float = -math.inf) -> "Estimate":
        return cls(float(value), float(max(value - margin, lowest)), float(value + margin))

    @property
    def margin(self) -> float:
        return max(self.high - self.value, self.value - self.low)

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, *sorted((self.low * factor, self.high * factor)))

    def root(self) -> "Estimate":
        return Estimate(*(math.sqrt(max(value, 0.0)) for value in (self.value, self.low, self.high)))


def jackknife_margins(left_out: Floats) -> Floats:
    """Half-widths, from one row of estimates for each block that was left out."""
    blocks = len(left_out)
    return np.asarray(stdtrit(blocks - 1, 0.975) * np.sqrt((blocks - 1) * left_out.var(axis=0)))


def margins(linearised: Linearised, blocks: int) -> Floats:
    """For each free parameter, from how far it moves as each of `blocks` spans of time is left out.

    Encoder steps and faults of the model both last for many samples, and show in this scatter.
    """
    size = len(linearised.columns)
    block_of = np.arange(size) * min(blocks, size) // size
    steps = []
    for block in range(block_of[-1] + 1):
        normal, gradient, _ = linearised.reduce((block_of != block).astype(float))
        steps.append(inverse(normal) @ gradient)
    return jackknife_margins(np.array(steps))
