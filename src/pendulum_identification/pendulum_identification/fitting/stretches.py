"""A swing cut into stretches, each simulated from a starting state of its own (multiple shooting).

Short stretches need no good first guess, since no phase error builds up. Long ones are more precise.
"""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from pendulum_description.dynamics import Pole
from pendulum_identification.fitting.shooting import shoot
from pendulum_identification.reading.table import Floats, Indices
from pendulum_identification.signals.swings import block_means

# Places in a vector of parameters. The recording reads  HANGING + SCALE * (angle from hanging).
GRAVITY, VISCOUS, COULOMB, DRAG, HANGING, SCALE = range(6)
_POINTS_PER_CYCLE = 32


@dataclass(frozen=True, eq=False)
class Points:
    """Samples averaged in blocks, so that the work depends on the cycles and not on the sample rate.

    `blur` is half the variance of a block's times: its mean lies that times the acceleration off the curve.
    """

    time: Floats
    angle: Floats
    blur: Floats

    @classmethod
    def of(cls, time: Floats, angle: Floats, cycles: float) -> "Points":
        size = max(1, int(time.size / cycles / _POINTS_PER_CYCLE))
        blur = time[: time.size // size * size].reshape(-1, size).var(axis=1) / 2
        return cls(block_means(time, size), block_means(angle, size), blur)


@dataclass(frozen=True, eq=False)
class Stretches:
    """Stretch k runs from `edges[k]` to `edges[k + 1]`, from `states[k]` (angle from hanging, rate)."""

    points: Points
    edges: Floats
    states: Floats
    parameters: Floats
    max_step: float

    @property
    def bounds(self) -> Indices:
        return self.points.time.searchsorted(self.edges)

    @property
    def inside(self) -> slice:
        return slice(*self.bounds[[0, -1]])

    @property
    def frequency(self) -> float:
        return math.sqrt(self.parameters[GRAVITY])

    @property
    def pole(self) -> Pole:
        gravity, viscous, coulomb, drag = self.parameters[:HANGING].tolist()
        # At exactly zero the integrator does not split its steps, and a slope would see that jump.
        return Pole(gravity, 0.0, 0.0, viscous, max(coulomb, 1e-30), drag)

    def simulate(self) -> tuple[Floats, Floats]:
        """What the points inside should read, and the state in which each stretch ends."""
        pole, time, edges = self.pole, self.points.time, self.edges.tolist()
        pieces, ends = [], []
        for index, (first, last) in enumerate(itertools.pairwise(self.bounds.tolist())):
            angle, rate = self.states[index].tolist()
            angles, rate = shoot(
                pole, edges[index], angle, rate, [*time[first:last].tolist(), edges[index + 1]], self.max_step
            )
            ends.append((angles.pop(), rate))
            pieces += angles
        swing = np.array(pieces)
        swing -= self.points.blur[self.inside] * pole.gravity * np.sin(swing)
        return self.parameters[HANGING] + self.parameters[SCALE] * swing, np.array(ends)

    def residual(self) -> Floats:
        return np.asarray(self.points.angle[self.inside] - self.simulate()[0])

    def part(self, first: int, last: int) -> "Stretches":
        return replace(self, edges=self.edges[first : last + 1], states=self.states[first:last])

    def joined(self, count: int) -> "Stretches":
        """As `count` longer stretches."""
        kept = np.linspace(0, len(self.states), min(count, len(self.states)) + 1).round().astype(int)
        return replace(self, edges=self.edges[kept], states=self.states[kept[:-1]])

    def sums(self, values: Floats) -> Floats:
        """Of `values`, one for each point inside, over each stretch."""
        starts = self.bounds[:-1] - self.bounds[0]
        padded = np.concatenate([values, np.zeros((1, *values.shape[1:]))])
        totals = np.add.reduceat(padded, starts, axis=0)
        totals[np.diff(self.bounds) == 0] = 0
        return np.asarray(totals)
